"""The rate as a smooth function of a property of the objects.

    logit θ = a + b t + c (t² − 1),    t = (x − mean x) / sd x

The prior on a is logistic, which is flat in θ when b = c = 0. Those on b and c are Gaussians of
σ = `scale`. An object of m unresolved stars is missed with probability (1 − α) (1 − θ p)^m, where α
is its chance of a false alarm. The likelihood drops the same constant factors as `Posterior` does.
"""

from dataclasses import dataclass

import numpy as np
from scipy.special import expit

from occurrence._analysis.relation.covariate import standardised
from occurrence._analysis.sampling.peak import find_peak
from occurrence._analysis.sampling.sampler import ENOUGH, Draws, sample
from occurrence._common.arrays import Array
from occurrence._common.errors import AssumptionWarning, warn
from occurrence._method.multiples import detection_factor

DRAWS = 20_000
_BLOCK = 2**16  # terms at a time, so that memory does not grow with draws × objects
_SHARED_DRAWS = 4000  # effective ones, among several surveys
_BREADTH = 0.4  # the power of their mean likelihood that covers the posteriors of all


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
    """The objects' property, completeness, chance of a false alarm and stars; the trend's form."""

    x: Array
    p: Array
    alpha: Array
    components: Array
    degree: int
    scale: float

    def fit(self, detected: Array, seed: int) -> tuple[Array, float]:
        """Posterior draws of the coefficients, and ln evidence."""
        draws = self._sample(1.0 * detected, 1.0 * ~detected, np.random.default_rng(seed), DRAWS)
        if draws.effective < ENOUGH:
            warn("The trend is poorly sampled, so its band is rough.", AssumptionWarning)
        return draws.resampled(DRAWS), draws.log_evidence

    def weigh(self, detected: Array, rng: np.random.Generator) -> tuple[Array, Array]:
        """Draws, and their ln weights in each survey, which is a row of `detected`.

        Surveys of one population have posteriors that overlap, so the same draws serve them all.
        """
        share = detected.mean(axis=0)
        draws = self._sample(_BREADTH * share, _BREADTH * (1 - share), rng, _SHARED_DRAWS)
        heights = self._log_posterior(draws.points, 1.0 * detected, 1.0 * ~detected)
        return draws.points, heights - draws.log_proposal

    def _sample(self, found: Array, missed: Array, rng: np.random.Generator, wanted: int) -> Draws:
        def log_posterior(draws: Array) -> Array:
            return self._log_posterior(draws, found[None], missed[None]).ravel()

        peak = find_peak(log_posterior, start=np.zeros(self.degree + 1))
        return sample(log_posterior, peak, rng, wanted=wanted)

    def _log_posterior(self, draws: Array, found: Array, missed: Array) -> Array:
        """ln (prior × likelihood), with a row for each survey and a column for each draw.

        `found` and `missed` have a row for each survey: how many times each object counts as a
        detection, and as a non-detection.
        """
        from scipy import stats  # slow to import

        log_prior = stats.norm.logpdf(draws[:, 1:], scale=self.scale).sum(axis=1)
        log_prior += stats.logistic.logpdf(draws[:, 0])
        total = np.tile(log_prior, (len(found), 1))

        terms = powers(self.x, self.x, self.degree)
        hit = found.any(axis=0)
        miss = missed.any(axis=0)
        detections = found[:, hit]
        stars_missed = missed[:, miss] * self.components[miss]
        of_hits = self.p[hit], self.alpha[hit], self.components[hit]

        step = max(_BLOCK // len(self.x), 1)
        for start in range(0, len(draws), step):
            block = slice(start, start + step)
            rate = expit((draws[block] @ terms).clip(-300, 30))  # so that no factor is 0
            total[:, block] += detections @ np.log(detection_factor(rate[:, hit], *of_hits)).T
            total[:, block] += stars_missed @ np.log1p(-rate[:, miss] * self.p[miss]).T
        return total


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
