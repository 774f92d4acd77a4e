"""A unit as people spell it, respelt so that astropy can read it."""

import re
import unicodedata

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
    "kms": "km s-1",
    "jykm": "Jy km",
    "jykms": "Jy km s-1",
    "mearth": "earthMass",
    "mjup": "jupiterMass",
    "msun": "solMass",
    "lsun": "solLum",
}
# Headers come in any letter case, so words are looked up without it. "mjy" is the millijansky.
_WORDS = {symbol.lower(): symbol for symbol in _SYMBOLS} | _SYNONYMS
# But these are units as they stand. In the other such words, as in DIST_PC, nobody means coulombs.
_AS_WRITTEN = ("MW",)

_PER_BEAM = re.compile(r"(?i)\s*(/\s*|per )(beam|bm)\b|[ .]?\b(beam|bm)\^?-1")
RAISED_DIGITS = "[⁺⁻⁰¹²³⁴-⁹]+"
_POWER_OF_TEN = re.compile(
    r"""
    (?<![\w.^*])
    (?: (?P<times> \d+ \.? \d* )? [ ]* [x×] [ ]* )?    # perhaps 3 ×
    10 (?: \^ | \*\* )                                 # 10^ or 10**
    (?: (?P<power> [-+]? \d+ ) | [({] (?P<bracketed> [-+]? \d+ ) [)}] )
    (?! [\d.] )
    """,
    re.VERBOSE,
)
_CDS_POWER = re.compile(r"^((?:[\d.]* ?[x×] ?)?10)(?=[-+]\d)")  # the 10 of 10-14
_RUN_INTO_SECONDS = re.compile(r"(?i)(km|erg|ct|ph)s(?=(?:\^|\*\*)?\(?-1)")  # kms-1
_ANGSTROM = re.compile(r"(?<![A-Za-z])(m?)A(?![A-Za-z])")  # no signal is in amperes
_OF_A_BODY = re.compile(r"(?i)\b(?P<quantity>[ML])_?(?P<body>sun|earth|jup|⊙|☉|⊕)")
_BODIES = {"⊙": "sun", "☉": "sun", "⊕": "earth"}
_PER_SECOND_TIMES_AREA = re.compile(r"((?:km|ct) ?)/ ?s([ .*]+\w?pc(?:\^|\*\*)?\+?2)")


def with_carets(text: str) -> str:
    """10^28 for 10²⁸, so that raised digits never join the number before them."""
    text = re.sub(
        RAISED_DIGITS, lambda raised: "^" + unicodedata.normalize("NFKC", raised[0]), text
    )
    return re.sub("[−–]", "-", text)


def with_exponents(text: str) -> str:
    """3e16 for 3 × 10¹⁶, 3x10^16 and the like."""

    def as_exponent(match: re.Match[str]) -> str:
        return f"{match['times'] or 1}e{match['power'] or match['bracketed']}"

    return _POWER_OF_TEN.sub(as_exponent, with_carets(text))


def respell(text: str) -> str:
    """The unit in astropy's words. Per beam is dropped, which is right for a point source."""
    text = unicodedata.normalize("NFKC", with_carets(text)).strip()
    text = _in_ascii(text)
    text = _PER_BEAM.sub("", text)
    text = with_exponents(_CDS_POWER.sub(r"\1^", text))
    text = re.sub(r"^[\d.]+e[-+]?\d+(?=[A-Za-z%])", r"\g<0> ", text)
    text = _RUN_INTO_SECONDS.sub(r"\1 s", text)
    text = _ANGSTROM.sub(r"\1AA", text)
    text = _OF_A_BODY.sub(_as_one_word, text)
    text = re.sub(r"[A-Za-z]+", _as_symbol, text)
    # astropy would put the pc² of K km/s pc² under the line, as is right for erg/s cm².
    return _PER_SECOND_TIMES_AREA.sub(r"\1 s-1\2", text)


def _in_ascii(text: str) -> str:
    """Without the signs of print and of LaTeX."""
    text = re.sub(r"[μΜ]\s*", "u", text)
    text = text.replace("Å", "AA")
    text = text.replace("per cent", "%")
    text = re.sub(r"[{}$]", "", text)
    return re.sub("[·~]", " ", text)


def _as_one_word(match: re.Match[str]) -> str:
    """Msun, for M_sun or M☉."""
    body = match["body"]
    return match["quantity"] + _BODIES.get(body, body)


def _as_symbol(match: re.Match[str]) -> str:
    word = match[0]
    if word in _AS_WRITTEN:
        return word
    return _WORDS.get(word.lower(), word)
