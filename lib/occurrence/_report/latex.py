"""LaTeX tables that compile under article, mnras, and AASTeX 6 and 7.

A `Table` is made of `Column`s, which `text`, `numbers` and `asymmetric` fill. It needs the
packages booktabs, longtable and graphicx.
"""

import json
import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path

import numpy as np
import pandas as pd

from occurrence._common import notation
from occurrence._common.arrays import decimals
from occurrence._common.errors import InputError
from occurrence._report import booktabs
from occurrence._report.booktabs import Column
from occurrence._report.escaping import as_unicode, escape, longest_piece

INTERVAL_NOTE = r"Rates are posterior modes with 68.3\% highest-density intervals."

_LINE = 60  # characters that fit across the narrowest page, even if many are capitals
_USUAL_LINE = 80  # characters of ordinary text

# A float cannot run on to another page. A table that passes any of these is set as a longtable.
_MOST_ROWS = 30
_MOST_IN_FIRST_COLUMN = 2500  # characters; its rows wrap
_MOST_WITH_NOTES = 2400  # characters


def unit(name: str | None) -> str:
    """One of our units, such as erg/s/Hz, as a journal prints it."""
    return escape(notation.unit(str(name)))


def comment(record: Mapping[str, object]) -> str:
    """A line that records how a file was made."""
    return "% Made by occurrence: " + json.dumps(record, default=str)


def fixed(value: float, digits: int = 1) -> str:
    """A number to so many decimals, or a dash for NaN."""
    if np.isnan(value):
        return "--"
    rounded = round(value, digits) + 0.0  # adding zero turns −0.0 into 0.0
    return f"{rounded:.{digits}f}".replace("-", "$-$")


def errors(minus: float, plus: float, digits: int = 1) -> str:
    """A superscript and a subscript, for use in mathematics."""
    if np.isnan(minus):
        return ""
    return f"^{{+{abs(plus):.{digits}f}}}_{{-{abs(minus):.{digits}f}}}"


def rate_macro(mode: float, low: float, high: float) -> str:
    """A fraction with its interval, in per cent, for use in text or in mathematics."""
    digits = decimals(high - low) if high > low else 1
    interval = errors(100 * (mode - low), 100 * (high - mode), digits)
    return rf"\ensuremath{{{100 * mode:.{digits}f}{interval}}}"


def probability_macro(chance: float, digits: int = 0) -> str:
    """A probability in per cent, with no sign after it, for use in text or in mathematics."""
    value = notation.probability(chance, digits).removesuffix("%")
    if value.startswith(("<", ">")):
        return rf"\ensuremath{{{value}}}"
    return value


def probabilities(header: str, chances: Iterable[float], span: str = "") -> Column:
    """A column of probabilities, which come as fractions and are printed in per cent."""
    plain = [notation.probability(chance).removesuffix("%") for chance in chances]
    return Column(header, [escape(cell) for cell in plain], span=span, plain=plain)


def text(header: str, values: Iterable[object], *, share: float = 0.36) -> Column:
    """A column of text from data. It wraps within `share` of the line if it is long."""
    plain = [str(value) for value in values]
    if all(len(cell) <= _USUAL_LINE * share for cell in plain):
        return Column(header, [escape(cell) for cell in plain], "l", plain=plain)

    longest = max(longest_piece(cell) for cell in plain)
    share = max(share, round(longest / _LINE, 2))
    box = rf"\parbox[t]{{{share}\linewidth}}"
    cells = [rf"{box}{{\raggedright {escape(cell, breakable=True)}\strut}}" for cell in plain]
    return Column(header, cells, "l", plain=plain)


def numbers(header: str, values: Iterable[float], digits: int = 1, span: str = "") -> Column:
    """A column of numbers, each to so many decimals."""
    cells = [fixed(value, digits) for value in values]
    plain = [cell.replace("$-$", "−").replace("--", "") for cell in cells]
    return Column(header, cells, span=span, plain=plain)


def asymmetric(
    header: str,
    value: Iterable[float],
    minus: Iterable[float],
    plus: Iterable[float],
    digits: int = 1,
    span: str = "",
) -> Column:
    """Two columns with no gap, so that the values line up and so do their errors."""
    cells = [
        f"{fixed(centre, digits)} & ${{}}{errors(below, above, digits)}$"
        for centre, below, above in zip(value, minus, plus, strict=True)
    ]
    return Column(header, cells, "r@{}l", span)


