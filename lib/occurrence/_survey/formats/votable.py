"""VOTables, and the marks by which an archive says that its answer is not whole."""

import base64
import io
import re
from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import partial
from typing import Any
from xml.sax.saxutils import escape

import numpy as np

from occurrence._common.errors import InputError
from occurrence._survey.formats.fits import fits_tables
from occurrence._survey.formats.structured import Choices, from_columns, named, unit_text
from occurrence._survey.table import ARRAYS, Column, Table

_ATTRIBUTE = r"""([\w:]+)\s*=\s*("[^"]*"|'[^']*')"""
_TAG = r"<(?:\w+:)?"  # with any namespace
_LINK = re.compile(rf"{_TAG}STREAM[^>]*href")
_ONLY_LINKS = "This VOTable only links to its data. Save it with the data inside."


@dataclass(frozen=True)
class _Data:
    """A table's DATA element as it was written, as astropy does not tell where its rows end."""

    form: str  # TABLEDATA, BINARY, BINARY2 or FITS; empty if there is no DATA
    xml: str

    def stream(self) -> bytes:
        encoded = re.search(rf"{_TAG}STREAM\b[^>]*>([^<]*)", self.xml)
        return base64.b64decode(encoded[1]) if encoded else b""


def check_status(name: str, value: str, text: str = "") -> None:
    """Refuse an answer that an archive's INFO marks as cut short or failed."""
    mark = f"{name}={value}".lower()
    if re.match("query_status=overflow|warning=.*truncated result", mark):
        raise InputError(
            f"The archive truncated this table ({value}). Query it again with more rows allowed."
        )
    if re.match("query_status=error|error=.", mark):
        said = " ".join(f"{value} {text}".split())[:200]
        raise InputError(
            f"The archive reported an error ({said}), so the table may be incomplete. Query it "
            "again, or delete that INFO line if you know the table to be whole."
        )


def vo_tables(text: str) -> Choices:
    from astropy.io import votable

    text = re.sub(r"<!--.*?-->|<!\[CDATA\[(.*?)\]\]>", _without_markup, text, flags=re.S)
    # astropy skips an INFO that stands inside DATA, after the rows.
    ends = r"(</(?:\w+:)?(?:TABLEDATA|BINARY2?|FITS)>)(.*?)(</(?:\w+:)?DATA>)"
    text = re.sub(ends, r"\1\3\2", text, flags=re.S)
    text, data = _prepare_tables(text)
    if _LINK.search(text):  # which astropy would follow
        raise InputError(_ONLY_LINKS)
    content = io.BytesIO(re.sub(r"^\s*<\?xml[^>]*>", "", text).encode())
    with votable.exceptions.conf.set_temp("max_warnings", 100_000):  # the 11th may be the one
        document = votable.parse(content, verify="warn")

    def load(table: Any) -> Table:
        for info in _infos_about(table, document):
            check_status(info.name or "", info.value or "", info.content or "")
        for param in table.params:  # where TOPCAT keeps an INFO
            if isinstance(param.value, str):
                check_status(param.name, param.value)
        return _read(table, data[int(table.utype)])

    tables = list(document.iter_tables())
    if not tables:  # an archive's error comes with none
        for info in document.iter_info():
            check_status(info.name or "", info.value or "", info.content or "")
    return named([(table.name, partial(load, table)) for table in tables])


def _without_markup(section: re.Match[str]) -> str:
    """Neither a comment nor CDATA may pass for tags. Lines stay, as errors quote their numbers."""
    if section[1] is None:
        return "\n" * section[0].count("\n")
    return escape(section[1])


