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

from occurrence._common.arrays import Array
from occurrence._common.errors import AssumptionWarning, warn
from occurrence._method.posterior import NO_ALARM

DRAWS = 40_000


def powers(x: Array, data: Array, degree: int) -> Array:
    t = (x - data.mean()) / data.std()
    return np.array([np.ones_like(t), t, t**2 - 1][: degree + 1])


def has_dip(coefficients: Array, x: Array) -> Array:
    """Whether each draw has a minimum inside the range of x."""
    if coefficients.shape[1] < 3:
        return np.zeros(len(coefficients), dtype=bool)
    t, (_, b, c) = powers(x, x, 1)[1], coefficients.T
    return np.asarray((b + 2 * c * t.min() < 0) & (b + 2 * c * t.max() > 0))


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
        draws, (log_weights,) = self.weigh(detected[None], [DRAWS // 10] * 3 + [DRAWS], rng)
        weights = softmax(log_weights)
        if 1 / (weights @ weights) < DRAWS / 20:
            warn(
                "The trend is poorly sampled, so its band is rough. Try a lower degree.",
                AssumptionWarning,
            )
        kept = rng.choice(draws, DRAWS // 2, p=weights)
        return kept, float(logsumexp(log_weights) - np.log(DRAWS))

    def weigh(
        self, detected: Array, rounds: Sequence[int], rng: np.random.Generator
    ) -> tuple[Array, Array]:
        """Importance sampling from a Student's t, which is fitted in rounds of so many draws.

        Each row of `detected` is a survey, and gets a row of ln weights. Surveys of one sky have
        posteriors that overlap, so the same draws serve them all.
        """
        from scipy import optimize, stats

        terms, doubtful = powers(self.x, self.x, self.degree), self.alpha >= NO_ALARM
        # But for the sure detections' θ, each factor of the likelihood is 1 + gain × θ.
        alarm_gain = (1 / self.alpha.clip(NO_ALARM) - 1) * self.p
        factors = []
        for outcome, gain in (
            (detected & ~doubtful, None),
            (detected & doubtful, alarm_gain),
            (~detected, -self.p),
        ):
            i = outcome.any(0)
            factors.append((1.0 * outcome[:, i], terms[:, i], None if gain is None else gain[i]))

        def log_posterior(draws: Array) -> Array:
            prior = stats.norm.logpdf(draws[:, 1:], scale=self.scale).sum(1)
            total = np.tile(prior + stats.logistic.logpdf(draws[:, 0]), (len(detected), 1))
            step = max(2**18 // len(self.x), 1)
            for i in (slice(start, start + step) for start in range(0, len(draws), step)):
                for counts, own, gain in factors:
                    z = draws[i] @ own
                    logs = log_expit(z) if gain is None else np.log1p(gain * expit(z.clip(max=30)))
                    total[:, i] += counts @ logs.T
            return total

        # An optimiser's last digits differ between processors, and would change every draw.
        peak = optimize.minimize(lambda c: -log_posterior(c[None]).mean(), np.zeros(len(terms)))
        width = 2 ** np.ceil(np.log2(np.sqrt(np.diag(peak.hess_inv))))
        centre, spread = np.round(peak.x / (width / 8)) * width / 8, np.diag(width**2)
        for size in rounds:
            z = rng.normal(size=(size, len(terms))) / np.sqrt(rng.chisquare(4, (size, 1)) / 4)
            draws = centre + z @ np.linalg.cholesky(spread).T
            proposal = stats.multivariate_t(centre, spread, 4)
            log_weights = log_posterior(draws) - proposal.logpdf(draws)
            weights = softmax(log_weights, axis=1).mean(0)
            centre = weights @ draws
            spread = np.atleast_2d(np.cov(draws.T, aweights=weights, ddof=0))
        return draws, log_weights


def is_shrunk(coefficients: Array, scale: float) -> bool:
    """Do the data want a slope or a curvature that the prior forbids, by enough to matter?

    For a Gaussian likelihood, the data alone lie mean / √(scale² − variance) standard deviations
    out in what the prior predicts, and the prior has moved them by `shift`.
    """
    mean, variance = np.abs(coefficients[:, 1:].mean(0)), coefficients[:, 1:].var(0)
    learnt = np.maximum(scale**2 - variance, scale**2 / 4)
    shift = mean * variance / learnt
    return bool(((mean > 2 * np.sqrt(learnt)) & (shift > np.sqrt(variance) / 2)).any())


def strays(x: Array) -> Array:
    """Which values lie so far from the rest that they set the scale of t.

    The fences come from the distinct values, so a code such as 999 is found however many have it.
    """
    values = np.unique(x)
    ends = max(len(values) // 5, 1)
    low, high = values[ends], values[-1 - ends]
    far = (low < high) & (np.abs(x - x.clip(low, high)) > 5 * (high - low))
    return np.asarray(far & (x.std() > 1.5 * x[~far].std()))
