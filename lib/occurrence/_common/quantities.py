"""From what a caller gives to plain numbers, without losing a unit or a mask on the way."""

import warnings
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from occurrence._common.errors import InputError

_PLAIN_TYPES = {float, int, bool, np.float64, np.int64, np.bool_}


def as_numbers(
    values: Any, name: str, unit: Any = "", *, blanks: bool = False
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


def unit_of(values: Any) -> Any:
    """The astropy unit that these values carry, or None."""
    # A Series or a masked array that was made from a Quantity holds it still, out of sight.
    if isinstance(values, pd.Series | pd.DataFrame):
        values = values.values
    elif type(values) is np.ma.MaskedArray:
        values = values.data
    return getattr(values, "unit", None)


def _is_plain(values: Any) -> bool:
    if type(values) is np.ndarray:
        return values.dtype.kind in "fiub"
    if type(values) in (list, tuple):
        return set(map(type, values)) <= _PLAIN_TYPES
    return type(values) in _PLAIN_TYPES


def _unpacked(values: Any, name: str, unit: Any) -> tuple[NDArray[np.float64], bool]:
    """The numbers, with NaN for those that are missing, and whether any is."""
    if _is_plain(values):
        return np.asarray(values, dtype=float), False
    if values is None or values is pd.NA:
        return np.asarray(np.nan), True
    if isinstance(values, list | tuple):
        parts = [_unpacked(value, name, unit) for value in values]
        return np.array([part for part, _ in parts]), any(missing for _, missing in parts)

    bare = np.asarray(values)
    if bare.dtype.kind in "mMc" or hasattr(type(values), "units"):  # a time, or another library's
        raise TypeError
    mask = np.ma.getmask(values) if hasattr(values, "filled") else np.False_
    if bare.dtype == object and bare.ndim:
        numbers, missing = _unpacked(np.where(mask, np.array(None), bare).tolist(), name, unit)
    else:
        numbers, missing = np.where(mask, np.nan, bare.astype(float)), bool(mask.any())
    own = unit_of(values)
    if own is not None:
        numbers = _converted(numbers, own, name, unit)
    return numbers, missing


def _converted(numbers: NDArray[np.float64], own: Any, name: str, unit: Any) -> NDArray[np.float64]:
    from astropy import units

    if unit is None:
        raise InputError(f"{name} takes bare numbers, and these are in {own}.")
    target = unit
    if isinstance(unit, str):
        # astropy would put all that follows km/s under the line.
        target = unit.replace("fraction", "").replace("km/s ", "km s-1 ")
    if units.beam in getattr(own, "bases", ()):  # per beam is the flux of a point source
        own = own * units.beam
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", units.UnitsWarning)  # of the two slashes in erg/s/Hz
            return np.asarray(own.to(target, numbers))
    except ValueError:
        wanted = f"in {unit}" if str(target) else "a pure number or a percentage"
        raise InputError(
            f"{name} must be {wanted}, and {str(own) or 'a pure number'} does not convert to that."
        ) from None
