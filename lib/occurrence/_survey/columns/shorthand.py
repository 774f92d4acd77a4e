"""Printed shorthands for a number that could be read in two ways, and so deserve a warning."""

import re

_PLAIN = r"[-+]?(?:\d+\.?\d*|\.\d+)"
_LAST_POWER = rf"([<>]?)({_PLAIN})([±^+_][^eE]*?)([\d.]+)[eE]([-+]?\d+)"
_BRACKETED = rf"([<>]?)({_PLAIN})\(([-+]?\d+)\)([eE][-+]?\d+)?"
_RAISED = rf"([<>]?)({_PLAIN}(?:±{_PLAIN})?)\^([-+]?\d\d?)\^?"
SHORTHANDS = f"^(?:{_LAST_POWER}|{_BRACKETED}|{_RAISED})$"


def _decimals(number: str) -> int:
    return len(number.partition(".")[2])


def spell_out(cell: str) -> str:
    """The likelier reading, in a form that leaves no doubt. Else the cell as it was."""
    if match := re.fullmatch(_LAST_POWER, cell):
        side, value, middle, error, power = match.groups()
        # A value and its error are quoted to one precision, which shows whose the power is.
        shared = _decimals(value) == _decimals(error) or abs(int(power)) > _decimals(value) + 2
        if shared or middle != "±":
            return f"{side}({value}{middle}{error})e{power}"
    elif match := re.fullmatch(_BRACKETED, cell):
        side, value, digits, power = match.groups("")
        if digits[0] in "+-":  # 3.2(-14)
            return f"{side}{value}e{digits}{power}"
        places = _decimals(value)  # 0.270(40)
        return f"{side}({value}±{int(digits) / 10**places:.{places}f}){power}"
    elif match := re.fullmatch(_RAISED, cell):
        side, value, raised = match.groups()
        if value == "10" and len(raised) > 1:
            return f"{side}1e{raised}"
        if value != "10" and raised.isdigit():  # a footnote
            return side + value
    return cell
