"""Columns that were not used, but could be. An overlooked flag or error makes false detections."""

import re

import numpy as np

from occurrence._common.errors import TableWarning, listing, warn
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
from occurrence._survey.objects.account import sigmas_in
from occurrence._survey.objects.measurements import Measurements
from occurrence._survey.table import Column, loose

_NOISE = r"err(?:or)?s?|unc(?:ert(?:ainty|ainties)?)?|\d?(?:sig(?:ma)?|σ)|rms|noise"
_LIMIT = r"upp(?:er)?|(?:up|u)?lim(?:it)?s?|ul$|^ul|censor(?:ed)?|(?:non|un)det(?:ect(?:ed|ion)?)?"
_FLAG = r"flags?|det(?:ect(?:ed|ion)?)?"
_FILLER = r"flux|density|image|map|local|level|stat|sys|total|tot|peak|mean|obs|lower|plus|^is"
_FILLER += r"|minus|low?$|hi(?:gh)?$"
_LIMIT_MARK = r"(?i)limit|non-?det|undet|^(?:u\.?l\.?|upp(?:er)?|(?:up|u)?lim|[<≤])$"
_LIMIT_SIGMA = r"(?:n|lim(?:it)?n?)(?:sig(?:ma)?|σ)"
_LOOKED_AT = 1000  # rows


def warn_of_unused(rows: Rows, chosen: dict[str, str], seen: Measurements) -> None:
    taken = {column.position for column in rows.roles.values()}
    free = [column for column in rows.table.columns if column.position not in taken]
    settled, has_limits = {*rows.roles, *chosen}, not np.isnan(seen.limit_sigma).all()
    if seen.overruled.any():  # a bound stands beside a flux, so a flag may be what decides
        settled -= {"limit"}
    cures = {c: cure for c in free if (cure := _cure(rows, c, settled, has_limits))}
    said = [f"The column {c.header!r} was not used. {cure}." for c, cure in cures.items()][:3]
    if seen.bare.any() and "detected" not in rows.roles and (seen.bare == seen.observed).all():
        said.insert(
            0,
            "Every object counts as detected, only because its flux has no error, limit or flag. "
            "If some fluxes are limits, the rate is too high.",
        )
        said += _offer_flags(rows, [column for column in free if column not in cures])
    elif seen.overruled.any() and not seen.detected.any() and "limit_flag" not in settled:
        said.insert(
            0,
            f"No object counts as detected, as each flux is under its "
            f"{rows.roles['limit'].header!r}. If some are detections, the rate is too low.",
        )
        said += _offer_flags(rows, [column for column in free if column not in cures])
    if said:
        warn(" ".join(said), TableWarning)


def _offer_flags(rows: Rows, free: list[Column]) -> list[str]:
    flags = [repr(column.header) for column in free if _could_flag(rows, column)]
    if not flags:
        return []
    return [
        f"Their flag could be {listing(flags)}: give --column limit_flag=NAME:TEXT, where TEXT "
        "marks a limit."
    ]


def _could_flag(rows: Rows, column: Column) -> bool:
    """It has no unit, and sorts the rows into a few kinds."""
    if column.unit:
        return False
    kinds = as_text(rows.table[column]).unique()
    numbers = [kind for kind in kinds[:5] if looks_numeric(kind)]
    is_code = all(re.fullmatch(r"-?\d(?:[.,]0*)?(?:[eE]\+?0+)?", number) for number in numbers)
    return 1 < len(kinds) <= 4 and is_code and (len(kinds) < len(rows) or len(kinds) == 2)


def _cure(rows: Rows, column: Column, settled: set[str], has_limits: bool) -> str | None:
    name, header = loose(column.name), column.header
    if name == "falsealarm" and "false_alarm" not in settled:
        return f'To use it, give --column "false_alarm={header}"'
    if has_limits and "limit_sigma" not in settled and re.fullmatch(_LIMIT_SIGMA, name):
        return f'If it is the σ of each limit, give --column "limit_sigma={header}"'
    flux = rows.roles.get("flux")
    if flux is None or "detected" in rows.roles:
        return None
    cells = as_text(rows.table[column].iloc[:_LOOKED_AT])
    cells = cells[~is_among(cells, BLANKS)]
    in_flux_unit = bool(flux.unit and factor(column.unit, flux.unit))
    is_relative = column.unit in ("%", "dex") or (flux.magnitude and column.unit == "mag")
    if column.unit and not in_flux_unit and not is_relative:
        return None
    is_ours = _is_about(flux, column, rows, in_flux_unit or bool(re.search("rms|noise", name)))
    is_flag = holds_flags(cells, YES + NO) and not column.unit
    is_number = not is_flag and all(map(looks_numeric, cells))
    says_limit = re.search(_LIMIT, name) or sigmas_in(header) - {1}

    if is_number and not {"rms", "flux_err", "significance"} & settled:
        if re.fullmatch("snr?|signaltonoise|signif(?:icance)?", name):
            return f'If it is the S/N of the flux, give --column "significance={header}"'
        if is_ours and not says_limit and re.search(_NOISE, name):
            return f'If it is the 1σ error of the flux, give --column "flux_err={header}"'
    if {"limit", "limit_flag"} & settled:
        return None
    if is_ours and is_number and says_limit and "limit" not in rows.roles:
        return f'If it holds limits on the flux, give --column "limit={header}" and --limit-sigma'
    if is_ours and is_flag and says_limit:
        return f'If 1 or true marks a limit, give --column "limit_flag={header}"'
    if is_ours and is_flag and "det" in name:
        return f'If 1 or true marks a detection, give --column "detected={header}"'
    is_note = name in (f"f{loose(flux.name)}", f"n{loose(flux.name)}")
    is_note |= is_ours and not is_number and bool(says_limit or re.search(_FLAG, name))
    is_others = not is_ours and bool(re.match("l_", header) or re.search(f"{_LIMIT}|flag", name))
    if is_note or (cells.str.contains(_LIMIT_MARK).any() and not is_others):
        return f'If it marks limits, give --column "limit_flag={header}:TEXT", with their mark'
    return None


def _is_about(flux: Column, column: Column, rows: Rows, likely: bool) -> bool:
    """Whether the rest of a name such as teff_err points to the flux, or at least not elsewhere."""
    subject = re.sub(f"{_NOISE}|{_LIMIT}|{_FILLER}|{_FLAG}", "", loose(column.name))
    if subject in loose(flux.name):
        return True
    others = (c for c in rows.table.columns if c.position not in (flux.position, column.position))
    if any(subject in loose(c.name) and not re.search(_NOISE, loose(c.name)) for c in others):
        return False
    return likely or (len(flux.name) > 1 and loose(flux.name) in subject)
