"""Reading a column that has no role as a number for each object, such as its mass or its type."""

from dataclasses import replace

import numpy as np
import pandas as pd

from occurrence._common.errors import InputError
from occurrence._common.typed import BLANKS
from occurrence._reader.cells import as_text, is_among, looks_numeric
from occurrence._reader.columns.conversion import read_role
from occurrence._reader.columns.cures import leaving_out
from occurrence._reader.columns.flags import limit_marks
from occurrence._reader.columns.rows import Rows
from occurrence._reader.table import Column
from occurrence._survey.properties import NotNumbersError, Property, spectral_number, spectral_ticks

_ROLE = "property"


def read_property(rows: Rows, column: Column) -> Property:
    """As spectral types if it holds any, or else as plain numbers."""
    rows = replace(rows, roles=rows.roles | {_ROLE: column})
    try:
        return _read_spectral_types(rows) or _read_numbers(rows)
    except InputError as error:
        if _holds_labels(as_text(rows.cells(_ROLE))):
            raise NotNumbersError(str(error)) from None
        raise


def _read_spectral_types(rows: Rows) -> Property | None:
    text = as_text(rows.cells(_ROLE))
    numbers = spectral_number(text)
    if np.isnan(numbers).all():
        return None
    is_odd = np.isnan(numbers) & ~is_among(text, BLANKS)
    rows.check(_ROLE, is_odd, "this is no spectral type like L4")
    return Property(numbers, "spectral type", spectral_ticks(numbers))


def _read_numbers(rows: Rows) -> Property:
    numbers = read_role(rows, _ROLE, None)
    is_limit = numbers.side != 0
    marks = limit_marks(rows.table, rows.roles[_ROLE], set())
    if marks is not None:
        _, is_marked = marks
        is_limit |= is_marked
    cure = leaving_out(rows.option_name).capitalize()
    rows.check(_ROLE, is_limit, f"this needs a value, not a limit. {cure}")
    return Property(numbers.value)


def _holds_labels(text: pd.Series) -> bool:
    """And not numbers or spectral types, of which a few cannot be read."""
    cells = pd.Series(text.unique())
    cells = cells[~is_among(cells, BLANKS) | (cells.str.lower() == "none")]
    is_value = cells.map(looks_numeric) | ~np.isnan(spectral_number(cells))
    return bool(is_value.mean() <= 0.5)
