"""The posterior from a few values of the likelihood, by Chebyshev interpolation.

A fixed grid is too coarse for a large survey and wasteful for a small one. So we find the window
around the peak that holds all but 10⁻⁸ of the probability, and interpolate there. The window
shrinks as a survey grows, and 44 nodes always do.
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from numpy.polynomial import chebyshev

from occurrence._common.arrays import Array
from occurrence._method.likelihood import TINY, Likelihood
from occurrence._method.numerics.curves import CELLS, GRID, Curves, Tabulated

_DROP = 20.0  # the log density at the window's ends is at least this far below the peak
_NODES = chebyshev.chebpts1(44)

# Interpolation is linear, so each step is a matrix: from the density at the nodes to its Chebyshev
# series, and on to the density and its running sum on the grid.
_TO_SERIES = np.linalg.inv(chebyshev.chebvander(_NODES, len(_NODES) - 1))
_TO_DENSITY = chebyshev.chebval(2 * GRID - 1, _TO_SERIES)
_TO_CDF = chebyshev.chebval(2 * GRID - 1, chebyshev.chebint(_TO_SERIES, lbnd=-1)) * CELLS / 2


@dataclass(frozen=True)
class Normalised:
    """A likelihood divided by its integral over θ."""

    curves: Curves
    log_integral: Array


def normalise(likelihood: Likelihood, mode: Array) -> Normalised:
    """Tabulate each survey's posterior across its own window."""
    log_peak = likelihood.log(mode)
    start, stop = _window(likelihood, mode, log_peak)
    height = np.exp(likelihood.log(_nodes_between(start, stop)) - log_peak)
    area = height @ _TO_CDF[:, -1:]  # with a cell as the unit of width
    height /= area
    curves = Curves(start, stop, cdf=height @ _TO_CDF, density=height @ _TO_DENSITY)
    return Normalised(curves, log_peak + np.log(area * (stop - start) / CELLS))


def mean_of(function: Callable[[Array], Array], curves: Curves | Tabulated) -> Array:
    """∫ function(θ) P(θ) dθ, a node at a time, since the function may give a value an object."""
    rates = _nodes_between(curves.start, curves.stop)
    weights = _TO_CDF[:, -1] * curves.pdf(rates)
    weights /= weights.sum(axis=1, keepdims=True)
    columns = zip(rates.T[..., None], weights.T[..., None], strict=True)
    return np.asarray(sum(weight * function(rate) for rate, weight in columns))


def _nodes_between(start: Array, stop: Array) -> Array:
    return np.asarray(start + (stop - start) * (_NODES + 1) / 2)


def _window(likelihood: Likelihood, mode: Array, log_peak: Array) -> tuple[Array, Array]:
    """The rates on either side of the mode past which the density is negligible."""
    # A first guess: where the parabola that matches the peak has dropped far enough.
    slope = np.abs(likelihood.slope(mode))  # zero unless the mode is 0 or 1
    root = np.sqrt(slope**2 + 2 * _DROP * likelihood.curvature(mode))
    half_width = 2 * _DROP / np.maximum(slope + root, TINY)
    ends = np.hstack([mode - half_width, mode + half_width]).clip(0, 1)

    # A tangent lies above a concave curve, so one Newton step ends outside the true window.
    excess = likelihood.log(ends) - log_peak + _DROP
    slopes = np.hstack([likelihood.slope(ends[:, :1]), likelihood.slope(ends[:, 1:])])
    can_move = (ends > 0) & (ends < 1)
    ends -= np.divide(excess, slopes, out=np.zeros_like(ends), where=can_move)
    ends = ends.clip(0, 1)
    return ends[:, :1], ends[:, 1:]
