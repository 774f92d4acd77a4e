"""More columns for the same objects, from a second table."""

from dataclasses import replace

import numpy as np
import pandas as pd

from occurrence._common.errors import InputError, TableWarning, listing, warn
from occurrence._common.options import column_option, option
from occurrence._reader.cells import folded
from occurrence._reader.columns.assignment import assign_roles
from occurrence._reader.columns.continuation import DITTOS
from occurrence._reader.columns.rows import Rows
from occurrence._reader.table import Column, Table, loose


def join_tables(
    table: Table, other: Table, label: str, chosen: dict[str, str]
) -> tuple[Table, Column]:
    """Add another table's columns to the survey's, matching rows by name.

    Parameters
    ----------
    table : Table
        The survey's table.
    other : Table
        The table to join, with one row for each object.
    label : str
        What messages call the other table.
    chosen : dict of str to str
        The user's choices of columns, of which only the name's counts here.

    Returns
    -------
    joined : Table
        `table`, row for row, with the other's columns after its own.
    key : Column
        Its column of names.
    """
    key, other_key = _keys(table, other, label, chosen)
    names = Rows(table, {"name": key}).names
    other_names, other_cells = _distinct_rows(other, other_key)
    ours, theirs = _comparable(names, other_names)

    is_repeat = theirs.duplicated()
    is_wanted = theirs.isin(ours)
    clashing = other_names[is_repeat & is_wanted]
    if len(clashing):
        raise InputError(
            f"{option('join')}: {label} has rows that differ for {listing(clashing.unique())}. "
            f"Keep one row for each object, or give that table first and {option('join')} the "
            "other."
        )

    row_of_name = pd.Series(np.arange(len(theirs)), theirs)[~is_repeat.to_numpy()]
    other_row = row_of_name.reindex(ours)
    is_matched = other_row.notna().to_numpy()
    if not is_matched.any():
        raise InputError(
            f"{option('join')}: no name in {key.header!r} ({listing(names, 2)}) is in "
            f"{other_key.header!r} of {label} ({listing(other_names, 2)}). Choose a column that "
            f"both have, with {column_option('name')}."
        )
    missing = names[~is_matched & ~names.isin(DITTOS).to_numpy()]
    if len(missing):
        warn(
            f"Not in {label}, so its columns are blank for {listing(missing.unique())}.",
            TableWarning,
        )

    notes = table.notes + [f"In {label}: {note}" for note in other.notes]
    notes.append(f"Joined {label} on {other_key.header!r}: {is_matched.sum():,} rows matched.")
    spare = other_names[~is_wanted]
    if len(spare):
        notes.append(f"Only in {label}, and so left out: {listing(spare.unique())}.")
    added = [column for column in other.columns if column is not other_key]
    columns, renamings = _joined_columns(table.columns, added, label)

    joined = replace(
        table,
        columns=columns,
        cells=_joined_cells(table.cells, other_cells, other_row),
        notes=notes + renamings,
        decimal_comma=table.decimal_comma and other.decimal_comma,
    )
    return joined, key


def _keys(table: Table, other: Table, label: str, chosen: dict[str, str]) -> tuple[Column, Column]:
    """Each table's column of names. The other's is that with the same header, if there is one."""
    chosen_name = {role: text for role, text in chosen.items() if role == "name"}
    key = _column_of_names(table, chosen_name, "the survey")
    namesakes = other.matches(key.header)
    if len(namesakes) == 1:
        return key, namesakes[0]
    return key, _column_of_names(other, {}, label)


def _column_of_names(table: Table, chosen: dict[str, str], label: str) -> Column:
    roles = assign_roles(table, chosen, ("name",))
    if "name" not in roles:
        raise InputError(
            f"{option('join')} matches objects by name, and {label} has no column of names. Give "
            f"{column_option('name')}, with a header that both tables have. {table.offer()}"
        )
    return roles["name"]


def _distinct_rows(table: Table, key: Column) -> tuple[pd.Series, pd.DataFrame]:
    """The names, and the other cells, without exact repeats. A ditto is the name above."""
    names = Rows(table, {"name": key}).names
    names = names.mask(names.isin(DITTOS)).ffill().fillna("")
    names = names.reset_index(drop=True)
    cells = table.cells.drop(columns=key.position).reset_index(drop=True)

    is_repeat = cells.assign(name=names).duplicated()
    is_kept = ~is_repeat & (names != "")
    return names[is_kept], cells[is_kept].reset_index(drop=True)


def _comparable(names: pd.Series, other_names: pd.Series) -> tuple[pd.Series, pd.Series]:
    """Both sets of names without case or spacing, unless those tell the other's objects apart."""
    other_folded = folded(other_names)
    if other_folded.nunique() < other_names.nunique():
        return names, other_names
    return folded(names), other_folded


def _joined_columns(
    own: list[Column], added: list[Column], label: str
) -> tuple[list[Column], list[str]]:
    """All the columns, and a note for each that had to be renamed."""
    columns = list(own)
    notes = []
    taken = {loose(column.name) for column in own}
    for column in added:
        if loose(column.name) in taken:
            new_name = f"{column.name}_2"
            notes.append(f"Both tables have {column.name!r}: that of {label} is {new_name}.")
            column = replace(column, header=new_name, name=new_name)
        columns.append(replace(column, position=len(columns), is_joined=True))
    return columns, notes


def _joined_cells(own: pd.DataFrame, other: pd.DataFrame, other_row: pd.Series) -> pd.DataFrame:
    """Each of our rows, followed by its row of the other table, or by blanks where that is NaN."""
    # As text, a long identifier keeps its digits beside the blanks of unmatched rows.
    not_floats = [position for position in other if other[position].dtype.kind != "f"]
    other = other.astype(dict.fromkeys(not_floats, "str"))

    added = other.reindex(other_row.fillna(-1).astype(int))  # there is no row −1
    cells = pd.concat([own, added.set_axis(own.index)], axis=1)
    return cells.set_axis(range(cells.shape[1]), axis=1)
