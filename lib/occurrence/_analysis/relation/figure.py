"""The luminosities and the rate against x, with their credible bands."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np

from occurrence._analysis.relation.covariate import Covariate
from occurrence._common.arrays import LEVELS, Array, central
from occurrence._report.style import (
    BLUE,
    GREY,
    ORANGE,
    PAGE,
    RATE,
    canvas,
    label,
    luminosity_label,
    panel,
)
from occurrence._survey.figure import draw_luminosities, legend_above

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

    from occurrence._analysis.relation.result import Relation

_MOST_MARKS = 2000


def draw_relation(relation: Relation, ax: Axes | None) -> Axes | Figure:
    """The luminosities, and beside them the rate if it was fitted."""
    if not relation._has_rate:
        axes = panel(ax)
        _draw_luminosities(axes, relation)
        return axes

    covariate = relation._covariate
    figure, (left, right) = canvas(PAGE, 3, columns=2)
    _draw_luminosities(left, relation)
    draw_rate(right, covariate, relation._detected, relation._rate(grid_across(covariate.x)))
    legend_above(right, columns=3)
    return figure


def _draw_luminosities(axes: Axes, relation: Relation) -> None:
    """The objects, under the emitters' mean with its 68.3% band, and their scatter about it."""
    covariate = relation._covariate
    seen = relation._survey._observations("A figure")[covariate.known]
    luminosity = np.where(seen.detected, seen.luminosity, seen.depth)
    is_drawn = np.isfinite(luminosity)
    axes.set(yscale="log", ylabel=luminosity_label(relation._unit))
    draw_luminosities(
        axes, covariate.x[is_drawn], luminosity[is_drawn], seen.detected[is_drawn], seen.snr
    )

    grid = grid_across(covariate.x)
    median, low, high = 10 ** central(relation._mean(grid))
    scatter = 10 ** np.median(relation.draws["scatter"])
    axes.fill_between(grid, low, high, fc=ORANGE, alpha=0.3, zorder=2.5)
    axes.plot(grid, median, "-", color=ORANGE, label="mean of emitters", zorder=2.6)
    axes.plot(grid, median * scatter, "--", color=ORANGE, lw=0.8, label="± scatter", zorder=2.6)
    axes.plot(grid, median / scatter, "--", color=ORANGE, lw=0.8, zorder=2.6)
    label_x(axes, covariate)
    legend_above(axes)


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
    if source.name is None or covariate.is_logarithm:
        axes.set_xlabel(label(covariate.name, 50))
    else:
        axes.set_xticks(list(source.ticks), list(source.ticks.values()))
        axes.set_xlabel(source.name.capitalize())


def _draw_marks(axes: Axes, x: Array, height: float, colour: str, name: str) -> None:
    places = np.unique(x)
    places = places[:: len(places) // _MOST_MARKS + 1]
    axes.plot(places, np.full(len(places), height), "|", color=colour, ms=5, label=name)
