"""Rewriting a VOTable's XML, so that astropy loses nothing of its cells.

Every line keeps its number, which astropy's errors quote.
"""

import base64
import re
from dataclasses import dataclass
from functools import partial
from xml.sax.saxutils import escape

_NAMESPACE = r"(?:\w+:)?"
_ATTRIBUTE = r"""([\w:]+)\s*=\s*("[^"]*"|'[^']*')"""
_DECLARATION = re.compile(
    rf"<(?P<tag>{_NAMESPACE}(?:VOTABLE|TABLE|FIELD)\b)(?P<attributes>(?:\s+{_ATTRIBUTE})*)"
)
_COMMENT_OR_CDATA = re.compile(r"<!--.*?-->|<!\[CDATA\[(?P<text>.*?)\]\]>", re.S)
_END_OF_DATA = re.compile(
    rf"""
    (?P<end_of_rows> </{_NAMESPACE} (?:TABLEDATA|BINARY2?|FITS) > )
    (?P<infos> .*? )
    (?P<end_of_data> </{_NAMESPACE} DATA> )
    """,
    re.S | re.VERBOSE,
)
_DATA = re.compile(
    rf"<{_NAMESPACE}DATA\b[^>]*>\s*<{_NAMESPACE}(?P<form>\w+).*</{_NAMESPACE}DATA\s*>", re.S
)
_STREAM = rf"<{_NAMESPACE}STREAM\b"
LINK = re.compile(rf"<{_NAMESPACE}STREAM[^>]*href")


@dataclass(frozen=True)
class Data:
    """A table's DATA element as it was written, as astropy does not tell where its rows end."""

    form: str = ""  # TABLEDATA, BINARY, BINARY2 or FITS; empty if there is no DATA
    xml: str = ""

    def stream(self) -> bytes:
        """The bytes of its STREAM, if it has one."""
        encoded = re.search(rf"{_STREAM}[^>]*>([^<]*)", self.xml)
        return base64.b64decode(encoded[1]) if encoded else b""


def prepare(text: str) -> tuple[str, list[Data]]:
    """The document as astropy can read it, and each table's data. A table's utype is its index."""
    text = _COMMENT_OR_CDATA.sub(_without_markup, text)
    # astropy skips an INFO that stands inside DATA, after the rows.
    text = _END_OF_DATA.sub(r"\g<end_of_rows>\g<end_of_data>\g<infos>", text)
    head, *tables = re.split(rf"(?=<{_NAMESPACE}TABLE[\s/>])", text)
    # A table may take its FIELDs from another, so they are mended alike.
    binary = bool(re.search(_STREAM, text))

    parts = [_DECLARATION.sub(partial(_mended, binary=False, index=0), head)]
    all_data = []
    for index, table in enumerate(tables):
        element = _DATA.search(table)
        data = Data(element["form"], element[0]) if element else Data()
        if data.form == "FITS" or LINK.search(data.xml):  # astropy is not to read it
            table = table.replace(data.xml, _line_breaks_of(data.xml))
        parts.append(_DECLARATION.sub(partial(_mended, binary=binary, index=index), table))
        all_data.append(data)
    return "".join(parts), all_data


def _line_breaks_of(text: str) -> str:
    return "\n" * text.count("\n")


def _without_markup(section: re.Match[str]) -> str:
    """Neither a comment nor CDATA may pass for tags."""
    if section["text"] is None:
        return _line_breaks_of(section[0])
    return escape(section["text"])


def _mended(declaration: re.Match[str], *, binary: bool, index: int) -> str:
    """The opening of a VOTABLE, TABLE or FIELD tag. Each value is kept with its quotation marks."""
    tag = declaration["tag"]
    attributes = dict(re.findall(_ATTRIBUTE, declaration["attributes"]))
    datatype = attributes.get("datatype", "")[1:-1]
    arraysize = attributes.get("arraysize", '"1"')[1:-1]
    version = attributes.get("version", "")[1:-1]

    if tag.endswith("VOTABLE") and not re.match(r"v?1\.[3-9]", version):
        attributes["version"] = '"1.3"'  # before which astropy reads an empty integer as 0
    elif re.fullmatch(rf"{_NAMESPACE}TABLE", tag):
        attributes["utype"] = f'"{index}"'  # it lists tables in an order of its own
    elif datatype in ("char", "unicodeChar") and not binary:
        attributes["arraysize"] = '"*"'  # it cuts text to the stated length
    elif datatype == "bit" and binary and arraysize == "1":
        attributes["datatype"] = '"unsignedByte"'  # it tests the wrong bit
        attributes["xtype"] = '"bit"'
    written = "".join(f" {name}={value}" for name, value in attributes.items())
    return f"<{tag}{written}" + _line_breaks_of(declaration["attributes"])
