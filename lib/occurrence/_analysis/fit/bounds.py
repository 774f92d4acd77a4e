"""The bounds between which a luminosity function is fitted."""

from __future__ import annotations

import math
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING

import numpy as np

from occurrence._common import notation
from occurrence._common.arrays import Floats
from occurrence._common.errors import UnavailableError
from occurrence._method.signals import Signal

NOT_FIXED = (
    "A trend, a plan, a simulation and an object's own completeness each need a fixed luminosity "
    "prior, which fit is not. Give one that is shaped like the fitted function, such as "
    "loguniform:LO:HI, and try others to see how much the answer depends on it."
)


@dataclass(frozen=True)
class FitBounds:
    """A request to fit the luminosity function, as ``make_prior("fit:LO:HI")`` returns it.

    Give it to `estimate` in place of a prior. The rate is then the share of objects above the
    faint bound. It holds no distribution, so it can give no completeness by itself.

    Attributes
    ----------
    label : str
        The text that asked for the fit, or the name that you gave it.
    bounds : tuple of float
        The faint and the bright bound, in `unit`. The bright one is infinite if none was given.
    signal : Signal
        The kind of signal that the bounds suit.
    """

    label: str
    bounds: tuple[float, float]
    signal: Signal
    _first_label: str = ""  # what it was called before its author named it

    @property
    def unit(self) -> str:
        """The unit of the bounds, such as ``"erg/s/Hz"``."""
        return self.signal.luminosity_unit

    @property
    def knots(self) -> Floats:
        """The two bounds, as an array."""
        return np.array(self.bounds)

    if not TYPE_CHECKING:  # a type checker would take it for a promise of every attribute

        def __getattr__(self, name):
            """Say why a fit lacks the methods of a fixed prior."""
            if name in ("sf", "ppf"):
                raise UnavailableError(NOT_FIXED)
            raise AttributeError(f"'FitBounds' object has no attribute {name!r}")

    @property
    def _spec(self) -> str:
        """What it is, whatever its author calls it."""
        return self._first_label or self.label

    @property
    def _faint_bound(self) -> str:
        """With its unit, as print has it."""
        return notation.quantity(self.bounds[0], self.unit)

    @property
    def _title(self) -> str:
        """As a caption or a legend has it."""
        if self._first_label:
            return self.label
        faint, bright = self.bounds
        if math.isinf(bright):
            return f"fitted above {self._faint_bound}"
        return f"fitted from {notation.span(faint, bright, self.unit)}"

    def _converted(self, signal: Signal, scale: float) -> FitBounds:
        """The same bounds for another signal, in whose unit they are `scale` times more."""
        faint, bright = self.bounds
        return replace(self, bounds=(faint * scale, bright * scale), signal=signal)
