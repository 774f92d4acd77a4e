"""A fit as a user meets it."""

import json
import warnings

import numpy as np
import occurrence
import pandas as pd
import pytest
from occurrence import InputError, SurveyWarning, estimate, read_survey
from scipy import stats

BOUNDS = "fit:10^11.7:10^13.6"


def masses(values, limit=1e-3):
    """A survey that misses nothing. None is a non-detection."""
    cells = [f"<{limit}" if value is None else str(value) for value in values]
    return read_survey(pd.DataFrame({"m": cells}), columns={"flux": "m:earthMass"}, snr=3)


def said_of(*arguments, **options):
    with warnings.catch_warnings(record=True) as said:
        warnings.simplefilter("always", SurveyWarning)
        rates = estimate(*arguments, **options)
    return rates, " ".join(str(warning.message) for warning in said)


@pytest.mark.parametrize(
    ("values", "prior", "above", "warning"),
    [
        ([None] * 9, "fit:1 earthMass", 0, ""),
        ([2, 5, 30, 900], "fit:1 earthMass", 4, ""),
        ([0.7, 0.7, 30, None], "fit:0.7 earthMass", 3, ""),
        ([2, 5, 30, 0.1, None, None], "fit:1:100 earthMass", 3, ""),
        ([2, 5, 3e4, None, None], "fit:1:100 earthMass", 3, "bright bound was lifted"),
        ([0.1, 0.2, 5, None], "fit:1 earthMass", 1, ""),
        ([0.1, 0.2, None], "fit:1 earthMass", 0, "Every detection is under"),
        ([None], "fit:1 earthMass", 0, ""),
        ([100, 500, 1000, None], "fit:1 jupiterMass", 2, ""),
    ],
)
def test_a_survey_that_misses_nothing_counts_what_is_over_the_bound(values, prior, above, warning):
    rates, said = said_of(masses(values), prior)
    exact = stats.beta(above + 1, len(values) - above + 1)
    assert exact.cdf(rates["all"].ppf([0.16, 0.5, 0.84])) == pytest.approx(
        [0.16, 0.5, 0.84], abs=0.005
    )
    assert rates["all"].mode == pytest.approx(above / len(values), abs=0.02)
    assert warning in said if warning else not said
    assert ("$<$" in rates.to_latex()) == (above == 0)


@pytest.mark.parametrize(("error", "bias"), [(0.1, 0.0), (0.2, 0.03)])
def test_parallaxes_that_scatter_about_the_truth_bias_a_fit_only_when_warned(error, bias):
    """The method has the truth scatter about the measurement. A real survey is the reverse."""
    rng, n = np.random.default_rng(0), 30_000
    pc, luminosity = rng.uniform(30, 150, n), 10 ** rng.uniform(26, 28.5, n)
    flux = luminosity / (4 * np.pi * (3.0857e18 * pc) ** 2) + 1e-15 * rng.normal(size=n)
    table = {"flux (erg/s/cm2)": flux, "rms (erg/s/cm2)": 1e-15, "e_Plx (mas)": error * 1000 / pc}
    table["Plx (mas)"] = 1000 / pc * rng.normal(1, error, n)
    rates, said = said_of(read_survey(pd.DataFrame(table)), "fit:1e28 erg/s")
    assert rates["all"].mode == pytest.approx(0.2 + bias, abs=0.012)
    assert ("Many parallaxes" in said) == bool(bias)


@pytest.mark.parametrize(
    ("rms", "error", "rate"),
    [(2e-14, 0.1, 0.22), (2e-14, 0.2, 0.25), (5e-14, 0.1, 0.185), (5e-14, 0.2, 0.15)],
)
def test_poor_parallaxes_bias_a_fixed_prior_either_way_and_the_cure_works(rms, error, rate):
    """A cluster at 100 pc with a true rate of 20%. docs/evidence.md quotes these rates."""
    rng, n, prior = np.random.default_rng(0), 200_000, "loguniform:1e29:10^29.5 erg/s"
    luminosity = (rng.random(n) < 0.2) * 10 ** rng.uniform(29, 29.5, n)
    table = {"flux (erg/s/cm2)": luminosity / (4 * np.pi * 3.0857e20**2), "rms (erg/s/cm2)": rms}
    table |= {"Plx (mas)": rng.normal(10, 10 * error, n), "e_Plx (mas)": 10 * error}
    rates, said = said_of(survey := read_survey(pd.DataFrame(table)), prior)
    assert rates["all"].mode == pytest.approx(rate, abs=0.005)
    assert ("Many parallaxes" in said) == (error > 0.15)
    rates, said = said_of(survey.reread(distance="100 pc"), prior)
    assert rates["all"].mode == pytest.approx(0.2, abs=0.005)
    assert rates["all"].effective_size / n == pytest.approx(1 if rms < 3e-14 else 0.25, abs=0.01)
    assert "Many parallaxes" not in said


