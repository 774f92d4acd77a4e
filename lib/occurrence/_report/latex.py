"""LaTeX tables that compile under article, mnras, and AASTeX 6 and 7.

They need the packages booktabs, longtable and graphicx.
"""

import json
import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from itertools import groupby
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from occurrence._common import notation
from occurrence._common.arrays import decimals
from occurrence._report.escaping import as_unicode, longest_piece
from occurrence._report.escaping import escape as escape

INTERVAL_NOTE = r"Rates are posterior modes with 68.3\% highest-density intervals."
_ROWS_ON_A_PAGE = 30
_LINE = 60  # characters that fit across the narrowest page, even if many are capitals
_MOST_IN_A_FLOAT = 2400  # characters, as a float cannot run on to another page


def unit(name: str | None) -> str:
    """One of our units, such as erg/s/Hz, as a journal prints it."""
    return escape(notation.unit(str(name)))


def comment(record: dict[str, Any]) -> str:
    return "% Made by occurrence: " + json.dumps(record, default=str)


def fixed(value: float, digits: int = 1) -> str:
    if np.isnan(value):
        return "--"
    return f"{round(value, digits) + 0.0:.{digits}f}".replace("-", "$-$")


def errors(minus: float, plus: float, digits: int = 1) -> str:
    if np.isnan(minus):
        return ""
    return f"^{{+{abs(plus):.{digits}f}}}_{{-{abs(minus):.{digits}f}}}"


def rate_macro(mode: float, low: float, high: float) -> str:
    """A fraction with its interval, in per cent, for use in text or in mathematics."""
    n = decimals(high - low) if high > low else 1
    spread = errors(100 * (mode - low), 100 * (high - mode), n)
    return rf"\ensuremath{{{100 * mode:.{n}f}{spread}}}"


@dataclass(frozen=True)
class Column:
    """A header and cells in LaTeX. Neighbours with one `span` share it as a higher header."""

    header: str
    cells: Sequence[str]
    align: str = "r"
    span: str = ""
    plain: Sequence[str] = ()  # the cells as Jupyter shows them

    @property
    def width(self) -> int:
        return self.align.count("@") + 1


def text(header: str, values: Iterable[object], *, share: float = 0.36) -> Column:
    """Text from data. It wraps within `share` of the line if it is long."""
    values = [str(value) for value in values]
    if max(map(len, values), default=0) <= 80 * share:
        return Column(header, [escape(value) for value in values], "l", plain=values)
    longest = max(longest_piece(value) for value in values)
    share = max(share, round(longest / _LINE, 2))
    box = rf"\parbox[t]{{{share}\linewidth}}{{\raggedright "
    cells = [rf"{box}{escape(value, breakable=True)}\strut}}" for value in values]
    return Column(header, cells, "l", plain=values)


def numbers(header: str, values: Iterable[float], digits: int = 1, span: str = "") -> Column:
    cells = [fixed(value, digits) for value in values]
    plain = [cell.replace("$-$", "−").replace("--", "") for cell in cells]
    return Column(header, cells, span=span, plain=plain)


