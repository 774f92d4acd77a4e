"""The likelihood of the occurrence rate θ (the paper's equations 1–15).

An object emits with probability θ, and an emitter is detected with probability p, its
completeness. So a detection has probability θ p, and a non-detection 1 − θ p::

    P(data | θ) = Π_detected θ p · Π_undetected (1 − θ p)

A detection's p does not depend on θ, and nor do the paper's three other factors (factors.py). They
all cancel in the posterior, which leaves, for k detections::

    ln P(data | θ) = k ln θ + Σ_undetected ln(1 − θ p) + constant

That is concave in θ, so it has one peak.
"""

from dataclasses import dataclass

import numpy as np
from scipy.special import xlogy

from occurrence._common.arrays import Array
from occurrence._common.products import blocks, log_of_product

NO_ALARM = 1e-15  # a smaller chance of a false alarm counts as none
TINY = 1e-100  # stands in for a divisor of zero


@dataclass(frozen=True)
class Likelihood:
    """θᵏ Π(1 − θ p), for one survey a row. Rates and results have a row a survey too."""

    k: Array  # a column: the number of detections
    p: Array  # each non-detection's completeness. See `likelihood_of` for zeros and false alarms
    is_plain: bool  # it has only the paper's factors, and no false alarms

    def log(self, rate: Array) -> Array:
        """k ln θ + Σ ln(1 − θ p), at any number of rates for each survey."""
        total = xlogy(self.k, rate)
        for surveys, objects in blocks(*self.p.shape, rates=rate.shape[1]):
            detection = rate[surveys, None] * self.p[surveys, objects, None]  # θ p
            non_detection = np.subtract(1, detection, out=detection)  # 1 − θ p, in place for speed
            total[surveys] += log_of_product(non_detection)  # Σ ln(1 − θ p)
        return np.asarray(total)

    def pull(self, rate: Array) -> Array:
        """p / (1 − θ p): how hard each non-detection pulls a survey's one rate down."""
        return np.asarray(self.p / np.maximum(1 - rate * self.p, TINY))

    def slope(self, rate: Array) -> Array:
        """The derivative of `log`: k / θ − Σ p / (1 − θ p)."""
        upward = self.k / np.maximum(rate, TINY)
        downward = self.pull(rate).sum(axis=1, keepdims=True)
        return np.asarray(upward - downward)

    def curvature(self, rate: Array) -> Array:
        """Minus the second derivative of `log`: k / θ² + Σ p² / (1 − θ p)²."""
        of_detections = self.k / np.maximum(rate, TINY) ** 2
        of_the_rest = (self.pull(rate) ** 2).sum(axis=1, keepdims=True)
        return np.asarray(of_detections + of_the_rest)


def likelihood_of(sure: Array, doubtful: Array, completeness: Array, alpha: Array) -> Likelihood:
    """The likelihood, given which objects are `sure` detections and which are `doubtful` ones.

    The paper's detections are all sure. One that noise alone could give, with chance α, has
    probability α + (1 − α) θ p. But for a constant, that is the factor of a non-detection whose
    completeness is p (1 − 1/α), so it is counted as one, with a negative p. A sure detection has
    p = 0 here, which makes its 1 − θ p a factor of 1.
    """
    k = np.atleast_2d(sure).sum(axis=1, keepdims=True)
    p = np.where(sure, 0.0, completeness)
    p[doubtful] *= 1 - 1 / alpha[doubtful]
    p = np.atleast_2d(p)
    if len(p) == 1:
        p = p[p != 0][None]  # factors of 1 only cost time
    return Likelihood(k, p, is_plain=not doubtful.any())
