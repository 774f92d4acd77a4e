"""Columns that were not used, but could be. An overlooked flag or error makes false detections."""

import re
from dataclasses import dataclass

import numpy as np

from occurrence._common.errors import TableWarning, listing, warn
from occurrence._common.options import column_option, option
from occurrence._survey.columns.cells import (
    BLANKS,
    NO,
    YES,
    as_text,
    holds_flags,
    is_among,
    looks_numeric,
)
from occurrence._survey.columns.rows import Rows
from occurrence._survey.columns.units import factor
from occurrence._survey.objects.doubtful_headers import names_several_sigmas
from occurrence._survey.objects.measurements import Measurements
from occurrence._survey.table import Column, loose

# Words in a column's name, once it has lost its case and punctuation.
_NOISE = r"err(?:or)?s?|unc(?:ert(?:ainty|ainties)?)?|\d?(?:sig(?:ma)?|σ)|rms|noise"
_LIMIT = r"upp(?:er)?|(?:up|u)?lim(?:it)?s?|ul$|^ul|censor(?:ed)?|(?:non|un)det(?:ect(?:ed|ion)?)?"
_FLAG = r"flags?|det(?:ect(?:ed|ion)?)?"
_FILLER = (  # words that do not say which quantity a column is about
    r"flux|density|image|map|local|level|stat|sys|total|tot|peak|mean|obs|lower|plus|^is"
    r"|minus|low?$|hi(?:gh)?$"
)
# Whole names.
_LIMIT_SIGMA = r"(?:n|lim(?:it)?n?)(?:sig(?:ma)?|σ)"  # nsigma, lim_sig
_SIGNIFICANCE = r"snr?|signaltonoise|signif(?:icance)?"
# Cells.
_LIMIT_MARK = r"(?i)limit|non-?det|undet|^(?:u\.?l\.?|upp(?:er)?|(?:up|u)?lim|[<≤])$"
_ONE_DIGIT = r"-?\d(?:[.,]0*)?(?:[eE]\+?0+)?"  # 1, 1.0 or 1e+00

_ROWS_LOOKED_AT = 1000
_MOST_HINTS = 3
_MOST_KINDS_OF_FLAG = 4


@dataclass(frozen=True)
class _Clues:
    """What the name and the cells of an unused column suggest."""

    name: str
    is_about_flux: bool
    holds_yes_or_no: bool
    holds_numbers: bool
    holds_limit_marks: bool
    is_named_as_limit: bool


def warn_of_unused(rows: Rows, chosen: dict[str, str], measured: Measurements) -> None:
    """One warning, with a hint for each column that looks as if it had a role."""
    taken = {column.position for column in rows.roles.values()}
    unused = [column for column in rows.table.columns if column.position not in taken]
    settled = {*rows.roles, *chosen}  # the roles that need no column offered
    if measured.overruled.any():  # a bound stands beside a flux, so a flag may be what decides
        settled.discard("limit")
    has_limits = not np.isnan(measured.limit_sigma).all()

    hints = []
    unexplained = []
    for column in unused:
        hint = _hint(rows, column, settled, has_limits)
        if hint is None:
            unexplained.append(column)
        else:
            hints.append(f"The column {column.header!r} was not used. {hint}.")

    sentences = hints[:_MOST_HINTS]
    alarm = _all_or_none_detected(rows, measured, settled)
    if alarm is not None:
        sentences = [alarm, *sentences, *_offer_flags(rows, unexplained)]
    if sentences:
        warn(" ".join(sentences), TableWarning)


def _all_or_none_detected(rows: Rows, measured: Measurements, settled: set[str]) -> str | None:
    """The two outcomes that an overlooked flag would most likely lead to."""
    all_are_bare = measured.bare.any() and (measured.bare == measured.observed).all()
    if all_are_bare and "detected" not in rows.roles:
        return (
            "Every object counts as detected, only because its flux has no error, limit or flag. "
            "If some fluxes are limits, the rate is too high."
        )
    if measured.overruled.any() and not measured.detected.any() and "limit_flag" not in settled:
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


