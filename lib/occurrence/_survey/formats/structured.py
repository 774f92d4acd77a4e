"""Columns that come with their types and units: astropy Tables, DataFrames and ECSV."""

import csv
import re
from collections.abc import Callable, Iterable
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from occurrence._common.errors import listing
from occurrence._survey.formats.endings import check_program_ending
from occurrence._survey.table import ARRAYS, Table

Choices = dict[str, Callable[[], Table]]  # the tables in one file, by name
CDS_FACTOR = r"\[[\d.x]*10[-+]\d+[A-Za-z]"  # as in [10-7W], which only the CDS writes


def named(tables: list[tuple[str | None, Any]]) -> Choices:
    names = [name for name, _ in tables]
    return {
        name if name and names.count(name) == 1 else str(number): load
        for number, (name, load) in enumerate(tables, 1)
    }


def unit_text(unit: Any, style: str = "generic") -> str | None:
    """A unit in astropy's plain spelling. At the CDS, square brackets mark logarithms."""
    from astropy.units import Unit

    text = "" if unit is None else str(unit).strip()
    if re.fullmatch(r"\[.+\]", text) and (style == "cds" or re.match(CDS_FACTOR, text)):
        inner = unit_text(text[1:-1], "cds")
        return f"dex({inner})" if inner else "dex"
    if style != "generic" and text.strip("-"):
        text = str(Unit(text, format=style, parse_strict="silent"))
    # Archives write "no unit" as dimensionless, so only a scaled one, like %, is a unit.
    return text.strip("-") or None


def from_columns(columns: Iterable[tuple[str, Any, str | None]], format: str) -> Table:
    """From each column's name, values and unit. Every column keeps its place."""
    names, cells, units = [], [], []
    for name, values, unit in columns:
        values, own_unit = _without_quantities(values)
        unit = own_unit or unit
        found = _cells(values)
        names.append(name)
        # Neither a number nor a unit, so a role that takes such a column is refused.
        cells.append(pd.Series(ARRAYS, range(len(values))) if found is None else found)
        units.append(ARRAYS if found is None else unit)
    arrays = [repr(name) for name, unit in zip(names, units, strict=True) if unit == ARRAYS]
    notes = [f"Not usable, holding {ARRAYS}: {listing(arrays)}."] if arrays else []
    frame = pd.DataFrame(dict(enumerate(cells)), copy=False).set_axis(names, axis=1)
    return Table.of(frame.set_axis(range(1, len(frame) + 1)), format, units, notes=notes)


def _without_quantities(column: Any) -> tuple[Any, str | None]:
    """The numbers and the unit of a column whose cells are Quantities. Any other stays as it is."""
    from astropy.units import Quantity

    stored = column.values if isinstance(column, pd.Series) else column
    if isinstance(stored, Quantity):
        return stored, unit_text(stored.unit)
    if not isinstance(stored, np.ndarray) or stored.dtype != object or stored.ndim != 1:
        return column, None
    quantities = [cell for cell in np.asarray(stored) if isinstance(cell, Quantity)]
    quantities = [quantity for quantity in quantities if not _is_missing(quantity)]
    if not quantities or any(quantity.size != 1 for quantity in quantities):
        return column, None

    unit = quantities[0].unit
    numbers = np.full(len(stored), np.nan)
    rows = [row for row, cell in enumerate(stored) if not _is_missing(cell)]
    if all(_converts(stored[row], unit) for row in rows):
        for row in rows:
            numbers[row] = np.asarray(stored[row].to_value(unit)).item()
        return numbers, unit_text(unit)
    # As text, a cell with a unit is no number, so the column is refused if it is used.
    text = pd.Series({row: str(stored[row]) for row in rows}).reindex(range(len(stored)))
    return text, unit_text(unit)


def _is_missing(cell: Any) -> bool:
    return bool(np.all(getattr(cell, "mask", False))) or pd.isna(cell) is True


