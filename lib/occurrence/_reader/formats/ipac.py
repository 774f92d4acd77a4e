"""IPAC tables: up to four rows of names, types, units and nulls, whose bars mark the columns."""

import re
from itertools import pairwise

from occurrence._common.errors import InputError
from occurrence._reader.formats.fixed_width import Field, Kind, read_fields
from occurrence._reader.formats.rows import filled
from occurrence._reader.formats.structured import unit_text
from occurrence._reader.formats.text import HEAD_CHARACTERS
from occurrence._reader.formats.unmatched import with_unmatched_units
from occurrence._reader.table import Table

_START = re.compile(
    r"""
    (?: \\.*\n | \s*\n )*       # keywords, comments and blank lines
    (?: \|.*\| \s*\n ){1,4}     # the header
    [ ]                         # a row of data has no bar
    """,
    re.VERBOSE,
)


def is_ipac(head: str) -> bool:
    """Whether a text starts as an IPAC table does."""
    return bool(_START.match(head))


def read_ipac(text: str) -> Table:
    """Read an IPAC table."""
    header_lines = re.findall(r"^\|.*\|", text[:HEAD_CHARACTERS], re.M)[:4]
    rows = [[cell.strip() for cell in line.split("|")[1:-1]] for line in header_lines]
    blank_row = ["" for _ in rows[0]]
    while len(rows) < 4:
        rows.append(blank_row)
    names, types, units, nulls = rows
    unmatched = []
    if len(units) != len(names):
        unmatched = filled(units)
        units = blank_row
    if len(types) != len(names) or len(nulls) != len(names):
        raise InputError("The header's rows differ in their number of columns. Mend them.")

    bars = [place for place, character in enumerate(header_lines[0]) if character == "|"]
    fields = []
    for position, (left, right) in enumerate(pairwise(bars)):
        field = Field(
            name=names[position].strip("- "),
            start=left + 1,
            end=right,
            kind=_kind(types[position].strip("- ").lower()),
            unit=unit_text(units[position]),
            null=nulls[position],
        )
        fields.append(field)
    data = re.sub(r"\n[\\|].*", "", f"\n{text}")
    table = read_fields(data, fields, "IPAC table")
    if unmatched:
        return with_unmatched_units(table, unmatched, 3)
    return table


def _kind(written: str) -> Kind:
    """The types are char, date, int, long, double, float and real, or their first letters."""
    if written.startswith(("c", "da")):
        return "text"
    if not written or written.startswith(("i", "l")):
        return "integer"
    return "float"
