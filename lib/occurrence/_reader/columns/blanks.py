"""Cells that mean "no value" because the user says so, such as −999."""

import re
from collections.abc import Iterable
from dataclasses import replace

import numpy as np
import pandas as pd

from occurrence._common.arrays import Array
from occurrence._common.errors import InputError, TableWarning, warn
from occurrence._common.options import option
from occurrence._common.typed import BLANKS, NO, YES
from occurrence._reader.cells import as_text, is_flagged, looks_numeric
from occurrence._reader.columns.role_names import FLAG_ROLES, Roles
from occurrence._reader.table import Table

# The numbers that catalogues print for a blank: 0, −1, −888, 99.99, 1e30, inf.
_LIKE_A_CODE = re.compile(r"(?:0|[-−](\d)(?:\.?\1)*|9\.?9[9.]*)(?:\.?0*)|-?1(?:\.0*)?[eE]\+?[23]\d")
_HAS_A_DIGIT = re.compile(r"\d")


def parse_blanks(given: object) -> tuple[str, ...]:
    """One text or number, or several, as text."""
    if given is None:
        return ()
    if isinstance(given, str) and re.fullmatch(r"\[.*,.*\]", given):  # as papermill's -p has a list
        given = [item.strip(" '\"") for item in given[1:-1].split(",")]
    if isinstance(given, str) or not isinstance(given, Iterable) or getattr(given, "ndim", 1) == 0:
        given = [given]

    # A code is what the cell reads, so of a Quantity only the number counts.
    codes = tuple(str(getattr(item, "value", item)).strip() for item in given)
    if "" in codes:
        raise InputError(
            f"{option('blank')} takes the text of a cell that means no value, as in "
            f"{option('blank', '-999')}. An empty cell is a blank already."
        )
    return codes


def with_blanks(table: Table, codes: tuple[str, ...]) -> Table:
    """The table with these cells emptied. A number is one code, however it is written."""
    if not codes:
        return table
    cells = table.cells.copy(deep=False)
    for code in codes:
        count = 0
        for position in cells:
            is_code = _holds(cells[position], code)
            if is_code.any():
                cells[position] = _emptied(cells[position], is_code)
                count += is_code.sum()
        if count:
            table.notes.append(f"Read as blank: {code}, in {count:,} of the cells.")
        elif code.lower() not in BLANKS:
            warn(f"No cell holds {code}. Check {option('blank', code)}.", TableWarning)
    return replace(table, cells=cells)


def with_names_and_flags(blanked: Table, original: Table, roles: Roles) -> tuple[Table, Roles]:
    """Put back what cannot be a blank: object 99 keeps its name, and a flag of 0 still says no.

    Where a column has another role too, the name or the flag gets a copy of its own.
    """
    if blanked is original:
        return original, roles
    cells = blanked.cells.copy(deep=False)
    positions = [column.position for column in roles.values()]
    roles = dict(roles)
    for role in ("name", *FLAG_ROLES):
        if role not in roles:
            continue
        column = roles[role]
        restored = as_text(original[column])
        if role != "name":
            marks = column.marks or YES + NO
            restored = restored.where(is_flagged(restored, marks), as_text(blanked[column]))
        if positions.count(column.position) > 1:
            roles[role] = replace(column, position=len(cells.columns))
        cells[roles[role].position] = restored
    return replace(blanked, cells=cells), roles


def cure_for_code(cell: str) -> str:
    """A sentence for a refusal, if the cell that was refused may be a code for no value."""
    is_word = not _HAS_A_DIGIT.search(cell) and not looks_numeric(cell)
    if cell.lower() in BLANKS or not (is_word or _LIKE_A_CODE.fullmatch(cell)):
        return ""
    return f" If {cell} means no value, give {option('blank', cell)}."


def _holds(cells: pd.Series, code: str) -> Array:
    number = _as_numbers(pd.Series([code], dtype="str"))[0]
    if cells.dtype.kind in "iuf":
        values = cells.to_numpy(dtype=float, na_value=np.nan)
        if cells.dtype.itemsize == 4 and cells.dtype.kind == "f":  # which cannot hold −999.9
            number = np.float32(number)
        return np.asarray(values == number)
    text = as_text(cells)
    if np.isnan(number):
        return np.asarray(text.str.lower() == code.lower())
    return np.asarray(_as_numbers(text) == number)


def _as_numbers(text: pd.Series) -> Array:
    """NaN for a cell that is not a plain number."""
    plain = text.str.replace("[−–]", "-", regex=True).str.replace("$", "").str.replace(",", ".")
    return np.asarray(pd.to_numeric(plain, errors="coerce"), dtype=float)


def _emptied(cells: pd.Series, is_code: Array) -> pd.Series:
    if cells.dtype.kind == "f":
        return cells.mask(is_code)
    return as_text(cells).mask(is_code, "")  # as text, a long identifier keeps its digits
