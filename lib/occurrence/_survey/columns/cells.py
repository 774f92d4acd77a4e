"""Numbers, limits, flags and blanks as people write them, a column at a time."""

import re
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from decimal import Decimal
from typing import NoReturn

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from occurrence._common.arrays import Array
from occurrence._common.errors import TableWarning, warn
from occurrence._survey.columns.shorthand import SHORTHANDS, spell_out

Refuse = Callable[[Array, str], NoReturn]  # takes the bad rows, and the cause with its cure

BLANKS = (
    *("", "...", ". . .", "…", "⋯", "···", "-", "--", "---", "–", "—", "−", "\\nodata", "nodata"),
    *("\\ldots", "\\cdots", "\\dots", "cdots", "ldots", "sdotsdotsdot", "$\\cdots$", "$\\ldots$"),
    *("nan", "na", "n/a", "#n/a", "null", "none"),
)
YES = ("1", "true", "t", "yes", "y", "✓", "wahr", "vrai", "verdadero")
NO = ("0", "false", "f", "no", "n", "falsch", "faux", "falso")
BELOW = ("<", "<=", "≤", "$<$", "≲", "<or=")
ABOVE = (">", ">=", "≥", "$>$", "≳", ">or=")

_NUMBER = r"[-+]?(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?"
_SPELLINGS = (
    (r"(\d)[ \x{a0}\x{2009}\x{202f}](\d{3}(?:\D|$))", r"\1\2"),  # 1 234 is a number
    (r"(\d)\s+(\d)", r"\1?\2"),  # but 12 3 is not
    (r"\\(?:[,;! ]|rm|phn|phd|phs)|\\tablenotemark\{\w+\}|[${}\s\x{a0}\x{2009}\x{202f}]", ""),
    ("[−–‐‑]", "-"),
    (r"<or=|<=|[≤≲⩽]|\\l(?:eq?|t|esssim)|&lt;", "<"),
    (r">or=|>=|[≥≳⩾]|\\g(?:eq?|t|trsim)|&gt;", ">"),
    (r"\+/-|\+or-|\+-|\\pm", "±"),
    (r"(?:[x×*·]|\\times)10\^?([-+]?\d+)\^?|[dD]([-+]\d+)", r"e\1\2"),
    (r"^(?:[~∼≈=]|\\sim|\\approx)|(?:\^\(?[a-z*†‡]\)?\^?|[*†‡:]+)$|\\?%$", ""),
    (r"^([^(]*\d)\((\d*\.\d+)\)$", r"\1±\2"),
)
_FORMS = (
    rf"^(?P<side>[<>]?)\(?(?P<value>{_NUMBER})"
    rf"(?:±(?P<error>{_NUMBER})|\^?\+(?P<up>{_NUMBER})[_^/,]*-(?P<down>{_NUMBER})_?"
    rf"|_-(?P<down2>{_NUMBER})_?\^\+(?P<up2>{_NUMBER})\^?)?(?:\)(?:[eE](?P<power>[-+]?\d+))?)?$"
)
_LIKE_A_NUMBER = re.compile(
    r"(?:[<>≤≥≲≳~∼$=\s]|or=|\((?=.*±))*[-+−–]?[.,]?\d[\d.,]*"
    r"(?:$|[eEdD][-+−]?\d|\s*(?:[±+$\\^_*:†%]|\([-−]?\d|[x×] ?10|\d{3}$))"
)


@dataclass(frozen=True)
class Numbers:
    value: Array  # NaN where blank
    error: Array  # from `12.3 ± 0.4`; the mean of two unequal errors
    side: Array  # −1 for `<`, +1 for `>`, else 0


def as_text(cells: pd.Series) -> pd.Series:
    """Trimmed text, empty where missing. A whole number does not gain a `.0`."""
    text = cells.astype("str").fillna("").str.strip()
    return text.str.removesuffix(".0") if cells.dtype.kind == "f" else text


def folded(names: pd.Series) -> pd.Series:
    """Names without case, spacing or a last star. Signs and points stay, for coordinates."""
    return names.str.lower().str.replace(" ", "").str.replace("_", "").str.rstrip("*")


def is_among(cells: pd.Series, words: tuple[str, ...]) -> Array:
    return np.asarray(as_text(cells).str.lower().isin(words))


