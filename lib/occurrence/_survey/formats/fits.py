"""FITS binary and ASCII tables."""

import io
from contextlib import suppress
from functools import partial
from typing import Any

import numpy as np

from occurrence._common.errors import InputError, TableWarning, warn
from occurrence._survey.formats.structured import Choices, from_columns, named, unit_text
from occurrence._survey.table import Table

_BLOCK = 2880  # bytes


def fits_tables(content: bytes) -> Choices:
    from astropy.io import fits

    # A damaged extension need not stop the reading of a whole one before it.
    padding = bytes(-len(content) % _BLOCK)  # which some writers leave out
    hdus = []
    with suppress(OSError):
        file = io.BytesIO(content + padding)
        # Left compressed, an image tells the size that it has in the file.
        for hdu in fits.open(file, character_as_bytes=True, disable_image_compression=True):
            hdus.append(hdu)
    tables = [hdu for hdu in hdus if isinstance(hdu, fits.BinTableHDU | fits.TableHDU)]
    tables = [hdu for hdu in tables if not hdu.header.get("ZIMAGE")]
    is_whole = bool(hdus) and _ends_with(hdus[-1], content)
    if not is_whole and not tables:
        raise InputError("The file is truncated or damaged before its first table. Restore it.")

    def load(hdu: Any) -> Table:
        if _end_of_data(hdu) > len(content):
            raise InputError("The file stops inside the table, so it is truncated. Restore it.")
        if not is_whole:
            warn(
                "The file is truncated or damaged after this table, which is itself whole.",
                TableWarning,
            )
        return _read(hdu)

    return named([(hdu.name, partial(load, hdu)) for hdu in tables])


def _end_of_data(hdu: Any) -> int:
    return int(hdu.fileinfo()["datLoc"] + hdu.size)


def _ends_with(hdu: Any, content: bytes) -> bool:
    """Whether all its data are there, and only padding follows."""
    end = _end_of_data(hdu)
    return end <= len(content) and not content[end:].strip(b"\0 \r\n")


def _read(hdu: Any) -> Table:
    from astropy.table import Table as AstropyTable

    header = hdu.header.copy()
    names = [str(header.get(f"TTYPE{n}", "")) for n in range(1, header["TFIELDS"] + 1)]
    for i, name in enumerate(names):
        if not name or name in names[:i]:  # FITS allows both, but NumPy does not
            hdu.columns[i].name = f"column {i + 1}"
    # astropy keeps in comments the masks and units for which FITS has no form.
    noted = "--BEGIN-ASTROPY-SERIALIZED-COLUMNS--" in header.get("COMMENT", ())
    restored = AstropyTable.read(hdu, unit_parse_strict="silent").columns if noted else {}
    style = "cds" if "CDS-CAT" in header or "CDS-NAME" in header else "fits"
    stored, columns = hdu.data.view(np.ndarray), []
    for i, (name, column) in enumerate(zip(names, hdu.columns, strict=True)):
        values = np.asarray(hdu.data.field(i))
        null = _nulls(stored[stored.dtype.names[i]], values, header.get(f"TNULL{i + 1}"), column)
        if name in restored and f"{name}.mask" in names:
            null = null | hdu.data[f"{name}.mask"]
        unit = unit_text(column.unit, style) or unit_text(getattr(restored.get(name), "unit", None))
        columns.append((name, np.ma.masked_array(values, null), unit))
    return from_columns(columns, "FITS table")


def _nulls(stored: Any, values: Any, null: Any, column: Any) -> Any:
    """The standard marks a null in the stored value, before any scaling."""
    if values.dtype == object:  # rows of varying length
        return [np.size(row) == 1 and row[0] == null for row in values]
    if stored.size != values.size:  # bits
        return False
    stored = stored.reshape(values.shape)
    if column.format.format == "L":
        return stored == 0
    if stored.dtype.kind == "S":
        return np.isin(np.char.strip(stored), [b"", str(null or "").strip().encode()])
    if isinstance(null, str):
        with suppress(ValueError):
            null = float(null)
    if not isinstance(null, int | float):
        return False
    if values.dtype.kind == "u" and not (stored == null).any():
        return values == null  # astropy writes an unsigned column's null after the offset
    return stored == null
