"""Flags that make a limit of a value other than the flux, as l_Dist does of Dist."""

import re

import numpy as np

from occurrence._common.arrays import Array
from occurrence._common.errors import TableWarning, listing, warn
from occurrence._common.typed import BLANKS, YES
from occurrence._reader.cells import ABOVE, BELOW, holds_only, is_flagged
from occurrence._reader.columns.companions import other_owner
from occurrence._reader.columns.cures import giving_a_range, leaving_out
from occurrence._reader.columns.rows import Rows
from occurrence._reader.table import Column, Table, loose

# What a flag's name adds to its value's.
_LIMIT = r"(?:is)?(?:(?:upper|lower|up|low?|u|l)?lim(?:it)?|ul|ll)(?:flag)?"
_REMARK = r"(?:l|f|n|flag|note|op|sign)"

# What its cells may say.
_SIGNS = (*BELOW, *ABOVE)
_WORDS = ("ul", "ll", "upper", "lower", "limit", "upper limit", "lower limit")

# The roles whose cells are taken at face value, so that a flag beside them would be lost.
_DISTANCES = ("parallax", "distance", "redshift")
_AT_FACE_VALUE = (*_DISTANCES, "rms", "flux_err", "significance", "completeness")


def limit_marks(table: Table, value: Column, taken: set[int]) -> tuple[Column, Array] | None:
    """The column, not among those `taken`, that marks some of the values as limits; and which."""
    for column in table.columns:
        if column.position in taken:
            continue
        marks = _marks_of_a_limit(table, column, value)
        if not marks or other_owner(table, column, value, "limit_flag") is not None:
            continue
        is_marked = is_flagged(table[column], marks)
        if is_marked.any():
            return column, is_marked
    return None


def warn_of_flagged_values(rows: Rows, kept: Array) -> None:
    """Warn where a flag makes a limit of a distance, or another value, in a row that is `kept`."""
    taken = {column.position for column in rows.roles.values()}
    for role in _AT_FACE_VALUE:
        if role not in rows.roles:
            continue
        marks = limit_marks(rows.table, rows.roles[role], taken)
        if marks is None:
            continue
        flag, is_marked = marks
        misread = np.intersect1d(np.flatnonzero(is_marked), kept)
        if len(misread) == 0:
            continue
        cure = leaving_out(rows.option_name, several=True).capitalize()
        if role in _DISTANCES:
            cure += f", or give a range with {giving_a_range(rows.option_name)}"
        warn(
            f"{flag.header!r} marks {rows.roles[role].header!r} as a limit, but it was read as a "
            f"value, for {listing(rows.names.iloc[misread])}. {cure}.",
            TableWarning,
        )


def _marks_of_a_limit(table: Table, column: Column, value: Column) -> tuple[str, ...]:
    """What in this column would make the value a limit. The plainer its name, the more would."""
    if column.declared and column.unit:
        return ()
    name = column.whole_names[0]  # a flag has no unit, so all of its header is its name
    subject = "|".join(re.escape(whole) for whole in value.whole_names)
    subject = f"(?:{subject})"
    if re.fullmatch(f"{_LIMIT}{subject}|{subject}{_LIMIT}|l{subject}", name):
        return (*_SIGNS, *_WORDS, *YES, "u", "l")
    if re.fullmatch(f"{_REMARK}{subject}|{subject}{_REMARK}", name):
        return (*_SIGNS, *_WORDS)
    if column.position == value.position - 1 and _is_bare_sign(table, column):
        return _SIGNS
    return ()


def _is_bare_sign(table: Table, column: Column) -> bool:
    """Whether it holds only < and >, and is not named for the column before it."""
    cells = table[column]
    if cells.dtype.kind in "iufb" or not holds_only(cells, (*_SIGNS, *BLANKS, "=", "~")):
        return False
    if column.position == 0:
        return True
    name_before = loose(table.columns[column.position - 1].name)
    return not name_before or name_before not in loose(column.name)
