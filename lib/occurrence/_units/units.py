"""Units, kept as the text that people write, and compared through astropy."""

from __future__ import annotations

import math
import re
import warnings
from functools import cache
from typing import TYPE_CHECKING

from occurrence._common.errors import InputError
from occurrence._method.signals import CUSTOMARY, Signal
from occurrence._units.spelling import respell, with_carets, with_exponents

if TYPE_CHECKING:
    from astropy.units import UnitBase

# The dex in a step of 1.
MAGNITUDE = -0.4
NATURAL = math.log10(math.e)

_ZERO_POINTS = {"ab": "3630.7805477 Jy", "st": "3.6307805477e-9 erg/s/cm2/Angstrom"}
_MAGNITUDE_SYSTEM = re.compile(r"(?i)(AB|ST)[ _]?(?:mag)?|mag[ _]?\(?(AB|ST)\)?")
_ANGLE = "(?:arcsec|arcmin|deg)"
_PER_SOLID_ANGLE = re.compile(
    rf"""
    (?P<above> .* [a-zA-Z)] )
    (?P<per_angle> \s* / \s* {_ANGLE} (?: \^ | \*\* )? 2       # /arcsec2
                 | [ .] {_ANGLE} \^? -2 )                      # arcsec-2
    """,
    re.VERBOSE,
)
_OF_A_UNIT = r"(?:\s*\((.*)\)|\s+(.*))"  # in brackets, or after a space
_NATURAL_LOGARITHM = re.compile(rf"(?i)(?:ln|log_?e){_OF_A_UNIT}")
_COMMON_LOGARITHM = re.compile(rf"(?i)(?:dex|lg|log(?:10)?){_OF_A_UNIT}")
_MAGNITUDE_FROM = re.compile(r"mag\s*\((.*)\)")

_EXPONENT = r"(?:[eE][-+]?\d+)?"
_NUMBER_AND_UNIT = re.compile(rf"(10\^)?([-+]?(?:\d+\.?\d*|\.\d+){_EXPONENT})\s*(.*)")

_BRACKETS = re.compile(r"\[([^\[\]]*)\]|\(((?:[^()]|\([^()]*\))*)\)")  # [mJy] or (dex(W))
_LABEL = re.compile(
    r"""
    [\d.,\s]*                                                   # a column's number
    | [\d.]+ \s* (?: [cmuμµn]?m | s | mas | arcsec | pc )       # a wavelength or an aperture
    | [A-Za-z]                                                  # a band
    | EW                                                        # an equivalent width, not exawatts
    """,
    re.VERBOSE,
)
_OTHER_USEFUL_UNITS = ("mas", "K km/s", "K km/s pc2", "ct/s")


@cache
def parse_unit(text: str) -> UnitBase | None:
    """The astropy unit that the text stands for, or None."""
    from astropy import units

    if not text.strip() or "MJy" in text:  # megajansky, or a slip for mJy: too costly to guess
        return None
    text = respell(text)
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        for style in ("generic", "cds"):
            unit = units.Unit(text, format=style, parse_strict="silent")
            if isinstance(unit, units.UnitBase) and not isinstance(unit, units.UnrecognizedUnit):
                return unit
    return None


def factor(text: str | None, target: str) -> float | None:
    """What turns a value in one unit into another, or None if nothing does."""
    unit = parse_unit(text) if text else None
    if unit is None:
        return None
    target_unit = parse_unit(target)
    if target_unit is None or not unit.is_equivalent(target_unit):
        return None
    return float(unit.to(target_unit))


def differ_in_size(unit: str | None, other: str | None) -> bool:
    """Whether two units have one dimension, but are not the same."""
    if not unit:
        return False
    scale = factor(other, unit)
    return scale is not None and abs(scale - 1) > 1e-9


def customary(text: str | None, *, luminosity: bool = False) -> Signal | None:
    """The signal with customary units that has this unit of flux, or of luminosity."""
    for signal in CUSTOMARY:
        unit = signal.luminosity_unit if luminosity else signal.flux_unit
        if factor(text, unit):
            return signal
    return None


