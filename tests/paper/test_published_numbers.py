"""The catalogue and its priors against the published numbers."""

import re
import warnings

import numpy as np
import occurrence
import pandas as pd
import pytest
from occurrence._catalogue.catalogue import PUBLISHED
from occurrence._catalogue.population import population
from occurrence._method.distances import Distances
from occurrence._method.factors import Mixture, shell_probability
from occurrence._report.paths import CHECKOUT, DATA
from occurrence._survey.properties import spectral_number
from occurrence.paper._published import side_by_side
from occurrence.paper._rates import rates_by_dataset
from scipy import optimize, stats


@pytest.mark.parametrize(
    ("prior", "modes", "interval", "size"),
    [
        ("km", [20.6, 25.5, 13.9, 29.0], [15.5, 26.6], 60.5),
        ("uniform", [14.7, 17.4, 9.7, 22.7], [11.0, 19.0], 83.6),
    ],
)
def test_headline_rates(catalogue, prior, modes, interval, size):
    table = occurrence.estimate(catalogue, prior, by="group").table()
    assert table[["n", "detected"]].T.to_numpy().tolist() == [[178, 82, 73, 23], [12, 4, 4, 4]]
    assert list(100 * table["mode"]) == pytest.approx(modes, abs=0.05)
    assert list(100 * table.loc["all", ["low", "high"]]) == pytest.approx(interval, abs=0.05)
    assert table["effective_size"]["all"] == pytest.approx(size, abs=0.05)


def test_every_published_rate(catalogue):
    cells = side_by_side("occurrence_rates", rates_by_dataset(catalogue))
    assert len(cells) == 8 * 12
    assert (cells["gap"].abs() <= np.where(cells["column"].str.startswith("p_"), 2, 1)).all()


def test_errata_are_applied_on_loading_only(catalogue):
    printed = pd.read_csv(DATA / "observations.csv", index_col="name")
    assert printed["upper_limit_ujy"]["2MASS J11395113-3159214"] == 0.1
    assert catalogue.objects.set_index("name")["rms"]["2MASS J11395113-3159214"] == 100 / 3
    counted = occurrence.read_catalogue(errata=["mjy_limit", "missing_flux", "limit_or_detection"])
    assert occurrence.estimate(counted, by="group")["M"].mode == pytest.approx(0.32, abs=0.005)


def test_km_fit_matches_a_general_optimiser():
    x = np.sort(PUBLISHED.luminosities["luminosity"])

    def model(x, log_break, height):
        return np.interp(x, 10 ** np.array([11.7, log_break, 13.6]), [0, height, 1])

    best, _ = optimize.curve_fit(model, x, np.arange(1, 34) / 33, [12.72, 0.45])
    assert best == pytest.approx([12.73, 0.457], abs=0.002)
    assert 1 - occurrence.make_prior("km").sf(x) == pytest.approx(model(x, *best), abs=1e-5)


def test_mixtures(catalogue):
    fitted, rms = population(PUBLISHED), catalogue.objects["rms"]
    assert [len(m.weights) for m in (fitted.rms, fitted.parallax, fitted.parallax_err)] == [2, 2, 2]
    assert fitted.rms.weights == pytest.approx([0.22, 0.78], abs=0.02)
    assert fitted.rms.means == pytest.approx([1.51, 3.00], abs=0.05)
    assert fitted.rms.ks_pvalue(rms) > 0.4 > 0.003 > Mixture.fit(rms, components=1).ks_pvalue(rms)
    draws = fitted.rms.draw(np.random.default_rng(0), 20_000)
    assert fitted.rms.ks_pvalue(draws) > 0.01


