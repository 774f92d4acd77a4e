"""Opening a table: its size, its encoding and its format, told from the content."""

import gzip
import hashlib
import io
import os
import re
import warnings
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any

import pandas as pd

from occurrence._common.errors import InputError, SurveyWarning, TableWarning, listing, warn
from occurrence._survey.columns.cells import BLANKS
from occurrence._survey.formats import fixed_width
from occurrence._survey.formats.delimited import read_text
from occurrence._survey.formats.fits import fits_tables
from occurrence._survey.formats.latex import TABLE_START, latex_tables
from occurrence._survey.formats.structured import (
    Choices,
    from_astropy,
    from_frame,
    read_ecsv,
    with_own_cells,
)
from occurrence._survey.formats.text import decode
from occurrence._survey.formats.vizier import is_vizier, vizier_tables
from occurrence._survey.formats.votable import vo_tables
from occurrence._survey.formats.workbook import sheets
from occurrence._survey.table import Table, loose

MOST_BYTES = 2**30
_LOSSES = {
    r"W30: Invalid literal for float '(.*)'": r"Cells such as '\1' were read as blank, as their "
    "column is declared to hold numbers. Declare it as char, or save the table as CSV.",
    r"W51: Value '(.*)' is out": r"Numbers such as \1 are too large for their column's type, and "
    "were changed. Declare it as long.",
    r"W36: null value '(.*)' does": r"A column's null, '\1', is not of its type, so its zeros "
    "were read as blank. Mend the null.",
    r"W18: TABLE specified nrows=(\d+), but table contains (\d+)": r"A table declares \1 rows and "
    r"holds \2, so it may be truncated. Check it against its source.",
    r"W46: \w+ value is too long for specified length of (\d+)": r"Text was cut to its column's "
    r"declared length, \1. Check the names and flags.",
}


def open_table(source: Any, sheet: str | int | None = None) -> tuple[Table, dict[str, str]]:
    """The table in a file, a DataFrame or an astropy Table, with its name and its hash."""
    # On its first import astropy diverts its warnings to its log, where we could not catch them.
    import astropy  # noqa: F401

    with warnings.catch_warnings(record=True) as raised:
        warnings.simplefilter("always")
        if isinstance(source, str | os.PathLike):
            path = Path(source).expanduser()
            name, content = path.name, _read_bytes(path)
            table = _from_file(content, path, sheet)
        else:
            table = _from_object(source)
            hashes = pd.util.hash_pandas_object(table.cells).to_numpy()
            name, content = table.format, repr(table.columns).encode() + hashes.tobytes()
            table = with_own_cells(table)
    _pass_on(raised)
    if table.cells.empty:
        raise InputError(f"{name} has no rows. The table needs a row for each observation.")
    return table, {"input": name, "sha256": hashlib.sha256(content).hexdigest()}


def _from_file(content: bytes, path: Path, sheet: str | int | None) -> Table:
    try:
        return _choose(_tables_in(content, path), sheet)
    except InputError as error:
        raise InputError(f"{path.name}: {error}") from None
    except Exception as error:  # each library has its own ways to fail on a broken file
        cause = " ".join(str(error).split())[:300] or type(error).__name__
        raise InputError(
            f"{path.name} is truncated or damaged ({cause}). Restore it, or save it as CSV."
        ) from error


def _from_object(source: object) -> Table:
    if isinstance(source, pd.DataFrame):
        return from_frame(source)
    if hasattr(source, "colnames"):
        return from_astropy(source)
    raise InputError(f"Give a path, a DataFrame or an astropy Table, not {source!r:.60}.")


def _read_bytes(path: Path) -> bytes:
    try:
        with path.open("rb") as file:
            _check_size(os.fstat(file.fileno()).st_size)
            return _read_to_end(file)
    except OSError as error:
        raise InputError(f"Cannot open {path}: {error.strerror}. Check the path.") from None


def _read_to_end(stream: io.BufferedIOBase) -> bytes:
    """Piece by piece: a pipe or a gzip has no size, and `read(n)` reserves all n bytes."""
    content = io.BytesIO()
    while piece := stream.read(2**20):
        content.write(piece)
        _check_size(content.tell())
    return content.getvalue()


