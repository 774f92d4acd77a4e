"""The peak of the likelihood: the rate at which Σ θ p / (1 − θ p) = k, or else 0 or 1."""

import numpy as np

from occurrence._common.arrays import Array
from occurrence._method.likelihood import TINY, Likelihood

_MOST_STEPS = 100
_TOLERANCE = 1e-11  # of the rate, for a last step
_HALVINGS = 50


def find_mode(likelihood: Likelihood) -> Array:
    """A column of each survey's most likely rate."""
    if likelihood.is_plain:
        return _by_newton(likelihood)
    return _by_bisection(likelihood)


def _by_newton(likelihood: Likelihood) -> Array:
    """The sum is convex in θ, so Newton's method is safe if it starts from above."""
    rate = _upper_bound(likelihood.k, likelihood.p)
    for _ in range(_MOST_STEPS):
        pull = likelihood.pull(rate)
        total_pull = pull.sum(axis=1, keepdims=True)
        excess = np.maximum(rate * total_pull - likelihood.k, 0)
        derivative = total_pull + rate * (pull * pull).sum(axis=1, keepdims=True)
        step = excess / np.maximum(derivative, TINY)
        rate = rate - step
        if (step <= _TOLERANCE * rate).all():
            break
    return rate


def _upper_bound(k: Array, p: Array) -> Array:
    """The tighter of two: from Jensen's inequality, and from the deepest non-detection alone."""
    total = np.maximum(p.sum(axis=1, keepdims=True), TINY)
    jensen = total + k * (p * p).sum(axis=1, keepdims=True) / total
    deepest = (k + 1) * p.max(axis=1, keepdims=True, initial=0)
    return np.asarray(np.minimum(k / np.maximum(jensen, deepest), 1))


def _by_bisection(likelihood: Likelihood) -> Array:
    """For false alarms or unresolved stars. The likelihood's slope still only falls."""
    rate = np.zeros(likelihood.k.shape)
    for step in 0.5 ** np.arange(1, _HALVINGS + 1):
        still_rising = likelihood.slope(rate + step) > 0
        rate[still_rising] += step
    return np.where(rate > 1 - 1e-15, 1.0, rate)
