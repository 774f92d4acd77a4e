"""Rates by group, and what comes with each rate."""

import warnings

import numpy as np
import pandas as pd
import pytest
from occurrence import SurveyWarning, estimate, read_survey
from scipy import stats


def said_of(*arguments, **options):
    with warnings.catch_warnings(record=True) as said:
        warnings.simplefilter("always", SurveyWarning)
        rates = estimate(*arguments, **options)
    return rates, " ".join(str(warning.message) for warning in said)


def test_every_fixed_rate_has_its_check(catalogue):
    rates, said = said_of(catalogue, "uniform")
    assert "fainter than the prior uniform expects" in said
    assert "fit:LO" in said
    # Without the errors of flux and distance, which are small here.
    found = catalogue[catalogue.detected]
    luminosity, prior = found.luminosities(), rates.prior
    u = prior.sf(luminosity) / prior.sf(
        luminosity * 4 * found.objects["rms"] / found.objects["flux"]
    )
    expected = {"n": 12, "p": stats.kstest(u, "uniform").pvalue}
    assert rates.to_dict()["prior_check"] == pytest.approx(expected, rel=0.1)
    assert said_of(catalogue, "km")[1] == ""


def test_no_prior_points_to_a_fit(saved):
    survey = read_survey(saved("flux_ujy,distance_pc\n90,10\n<30,10\n<30,8\n"))
    assert "fit:LO" in said_of(survey)[1]


def test_thousands_of_groups_match_one_at_a_time():
    rng = np.random.default_rng(0)
    table = pd.DataFrame({"g": rng.integers(300, size=1500), "completeness": rng.random(1500)})
    table["detected"] = rng.random(1500) < table["completeness"] / 2
    rates = estimate(read_survey(table, false_alarm=0.01), by="g")
    for name, row in rates.table().iterrows():
        expected = [rates[name].mode, *rates[name].interval()]
        assert row[["mode", "low", "high"]].tolist() == pytest.approx(expected, abs=1e-6)
