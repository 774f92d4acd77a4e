"""Units as people write them."""

import math
import re
import unicodedata
import warnings
from functools import cache
from typing import Any

from occurrence._common.errors import InputError
from occurrence._method.signals import CUSTOMARY, Signal

# Headers come in any letter case, so these are matched without it. "mjy" is the millijansky.
_KNOWN = "Jy mJy uJy nJy pc kpc Mpc Gpc au lyr mas uas arcsec erg W mW Hz s m cm km nm ph Angstrom"
_WORDS = {word.lower(): word for word in _KNOWN.split()} | {
    **{"microjy": "uJy", "mujy": "uJy", "microjansky": "uJy", "millijansky": "mJy"},
    **{"jansky": "Jy", "parsec": "pc", "parsecs": "pc", "ly": "lyr", "ergs": "erg", "sec": "s"},
    **{"aa": "Angstrom", "maa": "mAngstrom", "photons": "ph", "percent": "%", "pct": "%"},
    **{"ppm": "1e-6", "fraction": "1", "dimensionless": "1", "jykms": "Jy km/s", "kms": "km/s"},
    **{"mearth": "earthMass", "msun": "solMass", "mjup": "jupiterMass", "lsun": "solLum"},
    **{"counts": "ct", "cts": "ct"},
}
_ZERO_POINTS = {"ab": "3630.7805477 Jy", "st": "3.6307805477e-9 erg/s/cm2/Angstrom"}
MAGNITUDE = -0.4  # dex in a step of 1
NATURAL = math.log10(math.e)
_BRACKETS = re.compile(r"\[([^\[\]]*)\]|\(((?:[^()]|\([^()]*\))*)\)")


@cache
def parse_unit(text: str) -> Any:
    """The astropy unit, or None. Per beam is dropped, which is right for a point source."""
    from astropy import units

    text = unicodedata.normalize("NFKC", text).strip()
    if not text or "MJy" in text:  # megajansky, or a slip for mJy: too costly to guess
        return None
    text = re.sub(r"[μΜ]\s*", "u", text).replace("Å", "AA").replace("per cent", "%")
    text = re.sub(r"[{}$]", "", re.sub("[−–]", "-", text)).replace("·", " ").replace("~", " ")
    text = re.sub(r"\s*(/\s*|per )(beam|bm)\b|[ .]?\b(beam|bm)\^?-1", "", text, flags=re.I)
    text = re.sub(r"^(?:1?\s*[x×]\s*)?10(?:\^|\*\*|(?=[-+]))\(?([-+]?\d+)\)?", r"1e\1 ", text)
    text = re.sub(r"\b([ML])_?(?:(sun|earth|jup)|(⊙|☉)|⊕)", _solar_system, text, flags=re.I)
    text = re.sub(r"[A-Za-z]+", lambda word: _WORDS.get(word[0].lower(), word[0]), text)
    # astropy would put the pc² of K km/s pc² under the line, as is right for erg/s cm².
    text = re.sub(r"((?:km|ct) ?)/ ?s([ .*]+\w?pc(?:\^|\*\*)?\+?2)", r"\1 s-1\2", text)
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        for style in ("generic", "cds"):
            unit = units.Unit(text, format=style, parse_strict="silent")
            if isinstance(unit, units.UnitBase) and not isinstance(unit, units.UnrecognizedUnit):
                return unit
    return None


def _solar_system(match: re.Match[str]) -> str:
    return match[1] + (match[2] or ("sun" if match[3] else "earth"))


def split_logarithm(text: str) -> tuple[str, float | None]:
    """The linear unit in `dex(erg/s)`, `ABmag` or `mag(7.17 Jy)`, and the dex in a step of 1."""
    if system := re.fullmatch(r"(?i)(AB|ST)[ _]?(?:mag)?|mag[ _]?\(?(AB|ST)\)?", text):
        return _ZERO_POINTS[(system[1] or system[2]).lower()], MAGNITUDE
    per_angle = r"\s*/\s*(?:arcsec|arcmin|deg)(?:\^|\*\*)?[2²]|[ .](?:arcsec|arcmin|deg)\^?-2"
    surface = re.fullmatch(rf"(.*[a-zA-Z)])({per_angle})", text)
    if surface and split_logarithm(surface[1])[1] == MAGNITUDE:
        return split_logarithm(surface[1])[0] + surface[2], MAGNITUDE
    if inner := re.fullmatch(r"(?i)(?:ln|log_?e)(?:\s*\((.*)\)|\s+(.*))", text):
        return inner[1] or inner[2] or "", NATURAL
    if inner := re.fullmatch(r"mag\s*\((.*)\)", text):
        return inner[1], MAGNITUDE
    if inner := re.fullmatch(r"(?i)(?:dex|lg|log(?:10)?)(?:\s*\((.*)\)|\s+(.*))", text):
        return inner[1] or inner[2] or "", 1.0
    return text, None


