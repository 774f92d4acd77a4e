"""Highest-density intervals: the shortest that hold a given level of probability.

For a density with one peak, either the interval reaches an end of the window, or its two ends are
equally dense. Levels come as a flat array, and ends have a row a density and a column a level.
"""

import numpy as np

from occurrence._common.arrays import Array
from occurrence._method.numerics.curves import CELLS, MOST_STEPS, TOLERANCE, Curves, Tabulated

_HALVINGS = 32
_CANDIDATES = 2001  # intervals to compare, where a density may have several peaks


def shortest_interval(curves: Curves | Tabulated, level: Array) -> tuple[Array, Array]:
    """The low ends, and the high ends."""
    if isinstance(curves, Tabulated):
        return _by_search(curves, level)
    return _of_one_peak(curves, level)


def _of_one_peak(curves: Curves, level: Array) -> tuple[Array, Array]:
    # One call inverts all that we need. The outermost intervals are those that start or stop with
    # the window, and the central one is a first guess.
    outside = 1 - level
    quantiles = np.concatenate([outside, level, outside / 2, 1 - outside / 2])
    outermost, central = _halves(curves.invert(quantiles[None]))
    last_low, first_high = _halves(outermost)

    density = curves.at(outermost).density * (1 - 1e-9)  # so that flat counts as falling
    at_last_low, at_first_high = _halves(density)
    from_start = curves.density[:, :1] >= at_first_high
    to_stop = curves.density[:, -1:] >= at_last_low

    ends = _by_newton(curves, level, central, settled=from_start | to_stop)
    if ends is None:
        ends = _by_bisection(curves, level)
    low, high = _halves(ends)
    low = np.where(to_stop, last_low, low)
    high = np.where(to_stop, CELLS, high)
    low = np.where(from_start, 0, low)
    high = np.where(from_start, first_high, high)
    return curves.value_at(low), curves.value_at(high)


def _by_newton(curves: Curves, level: Array, ends: Array, settled: Array) -> Array | None:
    """Move the ends until they are equally dense and hold `level`. None if they stray."""
    for _ in range(MOST_STEPS):
        point = curves.at(ends)
        cdf_low, cdf_high = _halves(point.cdf)
        density_low, density_high = _halves(point.density)
        slope_low, slope_high = _halves(point.slope)

        # Two equations in two unknowns, by Cramer's rule. Settled ends take no step.
        missing = level - (cdf_high - cdf_low)
        uneven = density_high - density_low
        determinant = slope_low * density_high - slope_high * density_low
        determinant = np.where(settled, np.inf, determinant)
        if not (determinant > 0).all():
            return None
        step_low = (slope_high * missing + density_high * uneven) / determinant
        step_high = (slope_low * missing + density_low * uneven) / determinant
        step = np.hstack([step_low, step_high])

        # No end may go more than 7/8 of the way to the window's edge.
        ends = (ends + step).clip(ends / 8, CELLS - (CELLS - ends) / 8)
        if np.abs(step).max() < TOLERANCE:
            return np.asarray(ends)
    return None


def _by_bisection(curves: Curves, level: Array) -> Array:
    """The same, slowly but surely, for the extreme levels at which Newton's method strays."""
    below = np.tile((1 - level) / 2, (len(curves.start), 1))  # the probability under the low end
    step = below
    for _ in range(_HALVINGS):
        ends = curves.invert(np.hstack([below, below + level]))
        density_low, density_high = _halves(curves.at(ends).density)
        step = step / 2
        below = below + np.where(density_low < density_high, step, -step)
    return ends


def _by_search(table: Tabulated, level: Array) -> tuple[Array, Array]:
    """Compare many intervals that hold each level."""
    below = np.linspace(0, 1 - level, _CANDIDATES)
    low = table.ppf(below)
    high = table.ppf(below + level)
    width = high - low
    # On a flat density every interval is as short: take the lowest, whatever the rounding.
    is_shortest = width <= width.min(axis=0) * (1 + 1e-9)
    best = np.argmax(is_shortest, axis=0)[None]
    return np.take_along_axis(low, best, axis=0), np.take_along_axis(high, best, axis=0)


def _halves(columns: Array) -> tuple[Array, Array]:
    """Low and high ends travel side by side in one array, so that each step is one call."""
    middle = columns.shape[1] // 2
    return columns[:, :middle], columns[:, middle:]
