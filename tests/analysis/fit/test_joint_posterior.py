"""The joint fit of a rate and a luminosity function, on arrays."""

from dataclasses import replace

import emcee
import numpy as np
import occurrence
import pytest
from occurrence import Difference, InputError, Posterior
from occurrence._analysis.checks.fit_coverage import coverage
from occurrence._analysis.checks.mock_surveys import observe, shaped
from occurrence._analysis.fit.joint_posterior import JointPosterior
from occurrence._analysis.fit.likelihood import completeness_by_bin, detection_rows
from occurrence._analysis.fit.shape_prior import UNDER, ShapePrior
from occurrence._catalogue.priors import BRIGHT, FAINT
from occurrence._method.distances import Distances
from occurrence._method.signals import FLUX_DENSITY, FRACTION
from occurrence._survey.observations import Observations
from scipy import special, stats

LEVELS = [0.683, 0.955, 0.997]
QUANTILES = [0.025, 0.16, 0.5, 0.84, 0.975]


@pytest.fixture(scope="module")
def seen(catalogue):
    flux = catalogue.objects["flux"].to_numpy()
    return Observations(
        catalogue.detected, flux, catalogue._rms, catalogue._distances, FLUX_DENSITY, 4.0
    )


@pytest.fixture(scope="module")
def fit(seen):
    return JointPosterior(seen, FAINT, BRIGHT)


def mock(seen, n, name, rate, seed=0, **changes):
    rng, truth = np.random.default_rng(seed), shaped(name, FAINT, BRIGHT, FLUX_DENSITY)
    targets = replace(seen, **changes)[rng.integers(178, size=n)]
    return observe(targets, truth, rate / truth.sf(FAINT), rng)


def blurred(seen):
    pc = seen.distances.nominal
    return Distances.of(pc.shape, distance=pc, distance_err=0.2 * pc)


def deep(n, k, faint=0):
    """A survey that misses nothing: k objects are over 1%, and `faint` are seen far under it."""
    flux = np.r_[np.geomspace(0.02, 0.5, k), np.full(faint, 1e-3), np.full(n - k - faint, np.nan)]
    seen = Observations(flux > 0, flux, np.full(n, 1e-5), Distances.of((n,)), FRACTION, 4.0)
    return JointPosterior(seen, 0.01, 1.0)


def direct_likelihoods(seen, edges):
    """Each object's likelihood if dark and in each bin, summed over plain grids of L and d."""
    luminosity = edges[:-1, None] * (edges[1] / edges[0]) ** ((np.arange(24) + 0.5) / 24)
    along = (np.arange(200)[:, None] + 0.5) / 200
    distances = seen.distances.at(stats.norm.ppf(along), along).T
    rows = []
    for found, flux, rms, pc in zip(seen.detected, seen.flux, seen.rms, distances, strict=True):
        true = luminosity[..., None] / (4 * np.pi * (3.0856776e18 * pc) ** 2) * 1e29
        each = np.exp(-(((flux - true) / rms) ** 2) / 2) if found else special.ndtr(4 - true / rms)
        rows.append([not found, *each.mean((1, 2))])
    return np.array(rows)


def test_the_fit_agrees_with_emcee_on_a_likelihood_written_apart(seen, fit):
    shape = ShapePrior(FAINT, BRIGHT)
    rows = direct_likelihoods(seen, shape.edges)

    def cases(x):
        odds = np.exp(shape.offset + x[:, 1:] @ shape.basis)
        under, over = np.split(odds, [UNDER + 1], axis=1)
        rate = x[:, :1].clip(1e-9, 1 - 1e-9)
        return np.c_[(1 - rate) * under / under.sum(1)[:, None], rate * over / over.sum(1)[:, None]]

    def log_posterior(x):
        value = np.log(cases(x) @ rows.T).sum(1) - (x[:, 1:] ** 2).sum(1) / 2
        return np.where((x[:, 0] > 0) & (x[:, 0] < 1), value, -np.inf)

    size = len(shape.basis) + 1
    moves = emcee.moves.DEMove()
    sampler = emcee.EnsembleSampler(200, size, log_posterior, moves=moves, vectorize=True)
    sampler.random_state = np.random.RandomState(0).get_state()
    sampler.run_mcmc(np.random.default_rng(0).uniform(0.1, 0.5, (200, size)), 3000)
    draws = sampler.get_chain(discard=500, thin=20, flat=True)
    assert fit.cdf(np.quantile(draws[:, 0], QUANTILES)) == pytest.approx(QUANTILES, abs=0.015)
    assert fit.mean == pytest.approx(draws[:, 0].mean(), abs=0.006)

    drawn = cases(draws)
    over = drawn[:, UNDER + 1 :]
    shares = np.quantile(over[:, ::-1].cumsum(1)[:, ::-1], [0.5, 0.1585, 0.8415], axis=0)
    curve = fit.luminosity_function()
    assert pytest.approx(shares, rel=0.08) == curve[["share", "low", "high"]].to_numpy().T
    assert curve["per_dex"].to_numpy() == pytest.approx(10 * np.median(over, axis=0), rel=0.1)
    above = (over @ rows[:, UNDER + 1 :].T / (drawn @ rows.T)).mean(0)
    assert fit.emitter_probability() == pytest.approx(above, abs=0.025)
    missed = fit.missed_emitters()
    assert missed @ np.arange(167) == pytest.approx(above[~seen.detected].sum(), rel=0.03)


