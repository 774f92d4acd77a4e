"""Figures of the simulations: the paper's figures 3 to 5."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from itertools import product
from typing import TYPE_CHECKING

import numpy as np
import pandas as pd

from occurrence._common.arrays import LEVELS, Array
from occurrence._drawing.style import BLUE, COLOURS, DASHES, GREEN, GREY, ORANGE, PAGE, canvas
from occurrence.paper._validation_tables import INTERVALS, TRUTHS, describe, subscripted

if TYPE_CHECKING:
    from matplotlib.artist import Artist
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

Trials = dict[str, Array]  # each trial's rates and intervals, by name

_COLOURS = {"emit": GREEN, "detect": ORANGE, "calc": BLUE}
_DASHES = {"emit": "-.", "detect": "--", "calc": "-"}
_WORDS = {"emit": "share of emitters", "detect": "detection rate", "calc": "calculated rate"}
_BLOCK = ("Histogram", "Credible", "Bootstrap")  # the panels of one suite and true rate
_SHADE = 0.25  # the opacity of one interval
_LEVEL_MARKERS = ("o", "s", "^")
_SIZE_DASHES = DASHES[3::-1]  # from dotted for the smallest survey to solid for the largest


def trials_figure(results: Mapping[tuple[str, float], Trials]) -> Figure:
    """A block of three panels for each suite (down) and true rate (across)."""
    suites = list(dict.fromkeys(suite for suite, _ in results))
    rates = list(dict.fromkeys(rate for _, rate in results))
    height = 2.75 * len(suites) + 0.4
    figure, grid = canvas(PAGE, height, len(_BLOCK) * len(suites), len(rates), sharex=True)

    for (suite, rate), trials in results.items():
        top = len(_BLOCK) * suites.index(suite)
        block = grid[top : top + len(_BLOCK), rates.index(rate)]
        histogram, credible, bootstrap = block
        _draw_histograms(histogram, trials)
        histogram.set_title(rf"{describe(suite)}, $\theta$ = {rate:.0%}")
        _draw_intervals(credible, trials, "calc")
        _draw_intervals(bootstrap, trials, "detect")
        for axes, name in zip(block, _BLOCK, strict=True):
            axes.axvline(100 * rate, color="k", lw=0.6)
            axes.set(yticks=[], xlim=(0, 100))
            if rate == rates[0]:
                axes.set_ylabel(name)
    for axes in grid[-1]:
        axes.set_xlabel("Rate (%)")
    figure.legend(handles=_trials_legend(), loc="outside upper center", ncols=4)
    return figure


def _draw_histograms(axes: Axes, trials: Trials) -> None:
    """Each rate's histogram, scaled to its peak, under a mark at its mean."""
    for name, colour in _COLOURS.items():
        counts, edges = np.histogram(100 * trials[name], np.arange(-1.5, 103, 3))
        axes.stairs(counts / counts.max(), edges, color=colour, ls=_DASHES[name], lw=1)
        axes.plot(100 * trials[name].mean(), 1.15, "v", color=colour, ms=3)
    axes.set_ylim(0, 1.3)


def _draw_intervals(axes: Axes, trials: Trials, estimate: str) -> None:
    """A thin row for each trial, in order of its 68.3% interval."""
    low = 100 * trials[f"{estimate}_low"]  # a column for each level
    high = 100 * trials[f"{estimate}_high"]
    order = np.lexsort((high[:, 0], low[:, 0]))
    rows = np.arange(len(order))
    colour = _COLOURS[estimate]
    for left, right in zip(low[order].T, high[order].T, strict=True):
        axes.fill_betweenx(rows, left, right, alpha=_SHADE, color=colour, lw=0, rasterized=True)
    axes.plot(100 * trials[estimate][order], rows, ",", color=colour, lw=0, rasterized=True)
    axes.set_ylim(0, len(rows))


def _trials_legend() -> list[Artist]:
    from matplotlib.lines import Line2D
    from matplotlib.patches import Patch

    handles: list[Artist] = []
    for name, colour in _COLOURS.items():
        handles.append(Line2D([], [], color=colour, ls=_DASHES[name], label=_WORDS[name]))
    handles.append(Line2D([], [], color=GREY, marker="v", ls="", label="mean"))
    handles.append(Line2D([], [], color="k", lw=0.6, label="true rate"))
    for number, level in enumerate(LEVELS.values()):
        layers = len(LEVELS) - number  # an interval lies over all the wider ones
        opacity = 1 - (1 - _SHADE) ** layers
        handles.append(Patch(color="0.2", alpha=opacity, lw=0, label=f"{level:.1%} interval"))
    return handles


def coverage_figure(simulations: pd.DataFrame, suites: list[str]) -> Figure:
    """How often each kind of interval holds each truth (down), in each suite (across)."""
    kinds = list(product(TRUTHS, INTERVALS))
    figure, grid = canvas(PAGE, 6.4, len(kinds), len(suites), sharex=True, sharey=True)

    for panels, suite in zip(grid.T, suites, strict=True):
        rows = simulations[simulations["suite"] == suite]
        for axes, (truth, estimate) in zip(panels, kinds, strict=True):
            _draw_coverage(axes, rows, f"{estimate}_covers_{truth}")
            if suite == suites[0]:
                symbol = subscripted(r"\theta", truth)
                axes.set_ylabel(f"{INTERVALS[estimate]} interval\nholds {symbol} (%)")
        panels[0].set_title(describe(suite))
        panels[-1].set(xlabel=r"True rate $\theta$ (%)", ylim=(-3, 103))

    handles = _coverage_legend(simulations["n"].unique())
    figure.legend(handles=handles, loc="outside upper center", ncols=len(handles))
    return figure


def coverage_panel(axes: Axes, simulations: pd.DataFrame, suite: str) -> Axes:
    """The one panel of that figure that matters most: the credible interval and the true rate."""
    rows = simulations[simulations["suite"] == suite]
    _draw_coverage(axes, rows, "calc_covers_true")
    axes.set(xlabel=r"True rate $\theta$ (%)", ylabel=r"Credible interval holds $\theta$ (%)")
    axes.set(title=describe(suite), ylim=(-3, 103))
    axes.legend(handles=_coverage_legend(rows["n"].unique()), ncols=2)
    return axes


def _draw_coverage(axes: Axes, rows: pd.DataFrame, coverage: str) -> None:
    """A curve for each level and size of survey, with a grey line at each level."""
    for number, (key, level) in enumerate(LEVELS.items()):
        axes.axhline(100 * level, color="0.6", lw=0.5, zorder=0)
        for size, dashes in zip(rows["n"].unique(), _SIZE_DASHES, strict=True):
            of_size = rows[rows["n"] == size]
            axes.plot(
                of_size["theta_true"],
                of_size[f"{coverage}_{key}"],
                color=COLOURS[number],
                marker=_LEVEL_MARKERS[number],
                ls=dashes,
                ms=2,
                lw=0.8,
            )


def _coverage_legend(sizes: Sequence[int]) -> list[Artist]:
    from matplotlib.lines import Line2D

    handles: list[Artist] = []
    for level, colour, marker in zip(LEVELS.values(), COLOURS, _LEVEL_MARKERS, strict=False):
        handles.append(Line2D([], [], color=colour, marker=marker, ls="", label=f"{level:.1%}"))
    for size, dashes in zip(sizes, _SIZE_DASHES, strict=True):
        handles.append(Line2D([], [], color=GREY, ls=dashes, label=f"N = {size}"))
    return handles
