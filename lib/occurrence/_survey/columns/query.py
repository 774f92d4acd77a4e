"""`--where`: a pandas query on the file's own columns."""

import keyword
import re
from typing import Any

import numpy as np
import pandas as pd

from occurrence._common.arrays import Array
from occurrence._common.errors import InputError
from occurrence._survey.columns.cells import BLANKS, as_text, is_among, typed
from occurrence._survey.table import Table

_MONTH = r"(?i:jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)[a-z]*\.?"
_DATE = (  # only spellings that cannot be taken in two ways
    rf"(?:\d{{4}}[-/.]\d\d?[-/.]\d\d?|\d{{4}}[-/ ]?{_MONTH}[-/ ]?\d\d?|"
    rf"\d\d?[-/ ]?{_MONTH}[-/ ]?\d{{4}}|{_MONTH} \d\d?,? \d{{4}})(?:[T ]\d\d?:[-+\d:.Z]+)?"
)
_ANY_DATE = rf"{_DATE}|\d\d?[-/.](?:\d\d?|{_MONTH})[-/.]\d\d(?:\d\d)?(?: .*)?"
_DAY = rf"""(?:["']{_DATE}["']|\d{{4}}-\d\d-\d\d\b)"""
_TOKEN = re.compile(
    rf"""\.str\.\w+\(\s*(?:"[^"]*"|'[^']*')|(?P<day>{_DAY})|(?P<text>"[^"]*"|'[^']*')|"""
    r"`(?P<quoted>[^`]*)`|(?<![\w.])(?P<bare>[^\W\d]\w*)\b(?!\s*\(|=[^=])"
)
_EQUALS = r"\s*(?:[=!]=\s*[\[(]?|(?:not\s+)?in\s*[\[(]|\.isin\(\s*\[)\s*"


@np.errstate(all="ignore")
def select(table: Table, where: str) -> Array:
    """Which rows the query keeps. Names are matched as loosely as everywhere else."""
    used: dict[str, Any] = {}

    def rename(token: re.Match[str]) -> str:
        before, after = where[: token.start()], where[token.end() :]
        name, wanted = f"value_{len(used)}", token["quoted"] or token["bare"]
        ordered = bool(re.match(r"\s*[<>]|\.between\b", after) or re.search(r"[<>]=?\s*$", before))
        if token["day"] or (ordered and re.fullmatch(f".(?:{_ANY_DATE}).", token["text"] or "")):
            used[name] = _dates(pd.Series([token[0].strip("\"'")]), ordered=True).iloc[0]
        elif wanted and not keyword.iskeyword(token["bare"] or ""):
            cells = table[table.find(wanted, "--where")]
            used[name] = _as_compared(cells, before, after, ordered, table.decimal_comma)
        else:
            return token[0]
        return name

    query = _TOKEN.sub(rename, where)
    try:
        keep = pd.eval(query, engine="python", resolvers=[used], local_dict={}, global_dict={})
        if not isinstance(keep, pd.Series) or keep.dtype.kind != "b":
            raise ValueError("it does not give true or false for each row")
    except Exception as error:  # pandas passes on whatever the expression raises
        raise InputError(
            f"--where {where!r} failed: {error}. Write a pandas query, such as "
            "\"band == 'C' and `Distance [pc]` < 25\"."
        ) from None
    if not keep.any():
        raise InputError(f"--where {where!r} keeps none of the {len(keep):,} rows. Loosen it.")
    return np.asarray(keep.fillna(False), dtype=bool)


def _as_compared(cells: pd.Series, before: str, after: str, ordered: bool, comma: bool) -> Any:
    """A column as dates, text or numbers, according to what it is compared with."""

    def meets(value: str) -> bool:
        return bool(re.match(_EQUALS + value, after) or re.search(rf"{value}\s*[=!]=\s*$", before))

    if meets(_DAY):
        return _dates(cells, ordered=False)
    if meets("[\"']") or re.match(r"\.str\b", after):
        return as_text(cells)
    if ordered and as_text(cells.iloc[:1000]).str.fullmatch(_ANY_DATE).any():
        return _dates(cells, ordered=True)
    values = typed(cells, decimal_comma=comma)
    if values.dtype.kind == "f" and meets(r"\d{16,}") and values.abs().between(2**53, 1e20).any():
        raise InputError(
            "--where: the column stores its long numbers as floats, which have lost their last "
            "digits. Save the identifiers as text or as integers."
        )
    if values.dtype == "str" and meets(r"[-+]?\d+"):  # the numbers among words
        numbers = values.str.fullmatch(r"[-+]?\d+\.?\d*")
        return values.astype(object).mask(numbers, typed(values[numbers]).astype(object))
    truths = pd.api.types.infer_dtype(values) == "boolean"
    return values.eq(True) if truths and not meets(r"\w+") else values


def _dates(cells: pd.Series, *, ordered: bool) -> pd.Series:
    text = as_text(cells)
    dates = pd.to_datetime(
        text.where(text.str.fullmatch(_DATE)), format="mixed", utc=True, errors="coerce"
    )
    odd = dates.isna() & ~is_among(text, BLANKS)
    if odd.any() and (ordered or dates.isna().all() or text[odd].str.fullmatch(_ANY_DATE).any()):
        raise InputError(
            f"--where: {text[odd].iloc[0]!r} is not a date that can be read in only one way. "
            "Write dates year first, as in 2020-01-31."
        )
    return dates.dt.tz_localize(None)
