"""What any distribution of a rate can tell, and the difference of two."""

from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from occurrence._common.arrays import LEVELS, Array, as_levels, plain
from occurrence._common.errors import InputError, whole
from occurrence._common.quantities import as_numbers
from occurrence._method.intervals import CELLS, GRID, Curves
from occurrence._method.tabulated import Tabulated

_NODES, _WEIGHTS = np.polynomial.legendre.leggauss(64)
_QUANTILES = (np.arange(2000)[None] + 0.5) / 2000


class Distribution:
    """Summaries of one tabulated density, or of a batch of them."""

    _batch: tuple[int, ...] = ()

    @property
    def _curves(self) -> Curves | Tabulated:
        raise NotImplementedError

    def _shaped(self, values: Array, shape: tuple[int, ...] = ()) -> Any:
        return plain(np.reshape(values, (*self._batch, *shape)))

    def cdf(self, rate: ArrayLike) -> Any:
        x = as_numbers(rate, "rate")
        if np.isnan(x).any():
            raise InputError("A rate must be a number, not NaN.")
        return self._shaped(self._curves.cdf(x.reshape(1, -1)), x.shape)

    def ppf(self, quantile: ArrayLike) -> Any:
        """The rate below which this much of the probability lies."""
        q = as_numbers(quantile, "quantile")
        if not np.all((q >= 0) & (q <= 1)):
            raise InputError(f"A quantile lies from 0 to 1; got {quantile!r}.")
        row = q.reshape(1, -1)
        return self._shaped(np.where(row % 1 == 0, row, self._curves.ppf(row)), q.shape)

    def draw(self, size: int, *, seed: int | np.random.Generator = 0) -> Any:
        size = whole(size, "size", least=0)
        quantiles = np.random.default_rng(seed).random((len(self._curves.start), size))
        return self._shaped(self._curves.ppf(quantiles), (size,))

    def interval(self, level: ArrayLike = LEVELS["68"]) -> tuple[Any, Any]:
        """The low and high ends of the highest-density interval at one level, or at several."""
        levels = as_levels(level)
        low, high = self._curves.interval(levels.ravel())
        return self._shaped(low, levels.shape), self._shaped(high, levels.shape)


class Difference(Distribution):
    """The posterior of Δθ = θa − θb for two independent samples: ∫ Pa(θ + Δθ) Pb(θ) dθ."""

    def __init__(self, a: Distribution, b: Distribution) -> None:
        if not (isinstance(a, Distribution) and isinstance(b, Distribution)):
            raise InputError(
                'A Difference takes two posteriors, such as rates["all"] or rates[group], from '
                "rates = occurrence.estimate(survey, prior)."
            )
        if a._batch != b._batch:
            raise InputError("Both posteriors must hold the same number of surveys.")
        self._a, self._b, self._batch = a._curves, b._curves, a._batch
        self._uneven = isinstance(self._a, Tabulated) or isinstance(self._b, Tabulated)

    def __repr__(self) -> str:
        if self._batch:
            return f"<Difference of {self._batch[0]} pairs of surveys>"
        return f"<Difference: positive with probability {self.probability_positive:.1%}>"

    @property
    def probability_positive(self) -> Any:
        """P(θa > θb)."""
        return 1 - self.cdf(0.0)

    def pdf(self, difference: ArrayLike) -> Any:
        x = as_numbers(difference, "difference")
        return self._shaped(self._convolve(x.reshape(1, -1))[1], x.shape)

    def cdf(self, difference: ArrayLike) -> Any:
        x = as_numbers(difference, "difference")
        return self._shaped(self._convolve(x.reshape(1, -1))[0], x.shape)

    def _convolve(self, shift: Array) -> tuple[Array, Array]:
        """The CDF and density. Only where the two windows overlap is there anything to sum."""
        a, b = self._a, self._b
        if self._uneven:  # a window is then no guide: average over the narrower one's quantiles
            rates_a, rates_b = a.ppf(_QUANTILES), b.ppf(_QUANTILES)
            swap = rates_a.std() < rates_b.std()
            wide, at = (b, rates_a - shift.T) if swap else (a, rates_b + shift.T)
            flat = at.reshape(1, -1)
            cdf, pdf = (f(flat).reshape(1, *at.shape).mean(2) for f in (wide.cdf, wide.pdf))
            return (1 - cdf if swap else cdf), pdf
        start, stop = np.maximum(b.start, a.start - shift), np.minimum(b.stop, a.stop - shift)
        half = np.maximum(stop - start, 0)[..., None] / 2
        rate_b = start[..., None] + half * (_NODES + 1)
        rate_a = (rate_b + shift[..., None]).reshape(len(half), -1)
        weights = half * _WEIGHTS * b.pdf(rate_b.reshape(len(half), -1)).reshape(rate_b.shape)
        cdf = (weights * a.cdf(rate_a).reshape(rate_b.shape)).sum(2) + 1 - b.cdf(a.stop - shift)
        return cdf.clip(0, 1), (weights * a.pdf(rate_a).reshape(rate_b.shape)).sum(2)

    @cached_property
    def _curves(self) -> Curves | Tabulated:
        start, stop = self._a.start - self._b.stop, self._a.stop - self._b.start
        if self._uneven:
            along = (1 - np.cos(np.pi * GRID[None, 1:-1])) / 2
            points = np.r_[start[0], (self._a.ppf(along) - self._b.ppf(1 - along))[0], stop[0]]
            return Tabulated(points, self._convolve(points[None])[0][0])
        cdf, density = self._convolve(start + (stop - start) * GRID)
        return Curves(start, stop, cdf, density * (stop - start) / CELLS)
