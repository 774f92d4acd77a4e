"""Tables whose header gives each column's bytes: CDS, AAS machine-readable and IPAC.

astropy's readers miss some declared nulls, and stop at a repeated label or at any odd cell.
"""

import re
from contextlib import suppress
from dataclasses import dataclass
from fnmatch import fnmatch
from itertools import pairwise
from typing import Any

import numpy as np
import pandas as pd

from occurrence._common.errors import InputError, TableWarning, warn
from occurrence._survey.columns.cells import BLANKS
from occurrence._survey.formats.endings import unended_line, warn_of_cut
from occurrence._survey.formats.header import filled
from occurrence._survey.formats.structured import from_columns, unit_text
from occurrence._survey.formats.unmatched import with_unmatched_units
from occurrence._survey.table import Table

DESCRIPTION = re.compile(r"^Byte-(?:by|per)-byte Description", re.M | re.I)
_RULE = r"\n[-=]{6,}[ \t]*(?=\n|$)"
_SECTION = re.compile(
    rf"{DESCRIPTION.pattern}(?P<files>.*?){_RULE}.*?{_RULE}(?P<columns>.*?){_RULE}",
    re.M | re.I | re.S,
)
# Not deeply indented, as an explanation's second line is, which may start with a number too.
_COLUMN = re.compile(
    r"^[ \t]{0,12}(?:(\d+) *- *)?(\d+)\s+(\d*)([A-Z])[\d.]*\s+(\S+)[ \t]+(\S+)", re.M | re.I
)


@dataclass(frozen=True)
class _Field:
    name: str
    start: int
    end: int
    kind: str  # A for text, I for whole numbers, * for several numbers, else any number
    unit: str | None
    null: str


def read_cds(text: str, description: str | None = None) -> Table:
    """A data file with its part of a ReadMe, or a file that starts with its own description."""
    if description is None:
        if not (section := _SECTION.search(text)):
            raise InputError("The byte-by-byte description is truncated. Restore the file.")
        description, text = section["columns"], re.split(_RULE, text)[-1]
    columns = list(_COLUMN.finditer(description))
    fields = []
    for column, following in zip(columns, [*columns[1:], None], strict=False):
        first, last, repeat, kind, unit, name = column.groups()
        explanation = description[column.end() : following.start() if following else None]
        null = re.search(r"\?=([-+]?[\d.]+(?:[eE][-+]?\d+)?|\S+)|$", explanation)
        kind = "*" if int(repeat or 1) > 1 and kind not in "Aa" else kind.upper()
        span = int(first or last) - 1, int(last)
        fields.append(_Field(name, *span, kind, unit_text(unit, "cds"), (null and null[1]) or ""))
    return _read(text, fields, "machine-readable table")


def describe_from_readme(readme: str, name: str, text: str) -> str | None:
    """The part of a CDS ReadMe that describes one data file, by its name or by a wildcard."""
    stated = re.search(rf"^\s*{re.escape(name)}(?:\.gz)?\s+\d+\s+(\d+)\s", readme, re.M)
    parts = {
        pattern.removesuffix(".gz"): section["columns"]
        for section in _SECTION.finditer(readme)
        for pattern in re.split(r"[\s,:]+", section["files"])
    }
    # `table*` is not meant for a table1.csv that someone has saved beside the originals.
    wild = (parts[p] for p in parts if fnmatch(name, p) and (stated or name.endswith(".dat")))
    description = parts.get(name) or next(wild, None)
    if description and stated and int(stated[1]) != (rows := text.rstrip().count("\n") + 1):
        raise InputError(
            f"The ReadMe lists {stated[1]} rows, and the file has {rows}. It may be truncated: "
            "download it again."
        )
    return description


def read_ipac(text: str) -> Table:
    head = re.findall(r"^\|.*\|", text[: 2**18], re.M)[:4]
    bars = [i for i, character in enumerate(head[0]) if character == "|"]
    rows = [[cell.strip() for cell in line.split("|")[1:-1]] for line in head]
    unmatched = []
    if len(rows) > 2 and len(rows[2]) != len(rows[0]):
        unmatched, rows[2] = filled(rows[2]), [""] * len(rows[0])
    if any(len(row) != len(rows[0]) for row in rows):
        raise InputError("The header's rows differ in their number of columns. Mend them.")
    fields = []
    for (left, right), *cells in zip(pairwise(bars), *rows, strict=True):
        name, written, unit, null = [*cells, "", "", ""][:4]
        written = written.strip("- ").lower()
        kind = "A" if written.startswith(("c", "da")) else "I" if written[:1] in "il" else "F"
        fields.append(_Field(name.strip("- "), left + 1, right, kind, unit_text(unit), null))
    table = _read(re.sub(r"\n[\\|].*", "", f"\n{text}"), fields, "IPAC table")
    return with_unmatched_units(table, unmatched, 3) if unmatched else table


