"""VizieR's delimited exports: each table has a row of names, one of units and one of dashes."""

import re
from dataclasses import replace
from functools import partial

from occurrence._common.errors import TableWarning, warn
from occurrence._reader.formats.choices import Choices, named
from occurrence._reader.formats.declarations import UNDECLARED
from occurrence._reader.formats.delimited import read_delimited
from occurrence._reader.formats.endings import check_program_ending, check_status
from occurrence._reader.formats.structured import CDS_FACTOR, unit_text
from occurrence._reader.formats.text import HEAD_CHARACTERS
from occurrence._reader.formats.unmatched import with_unmatched_units
from occurrence._reader.table import Column, Table
from occurrence._units.units import parse_unit

_HEADER = re.compile(
    r"""
    ^\#? (?P<names>.*) \n
    \#? (?P<units>.*) \n
    \#? -+ (?P<delimiter>[\t;|,]) [-\t;|,]+ [ ]*$
    """,
    re.M | re.VERBOSE,
)
_OWN_COMMENT = re.compile(r"^#(?:RESOURCE=|Table\t|Column\t)", re.M)
_INFO = re.compile(r"\n#INFO[ \t]+([^=\s]+)=([^\t\n]*)")
_TITLE = re.compile(r"#Table.*\n#Name: *(?P<name>\S+)|#Table\s+(?P<label>\S*?):")
_NEXT_CATALOGUE = "\n#RESOURCE="


def is_vizier(head: str) -> bool:
    """Tell by its comments or, if those were removed, by brackets used as only it uses them."""
    header = _HEADER.search(head)
    if not header:
        return False
    if _OWN_COMMENT.search(head):
        return True
    units = [unit.strip() for unit in header["units"].split(header["delimiter"])]
    some_bracketed = any(unit.startswith("[") for unit in units)
    return some_bracketed and any(CDS_FACTOR.match(unit) or _is_bare_unit(unit) for unit in units)


def _is_bare_unit(text: str) -> bool:
    return text[:1].isalnum() and bool(parse_unit(text))


def vizier_tables(text: str) -> Choices:
    """Each table of an export, by its name."""
    most_rows = dict(_INFO.findall(text)).get("-out.max", "").strip()
    parts = re.split(r"\n(?=#Table\b)", text)

    def load(index: int, header: re.Match[str], offset: int) -> Table:
        for name, value in _infos_about(index, parts):
            check_status(name, value)
        if index == len(parts) - 1:
            check_program_ending(text)
        return _read(parts[index], header, offset, most_rows)

    tables = []
    offset = 0
    for index, part in enumerate(parts):
        header = _HEADER.search(part[:HEAD_CHARACTERS])
        if header:
            tables.append((_title(part), partial(load, index, header, offset)))
        offset += part.count("\n") + 1
    return named(tables)


def _title(part: str) -> str | None:
    title = _TITLE.match(part)
    if not title:
        return None
    return title["name"] or title["label"]


def _infos_about(index: int, parts: list[str]) -> list[tuple[str, str]]:
    """Every INFO but those under another table. One that ends the file may be about them all."""
    infos = []
    for other, part in enumerate(parts):
        if other not in (0, index, len(parts) - 1):
            _, _, part = part.partition(_NEXT_CATALOGUE)
        infos += _INFO.findall(part)
    return infos


def _read(part: str, header: re.Match[str], offset: int, most_rows: str) -> Table:
    """`offset` is the number of lines in the file above this part."""
    body, _, _ = part[header.end() :].partition(_NEXT_CATALOGUE)
    offset += part.count("\n", 0, header.start())
    # Blank lines take the place of the units and the dashes, so that rows keep their numbers.
    table = read_delimited(f"{header['names']}\n\n{body}", UNDECLARED, header["delimiter"], offset)
    units = [unit_text(unit, "cds") for unit in header["units"].split(header["delimiter"])]
    if str(len(table.cells)) == most_rows:
        warn(
            f"The table has just the {most_rows} rows that VizieR was asked for at most, so it "
            "may be truncated. Export it again with the maximum set to unlimited.",
            TableWarning,
        )
    if len(units) != len(table.columns) and not header["units"][:1].isspace():
        return with_unmatched_units(table, [unit for unit in units if unit], offset + 2)
    unit_at = dict(enumerate(units))
    columns = [
        Column.of(column.position, column.header, unit_at.get(column.position))
        for column in table.columns
    ]
    return replace(table, columns=columns)
