"""A user's table in the columns of one of the paper's, cell by cell.

The reader does the work, so any format will do, and a number may be written in any way it knows.
"""

from collections.abc import Iterable, Sequence

import numpy as np
import pandas as pd

from occurrence._catalogue.printed import printed
from occurrence._common.errors import InputError
from occurrence._common.typed import BLANKS
from occurrence._reader.cells import as_text, folded, is_among
from occurrence._reader.columns.rows import Rows
from occurrence._reader.columns.signals import read_fluxes
from occurrence._reader.table import Table

# The columns of numbers, each with the role that the reader knows it by, and its unit.
_NUMBERS = {
    "parallax_mas": ("parallax", "mas"),
    "parallax_err_mas": ("parallax_err", "mas"),
    "distance_pc": ("distance", "pc"),
    "distance_err_pc": ("distance_err", "pc"),
    "distance_min_pc": ("distance_min", "pc"),
    "distance_max_pc": ("distance_max", "pc"),
    "flux_ujy": ("flux", "uJy"),
    "flux_err_ujy": ("flux_err", "uJy"),
    "upper_limit_ujy": ("limit", "uJy"),
    "log_luminosity": ("log_luminosity", None),
}
_ERRORS = {
    "parallax_mas": "parallax_err_mas",
    "distance_pc": "distance_err_pc",
    "flux_ujy": "flux_err_ujy",
}


def rows_of(table: Table, columns: Sequence[str]) -> Rows:
    """The table, with a role for each of the paper's `columns` that it has."""
    roles = {}
    for name in columns:
        if table.matches(name):
            role = _NUMBERS[name][0] if name in _NUMBERS else name
            roles[role] = table.find(name, name)
    if "name" not in roles:
        raise InputError(f"there is no column 'name'. Give each row's object. {table.offer()}")
    rows = Rows(table, roles, option_name=None)
    rows.check("name", is_among(rows.names, BLANKS), "the row has no name. Fill it in")
    return rows


def unused_headers(rows: Rows) -> list[str]:
    """The columns that the paper's table does not have."""
    return [column.header for column in rows.table.columns if column not in rows.roles.values()]


def cells_of(rows: Rows, columns: Sequence[str]) -> pd.DataFrame:
    """Text under each of the `columns`, with plain numbers, and the catalogue's own names."""
    cells = pd.DataFrame("", rows.table.cells.index, columns, dtype="str")
    for name in columns:
        if name in _NUMBERS:
            cells[name] = _plain_numbers(rows, name)
        elif name in rows.roles:
            text = as_text(rows.cells(name))
            cells[name] = text.mask(is_among(text, BLANKS), "")
    cells["name"] = known_names(rows.names)

    for name, error in _ERRORS.items():  # a cell may hold both, as in 120 ± 10
        beside = _as_cells(read_fluxes(rows, *_NUMBERS[name]).error, cells.index)
        cells[error] = cells[error].mask(cells[error] == "", beside)
    return cells


def known_names(names: pd.Series, others: Iterable[str] = ()) -> pd.Series:
    """Each name as the observations have it, or else as the `others` do, or as it first appears.

    Case and spacing do not count, and the table of luminosities gives some objects a second name.
    Otherwise an object that was observed again would count twice.
    """
    observed = printed("observations")["name"]
    spellings: dict[str, str] = {}
    for row in printed("quiescent_luminosities").itertuples():
        aliases = pd.Series([row.name, *row.other_name.split(", ")])
        in_catalogue = aliases[aliases.isin(observed)]
        name = in_catalogue.iloc[0] if len(in_catalogue) else row.name
        spellings.update(dict.fromkeys(_keys(aliases[aliases != ""]), name))

    every = pd.Series([*observed, *others, *names], dtype="str")
    for key, name in zip(_keys(every), every, strict=True):
        spellings.setdefault(key, name)
    return _keys(names).map(spellings)


def _keys(names: pd.Series) -> pd.Series:
    """A name that was pasted from a PDF has a true minus sign."""
    return folded(names.str.replace("[−–]", "-", regex=True))


def _plain_numbers(rows: Rows, name: str) -> pd.Series:
    """A column's numbers, checked. One that is plain already keeps its digits, as in 25.0."""
    role, unit = _NUMBERS[name]
    numbers = read_fluxes(rows, role, unit)
    if role in ("flux", "limit"):
        rows.check(role, numbers.side > 0, "a lower limit cannot be used. Remove the row")
    else:
        rows.check(role, numbers.side != 0, "this needs a value, not a limit. Mend it")
    if role in ("parallax_err", "distance_err", "distance_min"):
        rows.check(role, numbers.value < 0, "this cannot be negative. Mend it, or leave it blank")
    elif role != "flux":  # noise can make a flux negative
        rows.check(role, numbers.value <= 0, "this must be positive. Mend it, or leave it blank")

    cells = _as_cells(numbers.value, rows.table.cells.index)
    if role not in rows.roles:
        return cells
    written = as_text(rows.cells(role))
    return cells.mask(pd.to_numeric(written, errors="coerce") == numbers.value, written)


def _as_cells(values: Iterable[float], index: pd.Index) -> pd.Series:
    cells = ["" if np.isnan(value) else f"{value:.10g}" for value in values]
    return pd.Series(cells, index, dtype="str")
