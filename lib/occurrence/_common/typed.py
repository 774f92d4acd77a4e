"""What people type for a blank, a yes, a no or a number, in a table's cell or in an option."""

from occurrence._common.errors import InputError
from occurrence._common.options import option

_DASHES = ("-", "--", "---", "–", "—", "−")
_DOTS = ("...", ". . .", "…", "⋯", "···")
_LATEX_DOTS = ("\\ldots", "\\cdots", "\\dots", "$\\cdots$", "$\\ldots$")
_STRIPPED_LATEX_DOTS = ("cdots", "ldots", "sdotsdotsdot")
_NO_VALUE = ("\\nodata", "nodata", "nan", "na", "n/a", "#n/a", "null", "none")

BLANKS = ("", *_DASHES, *_DOTS, *_LATEX_DOTS, *_STRIPPED_LATEX_DOTS, *_NO_VALUE)
YES = ("1", "true", "t", "yes", "y", "✓", "wahr", "vrai", "verdadero")
NO = ("0", "false", "f", "no", "n", "falsch", "faux", "falso")

DECIMAL = r"[-+]?(?:\d+\.?\d*|\.\d+)"  # 12, -0.5, .5
NUMBER = rf"{DECIMAL}(?:[eE][-+]?\d+)?"  # and 1.2e-3


def as_switch(given: object, name: str) -> bool:
    """True or false. A notebook's parameter may arrive as text, and "false" is not true."""
    word = str(given).lower()
    if word not in YES + NO:
        raise InputError(f"{option(name)} must be true or false, not {given!r}.")
    return word in YES
