"""Setting columns on the page: as a float, or as a longtable that runs over several pages."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import groupby

# longtable cannot break across two columns: leave them, and come back afterwards.
# AASTeX has a grid of its own for that, in place of LaTeX's commands.
_LEAVE_TWO_COLUMNS = [
    r"\begingroup\makeatletter\global\let\occurrenceresume\relax",
    r"\ifdefined\onecolumngrid\ifnum\csname pagegrid@col\endcsname>1",
    r"\gdef\occurrenceresume{\twocolumngrid}\aftergroup\clearpage\aftergroup\onecolumngrid\fi",
    r"\else\if@twocolumn\gdef\occurrenceresume{\twocolumn}\aftergroup\onecolumn\fi\fi\endgroup",
]
_CONTINUED = r"\caption[]{(continued)}\\"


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
        """How many of LaTeX's columns it takes."""
        return self.align.count("@") + 1


Panel = Sequence[Column]


def floating(panel: Panel, caption: str, notes: str, gaps: Sequence[object]) -> list[str]:
    """The lines of a table on one page. It shrinks if it is wider than the text."""
    return [
        r"\begin{table*}",
        r"\centering",
        caption,
        r"\smallskip\small\renewcommand{\arraystretch}{1.25}",
        r"\resizebox{\ifdim\width>\linewidth\linewidth\else\width\fi}{!}{%",
        rf"\begin{{tabular}}{{{_alignment(panel)}}}",
        *_head(panel),
        *_body(panel, gaps),
        r"\bottomrule",
        r"\end{tabular}}",
        rf"\par\smallskip\parbox{{\linewidth}}{{\footnotesize {notes}}}",
        r"\end{table*}",
    ]


def long(panels: Sequence[Panel], caption: str, notes: str, gaps: Sequence[object]) -> list[str]:
    """The lines of a table of any length. Its panels follow one another, under one number."""
    lines = [
        *_LEAVE_TWO_COLUMNS,
        r"\begingroup\scriptsize\renewcommand{\arraystretch}{1.3}",
        r"\ifdim\hsize>450pt\setlength{\tabcolsep}{6pt}\else\setlength{\tabcolsep}{2.5pt}\fi",
        r"\setlength{\LTcapwidth}{\hsize}",
        *_longtable(panels[0], rf"{caption}\\", gaps),
    ]
    for panel in panels[1:]:
        lines.append(r"\addtocounter{table}{-1}")
        lines += _longtable(panel, _CONTINUED, gaps)
    return [
        *lines,
        rf"\noindent{{\footnotesize\raggedright {notes}\par}}\bigskip",
        r"\endgroup",
        r"\occurrenceresume",
    ]


def _longtable(panel: Panel, caption: str, gaps: Sequence[object]) -> list[str]:
    return [
        rf"\begin{{longtable}}{{{_alignment(panel)}}}",
        caption,
        *_head(panel),
        r"\endfirsthead",
        _CONTINUED,
        *_head(panel),
        r"\endhead",
        r"\bottomrule",
        r"\endfoot",
        *_body(panel, gaps),
        r"\end{longtable}",
    ]


def _alignment(panel: Panel) -> str:
    return "@{}" + "".join(column.align for column in panel) + "@{}"


def _row(cells: Sequence[str]) -> str:
    return " & ".join(cells) + r" \\"


def _head(panel: Panel) -> list[str]:
    lines = [r"\toprule"]
    if any(column.span for column in panel):
        lines += _spans(panel)
    lines.append(_row([_heading(column) for column in panel]))
    lines.append(r"\midrule")
    return lines


def _spans(panel: Panel) -> list[str]:
    """The row of higher headers, and the rules under them."""
    cells = []
    rules = []
    first = 1
    for span, columns in groupby(panel, lambda column: column.span):
        width = sum(column.width for column in columns)
        cells.append(rf"\multicolumn{{{width}}}{{c}}{{{span}}}")
        if span:
            rules.append(rf"\cmidrule(lr){{{first}-{first + width - 1}}}")
        first += width
    return [_row(cells), "".join(rules)]


def _heading(column: Column) -> str:
    """A pair of columns is split at the unit: a multicolumn costs longtable extra passes."""
    if column.width == 1:
        return column.header
    name, bracket, unit = column.header.partition(" (")
    if bracket:
        return f"{name} & ~({unit}"
    return f"{name} & "


def _body(panel: Panel, gaps: Sequence[object]) -> list[str]:
    lines = []
    rows = zip(*[column.cells for column in panel], strict=True)
    for number, cells in enumerate(rows):
        if number > 0 and gaps and gaps[number] != gaps[number - 1]:
            lines.append(r"\addlinespace")
        lines.append(_row(cells))
    return lines
