"""A column as a number for each object, such as its mass or its spectral type."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, field, replace

import numpy as np
import pandas as pd

from occurrence._common.arrays import Array
from occurrence._common.options import option
from occurrence._survey.columns.cells import BLANKS, as_text, is_among
from occurrence._survey.columns.flags import limit_marks
from occurrence._survey.columns.rows import Rows
from occurrence._survey.table import Column

_SPECTRAL_CLASSES = "OBAFGKMLTY"
_ROLE = "property"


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
    flagged = limit_marks(rows.table, column, set())
    if flagged is not None:
        is_limit |= flagged[1]
    cause = f"this needs a value, not a limit. Leave the row out with {option('where')}"
    rows.check(_ROLE, is_limit, cause)
    return Property(numbers.value)


def read_spectral_types(rows: Rows) -> Property | None:
    """Types such as L4, as `spectral_number` counts them."""
    text = as_text(rows.table[rows.roles[_ROLE]])
    numbers = spectral_number(text)
    if np.isnan(numbers).all():
        return None
    is_odd = np.isnan(numbers) & ~is_among(text, BLANKS)
    rows.check(_ROLE, is_odd, "this is no spectral type like L4")

    first = 5 * int(np.ceil(np.nanmin(numbers) / 5))
    ticks = {}
    for tick in range(first, int(np.floor(np.nanmax(numbers))) + 1, 5):
        ticks[tick] = f"{_SPECTRAL_CLASSES[tick // 10 + 6]}{tick % 10}"
    return Property(numbers, "spectral type", ticks)


def spectral_number(types: pd.Series) -> Array:
    """M7 is 7, L0 is 10, T0 is 20 and Y0 is 30. A range such as L3-L6 counts as its start."""
    parts = types.str.extract(rf"^(?:e?sd|d)?([{_SPECTRAL_CLASSES}])\s?(\d(?:\.\d+)?)")
    tens = parts[0].map({letter: 10 * (i - 6) for i, letter in enumerate(_SPECTRAL_CLASSES)})
    return np.asarray(tens.astype(float) + parts[1].astype(float))
