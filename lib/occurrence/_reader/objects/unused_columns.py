"""Columns that were not used, but could be. An overlooked flag or error makes false detections.

There is one rule. An unused column that is kin to the flux is named, with the option that would
use it, unless the user's own options have settled its job. If it is only likely to be this flux's,
it is not named where another column does that job.
"""

import re

import numpy as np
import pandas as pd

from occurrence._common.errors import TableWarning, listing, warn
from occurrence._common.options import column_option, column_options, option
from occurrence._reader.cells import as_text, looks_numeric
from occurrence._reader.columns.conversion import read_role
from occurrence._reader.columns.role_names import NOISE_ROLES
from occurrence._reader.columns.rows import Rows
from occurrence._reader.objects.kin import Kin, kin_of_flux, pair_of_flux
from occurrence._reader.objects.measurements import Measurements
from occurrence._reader.table import Column, loose
from occurrence._units.units import factor

_LIMIT_ROLES = ("limit", "limit_flag", "detected")  # any one of these tells the limits apart
_IF_SO = {
    "significance": "it is the S/N of the flux",
    "flux_err": "it is the 1σ error of the flux",
    "limit": "it holds limits on the flux",
    "limit_flag": "1 or true marks a limit",
    "detected": "1 or true marks a detection",
}
_LIMIT_SIGMA = r"(?:n|lim(?:it)?n?)(?:sig(?:ma)?|σ)"  # a whole name: nsigma, lim_sig
_ONE_DIGIT = r"-?\d(?:[.,]0*)?(?:[eE]\+?0+)?"  # a cell: 1, 1.0 or 1e+00

_MOST_HINTS = 3
_MOST_KINDS_OF_FLAG = 4


def warn_of_unused(rows: Rows, chosen: dict[str, str], measured: Measurements) -> None:
    """One warning, with a hint for each column that looks as if it had a role."""
    taken = {column.position for column in rows.roles.values()}
    filled = {*rows.roles, *chosen}
    declared = set(chosen)
    if measured.overruled.any():  # a bound stands beside a flux, so a flag may be what decides
        filled.discard("limit")
        declared.discard("limit")
    has_limits = not np.isnan(measured.limit_sigma).all()

    hints = []
    pair = pair_of_flux(rows) if "flux" in rows.roles else None
    if pair is not None:
        hints += _hint_of_pair(rows, pair, taken, declared)
        taken |= {column.position for column in pair}

    unexplained = []
    for column in rows.table.columns:
        if column.position in taken:
            continue
        hint = _hint_of_option(column, filled, has_limits)
        if hint is None and "flux" in rows.roles:
            hint = _hint_of_kin(kin_of_flux(rows, column), filled, declared)
        if hint is None:
            unexplained.append(column)
        else:
            hints.append(f"The column {column.header!r} was not used. {hint}.")

    sentences = hints[:_MOST_HINTS]
    alarm = _all_or_none_detected(rows, measured, filled)
    if alarm is not None:
        sentences = [alarm, *sentences, *_offer_flags(rows, unexplained)]
    if sentences:
        warn(" ".join(sentences), TableWarning)


def _hint_of_kin(kin: Kin | None, filled: set[str], declared: set[str]) -> str | None:
    """How to use a column that is kin to the flux, unless its job is settled."""
    if kin is None:
        return None
    job = NOISE_ROLES if kin.role in NOISE_ROLES else _LIMIT_ROLES
    if kin.is_named_for_flux:
        is_settled = not declared.isdisjoint(job)
    else:
        is_settled = not filled.isdisjoint({*job, "detected"})
    if is_settled:
        return None

    header = kin.column.header
    if kin.needs_mark:
        cure = column_option(kin.role, f"{header}:TEXT")
        return f"If it marks limits, give {cure}, with their mark"
    hint = f"If {_IF_SO[kin.role]}, give {column_option(kin.role, header)}"
    if kin.role == "limit":
        hint += f" and {option('limit_sigma')}"
    return hint


def _hint_of_pair(
    rows: Rows, pair: tuple[Column, Column], taken: set[int], declared: set[str]
) -> list[str]:
    """How to use the ends of an interval, or a lower and an upper error."""
    unused = [repr(column.header) for column in pair if column.position not in taken]
    settling = {*NOISE_ROLES, "flux_err_high"}
    if len(unused) == 1:
        settling.remove("flux_err")  # which may be the other half of the pair
    if not unused or not declared.isdisjoint(settling):
        return []

    low, high = pair
    if _lies_above_flux(rows, high):
        meaning, low_role, high_role = "the ends of a 1σ interval", "flux_low", "flux_high"
    else:
        meaning, low_role, high_role = "the 1σ errors of the flux", "flux_err", "flux_err_high"
    cure = column_options({low_role: rows.table.name_of(low), high_role: rows.table.name_of(high)})
    if len(unused) == 1:
        opening = f"The column {unused[0]} was not used. If it and its pair are"
    else:
        opening = f"The columns {unused[0]} and {unused[1]} were not used. If they are"
    return [f"{opening} {meaning}, give {cure}."]


def _lies_above_flux(rows: Rows, high: Column) -> bool:
    """As the top of an interval always does, and an upper error does not for a detection."""
    flux = rows.roles["flux"]
    tops = pd.to_numeric(rows.table[high], errors="coerce")
    scale = factor(high.unit, flux.unit or "") or 1.0
    return not (scale * tops < read_role(rows, "flux", None).value).any()


def _hint_of_option(column: Column, filled: set[str], has_limits: bool) -> str | None:
    """For the roles that are never guessed, though a header may name one."""
    name = loose(column.name)
    if name == "falsealarm" and "false_alarm" not in filled:
        return f"To use it, give {column_option('false_alarm', column.header)}"
    if has_limits and "limit_sigma" not in filled and re.fullmatch(_LIMIT_SIGMA, name):
        return f"If it is the σ of each limit, give {column_option('limit_sigma', column.header)}"
    return None


def _all_or_none_detected(rows: Rows, measured: Measurements, filled: set[str]) -> str | None:
    """The two outcomes that an overlooked flag would most likely lead to."""
    all_are_bare = measured.bare.any() and (measured.bare == measured.observed).all()
    if all_are_bare and "detected" not in rows.roles:
        return (
            "Every object counts as detected, only because its flux has no error, limit or flag. "
            "If some fluxes are limits, the rate is too high."
        )
    if measured.overruled.any() and not measured.detected.any() and "limit_flag" not in filled:
        return (
            "No object counts as detected, as each flux is under its "
            f"{rows.roles['limit'].header!r}. If some are detections, the rate is too low."
        )
    return None


def _offer_flags(rows: Rows, columns: list[Column]) -> list[str]:
    flags = [repr(column.header) for column in columns if _could_be_a_flag(rows, column)]
    if not flags:
        return []
    return [
        f"Their flag could be {listing(flags)}: give {column_option('limit_flag', 'NAME:TEXT')}, "
        "where TEXT marks a limit."
    ]


def _could_be_a_flag(rows: Rows, column: Column) -> bool:
    """It has no unit, and sorts the rows into a few kinds, by words or by single digits."""
    if column.unit:
        return False
    kinds = as_text(rows.table[column]).unique()
    if not 1 < len(kinds) <= _MOST_KINDS_OF_FLAG:
        return False
    if len(kinds) == len(rows) and len(kinds) > 2:  # it sorts nothing
        return False
    return all(re.fullmatch(_ONE_DIGIT, kind) for kind in kinds if looks_numeric(kind))
