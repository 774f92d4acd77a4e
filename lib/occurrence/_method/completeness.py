"""The chance that an object would have been detected, had it been emitting.

    p = ∫ P(x) · P(L ≥ 4π x² · threshold) dx

A prior has kinks, which spoil any one quadrature rule, so we integrate from kink to kink.
"""

from itertools import pairwise

import numpy as np
from scipy.special import ndtr

from occurrence._common.arrays import Array
from occurrence._method.distances import Distances
from occurrence._method.priors import Prior

_SIGMAS = 5.5  # a Gaussian holds 4e-8 beyond this
_NARROW = 0.03  # up to this fractional error, three Hermite nodes are good to 1e-7
_CHUNK = 2**15  # objects at a time: keeps the work in cache, and the memory flat
_LEGENDRE_NODES, _LEGENDRE_WEIGHTS = np.polynomial.legendre.leggauss(20)
_HERMITE_NODES, _HERMITE_WEIGHTS = np.sqrt(3) * np.array([-1, 0, 1]), np.array([1, 4, 1]) / 6


def chance_above(threshold: Array, distances: Distances, prior: Prior) -> Array:
    """Completeness for a flat array of flux thresholds. NaN where an input is missing."""
    if not prior.signal.fades:
        return prior.sf(threshold)
    reach = prior.signal.luminosity(threshold, 1.0, distances.redshift)
    p = np.full(len(reach), np.nan)
    for start in range(0, len(reach), _CHUNK):
        part = slice(start, start + _CHUNK)
        p[part] = _chunk(reach[part], distances[part], prior)
    return p.clip(0, 1)


def _chunk(reach: Array, d: Distances, prior: Prior) -> Array:
    """`reach` is the faintest luminosity that would be seen at 1 pc."""
    p = prior.sf(reach * d.nominal**2)
    known, parallax, ranged = ~np.isnan(p), d.by_parallax, d.by_range

    i = known & parallax & (d.parallax_err > 0)
    p[i] = _average(prior, 1e6 * reach[i], d.parallax[i], d.parallax_err[i], inverse=True)
    i = known & ~parallax & ~ranged & (d.distance_err > 0)
    p[i] = _average(prior, reach[i], d.distance[i], d.distance_err[i])
    i = known & ranged & (d.distance_max > d.distance_min)
    near, far = d.distance_min[i], d.distance_max[i]
    p[i] = _average(prior, reach[i], (far + near) / 2, (far - near) / 2, flat=True)
    return p


def _average(
    prior: Prior,
    reach: Array,
    centre: Array,
    width: Array,
    *,
    inverse: bool = False,
    flat: bool = False,
) -> Array:
    """The mean of P(L ≥ reach · y²), or of P(L ≥ reach / y²) if `inverse`, over y > 0.

    Here y = centre + width · z, and z is a unit Gaussian, or uniform on ±1 if `flat`.
    """
    if not len(reach):
        return reach

    def seen(i: Array, z: Array) -> Array:
        squared = (centre[i] + width[i] * z) ** 2
        return prior.sf(reach[i] / squared if inverse else reach[i] * squared)

    end = 1.0 if flat else _SIGMAS
    knots = prior.knots[:, None]
    y_knots = np.sqrt(reach / knots if inverse else knots / reach)
    z_knots = ((y_knots - centre) / width).clip(-end, end)

    # Near enough, even the faintest emitter is seen.
    if flat:
        p = (z_knots[0] + 1) / 2
    elif inverse:
        p = np.where(z_knots[0] == -end, 1.0, ndtr(-z_knots[0]) * (z_knots[0] < end))
    else:
        p = np.where(z_knots[0] == end, 1.0, ndtr(z_knots[0]) * (z_knots[0] > -end))
        p = np.maximum(p - ndtr(-centre / width), 0)
    p = p * prior.sf(knots[0])

    narrow = (width < _NARROW * centre) & (not flat)
    for a, b in pairwise(z_knots):
        half = np.abs(b - a) / 2
        smooth = narrow & (half == end)
        i = np.flatnonzero(smooth)
        p[i] += _HERMITE_WEIGHTS @ seen(i, _HERMITE_NODES[:, None])
        i = np.flatnonzero(~smooth & (half > 0))
        z = (a[i] + b[i]) / 2 + half[i] * _LEGENDRE_NODES[:, None]
        density = 0.5 if flat else np.exp(-0.5 * z * z) / np.sqrt(2 * np.pi)
        p[i] += half[i] * (_LEGENDRE_WEIGHTS @ (density * seen(i, z)))
    return np.asarray(p)
