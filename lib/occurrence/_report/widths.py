"""Roughly how wide our LaTeX prints, in points, so that a table can choose one column or two.

The widths are those of 8 pt Computer Modern, which AASTeX uses. The Times of mnras is narrower.
"""

import re

_PAGE = 510  # across both columns
_WRAPPED = re.compile(r"\\parbox\[t\]\{([\d.]+)\\linewidth\}")
_SCRIPTS = re.compile(r"\^\{([^{}]*)\}(?:_\{([^{}]*)\})?")
_FUNCTION = re.compile(r"\\(log|ln)")
_COMMAND = re.compile(r"\\[A-Za-z]+ ?")
_MARKUP = re.compile(r"\\(?:allowbreak|ensuremath|mathrm|rm)\b|[\\${}_^]")


def printed_width(latex: str) -> float:
    """The width of a cell or a header."""
    wrapped = _WRAPPED.match(latex)
    if wrapped:
        return float(wrapped[1]) * _PAGE

    # A superscript stands over its subscript, and both are small.
    scripts = sum(0.9 * max(map(_letters_width, pair)) for pair in _SCRIPTS.findall(latex))
    rest = _FUNCTION.sub(r"\1", _SCRIPTS.sub("", latex))
    rest = _COMMAND.sub(lambda command: "" if _MARKUP.fullmatch(command[0]) else "M", rest)
    return float(scripts + _letters_width(_MARKUP.sub("", rest)))


def _letters_width(text: str) -> float:
    return sum(_letter_width(letter) for letter in text)


def _letter_width(letter: str) -> float:
    if letter in "fijlI.,:;'[]|~ ":
        return 2.7
    if letter in "rst()":
        return 3.4
    if letter in "mwMW%+-<>=":
        return 7.0
    if letter.isupper():
        return 6.4
    return 4.4
