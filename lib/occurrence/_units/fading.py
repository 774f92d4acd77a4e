"""The kind of signal that a unit stands for, and above all whether it fades with distance.

Dimension alone cannot tell. W/µm has that of Jy km/s, and L☉/kpc² that of erg/s/cm². So the unit
is taken as it was written: what fades is what arrives at a telescope.
"""

from __future__ import annotations

import math
import re
from typing import TYPE_CHECKING

from occurrence._method.signals import FLUENCE, FLUX_DENSITY, Signal
from occurrence._units.units import customary, factor, parse_unit

if TYPE_CHECKING:
    from astropy.units import UnitBase

# Janskys, Crabs and maggies with any prefix, and what a detector counts.
_AT_THE_TELESCOPE = re.compile(r"\w?(?:Jy|Crab|mgy)|ct|adu|DN|electron")
# What these are multiples of, which astropy does not know.
_STANDS_FOR = {"Crab": "erg/s", "mgy": "erg/s/Hz"}


def signal_of(text: str | None, *, fades: bool | None = None) -> Signal | None:
    """The signal that is measured in this unit, or None if none can be.

    Something on an area may be a flux at the telescope or at the source. For such a unit,
    `fades` overrules the usual reading.
    """
    if not text:
        return None
    unit = parse_unit(text)
    if unit is None or is_logarithm(text):
        return None
    if fades is None or not is_on_an_area(text):
        fades = _arrives_at_a_telescope(text, unit)

    known = customary(text)
    if fades and known is FLUX_DENSITY and _is_energy(unit):
        return FLUENCE
    if known is not None and known.fades == fades and not _is_radius(text):
        return known

    # Any other signal keeps its own unit, but for a factor such as the 1e-3 of 1e-3 ct/s.
    if unit.scale != 1 or len(unit.bases) == 1:
        unit = _without_factor(unit)
        text = str(unit)
    if fades:
        return _fading_signal(text, unit)
    return _intrinsic_signal(text, unit, known)


def signal_with_luminosity(text: str) -> Signal | None:
    """The signal whose luminosities are in this unit, or None if none can be."""
    known = customary(text, luminosity=True)
    if known and known.fades:
        return known
    signal = signal_of(text, fades=False)
    if signal is None or signal.fades:
        return None
    return signal


def source_of(text: str | None) -> Signal | None:
    """The flux that a luminosity in this unit gives at a distance, if it is a customary one."""
    unit = parse_unit(text) if text else None
    flux = customary(text, luminosity=True)
    if unit is None or flux is None or not flux.fades:
        return None
    if flux is FLUX_DENSITY and _is_energy(unit):
        return FLUENCE
    return flux


def luminosity_factor(unit: str, signal: Signal) -> float | None:
    """What turns a luminosity in `unit` into the signal's own. The word photon is optional."""
    target = signal.luminosity_unit
    scale = factor(unit, target)
    if scale is None and signal.fades:
        scale = factor(_without_photons(unit), _without_photons(target))
    return scale


def is_logarithm(text: str) -> bool:
    """Whether the unit is bare dex or magnitudes, or those on an area: logarithms, but of what?"""
    if factor(text, "mag") == 1 or factor(text, "dex") == 1:
        return True
    return bool(factor(text, "mag/arcsec2") or factor(text, "mag/pc2"))


def is_on_an_area(text: str | None) -> bool:
    """Whether this could be a flux at the telescope, and could as well be one at the source."""
    unit = parse_unit(text) if text else None
    if unit is None or _is_instrumental(unit) or _is_per_solid_angle(unit):
        return False
    return _area_under(unit) is not None


def _arrives_at_a_telescope(text: str, unit: UnitBase) -> bool:
    """The usual reading of a unit: whether what it measures fades with distance."""
    from astropy import units

    # A surface brightness does not fade, nor does a flux times an area, such as Jy km/s pc².
    powers_of_length = _lengths(unit).values()
    if _is_per_solid_angle(unit) or 2 in powers_of_length:
        return False
    if _is_instrumental(unit):
        return True

    # No telescope is a kilometre wide: a larger area lies on the source.
    area = _area_under(unit)
    if area is not None and area.to(units.km**2) > 1:
        return False

    above = [base for base, power in _parts(unit) if power > 0]
    is_light = any(base.is_equivalent((units.erg, units.W, units.ph)) for base in above)
    known = customary(text)
    if known is not None and known.fades:
        is_spread = any(power <= -2 for power in powers_of_length)  # W/m²/m comes as W/m³
        return is_spread or not is_light

    # Photons often go unnamed, as in cm⁻² s⁻¹. But cm⁻² alone is a column density.
    below = [base for base, power in _parts(unit) if power < 0]
    is_rate = any(base.is_equivalent((units.s, units.erg)) for base in below)
    is_count = is_rate and not above
    return area is not None and (is_light or is_count)