def factor(text: str | None, target: str) -> float | None:
    """What turns a value in one unit into another, or None if nothing does."""
    unit = parse_unit(text) if text else None
    if unit is None or parse_unit(target) is None or not unit.is_equivalent(parse_unit(target)):
        return None
    return float(unit.to(parse_unit(target)))


def differ_in_size(unit: str | None, other: str | None) -> bool:
    """Whether two units have one dimension, but are not the same."""
    scale = factor(other, unit) if unit else None
    return scale is not None and abs(scale - 1) > 1e-9


def parse_quantity(quantity: object, target: str, option: str) -> float:
    """A positive number with its unit, such as `150 pc`, in the unit `target`."""
    match = re.fullmatch(r"\s*(\d*\.?\d+(?:[eE][-+]?\d+)?)\.?\s*([^\d.].*)", str(quantity))
    scale = factor(match[2], target) if match else None
    if not match or not scale or float(match[1]) == 0:
        raise InputError(
            f'{option} takes a positive number with its unit, such as "2 '
            f'{target}", not {quantity!r}.'
        )
    return float(match[1]) * scale


def split_number(text: str) -> tuple[str | float, str] | None:
    """The number and any unit in `1e12`, `10^12` or `1e5 W/Hz`. None if there is no number."""
    found = re.fullmatch(r"(10\^)?([-+]?(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?)\s*(.*)", text.strip())
    if not found:
        return None
    is_power, number, unit = found.groups()
    if is_power:
        return 10 ** min(float(number), 300), unit
    return number, unit


def customary(text: str | None, *, luminosity: bool = False) -> Signal | None:
    """The signal with customary units that has this unit of flux, or of luminosity."""
    for signal in CUSTOMARY:
        if factor(text, signal.luminosity_unit if luminosity else signal.flux_unit):
            return signal
    return None


def is_useful_unit(text: str) -> bool:
    """Whether this is surely a unit. `3 GHz`, `K` and the column number in `(2)` may be labels."""
    if re.fullmatch(r"[\d.,\s]*|[\d.]+\s*(?:[cmuμµn]?m|s|mas|arcsec|pc)|[A-Za-z]", text.strip()):
        return False
    if "mag" in text.lower() and split_logarithm(text)[1]:
        return True
    others = ("mas", "K km/s", "K km/s pc2", "ct/s")
    return bool(
        customary(text)
        or customary(text, luminosity=True)
        or any(factor(text, other) for other in others)
        or (factor(text, "solMass") or 0) > 1e-9
    )


def split_header(header: str) -> tuple[str, str | None]:
    """`Flux [mJy]`, `S (µJy)`, `Flux/mJy` and `flux_mjy` each give a name and a unit."""
    brackets = list(_BRACKETS.finditer(header))
    for match in reversed(brackets):
        unit = (match[1] or match[2] or "").strip()
        if is_useful_unit(unit):
            return " ".join((header[: match.start()] + header[match.end() :]).split()), unit
    for gap in re.finditer(r"[\s_/,]+", header):
        name, unit = header[: gap.start()], header[gap.end() :]
        if name and not unit[:1].isdigit():
            for spelling in (unit, unit.replace("_", " "), unit.replace("_", "/")):
                if is_useful_unit(spelling) and not factor(spelling, "s"):
                    return name, spelling
    if brackets and brackets[-1].end() == len(header) and brackets[-1].start() > 0:
        last = brackets[-1]  # some other unit, which only a message will need
        return header[: last.start()].strip(), (last[1] or last[2] or "").strip() or None
    return header, None