def test_bin_probability_and_volume_shell():
    one = Mixture(np.ones(1), np.zeros(1), np.ones(1))
    assert one.probability([1.0]) == pytest.approx(stats.norm.cdf(0.1) - stats.norm.cdf(-0.1))
    nan = np.nan
    distances = Distances.of(
        (4,),
        parallax=[100, 100, nan, nan],
        parallax_err=[10, 50, nan, nan],
        distance=[nan, nan, 10, 10],
        distance_err=[nan, nan, 1, 5],
    )
    volumes = [(1e3 / 70) ** 3 - (1e3 / 130) ** 3, 50**3 - 4**3, 13**3 - 7**3, 25**3]
    assert shell_probability(distances, 50) == pytest.approx(np.array(volumes) / 50**3)


def test_spectral_types():
    types = pd.Series(["M7", "M8.5Ve:", "L3-L6", "T0.0", "Y2", "K5"])
    assert list(spectral_number(types)) == [7, 8.5, 13, 20, 32, -5]


@pytest.mark.parametrize(
    ("spec", "bounds", "unit"),
    [
        ("uniform:1e12:1e13", (1e12, 1e13), "erg/s/Hz"),
        ("loguniform:10^12:10^13", (1e12, 1e13), "erg/s/Hz"),
        ("loguniform:1e5:1e6 W/Hz", (1e12, 1e13), "erg/s/Hz"),
        ("uniform:1e20 W:1e28 erg/s", (1e27, 1e28), "erg/s"),
        ("uniform:1%:10%", (0.01, 0.1), "fraction"),
        ("loguniform:1:10 Jy km/s pc^2", (1e3, 1e4), "mJy km/s pc2"),
    ],
)
def test_prior_specs(spec, bounds, unit):
    prior = occurrence.make_prior(spec)
    assert (prior.bounds, prior.unit) == (pytest.approx(bounds), unit)


def test_prior_from_a_table(saved):
    fitted = occurrence.make_prior(DATA / "quiescent_luminosities.csv")
    assert fitted.sf(10**12.73) == pytest.approx(1 - 0.457, abs=0.02)
    even = "Luminosity [W/Hz]\n" + "".join(f"{i}e5\n" for i in range(1, 201)) + "<1\n"
    assert occurrence.make_prior(saved(even)).ppf(0.5) == pytest.approx(1e14, rel=0.01)


@pytest.mark.parametrize(
    ("flag", "kept", "left_out"),
    [("is_limit", "0", "1"), ("is_limit", "", "UL"), ("detected", "y", "n")],
)
def test_a_prior_leaves_out_flagged_limits(saved, flag, kept, left_out):
    rows = [f"lgL,{flag}", f"11,{left_out}", *(f"{log},{kept}" for log in (12, 12.4, 12.7, 13))]
    assert occurrence.make_prior(saved("\n".join(rows) + "\n")).bounds == pytest.approx(
        (1e12, 1e13)
    )


@pytest.mark.parametrize(
    "spec",
    [
        "kn",
        "uniform:2:1",
        "loguniform:0:1",
        "uniform:a:b",
        "uniform:1:2 Jy",
        stats.norm,
        stats.poisson(3),
    ],
)
def test_bad_priors(spec):
    with pytest.raises(occurrence.InputError, match="prior"):
        occurrence.make_prior(spec)


def test_the_table_of_rates_shows_a_prior_that_the_paper_lacks(catalogue):
    for priors in (["low"], ["km", "low"]):
        text = repr(occurrence.paper.rates_table(occurrence.compare_priors(catalogue, priors)))
        assert re.search(r"All +low( +\d+\.\d){6}\n", text)
        assert ("25.5 (25)" in text) == ("km" in priors)


def test_variations_on_the_catalogue_repeat_no_warning(catalogue):
    analyses = occurrence.compare_priors(catalogue, "uniform")
    with warnings.catch_warnings(action="error", category=occurrence.SurveyWarning):
        occurrence.paper.quoted(catalogue)
        occurrence.paper.rates_table(analyses)
        assert "T/Y (%)" in repr(occurrence.paper.errata(analyses[0]))


def test_every_erratum_takes_false_alarms():
    rates = occurrence.estimate(occurrence.read_catalogue(false_alarm=0.001))
    errata = occurrence.paper.errata(rates).table().set_index("catalogue")["all"]
    assert errata["repaired"] == rates["all"].mode
    assert errata["six fluxes from the luminosity table"] == pytest.approx(
        rates["all"].mode, abs=0.001
    )