def _hint(rows: Rows, column: Column, settled: set[str], has_limits: bool) -> str | None:
    """How to use this column, if it seems to have a role that is not settled."""
    name = loose(column.name)
    if name == "falsealarm" and "false_alarm" not in settled:
        return f"To use it, give {column_option('false_alarm', column.header)}"
    if has_limits and "limit_sigma" not in settled and re.fullmatch(_LIMIT_SIGMA, name):
        return f"If it is the σ of each limit, give {column_option('limit_sigma', column.header)}"

    flux = rows.roles.get("flux")
    if flux is None or "detected" in rows.roles or not _unit_suits(column, flux):
        return None
    clues = _gather_clues(rows, column, flux)
    hint = None
    if settled.isdisjoint({"rms", "flux_err", "significance"}):
        hint = _hint_of_noise(column, clues)
    if hint is None and settled.isdisjoint({"limit", "limit_flag"}):
        hint = _hint_of_limits(rows, column, clues)
    return hint


def _hint_of_noise(column: Column, clues: _Clues) -> str | None:
    if not clues.holds_numbers:
        return None
    if re.fullmatch(_SIGNIFICANCE, clues.name):
        return f"If it is the S/N of the flux, give {column_option('significance', column.header)}"
    if clues.is_about_flux and not clues.is_named_as_limit and re.search(_NOISE, clues.name):
        return f"If it is the 1σ error of the flux, give {column_option('flux_err', column.header)}"
    return None


def _hint_of_limits(rows: Rows, column: Column, clues: _Clues) -> str | None:
    header = column.header
    if clues.is_about_flux:
        if clues.holds_numbers and clues.is_named_as_limit and "limit" not in rows.roles:
            return (
                f"If it holds limits on the flux, give {column_option('limit', header)} and "
                f"{option('limit_sigma')}"
            )
        if clues.holds_yes_or_no and clues.is_named_as_limit:
            return f"If 1 or true marks a limit, give {column_option('limit_flag', header)}"
        if clues.holds_yes_or_no and "det" in clues.name:
            return f"If 1 or true marks a detection, give {column_option('detected', header)}"
    if _may_mark_limits(column, rows.roles["flux"], clues):
        cure = column_option("limit_flag", f"{header}:TEXT")
        return f"If it marks limits, give {cure}, with their mark"
    return None


def _may_mark_limits(column: Column, flux: Column, clues: _Clues) -> bool:
    """Whether this may be a column of notes that marks the limits in words of its own."""
    if clues.name in (f"f{loose(flux.name)}", f"n{loose(flux.name)}"):  # CDS's f_Flux and n_Flux
        return True
    if clues.is_about_flux:
        is_named_as_flag = clues.is_named_as_limit or bool(re.search(_FLAG, clues.name))
        return clues.holds_limit_marks or (is_named_as_flag and not clues.holds_numbers)
    flags_another = column.header.startswith("l_") or re.search(f"{_LIMIT}|flag", clues.name)
    return clues.holds_limit_marks and not flags_another


def _unit_suits(column: Column, flux: Column) -> bool:
    """Whether the column has no unit, a unit of this flux, or one of a relative error."""
    if not column.unit or _in_unit_of(flux, column) or column.unit in ("%", "dex"):
        return True
    return flux.magnitude and column.unit == "mag"


def _in_unit_of(flux: Column, column: Column) -> bool:
    if not flux.unit:
        return False
    return bool(factor(column.unit, flux.unit))


def _gather_clues(rows: Rows, column: Column, flux: Column) -> _Clues:
    name = loose(column.name)
    cells = as_text(rows.table[column].iloc[:_ROWS_LOOKED_AT])
    cells = cells[~is_among(cells, BLANKS)]
    holds_yes_or_no = not column.unit and holds_flags(cells, YES + NO)
    return _Clues(
        name=name,
        is_about_flux=_is_about(flux, column, rows),
        holds_yes_or_no=holds_yes_or_no,
        holds_numbers=not holds_yes_or_no and all(looks_numeric(cell) for cell in cells),
        holds_limit_marks=bool(cells.str.contains(_LIMIT_MARK).any()),
        is_named_as_limit=bool(re.search(_LIMIT, name)) or names_several_sigmas(column.header),
    )


def _is_about(flux: Column, column: Column, rows: Rows) -> bool:
    """Whether the rest of a name such as teff_err points to the flux, or at least not elsewhere."""
    name = loose(column.name)
    subject = re.sub(f"{_NOISE}|{_LIMIT}|{_FILLER}|{_FLAG}", "", name)
    if subject in loose(flux.name):
        return True
    for other in rows.table.columns:
        if other.position in (flux.position, column.position):
            continue
        if subject in loose(other.name) and not re.search(_NOISE, loose(other.name)):
            return False
    if _in_unit_of(flux, column) or re.search("rms|noise", name):
        return True
    return len(flux.name) > 1 and loose(flux.name) in subject
