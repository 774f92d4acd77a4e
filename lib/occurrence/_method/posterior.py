"""The posterior of the occurrence rate θ, under a flat prior.

    P(θ | data) ∝ θᵏ · Π (1 − θ p)    for k detections, the product over non-detections

A detection that may be a false alarm, with chance α, gives α + (1 − α) θ p in place of θ. But for
a constant, that is the factor of a non-detection whose p is −(1 − α) p / α.

The logarithm is concave. So we find the one peak, then the window around it that holds all but
10⁻⁸ of the probability, and interpolate there. The window shrinks as a survey grows.
"""

from collections.abc import Callable, Iterable
from functools import cached_property
from typing import Any

import numpy as np
from numpy.polynomial import chebyshev
from numpy.typing import ArrayLike
from scipy.special import betaln, logsumexp, softmax, xlogy

from occurrence._common.arrays import LEVELS, Array, as_detections, as_levels, decimals, plain
from occurrence._common.errors import InputError
from occurrence._common.quantities import as_numbers
from occurrence._method.distribution import Distribution
from occurrence._method.intervals import CELLS, GRID, Curves
from occurrence._method.tabulated import Tabulated

_DROP = 20.0  # the log density at the window's ends is at least this far below the peak
_NODES = chebyshev.chebpts1(44)
_SERIES = np.linalg.inv(chebyshev.chebvander(_NODES, len(_NODES) - 1))
# From the density at the nodes to the density, and its running sum, on the grid.
_TO_DENSITY = chebyshev.chebval(2 * GRID - 1, _SERIES)
_TO_CDF = chebyshev.chebval(2 * GRID - 1, chebyshev.chebint(_SERIES, lbnd=-1)) * CELLS / 2
_MOST_MISSED = 30_000  # the cost of their distribution grows as the square
_BLOCK = 2**16  # terms at a time, to stay in cache
_RUN = 16  # terms that share one logarithm; each is 0 or within 10^±16, so floats hold them all
NO_ALARM = 1e-15  # a smaller chance of a false alarm counts as none


