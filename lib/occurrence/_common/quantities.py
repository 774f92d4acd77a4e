"""From what a caller gives to plain numbers, without losing a unit or a mask on the way."""

from __future__ import annotations

import warnings
from typing import TYPE_CHECKING, cast

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike, NDArray

from occurrence._common.errors import InputError

if TYPE_CHECKING:
    from astropy.units import UnitBase

_PLAIN_TYPES = {float, int, bool, np.float64, np.int64, np.bool_}


def as_numbers(
    values: object, name: str, unit: UnitBase | str | None = "", *, blanks: bool = False
) -> NDArray[np.float64]:
    """An argument as an array of floats in `unit`, which bare numbers are taken to have.

    Parameters
    ----------
    values
        A number, an array, a Quantity, a masked array, a column, or a list of any of these.
    name
        What a refusal calls the argument.
    unit
        An astropy unit or its name. The default is a pure number, so 5% becomes 0.05. With None,
        only bare numbers will do.
    blanks
        Whether masked and missing values become NaN. Otherwise they are refused.
    """
    if _is_plain(values):
        return np.asarray(values, dtype=float)
    try:
        numbers, missing = _unpacked(values, name, unit)
    except InputError:
        raise
    except (TypeError, ValueError, OverflowError):
        raise InputError(
            f"{name} takes numbers or astropy Quantities, not {values!r:.80}."
        ) from None
    if missing and not blanks:
        raise InputError(f"{name} has masked or missing values. Leave those out, or fill them in.")
    return numbers


def unit_of(values: object) -> UnitBase | None:
    """The astropy unit that these values carry, or None."""
    # A Series or a masked array that was made from a Quantity holds it still, out of sight.
    if isinstance(values, pd.Series | pd.DataFrame):
        values = values.values
    elif type(values) is np.ma.MaskedArray:
        values = values.data
    return getattr(values, "unit", None)


def _is_plain(values: object) -> bool:
    """Whether these are bare numbers, which need no unpacking. A subclass may hide a unit."""
    if type(values) is np.ndarray:
        return values.dtype.kind in "fiub"
    if type(values) is list or type(values) is tuple:
        return set(map(type, values)) <= _PLAIN_TYPES
    return type(values) in _PLAIN_TYPES


def _unpacked(
    values: object, name: str, unit: UnitBase | str | None
) -> tuple[NDArray[np.float64], bool]:
    """The numbers, with NaN for those that are missing, and whether any is."""
    if _is_plain(values):
        return np.asarray(values, dtype=float), False
    if values is None or values is pd.NA:
        return np.asarray(np.nan), True
    if isinstance(values, list | tuple):
        parts = [_unpacked(value, name, unit) for value in values]
        numbers = np.array([part for part, _ in parts])
        return numbers, any(missing for _, missing in parts)

    bare = np.asarray(values)
    is_time_or_complex = bare.dtype.kind in "mMc"
    has_foreign_unit = hasattr(type(values), "units")  # as pint's quantities have
    if is_time_or_complex or has_foreign_unit:
        raise TypeError
    mask = np.ma.getmask(cast(ArrayLike, values)) if hasattr(values, "filled") else np.False_
    if bare.dtype == object and bare.ndim:  # each item may have a unit of its own
        items = np.where(mask, np.array(None), bare).tolist()
        numbers, missing = _unpacked(items, name, unit)
    else:
        numbers = np.where(mask, np.nan, bare.astype(float))
        missing = bool(mask.any())
    given_unit = unit_of(values)
    if given_unit is not None:
        numbers = _converted(numbers, given_unit, name, unit)
    return numbers, missing


def _converted(
    numbers: NDArray[np.float64], given_unit: UnitBase, name: str, unit: UnitBase | str | None
) -> NDArray[np.float64]:
    from astropy import units  # slow to import

    if unit is None:
        raise InputError(f"{name} takes bare numbers, and these are in {given_unit}.")
    target = unit
    if isinstance(unit, str):
        target = unit.replace("fraction", "")
        target = target.replace("km/s ", "km s-1 ")  # astropy puts all that follows under the line
    if units.beam in getattr(given_unit, "bases", ()):  # per beam is the flux of a point source
        given_unit = given_unit * units.beam
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", units.UnitsWarning)  # of the two slashes in erg/s/Hz
            return np.asarray(given_unit.to(target, numbers))
    except ValueError:
        wanted = f"in {unit}" if str(target) else "a pure number or a percentage"
        given = str(given_unit) or "a pure number"
        raise InputError(
            f"{name} must be {wanted}, and {given} does not convert to that."
        ) from None
