"""Rows that continue the object above, as further epochs are usually printed."""

from dataclasses import replace

import numpy as np

from occurrence._common.arrays import Array
from occurrence._common.errors import TableWarning, listing, warn
from occurrence._common.options import column_option
from occurrence._common.typed import BLANKS
from occurrence._reader.cells import as_text, is_among
from occurrence._reader.columns.role_names import MEASURED_ROLES, PLACING_ROLES
from occurrence._reader.columns.rows import Rows
from occurrence._reader.table import Column

DITTOS = ("", '"', "''", "”", "″", "〃", "ditto")


def fill_down(rows: Rows) -> Rows:
    """Give such a row the name, and all else that it omits but its measurement, from above."""
    if "name" not in rows.roles:
        return rows
    is_unnamed = np.array(as_text(rows.cells("name")).isin(DITTOS))
    is_unnamed[0] = False  # nothing is above it
    if not is_unnamed.any():
        return rows

    measured = [rows.roles[role] for role in MEASURED_ROLES if role in rows.roles]
    is_empty = np.all([is_among(rows.table[column], BLANKS) for column in measured], axis=0)
    continues = is_unnamed & ~is_empty
    own_row = np.arange(len(rows))
    first_row = np.maximum.accumulate(np.where(continues, 0, own_row))  # of each row's object
    continues &= _could_be_same_object(rows, first_row)

    cells = rows.table.cells.copy()
    for position in set(cells) - {column.position for column in measured}:
        is_omitted = continues & is_among(cells[position], DITTOS)
        cells[position] = cells[position].array[np.where(is_omitted, first_row, own_row)]
    filled = replace(rows, table=replace(rows.table, cells=cells))

    if continues.any():
        warn(
            "A row with a blank or a ditto mark for its name was read as another observation of "
            f"the object above: {listing(filled.names[continues].unique())}. If these are other "
            f"objects, name them, or count every row with {column_option('name', '')}.",
            TableWarning,
        )
    return filled


def _could_be_same_object(rows: Rows, first_row: Array) -> Array:
    """Another distance, or another identifier before the name, means another object."""
    telling: list[Column] = [rows.roles[role] for role in PLACING_ROLES if role in rows.roles]
    telling += rows.table.columns[: rows.roles["name"].position]

    agrees = np.ones(len(rows), dtype=bool)
    for column in telling:
        cells = rows.table[column]
        text = as_text(cells).to_numpy()
        agrees &= is_among(cells, BLANKS + DITTOS) | (text == text[first_row])
    return agrees