def _prepare_tables(text: str) -> tuple[str, list[_Data]]:
    """The document as astropy can read it, and the data of each table, whose utype is its place."""
    head, *tables = re.split(rf"(?={_TAG}TABLE[\s/>])", text)
    tags = rf"<((?:\w+:)?(?:VOTABLE|TABLE|FIELD)\b)((?:\s+{_ATTRIBUTE})*)"
    parts = [re.sub(tags, partial(_mend, binary=False, place=0), head)]
    element = re.compile(rf"{_TAG}DATA\b[^>]*>\s*{_TAG}(\w+).*</(?:\w+:)?DATA\s*>", re.S)
    # A table may take its FIELDs from another, so they are mended alike.
    binary = bool(re.search(rf"{_TAG}STREAM\b", text))
    data = []
    for place, table in enumerate(tables):
        found = element.search(table)
        data.append(_Data(found[1], found[0]) if found else _Data("", ""))
        if found and (found[1] == "FITS" or _LINK.search(found[0])):  # astropy is not to read it
            table = table.replace(found[0], "\n" * found[0].count("\n"))
        parts.append(re.sub(tags, partial(_mend, binary=binary, place=place), table))
    return "".join(parts), data


def _mend(tag: re.Match[str], *, binary: bool, place: int) -> str:
    """Declare a document, a table or a column so that astropy loses nothing of its cells."""
    given = dict(re.findall(_ATTRIBUTE, tag[2]))
    kind = given.get("datatype", "")[1:-1]
    if tag[1].endswith("VOTABLE") and not re.match(r".v?1\.[3-9]", given.get("version", "")):
        given["version"] = '"1.3"'  # before which it reads an empty integer as 0
    elif re.fullmatch(r"(?:\w+:)?TABLE", tag[1]):
        given["utype"] = f'"{place}"'  # it lists tables in an order of its own
    elif kind in ("char", "unicodeChar") and not binary:
        given["arraysize"] = '"*"'  # it cuts text to the stated length
    elif kind == "bit" and binary and given.get("arraysize", '"1"')[1:-1] == "1":
        given |= {"datatype": '"unsignedByte"', "xtype": '"bit"'}  # it tests the wrong bit
    attributes = "".join(f" {key}={value}" for key, value in given.items())
    return f"<{tag[1]}{attributes}" + "\n" * tag[2].count("\n")  # errors quote line numbers


def _infos_about(table: Any, element: Any) -> Iterator[Any]:
    """Every INFO in a document or a RESOURCE, but for those that belong to other tables."""
    yield from element.infos
    if any(table is own for own in getattr(element, "tables", ())):
        yield from table.infos
    for resource in element.resources:
        inside = list(resource.iter_tables())
        if not inside or any(table is other for other in inside):
            yield from _infos_about(table, resource)


def _read(table: Any, data: _Data) -> Table:
    if _LINK.search(data.xml):
        raise InputError(_ONLY_LINKS)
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
        values = table.array[key] != 0 if field.xtype == "bit" else table.array[key]
        if field.datatype in ("char", "unicodeChar") and field.values.null:
            values = np.ma.masked_where(values == field.values.null, values)
        columns.append((field.name, values, _unit_of(field)))
    return from_columns(columns, "VOTable")


def _unit_of(field: Any) -> str | None:
    return unit_text(field.unit, "cds" if str(field.unit).startswith("[") else "generic")


def _read_fits(table: Any, data: _Data) -> Table:
    """The cells of a FITS file inside the document, under the names and units of the FIELDs."""
    extension = re.search(r"""\bextnum\s*=\s*["'](\d+)""", data.xml)
    inside = list(fits_tables(data.stream()).values())
    stored = inside[max(int(extension[1]) - 1, 0) if extension else 0]()
    columns = []
    for field, column in zip(table.fields, stored.columns, strict=True):
        unit = None if column.unit == ARRAYS else _unit_of(field)
        if unit:
            column = Column.of(column.position, field.name, unit)
        elif column.declared:
            column = replace(column, header=field.name, name=field.name)
        else:
            column = Column.of(column.position, field.name)
        columns.append(column)
    return replace(stored, columns=columns, format="VOTable")


def _bytes_left_over(table: Any, data: _Data) -> int:
    """Those of a binary stream that follow the last whole row, which astropy drops."""
    content = data.stream()
    stream = io.BytesIO(content)
    rows = len(table.array)
    varying = any("*" in (field.arraysize or "") for field in table.fields)
    for _ in range(rows):
        if data.form == "BINARY2":
            stream.read((len(table.fields) + 7) // 8)  # a bit for each cell that is null
        for field in table.fields:
            field.converter.binparse(stream.read)
        if not varying:
            return len(content) - rows * stream.tell()
    return len(content) - stream.tell()
