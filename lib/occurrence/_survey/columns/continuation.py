"""Rows that continue the object above, as further epochs are usually printed."""

from dataclasses import replace

import numpy as np

from occurrence._common.errors import TableWarning, listing, warn
from occurrence._survey.columns.cells import BLANKS, as_text, is_among
from occurrence._survey.columns.roles import MEASURED_ROLES, PLACING_ROLES
from occurrence._survey.columns.rows import Rows

DITTOS = ("", '"', "''", "”", "″", "〃", "ditto")


def fill_down(rows: Rows) -> Rows:
    """Give such a row the name, and all else that it omits but its measurement, from above."""
    table, roles = rows.table, rows.roles
    if "name" not in roles:
        return rows
    follows = np.array(as_text(table[roles["name"]]).isin(DITTOS))
    follows[0] = False
    if not follows.any():
        return rows
    measured = [roles[role] for role in MEASURED_ROLES if role in roles]
    follows &= ~np.all([is_among(table[column], BLANKS) for column in measured], axis=0)
    above = np.maximum.accumulate(np.where(follows, 0, np.arange(len(rows))))
    # Another distance, or another identifier before the name, means another object.
    distances = [roles[role] for role in PLACING_ROLES if role in roles]
    for column in [*distances, *table.columns[: roles["name"].position]]:
        text = as_text(table[column]).to_numpy()
        follows &= is_among(table[column], BLANKS + DITTOS) | (text == text[above])

    cells = table.cells.copy()
    for position in set(cells) - {column.position for column in measured}:
        omitted = follows & is_among(cells[position], DITTOS)
        cells[position] = cells[position].array[np.where(omitted, above, np.arange(len(rows)))]
    filled = replace(rows, table=replace(table, cells=cells))
    if follows.any():
        warn(
            "A row with a blank or a ditto mark for its name was read as another observation of "
            f"the object above: {listing(filled.names[follows].unique())}. If these are other "
            "objects, name them, or count every row with --column name=.",
            TableWarning,
        )
    return filled
