"""Finding the names and units in rows of text, and matching them to the cells beneath."""

from collections.abc import Sequence
from dataclasses import dataclass, field

from occurrence._common.errors import InputError, listing
from occurrence._common.typed import BLANKS
from occurrence._reader.formats.declarations import HeaderChoice
from occurrence._reader.formats.declared_header import index_of_data, index_of_names
from occurrence._reader.formats.layout import Layout, heads_names
from occurrence._reader.formats.rows import (
    Row,
    count_numbers,
    filled,
    has_numbers,
    has_units,
    is_comment,
    is_rule,
    rows_of_data,
    unit_in,
    usual_width,
)
from occurrence._units.units import split_header

_NOT_PART_OF_A_NAME = (*BLANKS, "unit", "units")
_NO_HEADER = (
    "Found no header with rows of numbers under it. The table needs a row of column names, then "
    "a row for each observation."
)


class NoHeaderError(InputError):
    """No row of names was found, as on a workbook's cover sheet."""


@dataclass
class Header:
    """The rows above a table's data."""

    names: Row
    units: list[str | None]
    start: int  # the index of its first row
    end: int  # the index of the first row of data
    # Units in square brackets, where others are bare.
    bracketed: Row = field(default_factory=list)
    # By number, the rows with too few cells to be given to columns.
    unmatched: dict[int, Row] = field(default_factory=dict)
    # Names that are too few as well, and so may not stand over their columns.
    misplaced: Row = field(default_factory=list)
    # The numbers of rows that were not read as data, though they look like it.
    like_data: list[int] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)  # for the account


def find_header(rows: list[Row], choice: HeaderChoice, numbers: Sequence[int] = ()) -> Header:
    """The row of names, as declared or as found, with any rows of units or more words under it.

    `numbers` are those that messages give the rows. By default they count from 1.
    """
    numbers = numbers or range(1, len(rows) + 1)
    rows = rows[: choice.head_rows]
    if not rows_of_data(rows):
        raise NoHeaderError(_NO_HEADER)
    if choice.value is None:
        return _found_header(rows, numbers, choice)
    if choice.value == "none":
        return _numbered_header(rows, numbers, choice)
    return _declared_header(rows, numbers, choice.value, choice)


def _found_header(rows: list[Row], numbers: Sequence[int], choice: HeaderChoice) -> Header:
    """The first well-filled row of words is taken for the names."""
    data = rows_of_data(rows)
    layout = Layout.of(data)
    start = _row_of_names(rows, data)
    if start is None:
        first = next(row for row in data if len(row) == layout.length)
        cure = choice.cure_for_names_in(numbers[rows.index(first)])
        raise NoHeaderError(f"{_NO_HEADER} {choice.cure_for_no_names()} {cure}")
    # Journals leave out of a second row the columns whose heading is two rows tall.
    spanned_above = _spanned(rows[start - 1], layout.width) if start else []
    if layout.is_short(rows[start]) and len(spanned_above) == len(filled(rows[start])):
        start -= 1
    header = _read_names(rows[start], start, layout)
    _read_lower_rows(header, rows, layout, numbers)

    if layout.could_be_data(header.names) and not header.misplaced:
        header.like_data.append(numbers[start])
    for number, row in zip(numbers, rows[:start], strict=False):
        is_full = 2 * len(layout.over_numbers(row)) > len(layout.numeric)
        if is_full and layout.could_be_data(row) and not is_comment(row) and not is_rule(row):
            header.like_data.append(number)
    return header


def _declared_header(
    rows: list[Row], numbers: Sequence[int], number: int, choice: HeaderChoice
) -> Header:
    start = index_of_names(rows, numbers, number, choice)
    layout = Layout.of(rows_of_data(rows[start + 1 :]))
    header = _read_names(rows[start], start, layout)
    _read_lower_rows(header, rows, layout, numbers)
    if layout.could_be_data(header.names):
        header.like_data.append(number)
    if number > 1:
        header.notes.append(f"The names are in row {number}. Nothing above it was read.")
    return header


def _numbered_header(rows: list[Row], numbers: Sequence[int], choice: HeaderChoice) -> Header:
    """The account shows how the first row was split, as no names bear that out."""
    start = index_of_data(rows, numbers, choice)
    names = _column_numbers(usual_width(rows))
    cells = [f"{name} {cell.strip()!r}" for name, cell in zip(names, rows[start], strict=False)]
    note = f"With no header, the table starts at row {numbers[start]}: {listing(cells, 12)}."
    return Header(names, [None for _ in names], start, start, notes=[note])


def _column_numbers(width: int) -> Row:
    return [f"#{number}" for number in range(1, width + 1)]


