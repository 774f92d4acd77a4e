"""Weighted draws of the rate θ, for shapes that are already drawn.

Given a shape, an observation has one likelihood, a, if its object is under the faint bound, and
another, b, if it is over. The data's likelihood is a product of straight lines in θ:

    Π [(1 − θ) a + θ b] = Π [a + θ · rise],    rise = b − a

That has one peak. So we find it, and draw logit θ from a logistic distribution about it.
"""

import numpy as np
from scipy.special import expit, logit

from occurrence._analysis.fit.likelihood import Likelihoods
from occurrence._analysis.fit.shape_prior import BRIGHT, FAINT
from occurrence._common.arrays import Array

_RATES = 4  # drawn for each shape
_BLOCK = 2**16  # terms at a time, to stay in cache
_MOST_STEPS = 30
_TINY = 1e-300  # keeps a logarithm finite


def draw_rates(
    shares: Array, likelihoods: Likelihoods, start: float, uniform: Array
) -> tuple[Array, Array]:
    """Several rates for each row of `shares`, and ln(likelihood · prior / proposal) for each.

    `start` is a guess at logit θ, and `uniform` a column with a number from 0 to 1 for each shape.
    """
    # An object that is surely over the bound has a = 0, and gives θ b. For speed, all of those
    # share one factor θᵏ. The flat prior, which is θ (1 − θ) in logit θ, gives two more factors.
    is_sure = ~likelihoods.rows[:, FAINT].any(1)
    sure_rows = likelihoods.rows[is_sure, BRIGHT]
    sure_counts = likelihoods.multiplicity[is_sure]
    unsure_rows = likelihoods.rows[~is_sure]
    powers = np.concatenate([likelihoods.multiplicity[~is_sure], [sure_counts.sum() + 1, 1]])

    # A rate comes from each equal part of the proposal, whose density at q is q (1 − q) / scale.
    quantiles = (np.arange(_RATES) + uniform) / _RATES
    rates = np.empty_like(quantiles)
    log_weights = -np.log(quantiles * (1 - quantiles))

    size = max(_BLOCK // len(likelihoods.rows), 16)
    for first in range(0, len(shares), size):
        block = slice(first, first + size)
        a, rise = _straight_lines(shares[block], unsure_rows)
        peak, width = _peak_in_logit(a, rise, powers, start)
        scale = width * (0.6 + 0.5 * np.minimum(width, 1))  # a broad peak has the longer tails
        rates[block] = expit(peak + scale * logit(quantiles[block])).clip(1e-15, 1 - 1e-15)

        sure_b = shares[block, BRIGHT] @ sure_rows.T
        log_weights[block] += np.log(scale) + np.log(sure_b + _TINY) @ sure_counts[:, None]
        for column, rate in enumerate(rates[block].T):
            log_weights[block, column] += np.log(a + rate[:, None] * rise + _TINY) @ powers
    return rates, log_weights


def _straight_lines(shares: Array, rows: Array) -> tuple[Array, Array]:
    """a and its rise, for each shape and row. Two last columns are the factors θ and 1 − θ."""
    zeros = np.zeros((len(shares), 1))
    ones = np.ones((len(shares), 1))
    a = np.hstack([shares[:, FAINT] @ rows[:, FAINT].T, zeros, ones])
    rise = np.hstack([shares[:, BRIGHT] @ rows[:, BRIGHT].T, ones, zeros]) - a
    return a, rise


def _peak_in_logit(a: Array, rise: Array, powers: Array, start: float) -> tuple[Array, Array]:
    """The peak of Π (a + θ · rise)^power in logit θ, and its σ, by Newton's method.

    Each factor pulls on θ by rise / (a + θ · rise). The slope of the log density is Σ pull, and
    its curvature is −Σ pull². A rough answer will do, since the weights make up for the rest.
    """
    peak = np.full((len(a), 1), start)
    for _ in range(_MOST_STEPS):
        rate = expit(peak)
        jacobian = rate * (1 - rate)  # dθ / d logit θ
        pull = rise / (a + rate * rise)
        slope = jacobian * (pull @ powers[:, None])
        width = 1 / (jacobian * np.sqrt(pull**2 @ powers[:, None]))
        step = slope * width**2
        peak = peak + step.clip(-1.5, 1.5)
        if (np.abs(step) < 0.3 * width).all():
            break
    return peak, width
