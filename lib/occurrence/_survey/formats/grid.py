"""From rows of text to a table, without the notes and totals among them."""

import re
from collections.abc import Sequence
from dataclasses import replace

import pandas as pd

from occurrence._common.errors import InputError, TableWarning, listing, warn
from occurrence._survey.formats.header import (
    HEAD_ROWS,
    Header,
    Row,
    filled,
    find_header,
    has_numbers,
    is_comment,
    is_rule,
)
from occurrence._survey.formats.unmatched import with_unmatched_units
from occurrence._survey.table import Table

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
    return not cells or (bool(_NOTE.match(cells[0])) and not has_numbers(cells[1:]))


def assemble(
    header: Header,
    body: pd.DataFrame,
    ragged: dict[int, Row],
    format: str,
    *,
    decimal_comma: bool = False,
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
    aside.loc[[number for number, row in repeats.iterrows() if not has_numbers(list(row))]] = True

    last = body.index[~aside & ~lone].max()
    for number in body.index[~aside][::-1][:HEAD_ROWS]:
        if not is_note(list(body.loc[number])):
            break
        aside[number], last = True, min(last, number - 1)

    skipped = list(body.index[aside & (first != "")])
    for number, row in ragged.items():
        if is_rule(row):
            continue
        comment = row[0].startswith("# ") or (is_comment(row) and not has_numbers(row[1:]))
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
    if header.bracketed:
        warn(
            f"Only some units are in square brackets: {listing(header.bracketed)}. They were read "
            'as linear. If they mark logarithms, give --column "ROLE=NAME:dex(UNIT)".',
            TableWarning,
        )
    frame = body[~aside] if aside.any() else body
    frame = frame.set_axis(header.names, axis=1)
    table = Table.of(frame, format, header.units, notes=notes, decimal_comma=decimal_comma)
    if header.misplaced:
        doubt = (
            f"The header has fewer cells than the rows under it, so its names "
            f"({listing(header.misplaced, 40)}) cannot be matched."
        )
        warn(
            f"{doubt} Mend it, or give each column by its number, as in --column flux=#2:mJy.",
            TableWarning,
        )
        table = replace(table, unit_doubt=doubt)
    for number, cells in header.unmatched.items():
        table = with_unmatched_units(table, cells, number)
    return table


def from_rows(
    rows: list[Row],
    format: str,
    offset: int = 0,
    *,
    numbers: Sequence[int] = (),
    decimal_comma: bool = False,
) -> Table:
    """`offset` is the number of rows in the file above these. Rows with gaps give `numbers`."""
    numbers = numbers or range(offset + 1, offset + len(rows) + 1)
    header = find_header(rows[:HEAD_ROWS], offset)
    width, regular, ragged = len(header.names), {}, {}
    for number, row in zip(numbers[header.end :], rows[header.end :], strict=True):
        if len(row) >= width and not filled(row[width:]):
            regular[number] = row[:width]
        elif row:
            ragged[number] = row
    body = pd.DataFrame(list(regular.values()), list(regular), range(width), dtype="str")
    return assemble(header, body, ragged, format, decimal_comma=decimal_comma)


def fill_span(rows: list[Row], row: int, column: int, height: int) -> None:
    """Copy a cell to the rows that it spans, upwards if `height` is negative. Not in a header."""
    spanned = rows[row + 1 : row + height] if height > 0 else rows[:row][::-1][: -height - 1]
    for other in spanned:
        if column >= len(other) or other[column]:
            break
        if filled(other) and (has_numbers(rows[row]) or has_numbers(other)):
            other[column] = rows[row][column]
