"""A role's numbers in the unit that we work in.

A column of logarithms x ± σ, with k dex in a step of 1 (−0.4 for magnitudes), becomes::

    value = 10^(k x)        error = ln(10) |k| σ value
"""

from functools import partial
from typing import NoReturn

import numpy as np
import pandas as pd

from occurrence._common.arrays import Array
from occurrence._common.errors import TableWarning, listing, warn
from occurrence._common.typed import BLANKS
from occurrence._reader.cells import as_text, is_among, looks_numeric
from occurrence._reader.columns.cures import leaving_out, naming
from occurrence._reader.columns.numbers import Numbers, floats_if_plain, is_numeric, read_numbers
from occurrence._reader.columns.role_names import ROLES
from occurrence._reader.columns.rows import Rows
from occurrence._reader.table import Column
from occurrence._units.units import MAGNITUDE, factor

_LN_10 = float(np.log(10))


def read_role(rows: Rows, role: str, unit: str | None) -> Numbers:
    """The role's values in `unit`, or as they stand if that is None. NaN if it is absent."""
    if not rows.has_values(role):
        return Numbers.bare(np.broadcast_to(np.nan, len(rows)))

    if unit:
        share = _share_of_value(rows, role, unit)
        if share:
            return _read_relative_error(rows, role, unit, share)

    cells = floats_if_plain(rows.cells(role))
    scale: float | Array | None = factor(rows.roles[role].unit, unit) if unit else 1.0
    if _has_per_cent_signs(rows, role, cells, unit):
        scale = 0.01
    if scale is None:
        _refuse_unit(rows, role, str(unit))
    if unit or role not in ROLES:  # else the numbers are wanted as they are printed
        scale = scale * _to_unit_of_column(rows, role)

    numbers = read_numbers(
        cells,
        partial(rows.refuse, role),
        decimal_comma=rows.table.decimal_comma,
        leave_out=leaving_out(rows.option_name),
    )
    if unit and rows.roles[role].logarithmic:
        numbers = _from_logarithms(numbers, rows.roles[role])
    if np.all(scale == 1):  # spares a long column two copies
        return numbers
    value = numbers.value * scale
    error = numbers.error * scale
    rows.check(role, np.isinf(value), "the value is too large. Leave the cell blank")
    return Numbers(value, error, numbers.side)


def role_with_unit(rows: Rows, role: str, unit: str) -> str:
    """The role whose column gives this one its unit: for a relative error, that of its value."""
    return _value_role(role) if _share_of_value(rows, role, unit) else role


def _value_role(role: str) -> str:
    """The role that this one is an error of, or else itself."""
    return role.partition("_err")[0]


def _share_of_value(rows: Rows, role: str, unit: str) -> float | None:
    """For an error in dex, magnitudes or per cent, the share of its value that 1 stands for."""
    error = rows.roles[role]
    value = rows.roles.get(_value_role(role))
    if value is None or value is error:
        return None
    if error.unit == "dex" or (error.logarithmic and value.logarithmic):
        return _LN_10 * abs(error.dex)
    if value.magnitude:
        magnitudes = factor(error.unit, "mag")
        if magnitudes:
            return _LN_10 * abs(MAGNITUDE) * magnitudes
    if unit == "fraction":  # the error of a fraction is in points, not relative
        return None
    return factor(error.unit, "fraction")


def _read_relative_error(rows: Rows, role: str, unit: str, share: float) -> Numbers:
    relative = read_role(rows, role, None)
    measured = read_role(rows, _value_role(role), unit)
    absolute = share * relative.value * np.abs(measured.value)
    return Numbers(absolute, relative.error, relative.side)


def _to_unit_of_column(rows: Rows, role: str) -> Array | float:
    """At the CDS, a column x_Flux gives the unit of Flux and its errors, in the rows it fills."""
    column = rows.roles[role]
    value = rows.roles.get(_value_role(role), column)
    names = {f"x{name}" for name in (*column.whole_names, *value.whole_names)}
    for other in rows.table.columns:
        is_ours = other.is_joined == column.is_joined and other.whole_names[0] in names
        if is_ours and other.header.startswith("x_"):
            return _factors_in(rows, role, other)
    return 1.0


def _factors_in(rows: Rows, role: str, units: Column) -> Array | float:
    """For each row, what turns the unit that it has in `units` into that of the role's column."""
    column = rows.roles[role]
    written = as_text(rows.table[units])
    is_filled = ~is_among(written, BLANKS) & ~is_among(rows.cells(role), BLANKS)
    kinds = written[is_filled].unique()
    if all(looks_numeric(kind) and not factor(kind, column.unit or "") for kind in kinds):
        return 1.0  # no units at all, but perhaps a coordinate

    to_own = {kind: factor(kind, column.unit or kinds[0]) for kind in kinds}
    factors = np.where(is_filled, written.map(to_own).astype(float), 1.0)
    rows.check(
        role,
        np.isnan(factors),
        f"its unit is in {units.header!r}, and does not convert to {column.unit}. Write the unit "
        f"out there, or {leaving_out(rows.option_name)}",
    )
    if (factors != 1).any():
        warn(
            f"{column.header!r} was converted from the unit that {units.header!r} gives, for "
            f"{listing(rows.names[factors != 1])}.",
            TableWarning,
        )
    return factors


def _has_per_cent_signs(rows: Rows, role: str, cells: pd.Series, unit: str | None) -> bool:
    """Whether the cells, and not the header, say %. Refuses if they cannot all be fractions."""
    column = rows.roles[role]
    if is_numeric(cells) or factor(column.unit, "%") == 1:
        return False
    has_sign = np.asarray(cells.astype("str").str.contains("%", regex=False, na=False))
    if not has_sign.any():
        return False

    lacks_sign = ~has_sign & (as_text(cells) != "")
    if column.unit or unit not in (None, "fraction") or lacks_sign.any():
        if role in (*ROLES, "per"):
            cure = naming(rows.option_name, role, unit="%")
        else:  # no option reaches a column that has no role
            cure = naming(None, column.name, unit="%")
        rows.refuse(role, has_sign, f"give the unit, with {cure}")
    return True


def _refuse_unit(rows: Rows, role: str, unit: str) -> NoReturn:
    flux = rows.roles.get("flux")
    if role == "limit" and flux is not None and flux.logarithmic:  # so will its limits be
        logarithm = "mag" if flux.magnitude else "dex"
        rows.refuse_unit(role, f"{logarithm}({flux.unit})")
    rows.refuse_unit(role, unit)


def _from_logarithms(logarithms: Numbers, column: Column) -> Numbers:
    steps = np.where(_is_placeholder(logarithms.value, column), np.nan, logarithms.value)
    value = 10 ** (column.dex * steps)
    error = _LN_10 * abs(column.dex) * logarithms.error * value
    if column.magnitude:  # fainter is larger, so >15 is an upper limit
        return Numbers(value, error, -logarithms.side)
    return Numbers(value, error, logarithms.side)


def _is_placeholder(logarithms: Array, column: Column) -> Array:
    """±99 is a blank. A natural logarithm can well be so large, so there it must be exact."""
    size = np.abs(logarithms)
    if column.natural:
        return np.asarray((size >= 200) | np.isin(size, (99, 99.9, 99.99)))
    return np.asarray(size >= 90)