def is_flagged(cells: pd.Series, marks: tuple[str, ...]) -> Array:
    """Which cells are among the marks, where 1, 1.0, 1.000e+00 and true are all one mark."""
    wanted = {_as_mark(mark) for mark in marks}
    codes, kinds = pd.factorize(as_text(cells))
    matches = np.array([_as_mark(kind) in wanted for kind in kinds], dtype=bool)
    return np.asarray(matches[codes])


def _as_mark(text: str) -> str | Decimal:
    text = text.lower()
    text = {"true": "1", "false": "0"}.get(text, text)
    if re.fullmatch(_NUMBER, text.replace(",", ".")):
        with suppress(ArithmeticError):
            return Decimal(text.replace(",", "."))
    return text


def holds_flags(cells: pd.Series, marks: tuple[str, ...]) -> bool:
    """Whether every cell is among the marks. The first rows usually settle it."""
    return bool(is_flagged(cells.iloc[:100], marks).all() and is_flagged(cells, marks).all())


def holds_only(cells: pd.Series, words: tuple[str, ...]) -> bool:
    """The first rows usually settle it, which spares a long column."""
    return bool(is_among(cells.iloc[:100], words).all() and is_among(cells, words).all())


def looks_numeric(cell: str) -> bool:
    """Roughly: enough to tell a row of data from a row of headers."""
    return bool(_LIKE_A_NUMBER.match(cell))


def plain(cells: pd.Series) -> pd.Series:
    """Floats if every cell is a plain number or empty, which spares a column every pattern."""
    if cells.dtype.kind not in "iuf":
        with suppress(pa.ArrowInvalid):
            return pd.Series(_floats(pa.array(cells.astype("str"))), cells.index, copy=False)
    return cells


def read_numbers(cells: pd.Series, refuse: Refuse, *, decimal_comma: bool = False) -> Numbers:
    nothing, no_side = np.broadcast_to(np.nan, len(cells)), np.zeros(len(cells), dtype=np.int8)
    if cells.dtype.kind in "iuf":
        found = Numbers(cells.to_numpy(dtype=float, na_value=np.nan), nothing, no_side)
    else:
        found = _read_written(pa.array(as_text(cells)), refuse, decimal_comma)
    if np.isinf(found.value).any():
        refuse(np.isinf(found.value), "the value is infinite. Leave the cell blank instead")
    return found


def _read_written(text: pa.Array, refuse: Refuse, decimal_comma: bool) -> Numbers:
    """Most cells are simple, so only the rest go through the slower patterns."""
    n = len(text)
    value, error, side = np.full(n, np.nan), np.full(n, np.nan), np.zeros(n, dtype=np.int8)
    simple = np.array(pc.match_substring_regex(text, f"^<?{_NUMBER}$"))
    chosen = text.filter(simple)
    value[simple] = _floats(pc.ascii_ltrim(chosen, "<"))
    side[simple] = -np.array(pc.starts_with(chosen, "<"), dtype=np.int8)
    rest = ~simple
    rest[rest] = ~np.array(pc.is_in(pc.utf8_lower(text.filter(rest)), pa.array(BLANKS)), dtype=bool)
    if not rest.any():
        return Numbers(value, error, side)

    odd = _settle_commas(text, decimal_comma, refuse).filter(rest)
    parts = pc.extract_regex(pc.replace_substring(odd, " ± ", "±"), _FORMS)
    if parts.null_count or _has_errors_with_powers(parts):
        written = odd
        for pattern, spelling in _SPELLINGS:
            odd = pc.replace_substring_regex(odd, pattern, spelling)
        parts = pc.extract_regex(_without_shorthand(odd, written), _FORMS)
    if parts.null_count:
        rest[rest] = np.array(parts.is_null())
        refuse(
            rest,
            "this is not a number, a limit such as <30, or a value ± error. Mend the cell, or "
            "leave the row out with --where",
        )
    get = {name: pc.struct_field(parts, name) for name in re.findall(r"P<(\w+)>", _FORMS)}
    scale = 10 ** np.nan_to_num(_floats(get["power"]))
    up, down = (np.fmax(_floats(get[k]), _floats(get[k + "2"])) for k in ("up", "down"))
    value[rest] = _floats(get["value"]) * scale
    error[rest] = np.fmax(_floats(get["error"]), (up + down) / 2) * scale
    side[rest] = np.array(pc.index_in(get["side"], pa.array(["<", "", ">"]))) - 1
    return Numbers(value, error, side)


