"""Quantiles and highest-density intervals of one-peaked densities, many at a time."""

import numpy as np

from occurrence._common.arrays import Array

CELLS = 256
GRID = np.linspace(0, 1, CELLS + 1)
_TOLERANCE = 1e-4  # of a cell, for a last step: the error after it is far smaller
_MOST_STEPS = 30


class Curves:
    """One density a row, tabulated at `GRID` across its own window, from `start` to `stop`.

    Between the points, the CDF is the cubic that matches both it and the density. Arguments and
    results have shape (rows, points). Positions named `u` count cells from the window's start.
    """

    def __init__(self, start: Array, stop: Array, cdf: Array, density: Array) -> None:
        """`density` is probability per cell."""
        self.start, self.stop, self._cell = start, stop, (stop - start) / CELLS
        self._cdf, self._density = cdf, density
        self._row = np.arange(len(cdf))[:, None]

    def cdf(self, x: Array) -> Array:
        inside = self._at(((x - self.start) / self._cell).clip(0, CELLS))[0].clip(0, 1)
        return np.where(x <= self.start, 0.0, np.where(x >= self.stop, 1.0, inside))

    def pdf(self, x: Array) -> Array:
        inside = self._at(((x - self.start) / self._cell).clip(0, CELLS))[1]
        return np.where((x < self.start) | (x > self.stop), 0, np.maximum(inside, 0) / self._cell)

    def ppf(self, quantile: Array) -> Array:
        return self._position(self._invert(quantile))

    def interval(self, level: Array) -> tuple[Array, Array]:
        """The shortest intervals that hold each of the flat array of `level`s."""
        n, outside = len(level), 1 - level
        ends = self._invert(np.concatenate([outside, level, outside / 2, 1 - outside / 2])[None])
        last_low, first_high, central = ends[:, :n], ends[:, n : 2 * n], ends[:, 2 * n :]
        height = self._at(ends[:, : 2 * n])[1] * (1 - 1e-9)  # so that flat counts as falling
        from_start = self._density[:, :1] >= height[:, n:]
        to_stop = self._density[:, -1:] >= height[:, :n]

        both = self._newton(level, central, settled=from_start | to_stop)
        both = self._bisect(level) if both is None else both
        low = np.where(from_start, 0, np.where(to_stop, last_low, both[:, :n]))
        high = np.where(from_start, first_high, np.where(to_stop, CELLS, both[:, n:]))
        return self._position(low), self._position(high)

    def _position(self, u: Array) -> Array:
        return np.where(u >= CELLS, self.stop, self.start + self._cell * u)

    def _at(self, u: Array) -> tuple[Array, Array, Array]:
        """The CDF, the density and its slope."""
        cell = np.minimum(u.astype(np.intp), CELLS - 1)
        t, left = u - cell, cell + self._row * (CELLS + 1)
        right = left + 1
        base, f0, f1 = self._cdf.take(left), self._density.take(left), self._density.take(right)
        rise = self._cdf.take(right) - base
        cubic = f0 + f1 - 2 * rise
        square = rise - f0 - cubic
        ct = cubic * t
        return (
            base + t * (f0 + t * (square + ct)),
            f0 + t * (2 * square + 3 * ct),
            2 * square + 6 * ct,
        )

    def _invert(self, quantile: Array) -> Array:
        # Lifting each row above the last lets one search serve them all.
        lift = 2.0 * self._row
        found = np.searchsorted((self._cdf + lift).ravel(), quantile + lift)
        cell = (found - self._row * (CELLS + 1) - 1).clip(0, CELLS - 1)
        u = cell + 0.5
        for _ in range(_MOST_STEPS):
            cdf, density, _ = self._at(u)
            last = u
            u = u + (quantile - cdf) / np.maximum(density, 1e-300)
            u = np.minimum(np.maximum(u, cell), cell + 1)
            if np.abs(u - last).max(initial=0) < _TOLERANCE:
                break
        return np.asarray(u)

    def _newton(self, level: Array, u: Array, settled: Array) -> Array | None:
        """Move low and high ends until they are equally dense and hold `level`, if we can."""
        n = len(level)
        for _ in range(_MOST_STEPS):
            cdf, density, slope = self._at(u)
            f_low, f_high = density[:, :n], density[:, n:]
            s_low, s_high = slope[:, :n], slope[:, n:]
            missing, uneven = level - (cdf[:, n:] - cdf[:, :n]), f_high - f_low
            determinant = np.where(settled, np.inf, s_low * f_high - s_high * f_low)
            if not (determinant > 0).all():
                break
            low, high = s_high * missing + f_high * uneven, s_low * missing + f_low * uneven
            step = np.hstack([low / determinant, high / determinant])
            u = (u + step).clip(u / 8, CELLS - (CELLS - u) / 8)
            if np.abs(step).max() < _TOLERANCE:
                return np.asarray(u)
        return None

    def _bisect(self, level: Array) -> Array:
        """The same, slowly but surely, for the extreme levels at which Newton's method strays."""
        n = len(level)
        below = step = np.tile((1 - level) / 2, (len(self._row), 1))
        for _ in range(32):
            u = self._invert(np.hstack([below, below + level]))
            density, step = self._at(u)[1], step / 2
            below = below + np.where(density[:, :n] < density[:, n:], step, -step)
        return u
