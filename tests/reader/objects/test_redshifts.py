"""A luminosity is that of the source's own frame, wherever one is formed (Hogg 1999)."""

import warnings

import numpy as np
import occurrence
import pandas as pd
import pytest
from astropy.cosmology import Planck18
from occurrence import SurveyWarning, estimate, read_survey
from scipy import optimize

PC = 3.0856775814913674e18


def at_redshift(unit, z=2.0, **options):
    table = pd.DataFrame({"x": ["5", "<3"], "z": z})
    return read_survey(table, columns={"flux": f"x:{unit}", "redshift": "z"}, **options)


@pytest.mark.parametrize(
    ("unit", "power"),
    [
        ("erg/s/cm2", 0),
        ("Jy Hz", 0),
        ("mJy", -1),
        ("ABmag", -1),
        ("Jy km/s", -1),
        ("ph/s/cm2", -1),
        ("cm-2 s-1", -1),
        ("ct/s", -1),
        ("erg/cm2", -1),
        ("erg/s/cm2/keV", -1),
        ("W/m2/um", 1),
        ("ph/s/cm2/Angstrom", 0),
        ("ph/s/cm2/keV", -2),
        ("cm-2 s-1 TeV-1", -2),
        ("Jy ms", -2),
    ],
)
def test_each_signal_has_its_factor(unit, power):
    pc = Planck18.luminosity_distance(2).to_value("pc")
    table = pd.DataFrame({"x": [5.0], "z": 2.0})
    far = read_survey(table, columns={"flux": f"x:{unit}", "redshift": "z"})
    near = read_survey(table, columns={"flux": f"x:{unit}"}, distance="1 pc")
    assert far.luminosities() / near.luminosities() == pytest.approx([pc**2 * 3.0**power])


def test_the_rate_of_a_survey_with_redshifts_has_its_closed_form():
    z, limits = np.array([0.05, 0.5, 0.2]), np.array([0.3, 0.6, 0.9])
    cm = Planck18.luminosity_distance(z).to_value("cm")
    thresholds = 4 * np.pi * cm**2 * (4 / 3) * limits * 1e-26 / (1 + z)
    p = (32 - np.log10(thresholds)) / 4
    mode = optimize.brentq(lambda rate: 1 / rate - np.sum(p / (1 - rate * p)), 0.01, 1)
    table = pd.DataFrame({"flux_mjy": ["5", "<0.3", "<0.6", "<0.9"], "z": [0.1, *z]})
    survey = read_survey(table, columns="redshift=z")
    assert estimate(survey, "loguniform:1e28:1e32")["all"].mode == pytest.approx(mode)


@pytest.fixture(scope="module")
def twins():
    """A survey with redshifts, and one with none whose fluxes carry the factor instead."""
    rng = np.random.default_rng(0)
    z = rng.uniform(0.5, 3, 150)
    pc = Planck18.luminosity_distance(z).to_value("pc")
    luminosity = (rng.random(150) < 0.4) * 10 ** rng.uniform(30, 32, 150)
    flux = luminosity * (1 + z) / (4 * np.pi * (pc * PC) ** 2) / 1e-29 + rng.normal(0, 10, 150)
    far = pd.DataFrame({"flux_ujy": flux, "rms_ujy": 10.0, "z": z, "x": rng.normal(size=150)})
    flat = far.assign(flux_ujy=flux / (1 + z), rms_ujy=10 / (1 + z), distance_pc=pc)
    return read_survey(far, columns="redshift=z"), read_survey(flat)


PRIOR = "loguniform:1e30:1e32"
QUESTIONS = {
    "rate": lambda survey: estimate(survey, PRIOR)["all"].mode,
    "check": lambda survey: estimate(survey, PRIOR).to_dict()["prior_check"]["p"],
    "fit": lambda survey: estimate(survey, "fit:1e30:1e32")["all"].interval(),
    "brighter": lambda survey: occurrence.brighter_than(survey, [3e30, 1e31]).to_numpy(),
    "part": lambda survey: survey[10:60].luminosities(),
    "trend": lambda survey: occurrence.fit_trend(survey, "x", PRIOR).probability_rising,
    "simulate": lambda survey: occurrence.simulate(
        like=survey, prior=PRIOR, sizes=[50], rates=[0.4], trials=50
    )[["theta_detect", "theta_calc"]].to_numpy(),
    "self_prior": lambda survey: occurrence.self_prior(estimate(survey, PRIOR), trials=5).data[
        "Mean rate"
    ],
    "band": lambda survey: occurrence.band_coverage(estimate(survey, PRIOR), trials=5).data[
        "holds"
    ],
    "mock": lambda survey: occurrence.fit_coverage(estimate(survey, PRIOR), trials=1).data[
        "fixed_rate"
    ],
}


@pytest.mark.parametrize("question", QUESTIONS.values(), ids=QUESTIONS)
def test_every_question_uses_the_factor(twins, question):
    far, flat = twins
    assert np.ravel(question(far)) == pytest.approx(np.ravel(question(flat)), rel=1e-3)


def test_a_plan_uses_the_factor_for_old_and_new_targets():
    new = pd.DataFrame({"name": ["New"], "z": [1.0]})
    for options, z in (({}, 2), ({"candidates": new, "candidate_columns": "redshift=z"}, 1)):
        plan = occurrence.plan(at_redshift("mJy"), PRIOR, rms="100 uJy", hours=10, **options)
        target = plan.targets.iloc[0]
        cm = Planck18.luminosity_distance(z).to_value("cm")
        threshold = 4 * np.pi * cm**2 * 400e-29 / np.sqrt(target["hours"]) / (1 + z)
        assert target["completeness_after"] == pytest.approx((32 - np.log10(threshold)) / 2)


def test_a_redshift_beside_a_distance_still_gives_its_factor():
    expected = 4 * np.pi * (1e10 * PC) ** 2 * 5e-26 / 3
    assert at_redshift("mJy", distance="10 Gpc").luminosities()[0] == pytest.approx(expected)
    table = pd.DataFrame({"flux_mjy": [5.0, 5.0], "z": [2, -0.001], "distance_gpc": 10})
    found = read_survey(table, columns="redshift=z").luminosities()
    assert found == pytest.approx([expected, 3 * expected])


def test_a_luminosity_is_not_corrected_twice():
    assert at_redshift("1e30 erg/s/Hz").luminosities()[0] == pytest.approx(5e30)


def test_completeness_takes_a_redshift():
    p = occurrence.completeness(30, "uniform", distance=10, redshift=2)
    assert p == pytest.approx(0.890999, abs=1e-6)  # as for 10 µJy with none


def test_the_account_states_the_convention():
    assert "4πD² × the line flux / (1 + z)" in at_redshift("Jy km/s").description
    assert "per wavelength × (1 + z)" in at_redshift("W/m2/um").description


def test_a_far_object_with_no_redshift_is_warned_of():
    with pytest.warns(SurveyWarning, match=r"no redshift.*row 2"):
        read_survey(pd.DataFrame({"flux_mjy": ["<1", "<1"], "distance_mpc": [100, 3000]}))
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        read_survey(pd.DataFrame({"flux (W/m2)": ["<1", "<1"], "distance_mpc": [100, 3000]}))
