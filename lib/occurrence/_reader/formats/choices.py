"""The several tables of one file, and the choice among them.

A table is not read until it is chosen, so that a fault in one does not stop another.
"""

from collections.abc import Callable, Sequence

from occurrence._common.errors import InputError, TableWarning, listing, warn
from occurrence._common.options import option
from occurrence._reader.formats.declarations import SheetChoice
from occurrence._reader.formats.header import NoHeaderError
from occurrence._reader.table import Table, loose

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


def choose(tables: Choices, sheet: SheetChoice) -> Table:
    """Read the table of this name or number, or else the first that has a header and rows."""
    if sheet.value is None:
        return _first_table(tables, sheet)
    names = list(tables)
    index = find_name(names, sheet.value)
    if index is None:
        raise refuse_sheet(sheet, names)
    return tables[names[index]]()


def find_name(names: list[str], wanted: str | int) -> int | None:
    """The index of a name: as it is written, without its case and punctuation, or by number."""
    text = str(wanted)
    if text in names:
        return names.index(text)
    for index, name in enumerate(names):
        if loose(name) == loose(text):
            return index
    for index in range(len(names)):
        if str(index + 1) == text:
            return index
    return None


def refuse_sheet(sheet: SheetChoice, names: list[str]) -> InputError:
    """The error for a choice that is none of these."""
    return InputError(
        f"{option(sheet.option_name or 'sheet')}: there is no {sheet.value!r}. Choose from "
        f"{listing(names, 40)}."
    )


def _first_table(tables: Choices, sheet: SheetChoice) -> Table:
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
                f"The file holds the tables {listing(names)}. Read {name}; {sheet.cure()}.",
                TableWarning,
            )
        return table
    if cover_sheets:
        raise cover_sheets[0]
    raise InputError("The file holds no table. Save the table as CSV.")
