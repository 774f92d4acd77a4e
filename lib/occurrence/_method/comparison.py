"""Two or more samples side by side."""

from collections.abc import Iterable
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from occurrence._method.arrays import LEVELS, Array, as_levels, plain
from occurrence._method.curve import CELLS, GRID, Curves
from occurrence._method.errors import InputError
from occurrence._method.posterior import Posterior

_NODES, _WEIGHTS = np.polynomial.legendre.leggauss(64)


class Difference:
    """The posterior of Δθ = θa − θb for two independent samples: ∫ Pa(θ + Δθ) Pb(θ) dθ."""

    def __init__(self, a: Posterior, b: Posterior) -> None:
        if a._batch != b._batch:
            raise InputError("Both posteriors must hold the same number of surveys.")
        self._a, self._b, self._shaped = a._curves, b._curves, a._shaped

    @property
    def probability_positive(self) -> Any:
        """P(θa > θb)."""
        return 1 - self.cdf(0.0)

    def pdf(self, difference: ArrayLike) -> Any:
        x = np.asarray(difference, dtype=float)
        return self._shaped(self._convolve(x.reshape(1, -1))[1], x.shape)

    def cdf(self, difference: ArrayLike) -> Any:
        x = np.asarray(difference, dtype=float)
        return self._shaped(self._convolve(x.reshape(1, -1))[0], x.shape)

    def interval(self, level: ArrayLike = LEVELS["68"]) -> tuple[Any, Any]:
        """The ends of the highest-density interval."""
        levels = as_levels(level)
        low, high = self._curves.interval(levels.ravel())
        return self._shaped(low, levels.shape), self._shaped(high, levels.shape)

    def _convolve(self, shift: Array) -> tuple[Array, Array]:
        """The CDF and density. Only where the two windows overlap is there anything to sum."""
        a, b = self._a, self._b
        start, stop = np.maximum(b.start, a.start - shift), np.minimum(b.stop, a.stop - shift)
        half = np.maximum(stop - start, 0)[..., None] / 2
        rate_b = start[..., None] + half * (_NODES + 1)
        rate_a = (rate_b + shift[..., None]).reshape(len(half), -1)
        weights = half * _WEIGHTS * b.pdf(rate_b.reshape(len(half), -1)).reshape(rate_b.shape)
        cdf = (weights * a.cdf(rate_a).reshape(rate_b.shape)).sum(2) + 1 - b.cdf(a.stop - shift)
        return cdf.clip(0, 1), (weights * a.pdf(rate_a).reshape(rate_b.shape)).sum(2)

    @cached_property
    def _curves(self) -> Curves:
        start, stop = self._a.start - self._b.stop, self._a.stop - self._b.start
        cdf, density = self._convolve(start + (stop - start) * GRID)
        return Curves(start, stop, cdf, density * (stop - start) / CELLS)


def bayes_factor(groups: Iterable[Posterior]) -> Any:
    """The evidence for one shared rate over that for a rate in each group, all priors flat."""
    groups = list(groups)
    if len(groups) < 2:
        raise InputError("A Bayes factor needs the posteriors of two groups or more.")
    pooled = Posterior(
        np.concatenate([group.detected for group in groups], axis=-1),
        np.concatenate([group.completeness for group in groups], axis=-1),
    )
    with np.errstate(over="ignore"):
        return plain(np.exp(pooled.log_evidence - sum(group.log_evidence for group in groups)))
