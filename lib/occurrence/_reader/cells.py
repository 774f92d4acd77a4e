"""Cells as text: the blanks, flags and names that people write, a column at a time."""

import re
from contextlib import suppress
from decimal import Decimal

import numpy as np
import pandas as pd
import pyarrow as pa

from occurrence._common.arrays import Array
from occurrence._common.typed import NUMBER

BELOW = ("<", "<=", "≤", "$<$", "≲", "<or=")
ABOVE = (">", ">=", "≥", "$>$", "≳", ">or=")
LIMIT_MARK = r"(?i)limit|non-?det|undet|^(?:u\.?l\.?|upp(?:er)?|(?:up|u)?lim|[<≤])$"  # in a cell

_FIRST_ROWS = 100  # these usually settle what a column holds, which spares reading a long one
_LIKE_A_NUMBER = re.compile(
    r"""
    (?: [<>≤≥≲≳~∼$=\s] | or= | \((?=.*±) )*    # the sign of a limit, or the ( of (1 ± 2)e3
    [-+−–]? [.,]? \d [\d.,]*                   # the digits, and then:
    (?: $                                      # nothing,
      | [eEdD] [-+−]? \d                       # an exponent,
      | \s* (?: [±+$\\^_*:†%⁻⁰¹²³⁴-⁹]         # an error or a footnote,
              | \( [-−]? \d                    # the brackets of 0.27(4),
              | [x×] [ ]? 10                   # a power of ten,
              | \d{3} $ ) )                    # or the thousands of 1 234
    """,
    re.VERBOSE,
)


def as_text(cells: pd.Series) -> pd.Series:
    """Trimmed text, empty where missing. A whole number does not gain a `.0`."""
    text = cells.astype("str").fillna("").str.strip()
    if cells.dtype.kind == "f":
        return text.str.removesuffix(".0")
    return text


def folded(names: pd.Series) -> pd.Series:
    """Names without case, spacing or a last star. Signs and points stay, for coordinates."""
    unspaced = names.str.lower().str.replace(" ", "").str.replace("_", "")
    return unspaced.str.rstrip("*")


def count_distinct(text: pd.Series) -> int:
    """How many different cells there are. On a million names, Arrow is faster than pandas."""
    table = pa.table({"text": pa.array(text).cast(pa.string())})
    distinct = table.group_by("text", use_threads=False).aggregate([])
    return int(distinct.num_rows)


def looks_numeric(cell: str) -> bool:
    """Whether a cell starts as a number does: enough to tell a row of data from one of headers."""
    return bool(_LIKE_A_NUMBER.match(cell))


def is_among(cells: pd.Series, words: tuple[str, ...]) -> Array:
    """Which cells are among the words, in any letter case."""
    return np.asarray(as_text(cells).str.lower().isin(words))


def holds_only(cells: pd.Series, words: tuple[str, ...]) -> bool:
    """Whether every cell is among the words."""
    if not is_among(cells.iloc[:_FIRST_ROWS], words).all():
        return False
    return bool(is_among(cells, words).all())


def is_flagged(cells: pd.Series, marks: tuple[str, ...]) -> Array:
    """Which cells are among the marks, where 1, 1.0, 1.000e+00 and true are all one mark."""
    wanted = {_as_mark(mark) for mark in marks}
    codes, spellings = pd.factorize(as_text(cells))  # so each spelling is judged only once
    is_wanted = np.array([_as_mark(spelling) in wanted for spelling in spellings], dtype=bool)
    return np.asarray(is_wanted[codes])


def holds_flags(cells: pd.Series, marks: tuple[str, ...]) -> bool:
    """Whether every cell is among the marks, as `is_flagged` compares them."""
    if not is_flagged(cells.iloc[:_FIRST_ROWS], marks).all():
        return False
    return bool(is_flagged(cells, marks).all())


def _as_mark(text: str) -> str | Decimal:
    """The exact number that a mark stands for, or else its text in lower case."""
    text = text.lower()
    if text == "true":
        return Decimal(1)
    if text == "false":
        return Decimal(0)
    number = text.replace(",", ".")
    if re.fullmatch(NUMBER, number):
        with suppress(ArithmeticError):  # an exponent too large even for a Decimal
            return Decimal(number)
    return text
