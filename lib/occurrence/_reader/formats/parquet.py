"""Parquet files, with the units and masks that astropy or an archive has stored in them."""

import io
from xml.etree import ElementTree

import pandas as pd
import pyarrow as pa

from occurrence._common.errors import TableWarning, warn
from occurrence._reader.formats.frames import from_astropy, with_index_as_columns
from occurrence._reader.formats.packing import check_size
from occurrence._reader.formats.structured import from_columns, unit_text
from occurrence._reader.table import Table

_BY_ASTROPY = b"table_meta_yaml"
_DESCRIPTIONS = (b"IVOA.VOTable-Parquet.content", b"votable_metadata")  # each a VOTable's XML


def read_parquet(content: bytes) -> Table:
    """Read a Parquet file."""
    from astropy.table import Table as AstropyTable

    stored = _unpack(content)
    names = [name for name in stored.column_names if not name.endswith(".mask")]
    by_astropy = _BY_ASTROPY in (stored.schema.metadata or {})
    # astropy marks its own blanks by masks, and would misread another program's nulls.
    if by_astropy and not any(column.null_count for column in stored.columns):
        table = AstropyTable.read(io.BytesIO(content), format="parquet")
        return from_astropy(table, "Parquet", names)

    # As floats, long identifiers with a blank among them would lose digits.
    frame = stored.to_pandas(types_mapper={pa.int64(): pd.Int64Dtype()}.get)
    _apply_masks(frame)
    units = _units(stored.schema)
    columns = [
        (name, cells, unit_text(units.get(name)))
        for name, cells in with_index_as_columns(frame).items()
    ]
    return from_columns(columns, "Parquet")


def _apply_masks(frame: pd.DataFrame) -> None:
    """Another program has saved the file since astropy did, and may have left its masks stale."""
    for name in frame:
        if f"{name}.mask" not in frame:
            continue
        is_hidden = frame[f"{name}.mask"].eq(True).fillna(False) & frame[name].notna()
        if is_hidden.any():
            frame[name] = frame[name].mask(is_hidden)
            warn(
                f"Read as blank, as '{name}.mask' says: {is_hidden.sum():,} of the values of "
                f"{name!r}. If they were filled in since astropy masked them, remove that column.",
                TableWarning,
            )


def _unpack(content: bytes) -> pa.Table:
    """Piece by piece, as a repeated value is stored once and the file does not tell its size."""
    from pyarrow.parquet import ParquetFile

    file = ParquetFile(pa.BufferReader(content))
    groups = [file.metadata.row_group(index) for index in range(file.num_row_groups)]
    check_size(sum(group.total_byte_size for group in groups))
    batches = []
    size = 0
    for batch in file.iter_batches(batch_size=4096):
        size += batch.nbytes
        check_size(size)
        batches.append(batch)
    return pa.Table.from_batches(batches, file.schema_arrow)


def _units(schema: pa.Schema) -> dict[str, str]:
    """By name, the units that stand beside each column, or in astropy's or a VOTable's account."""
    from astropy.table.meta import get_header_from_yaml

    units = {}
    if schema.metadata and _BY_ASTROPY in schema.metadata:
        header = get_header_from_yaml(schema.metadata[_BY_ASTROPY].decode().splitlines())
        units = {column["name"]: column.get("unit") for column in header["datatype"]}
    for field in schema:
        if field.metadata and b"unit" in field.metadata:
            units[field.name] = field.metadata[b"unit"].decode()
    for key in _DESCRIPTIONS:
        if schema.metadata and key in schema.metadata:
            for field in ElementTree.fromstring(schema.metadata[key]).findall(".//{*}FIELD"):
                units[field.get("name", "")] = field.get("unit", "")
    return units
