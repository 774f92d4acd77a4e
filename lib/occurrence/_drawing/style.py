"""The look that all figures share, and how they are saved. Only drawing loads matplotlib."""

from __future__ import annotations

import io
import json
from collections.abc import Mapping
from contextlib import AbstractContextManager
from importlib import import_module
from pathlib import Path
from types import ModuleType
from typing import TYPE_CHECKING, Any

import numpy as np

from occurrence._common import notation
from occurrence._drawing.pdf import with_rounded_coordinates

if TYPE_CHECKING:
    import pandas as pd
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

# A journal's widths, in inches.
COLUMN = 3.4
PAGE = 7.0

# Okabe and Ito's colours, which colour-blind readers can tell apart.
BLUE = "#0072B2"
ORANGE = "#D55E00"
GREEN = "#009E73"
COLOURS = (BLUE, ORANGE, GREEN, "#CC79A7", "#E69F00", "#56B4E9")
DASHES = ("-", "--", "-.", ":", (0, (5, 1, 1, 1, 1, 1)), (0, (7, 2)))
GREY = "0.45"

RATE = r"Occurrence rate $\theta$ (%)"
_ZERO_WIDTH_SPACE = "\u200b"


def house_style() -> list[object]:
    """Our settings, as `pyplot.style.use` takes them."""
    from cycler import cycler

    lines = {"axes.prop_cycle": cycler(color=COLOURS, linestyle=DASHES)}
    return [Path(__file__).with_name("occurrence.mplstyle"), lines]


def pyplot() -> ModuleType:
    """matplotlib.pyplot, which is slow to import."""
    return import_module("matplotlib.pyplot")


def styled() -> AbstractContextManager[None]:
    """Our style as a context, so that a user's other figures keep their own."""
    context: AbstractContextManager[None] = pyplot().style.context(house_style())
    return context


def canvas(
    width: float, height: float, rows: int = 1, columns: int = 1, **options: object
) -> tuple[Figure, Any]:
    """A new figure, and its Axes or its array of them, as from `pyplot.subplots`."""
    figure, axes = pyplot().subplots(rows, columns, figsize=(width, height), **options)
    return figure, axes


def panel(ax: Axes | None, width: float = 4.4, height: float = 2.7) -> Axes:
    """The user's axes, or else new ones."""
    if ax is not None:
        return ax
    new: Axes = canvas(width, height)[1]
    return new


def figure_of(drawing: object) -> Figure:
    """The figure behind a Figure, an Axes or an array of Axes."""
    figure: Figure = np.asarray(drawing).flat[0].figure
    return figure


def line(number: int) -> dict[str, Any]:
    """Keywords for both a colour and a dash, so that a figure survives grey print."""
    place = number % len(DASHES)
    return {"color": COLOURS[place], "linestyle": DASHES[place]}


def curves(table: pd.DataFrame, ylabel: str, ax: Axes | None, mark: float | None = None) -> Axes:
    """A line for each column, against a logarithmic index, and a level line at `mark`."""
    axes = panel(ax)
    table.rename(columns=label).plot(ax=axes, marker="o", logx=True, ylabel=ylabel)
    if mark is not None:
        axes.axhline(mark, color="0.6", lw=0.6, zorder=0)
    axes.set_xticks(table.index, [notation.number(tick, digits=6) for tick in table.index])
    axes.minorticks_off()
    return axes


def bars(values: pd.Series, xlabel: str, ax: Axes | None) -> Axes:
    """A level bar for each value, with the first at the top."""
    axes = panel(ax)
    values[::-1].rename(label).plot.barh(ax=axes, xlabel=xlabel, ylabel="")
    return axes


def label(text: object, most: int = 28) -> str:
    """A user's text, which matplotlib must neither typeset nor hide from a legend."""
    words = " ".join(str(text).split())
    if len(words) > most:
        half = most // 2
        words = f"{words[:half]}…{words[1 - half :]}"
    if words.startswith("_"):  # a legend would leave it out
        words = _ZERO_WIDTH_SPACE + words
    return words.replace("$", r"\$")


def luminosity_label(unit: str, quantity: str = "luminosity") -> str:
    """The label of an axis of luminosity, or of the `quantity` that the author has named."""
    is_luminosity = "erg" in unit or "pc2" in unit
    if quantity == "luminosity" and not is_luminosity:  # it does not fade with distance
        quantity = "signal"
    return f"{label(notation.capitalised(quantity), 40)} $L$ ({notation.unit(unit)})"


def render(figure: Figure, form: str, record: Mapping[str, object]) -> bytes:
    """A figure's file, with its provenance and no date, so that a rerun gives the same bytes."""
    about = json.dumps(record, default=str)
    metadata: dict[str, dict[str, str | None]] = {
        "pdf": {"Subject": about, "CreationDate": None},
        "png": {"Description": about},
        "svg": {"Description": about, "Date": None},
    }
    image = io.BytesIO()
    with styled(), pyplot().rc_context({"pdf.compression": 6}):
        # The style sets how many ticks fit, and so how wide their labels are: lay out within it.
        if figure.get_constrained_layout():  # else it was frozen for an earlier format
            _freeze_layout(figure)
        figure.savefig(image, format=form, metadata=metadata[form])
    if form == "pdf":
        return with_rounded_coordinates(image.getvalue())
    return image.getvalue()


def _freeze_layout(figure: Figure) -> None:
    """The layout solver's last digits differ from run to run, and a PDF would record them."""
    figure.draw_without_rendering()
    figure.set_layout_engine("none")
    for axes in figure.axes:
        left, bottom, width, height = np.round(axes.get_position(original=True).bounds, 4)
        axes.set_position((left, bottom, width, height))
