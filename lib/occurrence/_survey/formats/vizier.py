"""VizieR's delimited exports: each table has a row of names, one of units and one of dashes."""

import re
from dataclasses import replace
from functools import partial

from occurrence._method.errors import InputError, warn
from occurrence._survey.formats.delimited import read_delimited
from occurrence._survey.formats.structured import CDS_FACTOR, Choices, named, unit_text
from occurrence._survey.formats.votable import check_status
from occurrence._survey.table import Column, Table
from occurrence._survey.units import parse_unit

_HEADER = re.compile(r"^#?(?P<names>.*)\n#?(?P<units>.*)\n#?-+(?P<gap>[\t;|,])[-\t;|,]+ *$", re.M)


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
    infos = dict(found := re.findall(r"\n#INFO[ \t]+([^=\s]+)=([^\t\n]*)", text))
    for name, value in found:
        check_status(name, value)
    tables, line = [], 0
    for part in re.split(r"\n(?=#Table\b)", text):
        if header := _HEADER.search(part[: 2**18]):
            title = re.match(r"#Table.*\n#Name: *(\S+)|#Table\s+(\S*?):|", part)
            load = partial(_read, part, header, line, infos.get("-out.max", "").strip())
            tables.append((title and (title[1] or title[2]), load))
        line += part.count("\n") + 1
    return named(tables)


def _read(part: str, header: re.Match[str], line: int, most_rows: str) -> Table:
    # The next table's comments are no rows of this one.
    body = re.split(r"\n#RESOURCE=", part[header.end() :])[0]
    line += part.count("\n", 0, header.start())
    table = read_delimited(f"{header['names']}\n\n{body}", header["gap"], line)
    units = header["units"].split(header["gap"])
    if len(units) != len(table.columns) and not header["units"][:1].isspace():
        raise InputError(f"Row {line + 2} does not give each column a unit or a blank. Mend it.")
    given = {i: unit_text(unit, "cds") for i, unit in enumerate(units)}
    if str(len(table.cells)) == most_rows:
        warn(
            f"The table has just the {most_rows} rows that VizieR was asked for at most, so it "
            "may be truncated. Export it again with the maximum set to unlimited."
        )
    columns = [Column.of(c.position, c.header, given.get(c.position)) for c in table.columns]
    return replace(table, columns=columns)