def _check_size(size: int) -> None:
    if size > MOST_BYTES:
        raise InputError(
            f"The table is over the size limit of {MOST_BYTES / 2**30:g} GiB. Keep only the "
            "columns that you need, or load it yourself and pass the DataFrame to read_survey."
        )


def _tables_in(content: bytes, path: Path) -> Choices:
    if content.startswith(b"\x1f\x8b"):
        content = _read_to_end(gzip.GzipFile(fileobj=io.BytesIO(content)))
        path = path.with_suffix("")
    if content.startswith(b"SIMPLE  ="):
        return fits_tables(content)
    if content.startswith(b"PK\x03\x04"):
        return sheets(content, MOST_BYTES)
    if content.startswith((b"\xd0\xcf\x11\xe0", b"%PDF")):
        raise InputError("An old Excel file or a PDF cannot be read. Save it as xlsx or CSV.")

    text = decode(content)
    head, context = text[: 2**18], text[: 2**15] + text[-(2**15) :]
    if re.search(r"<(?:\w+:)?VOTABLE\b", head):
        return vo_tables(text)
    if re.match(r"\s*<(?:!doctype )?html", head, re.I):
        raise InputError("This is a web page, not a table. Download the table itself.")
    if TABLE_START.search(head) and re.search(r"^\s*\\begin\{", head, re.M):
        return _with_context(latex_tables(text), context)

    tables: Choices
    if re.match(r"\s*#\s*%ECSV", head):
        tables = {"1": partial(read_ecsv, text)}
    elif fixed_width.DESCRIPTION.search(head):
        tables = {"1": partial(fixed_width.read_cds, text)}
    elif is_vizier(head):
        tables = vizier_tables(text)
    elif description := _described_beside(path, text):
        tables = {"1": partial(fixed_width.read_cds, text, description)}
    elif re.match(r"(?:\\.*\n|\s*\n)*(?:\|.*\|\s*\n){1,4} ", head):
        tables = {"1": partial(fixed_width.read_ipac, text)}
    else:
        tables = {"1": partial(read_text, text)}
    return _with_context(tables, context)


def _described_beside(path: Path, text: str) -> str | None:
    for name in ("ReadMe", "ReadMe.txt"):  # a browser adds the suffix
        if (readme := path.with_name(name)).is_file():
            try:
                description = decode(_read_bytes(readme))
            except (InputError, UnicodeError):  # an unreadable ReadMe describes nothing
                continue
            return fixed_width.describe_from_readme(description, path.name, text)
    return None


def _with_context(tables: Choices, context: str) -> Choices:
    def load(name: str) -> Table:
        return replace(tables[name](), context=context)

    return {name: partial(load, name) for name in tables}


def _pass_on(raised: list[warnings.WarningMessage]) -> None:
    """Our own warnings, and once each those of a library that mean a changed or missing value."""
    told = set()
    for warning in raised:
        message = str(warning.message)
        if issubclass(warning.category, SurveyWarning):
            warn(message, warning.category)
        for pattern, words in _LOSSES.items():
            match = re.search(pattern, message)
            if match and pattern not in told and match[match.re.groups].lower() not in BLANKS:
                told.add(pattern)
                warn(match.expand(words), TableWarning)


def _choose(tables: Choices, sheet: str | int | None) -> Table:
    names = list(tables)
    if sheet is not None:
        wanted = [name for name in names if loose(name) == loose(str(sheet))]
        wanted += [name for number, name in enumerate(names, 1) if str(number) == str(sheet)]
        if not wanted:
            raise InputError(f"--sheet: there is no {sheet!r}. Choose from {listing(names, 40)}.")
        return tables[wanted[0]]()
    errors = []
    for name in names:
        try:
            table = tables[name]()
        except InputError as error:
            if "Found no header" not in str(error):
                raise
            errors.append(error)  # a cover sheet
            continue
        if table.cells.empty and name != names[-1]:  # an archive's table with no match
            continue
        if len(names) - len(errors) > 1:
            warn(
                f"The file holds the tables {listing(names)}. Read {name}; --sheet picks another.",
                TableWarning,
            )
        return table
    raise errors[0] if errors else InputError("The file holds no table. Save the table as CSV.")