def _intrinsic_signal(text: str, unit: UnitBase, known: Signal | None) -> Signal:
    """A signal that does not fade. `known` is the customary one of its dimension, if any."""
    flux = source_of(text)
    if flux is not None and flux is not FLUENCE:
        return Signal("luminosity", flux.luminosity_unit, flux.luminosity_unit, None)
    if known is not None and known.fades:
        return Signal("flux at the source", text, text, None)
    first_type = str(unit.physical_type).split("/")[0]  # astropy says energy/torque/work
    name = first_type.replace("unknown", "signal")
    return Signal(name, text, text, None)


def _fading_signal(text: str, unit: UnitBase) -> Signal:
    """A flux in no customary unit. Its luminosity is over the unit's own area, or else pc²."""
    from astropy import units

    area = _area_under(unit)
    if area is None:
        area = units.pc**2
    sphere_of_one_parsec = 4 * math.pi * (units.pc**2).to(area)
    luminosity_unit = str(unit * area)
    return Signal("flux", text, luminosity_unit, sphere_of_one_parsec, _redshift_power(unit))


def _redshift_power(unit: UnitBase) -> float:
    """The k in L = 4π D² F (1 + z)ᵏ.

    The light is spread over 4π D² / (1 + z)². At the source, each energy was 1 + z times larger,
    and each time and wavelength as much smaller. So k follows from the luminosity's dimension.
    """
    from astropy import units

    emitted = unit
    is_in_janskys = any(base.name.endswith("Jy") for base in unit.bases)
    if is_in_janskys or _area_under(unit) is not None:
        emitted = unit * units.m**2
    for base, power in _parts(unit):
        for name, meaning in _STANDS_FOR.items():
            if base.name.endswith(name):
                emitted = emitted * units.Unit(meaning) ** power
    powers = {base.name: power for base, power in _parts(emitted.decompose())}
    return float(powers.get("kg", 0) - powers.get("m", 0) - powers.get("s", 0) - 2)


def _parts(unit: UnitBase) -> list[tuple[UnitBase, float]]:
    """Each unit that it is written with, and that unit's power."""
    return list(zip(unit.bases, unit.powers, strict=True))


def _lengths(unit: UnitBase) -> dict[UnitBase, float]:
    """The power of each length that it is written with."""
    return {base: power for base, power in _parts(unit) if base.is_equivalent("m")}


def _area_under(unit: UnitBase) -> UnitBase | None:
    """The cm² of erg/s/cm²."""
    for base, power in _lengths(unit).items():
        if power == -2:
            return base**2
    return None


def _is_instrumental(unit: UnitBase) -> bool:
    return any(_AT_THE_TELESCOPE.fullmatch(base.name) for base, power in _parts(unit) if power > 0)


def _is_per_solid_angle(unit: UnitBase) -> bool:
    return any(base.name == "rad" for base in unit.decompose().bases)


def _is_energy(unit: UnitBase) -> bool:
    """Whether it is written as an energy, perhaps on an area. To astropy, erg is erg/s/Hz."""
    others = [base for base in unit.bases if not base.is_equivalent("m")]
    return len(others) == 1 and bool(others[0].is_equivalent("erg"))


def _is_radius(text: str) -> bool:
    """Whether it is a length too large to be an equivalent width."""
    metres = factor(text, "m")
    return metres is not None and metres >= 1


def _without_factor(unit: UnitBase) -> UnitBase:
    from astropy import units

    return units.CompositeUnit(1, unit.bases, unit.powers)


def _without_photons(text: str) -> str:
    from astropy import units

    unit = parse_unit(text)
    if unit is not None and units.ph in unit.bases:
        return str(unit / units.ph)
    return text
