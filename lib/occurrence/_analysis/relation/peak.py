"""The peak of the posterior, and its width there."""

from dataclasses import dataclass

import numpy as np

from occurrence._analysis.relation.model import Model
from occurrence._common.arrays import Array

_STEP = 1e-4  # of the finite differences
_LEAST_CURVATURE = 0.1  # under that of the widest prior


@dataclass(frozen=True)
class Peak:
    """The most probable parameters, and the ln posterior there."""

    place: Array
    height: float


def find_peak(model: Model, start: Array) -> Peak:
    """Climb from `start`."""
    from scipy import optimize  # slow to import

    def cost(place: Array) -> tuple[float, Array]:
        height, gradient = _height_and_gradient(model, place)
        return -height, -gradient

    found = optimize.minimize(cost, start, jac=True, method="L-BFGS-B", options={"ftol": 1e-11})
    return Peak(found.x, -float(found.fun))


def covariance_at(model: Model, place: Array) -> Array:
    """That of the Gaussian which has the posterior's curvature at this place."""
    rows = []
    for step in _STEP * np.eye(len(place)):
        _, ahead = _height_and_gradient(model, place + step)
        _, behind = _height_and_gradient(model, place - step)
        rows.append((behind - ahead) / (2 * _STEP))
    curvatures, axes = np.linalg.eigh(rows)
    return np.asarray(axes / curvatures.clip(_LEAST_CURVATURE) @ axes.T)


def _height_and_gradient(model: Model, place: Array) -> tuple[float, Array]:
    steps = _STEP * np.eye(len(place))
    heights = model.log_posterior(np.vstack([place, place + steps, place - steps]))
    ahead, behind = heights[1:].reshape(2, -1)
    return float(heights[0]), (ahead - behind) / (2 * _STEP)
