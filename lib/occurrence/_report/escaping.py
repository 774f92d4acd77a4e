"""Any text as LaTeX that prints it and does nothing else, with no package or font encoding.

The Unicode of `_common/notation.py` becomes mathematics, so that 3 × 10¹⁶ erg s⁻¹ prints as a
journal has it.
"""

import re
import unicodedata

from pylatexenc.latexencode import unicode_to_latex

_SHORT_WORD = 12  # characters. Such a word is never broken.
_LONGEST_WORD = 30  # anything longer is no word, and would run off the page
_CODE_POINT = len("[U+0000]")

_RAISED = "⁰¹²³⁴⁵⁶⁷⁸⁹⁻⁺"
_LOWERED = "0123456789-+"
_SPECIAL = {
    "&": r"\&",
    "%": r"\%",
    "#": r"\#",
    "$": r"\$",
    "_": r"\_",
    "{": r"\{",
    "}": r"\}",
    "\\": r"\textbackslash{}",
    "~": r"\textasciitilde{}",
    "^": r"\textasciicircum{}",
    "<": "$<$",
    ">": "$>$",
    "|": "$|$",
    '"': "''",
    "`": "{`}",
    "[": "{[}",
    "]": "{]}",
    "*": "{*}",
    "µ": r"$\mu$",
    "−": "$-$",
    "×": r"$\times$",
    "∞": r"$\infty$",
    "☉": r"$_\odot$",
    "⊕": r"$_\oplus$",
}
# Accents and symbols that need nothing beyond LaTeX's defaults.
_PORTABLE = re.compile(
    r"""
    \\[`'^"~=.cuvHr] \{? (?:[A-Za-z]|\\i)? \}?            # an accent
    | \\(?:ss|[aA][eE]|[oO][eE]?|[lL]|i|AA|aa)            # a letter of its own
    | \\text(?:e[nm]dash|quote\w*(?:left|right)|degree|times|pm|ellipsis)
    | [A-Za-z]
    """,
    re.VERBOSE,
)
_POWER_OR_CHARACTER = re.compile(f"[{_RAISED}]+|.", re.DOTALL)
# The spaces in 3 × 10¹⁶ are part of the number.
_SPACE_BETWEEN_WORDS = re.compile(rf"(?<!\d ×) (?!× 10[{_RAISED}])|(?<=\d ×) (?!10[{_RAISED}])")
# After a separator, or after a hyphen that joins two words.
_BREAK = re.compile(r"(?<=[/:_;=|\\])(?=.)|(?<=[a-z]{2}-)(?=\w)")


def escape(text: object, *, breakable: bool = False) -> str:
    """Text as LaTeX. If it is `breakable`, a line may also end inside a long path or formula."""
    words = []
    for word in _words(str(text)):
        pieces = _pieces(word) if breakable else [word]
        words.append(r"\allowbreak{}".join(_escaped(piece) for piece in pieces))
    latex = " ".join(words)
    latex = latex.replace(r"-\allowbreak{}", "-")  # TeX breaks at a hyphen anyway
    return re.sub("-(?=-)", "-{}", latex)  # two hyphens would make a dash


def longest_piece(text: str) -> int:
    """The most characters of breakable text that must stay on one line."""
    lengths = [_printed_length(piece) for word in _words(text) for piece in _pieces(word)]
    return max(lengths, default=0)


def as_unicode(latex: str) -> str:
    """A header of ours as plain text, for Jupyter and the terminal."""
    from pylatexenc.latex2text import LatexNodes2Text  # slow to import

    raised = str.maketrans(_LOWERED, _RAISED)
    latex = re.sub(r"\^\{([-+\d]+)\}", lambda power: power[1].translate(raised), latex)
    for symbol in "☉⊕":
        latex = latex.replace(_SPECIAL[symbol], symbol)
    text: str = LatexNodes2Text().latex_to_text(latex)
    return text.replace("_10", "")  # a plain "log" reads better than "log_10"


def _words(text: str) -> list[str]:
    one_line = " ".join(unicodedata.normalize("NFC", text).split())
    return _SPACE_BETWEEN_WORDS.split(one_line)


def _pieces(word: str) -> list[str]:
    """The parts of a word that must each stay on one line."""
    if _printed_length(word) <= _SHORT_WORD:
        return [word]
    pieces: list[str] = []
    for piece in _BREAK.split(word):
        if _printed_length(piece) > _LONGEST_WORD:
            pieces.extend(piece)
        else:
            pieces.append(piece)
    return pieces


def _printed_length(text: str) -> int:
    """The length in print, where a character that pdflatex lacks is shown by its code point."""
    lacking = _escaped(text).count("[U+")
    return len(text) - lacking + lacking * _CODE_POINT


def _escaped(piece: str) -> str:
    parts = []
    for part in _POWER_OR_CHARACTER.findall(piece):
        if part[0] in _RAISED:
            power = part.translate(str.maketrans(_RAISED, _LOWERED))
            parts.append(f"$^{{{power}}}$")
        else:
            parts.append(_character(part))
    # Empty groups on either side give the sign the spacing that it has in an equation.
    return "".join(parts).replace(r" $\times$ ", r"${}\times{}$")


def _character(character: str) -> str:
    if character in _SPECIAL:
        return _SPECIAL[character]
    if " " <= character <= "~":
        return character

    latex = unicode_to_latex(character, non_ascii_only=True, unknown_char_warning=False).strip()
    is_greek = "α" <= character <= "ω" or "Α" <= character <= "Ω"
    is_mathematics = is_greek or character in "±≤≥"
    if is_mathematics and latex.isascii() and "\\text" not in latex:
        return f"{{{latex}}}"
    bare = latex[1:-1] if latex.startswith("{") else latex
    if _PORTABLE.fullmatch(bare):
        return f"{{{latex}}}"
    return f"{{[U+{ord(character):04X}]}}"  # pdflatex has no glyph for it; the CSV twin keeps it
