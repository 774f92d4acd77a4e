"""FITS binary and ASCII tables."""

import io
import warnings
from contextlib import suppress
from functools import partial
from typing import Any

import numpy as np

from occurrence._survey.formats.structured import Choices, from_columns, named, unit_text
from occurrence._survey.table import Table


def fits_tables(content: bytes) -> Choices:
    from astropy.io import fits

    with warnings.catch_warnings():
        warnings.filterwarnings("error", ".*(truncated|Error validating header)")
        hdus = fits.open(io.BytesIO(content), lazy_load_hdus=False, character_as_bytes=True)
    tables = [hdu for hdu in hdus if isinstance(hdu, fits.BinTableHDU | fits.TableHDU)]
    return named([(hdu.name, partial(_read, hdu)) for hdu in tables])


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
