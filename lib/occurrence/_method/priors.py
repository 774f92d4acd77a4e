"""P(L): how bright an object is, given that it emits (the paper's equations 21 and 22).

Completeness needs only a prior's survival function, P(L ≥ luminosity). Each of the paper's priors
has a CDF of straight pieces in L: one piece if it is uniform, and two for the fit to the
Kaplan–Meier estimate.
"""

from __future__ import annotations

from dataclasses import dataclass, replace
from functools import cached_property
from itertools import pairwise
from typing import Protocol

import numpy as np
from numpy.typing import ArrayLike

from occurrence._common import notation
from occurrence._common.arrays import Array, Floats
from occurrence._common.errors import InputError
from occurrence._common.quantities import as_numbers
from occurrence._method.signals import FLUX_DENSITY, Signal

# A smooth distribution has no corners, so its knots go at these quantiles.
_TAILS = np.logspace(-9, -2, 8)
_KNOT_QUANTILES = np.concatenate([_TAILS, np.linspace(0.05, 0.95, 19), 1 - _TAILS[::-1]])

_MOST_POINTS = 2000  # of a CDF to fit, which bounds the memory
_TRIAL_BREAKS = 200
_ZOOMS = 3


class LuminosityDistribution(Protocol):
    """What a prior is made from: a `Polyline`, or a distribution of SciPy's."""

    def sf(self, luminosity: Array, /) -> Floats: ...

    def ppf(self, quantile: Array, /) -> Floats: ...


@dataclass(frozen=True)
class Polyline:
    """A distribution whose CDF joins `corners` at `heights` by straight lines, in L or in ln L."""

    corners: tuple[float, ...]
    heights: tuple[float, ...] = (0.0, 1.0)
    logarithmic: bool = False

    def sf(self, luminosity: ArrayLike) -> Floats:
        """P(L ≥ luminosity)."""
        share_above = 1 - np.array(self.heights)
        if self.logarithmic:
            log_luminosity = np.log(np.maximum(luminosity, self.corners[0]))
            return np.asarray(np.interp(log_luminosity, np.log(self.corners), share_above))
        return np.asarray(np.interp(np.asarray(luminosity), self.corners, share_above))

    def ppf(self, quantile: Array) -> Floats:
        """The luminosity that this share of emitters lies below."""
        if self.logarithmic:
            log_luminosity = np.interp(quantile, self.heights, np.log(self.corners))
            return np.asarray(np.exp(log_luminosity))
        return np.asarray(np.interp(quantile, self.heights, self.corners))


