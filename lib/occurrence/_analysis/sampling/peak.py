"""The peak of a posterior, and its width there, which tell the sampler where to aim."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from occurrence._common.arrays import Array

LogPosterior = Callable[[Array], Array]  # from a row of parameters for each draw, to its ln P

_STEP = 1e-4  # of the finite differences
_LEVEL = 0.01  # a gradient so small that the climb may stop
_LEAST_CURVATURE = 0.2  # so that no direction is much wider than our priors


@dataclass(frozen=True)
class Peak:
    """The most probable parameters, ln P there, and the covariance by Laplace's approximation."""

    place: Array
    height: float
    covariance: Array


def find_peak(log_posterior: LogPosterior, start: Array) -> Peak:
    """Climb from `start`, by Newton's method in a trust region."""
    from scipy.optimize import minimize  # slow to import

    @lru_cache(maxsize=1)  # the optimiser asks for the three parts in turn
    def cost(*place: float) -> tuple[float, Array, Array]:
        return _derivatives(lambda draws: -log_posterior(draws), np.array(place))

    found = minimize(
        lambda place: cost(*place)[0],
        start,
        jac=lambda place: cost(*place)[1],
        hess=lambda place: cost(*place)[2],
        method="trust-exact",
        options={"gtol": _LEVEL, "maxiter": 100},
    )
    curvatures, axes = np.linalg.eigh(found.hess)
    covariance = axes / curvatures.clip(_LEAST_CURVATURE) @ axes.T
    return Peak(found.x, -float(found.fun), covariance)


def _derivatives(function: LogPosterior, place: Array) -> tuple[float, Array, Array]:
    """Its value, gradient and Hessian, by central differences along each axis and each pair."""
    size = len(place)
    first, second = np.triu_indices(size, k=1)
    along_axes = _STEP * np.eye(size)
    steps = np.vstack([along_axes, along_axes[first] + along_axes[second]])
    values = function(np.vstack([place, place + steps, place - steps]))
    ahead, behind = values[1:].reshape(2, -1)

    gradient = (ahead - behind)[:size] / (2 * _STEP)
    bends = (ahead + behind - 2 * values[0]) / _STEP**2
    hessian = np.diag(bends[:size])
    hessian[first, second] = (bends[size:] - bends[first] - bends[second]) / 2
    hessian[second, first] = hessian[first, second]
    return float(values[0]), gradient, hessian
