"""The logistic trend, against emcee and known truths."""

import numpy as np
import occurrence
import pandas as pd
import pytest
from occurrence._survey.properties import spectral_number
from scipy import special, stats


def survey_of(**columns):
    return occurrence.read_survey(pd.DataFrame(columns))


def test_trend_matches_emcee(catalogue):
    import emcee

    x, found = spectral_number(catalogue.column("spt")), catalogue.detected
    t, p = (x - x.mean()) / x.std(), occurrence.estimate(catalogue)["all"].completeness

    def log_posterior(c):
        rate = special.expit(c[:, :1] + c[:, 1:2] * t + c[:, 2:] * (t**2 - 1))
        likelihood = np.log(np.where(found, rate, 1 - rate * p).clip(1e-300)).sum(1)
        return likelihood + stats.logistic.logpdf(c[:, 0]) - (c[:, 1:] ** 2).sum(1) / 2

    sampler = emcee.EnsembleSampler(48, 3, log_posterior, vectorize=True)
    sampler.random_state = np.random.RandomState(0).get_state()
    sampler.run_mcmc(np.random.default_rng(0).normal(size=(48, 3)) / 10, 3000)
    theirs = np.quantile(sampler.get_chain(discard=300, flat=True), [0.16, 0.5, 0.84], axis=0)
    ours = occurrence.fit_trend(catalogue, "spt", degree=2).coefficients
    assert np.quantile(ours, [0.16, 0.5, 0.84], axis=0) == pytest.approx(theirs, abs=0.04)


def test_a_constant_trend_is_the_plain_posterior(catalogue):
    trend, plain = (
        occurrence.fit_trend(catalogue, "spt", degree=0),
        occurrence.estimate(catalogue)["all"],
    )
    assert trend.log_evidence == pytest.approx(plain.log_evidence, abs=0.01)
    assert trend.band([10])["rate"][0] == pytest.approx(plain.ppf(0.5), abs=0.003)


def test_a_known_dip_is_recovered():
    rng = np.random.default_rng(0)
    x, p = rng.uniform(-2, 2, 2000), rng.random(2000)

    def truth(x):
        return special.expit(-1.5 + 0.4 * x + 0.7 * x**2)

    survey = survey_of(x=x, detected=rng.random(2000) < truth(x) * p, completeness=p)
    trend = occurrence.fit_trend(survey, "x", degree=2)
    band = trend.band([-1.5, 0, 1.5], level=0.997)
    assert truth(band["x"]).between(band["low"], band["high"]).all()
    assert (band["high"] - band["low"] < 0.3).all()
    assert min(trend.probability_dip, trend.probability_rising) > 0.99


@pytest.mark.parametrize("false_alarm", [0, 0.05])
def test_a_trend_counts_by_component(false_alarm):
    rng = np.random.default_rng(0)
    p, m = rng.random(80), rng.integers(1, 4, 80)
    found = rng.random(80) < 1 - (1 - false_alarm) * (1 - 0.4 * p) ** m
    table = pd.DataFrame({"x": rng.random(80), "detected": found, "completeness": p, "m": m})
    survey = occurrence.read_survey(table, columns={"components": "m"}, false_alarm=false_alarm)
    trend = occurrence.fit_trend(survey, "x", degree=0)

    grid = np.linspace(0, 1, 2001)
    missed = (1 - false_alarm) * (1 - grid[:, None] * p) ** m
    mass = np.where(found, 1 - missed, missed).prod(axis=1).cumsum()
    expected = np.interp([0.5, 0.1585, 0.8415], mass / mass[-1], grid)
    assert list(trend.band(0.5).iloc[0, 1:]) == pytest.approx(expected, abs=0.003)
    assert "Each component" in repr(trend)
