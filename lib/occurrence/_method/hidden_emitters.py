"""Which of the undetected objects emit, and how many: what the likelihood implies of each.

A non-detection is either dark, or an emitter that was missed::

    1 − θ p = (1 − θ) + θ (1 − p)

So it emits with probability θ (1 − p) / (1 − θ p). And multiplied out over all objects, the
posterior is a Beta density for each number of missed emitters, weighted by that number's chance.
"""

from dataclasses import dataclass

import numpy as np
from scipy.special import betaln, logsumexp, softmax, xlogy

from occurrence._common.arrays import Array


@dataclass(frozen=True)
class Outcomes:
    """In proportion to the chance of what each object showed, if it is dark and if it emits."""

    if_dark: Array
    if_emitting: Array

    @classmethod
    def of(cls, p: Array, doubtful: Array, alpha: Array) -> "Outcomes":
        """For non-detections, and for `doubtful` detections, which noise gives with chance α."""
        if_dark = np.where(doubtful, alpha, 1.0)
        if_emitting = np.where(doubtful, alpha + (1 - alpha) * p, 1 - p)
        return cls(if_dark, if_emitting)

    def chance_of_emitting(self, rate: Array) -> Array:
        """Bayes' theorem for each object, at a known rate."""
        emitting = rate * self.if_emitting
        dark = (1 - rate) * self.if_dark
        return np.asarray(emitting / (emitting + dark))

    def number_missed(self, undetected: Array, doubtful: Array, k: int) -> Array:
        """The chance that 0, 1, 2… of the undetected emit, beside k sure detections."""
        log_weights = self._log_ways(undetected)
        log_ways_of_doubtful = self._log_ways(doubtful)

        # ∫ θ^(k + emitters) (1 − θ)^dark dθ, for each number of emitters in the two sets together.
        emitters = np.arange(len(log_weights) + len(log_ways_of_doubtful) - 1)
        dark = emitters[::-1]
        log_integral = betaln(k + emitters + 1, dark + 1)

        for missed in range(len(log_weights)):
            possible = slice(missed, missed + len(log_ways_of_doubtful))
            log_weights[missed] += logsumexp(log_ways_of_doubtful + log_integral[possible])
        return np.asarray(softmax(log_weights))

    def _log_ways(self, objects: Array) -> Array:
        """ln of the coefficients of Π(1 + odds · x): the weight of 0, 1, 2… emitters among them."""
        odds = self.if_emitting[objects] / self.if_dark[objects]
        log_ways = np.full(len(odds) + 1, -np.inf)
        log_ways[0] = 0.0
        for count, log_odds in enumerate(xlogy(1, odds), start=1):  # xlogy takes 0 without a word
            if_dark = log_ways[1 : count + 1]
            if_emitting = log_ways[:count] + log_odds
            log_ways[1 : count + 1] = np.logaddexp(if_dark, if_emitting)
        return log_ways
