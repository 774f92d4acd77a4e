"""Tables whose header gives each column's bytes: CDS, AAS machine-readable and IPAC.

astropy's readers miss some declared nulls, and stop at a repeated label or at any odd cell.
"""

from __future__ import annotations

from contextlib import suppress
from dataclasses import dataclass
from typing import TYPE_CHECKING, Literal

import numpy as np
import pandas as pd

from occurrence._common.errors import InputError, TableWarning, warn
from occurrence._common.typed import BLANKS
from occurrence._reader.formats.endings import unended_line, warn_of_cut
from occurrence._reader.formats.structured import from_columns
from occurrence._reader.table import Table

if TYPE_CHECKING:
    from occurrence._reader.formats.structured import Values

Kind = Literal["text", "integer", "float", "array"]


@dataclass(frozen=True)
class Field:
    """A column, as its table describes it."""

    name: str
    start: int  # its bytes are line[start:end]
    end: int
    kind: Kind
    unit: str | None
    null: str  # what stands for no value


def read_fields(data: str, fields: list[Field], format: str) -> Table:
    """Cut each field out of the lines of data."""
    lines = pd.Series([line for line in data.split("\n") if line.strip()], dtype="str")
    _refuse_short_ending(data, lines)
    _warn_of_short_ending(data, lines, fields)
    described = {byte for field in fields for byte in range(field.start, field.end)}
    columns = []
    numeric = []
    for field in fields:
        values = _values(lines, field, described)
        columns.append((field.name, values, field.unit))
        if field.kind != "text":
            numeric.append(values)

    wordy = sum(_starts_with_a_word(values) for values in numeric)
    if not fields or (wordy > 1 and 3 * wordy > len(numeric)):
        raise InputError(
            "The rows do not match the description of the columns. Give the data file as it was "
            "published, with no lines added."
        )
    return from_columns(columns, format)


def _starts_with_a_word(values: Values) -> bool:
    if not isinstance(values, pd.Series):
        return False
    return bool(values[:1].str.contains("[A-Za-z]{2}|^[A-Z]").any())


def _refuse_short_ending(data: str, lines: pd.Series) -> None:
    """The missing end of a line would pass for blanks, so look for a cut."""
    if len(lines) < 2 or not data.endswith(lines.iloc[-1]):
        return
    last = lines.iloc[-1]
    others = lines.iloc[:-1]
    lengths = {*others.str.len().unique(), *others.str.rstrip().str.len().unique()}
    if len(last) not in lengths and len(last) < max(lengths):
        raise InputError(
            f"Row {len(lines)} ({last[:20].strip()!r}) stops short, so the file looks "
            "truncated. Restore it, or end the line with a line break if it is whole."
        )


def _warn_of_short_ending(data: str, lines: pd.Series, fields: list[Field]) -> None:
    """Blanks that end a line may be left out, so these signs of a cut are not proof."""
    unended = unended_line(data)
    lengths = lines.str.len()
    full_length = max((field.end for field in fields), default=0)
    is_short = 0 < len(unended) < full_length
    if is_short and (unended.isspace() or len(unended) not in lengths.iloc[:-1].unique()):
        warn_of_cut(unended)
        return
    if len(lines) < 2:
        return
    for field in fields:
        stops_inside = (lengths > field.start) & (lengths < field.end)
        if field.kind != "text" and stops_inside.iloc[-1] and stops_inside.sum() == 1:
            warn(
                f"Row {len(lines)} stops inside the bytes of {field.name!r}, as no other does, "
                "so the file may be truncated. Check that row against the source.",
                TableWarning,
            )


def _values(lines: pd.Series, field: Field, described: set[int]) -> Values:
    """A field's numbers, or its text if any cell is not a number."""
    if field.kind == "array":
        return np.empty((len(lines), 2))  # only its shape matters, as it can take no role
    text = lines.str.slice(field.start, field.end).str.strip()
    if field.kind == "text":
        return text.mask((text == field.null) | (text == ""))

    null = _is_null(text, field.null)
    text = text.mask(null)
    overruns = _overruns(lines, field, described)
    if overruns.any():  # such a cell becomes words, which stop the run only if the column is used
        return text.mask(overruns, f"a number that overruns bytes {field.start + 1}-{field.end}")
    types = ["int64", "float64"] if field.kind == "integer" else ["float64"]
    for dtype in types:
        with suppress(ValueError):
            numbers = text.str.removeprefix("+").astype(f"{dtype}[pyarrow]")
            return np.ma.masked_array(numbers.to_numpy(dtype, na_value=0), null)
    return text


def _overruns(lines: pd.Series, field: Field, described: set[int]) -> pd.Series:
    """Where a number runs into the gap beside it, and so would lose a digit or a sign."""
    overruns = pd.Series(False, lines.index)
    if field.start and field.start - 1 not in described:
        left_edge = lines.str.slice(max(field.start - 2, 0), field.start + 1)
        overruns |= left_edge.str.contains(r"(?:\d|^ ?[-.])[\d.]$|[<>].$")
    if field.end not in described:
        right_edge = lines.str.slice(field.end - 1, field.end + 1)
        overruns |= right_edge.str.contains(r"^[-\d.]\d")
    return overruns


def _is_null(text: pd.Series, declared: str) -> pd.Series:
    """Which cells of a column of numbers hold no value."""
    null = (text == declared) | text.str.lower().isin(BLANKS) | (text.str.strip("-") == "")
    null_number = _number(declared)
    if null_number is not None:  # 999.00 is the null that was declared as 999.
        spellings = [cell for cell in text[~null].unique() if _number(cell) == null_number]
        null |= text.isin(spellings)
    return null


def _number(cell: str) -> float | None:
    try:
        return float(cell)
    except ValueError:
        return None
