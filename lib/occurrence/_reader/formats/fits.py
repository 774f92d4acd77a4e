"""FITS binary and ASCII tables."""

from __future__ import annotations

import io
from contextlib import suppress
from functools import partial
from typing import TYPE_CHECKING, TypeAlias

import numpy as np
import pandas as pd

from occurrence._common.arrays import Array
from occurrence._common.errors import InputError, TableWarning, warn
from occurrence._common.typed import BLANKS
from occurrence._reader.formats.choices import Choices, named
from occurrence._reader.formats.structured import from_columns, unit_text
from occurrence._reader.table import Table

if TYPE_CHECKING:
    from astropy.io import fits
    from astropy.table import TableColumns

    from occurrence._reader.formats.structured import Values

    TableHDU: TypeAlias = fits.BinTableHDU | fits.TableHDU
    HDU: TypeAlias = TableHDU | fits.PrimaryHDU | fits.ImageHDU

_BLOCK = 2880  # bytes


def fits_tables(content: bytes) -> Choices:
    """Each table extension, by its name."""
    from astropy.io import fits

    hdus = _readable_hdus(content)
    tables = [hdu for hdu in hdus if isinstance(hdu, fits.BinTableHDU | fits.TableHDU)]
    tables = [hdu for hdu in tables if not hdu.header.get("ZIMAGE")]  # a compressed image
    is_whole = bool(hdus) and _ends_the_file(hdus[-1], content)
    if not is_whole and not tables:
        raise InputError("The file is truncated or damaged before its first table. Restore it.")
    if not tables:
        raise InputError("This FITS file holds no table, only images or headers. Give the table.")

    def load(hdu: TableHDU) -> Table:
        if _end_of_data(hdu) > len(content):
            raise InputError("The file stops inside the table, so it is truncated. Restore it.")
        if not is_whole:
            warn(
                "The file is truncated or damaged after this table, which is itself whole.",
                TableWarning,
            )
        return _read(hdu)

    return named([(hdu.name, partial(load, hdu)) for hdu in tables])


def _readable_hdus(content: bytes) -> list[HDU]:
    """A damaged extension need not stop the reading of a whole one before it."""
    from astropy.io import fits

    padding = bytes(-len(content) % _BLOCK)  # which some writers leave out
    file = io.BytesIO(content + padding)
    hdus = []
    with suppress(OSError):
        # Left compressed, an image tells the size that it has in the file.
        for hdu in fits.open(file, character_as_bytes=True, disable_image_compression=True):
            hdus.append(hdu)
    return hdus


def _end_of_data(hdu: HDU) -> int:
    return int(hdu.fileinfo()["datLoc"] + hdu.size)


def _ends_the_file(hdu: HDU, content: bytes) -> bool:
    """Whether all its data are there, and only padding follows."""
    end = _end_of_data(hdu)
    return end <= len(content) and not content[end:].strip(b"\0 \r\n")


def _read(hdu: TableHDU) -> Table:
    header = hdu.header.copy()
    names = [str(header.get(f"TTYPE{number}", "")) for number in range(1, header["TFIELDS"] + 1)]
    for position, name in enumerate(names):
        if not name or name in names[:position]:  # FITS allows both, but NumPy does not
            hdu.columns[position].name = f"column {position + 1}"
    restored = _restored_by_astropy(hdu)
    style = "cds" if "CDS-CAT" in header or "CDS-NAME" in header else "fits"
    records = hdu.data.view(np.ndarray)

    columns = []
    for position, (name, column) in enumerate(zip(names, hdu.columns, strict=True)):
        stored = records[records.dtype.names[position]]
        unit = unit_text(column.unit, style)
        try:
            values = np.asarray(hdu.data.field(position))
        except ValueError:
            if stored.dtype.kind != "S":
                raise
            columns.append((name, _printed_numbers(stored, column), unit))
            continue
        null = _is_null(stored, values, header.get(f"TNULL{position + 1}"), column.format.format)
        if name in restored:
            unit = unit or unit_text(getattr(restored[name], "unit", None))
            if f"{name}.mask" in names:
                null = null | hdu.data[f"{name}.mask"]
        columns.append((name, np.ma.masked_array(values, null), unit))
    return from_columns(columns, "FITS table")


def _printed_numbers(stored: Array, column: fits.Column) -> Values:
    """A column of an ASCII table with dashes or words among its numbers, at which astropy stops."""
    text = pd.Series(np.char.decode(stored, "ascii", "replace"), dtype="str").str.strip()
    null = str(column.null).strip()
    text = text.mask((text == null) | text.str.lower().isin(BLANKS) | (text.str.strip("-") == ""))
    numbers = pd.to_numeric(text.str.replace("D", "E"), errors="coerce")
    scale = column.bscale or 1
    zero = column.bzero or 0
    if scale == 1 and zero == 0:
        return text  # which keeps every digit, and is refused only if a word in it is used
    scaled = (numbers * scale + zero).astype("str")
    return scaled.mask(numbers.isna() & text.notna(), "a cell that is not a number")


def _restored_by_astropy(hdu: TableHDU) -> TableColumns:
    """astropy keeps in comments the masks and units for which FITS has no form."""
    from astropy.table import Table as AstropyTable

    if "--BEGIN-ASTROPY-SERIALIZED-COLUMNS--" not in hdu.header.get("COMMENT", ()):
        return {}
    return AstropyTable.read(hdu, unit_parse_strict="silent").columns


def _is_null(stored: Array, values: Array, null: object, type_code: str) -> Array | bool:
    """The standard marks a null in the stored value, before any scaling."""
    if values.dtype == object:  # rows of varying length
        return np.array([np.size(row) == 1 and row[0] == null for row in values], dtype=bool)
    if stored.size != values.size:  # bits
        return False
    stored = stored.reshape(values.shape)
    if type_code == "L":  # a logical is T, F or a zero byte
        return np.equal(stored, 0)
    if stored.dtype.kind == "S":
        null_text = str(null or "").strip().encode()
        return np.isin(np.char.strip(stored), [b"", null_text])
    if isinstance(null, str):
        with suppress(ValueError):
            null = float(null)
    if not isinstance(null, int | float):
        return False
    is_null: Array = stored == null
    if values.dtype.kind == "u" and not is_null.any():
        is_null = values == null  # astropy writes an unsigned column's null after the offset
    return is_null
