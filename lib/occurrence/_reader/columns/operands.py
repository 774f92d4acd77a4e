"""A column as a query should see it: as dates, numbers, truth values or text."""

from contextlib import suppress

import numpy as np
import pandas as pd
import pyarrow as pa

from occurrence._common.arrays import Array
from occurrence._common.errors import InputError
from occurrence._common.options import option
from occurrence._common.typed import BLANKS
from occurrence._reader.cells import as_text, is_among
from occurrence._reader.columns.numbers import floats_if_plain, not_numbers, read_numbers

LONG_INTEGER = r"\d{16,}"
EXACT_IN_A_FLOAT = 2**53  # from here up, a float loses an integer's last digits

_MONTH = r"(?i:jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)[a-z]*\.?"
_PLAIN_DAYS = (
    r"\d{4}[-/.]\d\d?[-/.]\d\d?",  # 2020-09-05
    rf"\d{{4}}[-/ ]?{_MONTH}[-/ ]?\d\d?",  # 2020 Sep 5
    rf"\d\d?[-/ ]?{_MONTH}[-/ ]?\d{{4}}",  # 5 September 2020
    rf"{_MONTH} \d\d?,? \d{{4}}",  # Sep. 5, 2020
)
_TIME = r"[T ]\d\d?:[-+\d:.Z]+"
_DOUBTFUL_DATE = rf"\d\d?[-/.](?:\d\d?|{_MONTH})[-/.]\d\d(?:\d\d)?(?: .*)?"  # 5/9/2020, 05-Sep-20
PLAIN_DATE = f"(?:{'|'.join(_PLAIN_DAYS)})(?:{_TIME})?"  # these can be read in only one way
ANY_DATE = f"{PLAIN_DATE}|{_DOUBTFUL_DATE}"


def as_dates(cells: pd.Series, *, ordered: bool) -> pd.Series:
    """Dates in UTC, with no zone. Words may be among them, unless they are to be `ordered`."""
    text = as_text(cells)
    plain = text.where(text.str.fullmatch(PLAIN_DATE))
    dates = pd.to_datetime(plain, format="mixed", utc=True, errors="coerce")

    unread = text[dates.isna() & ~is_among(text, BLANKS)]
    if len(unread) and (ordered or dates.isna().all() or unread.str.fullmatch(ANY_DATE).any()):
        raise InputError(
            f"{option('where')}: {unread.iloc[0]!r} is not a date that can be read in only one "
            "way. Write dates year first, as in 2020-01-31."
        )
    return dates.dt.tz_localize(None)


def as_typed(cells: pd.Series, *, decimal_comma: bool = False) -> pd.Series:
    """Numbers or truth values, if the column is all those. Else text."""
    if cells.dtype.kind == "f" or (cells.dtype.kind in "iub" and not cells.hasnans):
        return cells
    text = as_text(cells)
    if text.iloc[:1].str.fullmatch(LONG_INTEGER).any():
        with suppress(pa.ArrowInvalid):  # the quick way, for nothing but long identifiers
            identifiers = pa.array(text).cast(pa.int64())
            return pd.Series(np.asarray(identifiers), cells.index)

    is_blank = is_among(text, BLANKS)
    is_truth = is_among(text, ("true", "false"))
    if is_truth.any() and (is_truth | is_blank).all():
        return text.str.lower().map({"true": True, "false": False})

    try:
        numbers = read_numbers(floats_if_plain(text), not_numbers, decimal_comma=decimal_comma)
    except ValueError:
        return text.mask(is_blank)
    return pd.Series(_with_exact_identifiers(numbers.value, text), cells.index)


def with_numbers_among_words(text: pd.Series) -> pd.Series:
    """The words as they are, and each plain number among them as a number."""
    is_number = text.str.fullmatch(r"[-+]?\d+\.?\d*")
    numbers = as_typed(text[is_number])
    return text.astype(object).mask(is_number, numbers.astype(object))


def _with_exact_identifiers(values: Array, text: pd.Series) -> Array:
    """The values, with Python's integers for those whose last digits a float would lose."""
    is_long = np.abs(values) >= EXACT_IN_A_FLOAT
    is_identifier = is_long.copy()
    is_identifier[is_long] = text[is_long].str.fullmatch(r"[-+]?\d+")
    if not is_identifier.any():
        return values
    exact = values.astype(object)
    exact[is_identifier] = [int(cell) for cell in text[is_identifier].tolist()]
    return exact
