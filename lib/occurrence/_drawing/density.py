"""The curve of a posterior: of a rate, or of the difference between two."""

from __future__ import annotations

from typing import TYPE_CHECKING, Protocol

import numpy as np
from numpy.typing import ArrayLike

from occurrence._common.arrays import FloatOrArray

if TYPE_CHECKING:
    from matplotlib.axes import Axes

DIFFERENCE = r"Difference $\Delta\theta$ (points)"
_TAIL = 1e-6  # of a posterior, which its curve leaves out


class Density(Protocol):
    """What its curve needs of a posterior."""

    def pdf(self, value: ArrayLike, /) -> FloatOrArray: ...

    def ppf(self, quantile: ArrayLike, /) -> FloatOrArray: ...

    def interval(self) -> tuple[FloatOrArray, FloatOrArray]: ...


def draw_density(axes: Axes, posterior: Density, **style: object) -> None:
    """Its density in per cent, with the 68.3% interval shaded."""
    bulk = np.linspace(posterior.ppf(_TAIL), posterior.ppf(1 - _TAIL), 300)
    (curve,) = axes.plot(100 * bulk, posterior.pdf(bulk) / 100)
    curve.set(**style)
    curve.sticky_edges.y[:] = [0]  # no margin under zero, and still room for a higher curve

    low, high = posterior.interval()
    inside = np.linspace(low, high, 100)
    density = posterior.pdf(inside) / 100
    axes.fill_between(100 * inside, density, color=curve.get_color(), alpha=0.2, lw=0)
