"""CDS and AAS machine-readable tables, with a byte-by-byte description above or beside them."""

import re
from fnmatch import fnmatch

from occurrence._common.errors import InputError
from occurrence._reader.formats.fixed_width import Field, Kind, read_fields
from occurrence._reader.formats.packing import File, read_bytes
from occurrence._reader.formats.structured import unit_text
from occurrence._reader.formats.text import decode
from occurrence._reader.table import Table

_TITLE = r"^Byte-(?:by|per)-byte Description"
_RULE = r"\n[-=]{6,}[ \t]*(?=\n|$)"
_DESCRIPTION = re.compile(
    rf"{_TITLE}(?P<files>.*?){_RULE}.*?{_RULE}(?P<columns>.*?){_RULE}", re.M | re.I | re.S
)
_COLUMN = re.compile(
    r"""
    ^[ \t]{0,12}    # an explanation's second line may start with a number too, but further in
    (?: (?P<first>\d+) [ ]* - [ ]* )? (?P<last>\d+) \s+
    (?P<repeat>\d*) (?P<letter>[A-Z]) [\d.]* \s+    # the Fortran format, such as F8.2 or 3I4
    (?P<unit>\S+) [ \t]+
    (?P<label>\S+)
    """,
    re.M | re.I | re.VERBOSE,
)
_NULL = re.compile(r"\?=([-+]?[\d.]+(?:[eE][-+]?\d+)?|\S+)")  # as in ?=-99


def describes_itself(head: str) -> bool:
    """Whether a text starts with a byte-by-byte description."""
    return bool(re.search(_TITLE, head, re.M | re.I))


def read_cds(text: str, description: str | None = None) -> Table:
    """Read a data file with its part of a ReadMe, or one that starts with its own description."""
    if description is None:
        own = _DESCRIPTION.search(text)
        if not own:
            raise InputError("The byte-by-byte description is truncated. Restore the file.")
        description = own["columns"]
        text = re.split(_RULE, text)[-1]
    return read_fields(text, _fields(description), "machine-readable table")


def _fields(description: str) -> list[Field]:
    columns = list(_COLUMN.finditer(description))
    ends = [column.start() for column in columns[1:]] + [len(description)]
    fields = []
    for column, end in zip(columns, ends, strict=False):
        explanation = description[column.end() : end]
        null = _NULL.search(explanation)
        field = Field(
            name=column["label"],
            start=int(column["first"] or column["last"]) - 1,
            end=int(column["last"]),
            kind=_kind(column["letter"].upper(), int(column["repeat"] or 1)),
            unit=unit_text(column["unit"], "cds"),
            null=null[1] if null else "",
        )
        fields.append(field)
    return fields


def _kind(letter: str, repeat: int) -> Kind:
    if letter == "A":
        return "text"
    if repeat > 1:
        return "array"
    if letter == "I":
        return "integer"
    return "float"


def description_of(file: File, text: str) -> str | None:
    """The part of a ReadMe, packed with it or in its folder, that describes this data file."""
    if file.readme:
        return _description_in(decode(file.readme), file.path.name, text)
    for name in ("ReadMe", "ReadMe.txt"):  # a browser adds the suffix
        readme_path = file.path.with_name(name)
        if not readme_path.is_file():
            continue
        try:
            readme = decode(read_bytes(readme_path))
        except (InputError, UnicodeError):  # an unreadable ReadMe describes nothing
            continue
        return _description_in(readme, file.path.name, text)
    return None


def _description_in(readme: str, name: str, text: str) -> str | None:
    """The description of one data file, by its name or by a wildcard."""
    descriptions = {}
    for section in _DESCRIPTION.finditer(readme):
        for pattern in re.split(r"[\s,:]+", section["files"]):
            descriptions[pattern.removesuffix(".gz")] = section["columns"]
    # The ReadMe's summary gives each file's name, its length of line and its number of rows.
    listed = re.search(rf"^\s*{re.escape(name)}(?:\.gz)?\s+\d+\s+(?P<rows>\d+)\s", readme, re.M)

    description = descriptions.get(name)
    # `table*` is not meant for a table1.csv that someone has saved beside the originals.
    if not description and (listed or name.endswith(".dat")):
        matching = [pattern for pattern in descriptions if fnmatch(name, pattern)]
        description = descriptions[matching[0]] if matching else None

    if description and listed:
        rows = text.rstrip().count("\n") + 1
        if rows != int(listed["rows"]):
            raise InputError(
                f"The ReadMe lists {listed['rows']} rows, and the file has {rows}. It may be "
                "truncated: download it again."
            )
    return description
