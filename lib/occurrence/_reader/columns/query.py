"""Selecting rows by a pandas query on the file's own columns.

Cells are mostly text, so each column is typed by what the query compares it with. The query is
then rewritten, with a plain variable for each column and each date, and handed to pandas.
"""

import keyword
import re
from dataclasses import dataclass

import numpy as np
import pandas as pd

from occurrence._common.arrays import Array
from occurrence._common.errors import InputError
from occurrence._common.options import option
from occurrence._reader.cells import as_text
from occurrence._reader.columns.operands import (
    ANY_DATE,
    EXACT_IN_A_FLOAT,
    LONG_INTEGER,
    PLAIN_DATE,
    as_dates,
    as_typed,
    with_numbers_among_words,
)
from occurrence._reader.columns.spectral_order import as_types, holds_types
from occurrence._reader.table import Column, Table

_STRING = r"""(?:"[^"]*"|'[^']*')"""
_DATE = rf"""(?:["']{PLAIN_DATE}["']|\d{{4}}-\d\d-\d\d\b)"""  # in quotes, or a bare 2020-09-05
_TOKENS = (
    rf"\.str\.\w+\(\s*{_STRING}",  # the argument of .str.contains stays text, even if it is a date
    rf"(?P<date>{_DATE})",
    rf"(?P<string>{_STRING})",
    r"`(?P<quoted_name>[^`]*)`",
    r"(?<![\w.])(?P<bare_name>[^\W\d]\w*)\b(?!\s*\(|=[^=])",  # but no function, nor its keyword
)
_TOKEN = re.compile("|".join(_TOKENS))
_EQUALS = r"\s*(?:[=!]=\s*[\[(]?|(?:not\s+)?in\s*[\[(]|\.isin\(\s*\[)\s*"  # ==, !=, in and .isin


@dataclass(frozen=True)
class _Context:
    """The text of a query on each side of one token."""

    before: str
    after: str

    @property
    def is_ordered(self) -> bool:
        """Whether the token meets <, > or a method such as .between."""
        if re.match(r"\s*[<>]|\.(?:between|[gl][et])\b", self.after):
            return True
        return bool(re.search(r"[<>]=?\s*$", self.before))

    def equates_to(self, pattern: str) -> bool:
        """Whether the token is tested for equality with something of this pattern."""
        if re.match(_EQUALS + pattern, self.after):
            return True
        return bool(re.search(rf"{pattern}\s*[=!]=\s*$", self.before))


@np.errstate(all="ignore")
def select(table: Table, where: str) -> Array:
    """Which rows the query keeps. Names are matched as loosely as everywhere else."""
    query, variables = _rewrite(table, where)
    try:
        keep = pd.eval(query, engine="python", resolvers=[variables], local_dict={}, global_dict={})
        if not isinstance(keep, pd.Series) or keep.dtype.kind != "b":
            raise ValueError("it does not give true or false for each row")
    except Exception as error:  # pandas passes on whatever the expression raises
        raise InputError(
            f"{option('where', where)} failed: {error}. Write a pandas query, such as "
            "\"band == 'C' and `Distance [pc]` < 25\"."
        ) from None
    if not keep.any():
        raise InputError(
            f"{option('where', where)} keeps none of the {len(keep):,} rows. Loosen it."
        )
    return np.asarray(keep.fillna(False), dtype=bool)


def _rewrite(table: Table, where: str) -> tuple[str, dict[str, object]]:
    """The query with a variable for each column and each date, and the variables' values."""
    variables: dict[str, object] = {}

    def substitute(token: re.Match[str]) -> str:
        context = _Context(where[: token.start()], where[token.end() :])
        variable = f"value_{len(variables)}"
        name = _column_name(token)
        if _is_date(token, context):
            date = pd.Series([token[0].strip("\"'")])
            variables[variable] = as_dates(date, ordered=True).iloc[0]
        elif name:
            column = table.find(name, option("where"))
            variables[variable] = _as_compared(table, column, context)
        else:
            return token[0]
        return variable

    query = _TOKEN.sub(substitute, where)
    return query, variables


def _column_name(token: re.Match[str]) -> str | None:
    word = token["bare_name"]
    if word and not keyword.iskeyword(word):
        return word
    return token["quoted_name"]


def _is_date(token: re.Match[str], context: _Context) -> bool:
    """A doubtful date counts where it is to be ordered, so that it gets refused."""
    if token["date"]:
        return True
    if not token["string"] or not context.is_ordered:
        return False
    inside_quotes = token["string"][1:-1]
    return bool(re.fullmatch(ANY_DATE, inside_quotes))


def _as_compared(table: Table, column: Column, context: _Context) -> pd.Series:
    """A column as dates, types, text or numbers, according to what it is compared with."""
    cells = table[column]
    if context.is_ordered and holds_types(column, cells):
        return as_types(column, cells)
    if context.equates_to(_DATE):
        return as_dates(cells, ordered=False)
    if context.equates_to("[\"']") or re.match(r"\.str\b", context.after):
        return as_text(cells)
    if context.is_ordered and _holds_dates(cells):
        return as_dates(cells, ordered=True)

    values = as_typed(cells, decimal_comma=table.decimal_comma)
    if context.equates_to(LONG_INTEGER) and _holds_rounded_identifiers(values):
        raise InputError(
            f"{option('where')}: the column stores its long numbers as floats, which have lost "
            "their last digits. Save the identifiers as text or as integers."
        )
    if values.dtype == "str" and context.equates_to(r"[-+]?\d+"):
        return with_numbers_among_words(values)
    is_flag = pd.api.types.infer_dtype(values) == "boolean"
    if is_flag and not context.equates_to(r"\w+"):
        return values.eq(True)  # standing alone, a blank is false
    return values


def _holds_dates(cells: pd.Series) -> bool:
    """To judge by the first rows, which spares a long column."""
    first_rows = as_text(cells.iloc[:1000])
    return bool(first_rows.str.fullmatch(ANY_DATE).any())


def _holds_rounded_identifiers(values: pd.Series) -> bool:
    if values.dtype.kind != "f":
        return False
    return bool(values.abs().between(EXACT_IN_A_FLOAT, 1e20).any())