def _row_of_names(rows: list[Row], data: list[Row]) -> int | None:
    """The index of a row of words above the data, or failing that of the last such comment."""
    widest = max((len(filled(row)) for row in data or rows), default=0)
    fewest_cells = widest // 2 + 1 if widest <= 3 else (widest + 1) // 2
    names = None
    comment = None
    for index, row in enumerate(rows):
        cells = filled(row)
        if len(cells) < fewest_cells or is_rule(row):
            continue
        mostly_words = 2 * count_numbers(cells) < len(cells)
        is_first = names is None and comment is None
        # A lone # may head a column of running numbers, unless the row gives a comment's units.
        is_name = row[0].strip() == "#" and not (has_units(cells) and comment is not None)
        if is_comment(row) and not is_name:
            if mostly_words and not has_units(cells):
                comment = index
        elif not has_numbers(row) or (mostly_words and is_first):
            if names is None or _is_title(rows[names], row):
                names = index
        elif not is_first:
            break
    return comment if names is None else names


def _is_title(row: Row, later: Row) -> bool:
    """A title can hold delimiters too, but the header under it has more cells."""
    continues = not later[0].strip() or has_units([cell.strip() for cell in later])
    return len(filled(later)) > len(filled(row)) and not continues


def _read_names(row: Row, start: int, layout: Layout) -> Header:
    """The header's first row."""
    names = [cell.strip() for cell in row]
    if names[0] != "#":
        names[0] = names[0].lstrip("# ")
    header = Header(names, [None for _ in names], start, start + 1)
    # Any shorter, and the first row of data is refused.
    if layout.is_short(row) and len(row) == layout.width:
        header.misplaced = filled(row)
        if not heads_names(names[0]):  # so it may be the first that is missing
            header.names = _column_numbers(layout.width)
    return header


def _read_lower_rows(
    header: Header, rows: list[Row], layout: Layout, numbers: Sequence[int]
) -> None:
    """Add to the header the units and the words between its first row and the data."""
    for written in rows[header.end :]:
        if has_numbers(written) and not is_rule(written):
            return
        row = [cell.strip().lstrip("# ") for cell in written[: len(header.names)]]
        if is_rule(row):
            pass
        elif layout.is_short(written) and _lacks_its_empty_cells(row, header, layout):
            _add_short_row(header, filled(row), layout, numbers[header.end])
        elif row[0].lower() in BLANKS or has_units(filled(row)):
            _add_cells(header, dict(enumerate(row)))
        else:  # an object with no numbers
            return
        header.end += 1


def _lacks_its_empty_cells(row: Row, header: Header, layout: Layout) -> bool:
    """Whether a short row belongs to the header, with its cells out of their columns."""
    cells = filled(row)
    is_indented = row[0].lower() in _NOT_PART_OF_A_NAME
    with_units = [position for position, cell in enumerate(row) if cell in cells and unit_in(cell)]
    if is_indented and set(with_units) <= set(layout.numeric):
        return False
    return has_units(cells) or len(_spanned(header.names, layout.width)) == len(cells)


def _add_short_row(header: Header, cells: Row, layout: Layout, number: int) -> None:
    """Use the row if it fits the columns in only one way."""
    candidates = [_spanned(header.names, layout.width)]
    if has_units(cells):
        candidates.append(layout.numeric)
    ways = {tuple(positions) for positions in candidates if len(positions) == len(cells)}
    positions = ways.pop() if len(ways) == 1 else ()
    if not positions or max(positions) >= len(header.names):
        header.unmatched[number] = cells
        return

    placed = dict(zip(positions, cells, strict=True))
    for position, cell in placed.items():
        _, own_unit = split_header(cell)
        if own_unit and not unit_in(cell) and cells.count(cell) == 1:
            header.names[position] = ""  # `F_B (mJy)` needs no `Band B` before it
    _add_cells(header, placed)


def _add_cells(header: Header, placed: dict[int, str]) -> None:
    """Each cell, by its column's position, is that column's unit or the rest of its name."""
    for position, cell in placed.items():
        unit = unit_in(cell)
        if unit:
            header.units[position] = unit
        elif cell.lower() not in _NOT_PART_OF_A_NAME:
            header.names[position] = f"{header.names[position]} {cell}".strip()

    cells = filled(list(placed.values()))
    if any(unit_in(cell) == cell for cell in cells):
        header.bracketed += [cell for cell in cells if cell.startswith("[") and unit_in(cell)]


def _spanned(headings: Row, width: int) -> list[int]:
    """The columns under a heading that is followed by blanks."""
    if len(headings) < width or len(filled(headings)) < 2:
        return []
    blank = {position for position in range(width) if not headings[position].strip()}
    return [position for position in range(width) if position in blank or position + 1 in blank]
