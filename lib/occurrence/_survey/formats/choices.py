"""The several tables of one file, and the choice among them.

A table is not read until it is chosen, so that a fault in one does not stop another.
"""

from collections.abc import Callable, Sequence

from occurrence._common.errors import InputError, TableWarning, listing, warn
from occurrence._common.options import option
from occurrence._survey.formats.header import NoHeaderError
from occurrence._survey.table import Table, loose

Load = Callable[[], Table]
Choices = dict[str, Load]  # the tables in one file, by name


def named(tables: Sequence[tuple[str | None, Load]]) -> Choices:
    """Each table by its name, or by its number if it has none of its own."""
    names = [name for name, _ in tables]
    choices = {}
    for number, (name, load) in enumerate(tables, 1):
        if name and names.count(name) == 1:
            choices[name] = load
        else:
            choices[str(number)] = load
    return choices


def choose(tables: Choices, sheet: str | int | None) -> Table:
    """Read the table of this name or number, or else the first that has a header and rows."""
    if sheet is None:
        return _first_table(tables)
    for name, load in tables.items():
        if loose(name) == loose(str(sheet)):
            return load()
    for number, load in enumerate(tables.values(), 1):
        if str(number) == str(sheet):
            return load()
    raise InputError(
        f"{option('sheet')}: there is no {sheet!r}. Choose from {listing(tables, 40)}."
    )


def _first_table(tables: Choices) -> Table:
    names = list(tables)
    cover_sheets = []
    for name, load in tables.items():
        try:
            table = load()
        except NoHeaderError as error:
            cover_sheets.append(error)
            continue
        if table.cells.empty and name != names[-1]:  # an archive's table with no match
            continue
        if len(names) - len(cover_sheets) > 1:
            warn(
                f"The file holds the tables {listing(names)}. Read {name}; {option('sheet')} "
                "picks another.",
                TableWarning,
            )
        return table
    if cover_sheets:
        raise cover_sheets[0]
    raise InputError("The file holds no table. Save the table as CSV.")
