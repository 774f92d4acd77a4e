"""A table as it was when it was opened. A survey keeps this, and never goes back to its file."""

import os
from dataclasses import dataclass, field, replace
from pathlib import Path

from occurrence._common.errors import InputError
from occurrence._survey.background import Background
from occurrence._survey.formats.files import open_table
from occurrence._survey.table import Table


@dataclass(frozen=True)
class Source:
    """The cells of one table, and where they came from."""

    table: Table
    name: str
    sha256: str
    label: str  # for the account
    path: Path | None
    sheet: str | int | None
    background: Background = field(default_factory=Background)

    def fresh_table(self) -> Table:
        """The table for one reading, which will add notes of its own."""
        return replace(self.table, notes=list(self.table.notes))


def open_source(given: object, sheet: str | int | None = None) -> Source:
    """Open a path, a DataFrame or an astropy Table, unless it is open at this sheet already."""
    if isinstance(given, Source):
        if sheet == given.sheet or given.path is None:
            return given
        return _other_sheet(given, sheet)
    table, found = open_table(given, sheet)
    path = None
    if isinstance(given, str | os.PathLike):
        path = Path(given).expanduser().absolute()
    label = f"{found['input']} ({table.format})"
    return Source(table, found["input"], found["sha256"], label, path, sheet)


def _other_sheet(source: Source, sheet: str | int | None) -> Source:
    other = open_source(source.path, sheet)
    if other.sha256 != source.sha256:
        raise InputError(
            f"{source.name} has changed since it was read, so its other sheets are lost. Read it "
            "afresh with read_survey."
        )
    return other