def _read(data: str, fields: list[_Field], format: str) -> Table:
    lines = pd.Series([line for line in data.split("\n") if line.strip()], dtype="str")
    # The missing end of a line would pass for blanks, so look for a cut.
    if len(lines) > 1 and data.endswith(last := lines.iloc[-1]):
        others = lines.iloc[:-1]
        lengths = {*others.str.len().unique(), *others.str.rstrip().str.len().unique()}
        if len(last) not in lengths and len(last) < max(lengths):
            raise InputError(
                f"Row {len(lines)} ({last[:20].strip()!r}) stops short, so the file looks "
                "truncated. Restore it, or end the line with a line break if it is whole."
            )
    _warn_of_short_ending(data, lines, fields)
    described = {byte for field in fields for byte in range(field.start, field.end)}
    columns = [(field.name, _cut(lines, field, described), field.unit) for field in fields]
    numeric = [cells for f, (_, cells, _) in zip(fields, columns, strict=True) if f.kind != "A"]
    words = sum(
        isinstance(cells, pd.Series) and bool(cells[:1].str.contains("[A-Za-z]{2}|^[A-Z]").any())
        for cells in numeric
    )
    if not fields or (words > 1 and 3 * words > len(numeric)):
        raise InputError(
            "The rows do not match the description of the columns. Give the data file as it was "
            "published, with no lines added."
        )
    return from_columns(columns, format)


def _warn_of_short_ending(data: str, lines: pd.Series, fields: list[_Field]) -> None:
    """Blanks that end a line may be left out, so these signs of a cut are not proof."""
    unended = unended_line(data)
    ends = lines.str.len()
    is_short = 0 < len(unended) < max((field.end for field in fields), default=0)
    if is_short and (unended.isspace() or len(unended) not in ends.iloc[:-1].unique()):
        warn_of_cut(unended)
    elif len(lines) > 1:
        for field in fields:
            inside = (ends > field.start) & (ends < field.end)
            if field.kind != "A" and inside.iloc[-1] and inside.sum() == 1:
                warn(
                    f"Row {len(lines)} stops inside the bytes of {field.name!r}, as no other does, "
                    "so the file may be truncated. Check that row against the source.",
                    TableWarning,
                )


def _cut(lines: pd.Series, field: _Field, described: set[int]) -> Any:
    if field.kind == "*":
        return np.empty((len(lines), 2))
    text = lines.str.slice(field.start, field.end).str.strip()
    null = text == field.null
    if field.kind == "A":
        return text.mask(null | (text == ""))

    # A number that runs into the gap beside it would lose a digit or a sign. Such a cell
    # becomes words, which stop the run only if the column is used.
    over = pd.Series(False, lines.index)
    if field.start and field.start - 1 not in described:
        edge = lines.str.slice(max(field.start - 2, 0), field.start + 1)
        over |= edge.str.contains(r"(?:\d|^ ?[-.])[\d.]$|[<>].$")
    if field.end not in described:
        over |= lines.str.slice(field.end - 1, field.end + 1).str.contains(r"^[-\d.]\d")
    null |= text.str.lower().isin(BLANKS) | (text.str.strip("-") == "")
    with suppress(ValueError):  # 999.00 is the null that was declared as 999.
        value = float(field.null)
        null |= text.isin([cell for cell in text[~null].unique() if _equals(cell, value)])
    text = text.mask(null)
    if over.any():
        return text.mask(over, f"a number that overruns bytes {field.start + 1}-{field.end}")
    for kind in ("int64", "float64")[field.kind != "I" :]:
        with suppress(ValueError):
            numbers = text.str.removeprefix("+").astype(f"{kind}[pyarrow]")
            return np.ma.masked_array(numbers.to_numpy(kind, na_value=0), null)
    return text


def _equals(cell: str, value: float) -> bool:
    try:
        return float(cell) == value
    except ValueError:
        return False
