"""The Kaplan–Meier curve as a figure, and as a table for a manuscript."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np
import pandas as pd

from occurrence._analysis.brighter.caveats import has_distance_errors
from occurrence._analysis.brighter.kaplan_meier import share_above
from occurrence._analysis.brighter.shares import (
    brighter_than,
    censored_luminosities,
    luminosity_unit,
)
from occurrence._analysis.notes import what_l_is
from occurrence._common.arrays import Array
from occurrence._drawing.style import line, luminosity_label
from occurrence._report.escaping import escape
from occurrence._report.latex import Table, numbers, text
from occurrence._survey.survey import Survey

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_MOST_STEPS = 1000


def draw_curve(axes: Axes, survey: Survey, seed: int, name: str, style: int) -> Array:
    """The curve in its 68.3% band. Returns the luminosities at which the band was drawn."""
    curve = brighter_than(survey, seed=seed)
    grid = curve["luminosity"].to_numpy()
    colour = line(style)["color"]
    axes.fill_between(grid, 100 * curve["low"], 100 * curve["high"], fc=colour, alpha=0.2)
    draw_steps(axes, survey, grid, name, style)
    axes.set(xlabel=luminosity_label(luminosity_unit(survey), survey._quantity), xscale="log")
    axes.set_ylabel("Share of objects above $L$ (%)")
    return np.asarray(grid)


def draw_steps(axes: Axes, survey: Survey, grid: Array, name: str, style: int) -> None:
    """The curve alone, from one end of the grid to the other, with a step at each detection."""
    values = censored_luminosities(survey)
    steps = np.unique(values[survey.detected])
    steps = steps[:: len(steps) // _MOST_STEPS + 1]
    corners = np.concatenate([grid[:1], steps.clip(grid[0], grid[-1]), grid[-1:]])
    shares = share_above(values, survey.detected, corners)
    axes.plot(corners, 100 * shares, label=name, drawstyle="steps-post", **line(style))


def share_table(name: str, curve: pd.DataFrame, survey: Survey) -> Table:
    """`curve` has the columns of `brighter_than`, and may have one of groups."""
    data = curve.rename(columns={"luminosity": "log_luminosity"})
    data["log_luminosity"] = np.log10(curve["luminosity"])
    shares = ["share", "low", "high"]
    data[shares] = 100 * curve[shares]

    columns = [
        numbers(r"$\log_{10} L$", data["log_luminosity"], 2),
        numbers(r"Share (\%)", data["share"]),
        numbers("from", data["low"], span=r"68.3\% band"),
        numbers("to", data["high"], span=r"68.3\% band"),
        numbers("Known below", data["fainter"], 0),
    ]
    groups = list(data.get("group", ()))
    if groups:
        columns.insert(0, text("Sample", groups))

    quantity = escape(survey._quantity)
    notes = (
        f"$L$ is {escape(what_l_is(survey))}. The share is the Kaplan--Meier estimate for "
        f"left-censored data, and assumes no {quantity} function."
    )
    if has_distance_errors(survey):
        notes += " The band includes distance errors."
    caption = f"The share of objects whose {quantity} is above $L$."
    return Table(name, caption, [columns], notes, data.round(2), groups)
