"""The plain detection rate, and its bootstrap interval."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import gammaln, xlog1py, xlogy

from occurrence._common.arrays import LEVELS, Array, as_detections, as_levels, plain
from occurrence._common.errors import InputError, whole


class DetectionRate:
    """Detections over objects. Two-dimensional input holds one survey a row."""

    def __init__(
        self, detected: ArrayLike, *, resamples: int = 1000, seed: int | np.random.Generator = 0
    ) -> None:
        flags = as_detections(detected)
        self._n = n = flags.shape[-1]
        if not n:
            raise InputError("A detection rate needs at least one object.")
        found = flags.sum(-1)
        self.rate = plain(found / n)
        self._resamples = whole(resamples, "resamples")

        # A resample's number of detections is binomial. So one multinomial draw says how many
        # resamples find 0, 1, … n detections, with no need to build any of them.
        distinct, which = np.unique(found, return_inverse=True)
        margin = int(6 * n**0.5)  # at least twelve standard deviations
        self._counts = j = np.arange(
            max(distinct[0] - margin, 0), min(distinct[-1] + margin, n) + 1
        )
        share = distinct[:, None] / n
        log_choices = gammaln(n + 1) - gammaln(j + 1) - gammaln(n - j + 1)
        chance = np.exp(log_choices + xlogy(j, share) + xlog1py(n - j, -share))
        chance /= chance.sum(1, keepdims=True)
        chance = chance[which.reshape(found.shape)]
        self._tally: Array = np.random.default_rng(seed).multinomial(self._resamples, chance)

    def __repr__(self) -> str:
        if np.ndim(self.rate):
            return f"<DetectionRate of {len(self.rate)} surveys>"
        return f"<DetectionRate: {self.rate:.1%} of {self._n:,} objects>"

    def histogram(self) -> tuple[Array, Array]:
        """The rates that a resample could give, and the share of resamples that gave each."""
        return self._counts / self._n, self._tally / self._resamples

    def interval(self, level: ArrayLike = LEVELS["68"]) -> tuple[Any, Any]:
        """The ends of the central percentile interval."""
        levels = as_levels(level)
        tail = (1 - levels.reshape(-1, 1)) / 2 * self._resamples
        running = self._tally.cumsum(-1)[..., None, :]
        low, high = (running < tail).sum(-1), (running < self._resamples - tail).sum(-1)
        shape = (*self._tally.shape[:-1], *levels.shape)
        rates = self._counts / self._n
        return plain(rates[low].reshape(shape)), plain(rates[high].reshape(shape))
