"""The rate of each unresolved star, against a grid."""

import numpy as np
import pytest
from occurrence import InputError, Posterior, bayes_factor

GRID = (np.arange(20_000) + 0.5) / 20_000


def on_grid(detected, p, alpha, m):
    missed = (1 - alpha) * (1 - GRID[:, None] * p) ** m
    return np.log(np.where(detected, 1 - missed, missed)).sum(axis=1)


def systems(seed, n, rate, alpha):
    rng = np.random.default_rng(seed)
    p = np.minimum(rng.uniform(0.01, 1.3, n), 1)
    m = rng.integers(1, 5, n)
    return rng.random(n) < 1 - (1 - alpha) * (1 - rate * p) ** m, p, m


@pytest.mark.parametrize("alpha", [0, 0.03])
@pytest.mark.parametrize(("n", "rate"), [(3, 0.3), (30, 0), (30, 0.2), (30, 1), (400, 0.4)])
def test_the_posterior_against_a_grid(n, rate, alpha):
    detected, p, m = systems(0, n, rate, alpha)
    posterior = Posterior(detected, p, false_alarm=alpha, components=m)
    log_density = on_grid(detected, p, alpha, m)
    density = np.exp(log_density - log_density.max())
    mass = density / density.sum()

    assert posterior.mode == pytest.approx(GRID[density.argmax()], abs=1e-4)
    levels = [0.0015, 0.1585, 0.5, 0.8415, 0.9985]
    assert posterior.ppf(levels) == pytest.approx(np.interp(levels, mass.cumsum(), GRID), abs=1e-4)
    assert posterior.effective_size == pytest.approx(m @ p)

    dark = (1 - GRID[:, None]) ** m
    missed = (1 - alpha) * (1 - GRID[:, None] * p) ** m
    if_dark = np.where(detected, alpha * dark / (1 - missed), (1 - alpha) * dark / missed)
    assert posterior.emitter_probability() == pytest.approx(1 - mass @ if_dark, abs=1e-3)


def test_a_missed_binary_is_two_missed_stars():
    pair = Posterior([True, False], [0.9, 0.6], components=[1, 2])
    singles = Posterior([True, False, False], [0.9, 0.6, 0.6])
    assert pair.interval() == pytest.approx(singles.interval(), abs=1e-6)
    assert pair.log_evidence == pytest.approx(singles.log_evidence)


def test_a_batch_and_a_bayes_factor():
    surveys = [systems(seed, 20, 0.3, 0) for seed in range(3)]
    alone = [Posterior(detected, p, components=m) for detected, p, m in surveys]
    detected, p, m = (np.array(part) for part in zip(*surveys, strict=True))
    assert Posterior(detected, p, components=m).mean == pytest.approx([one.mean for one in alone])

    likelihoods = np.exp([on_grid(detected, p, 0, m) for detected, p, m in surveys])
    expected = likelihoods.prod(axis=0).mean() / likelihoods.mean(axis=1).prod()
    assert bayes_factor(alone) == pytest.approx(expected, rel=1e-4)


def test_a_detected_binary_that_the_prior_cannot_explain_counts_as_an_emitter():
    posterior = Posterior([True, False], [0, 1], components=[2, 1])
    assert (posterior.mode, posterior.mean) == pytest.approx((0.5, 0.5), abs=1e-6)


@pytest.mark.parametrize(
    ("p", "m", "message"),
    [(0.5, 0, "whole number"), (0.5, 1.5, "whole number"), (np.nan, 2, "several components")],
)
def test_what_is_refused(p, m, message):
    with pytest.raises(InputError, match=message):
        Posterior([True], p, components=m)
