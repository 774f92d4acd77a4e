"""VOTables, with their rows as XML, as a binary stream or as an embedded FITS file."""

from __future__ import annotations

import io
import re
from collections.abc import Iterable, Iterator
from dataclasses import replace
from functools import partial
from typing import TYPE_CHECKING

import numpy as np

from occurrence._common.errors import InputError
from occurrence._reader.formats.choices import Choices, named
from occurrence._reader.formats.endings import check_status
from occurrence._reader.formats.fits import fits_tables
from occurrence._reader.formats.structured import from_columns, unit_text
from occurrence._reader.formats.votable_xml import LINK, Data, prepare
from occurrence._reader.table import ARRAYS, Column, Table

if TYPE_CHECKING:
    from astropy.io.votable.tree import Field, Info, Resource, TableElement, VOTableFile


def is_votable(head: str) -> bool:
    """Whether a text opens a VOTABLE element."""
    return bool(re.search(r"<(?:\w+:)?VOTABLE\b", head))


def vo_tables(text: str) -> Choices:
    """Each table in a document, by its name."""
    from astropy.io import votable

    text, all_data = prepare(text)
    _refuse_links(text)  # which astropy would follow
    text = re.sub(r"^\s*<\?xml[^>]*>", "", text)  # it may name another encoding
    with votable.exceptions.conf.set_temp("max_warnings", 100_000):  # the 11th may be the one
        document = votable.parse(io.BytesIO(text.encode()), verify="warn")

    def load(table: TableElement) -> Table:
        _check_infos(_infos_about(table, document))
        for param in table.params:  # where TOPCAT keeps an INFO
            if isinstance(param.value, str):
                check_status(param.name, param.value)
        return _read(table, all_data[int(table.utype)])

    tables = list(document.iter_tables())
    if not tables:  # an archive's error comes with none
        _check_infos(document.iter_info())
    return named([(table.name, partial(load, table)) for table in tables])


def _refuse_links(xml: str) -> None:
    if LINK.search(xml):
        raise InputError("This VOTable only links to its data. Save it with the data inside.")


def _check_infos(infos: Iterable[Info]) -> None:
    for info in infos:
        check_status(info.name or "", info.value or "", info.content or "")


def _infos_about(table: TableElement, element: VOTableFile | Resource) -> Iterator[Info]:
    """Every INFO in a document or a RESOURCE, but for those that belong to other tables."""
    yield from element.infos
    if any(table is own for own in getattr(element, "tables", ())):
        yield from table.infos
    for resource in element.resources:
        inside = list(resource.iter_tables())
        if not inside or any(table is other for other in inside):
            yield from _infos_about(table, resource)


def _read(table: TableElement, data: Data) -> Table:
    _refuse_links(data.xml)
    if data.form and not table.fields:  # it refers to a table that astropy did not find
        raise InputError("The table has data but no FIELDs. Give it one for each column.")
    if data.form == "FITS":
        return _read_fits(table, data)
    if data.form in ("BINARY", "BINARY2") and _bytes_left_over(table, data):
        raise InputError(
            f"The data stop inside row {len(table.array) + 1}, so the file is truncated. "
            "Download it again."
        )
    columns = []
    for field, key in zip(table.fields, table.array.dtype.names or (), strict=False):
        values = table.array[key]
        if field.xtype == "bit":
            values = values != 0
        if field.datatype in ("char", "unicodeChar") and field.values.null:
            values = np.ma.masked_where(values == field.values.null, values)
        columns.append((field.name, values, _unit_of(field)))
    return from_columns(columns, "VOTable")


def _unit_of(field: Field) -> str | None:
    style = "cds" if str(field.unit).startswith("[") else "generic"
    return unit_text(field.unit, style)


def _read_fits(table: TableElement, data: Data) -> Table:
    """The cells of a FITS file inside the document, under the names and units of the FIELDs."""
    extnum = re.search(r"""\bextnum\s*=\s*["'](\d+)""", data.xml)
    index = max(int(extnum[1]) - 1, 0) if extnum else 0
    load = list(fits_tables(data.stream()).values())[index]
    embedded = load()
    columns = []
    for field, column in zip(table.fields, embedded.columns, strict=True):
        unit = None if column.unit == ARRAYS else _unit_of(field)
        if column.declared and not unit:
            columns.append(replace(column, header=field.name, name=field.name))
        else:
            columns.append(Column.of(column.position, field.name, unit))
    return replace(embedded, columns=columns, format="VOTable")


def _bytes_left_over(table: TableElement, data: Data) -> int:
    """Those of a binary stream that follow the last whole row, which astropy drops."""
    content = data.stream()
    stream = io.BytesIO(content)
    rows = len(table.array)
    rows_vary = any("*" in (field.arraysize or "") for field in table.fields)
    for _ in range(rows):
        if data.form == "BINARY2":
            stream.read((len(table.fields) + 7) // 8)  # a bit for each cell that is null
        for field in table.fields:
            field.converter.binparse(stream.read)
        if not rows_vary:  # the first gives the length of all
            return len(content) - rows * stream.tell()
    return len(content) - stream.tell()
