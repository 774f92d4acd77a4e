"""The role that an unused column seems to have, if it is kin to the flux.

A column is kin if its name is made of words for a role, such as err or lim, and what is left of it
points to the flux or at least not elsewhere. Its unit and its cells must suit that role too.
"""

import re
from dataclasses import dataclass

import pandas as pd

from occurrence._common.typed import BLANKS, NO, YES
from occurrence._reader.cells import (
    LIMIT_MARK,
    as_text,
    holds_flags,
    is_among,
    looks_numeric,
)
from occurrence._reader.columns.companions import other_owner
from occurrence._reader.columns.guessing import other_table_has, upper_error
from occurrence._reader.columns.rows import Rows
from occurrence._reader.objects.doubtful_headers import names_several_sigmas
from occurrence._reader.table import Column, loose
from occurrence._units.units import factor

# Words in a column's name, once it has lost its case and punctuation.
_NOISE = r"err(?:or)?s?|unc(?:ert(?:ainty|ainties)?)?|\d?(?:sig(?:ma)?|σ)|rms|noise"
_LIMIT = r"upp(?:er)?|(?:up|u)?lim(?:it)?s?|ul$|^ul|censor(?:ed)?|(?:non|un)det(?:ect(?:ed|ion)?)?"
_FLAG = r"flags?|det(?:ect(?:ed|ion)?)?"
_FILLER = (  # words that do not say which quantity a column is about
    r"flux|density|image|map|local|level|stat|sys|total|tot|peak|mean|obs|lower|plus|^is"
    r"|minus|low?$|hi(?:gh)?$"
)
_SIGNIFICANCE = r"snr?|signaltonoise|signif(?:icance)?"

# What the names of a pair add to the flux's own.
_EXTRA = r"(?:e|err(?:or)?|unc|lim(?:it)?|bound|ci|1?sig(?:ma)?)?"
_LOW_SIDE = rf"{_EXTRA}(?:lo|low|lower|min|minus|m|n|neg|down|dn|l|p?16|err2)" + _EXTRA
_HIGH_SIDE = rf"{_EXTRA}(?:hi|high|up|upp|upper|max|plus|p|pos|u|p?84|err1)" + _EXTRA

_ROWS_LOOKED_AT = 1000


@dataclass(frozen=True)
class Kin:
    """A column, and the role that it could have."""

    column: Column
    role: str
    is_named_for_flux: bool  # so it is plainly this flux's, and not just likely to be
    needs_mark: bool = False  # a flag in words of its own


def kin_of_flux(rows: Rows, column: Column) -> Kin | None:
    """The role that this column could have beside the flux, if any."""
    flux = rows.roles["flux"]
    if not _could_serve(rows, column):
        return None
    kin = _kin_by_name(rows, column)
    if kin is None or other_owner(rows.table, column, flux, kin.role) is not None:
        return None
    return kin