def _converts(cell: object, unit: Any) -> bool:
    """Only by a factor: a negative flux has no magnitude, and an error converts otherwise."""
    from astropy.units import Quantity, UnitBase

    if not isinstance(cell, Quantity):
        return False
    if isinstance(cell.unit, UnitBase) and isinstance(unit, UnitBase):
        return bool(cell.unit.is_equivalent(unit))
    return bool(cell.unit == unit)


def _cells(column: Any) -> pd.Series | None:
    """One value a row, missing where it is masked. None if a row holds more."""
    if not hasattr(column, "dtype"):  # a time or a coordinate
        return pd.Series([str(value) for value in column])
    if isinstance(column, pd.Series) and column.dtype != object:
        return column.reset_index(drop=True)
    values = np.asarray(getattr(column, "unmasked", column))
    if values.size != len(values):
        return None
    mask = False if isinstance(column, pd.Series) else getattr(column, "mask", False)
    values, mask = values.ravel(), np.broadcast_to(mask, values.shape).ravel()
    if values.dtype == object and any(isinstance(v, np.ndarray | list) for v in values[~mask][:1]):
        if any(np.size(row) > 1 for row in values):  # rows of varying length
            return None
        rows = (np.ma.compressed(row).tolist() for row in values)
        values = np.array([row[0] if row else None for row in rows], dtype=object)
    if values.dtype.kind == "S":
        values = np.char.decode(values, "utf-8", "replace")
    cells = pd.Series(values.astype(values.dtype.newbyteorder("=")))
    if values.dtype.kind == "f" and values.dtype.itemsize == 4:
        cells = cells.astype("str").astype(float)  # 0.1, not 0.10000000149
    if not mask.any():
        return cells
    return (cells.convert_dtypes() if values.dtype.kind in "iu" else cells).mask(mask)


def from_astropy(table: Any, format: str = "astropy Table", names: Iterable[str] = ()) -> Table:
    """`names` are a file's columns, where astropy has joined some, such as `pos.ra`, into one."""

    def find(name: str) -> Any:
        if name in table.colnames:
            return table[name]
        whole, _, part = name.rpartition(".")
        return getattr(find(whole), part, find(whole))

    columns = {name: find(name) for name in names or table.colnames}
    return from_columns(
        ((name, c, unit_text(getattr(c, "unit", None))) for name, c in columns.items()), format
    )


def from_frame(frame: pd.DataFrame) -> Table:
    if any(frame.index.names) or frame.index.dtype.kind == "O":
        frame = frame.reset_index(allow_duplicates=True, names=frame.index.name or None)
    return from_columns(((name, cells, None) for name, cells in frame.items()), "DataFrame")


def with_own_cells(table: Table) -> Table:
    """A copy that shares no memory with the user's object, in this machine's order of bytes."""
    copies = {}
    for position, cells in table.cells.items():
        if isinstance(cells.dtype, np.dtype):
            copies[position] = cells.astype(cells.dtype.newbyteorder("=")).copy()
        else:  # `copy` would share Arrow's memory, which may be that of a NumPy array
            copies[position] = pd.Series(cells.array.take(np.arange(len(cells))), cells.index)
    return replace(table, cells=pd.DataFrame(copies, copy=False))


def read_ecsv(text: str) -> Table:
    from astropy.io import ascii

    check_program_ending(text)
    lines = [line for line in text.split("\n") if line.strip()]
    table = ascii.read(lines, format="ecsv", guess=False, fast_reader=False)
    header = next(line.strip() for line in lines if not line.lstrip().startswith("#"))
    delimiter = (
        "," if re.search(r"^# delimiter: *['\"]?,", text[: text.index(header)], re.M) else " "
    )
    names = next(csv.reader([header], delimiter=delimiter, skipinitialspace=True))
    return from_astropy(table, "ECSV", [name.strip() for name in names])
