"""`fit_trend` does not take a change in luminosity for one in the rate without saying so."""

import warnings

import numpy as np
import occurrence
import pytest
from mock_relations import MEAN, SCATTER, mock_table
from occurrence._analysis.trend import logistic
from scipy import stats

PRIOR = stats.lognorm(SCATTER * np.log(10), scale=10**MEAN)


@pytest.fixture(autouse=True)
def few_draws(monkeypatch):
    monkeypatch.setattr(logistic, "DRAWS", 4000)


def fitted(table):
    with warnings.catch_warnings(record=True) as raised:
        warnings.simplefilter("always")
        trend = occurrence.fit_trend(occurrence.read_survey(table), "x", PRIOR)
    return trend, " ".join(str(warning.message) for warning in raised)


def mock(seed, n, **truth):
    return mock_table(np.random.default_rng(seed), n, **truth)


def test_a_change_in_luminosity_is_named_though_detections_have_no_rms():
    table = mock(0, 600, luminosity_slope=1.5)
    table["rms_ujy"] = table["rms_ujy"].mask(table["flux_ujy"] > 4 * table["rms_ujy"])
    trend, said = fitted(table)
    assert trend.probability_rising > 0.99  # though the rate is constant
    assert "Emitters get brighter as x rises" in said
    assert "the rate or the luminosity rises" in repr(trend)
    assert "Emitters get fainter" in fitted(mock(0, 600, luminosity_slope=-1.5))[1]


def test_a_change_in_the_rate_is_called_that_and_is_quiet():
    trend, said = fitted(mock(3, 600, rate_slope=4))
    assert "the rate rises with x with probability" in repr(trend)
    assert "luminosity prior" not in said


def test_false_trends_are_seldom_unwarned():
    fits = [fitted(mock(seed, 150, luminosity_slope=1)) for seed in range(50)]
    found = np.array([trend.probability_rising > 0.95 for trend, _ in fits])
    warned = np.array(["luminosity prior" in said for _, said in fits])
    assert found.mean() > 0.3
    assert (found & ~warned).mean() <= 0.08


def test_with_no_luminosities_the_two_cannot_be_told_apart():
    table = mock(3, 600, rate_slope=4)
    detected = table["flux_ujy"] > 4 * table["rms_ujy"]
    trend, said = fitted(table.assign(detected=detected).drop(columns="flux_ujy"))
    assert "may be in the rate or in the luminosity" in said
    assert "Too few detections have a luminosity" in repr(trend)
