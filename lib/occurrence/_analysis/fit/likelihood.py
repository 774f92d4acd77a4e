"""What each observation says about an object's luminosity, bin by bin.

An object is dark, or has a luminosity in one of the bins. Its row holds the likelihood of what was
seen in each of those cases, averaged over the bin, the distance and the noise:

    undetected    1 − p
    detected      P(flux | bin) + α · (1 − p) · P(flux | false alarm)

Here p is the chance that the object's own signal carries it over the threshold, and α the chance
of a false alarm. So an object is detected with probability α + (1 − α) θ p.
"""

import numpy as np
from scipy.special import ndtr, ndtri

from occurrence._common.arrays import Array
from occurrence._survey.objects.observations import Observations

_CHUNK = 256  # objects at a time, to stay in cache
_COUNTS_SLOPE = 1.5  # background sources are Euclidean: N(> flux) ∝ flux^−1.5

# A Fibonacci lattice over the errors of flux and distance, in σ, stretched to sample their tails.
_NOISE, _OFFSET = 1.5 * ndtri((np.outer([1, 233], np.arange(377)) % 377 + 0.5) / 377)[..., None]
_WEIGHTS = np.exp(-(_NOISE**2 + _OFFSET**2) * (1 - 1.5**-2) / 2)
_WEIGHTS /= _WEIGHTS.sum()


def chances(seen: Observations, edges: Array, floor: float = 0.0) -> Array:
    """p for each object in each bin, and NaN if its depth is unknown. `edges` are even in ln L.

    A threshold that lies under the luminosity `floor` is raised to it.
    """
    p = np.empty((len(seen.rms), len(edges) - 1))
    # Noise lowers or raises the flux that is needed. Where none is needed, the alarm is false.
    needed = np.where(seen.snr > _NOISE, seen.snr - _NOISE, 1.0)
    weights = _WEIGHTS * (seen.snr > _NOISE) / _WEIGHTS[seen.snr > _NOISE].sum()
    for start in range(0, len(p), _CHUNK):
        part = seen[start : start + _CHUNK]
        least = floor / part.luminosity_of(np.ones(len(part.rms)), part.distances.nominal)
        raised = np.fmax(least - seen.snr * part.rms, 0)
        place = _place(part, needed * part.rms + raised, edges).clip(0, len(edges) - 1)
        reached = _tally(place, weights, len(edges)).cumsum(1)
        reached -= _tally(place, weights * (place % 1), len(edges))  # the part of a bin beneath
        p[start : start + _CHUNK] = reached[:, :-1]
    p[np.isnan(seen.depth)] = np.nan
    return p.clip(0, 1)


def detection_rows(found: Observations, p: Array, edges: Array) -> Array:
    """The likelihood of each detection if it is dark (the first column), or in each bin."""
    rows = np.zeros((len(p), len(edges)))
    for start in range(0, len(p), _CHUNK):
        rows[start : start + _CHUNK, 1:] = _flux_density(found[start : start + _CHUNK], edges)
    false = found.false_alarm * _false_density(found)
    # Without a luminosity, all that is known is that the object was detected.
    unplaced = np.isnan(found.luminosity)
    rows[unplaced, 1:] = p[unplaced]
    false = np.where(unplaced, found.false_alarm, false)
    rows += false[:, None] * np.c_[np.ones(len(p)), 1 - p]
    return rows


def _flux_density(found: Observations, edges: Array) -> Array:
    rms = np.nan_to_num(found.rms)
    true = found.flux + _NOISE * rms
    with np.errstate(divide="ignore", invalid="ignore", over="ignore"):
        # As in `chances`, leave out what the noise would have done alone.
        sigmas = found.flux / rms
        alone = np.exp((_NOISE**2 - sigmas**2) / 2) * ndtr(found.snr - sigmas - _NOISE)
        weights = np.where(true > 0, _WEIGHTS * (1 - alone / ndtr(found.snr)).clip(0) / true, 0)
    place = _place(found, true, edges).clip(-1, len(edges) - 1) + 1
    return np.asarray(_tally(place, weights, len(edges) + 1)[:, 1:-1] / np.log(edges[1] / edges[0]))


def _false_density(found: Observations) -> Array:
    """P(flux | false alarm): noise for as much of α as noise supplies, else a background source."""
    with np.errstate(divide="ignore", invalid="ignore"):
        sigmas = np.fmax(found.flux / found.rms, found.snr)
        by_noise = np.minimum(ndtr(-found.snr) / np.asarray(found.false_alarm), 1)
        noise = sigmas * np.exp(-(sigmas**2) / 2) / np.sqrt(2 * np.pi) / ndtr(-found.snr)
        background = _COUNTS_SLOPE * (found.snr / sigmas) ** _COUNTS_SLOPE
        per_flux = (by_noise * noise + (1 - by_noise) * background) / found.flux
    return np.asarray(np.nan_to_num(per_flux))


def _place(seen: Observations, flux: Array, edges: Array) -> Array:
    """Where these fluxes lie among the bins, at each distance of the lattice. Unknown is beyond."""
    luminosity = seen.luminosity_of(flux, seen.distances.at(_OFFSET, ndtr(_OFFSET)))
    with np.errstate(divide="ignore", invalid="ignore"):
        place = np.log(luminosity / edges[0]) / np.log(edges[1] / edges[0])
    return np.asarray(np.fmin(place + 1e-9, len(edges)))  # on an edge is over it, however rounded


def _tally(place: Array, weights: Array, size: int) -> Array:
    """For each object, which is a column, the weight that falls in each of `size` cells."""
    cells = place.astype(np.intp) + size * np.arange(place.shape[1])
    weights = np.broadcast_to(weights, place.shape)
    return np.bincount(cells.ravel(), weights.ravel(), size * place.shape[1]).reshape(-1, size)
