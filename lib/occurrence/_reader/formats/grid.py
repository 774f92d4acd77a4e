"""From rows of text to a table, without the notes and totals among them."""

from collections.abc import Sequence
from dataclasses import replace

import pandas as pd

from occurrence._common.errors import InputError, TableWarning, listing, warn
from occurrence._common.options import column_option
from occurrence._reader.formats.declarations import HeaderChoice
from occurrence._reader.formats.header import Header, find_header
from occurrence._reader.formats.rows import (
    HEAD_ROWS,
    Row,
    filled,
    has_numbers,
    is_comment,
    is_note,
    is_rule,
)
from occurrence._reader.formats.unmatched import with_unmatched_units
from occurrence._reader.table import Table


def from_rows(
    rows: list[Row],
    format: str,
    choice: HeaderChoice,
    offset: int = 0,
    *,
    numbers: Sequence[int] = (),
    decimal_comma: bool = False,
) -> Table:
    """Find the header in these rows, and make a table of those under it.

    `offset` is the number of rows in the file above these. Rows with gaps give their `numbers`.
    """
    numbers = numbers or range(offset + 1, offset + len(rows) + 1)
    header = find_header(rows, choice, numbers)
    width = len(header.names)
    regular = {}
    ragged = {}
    for number, row in zip(numbers[header.end :], rows[header.end :], strict=True):
        if len(row) >= width and not filled(row[width:]):
            regular[number] = row[:width]
        elif row:
            ragged[number] = row
    body = pd.DataFrame(list(regular.values()), list(regular), range(width), dtype="str")
    return assemble(header, body, ragged, format, choice, decimal_comma=decimal_comma)


def assemble(
    header: Header,
    body: pd.DataFrame,
    ragged: dict[int, Row],
    format: str,
    choice: HeaderChoice,
    *,
    decimal_comma: bool = False,
) -> Table:
    """Make a table of a header and its rows.

    `body` holds the rows that are as wide as the header, and `ragged` the rest, by row number.
    """
    first_cells = body[0].str.strip()
    rest_is_empty = _empty_after_first_cell(body)
    aside = _furniture(body, first_cells, rest_is_empty, header.names[0])

    holds_data = ~aside
    if len(header.names) > 1:
        holds_data &= ~rest_is_empty
    last_of_data = body.index[holds_data].max()
    from_the_bottom = body.index[~aside][::-1]
    for number in from_the_bottom[:HEAD_ROWS]:
        if not is_note(list(body.loc[number])):
            break
        aside[number] = True
        last_of_data = min(last_of_data, number - 1)

    skipped = list(body.index[aside & (first_cells != "")])
    for number, row in ragged.items():
        if is_rule(row):
            continue
        if not _is_remark(row, is_below_data=number > last_of_data):
            is_first = not (body.index[holds_data] < number).any()
            raise _ragged_row(row, number, len(header.names), choice, is_first=is_first)
        skipped.append(number)
    notes = list(header.notes)
    if skipped:
        notes.append(f"Skipped as comments, notes or totals: row {listing(sorted(skipped))}.")
    if aside.any():  # most tables need no copy
        body = body[~aside]
    frame = body.set_axis(header.names, axis=1)
    table = Table.of(frame, format, header.units, notes=notes, decimal_comma=decimal_comma)
    return _with_doubts(table, header, choice)


def _empty_after_first_cell(body: pd.DataFrame) -> pd.Series:
    """Each column is searched only in the rows still in question, which are soon none."""
    empty = pd.Series(True, body.index)
    for position in body.columns[1:]:
        if empty.any():
            empty[empty] = body.loc[empty, position].str.strip() == ""
    return empty


def _furniture(
    body: pd.DataFrame, first_cells: pd.Series, rest_is_empty: pd.Series, first_name: str
) -> pd.Series:
    """Which rows are empty, comments, rules, or the header repeated on a new page."""
    furniture = rest_is_empty & (first_cells == "")
    for start in ("# ", "---", "==="):
        furniture |= first_cells.str.startswith(start)
    like_the_header = body[first_cells == first_name]
    repeats = [number for number, row in like_the_header.iterrows() if not has_numbers(list(row))]
    furniture.loc[repeats] = True
    return furniture


def _is_remark(row: Row, *, is_below_data: bool) -> bool:
    """Whether a row of another width than the header is a comment or a note."""
    if row[0].startswith("# ") or (is_comment(row) and not has_numbers(row[1:])):
        return True
    return is_below_data and is_note(row)


def _ragged_row(
    row: Row, number: int, width: int, choice: HeaderChoice, *, is_first: bool
) -> InputError:
    """If the first row does not fit, the fault may be the header's."""
    others = "the other rows have" if choice.value == "none" else "the header has"
    fault = f"Row {number} ({row[0].strip()[:40]!r}) has {len(row)} cells where {others} {width}."
    if not is_first:
        return InputError(
            f"{fault} The file may be truncated or damaged: restore it, or mend that row."
        )
    if choice.value == "none":
        return InputError(f"{fault} Mend that row, or start it with # if it is not data.")
    cure = "Mend that row or the header, or restore the file if it is truncated."
    if choice.value is not None:
        return InputError(f"{choice.spelt(choice.value)}: {fault} Give the row of names. {cure}")
    cures = [cure, choice.cure_for_no_names(), choice.cure_for_names_in(number)]
    return InputError(" ".join([fault, *cures]))


def _with_doubts(table: Table, header: Header, choice: HeaderChoice) -> Table:
    """Tell of the parts of the header that could not be read for certain."""
    if header.like_data:
        warn(
            f"Row {listing(sorted(header.like_data))} looks like the rows of data, but was taken "
            f"for the header or a title, and not counted. {choice.cure_for_no_names()}",
            TableWarning,
        )
    if header.bracketed:
        warn(
            f"Only some units are in square brackets: {listing(header.bracketed)}. They were read "
            f"as linear. If they mark logarithms, give {column_option('ROLE', 'NAME:dex(UNIT)')}.",
            TableWarning,
        )
    if header.misplaced:
        is_matched = header.names[0] != "#1"
        doubt = (
            f"The header has fewer cells than the rows under it, so its names "
            f"({listing(header.misplaced, 40)}) "
        )
        doubt += "were matched from the left, perhaps wrongly." if is_matched else "were not used."
        warn(
            f"{doubt} Mend it, or give each column by its number, as in "
            f"{column_option('flux', '#2:mJy')}.",
            TableWarning,
        )
        table = replace(table, unit_doubt=doubt, lacks_a_name=is_matched)
    for number, cells in header.unmatched.items():
        table = with_unmatched_units(table, cells, number)
    return table
