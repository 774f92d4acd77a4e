"""LaTeX `tabular`, `longtable` and `deluxetable`. astropy's readers stop at a two-row header."""

import re
from dataclasses import dataclass
from functools import partial
from itertools import dropwhile

from occurrence._common.errors import InputError
from occurrence._survey.formats.choices import Choices
from occurrence._survey.formats.grid import from_rows
from occurrence._survey.formats.latex_cells import GROUP, OPTION, split_rows
from occurrence._survey.formats.rows import Row
from occurrence._survey.table import Table

_BEGIN = re.compile(r"\\begin\{((?:deluxetable|planotable|longtable|tabular[xy]?)\*?)\}")
_CONTINUED = re.compile(r"\\(?:contcaption|ContinuedFloat)")
_REPEATED_HEAD = re.compile(r"\\endfirsthead.*\\end(?:head|foot|lastfoot)", re.S)
# A table of one column inside a cell, which only stacks its words.
_STACK = re.compile(
    r"""
    \\begin\{tabular\} (?:\[\w\])? \{ (?:@\{\})? [lcr] (?:@\{\})? \}
    ([^&]*?)
    \\end\{tabular\}
    (?= [\s}]* (?: & | \\\\ ) )     # and there the cell ends
    """,
    re.VERBOSE,
)


@dataclass
class _Typeset:
    """One table of a document, with any continuations."""

    rows: list[Row]
    unended: str | None = None  # the environment that never ends


def is_latex(head: str) -> bool:
    """Whether a text holds a LaTeX table, and does not just mention one."""
    return bool(_BEGIN.search(head) and re.search(r"^\s*\\begin\{", head, re.M))


def latex_tables(source: str) -> Choices:
    """Each table in a document, by its number."""
    source = re.sub(r"(\\.)|%.*", r"\1", source)  # without its comments
    source = _STACK.sub(r"{\1}", source)
    tables: list[_Typeset] = []
    previous = 0
    for begin in _BEGIN.finditer(source):
        environment = begin[1]
        body = _body(environment, source[begin.end() :])
        rows = split_rows(body or "")
        if tables and _CONTINUED.search(source[previous : begin.start()]):
            tables[-1].rows += _without_header(rows, tables[-1].rows[:4])
        else:
            tables.append(_Typeset(rows))
        if body is None:
            tables[-1].unended = environment
        previous = begin.end()
    return {str(number): partial(_read, table) for number, table in enumerate(tables, 1)}


def _body(environment: str, rest: str) -> str | None:
    """The rows of the environment that `rest` starts in, header and all. None if it never ends."""
    inside, end, _ = rest.partition(f"\\end{{{environment}}}")
    if environment.startswith(("deluxe", "plano")):
        return _deluxetable_body(inside)
    if not end:
        return None
    arguments = 2 if environment in ("tabular*", "tabularx", "tabulary") else 1
    inside = re.sub(rf"^(?:\s*{OPTION}\s*{GROUP}){{{arguments}}}", "", inside)
    return _REPEATED_HEAD.sub("", inside)


def _deluxetable_body(inside: str) -> str | None:
    data = re.search(r"\\startdata(.*)\\enddata", inside, re.S)
    if not data:
        return None
    head = re.search(rf"\\tablehead\s*({GROUP})", inside)
    if not head:
        return data[1]
    return head[1][1:-1] + r"\\" + data[1]


def _without_header(rows: list[Row], header_rows: list[Row]) -> list[Row]:
    return list(dropwhile(lambda row: row in header_rows, rows))


def _read(table: _Typeset) -> Table:
    if table.unended:
        raise InputError(f"The {table.unended} never ends, so the file is truncated. Restore it.")
    return from_rows(table.rows, "LaTeX table")
