"""A smooth density for the rate, from weighted draws.

Its logarithm is a short series, fitted by maximum likelihood:

    ln P(θ) = Σ cₖ Pₖ(t) + a ln(θ − first + ε) + b ln(last − θ + ε′) + constant

The Pₖ are Legendre polynomials in t, a softened logit of θ. The last two terms let the density
fall to zero as a power at either end.
"""

import numpy as np
from numpy.polynomial import legendre
from scipy.special import expit, log_softmax, logit

from occurrence._common.arrays import Array
from occurrence._method.numerics.curves import Tabulated

_CELLS = 1000
_DEGREE = 5
_MARKS = [1e-5, 2e-3, 0.02, 0.5, 0.98, 0.998, 1 - 1e-5]  # quantiles that outline the draws
_WINDOW = 41  # cells in a bar of the coarse histogram


def smooth(rates: Array, weights: Array) -> Tabulated:
    """The density of draws from 0 to 1, whose weights sum to 1."""
    order = np.argsort(rates)
    rates = rates[order]
    below = weights[order].cumsum()
    first, earliest, early, median, late, latest, last = np.interp(_MARKS, below, rates).tolist()
    if first < 0.05 * median:
        first = 0.0
    if 1 - last < 0.05 * (1 - median):
        last = 1.0

    points = _grid(first, median, last)
    middles = (points[1:] + points[:-1]) / 2
    log_widths = np.log(np.diff(points))
    observed = np.diff(np.interp(points, rates, below))
    observed /= observed.sum()

    polynomials = legendre.legvander(np.linspace(-1, 1, _CELLS), _DEGREE)[:, 1:]
    low_end = _end_term(middles - first, earliest - first, early - first)
    high_end = _end_term(last - middles, last - latest, last - late)
    terms = np.column_stack([polynomials, low_end, high_end])

    log_mass = _first_guess(terms, observed, log_widths)
    log_mass = _most_likely(terms, observed, log_mass)
    cdf = np.concatenate([[0], np.exp(log_mass).cumsum()])
    return Tabulated(points, cdf / cdf[-1])


def _grid(first: float, median: float, last: float) -> Array:
    """The edges of cells that are even in t = logit((θ + median / 4) / 1.25)."""
    low = logit((first + median / 4) / 1.25)
    high = logit((last + median / 4) / 1.25)
    t = np.linspace(low, high, _CELLS + 1)
    inner = 1.25 * expit(t[1:-1]) - median / 4
    return np.concatenate([[first], inner, [last]])


def _end_term(gap: Array, outer: float, inner: float) -> Array:
    """ln(gap + ε). The gaps `outer` and `inner` hold 0.2% and 2% of the draws."""
    if outer > 0.15 * inner:
        return np.asarray(np.log(gap + outer / 2))
    # The density stays high at this end, where a sharp term would only fit noise.
    return np.asarray(np.log(gap + gap.max() / 4))


def _first_guess(terms: Array, observed: Array, log_widths: Array) -> Array:
    """Each cell's log mass, by least squares on the logarithm of a coarse histogram."""
    coarse = np.convolve(observed, np.ones(_WINDOW) / _WINDOW, "same") + 1e-12
    weights = np.sqrt(coarse)
    design = np.column_stack([terms, np.ones(_CELLS)])
    log_density = np.log(coarse) - log_widths
    solution = np.linalg.lstsq(design * weights[:, None], log_density * weights)[0]
    return np.asarray(log_softmax(terms @ solution[:-1] + log_widths))


def _most_likely(terms: Array, observed: Array, log_mass: Array) -> Array:
    """Newton's method on Σ observed · log_mass, with the best of twelve lengths for each step."""
    lengths = 0.5 ** np.arange(12)[:, None]
    for _ in range(50):
        mass = np.exp(log_mass)
        centred = terms - mass @ terms
        curvature = centred.T * mass @ centred
        gradient = (observed - mass) @ centred
        step = centred @ np.linalg.lstsq(curvature, gradient)[0]
        if mass @ step**2 < 1e-12:
            break
        trials = log_softmax(log_mass + lengths * step, axis=1)
        log_mass = trials[np.argmax(trials @ observed)]
    return log_mass
