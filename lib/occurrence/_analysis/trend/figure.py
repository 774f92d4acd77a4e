"""A rate against x, with its credible bands."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np

from occurrence._analysis.trend.covariate import Covariate
from occurrence._common.arrays import LEVELS, Array, central
from occurrence._report.style import BLUE, GREY, ORANGE, RATE, label

if TYPE_CHECKING:
    from matplotlib.axes import Axes


def grid_across(x: Array) -> Array:
    """Enough points for a smooth curve, from the least x to the greatest."""
    return np.linspace(x.min(), x.max(), 100)


def draw_rate(axes: Axes, covariate: Covariate, detected: Array, rates: Array) -> None:
    """Draw `rates`, a row a draw on `grid_across`, between marks for the objects."""
    grid = grid_across(covariate.x)
    for level, opacity in ((LEVELS["95"], 0.15), (LEVELS["68"], 0.35)):
        median, low, high = 100 * central(rates, level)
        axes.fill_between(grid, low, high, fc=BLUE, alpha=opacity, label=f"{level:.1%}")
    axes.plot(grid, median, "-", color=BLUE, label="median")
    _draw_marks(axes, covariate.x[detected], 103, ORANGE, "detected")
    _draw_marks(axes, covariate.x[~detected], -3, GREY, "undetected")
    axes.set(ylabel=RATE, ylim=(-7, 107))
    label_x(axes, covariate)


def label_x(axes: Axes, covariate: Covariate) -> None:
    """Name the axis of x, and mark it in the column's own terms."""
    source = covariate.source
    if source.name is None:
        axes.set_xlabel(label(covariate.name, 50))
    else:
        axes.set_xticks(list(source.ticks), list(source.ticks.values()))
        axes.set_xlabel(source.name.capitalize())


def _draw_marks(axes: Axes, x: Array, height: float, colour: str, name: str) -> None:
    places = np.unique(x)
    axes.plot(places, np.full(len(places), height), "|", color=colour, ms=5, label=name)
