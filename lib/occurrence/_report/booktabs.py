"""Setting columns on the page: as a float, or as a longtable that runs over several pages."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import groupby, zip_longest

# longtable cannot break across two columns: leave them, and come back afterwards.
# AASTeX has a grid of its own for that, in place of LaTeX's commands.
_LEAVE_TWO_COLUMNS = [
    r"\begingroup\makeatletter\global\let\occurrenceresume\relax",
    r"\ifdefined\onecolumngrid\ifnum\csname pagegrid@col\endcsname>1",
    r"\gdef\occurrenceresume{\twocolumngrid}\aftergroup\clearpage\aftergroup\onecolumngrid\fi",
    r"\else\if@twocolumn\gdef\occurrenceresume{\twocolumn}\aftergroup\onecolumn\fi\fi\endgroup",
]
_COLUMN = 240  # points across one column of mnras; that of AASTeX has two more
_LEAST_GAP = 5  # points between the columns of a table
_USUAL_GAP = 12
_SLACK = 1.06  # shrinking by this much goes unnoticed
_CONTINUED = r"\caption[]{(continued)}\\"
_PAGE = 510  # across both columns
_WRAPPED = re.compile(r"\\parbox\[t\]\{([\d.]+)\\linewidth\}")
_SCRIPTS = re.compile(r"\^\{([^{}]*)\}(?:_\{([^{}]*)\})?")
_FUNCTION = re.compile(r"\\(log|ln)")
_COMMAND = re.compile(r"\\[A-Za-z]+ ?")
_MARKUP = re.compile(r"\\(?:allowbreak|ensuremath|mathrm|rm)\b|[\\${}_^]")


@dataclass(frozen=True)
class Column:
    """A header and cells in LaTeX. Neighbours with one `span` share it as a higher header."""

    header: str
    cells: Sequence[str]
    align: str = "r"
    span: str = ""
    plain: Sequence[str] = ()  # the cells as Jupyter shows them
    centred: bool = False  # whether the header stands over both columns of a pair, to save room

    @property
    def width(self) -> int:
        """How many of LaTeX's columns it takes."""
        return self.align.count("@") + 1


Panel = Sequence[Column]


def fits_a_column(panel: Panel) -> bool:
    """Whether the table is legible in one of a journal's two columns."""
    return _content_width(panel) + _LEAST_GAP * (len(panel) - 1) <= _SLACK * _COLUMN


def floating(
    panel: Panel, caption: str, notes: str, gaps: Sequence[object], wide: bool
) -> list[str]:
    """The lines of a table on one page. It shrinks if it is wider than its place."""
    if wide:
        environment = "table*"
        size = r"\small"
    else:
        environment = "table"
        size = rf"\footnotesize\setlength{{\tabcolsep}}{{{_gap_in_a_column(panel) / 2:.1f}pt}}"
    alignment = _alignment(panel)
    return [
        rf"\begin{{{environment}}}",
        r"\centering",
        caption,
        rf"\smallskip{size}\renewcommand{{\arraystretch}}{{1.25}}",
        r"\resizebox{\ifdim\width>\linewidth\linewidth\else\width\fi}{!}{%",
        r"\setlength{\linewidth}{\textwidth}%",  # of which a cell that wraps takes its share
        # AASTeX puts stray spaces before a tabular. An empty one measures them, to take them back.
        rf"\sbox0{{\tabular{{{alignment}}}\endtabular}}\kern-\wd0",
        rf"\begin{{tabular}}{{{alignment}}}",
        *_head(panel),
        *_body(panel, gaps),
        r"\bottomrule",
        r"\end{tabular}}",
        rf"\par\smallskip\parbox{{\linewidth}}{{\footnotesize {notes}}}",
        rf"\end{{{environment}}}",
    ]


def _gap_in_a_column(panel: Panel) -> float:
    """The usual gap between the table's columns, or as much as there is room for."""
    room = (_COLUMN - _content_width(panel)) / max(len(panel) - 1, 1)
    return min(max(room, _LEAST_GAP), _USUAL_GAP)


def _content_width(panel: Panel) -> float:
    """In points, without the gaps between its columns."""
    total = 0.0
    for span, columns in groupby(panel, lambda column: column.span):
        widths = [_column_width(column) for column in columns]
        total += max(sum(widths), printed_width(span) - _LEAST_GAP * (len(widths) - 1))
    return total


def _column_width(column: Column) -> float:
    if column.centred:
        return max(printed_width(column.header), _cells_width(column.cells))
    return _cells_width([_heading(column), *column.cells])


def _cells_width(cells: Sequence[str]) -> float:
    rows = [cell.split(" & ") for cell in cells]
    return sum(max(map(printed_width, part)) for part in zip_longest(*rows, fillvalue=""))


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
    """Most pairs of columns are split at the unit: a multicolumn costs longtable extra passes."""
    if column.width == 1:
        return column.header
    if column.centred:
        return rf"\multicolumn{{2}}{{c}}{{{column.header}}}"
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


def printed_width(latex: str) -> float:
    """Roughly how wide a cell or a header prints, in points.

    The widths are those of 8 pt Computer Modern, which AASTeX uses. The Times of mnras is narrower.
    """
    wrapped = _WRAPPED.match(latex)
    if wrapped:
        return float(wrapped[1]) * _PAGE

    # A superscript stands over its subscript, and both are small.
    scripts = sum(0.9 * max(map(_letters_width, pair)) for pair in _SCRIPTS.findall(latex))
    rest = _FUNCTION.sub(r"\1", _SCRIPTS.sub("", latex))
    rest = _COMMAND.sub(lambda command: "" if _MARKUP.fullmatch(command[0]) else "M", rest)
    return float(scripts + _letters_width(_MARKUP.sub("", rest)))


def _letters_width(text: str) -> float:
    return sum(_letter_width(letter) for letter in text)


def _letter_width(letter: str) -> float:
    if letter in "fijlI.,:;'[]|~ ":
        return 2.7
    if letter in "rst()":
        return 3.4
    if letter in "mwMW%+-<>=":
        return 7.0
    if letter.isupper():
        return 6.4
    return 4.4
