"""The rate with noise at the threshold, against quadrature and surveys of known rate."""

import pickle
import re
import warnings

import numpy as np
import pandas as pd
import pytest
from occurrence import estimate, influence, make_prior, read_survey, sensitivity
from occurrence._analysis.assumptions.eddington import noisy_posterior, warn_of_eddington_bias
from scipy import integrate, stats
from scipy.special import ndtr

UJY_AT_10PC = 1e29 / (4 * np.pi * 3.0856775814913674e19**2)
MEDIAN = 1e12


def lognormal(dex):
    return stats.lognorm(dex * np.log(10), scale=MEDIAN)


def cluster(size, rate=0.3, snr=4, scatter=0.0, seed=2):
    """Its threshold is 0.4 dex above the median of a lognormal prior of 0.3 dex."""
    rng = np.random.default_rng(seed)
    rms = MEDIAN * UJY_AT_10PC * 10 ** rng.normal(0.4, scatter, size) / snr
    true = (rng.random(size) < rate) * lognormal(0.3).rvs(size, rng) * UJY_AT_10PC
    return pd.DataFrame({"flux_ujy": rng.normal(true, rms), "rms_ujy": rms, "distance_pc": 10.0})


def said(job, *arguments, **options):
    with warnings.catch_warnings(record=True) as raised:
        warnings.simplefilter("always")
        job(*arguments, **options)
    return [str(w.message) for w in raised if "Eddington bias" in str(w.message)]


def quoted(message):
    return float(re.search(r"is ([\d.]+)% and not", message)[1])


def by_quadrature(prior, rms, snr, pc=10.0):
    quantiles = (np.arange(20_000) + 0.5) / 20_000
    flux = prior.ppf(quantiles) * UJY_AT_10PC * (10 / pc) ** 2
    return ndtr(flux / rms - snr).mean()


PRIORS = [lognormal(dex) for dex in (1e-6, 1e-3, 0.03, 0.3, 1.5)]
PRIORS += ["km", "loguniform:1e12:1.01e12", "uniform:0:3e12", stats.pareto(0.7, scale=MEDIAN)]


@pytest.mark.parametrize("snr", [2, 4, 10])
@pytest.mark.parametrize("spec", PRIORS)
def test_completeness_with_noise_is_that_of_quadrature(spec, snr):
    prior = make_prior(spec)
    rms = MEDIAN * UJY_AT_10PC / snr * np.array([0.01, 0.5, 0.9, 1, 1.1, 2, 10, 1e4])
    table = pd.DataFrame({"flux_ujy": 0.0, "rms_ujy": rms, "distance_pc": 10.0})
    p = noisy_posterior(read_survey(table, snr=snr), prior).completeness
    assert p == pytest.approx([by_quadrature(prior, noise, snr) for noise in rms], abs=2e-4)


@pytest.mark.parametrize("spec", [lognormal(1e-4), lognormal(0.3), "km"])
@pytest.mark.parametrize(
    ("place", "spread", "to_pc"),
    [
        ({"parallax_mas": 100, "parallax_err_mas": 1}, stats.norm(100, 1), lambda x: 1000 / x),
        ({"parallax_mas": 100, "parallax_err_mas": 15}, stats.norm(100, 15), lambda x: 1000 / x),
        ({"distance_pc": 10, "distance_err_pc": 1.5}, stats.norm(10, 1.5), float),
        ({"distance_min_pc": 5, "distance_max_pc": 30}, stats.uniform(5, 25), float),
    ],
)
def test_it_is_averaged_over_the_distance(spec, place, spread, to_pc):
    prior, rms = make_prior(spec), MEDIAN * UJY_AT_10PC / 3
    survey = read_survey(pd.DataFrame([{"flux_ujy": 0.0, "rms_ujy": rms} | place]))
    x = np.linspace(*spread.ppf([1e-7, 1 - 1e-7]), 101)
    seen = [by_quadrature(prior, rms, 4, to_pc(value)) for value in x]
    expected = integrate.simpson(seen * spread.pdf(x), x=x)
    assert noisy_posterior(survey, prior).completeness == pytest.approx([expected], abs=3e-4)


