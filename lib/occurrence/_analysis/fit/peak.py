"""The peak of the joint posterior, and its width there, which tell the sampler where to aim.

A point is (logit θ, z). In those terms the flat prior on θ becomes θ (1 − θ), and

    ln P = Σ_objects ln Σ_cases chance · likelihood + ln θ + ln(1 − θ) − z² / 2

A case's chance is its share of its own side of the bound, times 1 − θ under it and θ over it.
"""

from dataclasses import dataclass

import numpy as np
from scipy.special import expit

from occurrence._analysis.fit.likelihood import Likelihoods
from occurrence._analysis.fit.shape_prior import BRIGHT, FAINT, ShapePrior
from occurrence._common.arrays import Array

_STEP = 1e-4  # for finite differences
_LEAST_CURVATURE = 0.25  # so no direction is over twice as wide as the prior on z


@dataclass(frozen=True)
class Peak:
    """The most probable point, and the covariance of z by Laplace's approximation."""

    logit_rate: float
    z: Array
    covariance: Array


def find_peak(prior: ShapePrior, likelihoods: Likelihoods) -> Peak:
    """Climb from θ = ½ and the prior's mean shape."""
    from scipy.optimize import minimize  # slow to import

    def cost(point: Array) -> tuple[float, Array]:
        log_density, gradient = _log_posterior(point[None], prior, likelihoods)
        return -log_density[0], -gradient[0]

    def curvature(point: Array) -> Array:
        """The Hessian of the cost, by central differences of its gradient."""
        steps = _STEP * np.eye(len(point))
        _, ahead = _log_posterior(point + steps, prior, likelihoods)
        _, behind = _log_posterior(point - steps, prior, likelihoods)
        hessian = (behind - ahead) / (2 * _STEP)
        return np.asarray((hessian + hessian.T) / 2)

    start = np.zeros(len(prior.basis) + 1)
    best = minimize(cost, start, jac=True, hess=curvature, method="trust-exact").x
    curvatures, directions = np.linalg.eigh(curvature(best))
    covariance = (directions / np.maximum(curvatures, _LEAST_CURVATURE)) @ directions.T
    return Peak(best[0], best[1:], covariance[1:, 1:])


def _log_posterior(
    points: Array, prior: ShapePrior, likelihoods: Likelihoods
) -> tuple[Array, Array]:
    """ln P, and its gradient, at each row of (logit θ, z)."""
    rows = likelihoods.rows
    multiplicity = likelihoods.multiplicity
    logit_rate = points[:, :1]
    z = points[:, 1:]
    rate = expit(logit_rate)
    shares = prior.shares(z)

    chances = np.hstack([expit(-logit_rate) * shares[:, FAINT], rate * shares[:, BRIGHT]])
    likelihood = np.maximum(chances @ rows.T, 1e-200)
    log_rate_prior = -np.logaddexp(0, points[:, 0]) - np.logaddexp(0, -points[:, 0])
    log_prior = log_rate_prior - (z**2).sum(1) / 2
    log_density = np.log(likelihood) @ multiplicity + log_prior

    # Share each object among the cases that could explain it. The slope in a case's log odds is
    # then its number of members, less the number that its share of its side would predict.
    members = chances * (multiplicity / likelihood @ rows)
    objects = multiplicity.sum()
    over_bound = members[:, BRIGHT].sum(1, keepdims=True)
    excess = members.copy()
    excess[:, FAINT] -= shares[:, FAINT] * (objects - over_bound)
    excess[:, BRIGHT] -= shares[:, BRIGHT] * over_bound
    rate_slope = over_bound + 1 - (objects + 2) * rate
    shape_slope = excess @ prior.basis.T - z
    return log_density, np.hstack([rate_slope, shape_slope])
