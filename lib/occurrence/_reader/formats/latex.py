"""LaTeX `tabular`, `longtable` and `deluxetable`, whole or as the body that a manuscript inputs.

astropy's readers stop at a two-row header.
"""

import re
from dataclasses import dataclass
from functools import partial
from itertools import dropwhile

from occurrence._common.errors import InputError, TableWarning, warn
from occurrence._reader.formats.choices import Choices
from occurrence._reader.formats.declarations import HeaderChoice
from occurrence._reader.formats.endings import check_program_ending
from occurrence._reader.formats.grid import from_rows
from occurrence._reader.formats.latex_cells import GROUP, OPTION, split_rows
from occurrence._reader.formats.rows import Row
from occurrence._reader.table import Table

_BEGIN = re.compile(r"\\begin\{((?:deluxetable|planotable|longtable|tabular[xy]?)\*?)\}")
_CONTINUED = re.compile(r"\\(?:contcaption|ContinuedFloat)")
_REPEATED_HEAD = re.compile(r"\\endfirsthead.*\\end(?:head|foot|lastfoot)", re.S)
_TABLEHEAD = re.compile(rf"\\tablehead\s*({GROUP})")
_SETTINGS = re.compile(  # what may stand around the rows of a body
    rf"""
    \\ (?: table(?:caption|comments|refs|typesize|width|columns|num|notetext) | end )
       (?:\s*{GROUP})+
    | \\ (?:rotate|centering|startlongtable) \b
    """,
    re.VERBOSE,
)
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


def is_latex_body(head: str) -> bool:
    """Whether a text is the inside of a LaTeX table: by its macros, or by most of its lines."""
    if re.search(r"^[ \t]*\\(?:startdata|enddata|tablehead)\b", head, re.M):
        return True
    if not re.search(r"\\\\(?:\[.*\]|\s*\\[a-z]+)*[ \t]*(?:%.*)?$", head, re.M):  # a row's end
        return False
    lines = [line.strip() for line in head.split("\n")]
    lines = [line for line in lines if line and not line.startswith(("%", "\\"))]
    return "&" in head and 2 * sum("&" in line for line in lines) >= len(lines)


def latex_tables(source: str, header: HeaderChoice) -> Choices:
    """Each table in a document, by its number."""
    source = re.sub(r"(\\.)|%.*", r"\1", source)  # without its comments
    source = _STACK.sub(r"{\1}", source)
    tables = _environments(source) or _bare_bodies(source)
    return {str(number): partial(_read, table, header) for number, table in enumerate(tables, 1)}


def _environments(source: str) -> list[_Typeset]:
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
    return tables


def _bare_bodies(source: str) -> list[_Typeset]:
    """Tables with no environment, each of which may have a head, a start and an end."""
    *bodies, rest = _SETTINGS.sub("", source).split(r"\enddata")
    if r"\startdata" in rest:
        warn(
            r"The file has a \startdata with no \enddata, so it may be truncated. Check its last "
            "row against the source.",
            TableWarning,
        )
        bodies.append(rest)
    elif not bodies:
        if not re.search(r"\\\\(?:\s*\\[a-z]+)*\s*\Z", rest):
            check_program_ending(rest)
        bodies.append(rest)

    tables = []
    for body in bodies:
        data = _TABLEHEAD.sub("", body).split(r"\startdata")[-1]
        tables.append(_Typeset(split_rows(_with_tablehead(body, data))))
    return tables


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
    return _with_tablehead(inside, data[1])


def _with_tablehead(source: str, data: str) -> str:
    head = _TABLEHEAD.search(source)
    if not head:
        return data
    return head[1][1:-1] + r"\\" + data


def _without_header(rows: list[Row], header_rows: list[Row]) -> list[Row]:
    return list(dropwhile(lambda row: row in header_rows, rows))


def _read(table: _Typeset, header: HeaderChoice) -> Table:
    if table.unended:
        raise InputError(f"The {table.unended} never ends, so the file is truncated. Restore it.")
    return from_rows(table.rows, "LaTeX table", header)