def test_likelihoods_match_direct_sums_with_poor_distances(seen):
    seen, edges = replace(seen, distances=blurred(seen)), ShapePrior(FAINT, BRIGHT).edges
    direct, found, p = (
        direct_likelihoods(seen, edges),
        seen.detected,
        completeness_by_bin(seen, edges),
    )
    assert 1 - p[~found] == pytest.approx(direct[~found, 1:], abs=0.005)
    direct = direct[found] / (np.sqrt(2 * np.pi) * seen.rms[found, None])
    gap = detection_rows(seen[found], p[found], edges) - direct
    assert (np.abs(gap).sum(1) / direct.sum(1)).max() < 0.05


@pytest.mark.parametrize(
    ("n", "k", "faint"),
    [(1, 0, 0), (10, 0, 0), (10, 1, 0), (10, 10, 0), (30, 5, 12), (8, 0, 8), (2000, 3, 0)],
)
def test_a_survey_that_misses_nothing_gives_a_beta_distribution(n, k, faint):
    fit, exact = deep(n, k, faint), stats.beta(k + 1, n - k + 1)
    assert exact.cdf(fit.ppf(QUANTILES)) == pytest.approx(QUANTILES, abs=0.003)
    assert fit.mode == pytest.approx(k / n, abs=0.05 * exact.std())
    assert fit.pdf(exact.median()) == pytest.approx(exact.pdf(exact.median()), rel=0.02)
    ends = Posterior(np.arange(n) < k, 1.0).interval(LEVELS)
    assert np.array(fit.interval(LEVELS)) == pytest.approx(np.array(ends), abs=0.1 * exact.std())


def test_differences_of_fits_match_those_of_exact_posteriors():
    fits = deep(20, 9), deep(300, 90)
    exact = Posterior(np.arange(20) < 9, 1.0), Posterior(np.arange(300) < 90, 1.0)
    for i, j in ((0, 1), (1, 0)):
        right = Difference(exact[i], exact[j])
        for delta in (Difference(fits[i], fits[j]), Difference(fits[i], exact[j])):
            assert delta.probability_positive == pytest.approx(right.probability_positive, abs=2e-3)
            assert delta.interval() == pytest.approx(right.interval(), abs=0.004)
            assert delta.pdf([-0.1, 0.1]) == pytest.approx(right.pdf([-0.1, 0.1]), abs=0.03)
    with pytest.raises(InputError, match="no evidence or Bayes factor"):
        occurrence.bayes_factor(fits)


def test_a_seed_fixes_the_answer_and_rounding_does_not_move_it(seen, fit):
    assert JointPosterior(seen, FAINT, BRIGHT).interval() == fit.interval()
    nudged = JointPosterior(replace(seen, rms=seen.rms * (1 + 1e-14)), FAINT, BRIGHT)
    assert [nudged.mode, *nudged.interval()] == pytest.approx([fit.mode, *fit.interval()], abs=1e-7)
    other = JointPosterior(seen, FAINT, BRIGHT, seed=1)
    assert other.interval() != fit.interval()
    assert [other.mode, *other.interval()] == pytest.approx([fit.mode, *fit.interval()], abs=0.005)


@pytest.mark.parametrize("name", ["steep power law", "two humps"])
def test_the_fit_holds_the_truth_where_a_fixed_prior_does_not(seen, name):
    truth, km = shaped(name, FAINT, BRIGHT, FLUX_DENSITY), occurrence.make_prior("km")
    rng = np.random.default_rng(0)
    row = coverage(seen, truth, km, n=1000, rate=0.2, trials=50, rng=rng)
    assert row["fit_holds68"] > 0.5 > 0.3 > row["fixed_holds68"]
    assert row["fit_holds95"] >= 0.88
    assert row["fit_width"] < 0.14


def test_objects_that_errors_carry_over_the_bound_do_not_count(seen):
    """A deep survey with poor distances, of a function that goes on under the bound."""
    changes = {"distances": blurred(seen), "rms": seen.rms / 100}
    fit = JointPosterior(
        mock(seen, 10000, "power law past the bound", 0.3, **changes), FAINT, BRIGHT
    )
    low, high = fit.interval(0.955)
    assert 0.27 < low < 0.3 < high < 0.34


@pytest.mark.parametrize("background", [0, 0.01])
def test_false_alarms(seen, background):
    """At 3σ, noise alone makes 27 detections here, background sources 200, and emitters 17."""
    rng, sky = np.random.default_rng(1), mock(seen, 20000, "rising, as uniform", 0.0015, snr=3.0)
    confused = ~sky.detected & (rng.random(20000) < background)
    flux = np.where(confused, 3 * sky.rms * (1 + rng.pareto(1.5, 20000)), sky.flux)
    sky = replace(sky, detected=sky.detected | confused, flux=flux)
    assert JointPosterior(sky, FAINT, 10 * BRIGHT).interval(0.997)[0] > 0.0015
    alpha = np.full(20000, stats.norm.sf(3) + background)
    fit = JointPosterior(replace(sky, false_alarm=alpha), FAINT, 10 * BRIGHT)
    low, high = fit.interval(0.955)
    assert low < 0.0015 < high < 0.008


@pytest.mark.parametrize("alpha", [0.0, stats.norm.sf(3), 0.05])
def test_a_detections_likelihood_sums_to_the_chance_of_detection(alpha):
    steps = np.geomspace(0.03, 30, 8001)
    flux, edges = np.sqrt(steps[1:] * steps[:-1]), np.geomspace(1e-3, 0.1, 21)
    rms, nowhere = np.full(8000, 0.01), Distances.of((8000,))
    found = Observations(flux > 0, flux, rms, nowhere, FRACTION, 3.0, alpha)
    p = completeness_by_bin(found, edges)
    total = np.diff(steps) @ detection_rows(found, p, edges)
    assert total == pytest.approx(alpha + (1 - alpha) * np.r_[0, p[0]], rel=0.02, abs=5e-4)
