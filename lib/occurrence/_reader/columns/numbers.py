"""Numbers as people write them: 12.3, <30, 12.3 ± 0.4, 12.3^{+0.5}_{-0.4} and (1.2 ± 0.1)e-3.

Whole columns go through Arrow's text functions, since a Python loop over a million cells is slow.
"""

from contextlib import suppress
from dataclasses import dataclass
from typing import NoReturn

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from occurrence._common.arrays import Array
from occurrence._common.typed import BLANKS, NUMBER
from occurrence._reader.cells import as_text
from occurrence._reader.columns.commas import Refuse, settle_commas
from occurrence._reader.columns.shorthand import spell_out_shorthands
from occurrence._units.spelling import RAISED_DIGITS, with_carets

_WIDE_SPACES = r"\x{a0}\x{2009}\x{202f}"
_LATEX_SPACING = r"\\(?:[,;! ]|rm|phn|phd|phs)"

# Each pattern and what replaces it, in order. They bring a cell to the form `_CELL`.
_RESPELLINGS = (
    (r"\p{Lm}$", "a"),  # any raised letter is a footnote
    # 1 234 is a number, but 12 3 is not, and must not become one when spaces go.
    (rf"(\d)[ {_WIDE_SPACES}](\d{{3}}(?:\D|$))", r"\1\2"),
    (r"(\d)\s+(\d)", r"\1?\2"),
    # Spaces and LaTeX's markup.
    (rf"{_LATEX_SPACING}|\\tablenotemark\{{\w+\}}|[${{}}\s{_WIDE_SPACES}]", ""),
    # One spelling for each sign.
    ("[−–‐‑]", "-"),
    (r"<or=|<=|[≤≲⩽]|\\l(?:eq?|t|esssim)|&lt;", "<"),
    (r">or=|>=|[≥≳⩾]|\\g(?:eq?|t|trsim)|&gt;", ">"),
    (r"\+/-|\+or-|\+-|\\pm", "±"),
    # 1.2 × 10^3, and Fortran's 1.2D+3.
    (r"(?:[x×*·]|\\times)10\^?([-+]?\d+)\^?|[dD]([-+]\d+)", r"e\1\2"),
    # "About" before the number; a footnote or a per cent sign after it.
    (r"^(?:[~∼≈=]|\\sim|\\approx)|(?:\^\(?[a-z*†‡]\)?\^?|[*†‡:]+)$|\\?%$", ""),
    # 12.3(0.4)
    (r"^([^(]*\d)\((\d*\.\d+)\)$", r"\1±\2"),
)

_EQUAL_ERRORS = rf"±(?P<error>{NUMBER})"
_UP_THEN_DOWN = rf"\^?\+(?P<up_first>{NUMBER})[_^/,]*-(?P<down_last>{NUMBER})_?"
_DOWN_THEN_UP = rf"_-(?P<down_first>{NUMBER})_?\^\+(?P<up_last>{NUMBER})\^?"
_SHARED_POWER = r"\)(?:[eE](?P<power>[-+]?\d+))?"  # the end of (1.2±0.1)e-3
_CELL = (
    rf"^(?P<side>[<>]?)\(?(?P<value>{NUMBER})"
    rf"(?:{_EQUAL_ERRORS}|{_UP_THEN_DOWN}|{_DOWN_THEN_UP})?"
    rf"(?:{_SHARED_POWER})?$"
)


@dataclass(frozen=True)
class Numbers:
    """What each cell of a column says."""

    value: Array  # NaN where blank
    error: Array  # from `12.3 ± 0.4`; the mean of two unequal errors
    side: Array  # −1 for `<`, +1 for `>`, else 0

    @classmethod
    def bare(cls, value: Array) -> "Numbers":
        """Values with no errors, of which none is a limit."""
        no_error = np.broadcast_to(np.nan, len(value))
        return cls(value, no_error, np.zeros(len(value), dtype=np.int8))


def is_numeric(cells: pd.Series) -> bool:
    """Whether the cells are stored as numbers, and not as text."""
    return cells.dtype.kind in "iuf"


def floats_if_plain(cells: pd.Series) -> pd.Series:
    """Floats if every cell is a plain number or empty, which spares a column every pattern."""
    if is_numeric(cells):
        return cells
    with suppress(pa.ArrowInvalid):
        values = _floats(pa.array(cells.astype("str")))
        return pd.Series(values, cells.index, copy=False)
    return cells


def holds_values(cells: pd.Series) -> bool:
    """Whether every cell is a finite number or a blank, with no word or limit among them."""
    try:
        numbers = read_numbers(floats_if_plain(cells), not_numbers)
    except ValueError:
        return False
    return not numbers.side.any()


def not_numbers(bad: Array, cause: str) -> NoReturn:
    """In place of a refusal, for a column that need not hold numbers."""
    raise ValueError(cause)


