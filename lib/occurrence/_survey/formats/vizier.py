"""VizieR's delimited exports: each table has a row of names, one of units and one of dashes."""

import re
from dataclasses import replace
from functools import partial

from occurrence._common.errors import TableWarning, warn
from occurrence._survey.columns.units import parse_unit
from occurrence._survey.formats.delimited import read_delimited
from occurrence._survey.formats.endings import check_program_ending
from occurrence._survey.formats.structured import CDS_FACTOR, Choices, named, unit_text
from occurrence._survey.formats.unmatched import with_unmatched_units
from occurrence._survey.formats.votable import check_status
from occurrence._survey.table import Column, Table

_HEADER = re.compile(r"^#?(?P<names>.*)\n#?(?P<units>.*)\n#?-+(?P<gap>[\t;|,])[-\t;|,]+ *$", re.M)
_INFO = re.compile(r"\n#INFO[ \t]+([^=\s]+)=([^\t\n]*)")


def is_vizier(head: str) -> bool:
    """By its comments or, if those were removed, by units that use brackets as only it does."""
    header = _HEADER.search(head)
    if not header or re.search(r"^#(?:RESOURCE=|Table\t|Column\t)", head, re.M):
        return bool(header)
    units = [unit.strip() for unit in header["units"].split(header["gap"])]
    return any(unit.startswith("[") for unit in units) and any(
        re.match(CDS_FACTOR, unit) or (unit[:1].isalnum() and parse_unit(unit)) for unit in units
    )


def vizier_tables(text: str) -> Choices:
    most_rows = dict(_INFO.findall(text)).get("-out.max", "").strip()
    parts = re.split(r"\n(?=#Table\b)", text)

    def load(place: int, header: re.Match[str], line: int) -> Table:
        for name, value in _infos_about(place, parts):
            check_status(name, value)
        if place == len(parts) - 1:
            check_program_ending(text)
        return _read(parts[place], header, line, most_rows)

    tables, line = [], 0
    for place, part in enumerate(parts):
        if header := _HEADER.search(part[: 2**18]):
            title = re.match(r"#Table.*\n#Name: *(\S+)|#Table\s+(\S*?):|", part)
            tables.append((title and (title[1] or title[2]), partial(load, place, header, line)))
        line += part.count("\n") + 1
    return named(tables)


def _infos_about(place: int, parts: list[str]) -> list[tuple[str, str]]:
    """Every INFO but those under another table. One that ends the file may be about them all."""
    infos = []
    for other, part in enumerate(parts):
        if other not in (0, place, len(parts) - 1):
            part = part.partition("\n#RESOURCE=")[2]
        infos += _INFO.findall(part)
    return infos


def _read(part: str, header: re.Match[str], line: int, most_rows: str) -> Table:
    # The next table's comments are no rows of this one.
    body = re.split(r"\n#RESOURCE=", part[header.end() :])[0]
    line += part.count("\n", 0, header.start())
    table = read_delimited(f"{header['names']}\n\n{body}", header["gap"], line)
    units = header["units"].split(header["gap"])
    given = {i: unit_text(unit, "cds") for i, unit in enumerate(units)}
    if str(len(table.cells)) == most_rows:
        warn(
            f"The table has just the {most_rows} rows that VizieR was asked for at most, so it "
            "may be truncated. Export it again with the maximum set to unlimited.",
            TableWarning,
        )
    if len(units) != len(table.columns) and not header["units"][:1].isspace():
        return with_unmatched_units(table, [unit for unit in given.values() if unit], line + 2)
    columns = [Column.of(c.position, c.header, given.get(c.position)) for c in table.columns]
    return replace(table, columns=columns)