def _has_errors_with_powers(parts: pa.Array) -> bool:
    errors = (pc.struct_field(parts, name) for name in ("error", "down", "up2"))
    return any(pc.any(pc.match_substring(e, "e", ignore_case=True)).as_py() for e in errors)


def _without_shorthand(text: pa.Array, written: pa.Array) -> pa.Array:
    short = pc.match_substring_regex(text, SHORTHANDS)
    if not pc.any(short).as_py():
        return text
    spelt = [spell_out(cell) for cell in text.filter(short).to_pylist()]
    warn(
        f"Cells such as {written.filter(short)[0].as_py()!r} can be read in two ways. This one "
        f"was read as {spelt[0]}. If that is wrong, write the numbers out.",
        TableWarning,
    )
    return pc.replace_with_mask(text, short, pa.array(spelt, text.type))


def count_distinct(text: pd.Series) -> int:
    """Faster than pandas on a million names."""
    return int(
        pa.table({"text": pa.array(text).cast(pa.string())})
        .group_by("text", use_threads=False)
        .aggregate([])
        .num_rows
    )


def _floats(text: pa.Array) -> Array:
    blank = pc.equal(text, "")
    filled = pc.if_else(blank, None, text) if pc.any(blank).as_py() else text
    return np.asarray(pc.cast(filled, pa.float64()))


def _settle_commas(text: pa.Array, decimal_comma: bool, refuse: Refuse) -> pa.Array:
    """Decide for a whole column whether a comma marks decimals or thousands."""

    def has(pattern: str) -> Array:
        return np.array(pc.match_substring_regex(text, pattern))

    commas = has(r"\d,\d")
    if not commas.any():
        return text
    groups = has(r"^[^\d,]*[1-9]\d{0,2}(?:,\d{3})+(?:[^\d,eE]|$)")
    points = has(r"\d\.\d")
    if groups[commas].all() and (points.any() or has(r"\d,\d{3},").any()):
        return pc.replace_substring(text, ",", "")
    if points.any() and has(r"^[^\d,]*[1-9]\d{0,2}(?:\.\d{3})+,\d")[points].all():
        return pc.replace_substring(pc.replace_substring(text, ".", ""), ",", ".")
    if points.any():
        refuse(
            points,
            "the column mixes decimal commas with points, which may mark thousands. Save it "
            "with one decimal mark and no thousands separator",
        )
    if groups[commas].all() and not decimal_comma:
        refuse(
            commas,
            "the comma could mark decimals or thousands. Save the table with decimal points "
            "and no thousands separator",
        )
    return pc.replace_substring(text, ",", ".")


def typed(cells: pd.Series, *, decimal_comma: bool = False) -> pd.Series:
    """A column as a query should see it: numbers or truth values if it is all those, else text."""
    if cells.dtype.kind == "f" or (cells.dtype.kind in "iub" and not cells.hasnans):
        return cells
    text = as_text(cells)
    if text.iloc[:1].str.fullmatch(r"\d{16,}").any():
        with suppress(pa.ArrowInvalid):  # the quick way, for nothing but long identifiers
            return pd.Series(np.asarray(pa.array(text).cast(pa.int64())), cells.index)
    blank = is_among(text, BLANKS)
    if (is_among(text, ("true", "false")) | blank).all() and not blank.all():
        return text.str.lower().map({"true": True, "false": False})

    def not_numbers(rows: Array, cause: str) -> NoReturn:
        raise ValueError(cause)

    try:
        values = read_numbers(plain(text), not_numbers, decimal_comma=decimal_comma).value
    except ValueError:
        return text.mask(blank)
    long = np.abs(values) >= 2**53  # an identifier, whose last digits a float would lose
    long[long] = text[long].str.fullmatch(r"[-+]?\d+")
    if long.any():
        values = values.astype(object)
        values[long] = [int(cell) for cell in text[long].tolist()]
    return pd.Series(values, cells.index)
