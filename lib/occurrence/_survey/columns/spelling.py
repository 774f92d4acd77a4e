"""A unit as people spell it, respelt so that astropy can read it."""

import re

_SYMBOLS = (
    *("Jy", "mJy", "uJy", "nJy"),
    *("pc", "kpc", "Mpc", "Gpc", "au", "lyr", "m", "cm", "km", "nm", "Angstrom"),
    *("mas", "uas", "arcsec"),
    *("erg", "W", "mW", "Hz", "s", "ph"),
)
_SYNONYMS = {
    "jansky": "Jy",
    "millijansky": "mJy",
    "microjansky": "uJy",
    "microjy": "uJy",
    "mujy": "uJy",
    "parsec": "pc",
    "parsecs": "pc",
    "ly": "lyr",
    "aa": "Angstrom",
    "maa": "mAngstrom",
    "ergs": "erg",
    "sec": "s",
    "photons": "ph",
    "counts": "ct",
    "cts": "ct",
    "percent": "%",
    "pct": "%",
    "ppm": "1e-6",
    "fraction": "1",
    "dimensionless": "1",
    "kms": "km/s",
    "jykms": "Jy km/s",
    "mearth": "earthMass",
    "mjup": "jupiterMass",
    "msun": "solMass",
    "lsun": "solLum",
}
# Headers come in any letter case, so words are looked up without it. "mjy" is the millijansky.
_WORDS = {symbol.lower(): symbol for symbol in _SYMBOLS} | _SYNONYMS

_PER_BEAM = re.compile(r"(?i)\s*(/\s*|per )(beam|bm)\b|[ .]?\b(beam|bm)\^?-1")
_POWER_OF_TEN = re.compile(
    r"""
    ^ (?: 1? \s* [x×] \s* )?              # perhaps 1 ×
    10 (?: \^ | \*\* | (?=[-+]) )         # 10^, 10**, or the 10 of 10-14
    \(? ( [-+]? \d+ ) \)?
    """,
    re.VERBOSE,
)
_OF_A_BODY = re.compile(r"(?i)\b(?P<quantity>[ML])_?(?P<body>sun|earth|jup|⊙|☉|⊕)")
_BODIES = {"⊙": "sun", "☉": "sun", "⊕": "earth"}
_PER_SECOND_TIMES_AREA = re.compile(r"((?:km|ct) ?)/ ?s([ .*]+\w?pc(?:\^|\*\*)?\+?2)")


def respell(text: str) -> str:
    """The unit in astropy's words. Per beam is dropped, which is right for a point source."""
    text = _in_ascii(text)
    text = _PER_BEAM.sub("", text)
    text = _POWER_OF_TEN.sub(r"1e\1 ", text)
    text = _OF_A_BODY.sub(_as_one_word, text)
    text = re.sub(r"[A-Za-z]+", _as_symbol, text)
    # astropy would put the pc² of K km/s pc² under the line, as is right for erg/s cm².
    return _PER_SECOND_TIMES_AREA.sub(r"\1 s-1\2", text)


def _in_ascii(text: str) -> str:
    """Without the signs of print and of LaTeX."""
    text = re.sub(r"[μΜ]\s*", "u", text)
    text = text.replace("Å", "AA")
    text = text.replace("per cent", "%")
    text = re.sub("[−–]", "-", text)
    text = re.sub(r"[{}$]", "", text)
    return re.sub("[·~]", " ", text)


def _as_one_word(match: re.Match[str]) -> str:
    """Msun, for M_sun or M☉."""
    body = match["body"]
    return match["quantity"] + _BODIES.get(body, body)


def _as_symbol(match: re.Match[str]) -> str:
    word = match[0]
    return _WORDS.get(word.lower(), word)
