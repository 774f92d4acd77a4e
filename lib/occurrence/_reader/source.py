"""A table as it was when it was opened. A survey keeps this, and never goes back to its file."""

import os
from dataclasses import dataclass, field, replace
from pathlib import Path

from occurrence._common.errors import InputError
from occurrence._common.types import TableLike
from occurrence._reader.formats.declarations import HeaderChoice
from occurrence._reader.formats.files import open_table
from occurrence._reader.table import Table
from occurrence._survey.survey import Background


@dataclass(frozen=True)
class Source:
    """The cells of one table, and where they came from."""

    table: Table
    name: str  # for the provenance
    sha256: str
    label: str  # for the account
    path: Path | None  # None for a table that was given in memory
    sheet: str | int | None
    header: int | str | None
    background: Background = field(default_factory=Background)

    def fresh_table(self) -> Table:
        """The table for one reading, which will add notes of its own."""
        return replace(self.table, notes=list(self.table.notes))


def open_source(
    given: TableLike | Source,
    sheet: str | int | None = None,
    header: int | str | None = None,
    *,
    is_joined: bool = False,
) -> Source:
    """Open a path, a DataFrame or an astropy Table, unless it is open in this way already."""
    if isinstance(given, Source):
        return _reopened(given, sheet, header, is_joined)
    if is_joined:
        table, provenance = open_table(given, sheet, sheet_option="join_sheet", header_option=None)
    else:
        table, provenance = open_table(given, sheet, header)
    path = None
    if isinstance(given, str | os.PathLike):
        path = Path(os.path.expanduser(given)).absolute()  # noqa: PTH111 (as open_table has it)
    label = provenance["input"]
    if label != table.format:
        label += f" ({table.format})"
    return Source(
        table=table,
        name=provenance["input"],
        sha256=provenance["sha256"],
        label=label,
        path=path,
        sheet=sheet,
        header=header,
    )


def _reopened(
    source: Source, sheet: str | int | None, header: int | str | None, is_joined: bool
) -> Source:
    """Only another sheet or header needs the file again, which must then be the same file."""
    if source.path is None:
        HeaderChoice.parse(header, "header").refuse_for(source.table.format)
        return source
    if sheet == source.sheet and header == source.header:
        return source
    other = open_source(source.path, sheet, header, is_joined=is_joined)
    if other.sha256 != source.sha256:
        raise InputError(
            f"{source.name} has changed since it was read, so its other sheets and lines are lost. "
            "Read it afresh with read_survey."
        )
    return other
