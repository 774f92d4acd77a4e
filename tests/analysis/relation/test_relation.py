"""The joint fit of a rate and a luminosity, against other methods and against the truth."""

import json
import warnings

import emcee
import numpy as np
import occurrence
import pandas as pd
import pytest
from mock_relations import ERG_PER_UJY_PC2, MEAN, SCATTER, mock_table
from occurrence import AssumptionWarning, InputError, fit_relation, read_survey
from occurrence._analysis.relation import solution
from occurrence._analysis.sampling import sampler
from places import PUBLISHED
from scipy import special, stats


def mock(seed, n, **truth):
    return mock_table(np.random.default_rng(seed), n, **truth)


def errors_off(relation, truth):
    """How far each median lies from the truth, in its own errors."""
    table = relation.table().loc[list(truth)]
    return (table["median"] - pd.Series(truth)) / ((table["high"] - table["low"]) / 2)


def values_and_limits(table):
    """As most papers print it: a luminosity or a limit, with no errors and no distances."""
    per_ujy = ERG_PER_UJY_PC2 * (1000 / table["parallax_mas"]) ** 2
    detected = table["flux_ujy"] >= 4 * table["rms_ujy"]
    luminosity = per_ujy * table["flux_ujy"].where(detected, 4 * table["rms_ujy"])
    return pd.DataFrame({"x": table["x"], "L": luminosity, "detected": detected})


def as_printed(table, unit="erg/s/Hz"):
    return read_survey(table, columns={"flux": f"L:{unit}"}, snr=3)


def test_a_small_case_against_emcee():
    table = values_and_limits(mock(1, 60, luminosity_slope=1))
    x = table["x"].to_numpy()
    t = (x - x.mean()) / x.std()
    log_l = np.log10(table["L"].to_numpy())
    detected = table["detected"].to_numpy()
    centre = log_l[detected].mean()

    def log_posterior(walkers):
        a, b, c, d, ln_middle, w = walkers.T[..., None]
        ln_scatter = ln_middle + w * t
        rate = special.expit(a + b * t)
        z = (log_l - centre - c - d * t) / np.exp(ln_scatter)
        density = np.exp(-(z**2) / 2 - ln_scatter)
        chances = np.where(detected, rate * density, 1 - rate * special.ndtr(-z))
        prior = -a - 2 * np.log1p(np.exp(-a)) - (b**2 + c**2 + d**2) / 8
        prior -= (ln_middle - np.log(0.5)) ** 2 / 2 + (w / 0.5) ** 2 / 2
        return np.log(chances + 1e-300).sum(axis=1) + prior[:, 0]

    chain = emcee.EnsembleSampler(64, 6, log_posterior, vectorize=True)
    chain.random_state = np.random.RandomState(0).get_state()
    chain.run_mcmc(np.random.default_rng(0).normal([0, 0, 0, 0, -0.7, 0], 0.1, (64, 6)), 5000)
    _, b, c, d, ln_scatter, w = chain.get_chain(discard=500, flat=True).T
    theirs = {
        "rate_slope": b / x.std(),
        "luminosity_slope": d / x.std(),
        "intercept": centre + c - d * x.mean() / x.std(),
        "scatter": np.exp(ln_scatter),
        "scatter_slope": w / x.std(),
    }
    ours = fit_relation(as_printed(table), "x").table()
    for name, draws in theirs.items():
        expected = np.quantile(draws, [0.5, 0.1585, 0.8415])
        found = ours.loc[name, ["median", "low", "high"]].to_numpy()
        assert found == pytest.approx(expected, abs=0.15 * draws.std()), name


@pytest.mark.skipif(not PUBLISHED.is_dir(), reason="the published tables are not here")
def test_censored_regression_of_the_discs(cli):
    """Against the maximum of the likelihood: slope and error, intercept and scatter."""
    expected = [(1.72, 0.25, 1.41, 0.70), (1.46, 0.18, 1.10, 0.70), (2.15, 0.33, 0.69, 0.71)]
    path = PUBLISHED / "disk_dust_masses.csv"
    regions = pd.read_csv(path)["region"].unique()
    for region, (slope, error, intercept, scatter) in zip(regions, expected, strict=True):
        words = [path, "--column=flux=mdust_mearth:earthMass", f"--where=region == '{region}'"]
        words += ["--snr=3", "--against=mstar_msun", "--log", "--all-emit", "--json"]
        found = json.loads(cli("trend", *words).stdout)
        assert found["rate_slope"] is None
        assert found["luminosity_slope"]["median"] == pytest.approx(slope, abs=error / 10)
        assert found["intercept"]["median"] == pytest.approx(intercept, abs=0.03)
        assert found["scatter"]["median"] == pytest.approx(scatter, abs=0.04)


