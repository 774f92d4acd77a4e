"""A density on an uneven grid, for a rate whose tail may be far longer than its peak is wide."""

import numpy as np
from numpy.polynomial import legendre
from scipy.special import expit, log_softmax, logit

from occurrence._common.arrays import Array

_CELLS, _DEGREE = 1000, 5


class Tabulated:
    """One density, which offers what `Curves` does. Between its points, the CDF is straight."""

    def __init__(self, points: Array, cdf: Array) -> None:
        self.start, self.stop = points[None, :1], points[None, -1:]
        self.middles, self.density = (points[1:] + points[:-1]) / 2, np.diff(cdf) / np.diff(points)
        self._points, self._cdf = points, cdf

    def cdf(self, x: Array) -> Array:
        return np.asarray(np.interp(x, self._points, self._cdf))

    def pdf(self, x: Array) -> Array:
        outside = (x < self._points[0]) | (x > self._points[-1])
        return np.where(outside, 0, np.interp(x, self.middles, self.density))

    def ppf(self, quantile: Array) -> Array:
        return np.asarray(np.interp(quantile, self._cdf, self._points))

    def interval(self, level: Array) -> tuple[Array, Array]:
        """The shortest intervals that hold each of the flat array of `level`s."""
        below = np.linspace(0, 1 - level, 2001)
        low, high = self.ppf(below), self.ppf(below + level)
        # On a flat density every interval is as short: take the lowest, whatever the rounding.
        best = np.argmax(high - low <= (high - low).min(0) * (1 + 1e-9), axis=0)[None]
        return np.take_along_axis(low, best, 0), np.take_along_axis(high, best, 0)


def _end_term(gap: Array, outer: float, inner: float) -> Array:
    """`outer` and `inner` hold 0.2% and 2%. At an end that stays high, a sharp term fits noise."""
    return np.asarray(np.log(gap + (outer / 2 if outer > 0.15 * inner else gap.max() / 4)))


def smooth(rates: Array, weights: Array) -> Tabulated:
    """The density of weighted draws from 0 to 1.

    Its logarithm is a short series, fitted by maximum likelihood: a polynomial in a softened
    logit, and a term for each end, at which a density may fall to zero as a power.
    """
    order = np.argsort(rates)
    rates, below = rates[order], weights[order].cumsum()
    marks = np.interp([1e-5, 2e-3, 0.02, 0.5, 0.98, 0.998, 1 - 1e-5], below, rates)
    first, earliest, early, median, late, latest, last = marks.tolist()
    first = 0.0 if first < 0.05 * median else first
    last = 1.0 if 1 - last < 0.05 * (1 - median) else last

    low, high = (logit((end + median / 4) / 1.25) for end in (first, last))
    even = np.linspace(low, high, _CELLS + 1)
    points = np.r_[first, 1.25 * expit(even[1:-1]) - median / 4, last]
    middles, log_widths = (points[1:] + points[:-1]) / 2, np.log(np.diff(points))
    observed = np.diff(np.interp(points, rates, below))
    observed /= observed.sum()

    terms = np.c_[
        legendre.legvander(np.linspace(-1, 1, _CELLS), _DEGREE)[:, 1:],
        _end_term(middles - first, earliest - first, early - first),
        _end_term(last - middles, last - latest, last - late),
    ]
    # Start from a straight fit to the logarithm of a coarse histogram.
    coarse = np.convolve(observed, np.ones(41) / 41, "same") + 1e-12
    root, design = np.sqrt(coarse), np.c_[terms, np.ones(_CELLS)]
    series = np.linalg.lstsq(design * root[:, None], (np.log(coarse) - log_widths) * root)[0][:-1]
    log_mass = log_softmax(terms @ series + log_widths)
    for _ in range(50):
        mass = np.exp(log_mass)
        centred = terms - mass @ terms
        step = centred @ np.linalg.lstsq(centred.T * mass @ centred, (observed - mass) @ centred)[0]
        if mass @ step**2 < 1e-12:
            break
        trials = log_softmax(log_mass + 0.5 ** np.arange(12)[:, None] * step, axis=1)
        log_mass = trials[np.argmax(trials @ observed)]
    cdf = np.r_[0, np.exp(log_mass).cumsum()]
    return Tabulated(points, cdf / cdf[-1])
