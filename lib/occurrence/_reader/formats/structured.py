"""Columns that come with their own types and units, as in FITS, a VOTable or a DataFrame."""

from __future__ import annotations

import re
from collections.abc import Iterable
from typing import TYPE_CHECKING, TypeAlias

import numpy as np
import pandas as pd

from occurrence._common.arrays import Array
from occurrence._common.errors import listing
from occurrence._reader.table import ARRAYS, Table

if TYPE_CHECKING:
    from astropy.table import Column
    from astropy.units import UnitBase

    Values: TypeAlias = pd.Series | Array | Column

CDS_FACTOR = re.compile(r"\[[\d.x]*10[-+]\d+[A-Za-z]")  # as in [10-7W], which only the CDS writes


def unit_text(unit: object, style: str = "generic") -> str | None:
    """A unit in astropy's plain spelling. At the CDS, square brackets mark logarithms."""
    from astropy.units import Unit

    text = "" if unit is None else str(unit).strip()
    if re.fullmatch(r"\[.+\]", text) and (style == "cds" or CDS_FACTOR.match(text)):
        inner = unit_text(text[1:-1], "cds")
        return f"dex({inner})" if inner else "dex"
    if style != "generic" and text.strip("-"):
        text = str(Unit(text, format=style, parse_strict="silent"))
    # Archives write "no unit" as dimensionless, so only a scaled one, like %, is a unit.
    return text.strip("-") or None


def from_columns(columns: Iterable[tuple[str, Values, str | None]], format: str) -> Table:
    """Make a table from each column's name, values and unit. Every column keeps its place."""
    names = []
    units = []
    cells = {}
    unusable = []
    for position, (name, stored, declared_unit) in enumerate(columns):
        values, own_unit = _without_quantities(stored)
        unit = own_unit or declared_unit
        column = _one_value_a_row(values)
        if column is None:
            # Neither a number nor a unit, so a role that takes such a column is refused.
            column = pd.Series(ARRAYS, range(len(values)))
            unit = ARRAYS
            unusable.append(repr(name))
        names.append(name)
        units.append(unit)
        cells[position] = column

    notes = []
    if unusable:
        notes.append(f"Not usable, holding {ARRAYS}: {listing(unusable)}.")
    frame = pd.DataFrame(cells, copy=False).set_axis(names, axis=1)
    frame = frame.set_axis(range(1, len(frame) + 1))
    return Table.of(frame, format, units, notes=notes)


def _without_quantities(column: Values) -> tuple[Values, str | None]:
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
    present = {row: cell for row, cell in enumerate(stored) if not _is_missing(cell)}
    if not all(_converts(cell, unit) for cell in present.values()):
        # As text, a cell with a unit is no number, so the column is refused if it is used.
        text = pd.Series({row: str(cell) for row, cell in present.items()})
        return text.reindex(range(len(stored))), unit_text(unit)
    numbers = np.full(len(stored), np.nan)
    for row, cell in present.items():
        numbers[row] = np.asarray(cell.to_value(unit)).item()
    return numbers, unit_text(unit)


def _is_missing(cell: object) -> bool:
    return bool(np.all(getattr(cell, "mask", False))) or pd.isna(cell) is True


def _converts(cell: object, unit: UnitBase) -> bool:
    """Only by a factor: a negative flux has no magnitude, and an error converts otherwise."""
    from astropy.units import Quantity, UnitBase

    if not isinstance(cell, Quantity):
        return False
    if isinstance(cell.unit, UnitBase) and isinstance(unit, UnitBase):
        return bool(cell.unit.is_equivalent(unit))
    return bool(cell.unit == unit)


def _one_value_a_row(column: Values) -> pd.Series | None:
    """The cells, missing where they are masked. None if a row holds several values."""
    if not hasattr(column, "dtype"):  # a time or a coordinate
        return pd.Series([str(value) for value in column])
    if isinstance(column, pd.Series) and column.dtype != object:
        return column.reset_index(drop=True)
    values = np.asarray(getattr(column, "unmasked", column))
    if values.size != len(values):
        return None
    mask = False if isinstance(column, pd.Series) else getattr(column, "mask", False)
    masked = np.broadcast_to(mask, values.shape).ravel()
    values = values.ravel()

    if _holds_lists(values, masked):
        if any(np.size(row) > 1 for row in values):
            return None
        lists = [np.ma.compressed(row).tolist() for row in values]
        values = np.array([row[0] if row else None for row in lists], dtype=object)
    return _as_series(values, masked)


def _holds_lists(values: Array, masked: Array) -> bool:
    """Whether its rows may vary in length, to judge by the first."""
    if values.dtype != object:
        return False
    present = values[~masked]
    return len(present) > 0 and isinstance(present[0], np.ndarray | list)


def _as_series(values: Array, masked: Array) -> pd.Series:
    if values.dtype.kind == "S":
        values = np.char.decode(values, "utf-8", "replace")
    cells = pd.Series(values.astype(values.dtype.newbyteorder("=")))
    if values.dtype.kind == "f" and values.dtype.itemsize == 4:
        cells = cells.astype("str").astype(float)  # 0.1, not 0.10000000149
    if not masked.any():
        return cells
    if values.dtype.kind in "iu":  # as floats, long identifiers would lose digits
        cells = cells.convert_dtypes()
    return cells.mask(masked)
