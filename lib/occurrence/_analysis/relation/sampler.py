"""Draws from the posterior, by adaptive importance sampling.

Many emitters that are mostly too faint to see look much like a few that are bright. So the
posterior is a curved ridge along the first parameter, which no single Gaussian covers.

1. Propose from a chain of Student distributions, which all start at the peak.
2. Weigh each draw by posterior / proposal.
3. Move each link of the chain to its own stretch of the ridge, as the weighted draws show it.
4. Repeat, until the best rounds together are worth enough independent draws.
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from scipy.special import logsumexp, softmax

from occurrence._analysis.relation.model import Model
from occurrence._analysis.relation.peak import covariance_at
from occurrence._common.arrays import Array

WANTED = 2000  # effective draws
ENOUGH = 400  # with fewer, the fit has not converged
_KEPT = 4000  # draws of equal weight
_LINKS = 5
_ROUND = 1000  # draws, shared equally among the links
_MOST_ROUNDS = 40
_FREEDOM = 6  # of each Student distribution, whose long tails keep any weight from being huge

Progress = Callable[[int, int], None]


@dataclass(frozen=True)
class _Student:
    centre: Array
    spread: Array  # its scale matrix

    def draw(self, size: int, rng: np.random.Generator) -> Array:
        gaussian = rng.normal(size=(size, len(self.centre)))
        student = gaussian / np.sqrt(rng.chisquare(_FREEDOM, (size, 1)) / _FREEDOM)
        return np.asarray(self.centre + student @ np.linalg.cholesky(self.spread).T)

    def log_density(self, draws: Array) -> Array:
        """But for a constant."""
        root = np.linalg.cholesky(self.spread)
        student = (draws - self.centre) @ np.linalg.inv(root).T
        power = (_FREEDOM + len(self.centre)) / 2
        fall = power * np.log1p((student**2).sum(axis=1) / _FREEDOM)
        return np.asarray(-fall - np.log(np.diag(root)).sum())

    def moved_towards(self, draws: Array, weights: Array) -> "_Student":
        """Part of the way to the moments of these draws, since a few make a poor covariance."""
        effective = _effective_number(weights)
        trust = effective / (effective + 2 * len(self.centre))
        centre = self.centre + trust * (weights @ draws - self.centre)
        scatter = (draws - centre).T * weights @ (draws - centre)
        return _Student(centre, self.spread + trust * (scatter - self.spread))


def sample(
    model: Model, peak: Array, rng: np.random.Generator, progress: Progress
) -> tuple[Array, float]:
    """Draws of equal weight, and how many independent ones they are worth."""
    chain = [_Student(peak, 2 * covariance_at(model, peak))] * _LINKS
    rounds = []
    for _ in range(_MOST_ROUNDS):
        rounds.append(_draw_round(model, chain, rng))
        draws, weights = _pooled(rounds)
        effective = _effective_number(weights)
        progress(min(int(effective), WANTED), WANTED)
        if effective >= WANTED:
            break
        chain = _moved_along_ridge(chain, draws, weights)
    return _resampled(draws, weights), effective


def _effective_number(weights: Array) -> float:
    """1 / Σ w², for weights that sum to 1."""
    return float(1 / (weights @ weights))


def _draw_round(
    model: Model, chain: list[_Student], rng: np.random.Generator
) -> tuple[Array, Array]:
    """Draws, and their ln weights."""
    draws = np.vstack([link.draw(_ROUND // _LINKS, rng) for link in chain])
    log_proposal = logsumexp([link.log_density(draws) for link in chain], axis=0)
    return draws, model.log_posterior(draws) - log_proposal


def _pooled(rounds: list[tuple[Array, Array]]) -> tuple[Array, Array]:
    """The later rounds' draws and weights. The first third were proposed too poorly to keep."""
    kept = rounds[(len(rounds) + 1) // 3 :]
    draws = np.vstack([draws for draws, _ in kept])
    log_weights = np.concatenate([log_weights for _, log_weights in kept])
    return draws, softmax(log_weights)


def _moved_along_ridge(chain: list[_Student], draws: Array, weights: Array) -> list[_Student]:
    """Each link takes the draws about one quantile of the first parameter."""
    order = np.argsort(draws[:, 0])
    draws = draws[order]
    weights = weights[order]
    quantile = weights.cumsum() - weights / 2

    moved = []
    for link, own_quantile in zip(chain, np.linspace(0, 1, _LINKS), strict=True):
        nearness = np.exp(-(((quantile - own_quantile) * _LINKS) ** 2))
        shares = weights * nearness
        moved.append(link.moved_towards(draws, shares / shares.sum()))
    return moved


def _resampled(draws: Array, weights: Array) -> Array:
    """At even steps of the summed weight, which adds less noise than a random choice would."""
    steps = (np.arange(_KEPT) + 0.5) / _KEPT
    return np.asarray(draws[np.searchsorted(weights.cumsum(), steps)])
