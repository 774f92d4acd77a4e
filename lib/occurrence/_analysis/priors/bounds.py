"""A prior's bounds as users write them: 1e12, 10^12 or 1e5 W/Hz."""

import math

from occurrence._common.errors import InputError, positive
from occurrence._common.options import option
from occurrence._method.signals import FLUX_DENSITY, Signal
from occurrence._units.fading import signal_with_luminosity
from occurrence._units.units import factor, split_number


def read_bounds(
    spec: str, written: list[str], unit: str | None, *, from_zero: bool = False
) -> tuple[tuple[float, ...], Signal]:
    """One bound or two in our unit of luminosity, and the signal that they suit.

    A bare bound has the other's unit, or else `unit`.
    """
    parts = [number_and_unit(bound, option("prior", spec)) for bound in written]
    stated_units = [own_unit for _, own_unit in parts if own_unit]
    if stated_units:
        unit = stated_units[-1]

    bounds = []
    signals = []
    for number, own_unit in parts:
        signal, scale = signal_and_scale(own_unit or unit)
        bound = positive(number, f"A bound of {option('prior')}", or_zero=from_zero)
        bounds.append(scale * bound)
        signals.append(signal)

    # A signal that has no customary unit keeps the one that it came in, so the two may differ.
    signal = signals[-1]
    bounds[0] *= factor(signals[0].luminosity_unit, signal.luminosity_unit) or math.nan
    if len(bounds) == 2 and not bounds[0] < bounds[1]:
        raise InputError(
            f"{option('prior', spec)}: give the faint bound first, and both in one dimension."
        )
    return tuple(bounds), signal


def number_and_unit(text: str, asked_by: str) -> tuple[str | float, str]:
    """A luminosity's number, and its unit, which is empty if it has none."""
    parts = split_number(text)
    if parts is None:
        raise InputError(f"{asked_by}: write each bound as a number, such as 1e12 or 10^12.")
    return parts


def signal_and_scale(unit: str | None) -> tuple[Signal, float]:
    """The signal whose luminosity can be in `unit`, and the factor from that unit to ours."""
    if not unit:
        return FLUX_DENSITY, 1.0
    signal = signal_with_luminosity(unit)
    if signal is None:
        raise InputError(
            f"{option('prior')}: {unit!r} is no unit, or has the wrong dimension for a luminosity. "
            "Use a flux times an area, such as erg/s/Hz, erg/s or Jy km/s pc2, or the unit of a "
            "signal that does not fade with distance, such as earthMass or %."
        )
    return signal, factor(unit, signal.luminosity_unit) or 1.0
