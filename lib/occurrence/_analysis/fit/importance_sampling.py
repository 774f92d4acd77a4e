"""Weighted draws of the rate θ and the shape z together.

    P(θ, z | data) ∝ N(z) · P(data | θ, z)

The sampler draws only shapes. Each shape then gets several rates, about its own best one
(`rate_given_shape.py`), and their summed weight is its posterior. So the narrow, curved ridge of a
large survey costs nothing.
"""

from dataclasses import dataclass
from functools import partial

import numpy as np
from scipy.special import expit, log_expit, logsumexp, softmax

from occurrence._analysis.fit.likelihood import Likelihoods
from occurrence._analysis.fit.rate_given_shape import draw_rates
from occurrence._analysis.fit.shape_prior import BRIGHT, FAINT, ShapePrior
from occurrence._analysis.sampling.peak import Peak, find_peak
from occurrence._analysis.sampling.sampler import sample
from occurrence._common.arrays import Array


@dataclass(frozen=True)
class JointDraws:
    """A row for each shape, with several rates in it. The weights of all the rates sum to 1."""

    shares: Array
    rates: Array
    weights: Array
    effective: float  # how many independent shapes these are worth


def draw_jointly(
    prior: ShapePrior, likelihoods: Likelihoods, rng: np.random.Generator
) -> JointDraws:
    """Draw from the joint posterior of the rate and the shape."""
    start = np.zeros(1 + len(prior.basis))  # θ = ½, and the prior's mean shape
    peak = find_peak(partial(_log_posterior, prior, likelihoods), start)
    rates = []
    log_weights = []

    def log_posterior_of_shapes(z: Array) -> Array:
        """It keeps the rates that it draws on the way."""
        uniform = rng.random((len(z), 1))
        drawn, log_weight = draw_rates(prior.shares(z), likelihoods, peak.place[0], uniform)
        rates.append(drawn)
        log_weights.append(log_weight)
        return np.asarray(logsumexp(log_weight, axis=1) - (z**2).sum(axis=1) / 2)

    of_shapes = Peak(peak.place[1:], peak.height, peak.covariance[1:, 1:])
    shapes = sample(log_posterior_of_shapes, of_shapes, rng)
    weights = shapes.weights[:, None] * softmax(np.vstack(log_weights), axis=1)
    return JointDraws(prior.shares(shapes.points), np.vstack(rates), weights, shapes.effective)


def _log_posterior(prior: ShapePrior, likelihoods: Likelihoods, points: Array) -> Array:
    """At each row of (logit θ, z). In those terms the flat prior on θ becomes θ (1 − θ).

    A case's chance is its share of its own side of the bound, times 1 − θ under it and θ over it.
    """
    log_odds = points[:, :1]
    z = points[:, 1:]
    shares = prior.shares(z)
    chances = np.hstack([expit(-log_odds) * shares[:, FAINT], expit(log_odds) * shares[:, BRIGHT]])
    likelihood = np.maximum(chances @ likelihoods.rows.T, 1e-200)
    log_prior = log_expit(log_odds[:, 0]) + log_expit(-log_odds[:, 0]) - (z**2).sum(axis=1) / 2
    return np.asarray(np.log(likelihood) @ likelihoods.multiplicity + log_prior)