def read_numbers(
    cells: pd.Series,
    refuse: Refuse,
    *,
    decimal_comma: bool = False,
    leave_out: str = "remove the row",
) -> Numbers:
    """Read a column's values, errors and limits.

    Parameters
    ----------
    cells : pandas.Series
        Numbers or text.
    refuse : callable
        Raises an error, given which rows are bad and why.
    decimal_comma : bool, default False
        Whether the file's format suggests that 1,234 is a little over 1.
    leave_out : str, default "remove the row"
        How the user can be rid of a row, for the cure.

    Returns
    -------
    Numbers
        One entry for each cell.
    """
    if is_numeric(cells):
        numbers = Numbers.bare(cells.to_numpy(dtype=float, na_value=np.nan))
    else:
        numbers = _read_text(pa.array(as_text(cells)), refuse, decimal_comma, leave_out)
    is_infinite = np.isinf(numbers.value)
    if is_infinite.any():
        refuse(is_infinite, "the value is infinite. Leave the cell blank instead")
    return numbers


def _read_text(text: pa.Array, refuse: Refuse, decimal_comma: bool, leave_out: str) -> Numbers:
    """Most cells are as simple as 30 or <30, so only the rest go through the slower patterns."""
    value = np.full(len(text), np.nan)
    error = np.full(len(text), np.nan)
    side = np.zeros(len(text), dtype=np.int8)

    is_simple = np.array(pc.match_substring_regex(text, f"^<?{NUMBER}$"))
    simple = text.filter(is_simple)
    value[is_simple] = _floats(pc.ascii_ltrim(simple, "<"))
    side[is_simple] = -np.array(pc.starts_with(simple, "<"), dtype=np.int8)

    is_elaborate = ~is_simple
    is_elaborate[~is_simple] = ~_is_blank(text.filter(~is_simple))
    if not is_elaborate.any():
        return Numbers(value, error, side)

    text = settle_commas(text, decimal_comma, refuse)
    parts = _split_into_parts(text.filter(is_elaborate))
    if parts.null_count:
        is_unreadable = np.zeros(len(text), dtype=bool)
        is_unreadable[is_elaborate] = np.array(parts.is_null())
        refuse(
            is_unreadable,
            "this is not a number, a limit such as <30, or a value ± error. Mend the cell, or "
            f"{leave_out}",
        )
    elaborate = _from_parts(parts)
    value[is_elaborate] = elaborate.value
    error[is_elaborate] = elaborate.error
    side[is_elaborate] = elaborate.side
    return Numbers(value, error, side)


def _split_into_parts(written: pa.Array) -> pa.StructArray:
    """The named groups of `_CELL` in each cell, or null where it does not match."""
    # A column of 12.3 ± 0.4 is common, and needs none of the respellings.
    parts = pc.extract_regex(pc.replace_substring(written, " ± ", "±"), _CELL)
    if not parts.null_count and not _ends_in_a_power(parts):
        return parts

    respelt = _with_carets(written)
    for pattern, spelling in _RESPELLINGS:
        respelt = pc.replace_substring_regex(respelt, pattern, spelling)
    return pc.extract_regex(spell_out_shorthands(respelt, written), _CELL)


def _with_carets(text: pa.Array) -> pa.Array:
    """30^2 for 30², which is then read as it would be from LaTeX."""
    if not pc.any(pc.match_substring_regex(text, RAISED_DIGITS)).as_py():
        return text
    return pa.array([with_carets(cell) for cell in text.to_pylist()], text.type)


def _ends_in_a_power(parts: pa.StructArray) -> bool:
    """Whether some cell is like 1.2±0.1e-3, whose power may be meant for the value too."""
    for last_error in ("error", "down_last", "up_last"):
        has_power = pc.match_substring(pc.struct_field(parts, last_error), "e", ignore_case=True)
        if pc.any(has_power).as_py():
            return True
    return False


def _from_parts(parts: pa.StructArray) -> Numbers:
    def number(group: str) -> Array:
        return _floats(pc.struct_field(parts, group))

    # A group that a cell lacks is NaN, which fmax passes over.
    up = np.fmax(number("up_first"), number("up_last"))
    down = np.fmax(number("down_last"), number("down_first"))
    error = np.fmax(number("error"), (up + down) / 2)
    scale = 10 ** np.nan_to_num(number("power"))

    signs = pc.struct_field(parts, "side")
    side = np.array(pc.index_in(signs, pa.array(["<", "", ">"]))) - 1
    return Numbers(number("value") * scale, error * scale, side)


def _is_blank(text: pa.Array) -> Array:
    return np.array(pc.is_in(pc.utf8_lower(text), pa.array(BLANKS)), dtype=bool)


def _floats(text: pa.Array) -> Array:
    """NaN for an empty cell. Raises ArrowInvalid if another is not a plain number."""
    is_empty = pc.equal(text, "")
    if pc.any(is_empty).as_py():
        text = pc.if_else(is_empty, None, text)
    return np.asarray(pc.cast(text, pa.float64()))
