"""The luminosities and the rate against x, with their credible bands."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np

from occurrence._analysis.relation.covariate import Covariate
from occurrence._analysis.relation.solution import Solution
from occurrence._common.arrays import LEVELS, Array, central
from occurrence._common.errors import listing
from occurrence._drawing.style import (
    BLUE,
    COLUMN,
    GREY,
    ORANGE,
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

_BANDS = ((LEVELS["95"], 0.15), (LEVELS["68"], 0.35))  # each level, and its opacity
_MOST_MARKS = 2000
_STRIP = 0.25  # half the width over which a group's objects are spread
_GROUPS = np.array([0, 1])  # their x


def draw_relation(solution: Solution, ax: Axes | None) -> Axes | Figure:
    """The luminosities, and under them the rate if it was fitted and the figure is ours."""
    if ax is not None or not solution.has_rate:
        axes = panel(ax, COLUMN, 3)
        _draw_luminosities(axes, solution)
        return axes

    covariate = solution.covariate
    figure, (top, bottom) = canvas(COLUMN, 4.8, rows=2, sharex=True, height_ratios=[3, 2])
    _draw_luminosities(top, solution)
    top.set_xlabel("")
    if covariate.categories:
        _draw_rates_of_groups(bottom, solution)
    else:
        draw_rate(bottom, covariate, solution.detected, solution.rate(grid_across(covariate.x)))
    legend_above(bottom, columns=3)
    return figure


def _draw_luminosities(axes: Axes, solution: Solution) -> None:
    """The objects, as they would be at the adjusted columns' means, under the fit."""
    covariate = solution.covariate
    seen = solution.survey._observations("A figure")[covariate.known]
    luminosity = np.where(seen.detected, seen.luminosity, seen.depth)
    for term in solution.design.terms:
        slope = np.median(solution.of(f"luminosity_slope[{term.key}]"))
        luminosity = luminosity / 10 ** (slope * (term.values - term.values.mean()))

    x = covariate.x
    if covariate.categories:
        x = x + np.random.default_rng(0).uniform(-_STRIP, _STRIP, len(x))
    is_drawn = np.isfinite(luminosity)
    title = luminosity_label(seen.signal.luminosity_unit, solution.survey._quantity)
    axes.set(yscale="log", ylabel=title)
    draw_luminosities(axes, x[is_drawn], luminosity[is_drawn], seen.detected[is_drawn], seen.snr)

    if covariate.categories:
        across = 1.2 * np.array([-_STRIP, _STRIP])
        _draw_mean(axes, solution, x=np.zeros(2), places=across)
        _draw_mean(axes, solution, x=np.ones(2), places=1 + across, is_named=False)
    else:
        grid = grid_across(covariate.x)
        _draw_mean(axes, solution, x=grid, places=grid)
    label_x(axes, covariate)
    held = listing([held.name for held in solution.design.adjusted])
    legend_above(axes, title=f"At equal {label(held, 50)}" if held else None)


def _draw_mean(
    axes: Axes, solution: Solution, x: Array, places: Array, *, is_named: bool = True
) -> None:
    """The emitters' mean at each x, with its 68.3% band, and their scatter about it."""
    median, low, high = 10 ** central(solution.mean(x))
    scatter = 10 ** np.median(solution.scatter(x), axis=0)
    axes.fill_between(places, low, high, fc=ORANGE, alpha=0.3, zorder=2.5)
    (mean,) = axes.plot(places, median, "-", color=ORANGE, zorder=2.6)
    (above,) = axes.plot(places, median * scatter, "--", color=ORANGE, lw=0.8, zorder=2.6)
    axes.plot(places, median / scatter, "--", color=ORANGE, lw=0.8, zorder=2.6)
    if is_named:
        mean.set_label("mean of emitters")
        above.set_label("± scatter")


def _draw_rates_of_groups(axes: Axes, solution: Solution) -> None:
    """Each group's median, in bars for its two intervals."""
    for level, opacity in _BANDS:
        median, low, high = 100 * central(solution.rate(_GROUPS), level)
        name = f"{level:.1%}"
        axes.bar(_GROUPS, high - low, 2 * _STRIP, low, fc=BLUE, alpha=opacity, label=name)
    axes.hlines(median, _GROUPS - _STRIP, _GROUPS + _STRIP, BLUE, label="median")
    axes.set(ylabel=RATE, ylim=(0, 100))
    label_x(axes, solution.covariate)


def grid_across(x: Array) -> Array:
    """Enough points for a smooth curve, from the least x to the greatest."""
    return np.linspace(x.min(), x.max(), 100)


def draw_rate(axes: Axes, covariate: Covariate, detected: Array, rates: Array) -> None:
    """Draw `rates`, a row a draw on `grid_across`, between marks for the objects."""
    grid = grid_across(covariate.x)
    for level, opacity in _BANDS:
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
    if covariate.categories:
        axes.set_xticks(_GROUPS, [label(name, 20) for name in covariate.categories])
        axes.tick_params("x", which="minor", bottom=False, top=False)
        axes.set(xlabel=label(covariate.name, 50), xlim=(-0.5, 1.5))
    elif source.name is None or covariate.is_logarithm:
        axes.set_xlabel(label(covariate.name, 50))
    else:
        axes.set_xticks(list(source.ticks), list(source.ticks.values()))
        axes.set_xlabel(source.name.capitalize())


def _draw_marks(axes: Axes, x: Array, height: float, colour: str, name: str) -> None:
    places = np.unique(x)
    places = places[:: len(places) // _MOST_MARKS + 1]
    axes.plot(places, np.full(len(places), height), "|", color=colour, ms=5, label=name)
