"""A column as a number for each object, such as its mass or its spectral type."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, field, replace

import numpy as np
import pandas as pd

from occurrence._common.arrays import Array
from occurrence._survey.columns.cells import BLANKS, as_text, is_among
from occurrence._survey.columns.cures import leaving_out
from occurrence._survey.columns.flags import limit_marks
from occurrence._survey.columns.rows import Rows
from occurrence._survey.table import Column

_ROLE = "property"

_SPECTRAL_CLASSES = "OBAFGKMLTY"
_CLASS_M = _SPECTRAL_CLASSES.index("M")  # the count starts from M0
_NUMBER_OF_CLASS = {
    letter: 10 * (place - _CLASS_M) for place, letter in enumerate(_SPECTRAL_CLASSES)
}
_SPECTRAL_TYPE = (
    rf"^(?:e?sd|d)?(?P<letter>[{_SPECTRAL_CLASSES}])\s?(?P<subclass>\d(?:\.\d+)?)(?!\d)"
)
_TICK_STEP = 5  # in subclasses


@dataclass(frozen=True)
class Property:
    """One number for each object, with NaN where it is unknown."""

    values: Array
    name: str | None = None  # in prose, where that is not the column's own
    ticks: dict[int, str] = field(default_factory=dict)  # where an axis should not show numbers


ColumnReader = Callable[[Rows], Property | None]  # None if the column is not of its kind


def read_property(rows: Rows, column: Column, readers: Iterable[ColumnReader]) -> Property:
    """By the first of the `readers` that knows the column's kind, or else as plain numbers."""
    rows = replace(rows, roles=rows.roles | {_ROLE: column})
    for reader in readers:
        found = reader(rows)
        if found is not None:
            return found

    numbers = rows.numbers(_ROLE, None)
    is_limit = numbers.side != 0
    marks = limit_marks(rows.table, column, set())
    if marks is not None:
        _, is_marked = marks
        is_limit |= is_marked
    cure = leaving_out(rows.option_name).capitalize()
    rows.check(_ROLE, is_limit, f"this needs a value, not a limit. {cure}")
    return Property(numbers.value)


def read_spectral_types(rows: Rows) -> Property | None:
    """Types such as L4, as `spectral_number` counts them."""
    text = as_text(rows.cells(_ROLE))
    numbers = spectral_number(text)
    if np.isnan(numbers).all():
        return None
    is_odd = np.isnan(numbers) & ~is_among(text, BLANKS)
    rows.check(_ROLE, is_odd, "this is no spectral type like L4")
    return Property(numbers, "spectral type", _spectral_ticks(numbers))


def spectral_number(types: pd.Series) -> Array:
    """M7 is 7, L0 is 10, T0 is 20 and Y0 is 30. A range such as L3-L6 counts as its start."""
    parts = types.str.extract(_SPECTRAL_TYPE)
    tens = parts["letter"].map(_NUMBER_OF_CLASS).astype(float)
    return np.asarray(tens + parts["subclass"].astype(float))


def _spectral_ticks(numbers: Array) -> dict[int, str]:
    """The types to mark on an axis, such as M5, L0 and L5, by their numbers."""
    first = _TICK_STEP * int(np.ceil(np.nanmin(numbers) / _TICK_STEP))
    last = int(np.floor(np.nanmax(numbers)))
    ticks = {}
    for number in range(first, last + 1, _TICK_STEP):
        classes_after_m, subclass = divmod(number, 10)
        ticks[number] = f"{_SPECTRAL_CLASSES[_CLASS_M + classes_after_m]}{subclass}"
    return ticks
