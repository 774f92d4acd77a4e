"""The rate as a smooth function of a property of the objects.

    logit θ = a + b t + c (t² − 1),    t = (x − mean x) / sd x

The prior on a is logistic, which is flat in θ when b = c = 0. Those on b and c are Gaussians of
σ = `scale`. An object is detected with probability α + (1 − α) θ p, where α is its chance of a
false alarm, and the likelihood drops the same constant factors as `Posterior` does.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from scipy.special import expit, log_expit, logsumexp, softmax

from occurrence._analysis.relation.covariate import standardised
from occurrence._common.arrays import Array
from occurrence._common.errors import AssumptionWarning, warn
from occurrence._method.likelihood import NO_ALARM

DRAWS = 40_000
_FREEDOM = 4  # of the Student's t that proposes the draws
_BLOCK = 2**18  # terms at a time, so that memory does not grow with draws × objects


def powers(x: Array, data: Array, degree: int) -> Array:
    """What a, b and c multiply: a row for each, as far as `degree` goes."""
    t = standardised(x, data)
    rows = [np.ones_like(t), t, t**2 - 1]
    return np.array(rows[: degree + 1])


def has_dip(coefficients: Array, x: Array) -> Array:
    """Whether each draw has a minimum inside the range of x."""
    if coefficients.shape[1] < 3:
        return np.zeros(len(coefficients), dtype=bool)
    t = standardised(x, x)
    _, b, c = coefficients.T
    falls_at_first = b + 2 * c * t.min() < 0
    rises_at_last = b + 2 * c * t.max() > 0
    return np.asarray(falls_at_first & rises_at_last)


@dataclass(frozen=True)
class TrendModel:
    """The objects' property, completeness and chance of a false alarm, and the trend's form."""

    x: Array
    p: Array
    alpha: Array
    degree: int
    scale: float

    def fit(self, detected: Array, seed: int) -> tuple[Array, float]:
        """Posterior draws of the coefficients, and ln evidence."""
        rng = np.random.default_rng(seed)
        rounds = [DRAWS // 10, DRAWS // 10, DRAWS // 10, DRAWS]
        draws, log_weights = self.weigh(detected[None], rounds, rng)
        weights = softmax(log_weights[0])
        effective_draws = 1 / (weights @ weights)
        if effective_draws < DRAWS / 20:
            warn("The trend is poorly sampled, so its band is rough.", AssumptionWarning)
        kept = rng.choice(draws, DRAWS // 2, p=weights)
        return kept, float(logsumexp(log_weights[0]) - np.log(DRAWS))

    def weigh(
        self, detected: Array, rounds: Sequence[int], rng: np.random.Generator
    ) -> tuple[Array, Array]:
        """Importance sampling from a Student's t, which is fitted in rounds of so many draws.

        Each row of `detected` is a survey, and gets a row of ln weights. Surveys of one population
        have posteriors that overlap, so the same draws serve them all.
        """
        from scipy import stats  # slow to import

        log_posterior = _LogPosterior(self, detected)
        centre, spread = _first_proposal(log_posterior, self.degree)
        for size in rounds:
            normal = rng.normal(size=(size, self.degree + 1))
            student = normal / np.sqrt(rng.chisquare(_FREEDOM, (size, 1)) / _FREEDOM)
            draws = centre + student @ np.linalg.cholesky(spread).T
            proposal = stats.multivariate_t(centre, spread, _FREEDOM)
            log_weights = log_posterior(draws) - proposal.logpdf(draws)

            weights = softmax(log_weights, axis=1).mean(axis=0)
            centre = weights @ draws
            spread = np.atleast_2d(np.cov(draws.T, aweights=weights, ddof=0))
        return draws, log_weights


@dataclass(frozen=True)
class _Outcome:
    """The objects that have one outcome in any survey. Each gives a factor θ, or 1 + gain × θ."""

    counts: Array  # a row for each survey: 1 where the object has this outcome
    terms: Array
    gain: Array | None

    def log_likelihood(self, draws: Array) -> Array:
        log_odds = draws @ self.terms
        if self.gain is None:
            log_factors = log_expit(log_odds)
        else:
            rate = expit(log_odds.clip(max=30))  # under 1, so that 1 − θ p stays above 0
            log_factors = np.log1p(self.gain * rate)
        return np.asarray(self.counts @ log_factors.T)


class _LogPosterior:
    """ln (prior × likelihood), with a row for each survey and a column for each draw."""

    def __init__(self, model: TrendModel, detected: Array) -> None:
        self.model = model
        self.surveys = len(detected)
        terms = powers(model.x, model.x, model.degree)

        def outcome(happened: Array, gain: Array | None) -> _Outcome:
            ever = happened.any(axis=0)
            if gain is not None:
                gain = gain[ever]
            return _Outcome(happened[:, ever].astype(float), terms[:, ever], gain)

        may_be_false = model.alpha >= NO_ALARM
        gain_over_alarm = (1 / model.alpha.clip(NO_ALARM) - 1) * model.p
        self.outcomes = [
            outcome(detected & ~may_be_false, gain=None),
            outcome(detected & may_be_false, gain=gain_over_alarm),
            outcome(~detected, gain=-model.p),
        ]

    def __call__(self, draws: Array) -> Array:
        from scipy import stats  # slow to import

        log_prior = stats.norm.logpdf(draws[:, 1:], scale=self.model.scale).sum(axis=1)
        log_prior = log_prior + stats.logistic.logpdf(draws[:, 0])
        total = np.tile(log_prior, (self.surveys, 1))

        step = max(_BLOCK // len(self.model.x), 1)
        for start in range(0, len(draws), step):
            block = slice(start, start + step)
            for outcome in self.outcomes:
                total[:, block] += outcome.log_likelihood(draws[block])
        return total


def _first_proposal(log_posterior: _LogPosterior, degree: int) -> tuple[Array, Array]:
    """A centre and a scale matrix, from the posterior's peak."""
    from scipy import optimize  # slow to import

    def cost(coefficients: Array) -> float:
        return float(-log_posterior(coefficients[None]).mean())

    peak = optimize.minimize(cost, np.zeros(degree + 1))

    # An optimiser's last digits differ between processors, and would change every draw.
    errors = np.sqrt(np.diag(peak.hess_inv))
    width = 2 ** np.ceil(np.log2(errors))
    centre = np.round(peak.x / (width / 8)) * width / 8
    return centre, np.diag(width**2)


def is_shrunk(coefficients: Array, scale: float) -> bool:
    """Do the data want a slope or a curvature that the prior forbids, by enough to matter?

    For a Gaussian likelihood, the data alone lie mean / √(scale² − variance) standard deviations
    out in what the prior predicts, and the prior has moved them by `shift`.
    """
    mean = np.abs(coefficients[:, 1:].mean(axis=0))
    variance = coefficients[:, 1:].var(axis=0)
    learnt = np.maximum(scale**2 - variance, scale**2 / 4)
    shift = mean * variance / learnt
    is_unexpected = mean > 2 * np.sqrt(learnt)
    matters = shift > np.sqrt(variance) / 2
    return bool((is_unexpected & matters).any())
