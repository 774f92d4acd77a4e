"""How the library refuses and warns."""

import math
import sys
import warnings
from collections.abc import Iterable, Iterator, Sized
from contextlib import contextmanager
from itertools import islice
from types import FrameType
from typing import Any


class InputError(ValueError):
    """Input that cannot be used. The message names the cause and the cure."""


class UnavailableError(InputError, AttributeError):
    """An attribute that this result cannot have. `hasattr` then says False."""


class SurveyWarning(UserWarning):
    """Input that is legal but suspect. Filter by this, or by one of its three kinds."""


class TableWarning(SurveyWarning):
    """A table may not have been read as its author meant, or an option went unused."""


class PriorWarning(SurveyWarning):
    """The luminosity prior, or the bounds of a fit, may not suit the survey."""


class AssumptionWarning(SurveyWarning):
    """The survey breaks one of the method's assumptions, or cannot answer the question."""


def warn(message: str, category: type[SurveyWarning]) -> None:
    """Warn, and point at the user's own line."""
    depth = 2
    frame: FrameType | None = sys._getframe(1)
    while frame is not None and frame.f_globals.get("__name__", "").startswith("occurrence."):
        frame = frame.f_back
        depth += 1
    warnings.warn(message, category, stacklevel=depth)


@contextmanager
def quietly() -> Iterator[None]:
    """For variations on a survey whose warnings have been given once already."""
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", SurveyWarning)
        yield


def listing(items: Iterable[Any], most: int = 6) -> str:
    """The first few items, and how many more there are."""
    items = items if isinstance(items, Sized) else list(items)
    more = f" and {len(items) - most:,} more" if len(items) > most else ""
    return ", ".join(str(item) for item in islice(items, most)) + more


def positive(value: Any, name: str, *, or_zero: bool = False) -> float:
    """A finite positive number. Takes text too, which is what papermill may deliver."""
    try:
        number = _pure_number(value)
    except (TypeError, ValueError, OverflowError, AttributeError):
        number = math.nan
    if not math.isfinite(number) or number < 0 or (number == 0 and not or_zero):
        kind = "zero or a positive number" if or_zero else "a positive number"
        raise InputError(f"{name} must be {kind}, not {value!r}.")
    return number


def _pure_number(value: Any) -> float:
    """NaN if it is masked. A percentage is converted, and any other unit raises an error."""
    unit = getattr(value, "unit", None)
    if hasattr(value, "filled"):
        value = value.astype(float).filled(math.nan)
    if unit is not None and hasattr(value, "value"):
        value = value.value
    if unit is not None:
        return float(unit.to("", value))
    return float(value)


def whole(value: Any, name: str, *, least: int = 1, most: float = math.inf) -> int:
    number = positive(value, name, or_zero=least == 0)
    if number != int(number) or number < least:
        raise InputError(f"{name} must be a whole number from {least} up, not {value!r}.")
    if number > most:
        raise InputError(f"{name} can be at most {most:,}, not {value}.")
    return value if isinstance(value, int) else int(number)
