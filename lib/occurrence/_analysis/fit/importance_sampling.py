"""Weighted draws of the rate θ and the shape z together, by importance sampling.

    P(θ, z | data) ∝ N(z) · P(data | θ, z)
    weight         = P(θ, z | data) / [proposal(z) · proposal(θ | z)]

1. Find the peak (`peak.py`), and propose shapes from a Student distribution about it.
2. For each shape, propose rates about that shape's own best rate (`rate_given_shape.py`). So the
   narrow, curved ridge of a large survey costs nothing.
3. In a few pilot rounds, move the proposal to match the weighted moments of its own draws.
4. Hold it fixed, and draw until there are enough effective draws.

There is no chain to converge, or to amplify rounding.
"""

from __future__ import annotations

from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np
from scipy.special import gammaincinv, logsumexp, ndtri, softmax

from occurrence._analysis.fit.likelihood import Likelihoods
from occurrence._analysis.fit.peak import find_peak
from occurrence._analysis.fit.rate_given_shape import draw_rates
from occurrence._analysis.fit.shape_prior import ShapePrior
from occurrence._common.arrays import Array

if TYPE_CHECKING:
    from scipy.stats.qmc import Sobol

_ROUND = 2048  # shapes in a round
_MOST_PILOTS = 6
_MOST_ROUNDS = 24
_WANTED = 2000  # effective draws
_FREEDOM = 12  # degrees of freedom of the Student distribution
_HALF_CELL = 2.0**-31  # of Sobol's grid. It keeps a point off 0, where a quantile is infinite


@dataclass(frozen=True)
class Draws:
    """A row for each shape, with several rates in it. The weights of all the rates sum to 1."""

    shares: Array
    rates: Array
    weights: Array

    @property
    def effective(self) -> float:
        """How many independent shapes these are worth."""
        return _effective_number(self.weights.sum(1))


def sample(prior: ShapePrior, likelihoods: Likelihoods, rng: np.random.Generator) -> Draws:
    """Draw from the joint posterior of the rate and the shape."""
    from scipy.stats import qmc  # slow to import

    peak = find_peak(prior, likelihoods)
    points = qmc.Sobol(len(peak.z) + 2, rng=rng)  # which are more even than random ones
    sampler = _Sampler(prior, likelihoods, points, peak.logit_rate)
    proposal = sampler.tune(_Student(peak.z, peak.covariance))
    return sampler.draw_enough(proposal)


def _effective_number(weights: Array) -> float:
    """1 / Σ w², for weights that sum to 1."""
    return float(1 / (weights**2).sum())


@dataclass(frozen=True)
class _Student:
    """The proposal for z. Its tails are longer than a Gaussian's, so that no weight is huge."""

    centre: Array
    covariance: Array

    def draw(self, uniform: Array) -> tuple[Array, Array]:
        """A z for each row of uniform numbers, and its log density, but for a constant.

        t = Gaussian · √(ν / χ²),    density ∝ (1 + t² / ν)^(−(ν + dimensions) / 2)
        """
        gaussian = ndtri(uniform[:, :-1])
        chi_squared = 2 * gammaincinv(_FREEDOM / 2, uniform[:, -1:])
        t = gaussian * np.sqrt(_FREEDOM / chi_squared)
        z = self.centre + t @ np.linalg.cholesky(self.covariance).T
        log_density = -(_FREEDOM + len(self.centre)) / 2 * np.log1p((t**2).sum(1) / _FREEDOM)
        return z, log_density

    def moved_towards(self, z: Array, weights: Array) -> _Student:
        """Part of the way to the moments of these draws, since a few make a poor covariance."""
        effective = _effective_number(weights)
        trust = effective / (effective + 4 * len(self.centre))
        centre = self.centre + trust * (weights @ z - self.centre)
        scatter = (z - centre).T * weights @ (z - centre)
        covariance = self.covariance + trust * (scatter - self.covariance)
        return _Student(centre, covariance)


@dataclass(frozen=True)
class _Round:
    """A row for each shape z. The weights are not normalised."""

    z: Array
    rates: Array
    log_weights: Array


@dataclass(frozen=True)
class _Sampler:
    """Rounds of draws for one survey. Each round takes the next of the `points`."""

    prior: ShapePrior
    likelihoods: Likelihoods
    points: Sobol
    logit_rate: float  # at the peak

    def draw_round(self, proposal: _Student) -> _Round:
        """The first coordinate of a point places its rates, and the others its shape."""
        uniform = self.points.random(_ROUND) + _HALF_CELL
        z, log_proposal = proposal.draw(uniform[:, 1:])
        shares = self.prior.shares(z)
        rates, log_weights = draw_rates(shares, self.likelihoods, self.logit_rate, uniform[:, :1])
        log_prior = -(z**2).sum(1) / 2
        return _Round(z, rates, log_weights + (log_prior - log_proposal)[:, None])

    def tune(self, proposal: _Student) -> _Student:
        """Improve the proposal, until a round is worth a quarter of its draws."""
        for _ in range(_MOST_PILOTS):
            pilot = self.draw_round(proposal)
            weights = softmax(logsumexp(pilot.log_weights, axis=1))
            proposal = proposal.moved_towards(pilot.z, weights)
            if _effective_number(weights) > _ROUND / 4:
                break
        return proposal

    def draw_enough(self, proposal: _Student) -> Draws:
        """Add rounds, until together they are worth the wanted number of draws."""
        rounds = []
        for _ in range(_MOST_ROUNDS):
            rounds.append(self.draw_round(proposal))
            z = np.concatenate([each.z for each in rounds])
            rates = np.concatenate([each.rates for each in rounds])
            log_weights = np.concatenate([each.log_weights for each in rounds])
            draws = Draws(self.prior.shares(z), rates, softmax(log_weights))
            if draws.effective >= _WANTED:
                break
        return draws
