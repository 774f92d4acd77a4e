"""Units as people write them."""

import re
import unicodedata
import warnings
from functools import cache
from typing import Any

from occurrence._method.errors import InputError
from occurrence._method.signals import SIGNALS, Signal

# Headers come in any letter case, so these are matched without it. "mjy" is the millijansky.
_KNOWN = "Jy mJy uJy nJy pc kpc Mpc Gpc au lyr mas uas arcsec erg W mW Hz s m cm km nm ph Angstrom"
_WORDS = {word.lower(): word for word in _KNOWN.split()} | {
    **{"microjy": "uJy", "mujy": "uJy", "microjansky": "uJy", "millijansky": "mJy"},
    **{"jansky": "Jy", "parsec": "pc", "parsecs": "pc", "ly": "lyr", "ergs": "erg", "sec": "s"},
    **{"aa": "Angstrom", "maa": "mAngstrom", "photons": "ph", "percent": "%", "pct": "%"},
    **{"ppm": "1e-6", "fraction": "1", "dimensionless": "1", "jykms": "Jy km/s", "kms": "km/s"},
}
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
    text = re.sub(r"[A-Za-z]+", lambda word: _WORDS.get(word[0].lower(), word[0]), text)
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
    if unit is None or not unit.is_equivalent(parse_unit(target)):
        return None
    return float(unit.to(parse_unit(target)))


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


def signal_of(text: str | None, *, luminosity: bool = False) -> Signal | None:
    """The kind of signal that has this unit of flux, or of luminosity."""
    for signal in SIGNALS:
        if factor(text, signal.luminosity_unit if luminosity else signal.flux_unit):
            return signal
    return None


def is_useful_unit(text: str) -> bool:
    """Whether a role could have this unit. `3 GHz` and the column number in `(2)` are not units."""
    if re.fullmatch(r"[\d.,\s]*|[\d.]+\s*(?:[cmuμµn]?m|s|mas|arcsec|pc)|[A-Za-z]", text.strip()):
        return False
    return bool(signal_of(text) or signal_of(text, luminosity=True) or factor(text, "mas"))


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
