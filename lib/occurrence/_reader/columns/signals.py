"""The kind of signal that a table holds, from its unit, the user's words and the prior's unit."""

import re

from occurrence._common.errors import InputError
from occurrence._method.signals import Signal
from occurrence._reader.columns.conversion import read_role, role_with_unit
from occurrence._reader.columns.cures import naming, role_option
from occurrence._reader.columns.distances import lacks_distance, read_distances
from occurrence._reader.columns.numbers import Numbers
from occurrence._reader.columns.rows import Rows
from occurrence._reader.table import Column
from occurrence._units.fading import (
    is_logarithm,
    is_on_an_area,
    luminosity_factor,
    signal_of,
    source_of,
)
from occurrence._units.units import factor

_BAND = re.compile(r"[A-Za-z]|[\d.]+ ?(?:[kMGT]Hz|[kMG]eV)")
_NAMED_AS_FLUX = re.compile(r"(?i)flux|^[sf]$")


def read_signal(rows: Rows) -> Signal:
    """The kind of signal, from the unit of the first column that holds any."""
    role = rows.signal_role
    if role not in rows.roles:
        cure = naming(rows.option_name, role)
        raise InputError(f"No {role} was found. Give {cure}. {rows.table.offer()}")
    column = rows.roles[role]

    signal = signal_of(column.unit, fades=column.fades)
    if signal is not None and is_overruled(rows):
        signal = signal_of(column.unit, fades=not signal.fades)
    if signal is None or _unit_is_a_band(column):
        rows.refuse_unit(role, _units_to_suggest(column.unit))
    if column.fades is not None and column.fades != signal.fades:
        raise InputError(
            f"{role_option(rows.option_name, role)}: only a unit on an area, such as erg/s/cm2, "
            "can be either at the source or at the telescope. Leave those words out after "
            f"{column.unit}."
        )

    # With its distance, a luminosity goes back to a flux, so that the distance's error counts.
    # In a ratio, that error cancels.
    flux = None if "per" in rows.roles else source_of(column.unit)
    if flux is not None and not signal.fades and not lacks_distance(rows, role).any():
        return flux
    return signal


def read_fluxes(rows: Rows, role: str, unit: str | None) -> Numbers:
    """As `read_role`, but a luminosity becomes a flux, at its row's distance."""
    signal = signal_of(unit)
    if unit is None or signal is None or not rows.has_values(role):
        return read_role(rows, role, unit)
    written_in = role_with_unit(rows, role, unit)
    own_unit = rows.roles[written_in].unit
    if factor(own_unit, unit) or not factor(own_unit, signal.luminosity_unit):
        return read_role(rows, role, unit)

    rows.check(
        written_in,
        lacks_distance(rows, written_in),
        "beside fluxes, a luminosity needs the distance that it was computed with. Give "
        f"{naming(rows.option_name, 'distance', unit='pc')}",
    )
    distances = read_distances(rows)
    of_unit_flux = signal.luminosity(1.0, distances.nominal, distances.redshift)
    luminosity = read_role(rows, role, signal.luminosity_unit)
    return Numbers(
        luminosity.value / of_unit_flux, luminosity.error / of_unit_flux, luminosity.side
    )


def could_be_either(rows: Rows) -> bool:
    """Whether the signal's unit leaves open if it fades, and the user has not said."""
    column = rows.roles.get(rows.signal_role)
    if column is None or "completeness" in rows.roles or "per" in rows.roles:
        return False
    return column.fades is None and is_on_an_area(column.unit)


def is_overruled(rows: Rows) -> bool:
    """Whether the prior's unit suits only the less usual reading of the signal's."""
    if rows.prior_unit is None or not could_be_either(rows):
        return False
    unit = rows.roles[rows.signal_role].unit
    usual = signal_of(unit)
    if usual is None or luminosity_factor(rows.prior_unit, usual):
        return False
    other = signal_of(unit, fades=not usual.fades)
    return other is not None and bool(luminosity_factor(rows.prior_unit, other))


def _unit_is_a_band(column: Column) -> bool:
    """The brackets of Flux (K) and S (3 GHz) name a band, not kelvins or gigahertz."""
    if column.declared or not _BAND.fullmatch(column.unit or ""):
        return False
    return bool(_NAMED_AS_FLUX.search(column.name))


def _units_to_suggest(unusable: str | None) -> str:
    if unusable == "mag":
        return "ABmag, mag(7.17 Jy) for a zero point, or 1000 mmag for an amplitude"
    if unusable == "dex":
        return "dex(erg/s), or dex(fraction) for a ratio"
    if unusable and is_logarithm(unusable):
        return "ABmag/arcsec2, or mag(7.17 Jy)/arcsec2 for a magnitude's zero point"
    return "mJy, erg/s/cm2, dex(erg/s), earthMass or %"
