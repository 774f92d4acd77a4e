"""Draws from a posterior, by adaptive multiple importance sampling (Cornuet et al. 2012).

1. Propose a round of draws from a Student distribution, which starts at the peak.
2. Weigh every draw so far by posterior / proposal, where the proposal is the mixture of all rounds.
3. Move the Student distribution to the moments of the weighted draws.
4. Repeat, until the draws are worth enough independent ones.

A posterior may be a curved ridge along its first parameter, which no single Student covers. A round
then comes from several, like the links of a chain, and each moves to its own stretch of the ridge.
They follow a flatter version of the posterior, or the ridge's thin far end would go unseen.
"""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy.special import gammaln, logsumexp, ndtri, softmax

from occurrence._analysis.sampling.peak import LogPosterior, Peak
from occurrence._common.arrays import Array

ENOUGH = 400  # effective draws, which fix an interval's ends to a tenth of its half-width
_ROUND = 1024  # draws in each of the first rounds. Later ones are longer
_MOST_ROUNDS = 20
_LINKS = 4
_FLATTER = 0.65  # the power of the posterior that the links follow
_FREEDOM = 6  # of each Student distribution, whose long tails keep any weight from being huge
_HALF_CELL = 2.0**-31  # of Sobol's grid. It keeps a point off 0, where a quantile is infinite


@dataclass(frozen=True)
class Draws:
    """Every draw that was made, in order, with the ln densities of its posterior and proposal."""

    points: Array
    log_posterior: Array
    log_proposal: Array

    @cached_property
    def weights(self) -> Array:
        """They sum to 1."""
        return np.asarray(softmax(self.log_posterior - self.log_proposal))

    @property
    def effective(self) -> float:
        """How many independent draws these are worth."""
        return _effective_number(self.weights)

    @property
    def log_evidence(self) -> float:
        """ln ∫ prior × likelihood, which is the mean of posterior / proposal."""
        return float(logsumexp(self.log_posterior - self.log_proposal) - np.log(len(self.points)))

    def resampled(self, size: int) -> Array:
        """Draws of equal weight. Even steps of the summed weight add less noise than dice would."""
        steps = (np.arange(size) + 0.5) / size
        return np.asarray(self.points[np.searchsorted(self.weights.cumsum(), steps)])


def sample(
    log_posterior: LogPosterior,
    peak: Peak,
    rng: np.random.Generator,
    *,
    wanted: int = 3000,
    is_ridge: bool = False,
    progress: Callable[[int, int], None] | None = None,
) -> Draws:
    """Draw until the `wanted` effective number is reached, or there is no hope of it."""
    from scipy.stats import qmc  # slow to import

    sobol = qmc.Sobol(len(peak.place), rng=rng)  # whose points are more even than random ones
    links = _LINKS if is_ridge else 1
    chain = [_Student(peak.place, peak.covariance)] * links
    used: list[tuple[_Student, int]] = []  # each proposal so far, and how many draws it gave
    points = np.empty((0, len(peak.place)))
    heights = np.empty(0)
    log_mixture = np.empty(0)

    for number in range(_MOST_ROUNDS):
        size = _ROUND * (1 + number // 4) // links
        gaussians = ndtri(sobol.random(size * links) + _HALF_CELL).reshape(links, size, -1)
        new = np.vstack([link.draw(each, rng) for link, each in zip(chain, gaussians, strict=True)])
        latest = [(link, size) for link in chain]

        points = np.vstack([points, new])
        heights = np.append(heights, log_posterior(new))
        log_mixture = np.append(log_mixture, _log_mixture(used, new))
        log_mixture = np.logaddexp(log_mixture, _log_mixture(latest, points))
        used += latest

        draws = Draws(points, heights, log_mixture - np.log(len(points)))
        if progress is not None:
            progress(min(int(draws.effective), wanted), wanted)
        if draws.effective >= wanted:
            break
        if is_ridge:
            chain = _moved_along_ridge(chain, Draws(points, _FLATTER * heights, log_mixture))
        else:
            chain = [chain[0].moved_towards(points, draws.weights)]
    return draws


def _effective_number(weights: Array) -> float:
    """1 / Σ w², for weights that sum to 1."""
    return float(1 / (weights @ weights))


@dataclass(frozen=True)
class _Student:
    centre: Array
    spread: Array  # its scale matrix

    @cached_property
    def _root(self) -> Array:
        return np.linalg.cholesky(self.spread)

    def draw(self, gaussian: Array, rng: np.random.Generator) -> Array:
        """t = Gaussian · √(ν / χ²)."""
        student = gaussian * np.sqrt(_FREEDOM / rng.chisquare(_FREEDOM, (len(gaussian), 1)))
        return np.asarray(self.centre + student @ self._root.T)

    def log_density(self, points: Array) -> Array:
        """The density falls as (1 + t² / ν)^(−(ν + dimensions) / 2)."""
        student = (points - self.centre) @ np.linalg.inv(self._root).T
        power = (_FREEDOM + len(self.centre)) / 2
        fall = power * np.log1p(np.einsum("ij,ij->i", student, student) / _FREEDOM)
        log_volume = np.log(np.sqrt(np.pi * _FREEDOM) * np.diag(self._root)).sum()
        return np.asarray(gammaln(power) - gammaln(_FREEDOM / 2) - log_volume - fall)

    def moved_towards(self, points: Array, weights: Array) -> "_Student":
        """Part of the way to the moments of these draws, since a few make a poor covariance."""
        effective = _effective_number(weights)
        trust = effective / (effective + 2 * len(self.centre))
        centre = self.centre + trust * (weights @ points - self.centre)
        offsets = points - centre
        scatter = offsets.T * weights @ offsets
        return _Student(centre, self.spread + trust * (scatter - self.spread))


def _log_mixture(proposals: list[tuple[_Student, int]], points: Array) -> Array:
    """ln Σ size × density, at each point."""
    total = np.full(len(points), -np.inf)
    for student, size in proposals:
        total = np.logaddexp(total, np.log(size) + student.log_density(points))
    return total


def _moved_along_ridge(chain: list[_Student], draws: Draws) -> list[_Student]:
    """Each link takes the draws about one quantile of the first parameter."""
    order = np.argsort(draws.points[:, 0])
    quantile = np.empty(len(order))
    quantile[order] = draws.weights[order].cumsum() - draws.weights[order] / 2

    moved = []
    for link, own_quantile in zip(chain, np.linspace(0, 1, len(chain)), strict=True):
        nearness = np.exp(-(((quantile - own_quantile) * (len(chain) - 1)) ** 2))
        shares = draws.weights * nearness
        moved.append(link.moved_towards(draws.points, shares / shares.sum()))
    return moved
