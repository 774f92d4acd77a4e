"""VOTables, and the marks by which an archive says that its answer is not whole."""

import io
import re
from functools import partial
from typing import Any

import numpy as np

from occurrence._method.errors import InputError
from occurrence._survey.formats.structured import Choices, from_columns, named, unit_text
from occurrence._survey.table import Table

_ATTRIBUTE = r"""([\w:]+)\s*=\s*("[^"]*"|'[^']*')"""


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

    if re.search(r"<(?:\w+:)?STREAM[^>]*href", text):
        raise InputError("This VOTable only links to its data. Save it with the data inside.")
    mend = partial(_mend, binary=bool(re.search(r"<(?:\w+:)?STREAM\b", text)))
    text = re.sub(rf"<((?:\w+:)?(?:VOTABLE|FIELD))((?:\s+{_ATTRIBUTE})*)", mend, text)
    # astropy skips an INFO that stands inside DATA, after the rows.
    ends = r"(</(?:\w+:)?(?:TABLEDATA|BINARY2?)>)(.*?)(</(?:\w+:)?DATA>)"
    text = re.sub(ends, r"\1\3\2", text, flags=re.S)
    content = io.BytesIO(re.sub(r"^\s*<\?xml[^>]*>", "", text).encode())
    with votable.exceptions.conf.set_temp("max_warnings", 100_000):  # the 11th may be the one
        document = votable.parse(content, verify="warn")
    for info in document.iter_info():
        check_status(info.name or "", info.value or "", info.content or "")
    for table in document.iter_tables():
        for param in table.params:  # where TOPCAT keeps an INFO
            if isinstance(param.value, str):
                check_status(param.name, param.value)
    return named([(table.name, partial(_read, table)) for table in document.iter_tables()])


def _mend(tag: re.Match[str], *, binary: bool) -> str:
    """Declare a document or a column so that astropy loses nothing of its cells."""
    given = dict(re.findall(_ATTRIBUTE, tag[2]))
    kind = given.get("datatype", "")[1:-1]
    if tag[1].endswith("VOTABLE") and not re.match(r".v?1\.[3-9]", given.get("version", "")):
        given["version"] = '"1.3"'  # before which it reads an empty integer as 0
    elif kind in ("char", "unicodeChar") and not binary:
        given["arraysize"] = '"*"'  # it cuts text to the stated length
    elif kind == "bit" and binary and given.get("arraysize", '"1"')[1:-1] == "1":
        given |= {"datatype": '"unsignedByte"', "xtype": '"bit"'}  # it tests the wrong bit
    attributes = "".join(f" {key}={value}" for key, value in given.items())
    return f"<{tag[1]}{attributes}" + "\n" * tag[2].count("\n")  # errors quote line numbers


def _read(table: Any) -> Table:
    columns = []
    for field, key in zip(table.fields, table.array.dtype.names or (), strict=False):
        values = table.array[key] != 0 if field.xtype == "bit" else table.array[key]
        if field.datatype in ("char", "unicodeChar") and field.values.null:
            values = np.ma.masked_where(values == field.values.null, values)
        unit = unit_text(field.unit, "cds" if str(field.unit).startswith("[") else "generic")
        columns.append((field.name, values, unit))
    return from_columns(columns, "VOTable")
