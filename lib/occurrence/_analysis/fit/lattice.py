"""Averaging over the errors of a flux and of a distance, bin by bin of luminosity.

Both errors are Gaussian, so an average over them is a weighted sum over fixed points:

    ∬ g(noise, offset) N(noise) N(offset) d(noise) d(offset) ≈ Σ WEIGHTS · g(NOISE, OFFSET)

The points are a Fibonacci lattice, which covers a square more evenly than a grid or random draws
do. It is stretched to sample the tails, and the weights undo the stretch.

Each point gives an object one luminosity. So a single pass serves all the bins: find where each
point falls, and tally the weights. Arrays have a row for each point and a column for each object.
"""

import numpy as np
from scipy.special import ndtr, ndtri

from occurrence._common.arrays import Array
from occurrence._survey.observations import Observations

_POINTS = 377  # a Fibonacci number
_STRIDE = 233  # the one before it
_STRETCH = 1.5


def _coordinate(stride: int) -> Array:
    """One coordinate of every point, in σ, as a column."""
    uniform = (stride * np.arange(_POINTS) % _POINTS + 0.5) / _POINTS
    return np.asarray(_STRETCH * ndtri(uniform)[:, None])


NOISE = _coordinate(1)  # the error of the flux
OFFSET = _coordinate(_STRIDE)  # the error of the distance
# A unit Gaussian, divided by the stretched one that the points follow.
WEIGHTS = np.exp(-(NOISE**2 + OFFSET**2) * (1 - _STRETCH**-2) / 2)
WEIGHTS /= WEIGHTS.sum()


def bin_width(edges: Array) -> float:
    """In ln L, in which the edges are even."""
    return float(np.log(edges[1] / edges[0]))


def position_in_bins(observations: Observations, flux: Array, edges: Array) -> Array:
    """Where each flux lies at its point's distance: 2.5 is the middle of bin 2.

    An unknown luminosity lies beyond the last edge.
    """
    distance = observations.distances.at(OFFSET, ndtr(OFFSET))
    luminosity = observations.luminosity_of(flux, distance)
    with np.errstate(divide="ignore", invalid="ignore"):
        position = np.log(luminosity / edges[0]) / bin_width(edges)
    position += 1e-9  # on an edge is over it, however it was rounded
    return np.asarray(np.fmin(position, len(edges)))


def tally(position: Array, weights: Array, cells: int) -> Array:
    """The weight that falls in each of so many cells, with a row for each object."""
    objects = position.shape[1]
    # Give each object cells of its own, so that one bincount serves them all.
    cell = position.astype(np.intp) + cells * np.arange(objects)
    weights = np.broadcast_to(weights, position.shape)
    totals = np.bincount(cell.ravel(), weights.ravel(), minlength=cells * objects)
    return totals.reshape(objects, cells)
