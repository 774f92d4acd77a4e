"""Finding the names and units in rows of text, and matching them to the cells beneath."""

import re
from collections import Counter
from dataclasses import dataclass

from occurrence._common.errors import InputError
from occurrence._survey.columns.cells import BLANKS, looks_numeric
from occurrence._survey.columns.units import is_useful_unit, parse_unit, split_header

HEAD_ROWS = 1000  # how far down a header is looked for
Row = list[str]
_BLANKS = frozenset(BLANKS)


@dataclass(frozen=True)
class Header:
    names: Row
    units: list[str | None]
    start: int
    end: int  # the index of the first row of data
    bracketed: Row  # units in square brackets, where others are bare
    unmatched: dict[int, Row]  # by number, the rows with too few cells to be given to columns
    misplaced: Row  # names that are too few as well, so that the columns go by their numbers


def filled(row: Row) -> Row:
    return [cell for cell in map(str.strip, row) if cell.lower() not in _BLANKS]


def is_comment(row: Row) -> bool:
    return row[0].lstrip().startswith("#")


def has_numbers(row: Row) -> bool:
    return any(map(looks_numeric, map(str.strip, row)))


def _unit_in(cell: str) -> str | None:
    inner = re.sub(r"^\((.*)\)$|^\[(.*)\]$", r"\1\2", cell).strip()
    if is_useful_unit(inner) or (inner != cell and not inner.isdigit() and parse_unit(inner)):
        return inner
    return None


def is_rule(row: Row) -> bool:
    """A blank row, a line of dashes, or the column numbers (1) (2) (3)."""
    return all(re.fullmatch(r"#? ?[-=:+_`]+|\(\d+\)", cell) for cell in filled(row))


def usual_width(rows: list[Row]) -> tuple[int, int]:
    """The commonest number of cells in rows that hold numbers, and how many rows have it."""
    widths = Counter(len(row) for row in rows if row and has_numbers(row) and not is_comment(row))
    return max(widths.items(), key=lambda item: (item[1], item[0]), default=(0, 0))


def find_header(rows: list[Row], offset: int = 0) -> Header:
    """The first well-filled row of words, with any rows of units or more words under it."""
    data = [row for row in rows if row and has_numbers(row) and not is_comment(row)]
    widest = max((len(filled(row)) for row in data or rows), default=0)
    comment = found = None
    for i, row in enumerate(rows):
        cells = filled(row)
        if 2 * len(cells) <= widest - (widest > 3) or is_rule(row):
            continue
        wordy = 2 * sum(map(looks_numeric, cells)) < len(cells)
        has_units = any(map(_unit_in, cells))
        if is_comment(row) and (row[0].strip() != "#" or (has_units and comment is not None)):
            comment = i if wordy and not has_units else comment
        elif not has_numbers(row) or (wordy and comment is None and found is None):
            if found is None or _is_title(rows[found], row):
                found = i
        elif found is not None or comment is not None:
            break
    start = comment if found is None else found
    if start is None or not data:
        raise InputError(
            "Found no header with rows of numbers under it. The table needs a row of column "
            "names, then a row for each observation."
        )

    return _read_header(rows, start, data, offset)


def _read_header(rows: list[Row], start: int, data: list[Row], offset: int) -> Header:
    length = usual_width(data)[0]
    data = [row for row in data if len(row) == length]
    columns = [filled(list(cells)) for cells in zip(*data, strict=True)]
    width = max(i + 1 for i, cells in enumerate(columns) if cells)
    numeric = [
        i for i, cells in enumerate(columns) if 2 * sum(map(looks_numeric, cells)) > len(cells)
    ]

    def is_short(row: Row) -> bool:
        """A delimiter that ends every row does not count as a cell."""
        return len(row) < length and len(row) - (not row[-1].strip()) < width

    misplaced: Row = []
    # Journals leave out of a second row the columns whose heading is two rows tall.
    if is_short(rows[start]):
        if start and len(_spanned(rows[start - 1], width)) == len(filled(rows[start])):
            start -= 1
        elif len(rows[start]) == width:  # any shorter, and the first row of data is refused
            misplaced = filled(rows[start])

    names = [cell.strip() for cell in rows[start]]
    names[0] = names[0].lstrip("# ") if names[0] != "#" else "#"
    if misplaced:
        names = [f"#{i + 1}" for i in range(width)]
    units: list[str | None] = [None] * len(names)
    bracketed: Row = []
    unmatched: dict[int, Row] = {}
    end = start + 1
    while end < len(rows) and not (has_numbers(rows[end]) and not is_rule(rows[end])):
        row = [cell.strip().lstrip("# ") for cell in rows[end][: len(names)]]
        end += 1
        if is_rule(row):
            continue
        cells, spanned = filled(row), _spanned(names, width)
        has_units = any(map(_unit_in, cells))
        placed = dict(enumerate(row))
        indented = row[0].lower() in (*BLANKS, "unit", "units")
        fits = indented and all(
            i in numeric for i in placed if row[i] in cells and _unit_in(row[i])
        )
        if is_short(rows[end - 1]) and not fits and (has_units or len(spanned) == len(cells)):
            ways = {tuple(way) for way in (spanned, numeric * has_units) if len(way) == len(cells)}
            if len(ways) != 1 or max(way := ways.pop()) >= len(names):
                unmatched[offset + end] = cells
                continue
            placed = dict(zip(way, cells, strict=True))
            for i, cell in placed.items():  # `F_B (mJy)` needs no `Band B` before it
                if split_header(cell)[1] and not _unit_in(cell) and cells.count(cell) == 1:
                    names[i] = ""
        elif row[0].lower() not in _BLANKS and not has_units:
            end -= 1
            break
        for i, cell in placed.items():
            if unit := _unit_in(cell):
                units[i] = unit
            elif cell.lower() not in (*BLANKS, "unit", "units"):
                names[i] = f"{names[i]} {cell}".strip()
        if any(_unit_in(cell) == cell for cell in cells):
            bracketed += [cell for cell in cells if cell[0] == "[" and _unit_in(cell)]
    return Header(names, units, start, end, bracketed, unmatched, misplaced)


def _spanned(headings: Row, width: int) -> list[int]:
    """The columns under a heading that is followed by blanks."""
    blank = [not cell.strip() for cell in headings[:width]] + [False]
    if len(headings) < width or len(filled(headings)) < 2:
        return []
    return [i for i in range(width) if blank[i] or blank[i + 1]]


def _is_title(row: Row, later: Row) -> bool:
    """A title can hold delimiters too, but the header under it has more cells."""
    continues = not later[0].strip() or any(_unit_in(cell.strip()) for cell in later)
    return len(filled(later)) > len(filled(row)) and not continues
