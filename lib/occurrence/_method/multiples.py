"""Objects that hold several unresolved stars, which the paper leaves out.

Each of m stars emits with probability θ, and the object is missed only if all are. With a chance α
of a false alarm::

    P(undetected) = (1 − α) (1 − θ p)^m            P(detected) = D = 1 − (1 − α) (1 − θ p)^m

Both are log-concave in θ, but a detection's own p no longer cancels. Faint stars that pass the
threshold only together are neglected.
"""

from dataclasses import dataclass

import numpy as np

from occurrence._common.arrays import Array
from occurrence._common.products import blocks
from occurrence._method.likelihood import NO_ALARM, TINY, Likelihood, likelihood_of

_LEAST_P = 1e-30  # a detection with p = 0 gives the limit of its factor as p falls
_MOST_P = 1 - 1e-15


def detection_factor(rate: Array, p: Array, alpha: Array, components: Array) -> Array:
    """D over a constant, which is α, or m p if α is 0. So a single star gives θ, whatever its p."""
    may_be_false = alpha >= NO_ALARM
    if not may_be_false.any() and (components == 1).all():
        return rate
    p = np.nan_to_num(p, nan=1).clip(_LEAST_P, _MOST_P)
    real = -np.expm1(components * np.log1p(-rate * p))  # 1 − (1 − θ p)^m, even for a tiny θ p
    over_alarm = 1 + (1 / alpha.clip(NO_ALARM) - 1) * real
    return np.asarray(np.where(may_be_false, over_alarm, real / (components * p)))


@dataclass(frozen=True)
class WithMultiples(Likelihood):
    """The likelihood of the single stars, times the factors of these other objects."""

    detected: Array
    completeness: Array
    alpha: Array
    components: Array

    def log(self, rate: Array) -> Array:
        """At any number of rates for each survey."""
        total = super().log(rate)
        for surveys, objects in blocks(*self.detected.shape, rates=rate.shape[1]):
            these = surveys, objects, None
            theta = rate[surveys, None]
            p = self.completeness[these]
            m = self.components[these]
            with np.errstate(divide="ignore"):
                found = np.log(detection_factor(theta, p, self.alpha[these], m))
                missed = m * np.log1p(-theta * p)
            total[surveys] += np.where(self.detected[these], found, missed).sum(axis=1)
        return total

    def slope(self, rate: Array) -> Array:
        """The derivative of `log`."""
        slope, _ = self._derivatives(rate)
        return np.asarray(super().slope(rate) + slope)

    def curvature(self, rate: Array) -> Array:
        """Minus its second derivative."""
        _, curvature = self._derivatives(rate)
        return np.asarray(super().curvature(rate) + curvature)

    def _derivatives(self, rate: Array) -> tuple[Array, Array]:
        """The multiples' own part of those two."""
        m = self.components
        p = self.completeness.clip(_LEAST_P, _MOST_P)
        pull = p / (1 - rate * p)
        log_missed = np.log1p(-self.alpha.clip(max=_MOST_P)) + m * np.log1p(-rate * p)
        odds_of_miss = np.exp(log_missed) / np.maximum(-np.expm1(log_missed), TINY)

        rise = m * pull * odds_of_miss  # D′ / D
        slopes = np.where(self.detected, rise, -m * pull)
        curvatures = np.where(self.detected, rise**2 + (m - 1) * pull * rise, m * pull**2)
        return slopes.sum(axis=1, keepdims=True), curvatures.sum(axis=1, keepdims=True)


def likelihood_by_component(
    detected: Array, p: Array, alpha: Array, components: Array
) -> Likelihood:
    """Each object has its factor among the singles or among the multiples, and 1 in the other."""
    is_single = components == 1
    sure = is_single & detected & (alpha < NO_ALARM)
    doubtful = is_single & detected & ~sure
    singles = likelihood_of(sure, doubtful, np.where(is_single, p, 0.0), alpha)

    ever_multiple = ~np.atleast_2d(is_single).all(axis=0)
    arrays = detected & ~is_single, np.where(is_single, 0.0, p), alpha, components
    of_multiples = [np.atleast_2d(array)[:, ever_multiple] for array in arrays]
    return WithMultiples(singles.k, singles.p, False, *of_multiples)


def chance_of_an_emitter(
    rate: Array, detected: Array, p: Array, alpha: Array, components: Array
) -> Array:
    """That any of an object's stars emits, given what it showed, at a known rate."""
    all_dark = (1 - rate) ** components
    all_missed = (1 - rate * np.nan_to_num(p)) ** components
    if_detected = alpha * all_dark / np.maximum(1 - (1 - alpha) * all_missed, TINY)
    return np.asarray(1 - np.where(detected, if_detected, all_dark / np.maximum(all_missed, TINY)))
