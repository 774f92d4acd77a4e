"""Array types, and the interval levels that the whole method shares."""

from typing import TYPE_CHECKING, Any, cast

import numpy as np
from numpy.typing import ArrayLike, NDArray

from occurrence._common.errors import InputError
from occurrence._common.quantities import as_numbers

# What a user is given says what it holds, so that a type checker can tell a mask from a number.
Floats = NDArray[np.float64]
Flags = NDArray[np.bool_]
Positions = NDArray[np.intp]
Array = NDArray[Any]  # any of those, inside the library

if TYPE_CHECKING:
    # A float for one survey and one argument, and otherwise an array. The caller knows which and a
    # type checker cannot, so it is told to allow whatever either of them allows.
    class FloatOrArray(float, NDArray[np.float64]):  # type: ignore[misc]
        def __le__(self, other: object) -> Any: ...
        def __ge__(self, other: object) -> Any: ...
else:
    FloatOrArray = float | np.ndarray

LEVELS = {"68": 0.683, "95": 0.955, "99": 0.997}  # 1σ, 2σ and 3σ, as the paper rounds them


def as_levels(level: ArrayLike) -> Array:
    """The level of an interval, or several, checked."""
    levels = as_numbers(level, "level")
    if not np.all((levels > 0) & (levels < 1)):
        raise InputError(f"A level lies between 0 and 1, such as 0.683; got {level!r}.")
    return levels


def central(draws: Array, level: float = LEVELS["68"]) -> Array:
    """The median of each column of draws, then the low and high ends of its central interval."""
    tail = (1 - as_levels(level)) / 2
    return np.asarray(np.quantile(draws, [0.5, tail, 1 - tail], axis=0))


def as_detections(detected: ArrayLike) -> Flags:
    """Booleans for one survey, or for one survey a row."""
    if hasattr(detected, "detected"):
        raise InputError("detected takes True or False for each object, as in survey.detected.")
    if type(detected) is np.ndarray and detected.dtype == bool:  # no copy, for the simulations
        flags = detected
    else:
        flags = as_numbers(detected, "detected")
    are_flags = flags.dtype == bool or np.isin(flags, (0, 1)).all()
    if flags.ndim not in (1, 2) or not are_flags:
        raise InputError("detected must hold True or False (or 1 or 0) for each object.")
    return flags.astype(bool, copy=False)


def plain(values: Array) -> FloatOrArray:
    """A Python number where there is only one value, so that results print cleanly."""
    return cast("FloatOrArray", values.item() if values.ndim == 0 else values)


def decimals(width: float) -> int:
    """Of a per cent, for a rate whose interval is this fraction wide: one, unless that hides it."""
    if width >= 0.005:
        return 1
    first_digit = int(np.ceil(-np.log10(max(width, 1e-12))))  # its decimal place, as a fraction
    return min(first_digit - 1, 8)