def test_fractions_need_no_unit():
    table = pd.DataFrame({"depth": ["0.02", "0.3", "<0.001", "<0.001"]})
    survey = read_survey(table, columns={"flux": "depth:fraction"})
    assert estimate(survey, "fit:0.01")["all"].mode == pytest.approx(0.5, abs=0.02)


def test_extrapolation_is_named_with_a_bound_that_is_not(catalogue):
    _, said = said_of(catalogue, "fit:1e10")
    assert "extrapolation" in said
    assert said_of(catalogue, said.split('"')[1])[1] == ""
    assert said_of(catalogue, BOUNDS)[1] == ""


def test_poor_convergence_is_said(catalogue, monkeypatch):
    monkeypatch.setattr("occurrence._analysis.sampling.sampler._ROUND", 64)
    monkeypatch.setattr("occurrence._analysis.sampling.sampler._MOST_ROUNDS", 1)
    rates, said = said_of(catalogue, BOUNDS)
    assert rates["all"].effective_draws < 400
    assert "poorly converged" in said


def test_the_command_gives_groups_functions_a_figure_and_a_table(cli, catalogue, tmp_path):
    files = "--figure", tmp_path / "f.png", "--table", tmp_path / "t.tex"
    words = "rate", "--prior", BOUNDS, "--by", "group", "--json"
    found = json.loads(cli(*words, *files).stdout)
    assert found == json.loads(cli(*words).stdout) != json.loads(cli(*words, "--seed", 1).stdout)
    alone = estimate(catalogue[catalogue.groups("group")["T/Y"]], BOUNDS)["all"]
    assert found["groups"]["T/Y"]["mode"] == alone.mode
    first = found["groups"]["T/Y"]["luminosity_function"][0]
    assert (first["luminosity"], first["share"]) == pytest.approx(
        (10**11.7, alone.ppf(0.5)), rel=0.02
    )
    assert len(found["comparisons"]) == 3
    assert "lower fluxes" in (tmp_path / "t.tex").read_text()


def test_the_catalogue_is_shown_both_ways(catalogue):
    lower = occurrence.read_catalogue(errata=["mjy_limit", "missing_flux", "quiescent_fluxes"])
    assert estimate(lower)["all"].mode == estimate(catalogue)["all"].mode
    assert estimate(lower, BOUNDS)["all"].quote() in repr(estimate(catalogue, BOUNDS))
    assert "lower fluxes" not in repr(estimate(lower, BOUNDS))
    shares = occurrence.brighter_than(lower, [10**11.5, 1e13])["share"]
    assert shares.tolist() == pytest.approx([0.71, 0.046], abs=0.001)
    assert "4.6% above 10¹³" in repr(occurrence.brighter(catalogue, 1e13))


def test_the_lower_fluxes_are_those_of_the_same_reference():
    seen = pd.read_csv(occurrence.DATA / "observations.csv").set_index("name")
    quiet = pd.read_csv(occurrence.DATA / "quiescent_luminosities.csv")
    errata = ["quiescent_fluxes"]
    lower = occurrence.read_catalogue(errata=errata).objects.set_index("name")["flux"]
    changed = lower[lower < seen["flux_ujy"][lower.index]]
    assert len(changed) == 6
    for name, flux in changed.items():
        rows = quiet[(quiet["name"] == name) | (quiet["other_name"] == name)]
        assert rows["flux_ujy"][rows["flux_ref"] == seen["flux_ref"][name]].tolist() == [flux]


@pytest.mark.parametrize(
    "ask",
    [
        lambda survey: occurrence.fit_trend(survey, "spt", BOUNDS),
        lambda survey: occurrence.plan(survey, BOUNDS, rms="2 uJy", hours=10),
        lambda survey: occurrence.simulate(sizes=[10], rates=[0.2], prior=BOUNDS),
        lambda survey: occurrence.simulate(sizes=[10], rates=[0.2], infer_prior="fit:1e12"),
        lambda survey: occurrence.simulate(sizes=[10], rates=[0.2], prior="fit:1e12", like=survey),
        lambda survey: occurrence.completeness(10, "fit:1e12", parallax=50, parallax_err=5),
    ],
)
def test_what_needs_a_fixed_prior_says_so(catalogue, ask):
    with pytest.raises(InputError, match="need a fixed luminosity prior"):
        ask(catalogue)


@pytest.mark.parametrize(
    "spec", ["fit", "fit:", "fit:0", "fit:-1", "fit:2:1", "fit:1:2:3", "fit:x"]
)
def test_bad_bounds_are_refused(spec):
    with pytest.raises(InputError, match=r"`prior`|^prior=|needs a faint bound"):
        occurrence.make_prior(spec)


def test_a_fitted_posterior_calls_itself_a_share_above_its_bound(catalogue):
    posterior = occurrence.estimate(catalogue, "fit:1e12")["all"]
    expected = f"<Posterior of the share above 10¹² erg s⁻¹ Hz⁻¹: {posterior.mode:.1%}, with"
    assert repr(posterior).startswith(expected)
