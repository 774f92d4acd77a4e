"""The look that all figures share, and how they are saved. Only drawing loads matplotlib."""

import io
import json
from importlib import import_module
from pathlib import Path
from typing import Any, TypeAlias

import numpy as np
import pandas as pd

from occurrence._common import notation
from occurrence._report.pdf import with_rounded_coordinates

Axes: TypeAlias = Any  # matplotlib's
Figure: TypeAlias = Any

COLUMN, PAGE = 3.4, 7.0  # inches
# Okabe and Ito's colours, which colour-blind readers can tell apart.
COLOURS = BLUE, ORANGE, GREEN, *_ = "#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9"
DASHES = ("-", "--", "-.", ":", (0, (5, 1, 1, 1, 1, 1)), (0, (7, 2)))
GREY = "0.45"
RATE = r"Occurrence rate $\theta$ (%)"


def house_style() -> list[Any]:
    from cycler import cycler

    lines = {"axes.prop_cycle": cycler(color=COLOURS, linestyle=DASHES)}
    return [Path(__file__).with_name("occurrence.mplstyle"), lines]


def pyplot() -> Any:
    return import_module("matplotlib.pyplot")


def styled() -> Any:
    """A context, so that a user's other figures keep their own style."""
    return pyplot().style.context(house_style())


def canvas(width: float, height: float, rows: int = 1, columns: int = 1, **options: Any) -> Any:
    return pyplot().subplots(rows, columns, figsize=(width, height), **options)


def panel(ax: Axes, width: float = 4.4, height: float = 2.7) -> Axes:
    """The user's axes, or else new ones."""
    return canvas(width, height)[1] if ax is None else ax


def line(number: int) -> dict[str, Any]:
    """Both a colour and a dash, so that a figure survives grey print."""
    return {"color": COLOURS[number % len(DASHES)], "linestyle": DASHES[number % len(DASHES)]}


def curves(table: pd.DataFrame, ylabel: str, ax: Axes, mark: float | None = None) -> Axes:
    """A line for each column, against a logarithmic index."""
    axes = table.rename(columns=label).plot(ax=panel(ax), marker="o", logx=True, ylabel=ylabel)
    if mark is not None:
        axes.axhline(mark, color="0.6", lw=0.6, zorder=0)
    axes.set_xticks(table.index, [f"{x:g}" for x in table.index])
    axes.minorticks_off()
    return axes


def bars(values: pd.Series, xlabel: str, ax: Axes) -> Axes:
    return values[::-1].rename(label).plot.barh(ax=panel(ax), xlabel=xlabel, ylabel="")


def label(text: object, most: int = 28) -> str:
    """A user's text, which matplotlib must neither typeset nor hide from a legend."""
    words = " ".join(str(text).split())
    short = words if len(words) <= most else f"{words[: most // 2]}…{words[1 - most // 2 :]}"
    return "\u200b" * short.startswith("_") + short.replace("$", r"\$")


def luminosity_label(unit: str) -> str:
    """The label of an axis of luminosity, or of a signal that does not fade with distance."""
    is_luminosity = "erg" in unit or "pc2" in unit
    name = "Luminosity" if is_luminosity else "Signal"
    return f"{name} $L$ ({notation.unit(unit)})"


def render(figure: Figure, form: str, record: dict[str, Any]) -> bytes:
    """With its provenance inside, and no date, so that a rerun gives the same bytes."""
    about = json.dumps(record, default=str)
    metadata: dict[str, dict[str, Any]] = {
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
    return with_rounded_coordinates(image.getvalue()) if form == "pdf" else image.getvalue()


def _freeze_layout(figure: Figure) -> None:
    """The layout solver's last digits differ from run to run, and a PDF would record them."""
    figure.draw_without_rendering()
    figure.set_layout_engine("none")
    for axes in figure.axes:
        axes.set_position(np.round(axes.get_position(original=True).bounds, 4))
