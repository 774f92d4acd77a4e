"""A survey's other columns, such as mass or spectral type, as text and as numbers."""

from dataclasses import dataclass, field

import numpy as np
import pandas as pd

from occurrence._common.arrays import Array
from occurrence._common.errors import InputError

_SPECTRAL_CLASSES = "OBAFGKMLTY"
_CLASS_M = _SPECTRAL_CLASSES.index("M")  # the count starts from M0
_NUMBER_OF_CLASS = {
    letter: 10 * (place - _CLASS_M) for place, letter in enumerate(_SPECTRAL_CLASSES)
}
_SPECTRAL_TYPE = (
    rf"^(?:e?sd|d)?(?P<letter>[{_SPECTRAL_CLASSES}])\s?(?P<subclass>\d(?:\.\d+)?)(?!\d)"
)
_TICK_STEP = 5  # in subclasses


@dataclass(frozen=True, eq=False)
class Labels:
    """One of the table's own columns, as text."""

    header: str
    unit: str | None  # of the numbers as they are written, so None for logarithms
    of_objects: pd.Series
    of_all_rows: pd.Series | None  # by name, if some objects had several rows


@dataclass(frozen=True)
class Property:
    """One number for each object, with NaN where it is unknown."""

    values: Array
    name: str | None = None  # in prose, where that is not the column's own
    ticks: dict[int, str] = field(default_factory=dict)  # where an axis should not show numbers


class NotNumbersError(InputError):
    """A column was read as numbers, and holds labels such as "young" and "old"."""


def spectral_number(types: pd.Series) -> Array:
    """M7 is 7, L0 is 10, T0 is 20 and Y0 is 30. A range such as L3-L6 counts as its start."""
    parts = types.str.extract(_SPECTRAL_TYPE)
    tens = parts["letter"].map(_NUMBER_OF_CLASS).astype(float)
    return np.asarray(tens + parts["subclass"].astype(float))


def spectral_ticks(numbers: Array) -> dict[int, str]:
    """The types to mark on an axis, such as M5, L0 and L5, by their numbers."""
    first = _TICK_STEP * int(np.ceil(np.nanmin(numbers) / _TICK_STEP))
    last = int(np.floor(np.nanmax(numbers)))
    ticks = {}
    for number in range(first, last + 1, _TICK_STEP):
        classes_after_m, subclass = divmod(number, 10)
        ticks[number] = f"{_SPECTRAL_CLASSES[_CLASS_M + classes_after_m]}{subclass}"
    return ticks
