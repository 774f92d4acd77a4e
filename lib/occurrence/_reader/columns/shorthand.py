"""Printed shorthands for a number that could be read in two ways, and so deserve a warning."""

import re

import pyarrow as pa
import pyarrow.compute as pc

from occurrence._common.errors import TableWarning, warn
from occurrence._common.typed import DECIMAL, NUMBER

_LAST_POWER = rf"([<>]?)({DECIMAL})([±^+_][^eE]*?)([\d.]+)[eE]([-+]?\d+)"  # 1.2±0.1e-3
_BRACKETED = rf"([<>]?)({DECIMAL})\(([-+]?\d+)\)([eE][-+]?\d+)?"  # 3.2(-14) and 0.270(40)
_RAISED = rf"([<>]?)({DECIMAL}(?:±{DECIMAL})?)\^([-+]?\d\d?)\^?"  # 10^-14 and 3.2^1
_LETTER = "[a-jm-tv-zA-JN-TV-Z]"  # u and l may mark a limit, and k and M a multiple
_LETTERED = rf"([<>]?{NUMBER}(?:±{NUMBER})?)\^?[(\[]?{_LETTER}(?:,[a-z])*[)\]]?"  # 96B and 96(a)
_SHORTHAND = f"^(?:{_LAST_POWER}|{_BRACKETED}|{_RAISED}|{_LETTERED})$"


def spell_out_shorthands(text: pa.Array, written: pa.Array) -> pa.Array:
    """The cells with each shorthand spelt out. The warning quotes one as it was `written`."""
    is_shorthand = pc.match_substring_regex(text, _SHORTHAND)
    if not pc.any(is_shorthand).as_py():
        return text
    shorthands = text.filter(is_shorthand).to_pylist()
    readings = [spell_out(cell) for cell in shorthands]
    example = written.filter(is_shorthand)[0].as_py()
    reading = readings[0]
    if reading != shorthands[0] and shorthands[0].startswith(reading):
        reading += ", with a footnote"
    warn(
        f"Cells such as {example!r} can be read in two ways. This one was read as {reading}. "
        "If that is wrong, write the numbers out.",
        TableWarning,
    )
    return pc.replace_with_mask(text, is_shorthand, pa.array(readings, text.type))


def spell_out(cell: str) -> str:
    """The likelier reading, in a form that leaves no doubt. Else the cell as it was."""
    for pattern, read in (
        (_LAST_POWER, _read_last_power),
        (_BRACKETED, _read_bracketed),
        (_RAISED, _read_raised),
        (_LETTERED, _read_lettered),
    ):
        match = re.fullmatch(pattern, cell)
        if match:
            return read(match)
    return cell


def _read_last_power(match: re.Match[str]) -> str:
    """The power in 1.2±0.1e-3 may be the error's alone, or the value's too."""
    side, value, between, error, power = match.groups()
    # A value and its error are quoted to one precision, which shows whose the power is.
    is_same_precision = _decimals(value) == _decimals(error)
    is_beyond_precision = abs(int(power)) > _decimals(value) + 2
    has_two_errors = between != "±"
    if is_same_precision or is_beyond_precision or has_two_errors:
        return f"{side}({value}{between}{error})e{power}"
    return match[0]


def _read_bracketed(match: re.Match[str]) -> str:
    """With a sign, as in 3.2(-14), a power of ten. Else the error in the last digits."""
    side, value, digits, power = match.groups("")
    if digits[0] in "+-":
        return f"{side}{value}e{digits}{power}"
    places = _decimals(value)
    error = int(digits) / 10**places
    return f"{side}({value}±{error:.{places}f}){power}"


def _read_raised(match: re.Match[str]) -> str:
    """On 10, a power. On another number, a footnote. 10^3 could be either, so it is left."""
    side, value, raised = match.groups()
    if value == "10" and len(raised) > 1:
        return f"{side}1e{raised}"
    if value != "10" and raised.isdigit():
        return side + value
    return match[0]


def _read_lettered(match: re.Match[str]) -> str:
    """A letter after a number is a footnote."""
    return match[1]


def _decimals(number: str) -> int:
    """How many digits follow the point."""
    return len(number.partition(".")[2])
