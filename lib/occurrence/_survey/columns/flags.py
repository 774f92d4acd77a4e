"""Flags as they are saved, and the flags of columns other than the flux."""

import re

import numpy as np
import pandas as pd

from occurrence._common.arrays import Array
from occurrence._common.errors import TableWarning, listing, warn
from occurrence._survey.columns.cells import ABOVE, BELOW, BLANKS, YES, holds_only, is_flagged
from occurrence._survey.columns.rows import Rows
from occurrence._survey.table import Column, Table, loose

_LIMIT = r"(?:is)?(?:(?:upper|lower|up|low?|u|l)?lim(?:it)?|ul|ll)(?:flag)?"
_REMARK = r"l|f|n|flag|note|op|sign"
_SIGNS = (*BELOW, *ABOVE)
_WORDS = ("ul", "ll", "upper", "lower", "limit", "upper limit", "lower limit")
# The roles whose cells are taken at face value, so that a flag beside them would be lost.
_VALUES = ("parallax", "distance", "redshift", "rms", "flux_err", "significance", "completeness")


def limit_marks(table: Table, value: Column, taken: set[int]) -> tuple[Column, Array] | None:
    """The column, not among those `taken`, that marks some of the values as limits; and which."""
    name = re.escape(loose(value.name))
    for column in table.columns:
        if column.position in taken or column.unit:
            continue
        cells, own = table[column], loose(column.name)
        if re.fullmatch(f"{_LIMIT}{name}|{name}{_LIMIT}|l{name}", own):
            marked = is_flagged(cells, (*_SIGNS, *_WORDS, *YES, "u", "l"))
        elif re.fullmatch(f"(?:{_REMARK}){name}|{name}(?:{_REMARK})", own):
            marked = is_flagged(cells, (*_SIGNS, *_WORDS))
        elif column.position == value.position - 1 and _is_bare_sign(table, column, cells):
            marked = is_flagged(cells, _SIGNS)
        else:
            continue
        if marked.any():
            return column, marked
    return None


def _is_bare_sign(table: Table, column: Column, cells: pd.Series) -> bool:
    """Whether it holds only < and >, and is not named for the column before it."""
    if cells.dtype.kind in "iufb" or not holds_only(cells, (*_SIGNS, *BLANKS, "=", "~")):
        return False
    before = loose(table.columns[column.position - 1].name)
    return column.position == 0 or not before or before not in loose(column.name)


def warn_of_flagged_values(rows: Rows, kept: Array) -> None:
    """Where a flag makes a limit of a distance, or of another value, in a row that is `kept`."""
    taken = {column.position for column in rows.roles.values()}
    for role in _VALUES:
        if role not in rows.roles:
            continue
        found = limit_marks(rows.table, rows.roles[role], taken)
        if found is None:
            continue
        flag, marked = found
        which = np.intersect1d(np.flatnonzero(marked), kept)
        if not len(which):
            continue
        cure = "Leave those rows out with --where"
        if role in ("parallax", "distance", "redshift"):
            cure += ", or give a range with --column distance_min and distance_max"
        warn(
            f"{flag.header!r} marks {rows.roles[role].header!r} as a limit, but it was read as a "
            f"value, for {listing(rows.names.iloc[which])}. {cure}.",
            TableWarning,
        )
