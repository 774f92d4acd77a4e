"""LaTeX tables that compile under article, mnras, and AASTeX 6 and 7.

They need the packages booktabs, longtable and graphicx.
"""

import json
import re
import unicodedata
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from itertools import groupby
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from pylatexenc.latexencode import unicode_to_latex

from occurrence._common.arrays import decimals

INTERVAL_NOTE = r"Rates are posterior modes with 68.3\% highest-density intervals."
_ROWS_ON_A_PAGE = 30
_SHORT_WORD, _LONGEST_WORD = 12, 30  # characters
_LINE = 60  # characters that fit across the narrowest page, even if many are capitals
_MOST_IN_A_FLOAT = 2400  # characters, as a float cannot run on to another page
_SPECIAL = {c: f"\\{c}" for c in "&%#$_{}"} | {
    **{"\\": r"\textbackslash{}", "~": r"\textasciitilde{}", "^": r"\textasciicircum{}"},
    **{"<": "$<$", ">": "$>$", "|": "$|$", '"': "''", "`": "{`}", "[": "{[}", "]": "{]}"},
    **{"*": "{*}", "µ": r"$\mu$", "−": "$-$"},
}
# Accents and symbols that need no font encoding or package beyond LaTeX's defaults.
_PORTABLE = re.compile(
    r"""\\[`'^"~=.cuvHr]\{?(?:[A-Za-z]|\\i)?\}?|\\(?:ss|[aA][eE]|[oO][eE]?|[lL]|i|AA|aa)"""
    r"|\\text(?:e[nm]dash|quote\w*(?:left|right)|degree|times|pm|ellipsis)|[A-Za-z]"
)


def _character(c: str) -> str:
    if c in _SPECIAL or " " <= c <= "~":
        return _SPECIAL.get(c, c)
    latex = unicode_to_latex(c, non_ascii_only=True, unknown_char_warning=False).strip()
    bare = latex[1:-1] if latex.startswith("{") else latex
    is_math = "α" <= c <= "ω" or "Α" <= c <= "Ω" or c in "±×≤≥"
    if (is_math and latex.isascii() and "\\text" not in latex) or _PORTABLE.fullmatch(bare):
        return f"{{{latex}}}"
    return f"{{[U+{ord(c):04X}]}}"  # pdflatex has no glyph for it; the CSV twin keeps it


def _characters(text: str) -> str:
    return "".join(map(_character, text))


def _printed_length(text: str) -> int:
    """A character that pdflatex lacks takes eight, as its code point."""
    return len(text) + 7 * _characters(text).count("[U+")


def _pieces(word: str) -> list[str]:
    """The parts that must each stay on one line: split after separators, and never in a word."""
    if _printed_length(word) <= _SHORT_WORD:
        return [word]
    pieces: list[str] = []
    for piece in re.split(r"(?<=[/:_;=|\\])(?=.)|(?<=[a-z]{2}-)(?=\w)", word):
        if _printed_length(piece) > _LONGEST_WORD:  # no word, and it would run off the page
            pieces.extend(piece)
        else:
            pieces.append(piece)
    return pieces


def escape(text: object, *, breakable: bool = False) -> str:
    """Any text, as LaTeX that prints it and does nothing else.

    If it is `breakable`, a line may also end inside a long path or formula.
    """
    words = []
    for word in unicodedata.normalize("NFC", str(text)).split():
        pieces = _pieces(word) if breakable else [word]
        words.append(r"\allowbreak{}".join(map(_characters, pieces)))
    latex = " ".join(words).replace(r"-\allowbreak{}", "-")  # TeX breaks at a hyphen anyway
    return re.sub("-(?=-)", "-{}", latex)


def unit(name: str | None) -> str:
    return escape(name).replace("uJy", r"$\mu$Jy").replace("m2", "m$^2$").replace("c2", "c$^2$")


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
    pieces = [piece for value in values for word in value.split() for piece in _pieces(word)]
    longest = max(map(_printed_length, pieces), default=0)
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
        from pylatexenc.latex2text import LatexNodes2Text

        words = LatexNodes2Text().latex_to_text
        columns = (column for column in self.panels[0] if len(column.plain))
        cells = {(words(c.span), words(c.header).replace("_10", "")): c.plain for c in columns}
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
    name: str, caption: str, frame: pd.DataFrame, notes: str, digits: int = 1, headers: str = ""
) -> Table:
    """A frame as it stands. `headers`, split at bars, replace its own in all but the CSV twin."""
    columns = [
        numbers(header, cells, digits if cells.dtype.kind == "f" else 0)
        if cells.dtype.kind in "fi"
        else text(header, cells)
        for header, (_, cells) in zip(
            headers.split("|") if headers else frame, frame.items(), strict=True
        )
    ]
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
