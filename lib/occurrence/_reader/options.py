"""The reader's options, checked once. A survey keeps them, to be read again with others."""

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, fields, replace
from difflib import get_close_matches
from typing import Any

from scipy.special import ndtr

from occurrence._common.errors import InputError, positive
from occurrence._common.options import column_option, option
from occurrence._common.typed import as_switch
from occurrence._common.types import TableLike
from occurrence._reader.columns.blanks import parse_blanks
from occurrence._reader.columns.choices import parse_choices
from occurrence._reader.formats.declarations import HeaderChoice
from occurrence._reader.objects.repeats import POLICIES
from occurrence._reader.source import Source
from occurrence._units.units import parse_quantity


@dataclass(frozen=True, eq=False)
class ReadingOptions:
    """The options that `read_survey` describes. Start from these defaults, and call `updated`."""

    columns: dict[str, str] = field(default_factory=dict)
    where: str | None = None
    snr: float = 4.0
    limit_sigma: float = 3.0
    distance: str | None = None
    absorption: bool = False
    sheet: str | int | None = None
    join: TableLike | Source | None = None  # a survey keeps it open, as a Source
    repeats: str = "detection"
    false_alarm: str | float | None = None
    header: int | str | None = None
    blank: tuple[str, ...] = ()
    per: str | None = None
    join_sheet: str | int | None = None
    quantity: str | None = None

    def updated(self, changes: Mapping[str, object]) -> "ReadingOptions":
        """These options with some changed, given as a user gives them. Each change is checked."""
        checked = {}
        for name, value in changes.items():
            _check_name(name)
            check = _CHECKS.get(name, _as_given)
            checked[name] = check(value)
        options = replace(self, **checked)
        if options.join_sheet is not None and options.join is None:
            raise InputError(
                f"{option('join_sheet')} picks a sheet of the joined file. Name that file with "
                f"{option('join')}. The survey's own sheet is {option('sheet')}."
            )
        return options

    @property
    def common_pc(self) -> float | None:
        """The one distance that serves for every object, if there is one."""
        if self.distance is None:
            return None
        return parse_quantity(self.distance, "pc", option("distance"))

    @property
    def false_alarm_chance(self) -> float | None:
        """The chance of a false alarm that every object has, if there is one."""
        if self.false_alarm is None:
            return None
        if _as_word(self.false_alarm) == "gaussian":
            return float(ndtr(-self.snr))
        return _parse_chance(self.false_alarm)

    def provenance(self, source: Source) -> dict[str, object]:
        """What was read, and how. Results publish these keys, in this order."""
        record: dict[str, object] = {
            "input": source.name,
            "sha256": source.sha256,
            "column": dict(self.columns) or None,
            "where": self.where,
            "snr": self.snr,
            "limit_sigma": self.limit_sigma,
            "distance": self.distance,
            "absorption": self.absorption,
            "sheet": self.sheet,
            "repeats": self.repeats,
            "false_alarm": self.false_alarm,
            "header": self.header,
            "blank": list(self.blank) or None,
            "per": self.per,
            "join_sheet": self.join_sheet,
            "quantity": self.quantity,
            "join": None,
        }
        if isinstance(self.join, Source):
            record["join"] = self.join.name
            record["join_sha256"] = self.join.sha256
        return record


OPTION_NAMES = tuple(entry.name for entry in fields(ReadingOptions))


def _check_name(name: str) -> None:
    if name in OPTION_NAMES:
        return
    message = f"{name!r} is not an option for reading a survey."
    for close in get_close_matches(name, OPTION_NAMES, n=1):
        message += f" Did you mean {close!r}?"
    raise InputError(f"{message} The options are {', '.join(OPTION_NAMES)}.")


def _as_given(given: object) -> object:
    """For an option that only the table can prove right or wrong."""
    return given


def _check_snr(given: object) -> float:
    return positive(given, option("snr"))


def _check_limit_sigma(given: object) -> float:
    return positive(given, option("limit_sigma"))


def _check_distance(given: object) -> str | None:
    if given is None:
        return None
    parse_quantity(given, "pc", option("distance"))
    return str(given)


def _check_absorption(given: object) -> bool:
    return as_switch(given, "absorption")


def _check_repeats(given: object) -> str:
    policy = _as_word(given)
    if policy not in POLICIES:
        raise InputError(f"{option('repeats')} takes {' or '.join(POLICIES)}, not {policy!r}.")
    return policy


def _check_false_alarm(given: object) -> object:
    """It stays as it was given, since what "gaussian" means depends on the threshold."""
    if given is None or _as_word(given) == "gaussian" or 0 <= _parse_chance(given) < 1:
        return given
    raise InputError(
        f"{option('false_alarm')} takes gaussian, or a probability under 1, not {given!r}. For a "
        f"column of them, give {column_option('false_alarm')}."
    )


def _check_header(given: object) -> int | str | None:
    return HeaderChoice.parse(given, "header").value


def _check_per(given: object) -> str | None:
    if given is None:
        return None
    if not str(given).strip():
        raise InputError(f"{option('per')} takes the name of the column to divide the signal by.")
    return str(given).strip()


def _check_quantity(given: object) -> str | None:
    if given is None:
        return None
    if not isinstance(given, str) or not given.strip():
        example = option("quantity", "dust mass")
        raise InputError(f"{option('quantity')} takes a name, as in {example}, not {given!r}.")
    return " ".join(given.split())


def _parse_chance(given: object) -> float:
    """From 0.01 or "1%". NaN if it is neither."""
    text = _as_word(given)
    try:
        number = float(text.removesuffix("%"))
    except ValueError:
        return math.nan
    return number / 100 if text.endswith("%") else number


def _as_word(given: object) -> str:
    return str(given).strip().lower()


# Each takes whatever the user gave, and returns the value of its field.
_CHECKS: dict[str, Callable[[Any], Any]] = {
    "columns": parse_choices,
    "snr": _check_snr,
    "limit_sigma": _check_limit_sigma,
    "distance": _check_distance,
    "absorption": _check_absorption,
    "repeats": _check_repeats,
    "false_alarm": _check_false_alarm,
    "header": _check_header,
    "blank": parse_blanks,
    "per": _check_per,
    "quantity": _check_quantity,
}