def split_logarithm(text: str) -> tuple[str, float | None]:
    """The linear unit in `dex(erg/s)`, `ABmag` or `mag(7.17 Jy)`, and the dex in a step of 1.

    A linear unit comes back as it is, with None.
    """
    system = _MAGNITUDE_SYSTEM.fullmatch(text)
    if system:
        return _ZERO_POINTS[_matched_group(system).lower()], MAGNITUDE

    surface = _PER_SOLID_ANGLE.fullmatch(with_carets(text))
    if surface:
        zero_point, dex = split_logarithm(surface["above"])
        if dex == MAGNITUDE:
            return zero_point + surface["per_angle"], MAGNITUDE

    for pattern, dex in (
        (_NATURAL_LOGARITHM, NATURAL),
        (_MAGNITUDE_FROM, MAGNITUDE),
        (_COMMON_LOGARITHM, 1.0),
    ):
        logarithm = pattern.fullmatch(text)
        if logarithm:
            return _matched_group(logarithm), dex
    return text, None


def parse_quantity(quantity: object, target: str, option: str) -> float:
    """A positive number with its unit, such as `150 pc`, in the unit `target`.

    A refusal starts with the `option` that gave the quantity.
    """
    number, unit = split_number(str(quantity)) or (0, "")
    scale = None if re.match(r"[\d.]", unit) else factor(unit, target)  # "1 500 pc" is not 1 × 500
    if scale and float(number) > 0:
        return float(number) * scale
    raise InputError(
        f'{option} takes a positive number with its unit, such as "2 {target}", not {quantity!r}.'
    )


def split_number(text: str) -> tuple[str | float, str] | None:
    """The number and any unit in `1e12`, `3 × 10¹²` or `1e5 W/Hz`. None if there is none."""
    match = _NUMBER_AND_UNIT.fullmatch(with_exponents(text).strip())
    if not match:
        return None
    is_power, number, unit = match.groups()  # a power that is left has decimals, as 10^12.5
    if is_power:
        exponent = min(float(number), 300)  # much more would overflow
        return 10**exponent, unit
    return number, unit


def is_useful_unit(text: str) -> bool:
    """Whether this is surely a unit. `3 GHz`, `K` and the column number in `(2)` may be labels."""
    if _LABEL.fullmatch(text.strip()):
        return False
    if "mag" in text.lower():
        _, dex = split_logarithm(text)
        if dex is not None:
            return True
    if customary(text) or customary(text, luminosity=True):
        return True
    if any(factor(text, other) for other in _OTHER_USEFUL_UNITS):
        return True
    solar_masses = factor(text, "solMass")
    return solar_masses is not None and solar_masses > 1e-9  # a body's mass, not kg or u


def split_header(header: str) -> tuple[str, str | None]:
    """`Flux [mJy]`, `S (µJy)`, `Flux/mJy` and `flux_mjy` each give a name and a unit."""
    brackets = list(_BRACKETS.finditer(header))
    for bracket in reversed(brackets):
        unit = _matched_group(bracket).strip()
        if is_useful_unit(unit):
            rest = header[: bracket.start()] + header[bracket.end() :]
            return " ".join(rest.split()), unit

    for gap in re.finditer(r"[\s_/,]+", header):
        name = header[: gap.start()]
        suffix = _suffix_as_unit(header[gap.end() :]) if name else None
        if suffix is not None:
            return name, suffix

    # Brackets at the end may hold some other unit, which only a message will need.
    if brackets:
        last = brackets[-1]
        if last.start() > 0 and last.end() == len(header):
            name = header[: last.start()].strip()
            return name, _matched_group(last).strip() or None
    return header, None


def _suffix_as_unit(suffix: str) -> str | None:
    """The unit that ends a header such as `flux_mjy`, `line_jy_km/s` or `flux_erg_s_cm2`."""
    if suffix[:1].isdigit() and not with_carets(suffix).startswith("10^"):
        return None
    for unit in (suffix, suffix.replace("_", " "), suffix.replace("_", "/")):
        if is_useful_unit(unit) and not factor(unit, "s"):
            return unit
    return None


def _matched_group(match: re.Match[str]) -> str:
    """The text of the one group that matched, where a pattern has one in each alternative."""
    return "".join(match.groups(""))
