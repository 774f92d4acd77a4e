"""A density on an uneven grid, for a rate whose tail may be far longer than its peak is wide."""

import numpy as np

from occurrence._common.arrays import Array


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
