"""The curve of a posterior: of a rate, or of the difference between two."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np

from occurrence._common.errors import InputError
from occurrence._method.difference import Difference
from occurrence._method.summaries import Distribution
from occurrence._report.style import COLUMN, panel, styled

if TYPE_CHECKING:
    from matplotlib.axes import Axes

DIFFERENCE = r"Difference $\Delta\theta$ (points)"
_TAIL = 1e-6  # of a posterior, which its curve leaves out


def plot_density(posterior: Distribution, ax: Axes | None, name: str | None) -> Axes:
    """One curve on labelled axes, which may hold others already."""
    if posterior._batch:
        raise InputError("This is a batch of surveys. Make the posterior of one, and plot that.")
    with styled():
        axes = panel(ax, COLUMN, 2.4)
        draw_density(axes, posterior, label=name)
        if isinstance(posterior, Difference):
            axes.axvline(0, color="0.2", lw=0.6, ls=":")
            axes.set(xlabel=DIFFERENCE, ylabel="Density (per point)")
        else:
            axes.set(xlabel=f"{posterior._meaning} (%)", ylabel="Density (per %)")
    return axes


def draw_density(axes: Axes, posterior: Distribution, **style: object) -> None:
    """Its density in per cent, with the 68.3% interval shaded."""
    bulk = np.linspace(posterior.ppf(_TAIL), posterior.ppf(1 - _TAIL), 300)
    (curve,) = axes.plot(100 * bulk, posterior.pdf(bulk) / 100)
    curve.set(**style)
    curve.sticky_edges.y[:] = [0]  # no margin under zero, and still room for a higher curve

    low, high = posterior.interval()
    inside = np.linspace(low, high, 100)
    density = posterior.pdf(inside) / 100
    axes.fill_between(100 * inside, density, color=curve.get_color(), alpha=0.2, lw=0)
