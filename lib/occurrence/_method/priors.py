"""Luminosity priors: how bright an object is, given that it emits."""

from dataclasses import dataclass, replace
from functools import cached_property
from itertools import pairwise
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from occurrence._common import notation
from occurrence._common.arrays import Array
from occurrence._common.errors import InputError
from occurrence._common.quantities import as_numbers
from occurrence._method.signals import FLUX_DENSITY, Signal

_TAILS = np.logspace(-9, -2, 8)
_QUANTILES = np.r_[_TAILS, np.linspace(0.05, 0.95, 19), 1 - _TAILS[::-1]]


@dataclass(frozen=True)
class Polyline:
    """A distribution whose CDF joins `corners` at `heights` by straight lines, in L or in ln L."""

    corners: tuple[float, ...]
    heights: tuple[float, ...] = (0.0, 1.0)
    logarithmic: bool = False

    def sf(self, luminosity: ArrayLike) -> Array:
        x, corners = np.asarray(luminosity), np.array(self.corners)
        if self.logarithmic:
            x, corners = np.log(np.maximum(x, corners[0])), np.log(corners)
        return np.asarray(np.interp(x, corners, 1 - np.array(self.heights)))

    def ppf(self, quantile: Array) -> Array:
        if self.logarithmic:
            return np.asarray(np.exp(np.interp(quantile, self.heights, np.log(self.corners))))
        return np.asarray(np.interp(quantile, self.heights, self.corners))


@dataclass(frozen=True)
class Prior:
    """The luminosity distribution of emitters. Build one with `make_prior`."""

    label: str
    _distribution: Any
    signal: Signal = FLUX_DENSITY
    _scale: float = 1.0  # our unit of luminosity per unit of the distribution
    _shape: str = ""  # "uniform" or "log-uniform", where the user gave the bounds

    @property
    def unit(self) -> str:
        return self.signal.luminosity_unit

    @property
    def bounds(self) -> tuple[float, float]:
        """The faintest and brightest luminosity, leaving out 10⁻⁹ of an endless tail."""
        return float(self.knots[0]), float(self.knots[-1])

    def sf(self, luminosity: ArrayLike) -> Array:
        """P(L ≥ luminosity). Bare numbers are in `unit`."""
        luminosity = as_numbers(luminosity, "luminosity", self.unit)
        return np.asarray(self._distribution.sf(np.divide(luminosity, self._scale)))

    def ppf(self, quantile: ArrayLike) -> Array:
        """The luminosity that this share of emitters lies below, in `unit`."""
        quantile = as_numbers(quantile, "quantile")
        return np.asarray(self._distribution.ppf(quantile) * self._scale)

    @cached_property
    def knots(self) -> Array:
        """Luminosities between which `sf` is smooth, at most a factor of 100 apart."""
        if isinstance(self._distribution, Polyline) and self._distribution.corners[0] > 0:
            knots = np.array(self._distribution.corners) * self._scale
        else:
            knots = self.ppf(1 - self.sf(0.0) * (1 - _QUANTILES))
        knots = np.unique(knots[np.isfinite(knots) & (knots > 0)])
        if len(knots) < 2:
            raise InputError(f"The prior {self.label} needs a spread of positive luminosities.")
        pieces = [np.geomspace(a, b, int(np.log10(b / a) // 2) + 2)[1:] for a, b in pairwise(knots)]
        return np.concatenate([knots[:1], *pieces])

    @property
    def _title(self) -> str:
        """As a caption or a legend has it."""
        if not self._shape:
            return self.label
        faint, bright = np.multiply(self._distribution.corners, self._scale)
        return f"{self._shape} from {notation.span(faint, bright, self.unit)}"

    def _converted(self, signal: Signal, scale: float) -> "Prior":
        """The same prior for another signal, in whose unit luminosities are `scale` times more."""
        return replace(self, signal=signal, _scale=self._scale * scale)


def fit_two_pieces(luminosities: ArrayLike, faint: float, bright: float) -> Polyline:
    """Least-squares fit to the Kaplan–Meier CDF of uncensored data, which is i/n at the i-th.

    Two straight pieces in L run from 0 at `faint`, through a free break, to 1 at `bright`.
    """
    x = np.sort(np.asarray(luminosities, dtype=float))
    cdf = np.arange(1, len(x) + 1) / len(x)
    sample = np.linspace(0, len(x) - 1, min(len(x), 2000)).astype(int)  # bounds the memory
    x, cdf = np.clip(x[sample], faint, bright), cdf[sample]

    # The misfit has a local minimum between each pair of points: scan for the break, and zoom.
    low, high = faint, bright
    for _ in range(3):
        breaks = np.geomspace(low, high, 202)
        trial = breaks[1:-1, None]
        # For a given break, the model is linear in the break's height: height × tent + ramp.
        ramp = np.maximum(x - trial, 0) / (bright - trial)
        tent = np.minimum((x - faint) / (trial - faint), 1) - ramp
        height = (tent * (cdf - ramp)).sum(1) / np.maximum((tent**2).sum(1), 1e-300)
        height = height.clip(0, 1)
        best = np.argmin(((height[:, None] * tent + ramp - cdf) ** 2).sum(1))
        low, high = breaks[best], breaks[best + 2]
    return Polyline((faint, float(breaks[best + 1]), bright), (0.0, float(height[best]), 1.0))