def test_with_no_limits_it_is_least_squares():
    rng = np.random.default_rng(0)
    x = rng.uniform(5, 9, 300)
    log_l = 20 + 0.7 * x + rng.normal(0, 0.3, 300)
    survey = as_printed(pd.DataFrame({"x": x, "L": 10**log_l, "detected": 1}), "erg/s")
    slope = fit_relation(survey, "x", all_emit=True).draws["luminosity_slope"]
    line = stats.linregress(x, log_l)
    assert slope.median() == pytest.approx(line.slope, abs=0.1 * line.stderr)
    assert slope.std() == pytest.approx(line.stderr, rel=0.06)


@pytest.mark.parametrize("parallax_error", [0.0, 0.15])
def test_a_large_survey_gives_the_truth_through_its_errors(parallax_error):
    slopes = {"rate_slope": 2.0, "luminosity_slope": -0.8}
    survey = read_survey(mock(0, 4000, depth_slope=1, parallax_error=parallax_error, **slopes))
    truth = slopes | {"intercept": MEAN + 0.4, "scatter": SCATTER}
    assert errors_off(fit_relation(survey, "x"), truth).abs().max() < 3


def test_errors_are_taken_out_of_the_scatter():
    rng = np.random.default_rng(0)
    pc = 100 * (1 + 0.15 * rng.normal(size=2000))
    flux = 1e13 * 10 ** rng.normal(0, 0.1, 2000) / (ERG_PER_UJY_PC2 * pc**2)
    table = pd.DataFrame({"x": rng.random(2000), "flux_ujy": flux, "dist_pc": 100})
    blurred, mended = (
        fit_relation(read_survey(table.assign(dist_err_pc=error)), "x", all_emit=True)
        for error in (0, 15)
    )
    assert blurred.draws["scatter"].median() > 0.16
    assert mended.draws["scatter"].median() == pytest.approx(0.1, abs=0.015)


def test_false_alarms_that_follow_x_make_no_trend():
    table = mock(0, 4000, rate=0.2)
    rng = np.random.default_rng(1)
    table["alpha"] = 0.2 * table["x"]
    is_false = (rng.random(4000) < table["alpha"]) & (table["flux_ujy"] < 4 * table["rms_ujy"])
    background = 4 * table["rms_ujy"] * (1 + rng.pareto(1.5, 4000))
    table["flux_ujy"] = table["flux_ujy"].mask(is_false, background)
    ignored, allowed = (
        errors_off(fit_relation(read_survey(table, columns=columns), "x"), {"rate_slope": 0}).item()
        for columns in (None, {"false_alarm": "alpha"})
    )
    assert ignored > 3 > abs(allowed)


def test_no_unit_matters():
    table = values_and_limits(mock(0, 150, luminosity_slope=1))
    first = fit_relation(as_printed(table), "x").table()["median"]
    rescaled = table.assign(x=5e4 + 1000 * table["x"], L=1e-20 * table["L"])
    second = fit_relation(as_printed(rescaled, "earthMass"), "x").table()["median"]
    slopes = ["rate_slope", "luminosity_slope"]
    assert list(1000 * second[slopes]) == pytest.approx(list(first[slopes]), rel=0.01)
    assert second["scatter"] == pytest.approx(first["scatter"], rel=0.01)


def test_a_ratio_against_the_logarithm_of_its_denominator():
    table = values_and_limits(mock(0, 300, luminosity_slope=1))
    table["mass [solMass]"] = 10 ** table["x"]
    plain = as_printed(table)
    slopes = [
        fit_relation(survey, "mass", log=True, all_emit=True).draws["luminosity_slope"].median()
        for survey in (plain, plain.reread(per="mass"))
    ]
    assert slopes[1] == pytest.approx(slopes[0] - 1, abs=0.03)


def test_the_intervals_hold_the_truth():
    """tests/benchmarks/relation_coverage.py has many more settings."""
    truth = {"rate_slope": 0.0, "luminosity_slope": 1.0}
    surveys = (read_survey(mock(seed, 200, **truth)) for seed in range(80))
    off = pd.DataFrame([errors_off(fit_relation(survey, "x"), truth) for survey in surveys])
    assert (off.abs() < 1).mean().between(0.55, 0.88).all()
    assert (off["rate_slope"].abs() > 1.96).mean() < 0.1