@dataclass(frozen=True)
class Prior:
    """The luminosity distribution of emitters. Build one with `make_prior`.

    Attributes
    ----------
    label : str
        Its name in results, such as "km" or "loguniform:1e12:1e14", or the one that you gave it.
    signal : Signal
        The kind of measurement that it suits, with its ``name``, ``flux_unit`` and
        ``luminosity_unit``.
    """

    label: str
    _distribution: LuminosityDistribution
    signal: Signal = FLUX_DENSITY
    _scale: float = 1.0  # our unit of luminosity per unit of the distribution
    _shape: str = ""  # such as "log-uniform", where the bounds are the user's own
    _first_label: str = ""  # what it was called before its author named it
    _made_for: str = ""  # such as "ultracool dwarfs", if it suits only one kind of object

    @property
    def unit(self) -> str:
        """The unit of its luminosities, such as "erg/s/Hz"."""
        return self.signal.luminosity_unit

    @property
    def bounds(self) -> tuple[float, float]:
        """The faintest and brightest luminosity in `unit`, leaving out 10⁻⁹ of an endless tail."""
        return float(self.knots[0]), float(self.knots[-1])

    def sf(self, luminosity: ArrayLike) -> Floats:
        """The survival function: the share of emitters that are at least this bright.

        Parameters
        ----------
        luminosity : float, array_like or Quantity
            Bare numbers are in `unit`. A Quantity, such as ``1e6 * u.W / u.Hz``, is converted.

        Returns
        -------
        numpy.ndarray
            P(L ≥ luminosity), in the shape of the argument.
        """
        luminosity = as_numbers(luminosity, "luminosity", self.unit)
        return np.asarray(self._distribution.sf(luminosity / self._scale))

    def ppf(self, quantile: ArrayLike) -> Floats:
        """The luminosity that this share of emitters lies below.

        Parameters
        ----------
        quantile : float or array_like
            Shares from 0 to 1, such as 0.5 for the median.

        Returns
        -------
        numpy.ndarray
            Luminosities in `unit`, in the shape of the argument.
        """
        quantile = as_numbers(quantile, "quantile")
        return np.asarray(self._distribution.ppf(quantile) * self._scale)

    @cached_property
    def knots(self) -> Floats:
        """The luminosities between which `sf` is smooth, at most a factor of 100 apart."""
        if isinstance(self._distribution, Polyline) and self._distribution.corners[0] > 0:
            knots = np.array(self._distribution.corners) * self._scale
        else:
            share_positive = self.sf(0.0)
            knots = self.ppf(1 - share_positive * (1 - _KNOT_QUANTILES))
        knots = np.unique(knots[np.isfinite(knots) & (knots > 0)])
        if len(knots) < 2:
            raise InputError(f"The prior {self.label} needs a spread of positive luminosities.")

        pieces = [knots[:1]]
        for faint, bright in pairwise(knots):
            steps = int(np.log10(bright / faint) // 2) + 1
            pieces.append(np.geomspace(faint, bright, steps + 1)[1:])
        return np.concatenate(pieces)

    @property
    def _spec(self) -> str:
        """What it is, whatever its author calls it: for a record, and for knowing it again."""
        return self._first_label or self.label

    @property
    def _title(self) -> str:
        """As a caption or a legend has it."""
        if self._shape and not self._first_label and isinstance(self._distribution, Polyline):
            faint, *_, bright = np.multiply(self._distribution.corners, self._scale)
            return f"{self._shape} from {notation.span(faint, bright, self.unit)}"
        return self.label

    def _converted(self, signal: Signal, scale: float) -> Prior:
        """The same prior for another signal, in whose unit luminosities are `scale` times more."""
        return replace(self, signal=signal, _scale=self._scale * scale)


def fit_two_pieces(luminosities: ArrayLike, faint: float, bright: float) -> Polyline:
    """Least-squares fit to the Kaplan–Meier CDF of uncensored data, which is i/n at the i-th.

    Two straight pieces in L run from 0 at `faint`, through a free break, to 1 at `bright`.
    """
    ordered = np.sort(np.asarray(luminosities, dtype=float))
    n = len(ordered)
    kept = np.linspace(0, n - 1, min(n, _MOST_POINTS)).astype(int)
    luminosity = np.clip(ordered[kept], faint, bright)
    cdf = (kept + 1) / n

    # The misfit has a local minimum between each pair of points: scan for the break, and zoom.
    breaks = np.array([faint, np.nan, bright])  # the best so far, between its two neighbours
    for _ in range(_ZOOMS):
        scan = np.geomspace(breaks[0], breaks[2], _TRIAL_BREAKS + 2)
        heights, misfits = _fit_heights(luminosity, cdf, faint, scan[1:-1, None], bright)
        best = np.argmin(misfits)
        breaks = scan[best : best + 3]
    return Polyline((faint, float(breaks[1]), bright), (0.0, float(heights[best]), 1.0))


def _fit_heights(
    luminosity: Array, cdf: Array, faint: float, breaks: Array, bright: float
) -> tuple[Array, Array]:
    """For each of a column of breaks, the best height of the CDF there, and the squared misfit."""
    # The model is linear in that height: height × tent + ramp.
    ramp = np.maximum(luminosity - breaks, 0) / (bright - breaks)
    tent = np.minimum((luminosity - faint) / (breaks - faint), 1) - ramp
    heights = (tent * (cdf - ramp)).sum(axis=1) / np.maximum((tent**2).sum(axis=1), 1e-300)
    heights = heights.clip(0, 1)
    residuals = heights[:, None] * tent + ramp - cdf
    return heights, (residuals**2).sum(axis=1)
