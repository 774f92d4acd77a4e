"""Opening a table: from a path or an object to its cells, its name and its hash."""

import hashlib
import os
import re
import warnings
from pathlib import Path

import pandas as pd

from occurrence._common.errors import InputError, SurveyWarning, TableWarning, warn
from occurrence._common.typed import BLANKS
from occurrence._reader.formats.choices import choose
from occurrence._reader.formats.declarations import HeaderChoice, SheetChoice
from occurrence._reader.formats.frames import from_astropy, from_frame, with_own_cells
from occurrence._reader.formats.packing import File, read_bytes, unpack
from occurrence._reader.formats.recognise import tables_in
from occurrence._reader.table import Table

# Those of astropy's warnings that mean a changed or missing value, and our words for each.
_LOSSES = {
    r"W30: Invalid literal for float '(.*)'": (
        r"Cells such as '\1' were read as blank, as their column is declared to hold numbers. "
        "Declare it as char, or save the table as CSV."
    ),
    r"W51: Value '(.*)' is out": (
        r"Numbers such as \1 are too large for their column's type, and were changed. "
        "Declare it as long."
    ),
    r"W36: null value '(.*)' does": (
        r"A column's null, '\1', is not of its type, so its zeros were read as blank. "
        "Mend the null."
    ),
    r"W18: TABLE specified nrows=(\d+), but table contains (\d+)": (
        r"A table declares \1 rows and holds \2, so it may be truncated. "
        "Check it against its source."
    ),
    r"W46: \w+ value is too long for specified length of (\d+)": (
        r"Text was cut to its column's declared length, \1. Check the names and flags."
    ),
}


def open_table(
    source: object,
    sheet: str | int | None = None,
    header: int | str | None = None,
    *,
    sheet_option: str | None = "sheet",
    header_option: str | None = "header",
) -> tuple[Table, dict[str, str]]:
    """Open the table in a file, a DataFrame or an astropy Table.

    Parameters
    ----------
    source : path, DataFrame or astropy Table
        A file's format is told from its content.
    sheet : str or int, optional
        One of a file's several tables, by its name or its number from 1. By default, the first.
    header : int or "none", optional
        The line that holds the names, counted from 1; in a workbook or a LaTeX table, the row.
        With "none", the columns are #1, #2, …. By default the names are looked for.
    sheet_option, header_option : str or None
        What messages call those two options, such as "join_sheet". None says that the user has
        no such option for this file, so that it is not offered as a cure.

    Returns
    -------
    table : Table
        The headers, units and cells.
    provenance : dict
        The table's name as ``"input"``, and its hash as ``"sha256"``.
    """
    # On its first import astropy diverts its warnings to its log, where we could not catch them.
    import astropy  # noqa: F401

    sheet_choice = SheetChoice(sheet, sheet_option)
    header_choice = HeaderChoice.parse(header, header_option)
    with warnings.catch_warnings(record=True) as raised:
        warnings.simplefilter("always")
        if isinstance(source, str | os.PathLike):
            path = Path(os.path.expanduser(source))  # noqa: PTH111 (a name may start with ~)
            name = path.name
            content = read_bytes(path)
            table = _from_file(File(content, path, sheet_choice), header_choice)
        else:
            table = _from_object(source)
            name = table.format
            header_choice.refuse_for(name)
            content = _fingerprint(table)
            table = with_own_cells(table)
    _pass_on(raised)
    if table.cells.empty:
        raise InputError(f"{name} has no rows. The table needs a row for each observation.")
    return table, {"input": name, "sha256": hashlib.sha256(content).hexdigest()}


def _from_file(file: File, header: HeaderChoice) -> Table:
    try:
        unpacked = unpack(file)
        return choose(tables_in(unpacked, header), unpacked.sheet)
    except InputError as error:
        raise InputError(f"{file.path.name}: {error}") from None
    except Exception as error:  # each library has its own ways to fail on a broken file
        cause = " ".join(str(error).split())[:300] or type(error).__name__
        raise InputError(
            f"{file.path.name} is truncated or damaged ({cause}). Restore it, or save it as CSV."
        ) from error


def _from_object(source: object) -> Table:
    if isinstance(source, pd.DataFrame):
        return from_frame(source)
    if hasattr(source, "colnames"):
        return from_astropy(source)
    raise InputError(f"Give a path, a DataFrame or an astropy Table, not {source!r:.60}.")


def _fingerprint(table: Table) -> bytes:
    """What is hashed in place of a file's bytes: the columns, and a hash of each row."""
    row_hashes: bytes = pd.util.hash_pandas_object(table.cells).to_numpy().tobytes()
    return repr(table.columns).encode() + row_hashes


def _pass_on(raised: list[warnings.WarningMessage]) -> None:
    """Give our own warnings, and once each those of astropy that mean a loss."""
    told = set()
    for warning in raised:
        message = str(warning.message)
        if issubclass(warning.category, SurveyWarning):
            warn(message, warning.category)
        for pattern, words in _LOSSES.items():
            loss = re.search(pattern, message)
            if not loss or pattern in told:
                continue
            lost_value = loss.groups()[-1]
            if lost_value.lower() not in BLANKS:
                told.add(pattern)
                warn(loss.expand(words), TableWarning)
