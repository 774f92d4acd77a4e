"""A survey's usual picture: luminosity against distance, with arrows for the limits."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np

from occurrence._common.arrays import Array
from occurrence._drawing.style import BLUE, GREY, luminosity_label, panel
from occurrence._survey.survey import Survey

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.lines import Line2D

# An arrow that hangs from a bar at the origin, as the vertices of one line.
_ARROW = [(-0.25, 0), (0.25, 0), (0, 0), (0, -1), (-0.22, -0.62), (0, -1), (0.22, -0.62), (0, -1)]
_MOST_ARROWS = 200  # more would merge, so the rest of the limits are dots
_MOST_VECTORS = 2000  # more points are drawn as pixels, to keep a PDF small


def draw_survey(survey: Survey, ax: Axes | None) -> Axes:
    """Against distance where that differs from object to object, and otherwise against rank."""
    axes = panel(ax)
    detected = survey.detected
    if survey._signal is None:
        height = survey.objects["completeness"].to_numpy()
        axes.set(ylabel="Completeness", ylim=(-0.05, 1.05))
    else:
        seen = survey._observations("A figure")
        height = np.where(detected, seen.luminosity, seen.depth)
        name = luminosity_label(seen.signal.luminosity_unit, survey._quantity)
        axes.set(ylabel=name, yscale="log")

    is_drawn = np.isfinite(height)
    pc = survey._distances.nominal[is_drawn]
    if np.isfinite(pc).all() and len(np.unique(pc)) > 1:
        place = _along_distance(axes, pc)
    else:
        place = _along_rank(axes, height[is_drawn])

    if survey._signal is None:
        _draw_points(axes, place, height[is_drawn], detected[is_drawn])
    else:
        draw_luminosities(axes, place, height[is_drawn], detected[is_drawn], survey.snr)
    title = None
    if not is_drawn.all():
        title = f"{np.sum(~is_drawn):,} not drawn, for want of a flux or a distance"
    legend_above(axes, title)
    return axes


def draw_luminosities(axes: Axes, x: Array, luminosity: Array, detected: Array, snr: float) -> None:
    """A point for each detection, and an arrow down from each non-detection's threshold."""
    from matplotlib.markers import MarkerStyle
    from matplotlib.path import Path

    limits = np.flatnonzero(~detected)
    name = f"{len(limits):,} limits, at {snr:g}σ"
    colour = GREY
    with_arrows = limits
    if len(limits) > _MOST_ARROWS:
        name += " (most as grey dots)"
        colour = "0.25"
        _dots(axes, x[limits], luminosity[limits], "0.65").set_zorder(1.8)
        rng = np.random.default_rng(0)
        with_arrows = rng.choice(limits, _MOST_ARROWS // 2, replace=False)
    _dots(axes, x[detected], luminosity[detected], BLUE, f"{detected.sum():,} detected")
    axes.plot(
        x[with_arrows],
        luminosity[with_arrows],
        linestyle="none",
        marker=MarkerStyle(Path(_ARROW), fillstyle="none"),
        markersize=13,
        markeredgewidth=0.6,
        color=colour,
        label=name,
        zorder=1.9 if detected.sum() <= _MOST_ARROWS else 2.1,  # under a few dots, over a cloud
    )
    axes.margins(y=0.08)  # room for the lowest arrow


def legend_above(axes: Axes, title: str | None = None, columns: int = 2) -> None:
    """Out of the way of the points, with a solid marker for even the faintest cloud of them."""
    legend = axes.legend(
        loc="lower center", bbox_to_anchor=(0.5, 1), ncols=columns, title=title, title_fontsize=7
    )
    for handle in legend.get_lines():
        if handle.get_marker() == "o":
            handle.set(alpha=1, markersize=3.5)


def _draw_points(axes: Axes, x: Array, height: Array, detected: Array) -> None:
    _dots(axes, x[~detected], height[~detected], "0.65", f"{np.sum(~detected):,} undetected")
    _dots(axes, x[detected], height[detected], BLUE, f"{detected.sum():,} detected")


def _dots(axes: Axes, x: Array, y: Array, colour: str, name: str | None = None) -> Line2D:
    """The more there are, the smaller and fainter, so that a cloud shows its density."""
    crowding = max(len(x) / 100, 1)
    (dots,) = axes.plot(
        x,
        y,
        linestyle="none",
        marker="o",
        markersize=max(3.5 * crowding**-0.25, 1),
        markeredgewidth=0,
        alpha=max(crowding**-0.25, 0.1),
        color=colour,
        label=name,
        rasterized=len(x) > _MOST_VECTORS,
    )
    return dots


def _along_distance(axes: Axes, pc: Array) -> Array:
    unit, size = ("Mpc", 1e6) if np.median(pc) > 1e6 else ("pc", 1)
    axes.set_xlabel(f"Distance ({unit})")
    if pc.max() > 20 * pc.min():
        axes.set_xscale("log")
        axes.tick_params("x", which="minor", labelbottom=False)
    return np.asarray(pc / size)


def _along_rank(axes: Axes, height: Array) -> Array:
    from matplotlib.ticker import MaxNLocator

    axes.set_xlabel("Rank")
    axes.xaxis.set_major_locator(MaxNLocator("auto", integer=True))
    return np.asarray(np.argsort(np.argsort(height, kind="stable")) + 1)
