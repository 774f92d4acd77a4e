"""The plain detection rate, k / N, and its bootstrap interval: what the paper compares with."""

from __future__ import annotations

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import gammaln, xlog1py, xlogy

from occurrence._common.arrays import (
    LEVELS,
    Array,
    FloatOrArray,
    Floats,
    as_detections,
    as_levels,
    plain,
)
from occurrence._common.errors import InputError, whole


class DetectionRate:
    """The share of objects that were detected, with no correction for completeness.

    Parameters
    ----------
    detected : array_like of bool
        Whether each object was detected, as in ``survey.detected``. Two dimensions make a batch,
        with one survey a row, and each result then has a leading axis of surveys.
    resamples : int, default 1000
        How many bootstrap resamples to draw.
    seed : int or numpy.random.Generator, default 0
        The same seed gives the same resamples.

    Attributes
    ----------
    rate : float or numpy.ndarray
        Detections over objects, as a fraction.

    Examples
    --------
    >>> import occurrence
    >>> detection = occurrence.DetectionRate([True] * 4 + [False] * 16)
    >>> detection.rate
    0.2
    >>> detection.interval()
    (0.1, 0.3)
    """

    def __init__(
        self, detected: ArrayLike, *, resamples: int = 1000, seed: int | np.random.Generator = 0
    ) -> None:
        detected = as_detections(detected)
        self._n = detected.shape[-1]
        if not self._n:
            raise InputError("A detection rate needs at least one object.")
        k = detected.sum(axis=-1)
        self.rate = plain(k / self._n)
        self._resamples = whole(resamples, "resamples")

        # A resample's number of detections is binomial. So one multinomial draw says how many
        # resamples find 0, 1, … n detections, with no need to build any of them.
        counts, chances = _binomial_chances(k, self._n)
        self._rates = counts / self._n
        self._tally: Array = np.random.default_rng(seed).multinomial(self._resamples, chances)

    def __repr__(self) -> str:
        if np.ndim(self.rate):
            return f"<DetectionRate of {np.size(self.rate)} surveys>"
        return f"<DetectionRate: {self.rate:.1%} of {self._n:,} objects>"

    def histogram(self) -> tuple[Floats, Floats]:
        """The bootstrap distribution of the detection rate.

        Returns
        -------
        rates : numpy.ndarray
            The rates that a resample could give, as fractions.
        shares : numpy.ndarray
            The share of resamples that gave each.
        """
        return self._rates.copy(), self._tally / self._resamples

    def interval(self, level: ArrayLike = LEVELS["68"]) -> tuple[FloatOrArray, FloatOrArray]:
        """The central percentile interval of the resamples.

        Parameters
        ----------
        level : float or array_like, default 0.683
            The share of resamples within it, or several.

        Returns
        -------
        low : float or numpy.ndarray
            Its low end at each level, as a fraction.
        high : float or numpy.ndarray
            Its high end.
        """
        levels = as_levels(level)
        in_each_tail = (1 - levels.reshape(-1, 1)) / 2 * self._resamples
        so_far = self._tally.cumsum(axis=-1)[..., None, :]  # by survey, level and rate
        low = self._rates[(so_far < in_each_tail).sum(axis=-1)]
        high = self._rates[(so_far < self._resamples - in_each_tail).sum(axis=-1)]
        shape = (*self._tally.shape[:-1], *levels.shape)
        return plain(low.reshape(shape)), plain(high.reshape(shape))


def _binomial_chances(k: Array, n: int) -> tuple[Array, Array]:
    """The numbers of detections that a resample may have, and their chances in each survey."""
    distinct, which = np.unique(k, return_inverse=True)  # surveys with one k share the work
    margin = int(6 * n**0.5)  # at least twelve standard deviations
    fewest = max(distinct[0] - margin, 0)
    most = min(distinct[-1] + margin, n)
    counts = np.arange(fewest, most + 1)

    # scipy.stats has this, but is slow to import.
    share = distinct[:, None] / n
    log_choices = gammaln(n + 1) - gammaln(counts + 1) - gammaln(n - counts + 1)
    chances = np.exp(log_choices + xlogy(counts, share) + xlog1py(n - counts, -share))
    chances /= chances.sum(axis=1, keepdims=True)
    return counts, chances[which.reshape(k.shape)]
