"""The look that all figures share, and how they are saved."""

import io
import json
from pathlib import Path
from typing import Any

import matplotlib.style
from matplotlib.figure import Figure
from matplotlib.transforms import Bbox

COLUMN, PAGE = 3.4, 7.0  # inches
DASHES = ("-", "--", "-.", ":", (0, (5, 1, 1, 1, 1, 1)), (0, (7, 2)))
RATE = r"Occurrence rate $\theta$ (%)"
GREY = "0.45"

matplotlib.style.use(["default", Path(__file__).with_name("occurrence.mplstyle")])


def canvas(
    width: float = COLUMN, height: float = 2.5, rows: int = 1, columns: int = 1, **options: Any
) -> tuple[Figure, Any]:
    figure = Figure(figsize=(width, height))
    return figure, figure.subplots(rows, columns, **options)


def line(number: int) -> dict[str, Any]:
    """Both a colour and a dash, so that a figure survives grey print."""
    return {"color": f"C{number}", "linestyle": DASHES[number % len(DASHES)]}


def label(text: object, most: int = 28) -> str:
    """A user's text, which matplotlib must neither typeset nor hide from a legend."""
    words = " ".join(str(text).split())
    short = words if len(words) <= most else f"{words[: most // 2]}…{words[1 - most // 2 :]}"
    return "\u200b" * short.startswith("_") + short.replace("$", r"\$")


def luminosity_label(unit: str) -> str:
    return f"Signal ({unit})" if unit in ("fraction", "Angstrom") else f"Luminosity $L$ ({unit})"


def render(figure: Figure, form: str, record: dict[str, Any]) -> bytes:
    """With its provenance inside, and no date, so that a rerun gives the same bytes."""
    about = json.dumps(record, default=str)
    metadata: dict[str, dict[str, Any]] = {
        "pdf": {"Subject": about, "CreationDate": None},
        "png": {"Description": about},
        "svg": {"Description": about, "Date": None},
    }
    if figure.get_constrained_layout():  # else it was frozen for an earlier format
        _freeze_layout(figure)
    image = io.BytesIO()
    figure.savefig(image, format=form, metadata=metadata[form])
    return image.getvalue()


def _freeze_layout(figure: Figure) -> None:
    """The layout solver's last digits differ from run to run, and a PDF would record them."""
    figure.draw_without_rendering()
    figure.set_layout_engine("none")
    for axes in figure.axes:
        axes.set_position(Bbox(axes.get_position(original=True).get_points().round(4)))
