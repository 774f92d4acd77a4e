"""Completeness: the chance that an object would have been detected, had it been emitting.

An emitter of luminosity L at distance x is detected if its flux, L / 4π x², reaches the threshold,
snr · rms. We know neither L nor x, so we average over both (the paper's equations 16–18)::

    p = ∫ P(x) · P(L ≥ 4π x² · threshold) dx

P(x) is in distances.py, and P(L ≥ …) is the `sf` of a prior in priors.py.
"""

import numpy as np

from occurrence._common.arrays import Array
from occurrence._method.distances import Distances
from occurrence._method.numerics import quadrature
from occurrence._method.priors import Prior

_CHUNK = 2**15  # objects at a time: keeps the work in cache, and the memory flat


def chance_above(threshold: Array, distances: Distances, prior: Prior) -> Array:
    """Completeness for a flat array of flux thresholds. NaN where an input is missing."""
    if not prior.signal.fades:
        return prior.sf(threshold)
    faintest = prior.signal.luminosity(threshold, 1.0, distances.redshift)
    p = np.full(len(faintest), np.nan)
    for start in range(0, len(faintest), _CHUNK):
        chunk = slice(start, start + _CHUNK)
        p[chunk] = _average_over_distance(faintest[chunk], distances[chunk], prior)
    return p.clip(0, 1)


def _average_over_distance(faintest: Array, distances: Distances, prior: Prior) -> Array:
    """`faintest` is the least luminosity that would be detected at 1 pc."""
    # An exact distance needs no integral.
    p = prior.sf(faintest * distances.nominal**2)

    known = ~np.isnan(p)
    by_parallax = known & distances.by_parallax
    by_range = known & distances.by_range
    by_distance = known & ~by_parallax & ~by_range

    rows = by_parallax & (distances.parallax_err > 0)
    if rows.any():
        p[rows] = quadrature.over_parallax(
            prior, faintest[rows], distances.parallax[rows], distances.parallax_err[rows]
        )
    rows = by_distance & (distances.distance_err > 0)
    if rows.any():
        p[rows] = quadrature.over_distance(
            prior, faintest[rows], distances.distance[rows], distances.distance_err[rows]
        )
    rows = by_range & (distances.distance_max > distances.distance_min)
    if rows.any():
        p[rows] = quadrature.over_range(
            prior, faintest[rows], distances.distance_min[rows], distances.distance_max[rows]
        )
    return p
