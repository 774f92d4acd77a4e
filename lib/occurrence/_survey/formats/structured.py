"""Formats that describe their own columns, read through astropy, and spreadsheets."""

import io
import re
import warnings
import zipfile
from collections.abc import Callable
from typing import Any

import numpy as np
import pandas as pd

from occurrence._method.errors import InputError
from occurrence._survey.formats.grid import Row, from_rows
from occurrence._survey.table import Table

Choices = dict[str, Callable[[], Table]]  # the tables in one file, by name


def from_astropy(table: Any, format: str = "astropy Table") -> Table:
    frame, units = {}, []
    for name in table.colnames:
        column = table[name]
        if getattr(column, "ndim", 1) > 1:
            continue
        unit = getattr(column, "unit", None)
        if hasattr(column, "dtype"):
            values = np.asarray(getattr(column, "unmasked", column))
            if values.dtype.kind == "S":
                values = np.char.decode(values, "utf-8", "replace")
            cells = pd.Series(values.astype(values.dtype.newbyteorder("=")))
            if values.dtype.kind == "f" and values.dtype.itemsize == 4:
                cells = cells.astype("str").astype(float)  # 0.1, not 0.10000000149
            mask = np.broadcast_to(getattr(column, "mask", False), len(cells))
            if mask.any():
                nullable = "Int64" if values.dtype.kind in "iu" else cells.dtype
                cells = cells.astype(nullable).mask(mask)
        else:  # a time or a coordinate
            cells = pd.Series([str(value) for value in column])
        frame[name] = cells
        # Archives write "no unit" as dimensionless, so only a scaled one, like %, is a unit.
        units.append(None if unit is None else str(unit).strip("-") or None)
    return from_frame(pd.DataFrame(frame), format, units)


def from_frame(frame: pd.DataFrame, format: str = "DataFrame", units: Any = ()) -> Table:
    if any(frame.index.names) or frame.index.dtype.kind == "O":
        frame = frame.reset_index(allow_duplicates=True, names=frame.index.name or None)
    return Table.of(frame.set_axis(range(1, len(frame) + 1)), format, units)


def read_described(text: str, format: str, readme: str | None = None) -> Table:
    """ECSV, IPAC, or a CDS or AAS machine-readable table."""
    from astropy.io import ascii

    text = text if readme is None else f"{readme}\n{text}"
    lines = text.split("\n")
    if format != "ecsv":
        _refuse_cut_line(lines)
    lines = [line for line in lines if line.strip()]
    table = ascii.read(lines, format=format, guess=False, fast_reader=False)
    names = {"ecsv": "ECSV", "ipac": "IPAC table", "cds": "machine-readable table"}
    return from_astropy(table, names[format])


def _refuse_cut_line(lines: list[str]) -> None:
    """A fixed-width reader takes the missing end of a line for blanks, so look for a cut."""
    rules = [i for i, line in enumerate(lines) if line.startswith(("-----", "=====", "|"))]
    *others, last = lines[rules[-1] + 1 :] if rules else lines
    lengths = {length for line in others for length in (len(line), len(line.rstrip()))}
    if last.strip() and lengths and len(last) not in lengths and len(last) < max(lengths):
        raise InputError(
            f"Row {len(others) + 1} ({last[:20].strip()!r}) stops short, so the file looks "
            "truncated. Restore it, or end the line with a line break if it is whole."
        )


def describe_from_readme(readme: str, name: str, rows: int) -> str | None:
    """The part of a CDS ReadMe that describes one data file."""
    stated = re.search(rf"^\s*{re.escape(name)}\s+\d+\s+(\d+)\s", readme, re.M)
    section = re.search(
        rf"^Byte-by-byte Description of "
        rf"file:[^\n]*(?<![\w.]){re.escape(name)}.*?(?:\n-{{9,}}.*?){{3}}$",
        readme,
        re.M | re.S | re.I,
    )
    if section and stated and int(stated[1]) != rows:
        raise InputError(
            f"The ReadMe lists {stated[1]} rows, and the file has {rows}. It may be truncated: "
            "download it again."
        )
    return section[0] if section else None


def fits_tables(content: bytes) -> Choices:
    from astropy.io import fits
    from astropy.table import Table as AstropyTable

    def load(hdu: Any) -> Table:
        table = AstropyTable.read(hdu, unit_parse_strict="silent")
        return from_astropy(table, "FITS table")

    with warnings.catch_warnings():
        warnings.filterwarnings("error", ".*(truncated|Error validating header)")
        hdus = fits.open(io.BytesIO(content), lazy_load_hdus=False)
    tables = [hdu for hdu in hdus if isinstance(hdu, fits.BinTableHDU | fits.TableHDU)]
    return _named([(hdu.name, lambda hdu=hdu: load(hdu)) for hdu in tables])


def vo_tables(content: bytes) -> Choices:
    from astropy.io import votable

    if re.search(rb"<(?:\w+:)?STREAM[^>]*href", content):
        raise InputError("This VOTable only links to its data. Save it with the data inside.")
    document = votable.parse(io.BytesIO(content), verify="ignore")
    if re.search(rb'name="QUERY_STATUS"\s+value="OVERFLOW"', content):
        raise InputError("The archive truncated this VOTable (OVERFLOW). Query it with more rows.")
    return _named(
        [
            (t.name, lambda t=t: from_astropy(t.to_table(use_names_over_ids=True), "VOTable"))
            for t in document.iter_tables()
        ]
    )


def sheets(content: bytes, most_bytes: int) -> Choices:
    import openpyxl

    if sum(part.file_size for part in zipfile.ZipFile(io.BytesIO(content)).infolist()) > most_bytes:
        raise InputError("The workbook unpacks to more than the size limit. Save the sheet as CSV.")
    book = openpyxl.load_workbook(io.BytesIO(content), read_only=True, data_only=True)

    def shown(cell: Any) -> str:
        if isinstance(cell.value, int | float) and "%" in (cell.number_format or ""):
            return f"{cell.value * 100:.12g}%"
        if isinstance(cell.value, int | float) and re.match(r'["\\]*[<≤]', cell.number_format):
            return f"<{cell.value}"
        return "" if cell.value is None else str(cell.value)

    def load(sheet: Any) -> Table:
        sheet.reset_dimensions()  # some writers state them wrongly
        rows: list[Row] = [[shown(cell) for cell in row] for row in sheet.iter_rows()]
        used = sorted({i for row in rows for i, cell in enumerate(row) if cell})
        return from_rows([[row[i] if i < len(row) else "" for i in used] for row in rows], "xlsx")

    return _named([(sheet.title, lambda sheet=sheet: load(sheet)) for sheet in book.worksheets])


def _named(tables: list[tuple[str | None, Any]]) -> Choices:
    names = [name for name, _ in tables]
    return {
        name if name and names.count(name) == 1 else str(number): load
        for number, (name, load) in enumerate(tables, 1)
    }