@pytest.mark.parametrize(("snr", "detections"), [(3, 12), (4, 12), (5, 11), (10, 10), (20, 5)])
def test_the_lower_fluxes_change_no_verdict(snr, detections):
    as_printed = occurrence.read_catalogue(snr=snr)
    lower = occurrence.read_catalogue(errata=["mjy_limit", "missing_flux", "quiescent_fluxes"])
    lower = lower.reread(snr=snr)
    assert as_printed.detected.sum() == detections
    assert list(lower.detected) == list(as_printed.detected)
    assert lower.objects.set_index("name")["flux"]["SIMP J013656.5+093347.3"] == 11.5


def test_the_tables_of_data_as_numbers():
    measured = occurrence.paper.luminosities().table()
    flux = measured["flux_ujy"] * 1e-29
    expected = np.log10(4 * np.pi * (measured["distance_pc"] * 3.0856776e18) ** 2 * flux)
    assert list(measured["log_luminosity"]) == pytest.approx(list(expected), abs=1e-7)
    observed = occurrence.paper.observations().table().set_index("name")
    assert observed.loc["2MASS J11395113-3159214", "upper_limit_ujy"] == 100
    assert observed.loc["2MASS J00192626+4614078", "parallax_mas"] == 26.0858


def test_the_mixtures_as_numbers(catalogue):
    rms = occurrence.paper.mixtures().table().query("quantity == 'rms'")
    mean = np.log(catalogue.objects["rms"]).mean()  # which a fitted mixture shares with its data
    assert rms["weight"] @ rms["mean"] == pytest.approx(mean)


def test_the_rates_as_fractions(catalogue):
    analyses = occurrence.compare_priors(catalogue, "km", by="group")
    modes = [posterior.mode for posterior in analyses[0].groups.values()]
    for result in (occurrence.paper.rates_table(analyses), occurrence.paper.errata(analyses[0])):
        assert list(result.table().loc[0, ["m", "l", "ty"]]) == modes
        percent = 100 * result.table().select_dtypes("number").to_numpy()
        assert result.data.select_dtypes("number").to_numpy() == pytest.approx(percent, abs=0.005)


def test_the_validation_and_the_scoreboard_as_fractions(catalogue):
    validation = occurrence.paper.validate(trials=2)
    table = validation.table()
    for column, scale in {"eps_calc": 100, "calc_covers_true_68": 100, "f_calc": 1}.items():
        assert list(scale * table[column]) == pytest.approx(validation.data[column], abs=0.0051)
    board = occurrence.paper.scoreboard(catalogue, validation)
    scale = np.where(board.data["quantity"].isin(["log L", "distance", "factor f"]), 1, 100)
    assert list(scale * board.table()["gap"]) == pytest.approx(board.data["gap"], abs=0.00051)


def test_another_survey_gets_a_reason(catalogue):
    analyses = occurrence.compare_priors(catalogue[:50], "km")
    for result in (occurrence.paper.rates_table(analyses), occurrence.paper.errata(analyses[0])):
        with pytest.raises(occurrence.InputError, match="whole catalogue"):
            result.table()


def test_bootstrap_coverage_differs_where_steps_of_a_tenth_miss():
    keys = ["suite", "n", "theta_true"]
    ours = pd.read_csv(CHECKOUT / "tables/simulations.csv", index_col=keys)
    gaps = ours - pd.read_csv(DATA / "simulations.csv", index_col=keys)
    by_rate = (
        (gaps.filter(like="detect_covers_true") ** 2).mean(axis=1).groupby("theta_true").mean()
    )
    missed = np.array([0.1 + 0.1 * i != (i + 1) / 10 for i in range(10)])
    assert list(by_rate.index[missed]) == [30, 70]
    assert list(np.sqrt(by_rate[missed]).round()) == [12, 10]
    assert np.sqrt(by_rate[~missed]).round().max() == 4
