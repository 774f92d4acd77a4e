"""The prior on a luminosity function: a power law of unknown slope, times smooth wiggles.

The function is constant within bins of log L. A few more bins lie under the faint bound, for the
objects that do not count but that errors can carry over it. They continue the curve, at a height
of their own, so the function may stop at the bound or go on.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy.special import softmax

from occurrence._common.arrays import Array

UNDER = 4  # bins under the faint bound
FAINT, BRIGHT = slice(None, UNDER + 1), slice(UNDER + 1, None)  # of the cases: dark, then each bin

_BIN, _FEWEST_BINS, _MOST_BINS = 0.1, 8, 48  # dex
_SLOPE, _SLOPE_SPREAD = -0.2, 0.8  # of log(number per dex) against log L: its mean and σ
_WIGGLE, _LENGTH = 1.5, 0.5  # σ of the Gaussian process in ln(number per dex); its length in dex
_UNDER_ODDS, _UNDER_SPREAD = -5.0, 2.0  # ln(objects in a bin under the bound / dark objects)


@dataclass(frozen=True)
class Shape:
    """The log odds of the cases are `offset + z @ basis`, where z is a unit Gaussian vector."""

    faint: float
    bright: float

    @cached_property
    def edges(self) -> Array:
        span = np.log10(self.bright / self.faint)
        bins = int(np.clip(round(span / _BIN), _FEWEST_BINS, _MOST_BINS))
        return np.asarray(self.faint * 10 ** (span * np.arange(-UNDER, bins + 1) / bins))

    @cached_property
    def offset(self) -> Array:
        x = np.log(self.edges[:-1] / self.faint)
        return np.pad(_SLOPE * x + _UNDER_ODDS * (np.arange(len(x)) < UNDER), (1, 0))

    @cached_property
    def basis(self) -> Array:
        x = np.log10(self.edges[1:] / self.faint)
        length = max(_LENGTH, 4 * (x[1] - x[0]))
        covariance = _WIGGLE**2 * np.exp(-(((x[:, None] - x) / length) ** 2) / 2)
        covariance += (_SLOPE_SPREAD * np.log(10)) ** 2 * np.outer(x, x)
        # Only ratios matter, so measure every bin against the first that counts.
        relative = np.eye(len(x)) - np.eye(len(x))[UNDER]
        variances, vectors = np.linalg.eigh(relative @ covariance @ relative.T)
        kept = variances > 0.01
        # An eigenvector's sign is arbitrary. Fix it, so that a seed means the same everywhere.
        curves = (vectors * np.sign(vectors[-1]))[:, kept] * np.sqrt(variances[kept])
        height = _UNDER_SPREAD * (np.arange(len(x)) < UNDER)
        return np.pad(np.c_[curves[:, ::-1], height].T, ((0, 0), (1, 0)))

    def shares(self, z: Array) -> Array:
        """Each case's share of the objects on its own side of the bound. A row for each of z's."""
        odds = self.offset + z @ self.basis
        return np.hstack([softmax(odds[:, FAINT], axis=1), softmax(odds[:, BRIGHT], axis=1)])
