"""Whether the comma of 1,234 marks decimals or thousands, settled for a whole column."""

from collections.abc import Callable
from typing import NoReturn

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from occurrence._common.arrays import Array

Refuse = Callable[[Array, str], NoReturn]  # takes the bad rows, and the cause with its cure

_LEADING_DIGITS = r"^[^\d,]*[1-9]\d{0,2}"
_GROUPED_BY_COMMAS = _LEADING_DIGITS + r"(?:,\d{3})+(?:[^\d,eE]|$)"  # 12,345
_GROUPED_BY_POINTS = _LEADING_DIGITS + r"(?:\.\d{3})+,\d"  # 12.345,6
_TWO_COMMAS = r"\d,\d{3},"  # 1,234,567


def settle_commas(text: pa.Array, decimal_comma: bool, refuse: Refuse) -> pa.Array:
    """The cells with decimal points and no thousands separators.

    A column that could be read either way is refused, unless `decimal_comma` says that the file's
    format suggests decimal commas.
    """
    has_comma = _contains(text, r"\d,\d")
    if not has_comma.any():
        return text
    has_point = _contains(text, r"\d\.\d")
    could_be_thousands = _contains(text, _GROUPED_BY_COMMAS)[has_comma].all()

    if could_be_thousands and (has_point.any() or _contains(text, _TWO_COMMAS).any()):
        return pc.replace_substring(text, ",", "")

    if has_point.any():
        if not _contains(text, _GROUPED_BY_POINTS)[has_point].all():
            refuse(
                has_point,
                "the column mixes decimal commas with points, which may mark thousands. Save it "
                "with one decimal mark and no thousands separator",
            )
        text = pc.replace_substring(text, ".", "")
    elif could_be_thousands and not decimal_comma:
        refuse(
            has_comma,
            "the comma could mark decimals or thousands. Save the table with decimal points "
            "and no thousands separator",
        )
    return pc.replace_substring(text, ",", ".")


def _contains(text: pa.Array, pattern: str) -> Array:
    return np.array(pc.match_substring_regex(text, pattern))