@dataclass(frozen=True)
class Table:
    """One or more panels of columns under one caption, and `data` for the CSV twin."""

    name: str
    caption: str
    panels: Sequence[Sequence[Column]]
    notes: str
    data: pd.DataFrame
    gaps: Sequence[object] = ()  # a key for each row; space is added where it changes
    caveats: Sequence[str] = ()  # sentences in plain text, which follow the notes
    titles: Mapping[str, str] = field(default_factory=dict)  # what print calls each prior in `data`
    labels: Sequence[str] = ()  # in place of the usual one, which is tab: and the name
    wide: bool | None = None  # whether it spans both columns; by default, only if it must

    def shown(self) -> pd.DataFrame:
        """The first panel as plain text."""
        cells = {}
        for column in self.panels[0]:
            if len(column.plain):
                cells[as_unicode(column.span), as_unicode(column.header)] = column.plain
        frame = pd.DataFrame(cells)
        if any(span for span, _ in cells):
            return frame
        return frame.set_axis([header for _, header in cells], axis=1)

    def noting(self, sentences: Iterable[str], caveats: Iterable[str] = ()) -> "Table":
        """The table with more notes and more caveats, both in plain text."""
        more = [escape(sentence, breakable=True) for sentence in sentences]
        notes = " ".join([self.notes, *more]).strip()
        each_once = dict.fromkeys([*self.caveats, *caveats])
        return replace(self, notes=notes, caveats=list(each_once))

    def as_asked(
        self, path: Path | None, caption: str | None, label: str | None, wide: bool | None
    ) -> "Table":
        """The table with its author's choices. With no label, it answers to its file's name too."""
        labels = []
        if label is not None:
            labels = [_checked_label(label)]
        elif path is not None:
            stem = re.sub(r"[^A-Za-z0-9_.-]", "-", path.stem)
            labels = list(dict.fromkeys([f"tab:{stem}", f"tab:{self.name}"]))
        if caption is None:
            caption = self.caption
        return replace(self, caption=caption, labels=labels, wide=wide)

    def latex(self, record: Mapping[str, object]) -> str:
        """The text of a .tex file, headed by the `record` of how it was made."""
        lines = [comment(record), r"% Needs \usepackage{booktabs,longtable,graphicx}"]
        if self._fits_a_page:
            panel = self.panels[0]
            wide = not booktabs.fits_a_column(panel) if self.wide is None else self.wide
            lines += booktabs.floating(panel, self._caption, self._all_notes, self.gaps, wide)
        else:
            lines += booktabs.long(self.panels, self._caption, self._all_notes, self.gaps)
        return "\n".join(lines) + "\n"

    @property
    def _all_notes(self) -> str:
        caveats = [escape(caveat, breakable=True) for caveat in self.caveats]
        return " ".join([self.notes, *caveats])

    @property
    def _fits_a_page(self) -> bool:
        first_column = self.panels[0][0].cells
        rows = len(first_column)
        return (
            len(self.panels) == 1
            and rows <= _MOST_ROWS
            and sum(len(cell) for cell in first_column) <= _MOST_IN_FIRST_COLUMN
            and len(self._all_notes) + _LINE * rows <= _MOST_WITH_NOTES
        )

    @property
    def _caption(self) -> str:
        labels = "".join(rf"\label{{{label}}}" for label in self.labels or [f"tab:{self.name}"])
        return rf"\caption{{{self.caption}{labels}}}"


def _checked_label(label: str) -> str:
    if not isinstance(label, str) or not re.fullmatch(r"[^\\{}%#~\n]+", label):
        raise InputError(f"{label!r} cannot be a label in LaTeX. Give one such as tab:rates.")
    return label


def plain_table(
    name: str,
    caption: str,
    frame: pd.DataFrame,
    notes: str,
    digits: int = 1,
    headers: Sequence[str] = (),
) -> Table:
    """A frame as it stands. The `headers`, in LaTeX, replace its own in all but the CSV twin."""
    if not headers:
        headers = list(frame.columns)

    columns = []
    for header, (_, cells) in zip(headers, frame.items(), strict=True):
        if cells.dtype.kind == "f":
            columns.append(numbers(header, cells, digits))
        elif cells.dtype.kind == "i":
            columns.append(numbers(header, cells, digits=0))
        else:
            columns.append(text(header, cells))
    return Table(name, caption, [columns], notes, frame.round(digits + 1))
