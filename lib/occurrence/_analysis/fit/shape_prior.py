"""The prior on a luminosity function: a power law of unknown slope, times smooth wiggles.

    ln(number per dex) = slope · ln L + Gaussian process + constant

The function is constant within bins of log L. A few more bins lie under the faint bound, for the
objects that do not count but that errors can carry over it. They continue the curve, at a height
of their own, so the function may stop at the bound or go on.

Each object is in one of these **cases**, and every array of cases has them in this order:

    dark, the bins under the bound,  │  the bins over the bound
    └─────────── FAINT ───────────┘     └─────── BRIGHT ──────┘
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy.special import softmax

from occurrence._common.arrays import Array

UNDER = 4  # bins under the faint bound
FAINT = slice(None, UNDER + 1)
BRIGHT = slice(UNDER + 1, None)

_BIN_WIDTH = 0.1  # dex
_FEWEST_BINS = 8
_MOST_BINS = 48
_SLOPE = -0.2  # of log(number per dex) against log L
_SLOPE_SIGMA = 0.8
_WIGGLE_SIGMA = 1.5  # in ln(number per dex)
_WIGGLE_LENGTH = 0.5  # dex
_UNDER_ODDS = -5.0  # ln(objects in a bin under the bound / dark objects)
_UNDER_SIGMA = 2.0
_LEAST_VARIANCE = 0.01  # of a principal component that is worth a parameter


@dataclass(frozen=True)
class ShapePrior:
    """The log odds of the cases are `offset + z @ basis`, where z is a unit Gaussian vector."""

    faint: float
    bright: float

    @cached_property
    def edges(self) -> Array:
        """The luminosities between all the bins, even in log L. `edges[UNDER]` is `faint`."""
        dex = np.log10(self.bright / self.faint)
        bins = int(np.clip(round(dex / _BIN_WIDTH), _FEWEST_BINS, _MOST_BINS))
        return np.asarray(self.faint * 10 ** (dex * np.arange(-UNDER, bins + 1) / bins))

    @cached_property
    def offset(self) -> Array:
        """The mean log odds of each case. Those of a dark object are always 0."""
        log_odds = _SLOPE * np.log(self.edges[:-1] / self.faint)
        log_odds[:UNDER] += _UNDER_ODDS
        return np.concatenate([[0], log_odds])

    @cached_property
    def basis(self) -> Array:
        """A row for each element of z: what one σ of it adds to the log odds of each case."""
        components = _principal_components(self._covariance())
        height_under_bound = np.zeros(len(components))
        height_under_bound[:UNDER] = _UNDER_SIGMA
        of_bins = np.column_stack([components, height_under_bound]).T
        return np.pad(of_bins, ((0, 0), (1, 0)))  # with a column of 0 for the dark case

    def shares(self, z: Array) -> Array:
        """Each case's share of the objects on its own side of the bound. A row for each of z's."""
        log_odds = self.offset + z @ self.basis
        faint = softmax(log_odds[:, FAINT], axis=1)
        bright = softmax(log_odds[:, BRIGHT], axis=1)
        return np.hstack([faint, bright])

    def _covariance(self) -> Array:
        """Of the log odds of bins at x and x′ dex: σ² exp(−(x − x′)² / 2ℓ²) + σ_slope² x x′."""
        x = np.log10(self.edges[1:] / self.faint)
        length = max(_WIGGLE_LENGTH, 4 * (x[1] - x[0]))
        wiggles = _WIGGLE_SIGMA**2 * np.exp(-(((x[:, None] - x) / length) ** 2) / 2)
        tilt = (_SLOPE_SIGMA * np.log(10)) ** 2 * np.outer(x, x)
        # Only ratios matter, so measure every bin against the first that counts.
        identity = np.eye(len(x))
        relative = identity - identity[UNDER]
        return np.asarray(relative @ (wiggles + tilt) @ relative.T)


def _principal_components(covariance: Array) -> Array:
    """Columns C, the largest first, such that C Cᵀ is nearly the covariance."""
    variances, vectors = np.linalg.eigh(covariance)
    # An eigenvector's sign is arbitrary. Fix it, so that a seed means the same everywhere.
    vectors = vectors * np.sign(vectors[-1])
    kept = variances > _LEAST_VARIANCE
    components = vectors[:, kept] * np.sqrt(variances[kept])
    return np.asarray(components[:, ::-1])
