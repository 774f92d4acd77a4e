"""How the library refuses and warns."""

import math
import sys
import warnings
from collections.abc import Iterable, Iterator, Sized
from contextlib import contextmanager
from contextvars import ContextVar
from itertools import islice
from types import FrameType
from typing import NoReturn, SupportsFloat, TypeVar, cast

_CAVEATS: ContextVar[list[str] | None] = ContextVar("caveats", default=None)

Key = TypeVar("Key")
Value = TypeVar("Value")


class InputError(ValueError):
    """Input that cannot be used. The message names the cause and the cure.

    Examples
    --------
    >>> import occurrence
    >>> try:
    ...     occurrence.Posterior([True, False], [0.5])
    ... except occurrence.InputError as error:
    ...     print(error)
    detected has shape (2,) and completeness (1,): give one completeness an object.
    """

    def _render_traceback_(self) -> list[str]:
        """Jupyter shows this in place of a traceback, whose lines of our code would not help."""
        return [f"InputError: {self}"]


class UnavailableError(InputError, AttributeError):
    """An attribute that this result cannot have, so that `hasattr` says False."""


class SurveyWarning(UserWarning):
    """Input that is legal but suspect.

    Each is a `TableWarning`, a `PriorWarning` or an `AssumptionWarning`. Filter by one of those,
    or by this class for all three.

    Examples
    --------
    Make a pipeline stop at anything suspect:

    >>> import occurrence
    >>> import warnings
    >>> warnings.simplefilter("error", occurrence.SurveyWarning)
    """


class TableWarning(SurveyWarning):
    """A table may not have been read as its author meant, or an option went unused.

    Examples
    --------
    Stop rather than go on with a doubtful reading:

    >>> import occurrence
    >>> import warnings
    >>> warnings.simplefilter("error", occurrence.TableWarning)
    """


class PriorWarning(SurveyWarning):
    """The luminosity prior, or the bounds of a fit, may not suit the survey.

    Examples
    --------
    Try priors that you know to be poor, without being told so:

    >>> import occurrence
    >>> import warnings
    >>> warnings.simplefilter("ignore", occurrence.PriorWarning)
    """


class AssumptionWarning(SurveyWarning):
    """The survey breaks one of the method's assumptions, or cannot answer the question.

    Examples
    --------
    Silence one that you have weighed, by its first words:

    >>> import occurrence
    >>> import warnings
    >>> warnings.filterwarnings("ignore", "A parallax under", occurrence.AssumptionWarning)
    """


def warn(message: str, category: type[SurveyWarning], *, caveat: str | None = None) -> None:
    """Warn, and point at the user's own line.

    The `caveat` is what a table's notes say of it in print: the finding, without the cure. A doubt
    about the prior or an assumption bears on the numbers, so by default its first sentence serves.
    An empty caveat keeps a warning out of print.
    """
    if caveat is None and category is not TableWarning:
        caveat = message.partition(". ")[0].removesuffix(".") + "."
    noted = _CAVEATS.get()
    if caveat and noted is not None and caveat not in noted:
        noted.append(caveat)

    depth = 2
    frame: FrameType | None = sys._getframe(1)
    while frame is not None and _is_ours(frame):
        frame = frame.f_back
        depth += 1
    warnings.warn(message, category, stacklevel=depth)


def _is_ours(frame: FrameType) -> bool:
    module: str = frame.f_globals.get("__name__", "")
    return module.startswith("occurrence.")


@contextmanager
def noting_caveats() -> Iterator[list[str]]:
    """A list that gains the caveat of each warning in this block, whatever the user's filters."""
    caveats: list[str] = []
    token = _CAVEATS.set(caveats)
    try:
        yield caveats
    finally:
        _CAVEATS.reset(token)


@contextmanager
def quietly() -> Iterator[None]:
    """For variations on a survey whose warnings have been given once already."""
    with warnings.catch_warnings(), noting_caveats():
        warnings.simplefilter("ignore", SurveyWarning)
        yield


def listing(items: Iterable[object], most: int = 6) -> str:
    """The first few items, and how many more there are."""
    if not isinstance(items, Sized):
        items = list(items)
    first_few = ", ".join(str(item) for item in islice(items, most))
    if len(items) > most:
        return f"{first_few} and {len(items) - most:,} more"
    return first_few


def positive(value: object, name: str, *, or_zero: bool = False) -> float:
    """A finite positive number. Takes text too, which is what papermill may deliver."""
    try:
        number = _pure_number(value)
    except (TypeError, ValueError, OverflowError, AttributeError):
        number = math.nan
    is_allowed = number >= 0 if or_zero else number > 0
    if not (is_allowed and math.isfinite(number)):
        kind = "zero or a positive number" if or_zero else "a positive number"
        raise InputError(f"{name} must be {kind}, not {value!r}.")
    return number


def whole(value: object, name: str, *, least: int = 1, most: float = math.inf) -> int:
    """A whole number from `least` to `most`, given in any form that `positive` takes."""
    number = positive(value, name, or_zero=least == 0)
    if number != int(number) or number < least:
        raise InputError(f"{name} must be a whole number from {least} up, not {value!r}.")
    if number > most:
        raise InputError(f"{name} can be at most {most:,}, not {value}.")
    if isinstance(value, int):  # a float would round a long seed
        return value
    return int(number)


def _pure_number(value: object) -> float:
    """NaN if it is masked. A percentage is converted, and any other unit raises an error."""
    unit = getattr(value, "unit", None)
    if hasattr(value, "filled") and hasattr(value, "astype"):
        value = value.astype(float).filled(math.nan)
    if unit is None:
        return float(cast(SupportsFloat, value))
    bare = getattr(value, "value", value)
    return float(unit.to("", bare))


class Lookup(dict[Key, Value]):
    """A dict whose KeyError lists the keys that it has."""

    def __missing__(self, key: Key) -> NoReturn:
        known = listing([repr(name) for name in self], most=200)
        raise KeyError(f"There is no {key!r}. The keys are: {known or 'none'}.")