def asymmetric(
    header: str, value: Any, minus: Any, plus: Any, digits: int = 1, span: str = ""
) -> Column:
    """Two columns with no gap, so that the values line up and so do their errors."""
    cells = [
        f"{fixed(v, digits)} & ${{}}{errors(below, above, digits)}$"
        for v, below, above in zip(value, minus, plus, strict=True)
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
    file_label: str = ""

    def shown(self) -> pd.DataFrame:
        """The first panel as plain text."""
        columns = (column for column in self.panels[0] if len(column.plain))
        cells = {(as_unicode(c.span), as_unicode(c.header)): c.plain for c in columns}
        frame = pd.DataFrame(cells)
        return (
            frame
            if any(span for span, _ in cells)
            else frame.set_axis([h for _, h in cells], axis=1)
        )

    def saved_as(self, path: Path) -> "Table":
        """Labelled by its file's name, as well as by its own."""
        return replace(self, file_label=re.sub(r"[^A-Za-z0-9_.-]", "-", path.stem))

    def latex(self, record: dict[str, Any]) -> str:
        is_long = len(self.panels) > 1 or len(self.panels[0][0].cells) > _ROWS_ON_A_PAGE
        is_long |= sum(map(len, self.panels[0][0].cells)) > 2500  # rows that wrap
        is_long |= self._crowded_by_notes
        header = [comment(record), r"% Needs \usepackage{booktabs,longtable,graphicx}"]
        return "\n".join([*header, *(self._long() if is_long else self._floating()), ""])

    @property
    def _crowded_by_notes(self) -> bool:
        rows = len(self.panels[0][0].cells)
        return len(self.notes) + _LINE * rows > _MOST_IN_A_FLOAT

    @property
    def _caption(self) -> str:
        names = dict.fromkeys([self.file_label or self.name, self.name])
        return rf"\caption{{{self.caption}" + "".join(rf"\label{{tab:{n}}}" for n in names) + "}"

    def _floating(self) -> list[str]:
        panel = self.panels[0]
        return [
            r"\begin{table*}",
            r"\centering",
            self._caption,
            r"\smallskip\small\renewcommand{\arraystretch}{1.25}",
            r"\resizebox{\ifdim\width>\linewidth\linewidth\else\width\fi}{!}{%",
            rf"\begin{{tabular}}{{{_layout(panel)}}}",
            *_head(panel),
            *self._body(panel),
            r"\bottomrule",
            r"\end{tabular}}",
            rf"\par\smallskip\parbox{{\linewidth}}{{\footnotesize {self.notes}}}",
            r"\end{table*}",
        ]

    def _long(self) -> list[str]:
        lines = [
            # longtable cannot break across two columns: leave them, and come back afterwards.
            # AASTeX has a grid of its own for that, in place of LaTeX's commands.
            r"\begingroup\makeatletter\global\let\occurrenceresume\relax",
            r"\ifdefined\onecolumngrid\ifnum\csname pagegrid@col\endcsname>1",
            r"\gdef\occurrenceresume{\twocolumngrid}\aftergroup\clearpage\aftergroup\onecolumngrid\fi",
            r"\else\if@twocolumn\gdef\occurrenceresume{\twocolumn}\aftergroup\onecolumn\fi\fi\endgroup",
            r"\begingroup\scriptsize\renewcommand{\arraystretch}{1.3}",
            r"\ifdim\hsize>450pt\setlength{\tabcolsep}{6pt}\else\setlength{\tabcolsep}{2.5pt}\fi",
            r"\setlength{\LTcapwidth}{\hsize}",
        ]
        for number, panel in enumerate(self.panels):
            continued = r"\caption[]{(continued)}\\"
            lines += [r"\addtocounter{table}{-1}"] * bool(number)
            lines += [rf"\begin{{longtable}}{{{_layout(panel)}}}"]
            lines += [
                continued if number else rf"{self._caption}\\",
                *_head(panel),
                r"\endfirsthead",
            ]
            lines += [continued, *_head(panel), r"\endhead", r"\bottomrule", r"\endfoot"]
            lines += [*self._body(panel), r"\end{longtable}"]
        notes = rf"\noindent{{\footnotesize\raggedright {self.notes}\par}}\bigskip"
        return [*lines, notes, r"\endgroup", r"\occurrenceresume"]

    def _body(self, panel: Sequence[Column]) -> list[str]:
        lines = []
        for i, row in enumerate(zip(*(column.cells for column in panel), strict=True)):
            if i and self.gaps and self.gaps[i] != self.gaps[i - 1]:
                lines.append(r"\addlinespace")
            lines.append(" & ".join(row) + r" \\")
        return lines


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
    if isinstance(headers, str):
        headers = headers.split("|")

    columns = []
    for header, (_, cells) in zip(headers, frame.items(), strict=True):
        if cells.dtype.kind == "f":
            columns.append(numbers(header, cells, digits))
        elif cells.dtype.kind == "i":
            columns.append(numbers(header, cells, digits=0))
        else:
            columns.append(text(header, cells))
    return Table(name, caption, [columns], notes, frame.round(digits + 1))


def _layout(panel: Sequence[Column]) -> str:
    return "@{}" + "".join(column.align for column in panel) + "@{}"


def _head(panel: Sequence[Column]) -> list[str]:
    lines = [r"\toprule"]
    if any(column.span for column in panel):
        cells, rules, start = [], [], 1
        for span, columns in groupby(panel, lambda column: column.span):
            width = sum(column.width for column in columns)
            cells.append(rf"\multicolumn{{{width}}}{{c}}{{{span}}}")
            rules += [rf"\cmidrule(lr){{{start}-{start + width - 1}}}"] * bool(span)
            start += width
        lines += [" & ".join(cells) + r" \\", "".join(rules)]
    return [*lines, " & ".join(map(_heading, panel)) + r" \\", r"\midrule"]


def _heading(column: Column) -> str:
    """A pair of columns is split at the unit: a multicolumn costs longtable extra passes."""
    name, bracket, unit = column.header.partition(" (")
    return column.header if column.width == 1 else f"{name} & {'~(' * bool(bracket)}{unit}"