@pytest.mark.parametrize(
    ("truth", "n", "verdict"),
    [
        ({"rate_slope": 4}, 600, "The rate rises with x. No change in the luminosity"),
        ({"luminosity_slope": -1}, 600, "The luminosity falls with x. No change in the rate"),
        (
            {"rate_slope": -4, "luminosity_slope": 1.5},
            2000,
            "rate falls with x, and the lum.* rises",
        ),
        ({}, 60, "This survey cannot tell"),
    ],
)
def test_the_words_say_which_changes(truth, n, verdict):
    words = pd.Series(repr(fit_relation(read_survey(mock(3, n, **truth)), "x")))
    assert words.str.contains(verdict).item()
    assert words.str.contains(r"A change under [\d.]+ dex would usually be missed").item()


@pytest.mark.parametrize(
    ("misfit", "message"),
    [({"curvature": 1}, "curved"), ({"widening": 4}, "scatter changes"), ({"skew": -9}, "skewed")],
)
def test_a_misfit_is_warned_of_and_reaches_the_manuscript(misfit, message):
    with pytest.warns(AssumptionWarning, match=message):
        relation = fit_relation(read_survey(mock(0, 1500, **misfit)), "x", same_scatter=True)
    assert message in relation.to_latex()


def test_a_sound_fit_is_quiet_and_one_that_has_not_converged_says_so(monkeypatch):
    survey = read_survey(mock(0, 300))
    with warnings.catch_warnings(action="error"):
        assert fit_relation(survey, "x").effective_draws >= 2000
    monkeypatch.setattr(sampler, "_MOST_ROUNDS", 1)
    monkeypatch.setattr(sampler, "_ROUND", 256)
    with pytest.warns(AssumptionWarning, match="has not converged"):
        assert "has not converged" in repr(fit_relation(survey, "x"))


@pytest.mark.parametrize(
    ("change", "options", "message"),
    [
        ({"flux_ujy": 0.0}, {}, "Too few detections.*: 0, where it needs 5.*fit_trend"),
        ({"x": 2.0}, {}, "constant.*Choose another column"),
        ({"x": ["<1", "2"] * 30}, {}, "not a limit. Leave the row out with `where`"),
        ({"x": np.arange(60.0)}, {"log": True}, "log=True needs positive.*row 1"),
        ({"completeness": 0.5}, {}, "its own completeness"),
        ({}, {"all_emit": "perhaps"}, "`all_emit` must be true or false"),
    ],
)
def test_what_cannot_be_fitted_is_refused_with_its_cure(change, options, message):
    with pytest.raises(InputError, match=message):
        fit_relation(read_survey(mock(0, 60).assign(**change)), "x", **options)


def test_the_command_gives_what_python_does(cli, saved, tmp_path, monkeypatch):
    path = saved(mock(0, 100).to_csv(index=False))
    files = [tmp_path / name for name in ("a.pdf", "a.tex", "a.csv")]
    words = ["--figure", files[0], "--table", files[1], "--table", files[2]]
    result = cli("trend", path, "--against=x", "--seed=2", "--json", *words)
    relation = fit_relation(read_survey(path), "x", seed=2)
    assert json.loads(result.stdout) == relation.to_dict()
    assert list(pd.read_csv(files[2])["parameter"]) == list(relation.table().index)
    assert len(relation.plot().axes) == 2
    assert "Fitting" not in result.stderr

    monkeypatch.setattr(solution, "_LONG_FIT", 100)
    assert "Fitting" in cli("trend", path, "--against=x").stderr


def test_with_a_prior_the_command_fits_the_rate_alone(cli, catalogue):
    found = json.loads(cli("trend", "--against=spt", "--prior=km", "--json").stdout)
    trend = occurrence.fit_trend(catalogue, "spt", "km")
    slope = np.median(trend.coefficients[:, 1]) / trend.x.std()
    assert found["rate_slope"]["median"] == pytest.approx(slope)
    assert (found["n"], found["detected"], found["luminosity_slope"]) == (178, 12, None)
    assert "Give only one" in cli("trend", "--against=spt", "--prior=km", "--all-emit").stderr


def test_what_notebook_8_says_of_the_catalogue(catalogue):
    relation = fit_relation(catalogue, "spt")
    assert "cannot tell whether the rate or the luminosity" in repr(relation)
    x = relation._solution.covariate.x
    change = relation.draws["luminosity_slope"] * np.ptp(x)
    assert np.ptp(np.quantile(change, [0.16, 0.84])) > 2
    assert np.ptp(np.quantile(relation._solution.rate(x[:1]), [0.16, 0.84])) > 0.5
