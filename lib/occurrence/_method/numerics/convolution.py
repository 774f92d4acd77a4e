"""The distribution of a − b, from those of a and of b.

::

    density(Δ) = ∫ density_a(θ + Δ) · density_b(θ) dθ
    CDF(Δ)     = ∫ CDF_a(θ + Δ) · density_b(θ) dθ
"""

import numpy as np

from occurrence._common.arrays import Array
from occurrence._method.numerics.curves import CELLS, GRID, Curves, Tabulated

_NODES, _WEIGHTS = np.polynomial.legendre.leggauss(64)
_QUANTILES = (np.arange(2000)[None] + 0.5) / 2000


def convolve(a: Curves | Tabulated, b: Curves | Tabulated, shift: Array) -> tuple[Array, Array]:
    """The CDF and the density of a − b, at a row of values."""
    if isinstance(a, Curves) and isinstance(b, Curves):
        return _over_windows(a, b, shift)
    return _over_quantiles(a, b, shift)


def tabulate_difference(a: Curves | Tabulated, b: Curves | Tabulated) -> Curves | Tabulated:
    """The whole distribution of a − b, on an uneven grid if either has one."""
    start = a.start - b.stop
    stop = a.stop - b.start
    if isinstance(a, Curves) and isinstance(b, Curves):
        cdf, density = convolve(a, b, start + (stop - start) * GRID)
        return Curves(start, stop, cdf, density * (stop - start) / CELLS)

    quantiles = (1 - np.cos(np.pi * GRID[None, 1:-1])) / 2  # crowded into the tails
    between = a.ppf(quantiles) - b.ppf(1 - quantiles)
    points = np.concatenate([start[0], between[0], stop[0]])
    cdf, _ = convolve(a, b, points[None])
    return Tabulated(points, cdf[0])


def _over_windows(a: Curves, b: Curves, shift: Array) -> tuple[Array, Array]:
    """Gauss–Legendre quadrature where the two windows overlap, as nothing else adds to the sum."""
    start = np.maximum(b.start, a.start - shift)
    stop = np.minimum(b.stop, a.stop - shift)
    half_width = np.maximum(stop - start, 0)[..., None] / 2
    nodes = start[..., None] + half_width * (_NODES + 1)  # by survey, shift and node
    rate_b = nodes.reshape(len(nodes), -1)
    rate_a = (nodes + shift[..., None]).reshape(len(nodes), -1)
    weights = half_width * _WEIGHTS * b.pdf(rate_b).reshape(nodes.shape)

    density = (weights * a.pdf(rate_a).reshape(nodes.shape)).sum(axis=2)
    in_overlap = (weights * a.cdf(rate_a).reshape(nodes.shape)).sum(axis=2)
    cdf = in_overlap + 1 - b.cdf(a.stop - shift)  # past the overlap, the CDF of a is 1
    return cdf.clip(0, 1), density


def _over_quantiles(
    a: Curves | Tabulated, b: Curves | Tabulated, shift: Array
) -> tuple[Array, Array]:
    """A long tail makes a window no guide, so average over the narrower one's quantiles."""
    rates_a = a.ppf(_QUANTILES)
    rates_b = b.ppf(_QUANTILES)
    if rates_a.std() < rates_b.std():
        cdf_of_b, density = _row_means(b, rates_a - shift.T)
        return 1 - cdf_of_b, density
    return _row_means(a, rates_b + shift.T)


def _row_means(wider: Curves | Tabulated, rates: Array) -> tuple[Array, Array]:
    """The mean CDF and density over each row of rates."""
    flat = rates.reshape(1, -1)
    cdf = wider.cdf(flat).reshape(1, *rates.shape)
    density = wider.pdf(flat).reshape(1, *rates.shape)
    return cdf.mean(axis=2), density.mean(axis=2)
