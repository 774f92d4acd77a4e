"""A parameter's draws as a median and an interval, to the digits that the interval warrants."""

import math

from occurrence._common import notation
from occurrence._common.arrays import Array, central
from occurrence._report.latex import errors


def places(low: float, high: float) -> int:
    """Enough decimals for two digits of the interval's half-width."""
    half_width = max((high - low) / 2, 1e-300)
    return 1 - math.floor(math.log10(half_width))


def as_text(draws: Array) -> tuple[str, str]:
    """The median, and the interval: 1.72, and 1.47 to 1.97."""
    median, low, high = central(draws).tolist()
    decimals = places(low, high)
    values = [round(value, decimals) + 0.0 for value in (median, low, high)]
    if 0 <= decimals <= 5:
        words = [f"{value:.{decimals}f}".replace("-", "−") for value in values]
    else:
        words = [notation.number(value, digits=12) for value in values]
    return words[0], f"{words[1]} to {words[2]}"


def as_mathematics(draws: Array) -> str:
    """The median with its two errors, for use in LaTeX's mathematics."""
    median, low, high = central(draws).tolist()
    decimals = places(low, high)
    if not 0 <= decimals <= 5:
        power = 1 - decimals
        return rf"({as_mathematics(draws / 10.0**power)})\times10^{{{power}}}"
    value = round(median, decimals) + 0.0  # adding zero turns −0.0 into 0.0
    return f"{value:.{decimals}f}{errors(median - low, high - median, decimals)}"