def test_a_signal_that_does_not_fade():
    survey = read_survey(pd.DataFrame({"m": ["0 ± 1"]}), columns="flux=m:earthMass")
    prior = estimate(survey, "uniform:3:4 earthMass").prior
    expected = integrate.quad(lambda mass: ndtr(mass - 4), 3, 4)[0]
    assert noisy_posterior(survey, prior).completeness == pytest.approx([expected], abs=1e-4)


@pytest.mark.parametrize("false_alarm", [0.01, "gaussian"])
def test_noise_alone_is_counted_once(false_alarm):
    prior, table = make_prior(lognormal(0.3)), cluster(1, snr=2)
    found = noisy_posterior(read_survey(table, snr=2, false_alarm=false_alarm), prior)
    detected = found.false_alarm + (1 - found.false_alarm) * found.completeness
    assert detected == pytest.approx([by_quadrature(prior, table["rms_ujy"][0], 2)], abs=1e-4)


@pytest.mark.parametrize(
    ("size", "snr", "false_alarm"), [(20_000, 4, None), (90_000, 4, None), (90_000, 2, "gaussian")]
)
def test_the_warning_and_the_row_give_the_true_rate(size, snr, false_alarm):
    survey = read_survey(cluster(size, snr=snr, scatter=0.1), snr=snr, false_alarm=false_alarm)
    (message,) = said(estimate, survey, lognormal(0.3))
    noisy = noisy_posterior(survey, make_prior(lognormal(0.3)))
    low, high = noisy.interval(0.997)
    assert low < 0.3 < high < estimate(survey, lognormal(0.3))["all"].mode
    assert quoted(message) == pytest.approx(100 * noisy.mode, abs=0.1)


def test_sensitivity_has_the_row_for_a_fixed_prior_only():
    table = cluster(2000)
    survey = read_survey(table)
    rates = estimate(survey, lognormal(0.3))
    rows = pickle.loads(pickle.dumps(sensitivity(rates))).data.set_index("kind")
    p = by_quadrature(rates.prior, table["rms_ujy"][0], 4)
    expected = 100 * survey.detected.mean() / p
    assert rows["mode"]["Eddington bias"] == pytest.approx(expected, abs=0.02)
    assert repr(pickle.loads(pickle.dumps(influence(rates)))) == repr(influence(rates))

    own = read_survey(table.assign(completeness=0.1))
    for other, prior in ((own, None), (survey[:100], "fit:1e12")):
        assert "Eddington bias" not in set(sensitivity(estimate(other, prior)).data["kind"])
    assert said(estimate, own) == said(estimate, survey, "fit:1e12") == []


def test_the_warning_comes_at_half_of_the_half_width():
    prior, outcomes = make_prior(lognormal(0.3)), set()
    for size in range(50, 500, 30):
        survey = read_survey(cluster(size))
        sharp = estimate(survey, prior)["all"]
        low, high = sharp.interval()
        matters = abs(noisy_posterior(survey, prior).mode - sharp.mode) > (high - low) / 4
        assert len(said(estimate, survey, prior)) == matters
        outcomes.add(matters)
    assert outcomes == {True, False}


def test_a_shallow_group_is_warned_of_though_the_whole_is_sound():
    near = cluster(3000).assign(flux_ujy=np.resize([9.0, 0, 0], 3000), rms_ujy=0.01, field="near")
    survey = read_survey(pd.concat([near, cluster(1000).assign(field="far")], ignore_index=True))
    rates = estimate(survey, lognormal(0.3), by="field")
    groups = survey.groups("field")
    (message,) = said(warn_of_eddington_bias, survey, rates.prior, rates.posteriors, groups)
    assert "group far" in message
    alone = noisy_posterior(survey[groups["far"]], rates.prior)
    assert quoted(message) == pytest.approx(100 * alone.mode, abs=0.06)


@pytest.mark.parametrize("prior", ["km", "uniform", "low"])
def test_the_catalogue_does_not_set_it_off(catalogue, prior):
    rates, groups = estimate(catalogue, prior, by="group"), catalogue.groups("group")
    assert said(warn_of_eddington_bias, catalogue, rates.prior, rates.posteriors, groups) == []
