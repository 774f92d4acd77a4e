"""Whose error, noise, limit or flag a column is.

There is one rule. A companion belongs to the column of its own table whose whole name it carries.
Headers count as they were written, since what looks like a unit may be part of a name, as in
l_EW(Li) or e_S(6cm).
"""

import re

from occurrence._reader.table import Column, Table
from occurrence._units.units import factor

# Words in a name that has lost its case and punctuation.
ERROR = "(?:err|error|unc|uncertainty|sigma|σ|sig)"
_SIGMAS = r"(?:\d(?:sigma|sig|σ))?"  # the 3σ of "3σ limit"
LIMIT = f"{_SIGMAS}(?:upperlimit|upperlim|uplim|ulim|ul|limit|lim){_SIGMAS}"

# What each kind of companion may put before the name of its value, and what after it.
_AFFIXES = {
    "err": (f"e|d|δ|{ERROR}", f"e|{ERROR}"),
    "rms": ("rms", "rms"),
    "limit": (LIMIT, LIMIT),
    "limit_flag": ("l", f"is{LIMIT}|{LIMIT}flag"),
}
_NO_CLAIM = (0, False)


def is_named_for(column: Column, value: Column, role: str) -> bool:
    """Whether the column's name is the value's, with a word for this role before or after it."""
    return _claim(column, value, role) != _NO_CLAIM


def other_owner(table: Table, column: Column, value: Column, role: str) -> Column | None:
    """The column that this one would serve in this role, if that is not `value`."""
    rivals = [
        other
        for other in table.columns
        if other.is_joined == column.is_joined
        and other.position not in (column.position, value.position)
    ]
    if role in ("rms", "limit") and column.unit:  # rms_L [mJy] is not of the longitude l
        rivals = [other for other in rivals if factor(other.unit, column.unit)]

    best = _NO_CLAIM
    if column.is_joined == value.is_joined:
        best = _claim(column, value, role)
    owner = None
    for other in rivals:
        claim = _claim(column, other, role)
        if claim > best:
            best = claim
            owner = other
    return owner


def _claim(column: Column, value: Column, role: str) -> tuple[int, bool]:
    """The length of the value's name that the column carries, and whether that is its header."""
    kind = "err" if role.endswith("_err") else role
    if kind not in _AFFIXES:
        return _NO_CLAIM
    before, after = _AFFIXES[kind]
    own_names = column.whole_names
    if kind == "limit_flag" and not column.header.startswith(f"{column.name} "):
        own_names = own_names[:1]  # a flag has no unit, so l_EW(Li) is not l_EW
    for name in value.whole_names:
        for own in own_names:
            ends_so = own.endswith(name) and re.fullmatch(before, own.removesuffix(name))
            starts_so = own.startswith(name) and re.fullmatch(after, own.removeprefix(name))
            if name and (ends_so or starts_so):
                return len(name), name == value.whole_names[0]
    return _NO_CLAIM
