"""A spreadsheet's cell as its number format shows it, but with all its digits.

A format can make a limit of 30 (`"<"0.0`), or show 0.3 as 30%. It has up to three sections,
parted by semicolons: for positive numbers, for negative ones and for zero.
"""

import operator
import re
from collections.abc import Callable
from dataclasses import dataclass
from functools import cache

from occurrence._reader.cells import looks_numeric

_LITERAL = r'"[^"]*"|\\.'
_UNSEEN = r"\[[^\]]*\]|[_*]."  # colours, conditions and padding
_SECTION = re.compile(rf"(?:^|;)((?:{_LITERAL}|{_UNSEEN}|[^;])*)")
_CONDITION = re.compile(r"\[(?P<comparison><>|[<>]=?|=)\s*(?P<bound>[-+\d.eE]+)\]")
_SIGN_BEFORE_TEXT = re.compile(r'([<≤>≥])["\\ ]*@')  # @ stands for a cell's text
_COMPARISONS: dict[str, Callable[[float, float], bool]] = {
    "<": operator.lt,
    "<=": operator.le,
    ">": operator.gt,
    ">=": operator.ge,
    "=": operator.eq,
    "<>": operator.ne,
}


@dataclass(frozen=True)
class _Section:
    """One part of a format, for the numbers that compare so with its bound."""

    comparison: str
    bound: float
    scale: float
    template: str  # with {} for the number

    def applies_to(self, number: float) -> bool:
        return _COMPARISONS[self.comparison](number, self.bound)


def as_shown(value: object, number_format: str) -> str:
    """The text of a cell that holds this value."""
    if isinstance(value, bool) or not isinstance(value, int | float):
        sign = _SIGN_BEFORE_TEXT.search(number_format)
        return f"{sign[1]}{value}" if sign else str(value)

    section = _section_for(value, number_format)
    is_for_negatives = section.comparison == "<" and section.bound == 0
    if is_for_negatives and not section.template.startswith("{") and "-" not in number_format:
        value = -value  # the minus was typed only to get a limit's format
    digits = str(value) if section.scale == 1 else f"{value * section.scale:.12g}"
    return section.template.replace("{}", digits)


def _section_for(number: float, number_format: str) -> _Section:
    sections = _sections(number_format)
    for section in sections:
        if section.applies_to(number):
            return section
    return sections[-1]


@cache
def _sections(number_format: str) -> list[_Section]:
    parts = _SECTION.findall(number_format)[:3]
    parts = [part for part in parts if "@" not in part] or ["General"]
    comparisons = [">", "<", "="] if len(parts) == 3 else [">=", "<"]
    pairs = zip(parts, comparisons, strict=False)
    return [_read_section(part, comparison) for part, comparison in pairs]


def _read_section(part: str, comparison: str) -> _Section:
    """`comparison` with zero chooses the section, unless it states a condition of its own."""
    bound = 0.0
    condition = _CONDITION.search(part)
    if condition:
        comparison = condition["comparison"]
        bound = float(condition["bound"])

    visible = re.sub(rf"({_LITERAL})|{_UNSEEN}", r"\1", part)
    code = re.sub(_LITERAL, "", visible)
    text = re.sub(r'["\\\s]', "", visible)
    # Only a bare % multiplies. Last commas divide by 1000, which a letter such as k undoes.
    last_commas = re.search(r"[0#?](,+)$", text)
    thousands = len(last_commas[1]) if last_commas else 0
    scale = 100 ** code.count("%") / 1000**thousands

    sign = text[0] if text.startswith(tuple("<≤≲>≥≳")) else ""
    if sign and looks_numeric(text) and not re.search("[0#?]", code):  # fixed text, as in "<30"
        return _Section(comparison, bound, scale, text)
    percent = "%" if "%" in text else ""
    return _Section(comparison, bound, scale, sign + "{}" + percent)
