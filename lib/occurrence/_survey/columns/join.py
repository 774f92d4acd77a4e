"""`--join`: more columns for the same objects, from a second table."""

from dataclasses import replace

import numpy as np
import pandas as pd

from occurrence._common.errors import InputError, TableWarning, listing, warn
from occurrence._survey.columns.cells import folded
from occurrence._survey.columns.continuation import DITTOS
from occurrence._survey.columns.roles import assign_roles
from occurrence._survey.columns.rows import Rows
from occurrence._survey.table import Column, Table, loose


def join_tables(
    table: Table, other: Table, label: str, chosen: dict[str, str]
) -> tuple[Table, Column]:
    """`table`, row for row, with the other's columns after its own; and its column of names."""
    key = _names_in(table, {"name": chosen["name"]} if "name" in chosen else {}, "the survey")
    twins = other.matches(key.header)
    other_key = twins[0] if len(twins) == 1 else _names_in(other, {}, label)
    names = Rows(table, {"name": key}).names
    offered = Rows(other, {"name": other_key}).names
    offered = offered.mask(offered.isin(DITTOS)).ffill().fillna("").reset_index(drop=True)

    cells = other.cells.drop(columns=other_key.position).reset_index(drop=True)
    distinct = ~cells.assign(name=offered).duplicated() & (offered != "")
    cells, offered = cells[distinct].reset_index(drop=True), offered[distinct]
    ours, theirs = folded(names), folded(offered)
    if offered.nunique() > theirs.nunique():  # here case or spacing tells objects apart
        ours, theirs = names, offered
    twice = theirs.duplicated()
    if (clash := twice & theirs.isin(ours)).any():
        raise InputError(
            f"--join: {label} has rows that differ for {listing(offered[clash].unique())}. Keep "
            "one row for each object, or give that table first and --join the other."
        )
    place = pd.Series(np.arange(len(theirs)), theirs)[~twice.to_numpy()].reindex(ours)
    matched = place.notna().to_numpy()
    if not matched.any():
        raise InputError(
            f"--join: no name in {key.header!r} ({listing(names, 2)}) is in {other_key.header!r} "
            f"of {label} ({listing(offered, 2)}). Choose a column that both have, with --column "
            "name=NAME."
        )
    if (missing := ~matched & ~names.isin(DITTOS).to_numpy()).any():
        warn(
            f"Not in {label}, so its columns are blank for {listing(names[missing].unique())}.",
            TableWarning,
        )

    notes = [*table.notes, *(f"In {label}: {note}" for note in other.notes)]
    notes.append(f"Joined {label} on {other_key.header!r}: {matched.sum():,} rows matched.")
    if (spare := ~theirs.isin(ours)).any():
        notes.append(f"Only in {label}, and so left out: {listing(offered[spare].unique())}.")
    columns, taken = list(table.columns), {loose(column.name) for column in table.columns}
    for column in (column for column in other.columns if column is not other_key):
        if loose(column.name) in taken:
            notes.append(f"Both tables have {column.name!r}: that of {label} is {column.name}_2.")
            column = replace(column, header=f"{column.name}_2", name=f"{column.name}_2")
        columns.append(replace(column, position=len(columns)))

    # As text, a long identifier keeps its digits beside the blanks of unmatched rows.
    cells = cells.astype({c: "str" for c in cells if cells[c].dtype.kind != "f"})
    added = cells.reindex(place.fillna(-1).astype(int)).set_axis(table.cells.index)
    cells = pd.concat([table.cells, added], axis=1).set_axis(range(len(columns)), axis=1)
    commas = table.decimal_comma and other.decimal_comma
    return replace(table, columns=columns, cells=cells, notes=notes, decimal_comma=commas), key


def _names_in(table: Table, chosen: dict[str, str], label: str) -> Column:
    roles = assign_roles(table, chosen, ("name",))
    if "name" not in roles:
        raise InputError(
            f"--join matches objects by name, and {label} has no column of names. Give --column "
            f"name=NAME, with a header that both tables have. {table.offer()}"
        )
    return roles["name"]
