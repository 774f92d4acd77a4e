"""What a row of text looks like: data, a comment, a rule, a note or units."""

import re
from collections import Counter

from occurrence._common.typed import BLANKS
from occurrence._reader.cells import looks_numeric
from occurrence._units.units import is_useful_unit, parse_unit

Row = list[str]
HEAD_ROWS = 1000  # how far down a header is looked for

_BLANKS = frozenset(BLANKS)
_RULE = re.compile(r"#? ?[-=:+_`]+|\(\d+\)")
_NOTE = re.compile(
    r"""
    \# | \* | †
    | \^? \(? [a-z] \)? \^? [ .)]     # a footnote's letter
    | \(\d+\)                         # or its number
    | (?:foot)?notes?\b | ref(?:erence)?s?\b | sources?: | exported\b | generated\b
    | (?:\S+[ ]+){4}                  # a sentence
    """,
    re.I | re.VERBOSE,
)
_TOTAL = re.compile(
    r"(?:grand |weighted )?(?:totals?|sum|mean|median|average|stack(?:ed)?):?", re.I
)


def filled(row: Row) -> Row:
    """The cells that are not blank."""
    return [cell for cell in map(str.strip, row) if cell.lower() not in _BLANKS]


def has_numbers(row: Row) -> bool:
    """Whether any cell looks like a number."""
    return any(looks_numeric(cell.strip()) for cell in row)


def count_numbers(cells: Row) -> int:
    """How many of the cells look like numbers."""
    return sum(looks_numeric(cell) for cell in cells)


def is_comment(row: Row) -> bool:
    """Whether the row starts with #."""
    return row[0].lstrip().startswith("#")


def is_rule(row: Row) -> bool:
    """Whether it is a blank row, a line of dashes, or the column numbers (1) (2) (3)."""
    return all(_RULE.fullmatch(cell) for cell in filled(row))


def is_note(row: Row) -> bool:
    """Whether a row under the table is a remark or a total, and not an object cut short."""
    cells = filled(row)
    if not cells or _TOTAL.fullmatch(cells[0]):
        return True
    return bool(_NOTE.match(cells[0])) and not has_numbers(cells[1:])


def rows_of_data(rows: list[Row]) -> list[Row]:
    """Those that hold numbers, and are not comments."""
    return [row for row in rows if has_numbers(row) and not is_comment(row)]


def usual_width(rows: list[Row]) -> int:
    """The commonest number of cells in the rows of data; of two as common, the greater."""
    counts = Counter(len(row) for row in rows_of_data(rows))
    return max(counts, key=lambda width: (counts[width], width), default=0)


def unbracketed(cell: str) -> str:
    """A cell without the round or square brackets that enclose it."""
    return re.sub(r"^\((.*)\)$|^\[(.*)\]$", r"\1\2", cell).strip()


def unit_in(cell: str) -> str | None:
    """The unit that a cell holds. Only brackets make a unit of a word such as `s` or `deg`."""
    inner = unbracketed(cell)
    if is_useful_unit(inner):
        return inner
    if inner != cell and not inner.isdigit() and parse_unit(inner):
        return inner
    return None


def has_units(cells: Row) -> bool:
    """Whether any cell is a unit."""
    return any(unit_in(cell) for cell in cells)


def fill_span(rows: list[Row], row: int, column: int, height: int) -> None:
    """Copy a cell to the rows that it spans, upwards if `height` is negative. Not in a header."""
    if height > 0:
        spanned = rows[row + 1 : row + height]
    else:
        upwards = rows[:row][::-1]
        spanned = upwards[: -height - 1]
    for other in spanned:
        if column >= len(other) or other[column]:
            break
        if filled(other) and (has_numbers(rows[row]) or has_numbers(other)):
            other[column] = rows[row][column]
