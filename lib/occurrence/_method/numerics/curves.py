"""Densities on a grid, with their CDFs and quantiles.

`Curves` holds many on an even grid, with cubic Hermite interpolation of the CDF. `Tabulated` holds
one on an uneven grid, for a rate whose tail may be far longer than its peak is wide.
"""

from typing import NamedTuple

import numpy as np

from occurrence._common.arrays import Array

CELLS = 256
GRID = np.linspace(0, 1, CELLS + 1)
TOLERANCE = 1e-4  # of a cell, for a last step of Newton's method: the error after it is far smaller
MOST_STEPS = 30


class Point(NamedTuple):
    """A distribution at some positions, with a cell as the unit of length."""

    cdf: Array
    density: Array
    slope: Array  # of the density


class Curves:
    """One density a row, tabulated at `GRID` across its own window, from `start` to `stop`.

    Between the points, the CDF is the cubic that matches both it and the density. Arguments and
    results have shape (rows, points). A position counts cells from the window's start, and
    `density` is probability per cell.
    """

    def __init__(self, start: Array, stop: Array, cdf: Array, density: Array) -> None:
        self.start = start
        self.stop = stop
        self.density = density
        self._cdf = cdf
        self._cell_width = (stop - start) / CELLS
        self._row = np.arange(len(cdf))[:, None]

    def cdf(self, x: Array) -> Array:
        cdf = self.at(self._position_of(x)).cdf.clip(0, 1)
        cdf = np.where(x >= self.stop, 1.0, cdf)
        return np.where(x <= self.start, 0.0, cdf)

    def pdf(self, x: Array) -> Array:
        per_cell = np.maximum(self.at(self._position_of(x)).density, 0)
        outside = (x < self.start) | (x > self.stop)
        return np.where(outside, 0, per_cell / self._cell_width)

    def ppf(self, quantile: Array) -> Array:
        return self.value_at(self.invert(quantile))

    def value_at(self, position: Array) -> Array:
        """The x at a position. The last is `stop` exactly, whatever the rounding."""
        return np.where(position >= CELLS, self.stop, self.start + self._cell_width * position)

    def at(self, position: Array) -> Point:
        """Interpolate: CDF = base + density · t + square · t² + cubic · t³, t across the cell."""
        cell = np.minimum(position.astype(np.intp), CELLS - 1)
        t = position - cell
        left = cell + self._row * (CELLS + 1)  # a flat index, which is quicker than a pair
        right = left + 1
        base = self._cdf.take(left)
        rise = self._cdf.take(right) - base
        density = self.density.take(left)
        cubic = density + self.density.take(right) - 2 * rise
        square = rise - density - cubic
        cubic_t = cubic * t
        return Point(
            cdf=base + t * (density + t * (square + cubic_t)),
            density=density + t * (2 * square + 3 * cubic_t),
            slope=2 * square + 6 * cubic_t,
        )

    def invert(self, quantile: Array) -> Array:
        """The position of each quantile: a search for its cell, then Newton's method within it."""
        # Lifting each row above the last lets one search serve them all.
        lift = 2.0 * self._row
        found = np.searchsorted((self._cdf + lift).ravel(), quantile + lift)
        cell = (found - self._row * (CELLS + 1) - 1).clip(0, CELLS - 1)
        position = cell + 0.5
        for _ in range(MOST_STEPS):
            previous = position
            point = self.at(position)
            position = position + (quantile - point.cdf) / np.maximum(point.density, 1e-300)
            position = np.minimum(np.maximum(position, cell), cell + 1)  # quicker than clip
            if np.abs(position - previous).max(initial=0) < TOLERANCE:
                break
        return np.asarray(position)

    def _position_of(self, x: Array) -> Array:
        return np.asarray((x - self.start) / self._cell_width).clip(0, CELLS)


class Tabulated:
    """One density, which offers what `Curves` does. Between its points, the CDF is straight."""

    def __init__(self, points: Array, cdf: Array) -> None:
        self.start = points[None, :1]
        self.stop = points[None, -1:]
        self.middles = (points[1:] + points[:-1]) / 2
        self.density = np.diff(cdf) / np.diff(points)  # at the middles
        self._points = points
        self._cdf = cdf

    def cdf(self, x: Array) -> Array:
        return np.asarray(np.interp(x, self._points, self._cdf))

    def pdf(self, x: Array) -> Array:
        outside = (x < self._points[0]) | (x > self._points[-1])
        return np.where(outside, 0, np.interp(x, self.middles, self.density))

    def ppf(self, quantile: Array) -> Array:
        return np.asarray(np.interp(quantile, self._cdf, self._points))
