"""The figure of a fitted luminosity function, over the detections and the survey's depth."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np
import pandas as pd

from occurrence._common.arrays import Array
from occurrence._drawing.style import GREY, label, line, luminosity_label, panel
from occurrence._survey.observations import Observations

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.lines import Line2D

_MOST_TICKS = 500  # for detections


def draw_function(
    functions: dict[str, pd.DataFrame],
    with_lower_fluxes: pd.DataFrame | None,
    observations: Observations,
    quantity: str,
    ax: Axes | None,
) -> Axes:
    """Each function is a table from `JointPosterior.luminosity_function`, on the same bins."""
    axes: Axes = panel(ax)
    for number, (name, function) in enumerate(functions.items()):
        middles = _bin_middles(function)
        style = line(number)
        low = 100 * function["per_dex_low"]
        high = 100 * function["per_dex_high"]
        axes.fill_between(middles, low, high, fc=style["color"], alpha=0.2)
        axes.plot(middles, 100 * function["per_dex"], label=label(name, 20), **style)
    if with_lower_fluxes is not None:
        per_dex = 100 * with_lower_fluxes["per_dex"]
        axes.plot(
            _bin_middles(with_lower_fluxes), per_dex, label="with the lower fluxes", **line(3)
        )
    _draw_detections(axes, observations)

    axes.set(xlabel=luminosity_label(observations.signal.luminosity_unit, quantity), xscale="log")
    lowest = min(function["per_dex_low"].min() for function in functions.values())
    _set_per_dex_axis(axes, lowest)

    depth = _draw_depth(axes, observations, middles)
    handles, _ = axes.get_legend_handles_labels()
    axes.legend(handles=[*handles, depth], loc="lower center", bbox_to_anchor=(0.5, 1), ncols=3)
    return axes


def _bin_middles(function: pd.DataFrame) -> Array:
    starts = function["luminosity"].to_numpy()
    return np.asarray(starts * np.sqrt(starts[1] / starts[0]))


def _draw_detections(axes: Axes, observations: Observations) -> None:
    """As ticks along the foot of the axes."""
    luminosities = np.unique(observations.luminosity[observations.luminosity > 0])
    luminosities = luminosities[:: len(luminosities) // _MOST_TICKS + 1]
    heights = np.full(len(luminosities), 0.035)
    foot = axes.get_xaxis_transform()
    axes.plot(luminosities, heights, "|", ms=7, transform=foot, color="black", label="detections")


def _set_per_dex_axis(axes: Axes, lowest_share: float) -> None:
    """From half of the lowest share to above all that is drawn, over five decades at most."""
    axes.set(ylabel="Objects per dex (%)", yscale="log")
    top = 1.5 * axes.dataLim.y1
    bottom = max(100 * lowest_share / 2, top / 1e5)
    # Two digits, so that another processor's rounding gives the same figure.
    axes.set_ylim(float(f"{bottom:.2g}"), float(f"{top:.2g}"))
    axes.yaxis.set_major_formatter("{x:g}")
    axes.yaxis.set_minor_formatter(_label_threes)


def _label_threes(value: float, _position: float) -> str:
    """Of the minor ticks, label only 0.3, 3, 30 and so on."""
    if f"{value:e}".startswith("3"):
        return f"{value:g}"
    return ""


def _draw_depth(axes: Axes, observations: Observations, luminosities: Array) -> Line2D:
    """On a second axis, the share of targets that were searched down to each luminosity."""
    searched = np.searchsorted(np.sort(observations.depth), luminosities, "right")
    targets = max(np.isfinite(observations.depth).sum(), 1)
    right = axes.twinx()
    right.plot(luminosities, 100 * searched / targets, color=GREY, lw=0.8, ls="-", label="depth")
    right.set(ylabel="Targets searched to $L$ (%)", ylim=(0, 102))
    right.spines["right"].set_visible(True)
    return right.lines[0]
