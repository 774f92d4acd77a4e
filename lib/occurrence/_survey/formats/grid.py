"""Finding the header, the units and the notes in rows of text."""

import re
from collections import Counter
from dataclasses import dataclass

import pandas as pd

from occurrence._method.errors import InputError, listing
from occurrence._survey.cells import BLANKS, looks_numeric
from occurrence._survey.table import Table
from occurrence._survey.units import is_useful_unit, parse_unit

HEAD_ROWS = 1000  # how far down a header is looked for
Row = list[str]


@dataclass(frozen=True)
class Header:
    names: Row
    units: list[str | None]
    end: int  # the index of the first row of data


def filled(row: Row) -> Row:
    return [cell.strip() for cell in row if cell.strip().lower() not in BLANKS]


def _is_comment(row: Row) -> bool:
    return row[0].lstrip().startswith("#")


def _has_numbers(row: Row) -> bool:
    return any(looks_numeric(cell.strip()) for cell in row)


def _unit_in(cell: str) -> str | None:
    inner = re.sub(r"^\((.*)\)$|^\[(.*)\]$", r"\1\2", cell).strip()
    if is_useful_unit(inner) or (inner != cell and not inner.isdigit() and parse_unit(inner)):
        return inner
    return None


def _is_rule(row: Row) -> bool:
    """A blank row, a line of dashes, or the column numbers (1) (2) (3)."""
    return all(re.fullmatch(r"[-=:+_`]+|\(\d+\)", cell) for cell in filled(row))


def usual_width(rows: list[Row]) -> tuple[int, int]:
    """The commonest number of cells in rows that hold numbers, and how many rows have it."""
    widths = Counter(len(row) for row in rows if row and _has_numbers(row) and not _is_comment(row))
    return max(widths.items(), key=lambda item: (item[1], item[0]), default=(0, 0))


def find_header(rows: list[Row]) -> Header:
    """The first well-filled row of words, with any rows of units or more words under it."""
    data = [row for row in rows if row and _has_numbers(row) and not _is_comment(row)]
    widest = max((len(filled(row)) for row in data or rows), default=0)
    comment = found = None
    for i, row in enumerate(rows):
        cells = filled(row)
        if 2 * len(cells) <= widest - (widest > 3) or _is_rule(row):
            continue
        wordy = 2 * sum(map(looks_numeric, cells)) < len(cells)
        if _is_comment(row) and row[0].strip() != "#":
            comment = i if wordy and not any(map(_unit_in, cells)) else comment
        elif not _has_numbers(row) or (wordy and comment is None and found is None):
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

    names = [cell.strip() for cell in rows[start]]
    names[0] = names[0].lstrip("# ") if names[0] != "#" else "#"
    units: list[str | None] = [None] * len(names)
    end = start + 1
    while end < len(rows) and not (_has_numbers(rows[end]) and not _is_rule(rows[end])):
        row = [cell.strip().lstrip("# ") for cell in rows[end][: len(names)]]
        if not _is_rule(row):
            if row[0].lower() not in BLANKS and not any(map(_unit_in, row)):
                break
            for i, cell in enumerate(row):
                if unit := _unit_in(cell):
                    units[i] = unit
                elif cell.lower() not in BLANKS and cell.lower() not in ("unit", "units"):
                    names[i] = f"{names[i]} {cell}".strip()
        end += 1
    return Header(names, units, end)


def _is_title(row: Row, later: Row) -> bool:
    """A title can hold delimiters too, but the header under it has more cells."""
    continues = not later[0].strip() or any(_unit_in(cell.strip()) for cell in later)
    return len(filled(later)) > len(filled(row)) and not continues


_NOTE = re.compile(
    r"#|\*|†|\^?\(?[a-z]\)?\^?[ .)]|\(\d+\)|(?:foot)?notes?\b|ref(?:erence)?s?\b|sources?:|"
    r"exported\b|generated\b|(?:\S+ +){4}",
    re.I,
)
_TOTAL = re.compile(
    r"(?:grand |weighted )?(?:totals?|sum|mean|median|average|stack(?:ed)?):?", re.I
)


def is_note(row: Row) -> bool:
    """Whether a row under the table is a remark or a total, and not an object cut short."""
    cells = filled(row)
    if cells and _TOTAL.fullmatch(cells[0]):
        return True
    return not cells or (bool(_NOTE.match(cells[0])) and not _has_numbers(cells[1:]))


def assemble(
    header: Header, body: pd.DataFrame, ragged: dict[int, Row], format: str, **more: bool
) -> Table:
    """`body` holds the rows that are as wide as the header and `ragged` the rest, by row number."""
    width, first = len(header.names), body[0].str.strip()
    lone = pd.Series(width > 1, body.index)
    for position in range(1, width):
        if lone.any():
            lone[lone] = body.loc[lone, position].str.strip() == ""
    aside = (lone | (width == 1)) & (first == "") | first.str.startswith("# ")
    aside |= first.str.startswith("---") | first.str.startswith("===")
    repeats = body[first == header.names[0]]  # a header repeated on each page
    aside.loc[[number for number, row in repeats.iterrows() if not _has_numbers(list(row))]] = True

    last = body.index[~aside & ~lone].max()
    for number in body.index[~aside][::-1][:HEAD_ROWS]:
        if not is_note(list(body.loc[number])):
            break
        aside[number], last = True, min(last, number - 1)

    skipped = list(body.index[aside & (first != "")])
    for number, row in ragged.items():
        if _is_rule(row):
            continue
        comment = row[0].startswith("# ") or (_is_comment(row) and not _has_numbers(row[1:]))
        if not comment and not (number > last and is_note(row)):
            raise InputError(
                f"Row {number} ({row[0].strip()[:40]!r}) has {len(row)} cells where the header has "
                f"{width}. The file may be truncated or damaged: restore it, or mend that row."
            )
        skipped.append(number)
    notes = (
        [f"Skipped as comments, notes or totals: row {listing(sorted(skipped))}."]
        if skipped
        else []
    )
    frame = body[~aside] if aside.any() else body
    return Table.of(frame.set_axis(header.names, axis=1), format, header.units, notes=notes, **more)


def from_rows(rows: list[Row], format: str, **more: bool) -> Table:
    header = find_header(rows[:HEAD_ROWS])
    width, regular, ragged = len(header.names), {}, {}
    for number, row in enumerate(rows[header.end :], header.end + 1):
        if len(row) >= width and not filled(row[width:]):
            regular[number] = row[:width]
        elif row:
            ragged[number] = row
    body = pd.DataFrame(list(regular.values()), list(regular), range(width), dtype="str")
    return assemble(header, body, ragged, format, **more)
