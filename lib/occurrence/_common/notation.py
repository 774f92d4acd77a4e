"""Numbers and units as print has them: 3 × 10¹⁶ erg s⁻¹ Hz⁻¹.

They come as plain Unicode, which a terminal, Jupyter and matplotlib show as it is, and which
`latex.escape` turns into mathematics.
"""

import math
import re

_RAISED = str.maketrans("0123456789-", "⁰¹²³⁴⁵⁶⁷⁸⁹⁻")
_SYMBOLS = {
    "uJy": "µJy",
    "um": "µm",
    "micron": "µm",
    "Angstrom": "Å",
    "solMass": "M☉",
    "solLum": "L☉",
    "solRad": "R☉",
    "earthMass": "M⊕",
    "earthRad": "R⊕",
    "jupiterMass": "MJup",
}
# A unit's name with any power (cm2, s-1, m^2), or a stroke, or a bracket.
_TOKEN = re.compile(r"(?P<name>[^\W\d]+|%)(?:(?:\^|\*\*)?(?P<power>[-+]?\d+))?|[/()]")
# The brackets of mag(AB), dex(erg / s) or Hz(1/2), which are not those of a divisor.
_FUNCTION = re.compile(r"\w\(")
_SCALE = re.compile(r"(?P<scale>\d[\d.]*e[-+]?\d+) (?P<rest>.+)")  # as in 1e-17 erg / s


def number(value: float, digits: int = 3) -> str:
    """A number to so many significant digits, with a power of ten if it is large or small."""
    if not math.isfinite(value):
        return f"{value}".replace("inf", "∞").replace("-", "−")
    mantissa, _, power = f"{value:.{digits - 1}e}".partition("e")
    if -3 <= int(power) <= 4:
        return f"{float(f'{mantissa}e{power}'):.15g}".replace("-", "−")
    mantissa = f"{float(mantissa):.15g}".replace("-", "−")
    if mantissa == "1":
        return f"10{_raised(int(power))}"
    return f"{mantissa} × 10{_raised(int(power))}"


def probability(chance: float, digits: int = 1) -> str:
    """A probability in per cent, which is never rounded to a certainty: 83.3%, or > 99.9%."""
    percent = 100 * chance
    if round(percent, 1) >= 100:
        return "> 99.9%"
    if round(percent, 1) <= 0:
        return "< 0.1%"
    if round(percent, digits) in (0, 100):
        digits = 1
    return f"{percent:.{digits}f}%"


def probability_of(claim: str, chance: float, digits: int = 1) -> str:
    """A statement such as P(a > b) = 83.3%, or P(a > b) > 99.9%."""
    value = probability(chance, digits)
    if value.startswith(("<", ">")):
        return f"P({claim}) {value}"
    return f"P({claim}) = {value}"


def unit(name: str) -> str:
    """One of our units, such as erg/s/Hz or ph / (keV s), with powers in place of its strokes."""
    scaled = _SCALE.fullmatch(name)
    if scaled:
        return f"{number(float(scaled['scale']), digits=15)} {unit(scaled['rest'])}"
    if _FUNCTION.search(name):
        return name
    parts = []
    sign = 1  # of the next factor
    in_brackets = False
    for token in _TOKEN.finditer(name):
        if token[0] == "/":
            sign = -1
        elif token[0] == "(":
            in_brackets = True
        elif token[0] == ")":
            in_brackets = False
            sign = 1
        else:
            parts.append(_factor(token["name"], sign * int(token["power"] or 1)))
            if not in_brackets:
                sign = 1
    if _TOKEN.sub("", name).strip() not in ("", "1"):  # such as 1000, which we would lose
        return name
    return " ".join(parts)


def in_unit(name: str) -> str:
    """What follows "L is" in a note."""
    if name == "fraction":
        return "a plain fraction"
    return f"in {unit(name)}"


def quantity(value: float, unit_name: str, digits: int = 3) -> str:
    """A number with its unit. A plain fraction has none."""
    if unit_name == "fraction":
        return number(value, digits)
    return f"{number(value, digits)} {unit(unit_name)}"


def span(low: float, high: float, unit_name: str, digits: int = 3) -> str:
    """From one number to another, with their unit once."""
    return f"{number(low, digits)} to {quantity(high, unit_name, digits)}"


def capitalised(words: str) -> str:
    """To open a sentence or a label. A symbol such as pH, v sin i or γ keeps its case."""
    if re.match(r"[a-z]{2,}(?![^\s-])", words):
        return words[0].upper() + words[1:]
    return words


def _factor(name: str, power: int) -> str:
    symbol = _SYMBOLS.get(name, name)
    if power == 1:
        return symbol
    return symbol + _raised(power)


def _raised(power: int) -> str:
    return str(power).translate(_RAISED)
