"""Figures of the simulations: the paper's figures 3 to 5."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd

from occurrence._catalogue.population import SUITES
from occurrence._common.arrays import LEVELS, Array
from occurrence._report.style import BLUE, COLOURS, GREEN, GREY, ORANGE, PAGE, Figure, canvas, line

_COLOURS = {"emit": GREEN, "detect": ORANGE, "calc": BLUE}
_WORDS = {"emit": "share of emitters", "detect": "detection rate", "calc": "calculated rate"}
_TRUE = r"True rate $\theta$ (%)"


def trials_figure(trials: Mapping[tuple[str, float], dict[str, Array]]) -> Figure:
    """A block of three panels for each suite (down) and true rate (across)."""
    from matplotlib.lines import Line2D
    from matplotlib.patches import Patch

    suites, rates = (list(dict.fromkeys(keys)) for keys in zip(*trials, strict=True))
    figure, grid = canvas(PAGE, 2.75 * len(suites) + 0.4, 3 * len(suites), len(rates), sharex=True)
    for (suite, rate), results in trials.items():
        top, *lower = grid[3 * suites.index(suite) :, rates.index(rate)][:3]
        for i, (name, colour) in enumerate(_COLOURS.items()):
            counts, edges = np.histogram(100 * results[name], np.arange(-1.5, 103, 3))
            top.stairs(
                counts / counts.max(), edges, color=colour, ls=line(2 - i)["linestyle"], lw=1
            )
            top.plot(100 * results[name].mean(), 1.15, "v", color=colour, ms=3)
        top.set(title=rf"{SUITES[suite][2]}, $\theta$ = {rate:.0%}", ylim=(0, 1.3))
        for axes, name in zip(lower, ("calc", "detect"), strict=True):
            _sorted_intervals(axes, results, name)
        for axes, words in zip((top, *lower), ("Histogram", "Credible", "Bootstrap"), strict=True):
            axes.axvline(100 * rate, color="k", lw=0.6)
            axes.set(yticks=[], xlim=(0, 100), ylabel=words if rate == rates[0] else "")
    for axes in grid[-1]:
        axes.set_xlabel("Rate (%)")
    handles: list[Any] = [
        Line2D([], [], color=colour, ls=line(2 - i)["linestyle"], label=_WORDS[name])
        for i, (name, colour) in enumerate(_COLOURS.items())
    ]
    handles += [Line2D([], [], color=GREY, marker="v", ls="", label="mean")]
    handles += [Line2D([], [], color="k", lw=0.6, label="true rate")]
    handles += [
        Patch(color="0.2", alpha=1 - 0.75 ** (3 - i), lw=0, label=f"{level:.1%} interval")
        for i, level in enumerate(LEVELS.values())
    ]
    figure.legend(handles=handles, loc="outside upper center", ncols=4)
    return figure


def _sorted_intervals(axes: Any, results: dict[str, Array], name: str) -> None:
    low, high = 100 * results[f"{name}_low"], 100 * results[f"{name}_high"]
    order, rank = np.lexsort((high[:, 0], low[:, 0])), np.arange(len(low))
    style = {"color": _COLOURS[name], "lw": 0, "rasterized": True}
    for level in range(len(LEVELS)):
        axes.fill_betweenx(rank, low[order, level], high[order, level], alpha=0.25, **style)
    axes.plot(100 * results[name][order], rank, ",", **style)
    axes.set_ylim(0, len(rank))


def coverage_figure(simulations: pd.DataFrame, suites: list[str]) -> Figure:
    from matplotlib.lines import Line2D

    figure, grid = canvas(PAGE, 6.4, 4, len(suites), sharex=True, sharey=True)
    kinds = [(name, target) for target in ("emit", "true") for name in ("calc", "detect")]
    sizes = simulations["n"].unique()
    for panels, suite in zip(grid.T, suites, strict=True):
        for axes, (name, target) in zip(panels, kinds, strict=True):
            for i, (key, level) in enumerate(LEVELS.items()):
                axes.axhline(100 * level, color="0.6", lw=0.5, zorder=0)
                for j, n in enumerate(sizes):
                    rows = simulations[(simulations["suite"] == suite) & (simulations["n"] == n)]
                    covered = rows[f"{name}_covers_{target}_{key}"]
                    style = {"color": COLOURS[i], "marker": "os^"[i], "ms": 2, "lw": 0.8}
                    axes.plot(rows["theta_true"], covered, ls=line(3 - j)["linestyle"], **style)
            if suite == suites[0]:
                interval = "Credible" if name == "calc" else "Bootstrap"
                axes.set_ylabel(
                    f"{interval} interval\n" + rf"holds $\theta_\mathrm{{{target}}}$ (%)"
                )
        panels[0].set_title(SUITES[suite][2])
        panels[-1].set(xlabel=_TRUE, ylim=(-3, 103))
    handles = [
        Line2D([], [], color=COLOURS[i], marker="os^"[i], ls="", label=f"{level:.1%}")
        for i, level in enumerate(LEVELS.values())
    ]
    for j, n in enumerate(sizes):
        handles.append(Line2D([], [], color=GREY, ls=line(3 - j)["linestyle"], label=f"N = {n}"))
    figure.legend(handles=handles, loc="outside upper center", ncols=len(handles))
    return figure
