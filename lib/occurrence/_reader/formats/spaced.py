"""Text whose columns are set apart by spaces.

A line can be split at its wide gaps, at every gap, or where all lines have a gap. The first way
that gives a sound table is taken.
"""

import re
from collections.abc import Callable
from contextlib import suppress

from occurrence._common.errors import InputError
from occurrence._reader.formats.declarations import HeaderChoice, WrongHeaderError
from occurrence._reader.formats.grid import from_rows
from occurrence._reader.formats.header import find_header
from occurrence._reader.formats.rows import Row, count_numbers, rows_of_data, usual_width
from occurrence._reader.table import Table

_Build = Callable[[list[Row], str, HeaderChoice], Table]  # as `from_rows` is
_BRACKETED = r"[\[(][^\])]*[\])]"
_ONLY_UNITS = re.compile(rf"#?(?:\s*{_BRACKETED}|\s*-+)+")  # where dashes stand for no unit
_QUOTED_OR_BARE_CELL = re.compile(rf'"([^"]*)"|(\S+(?: {_BRACKETED}(?!\S))?)')  # with its unit


def read_spaced(text: str, choice: HeaderChoice) -> Table:
    """Read the text, if possible in a way that gives each unit its column."""
    with suppress(InputError):
        return _read(text, choice, _from_matched_rows)
    return _read(text, choice, from_rows)


def _from_matched_rows(rows: list[Row], format: str, choice: HeaderChoice) -> Table:
    if find_header(rows, choice).unmatched:
        raise InputError("The header does not match the columns.")
    return from_rows(rows, format, choice)


def _read(text: str, choice: HeaderChoice, build: _Build) -> Table:
    try:
        return _read_by_gaps(text, choice, build)
    except WrongHeaderError:
        raise
    except InputError:
        rows = _split_by_place(text.split("\n"))
        if not rows:
            raise
        return build(rows, "aligned text", choice)


def _read_by_gaps(text: str, choice: HeaderChoice, build: _Build) -> Table:
    lines = _tidy_lines(text)
    at_wide_gaps = [re.split(r"\s{2,}", line) for line in lines]
    at_every_gap = [_split_at_every_gap(line) for line in lines]
    has_wide_gaps = usual_width(at_wide_gaps) > 1 or usual_width(at_every_gap) == 1
    if choice.value == "none" and _joins_numbers(at_wide_gaps):  # no names would show the fault
        has_wide_gaps = False
    if has_wide_gaps:
        with suppress(InputError):
            return build(at_wide_gaps, "space-separated text", choice)
        # Split at every gap, a name with a space would make up for an empty cell.
        with suppress(InputError):
            header = find_header(at_wide_gaps, choice)
            untitled = ["" for _ in range(header.start)] + text.split("\n")[header.start :]
            sample = _split_by_place([*untitled[: choice.head_rows], ""])
            if sample and find_header(sample, choice).names == header.names:
                return build(_split_by_place(untitled), "aligned text", choice)
    return build(at_every_gap, "space-separated text", choice)


def _joins_numbers(rows: list[Row]) -> bool:
    """Whether any cell is several numbers."""
    for row in rows_of_data(rows):
        for cell in row:
            if " " in cell and count_numbers(cell.split()) == len(cell.split()):
                return True
    return False


def _tidy_lines(text: str) -> list[str]:
    """The lines, without the spaces that part no columns: those in `1 ± 2`, `< 3` and `# Name`."""
    text = re.sub(r" *(±|\+/-|\+or-) *", r"\1", text)
    text = re.sub(r"([<>≤≥]) +", r"\1", text)
    return [re.sub(r"^#\s+", "#", line.strip()) for line in text.split("\n")]


def _split_at_every_gap(line: str) -> Row:
    if _ONLY_UNITS.fullmatch(line):
        return re.findall(rf"{_BRACKETED}|-+", line)
    return [quoted or bare for quoted, bare in _QUOTED_OR_BARE_CELL.findall(line)]


def _split_by_place(lines: list[str]) -> list[Row]:
    """Cells by their place in the line, so that some may be empty. None if the file may be cut."""
    lines = [re.sub("^#", " ", line) for line in lines]
    used = {place for line in lines for place, character in enumerate(line) if character != " "}
    longest = max(len(line) for line in lines)
    outline = "".join("x" if place in used else " " for place in range(longest))
    columns = [slice(run.start(), run.end()) for run in re.finditer(r"x(?: ?x)*", outline)]
    if lines[-1] or len(columns) < 2:
        return []
    return [[line[column].strip() for column in columns] for line in lines]
