"""DataFrames and astropy Tables, and the files that astropy reads into a Table for us."""

from __future__ import annotations

import csv
import re
from collections.abc import Iterable
from dataclasses import replace
from typing import TYPE_CHECKING

import numpy as np
import pandas as pd

from occurrence._reader.formats.endings import check_program_ending
from occurrence._reader.formats.structured import from_columns, unit_text
from occurrence._reader.table import Table

if TYPE_CHECKING:
    from astropy.table import Table as AstropyTable

    from occurrence._reader.formats.structured import Values


def from_astropy(
    table: AstropyTable, format: str = "astropy Table", names: Iterable[str] = ()
) -> Table:
    """Take the columns of an astropy Table, with their units.

    `names` are a file's columns, where astropy has joined some, such as `pos.ra`, into one.
    """
    columns = []
    for name in dict.fromkeys(names or table.colnames):
        values = _column_of(table, name)
        columns.append((name, values, unit_text(getattr(values, "unit", None))))
    return from_columns(columns, format)


def _column_of(table: AstropyTable, name: str) -> Values:
    if name in table.colnames:
        return table[name]
    whole_name, _, part = name.rpartition(".")
    whole = _column_of(table, whole_name)
    return getattr(whole, part, whole)


def from_frame(frame: pd.DataFrame) -> Table:
    """Take the columns of a DataFrame."""
    columns = [(name, cells, None) for name, cells in with_index_as_columns(frame).items()]
    return from_columns(columns, "DataFrame")


def with_index_as_columns(frame: pd.DataFrame) -> pd.DataFrame:
    """An index is a column too, if it has a name or holds text."""
    if any(frame.index.names) or frame.index.dtype.kind == "O":
        return frame.reset_index(allow_duplicates=True, names=frame.index.name or None)
    return frame


def with_own_cells(table: Table) -> Table:
    """A copy that shares no memory with the user's object, in this machine's order of bytes."""
    copies = {}
    for position, cells in table.cells.items():
        if isinstance(cells.dtype, np.dtype):
            copies[position] = cells.astype(cells.dtype.newbyteorder("=")).copy()
        else:  # `copy` would share Arrow's memory, which may be that of a NumPy array
            every_row = np.arange(len(cells))
            copies[position] = pd.Series(cells.array.take(every_row), cells.index)
    return replace(table, cells=pd.DataFrame(copies, copy=False))


def is_ecsv(head: str) -> bool:
    """Whether a text starts as ECSV does."""
    return bool(re.match(r"\s*#\s*%ECSV", head))


def read_ecsv(text: str) -> Table:
    """Read astropy's enhanced CSV."""
    from astropy.io import ascii

    check_program_ending(text)
    lines = [line for line in text.split("\n") if line.strip()]
    table = ascii.read(lines, format="ecsv", guess=False, fast_reader=False)

    line_of_names = next(line.strip() for line in lines if not line.lstrip().startswith("#"))
    comments = text[: text.index(line_of_names)]
    delimiter = "," if re.search(r"^# delimiter: *['\"]?,", comments, re.M) else " "
    names = next(csv.reader([line_of_names], delimiter=delimiter, skipinitialspace=True))
    return from_astropy(table, "ECSV", [name.strip() for name in names])
