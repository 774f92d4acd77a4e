"""Weighted draws of the rate θ and the shape z together, by importance sampling.

    P(θ, z | data) ∝ N(z) · Π [(1 − θ) a(z) + θ b(z)]

For each observation, a is its likelihood if the object is under the faint bound, and b if it is
over. Shapes come from a Student distribution about the peak, which is then moved to match their
weighted moments. Given a shape the density of θ has one peak, and rates are drawn about that. So
the narrow, curved ridge of a large survey costs nothing. There is no chain to amplify rounding.
"""

from dataclasses import dataclass

import numpy as np
from scipy.special import expit, gammaincinv, logit, logsumexp, ndtri, softmax

from occurrence._analysis.fit.shape_prior import BRIGHT, FAINT, Shape
from occurrence._common.arrays import Array

_ROUND, _MOST_PILOTS, _MOST_ROUNDS = 2048, 6, 24  # shapes in a round
_WANTED = 2000  # effective draws
_RATES = 4  # drawn for each shape
_FREEDOM = 12
_BLOCK = 2**16  # terms at a time, to stay in cache


@dataclass(frozen=True)
class Draws:
    """A row for each shape, with several rates in it. The weights of the rates sum to 1."""

    shares: Array
    rates: Array
    weights: Array

    @property
    def effective(self) -> float:
        """How many independent shapes these are worth."""
        return float(1 / (self.weights.sum(1) ** 2).sum())


def sample(shape: Shape, rows: Array, counts: Array, rng: np.random.Generator) -> Draws:
    """`rows` holds the likelihood of an observation in each case, and `counts` how many made it."""
    from scipy.stats import qmc  # slow to import

    start, centre, covariance = _peak(shape, rows, counts)
    points = qmc.Sobol(len(centre) + 2, rng=rng)

    def one_round() -> tuple[Array, Array, Array]:
        u = points.random(_ROUND) + 2.0**-31
        stretch = np.sqrt(_FREEDOM / 2 / gammaincinv(_FREEDOM / 2, u[:, -1:]))
        steps = ndtri(u[:, 1:-1]) * stretch
        z = centre + steps @ np.linalg.cholesky(covariance).T
        log_proposal = -(_FREEDOM + len(centre)) / 2 * np.log1p((steps**2).sum(1) / _FREEDOM)
        rates, log_weights = _draw_rates(shape.shares(z), rows, counts, start, u[:, :1])
        return z, rates, log_weights - ((z**2).sum(1) / 2 + log_proposal)[:, None]

    for _ in range(_MOST_PILOTS):
        z, rates, log_weights = one_round()
        weights = softmax(logsumexp(log_weights, axis=1))
        effective = 1 / (weights**2).sum()
        trust = effective / (effective + 4 * len(centre))  # a few draws make a poor covariance
        centre = centre + trust * (weights @ z - centre)
        spread = (z - centre).T * weights @ (z - centre)
        covariance = covariance + trust * (spread - covariance)
        if effective > _ROUND / 4:
            break

    rounds = []
    for _ in range(_MOST_ROUNDS):
        rounds.append(one_round())
        z, rates, log_weights = (np.concatenate(part) for part in zip(*rounds, strict=True))
        draws = Draws(shape.shares(z), rates, softmax(log_weights))
        if draws.effective >= _WANTED:
            break
    return draws


def _peak(shape: Shape, rows: Array, counts: Array) -> tuple[float, Array, Array]:
    """The most probable logit θ and z, and the covariance of z by Laplace's approximation."""
    from scipy.optimize import minimize

    def cost(x: Array) -> tuple[Array, Array]:
        """Minus the log density, and its gradient, at each row of (logit θ, z)."""
        rate, z = expit(x[:, :1]), x[:, 1:]
        shares = shape.shares(z)
        cases = np.hstack([expit(-x[:, :1]) * shares[:, FAINT], rate * shares[:, BRIGHT]])
        likelihood = np.maximum(cases @ rows.T, 1e-200)
        members = cases * (counts / likelihood @ rows)  # how many objects each case explains
        above = members[:, BRIGHT].sum(1, keepdims=True)
        members[:, FAINT] -= shares[:, FAINT] * (counts.sum() - above)
        members[:, BRIGHT] -= shares[:, BRIGHT] * above
        prior = -np.logaddexp(0, x[:, 0]) - np.logaddexp(0, -x[:, 0]) - (z**2).sum(1) / 2
        slope = np.hstack([above + 1 - (counts.sum() + 2) * rate, members @ shape.basis.T - z])
        return -np.log(likelihood) @ counts - prior, -slope

    def curvature(x: Array) -> Array:
        steps = 1e-4 * np.eye(len(x))
        change = (cost(x + steps)[1] - cost(x - steps)[1]) / 2e-4
        return np.asarray((change + change.T) / 2)

    best = minimize(
        lambda x: [part[0] for part in cost(x[None])],
        np.zeros(len(shape.basis) + 1),
        jac=True,
        hess=curvature,
        method="trust-exact",
    ).x
    bends, axes = np.linalg.eigh(curvature(best))
    return best[0], best[1:], ((axes / np.maximum(bends, 0.25)) @ axes.T)[1:, 1:]


def _draw_rates(
    shares: Array, rows: Array, counts: Array, start: float, u: Array
) -> tuple[Array, Array]:
    """Rates for each shape, from a logistic distribution in logit θ, and their log weights."""
    # Objects that are surely over the bound share one factor, θᵏ. The flat prior on θ adds one
    # object to each side, as we work in logit θ.
    sure = ~rows[:, FAINT].any(1)
    over, times, mixed = rows[sure, BRIGHT], counts[sure], rows[~sure]
    n = np.r_[counts[~sure], times.sum() + 1, 1]
    quantiles = (np.arange(_RATES) + u) / _RATES
    rates, log_weights = np.empty_like(quantiles), -np.log(quantiles * (1 - quantiles))
    size = max(_BLOCK // len(rows), 16)
    for part in (slice(i, i + size) for i in range(0, len(shares), size)):
        faint, bright = shares[part, FAINT], shares[part, BRIGHT]
        ends = np.ones((len(faint), 1))
        a = np.hstack([faint @ mixed[:, FAINT].T, ends * [0, 1]])
        rise = np.hstack([bright @ mixed[:, BRIGHT].T, ends * [1, 0]]) - a
        x = start * ends
        for _ in range(30):  # Newton's method. The weights make up for whatever it leaves.
            rate = expit(x)
            pull = rise / (a + rate * rise)
            width = 1 / (rate * (1 - rate) * np.sqrt(pull**2 @ n[:, None]))
            step = rate * (1 - rate) * (pull @ n[:, None]) * width**2
            x = x + step.clip(-1.5, 1.5)
            if (np.abs(step) < 0.3 * width).all():
                break
        width *= 0.6 + 0.5 * np.minimum(width, 1)  # a broad peak has the longer tails
        rates[part] = expit(x + width * logit(quantiles[part])).clip(1e-15, 1 - 1e-15)
        log_weights[part] += np.log(width) + np.log(bright @ over.T + 1e-300) @ times[:, None]
        for column, rate in enumerate(rates[part].T):
            log_weights[part, column] += np.log(a + rate[:, None] * rise + 1e-300) @ n
    return rates, log_weights