class Posterior(Distribution):
    """The occurrence rate, given which objects were detected and each one's completeness.

    A detection's completeness is a constant factor, so it may be NaN, unless it has a chance of
    being a `false_alarm`. Two-dimensional input holds one survey a row, and every result then has
    a leading axis of surveys.
    """

    def __init__(
        self, detected: ArrayLike, completeness: ArrayLike, *, false_alarm: ArrayLike = 0.0
    ) -> None:
        self.detected = as_detections(detected)
        p = as_numbers(completeness, "completeness", blanks=True)
        alpha = as_numbers(false_alarm, "false_alarm")
        for name, values in (("completeness", p), ("false_alarm", alpha)):
            if values.ndim and values.shape != self.detected.shape:
                raise InputError(
                    f"detected has shape {self.detected.shape} and {name} {values.shape}: "
                    f"give one {name} an object."
                )
        if not ((alpha >= 0) & (alpha <= 1)).all():
            raise InputError("The chance of a false alarm lies from 0 to 1.")
        self.completeness = np.broadcast_to(p, self.detected.shape)
        self.false_alarm = np.broadcast_to(alpha, self.detected.shape)
        self._sure = self.detected & (alpha < NO_ALARM)
        self._p = np.where(self._sure, 0.0, p)
        if not (self._p.min(initial=0) >= 0 and self._p.max(initial=0) <= 1):
            raise InputError(
                "Every non-detection needs a completeness from 0 to 1, and so does a detection "
                "that may be a false alarm. Leave out any whose completeness is masked or missing."
            )
        self._doubtful = self.detected ^ self._sure
        self._p[self._doubtful] *= 1 - 1 / self.false_alarm[self._doubtful]
        self._p, self._k = np.atleast_2d(self._p), np.atleast_2d(self._sure).sum(1, keepdims=True)
        self._batch = self.detected.shape[:-1]
        if len(self._p) == 1:
            self._p = self._p[self._p != 0][None]

    def __repr__(self) -> str:
        if self._batch:
            return f"<Posterior of {self._batch[0]} surveys>"
        low, high = self.interval()
        return f"<Posterior: {self.mode:.1%}, with 68.3% from {low:.1%} to {high:.1%}>"

    @property
    def mode(self) -> Any:
        """The most probable rate: 0 when nothing is detected, or no more than false alarms."""
        return self._shaped(self._mode)

    @property
    def mean(self) -> Any:
        return self._shaped(self.average(lambda rate: rate))

    @property
    def effective_size(self) -> Any:
        """Σp, the size of a perfect survey that would expect as many detections.

        A detection of unknown completeness counts as 1.
        """
        return self._shaped(np.nan_to_num(self.completeness, nan=1).sum(-1))

    @property
    def log_evidence(self) -> Any:
        """ln ∫ θᵏ Π(1 − θp) dθ: the evidence, less the detections' constant factors."""
        return self._shaped(self._fit[1])

    def pdf(self, rate: ArrayLike) -> Any:
        x = as_numbers(rate, "rate")
        row = np.broadcast_to(x.ravel(), (len(self._p), x.size))
        density = np.exp(self._log_density(row.clip(0, 1)) - self._fit[1])
        return self._shaped(np.where((row < 0) | (row > 1), 0, density), x.shape)

    def upper_limit(self, level: ArrayLike = LEVELS["95"]) -> Any:
        """The figure to quote when nothing is detected."""
        return self.ppf(as_levels(level))

    def quote(self) -> str:
        """The mode and its 68.3% interval as text, or the upper limit if the mode is 0."""
        if not np.any(self.mode):
            limit = self.upper_limit()
            return f"under {limit:.{decimals(limit)}%} (95.5% limit)"
        low, high = self.interval()
        n = decimals(high - low)
        return f"{self.mode:.{n}%} ({100 * low:.{n}f}–{high:.{n}%})"

    def average(self, function: Callable[[Array], Array]) -> Array:
        """The posterior mean of a smooth function, which is given a column of θ, a row a survey."""
        start, stop = self._curves.start, self._curves.stop
        rates = start + (stop - start) * (_NODES + 1) / 2
        weights = _TO_CDF[:, -1] * self._curves.pdf(rates)
        weights /= weights.sum(1, keepdims=True)
        pairs = zip(rates.T[..., None], weights.T[..., None], strict=True)
        return np.asarray(sum(weight * function(rate) for rate, weight in pairs))

    def emitter_probability(self) -> Array:
        """Each object's chance of being an emitter: θ(1 − p) / (1 − θp), averaged over θ.

        For a detection it is 1, less the chance that a false alarm is all there was.
        """
        dark, emitting = map(np.atleast_2d, self._likelihoods())
        chance = self.average(lambda rate: rate * emitting / (rate * emitting + (1 - rate) * dark))
        return np.where(self._sure, 1.0, np.reshape(chance, self.detected.shape))

    def missed_emitters(self) -> Array:
        """The probability that exactly 0, 1, 2… of the undetected objects are emitters.

        With 1 − θp = (1 − θ) + θ(1 − p), the posterior is a Beta density for each such number,
        and these are their weights.
        """
        missed = ~self.detected
        if self._batch or missed.sum() > _MOST_MISSED:
            raise InputError(
                f"This takes one survey of up to {_MOST_MISSED:,} non-detections. For the mean "
                "number, sum emitter_probability() over them."
            )
        dark, emitting = self._likelihoods()
        ways, others = (_log_ways(emitting[i] / dark[i]) for i in (missed, self._doubtful))
        emitters = np.arange(len(ways) + len(others) - 1)
        log_beta = betaln(self._k.item() + emitters + 1, emitters[::-1] + 1)
        for hidden in range(len(ways)):
            ways[hidden] += logsumexp(others + log_beta[hidden : hidden + len(others)])
        return np.asarray(softmax(ways))

    def _likelihoods(self) -> tuple[Array, Array]:
        """In proportion to the chance of what each object showed, if dark and if emitting."""
        p, alpha = np.where(self._sure, 0.0, self.completeness), self.false_alarm
        emitting = np.where(self._doubtful, alpha + (1 - alpha) * p, 1 - p)
        return np.where(self._doubtful, alpha, 1.0), emitting

    def _log_density(self, rates: Array) -> Array:
        total = xlogy(self._k, rates)
        objects = min(max(self._p.shape[1], 1), max(_BLOCK // max(rates.shape[1], 1), 1))
        surveys = max(_BLOCK // (objects * max(rates.shape[1], 1)), 1)
        with np.errstate(divide="ignore"):
            for s in range(0, len(rates), surveys):
                for o in range(0, self._p.shape[1], objects):
                    p = self._p[s : s + surveys, o : o + objects, None]
                    terms = p * -rates[s : s + surveys, None]
                    terms += 1
                    products = np.multiply.reduceat(terms, range(0, p.shape[1], _RUN), axis=1)
                    total[s : s + surveys] += np.log(products).sum(1)
        return np.asarray(total)

    def _odds(self, rate: Array) -> Array:
        """p / (1 − θp): how hard each non-detection pulls the rate down."""
        return np.asarray(self._p / np.maximum(1 - rate * self._p, 1e-100))

    @cached_property
    def _mode(self) -> Array:
        """Solves Σ θp / (1 − θp) = k. That sum is convex, so Newton's method is safe from above."""
        k, p = self._k, self._p
        if self._doubtful.any():  # the sum is then not convex, but the slope still only falls
            rate = np.zeros(k.shape)
            for step in 0.5 ** np.arange(1, 51):
                rate += step * (self._slope(rate + step) > 0)
            return np.where(rate > 1 - 1e-15, 1.0, rate)
        total = np.maximum(p.sum(1, keepdims=True), 1e-100)
        # Two upper bounds: from Jensen's inequality, and from the deepest non-detection alone.
        jensen = total + k * (p * p).sum(1, keepdims=True) / total
        deepest = (k + 1) * p.max(1, keepdims=True, initial=0)
        rate = np.minimum(k / np.maximum(jensen, deepest), 1)
        for _ in range(100):
            odds = self._odds(rate)
            pull = odds.sum(1, keepdims=True)
            slope = pull + rate * (odds * odds).sum(1, keepdims=True)
            step = np.maximum(rate * pull - k, 0) / np.maximum(slope, 1e-100)
            rate = rate - step
            if (step <= 1e-11 * rate).all():
                break
        return np.asarray(rate)

    def _slope(self, rate: Array) -> Array:
        return np.asarray(self._k / np.maximum(rate, 1e-100) - self._odds(rate).sum(1)[:, None])

    def _window(self, peak: Array) -> tuple[Array, Array]:
        mode = self._mode
        slope = np.abs(self._slope(mode))  # zero unless the mode is 0 or 1
        bend = self._k / np.maximum(mode, 1e-100) ** 2 + (self._odds(mode) ** 2).sum(1)[:, None]
        reach = 2 * _DROP / np.maximum(slope + np.sqrt(slope**2 + 2 * _DROP * bend), 1e-100)
        ends = (mode + reach * [-1, 1]).clip(0, 1)
        # A tangent lies above a concave curve, so one Newton step ends outside the true window.
        excess = self._log_density(ends) - peak + _DROP
        slopes = np.hstack([self._slope(ends[:, :1]), self._slope(ends[:, 1:])])
        ends -= np.divide(excess, slopes, out=np.zeros_like(ends), where=ends % 1 > 0)
        ends = ends.clip(0, 1)
        return ends[:, :1], ends[:, 1:]

    @cached_property
    def _fit(self) -> tuple[Curves, Array]:
        """The tabulated posterior, and the logarithm of its normalisation."""
        peak = self._log_density(self._mode)
        start, stop = self._window(peak)
        height = np.exp(self._log_density(start + (stop - start) * (_NODES + 1) / 2) - peak)
        area = height @ _TO_CDF[:, -1:]
        height /= area
        curves = Curves(start, stop, height @ _TO_CDF, height @ _TO_DENSITY)
        return curves, peak + np.log(area * (stop - start) / CELLS)

    @property
    def _curves(self) -> Curves | Tabulated:
        return self._fit[0]


def _log_ways(odds: Array) -> Array:
    """ln of the coefficients of Π(1 + odds · x): the weight of 0, 1, 2… emitters."""
    ways = np.r_[0.0, np.full(len(odds), -np.inf)]
    for n, log_odds in enumerate(xlogy(1, odds), 1):
        ways[1 : n + 1] = np.logaddexp(ways[1 : n + 1], ways[:n] + log_odds)
    return np.asarray(ways)


def joined(parts: list[Posterior], join: Callable[[list[Array]], Array]) -> Posterior:
    names = "detected", "completeness", "false_alarm"
    detected, p, alpha = (join([getattr(part, name) for part in parts]) for name in names)
    return Posterior(detected, p, false_alarm=alpha)


def bayes_factor(groups: Iterable[Posterior]) -> Any:
    """The evidence for one shared rate over that for a rate in each group, all priors flat."""
    groups = list(groups) if isinstance(groups, Iterable) else []
    if len(groups) < 2 or not all(isinstance(group, Posterior) for group in groups):
        raise InputError(
            "A Bayes factor needs the posteriors of two groups or more, as in "
            "bayes_factor(rates.groups.values())."
        )
    apart = sum(group.log_evidence for group in groups)
    pooled = joined(groups, np.hstack)
    with np.errstate(over="ignore"):
        return plain(np.exp(pooled.log_evidence - apart))