def _kin_by_name(rows: Rows, column: Column) -> Kin | None:
    flux = rows.roles["flux"]
    name = loose(column.name)
    cells = _first_cells(rows, column)
    holds_yes_or_no = not column.unit and holds_flags(cells, YES + NO)
    holds_numbers = _holds_numbers(rows, column)
    holds_limit_marks = bool(cells.str.contains(LIMIT_MARK).any())

    is_named_as_limit = bool(re.search(_LIMIT, name)) or names_several_sigmas(column.header)
    is_named_as_limit |= _is_named_for(flux, column, "ul")
    is_named_as_flag = is_named_as_limit or bool(re.search(_FLAG, name))
    is_named_for_flux = _is_named_for(flux, column, f"(?:is|{_NOISE}|{_LIMIT}|{_FLAG}|ul|[el])+")

    if holds_numbers and re.fullmatch(_SIGNIFICANCE, name):
        return Kin(column, "significance", is_named_for_flux=False)
    if _is_named_for(flux, column, "[fn]"):  # the CDS's f_Flux and n_Flux
        return Kin(column, "limit_flag", is_named_for_flux=False, needs_mark=True)
    if not is_named_for_flux and not _is_about(flux, column, rows):
        flags_another = column.header.startswith("l_") or re.search(f"{_LIMIT}|flag", name)
        if holds_limit_marks and not flags_another:
            return Kin(column, "limit_flag", is_named_for_flux=False, needs_mark=True)
        return None

    if holds_numbers and is_named_as_limit:
        return Kin(column, "limit", is_named_for_flux)
    # A σ with no unit may as well be a velocity dispersion, unless it is named for the flux.
    is_plainly_noise = is_named_for_flux or column.unit or re.search("err|unc|rms|noise", name)
    if holds_numbers and re.search(_NOISE, name) and is_plainly_noise:
        return Kin(column, "flux_err", is_named_for_flux)
    if holds_yes_or_no and is_named_as_limit:
        return Kin(column, "limit_flag", is_named_for_flux)
    if holds_yes_or_no and "det" in name:
        return Kin(column, "detected", is_named_for_flux)
    if holds_limit_marks or (is_named_as_flag and not holds_numbers):
        return Kin(column, "limit_flag", is_named_for_flux and holds_limit_marks, needs_mark=True)
    return None


def pair_of_flux(rows: Rows) -> tuple[Column, Column] | None:
    """Two columns that are named for the low and the high side of the flux, such as Flux_lo."""
    flux = rows.roles["flux"]
    suitable = [column for column in rows.table.columns if _could_serve(rows, column)]
    by_name = {column.name: column for column in suitable}
    if f"b_{flux.name}" in by_name and f"B_{flux.name}" in by_name:  # the CDS's ends
        return by_name[f"b_{flux.name}"], by_name[f"B_{flux.name}"]
    for lower in suitable:
        upper = upper_error(suitable, lower)
        if upper is not None and _is_named_for(flux, lower, f"e|{_NOISE}"):
            return lower, upper

    lows = [column for column in suitable if _is_named_for(flux, column, _LOW_SIDE)]
    highs = [column for column in suitable if _is_named_for(flux, column, _HIGH_SIDE)]
    if lows and highs and _holds_numbers(rows, lows[0]) and _holds_numbers(rows, highs[0]):
        return lows[0], highs[0]  # and not the CDS's flags l_ and u_
    return None


def _could_serve(rows: Rows, column: Column) -> bool:
    """Whether its unit suits the flux, and its table has no flux of its own."""
    flux = rows.roles["flux"]
    if column.is_joined != flux.is_joined and other_table_has("flux", rows.table, flux):
        return False
    return _unit_suits(column, flux)


def _first_cells(rows: Rows, column: Column) -> pd.Series:
    cells = as_text(rows.table[column].iloc[:_ROWS_LOOKED_AT])
    return cells[~is_among(cells, BLANKS)]


def _holds_numbers(rows: Rows, column: Column) -> bool:
    """Numbers, that is, other than a flag's 0 and 1."""
    cells = _first_cells(rows, column)
    if not column.unit and holds_flags(cells, YES + NO):
        return False
    return all(looks_numeric(cell) for cell in cells)


def _is_named_for(flux: Column, column: Column, words: str) -> bool:
    """Whether its name is the flux's with these words put in, as F_ul_b is F_b with ul."""
    own = loose(flux.name)
    name = loose(column.name)
    for cut in range(len(own) + 1):
        if re.fullmatch(f"{re.escape(own[:cut])}(?:{words}){re.escape(own[cut:])}", name):
            return True
    return False


def _unit_suits(column: Column, flux: Column) -> bool:
    """Whether the column has no unit, a unit of this flux, or one of a relative error."""
    if not column.unit or _in_unit_of(flux, column) or column.unit in ("%", "dex"):
        return True
    return flux.magnitude and column.unit == "mag"


def _in_unit_of(flux: Column, column: Column) -> bool:
    if not flux.unit:
        return False
    return bool(factor(column.unit, flux.unit))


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
