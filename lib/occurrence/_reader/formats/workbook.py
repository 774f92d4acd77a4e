"""Excel workbooks: each cell as the sheet shows it, but with all its digits.

openpyxl's fast mode tells of neither formulas nor merges, so those come from the sheet's XML.
"""

from __future__ import annotations

import io
import re
import zipfile
from dataclasses import replace
from functools import partial
from itertools import pairwise
from typing import TYPE_CHECKING

import pandas as pd

from occurrence._common.errors import InputError, TableWarning, listing, warn
from occurrence._reader.formats import packing
from occurrence._reader.formats.choices import Choices, named
from occurrence._reader.formats.declarations import HeaderChoice
from occurrence._reader.formats.grid import from_rows
from occurrence._reader.formats.header import find_header
from occurrence._reader.formats.merges import unmerge
from occurrence._reader.formats.number_formats import as_shown
from occurrence._reader.formats.rows import Row
from occurrence._reader.table import Column, Table

if TYPE_CHECKING:
    from openpyxl.reader.excel import ExcelReader
    from openpyxl.worksheet._read_only import ReadOnlyWorksheet

_Cells = dict[int, dict[int, str]]  # by their row's number from 1, and their column's position
_WIDEST_GAP = 100  # empty columns; a wider gap leads only to a stray cell, and is closed
_FORMULA = re.compile(  # a cell element, c, that starts with a formula, f
    rb'<(?:\w+:)?c\b(?P<attributes>[^>]*\br="(?P<reference>\w+)"[^>]*)>\s*<(?:\w+:)?f\b'
)
_MERGE = re.compile(rb'mergeCell\s+ref="(\w+:\w+)"')


def sheets(content: bytes, header: HeaderChoice) -> Choices:
    """Each sheet of a workbook, by its name."""
    from openpyxl.reader.excel import ExcelReader

    archive = zipfile.ZipFile(io.BytesIO(content))
    if sum(part.file_size for part in archive.infolist()) > packing.MOST_BYTES:
        raise InputError("The workbook unpacks to more than the size limit. Save the sheet as CSV.")
    reader = ExcelReader(io.BytesIO(content), read_only=True, data_only=True, rich_text=True)
    reader.read()
    paths = {sheet.name: link.target for sheet, link in reader.parser.find_sheets()}
    # A program that cannot calculate may store 0 for each formula, and ask for a recalculation.
    stale = b'fullCalcOnLoad="1"' in archive.read(reader.parser.workbook_part_name)

    def load(sheet: ReadOnlyWorksheet) -> Table:
        xml = archive.read(paths[sheet.title])
        return _read(_filled_cells(reader, sheet, xml), xml, stale, header)

    return named([(sheet.title, partial(load, sheet)) for sheet in reader.wb.worksheets])


def _filled_cells(reader: ExcelReader, sheet: ReadOnlyWorksheet, xml: bytes) -> _Cells:
    """The cells that show anything.

    `iter_rows` would make up every empty row and cell before the last, which may be millions.
    """
    from openpyxl.cell.read_only import ReadOnlyCell
    from openpyxl.styles.stylesheet import Stylesheet
    from openpyxl.worksheet._reader import WorkSheetParser
    from openpyxl.xml.constants import ARC_STYLE
    from openpyxl.xml.functions import fromstring

    styles = Stylesheet()
    if ARC_STYLE in reader.valid_files:  # they tell which numbers are dates
        styles = Stylesheet.from_tree(fromstring(reader.archive.read(ARC_STYLE)))
    parser = WorkSheetParser(
        io.BytesIO(xml),
        reader.shared_strings,
        data_only=True,
        epoch=reader.wb.epoch,
        date_formats=styles.date_formats,
        timedelta_formats=styles.timedelta_formats,
        rich_text=True,
    )
    cells: _Cells = {}
    for number, row in parser.parse():
        for stored in row:
            cell = ReadOnlyCell(sheet, **stored)
            if cell.value is None:
                continue
            text = as_shown(_as_plain(cell.value), cell.number_format or "General")
            if text:
                cells.setdefault(number, {})[cell.column - 1] = text
    return cells


def _as_plain(value: object) -> object:
    """Text in several fonts as one string, with a caret to keep what is raised out of a number."""
    if not isinstance(value, list | tuple):
        return value
    text = ""
    after_raised = False
    for run in value:
        words = str(run)
        is_raised = hasattr(run, "font") and run.font.vertAlign == "superscript"
        touches_number = text.rstrip()[-1:].isdigit() if is_raised else words[:1].isdigit()
        if is_raised != after_raised and touches_number:
            text += "^"
        text += words
        after_raised = is_raised
    return text


def _read(cells: _Cells, xml: bytes, stale: bool, header: HeaderChoice) -> Table:
    uncalculated = _mark_uncalculated(cells, xml, stale)
    positions = sorted({position for row in cells.values() for position in row})
    # The row after each filled one is kept too, so that a gap becomes one blank row.
    numbers = sorted(set(cells) | {number + 1 for number in cells})
    rows = []
    for number in numbers:
        row = cells.get(number, {})
        rows.append([row.get(position, "") for position in positions])

    merged = [reference.decode() for reference in _MERGE.findall(xml)]
    if merged:
        unmerge(rows, numbers, positions, merged, find_header(rows, header, numbers))
    if uncalculated:
        warn(
            f"No value is stored for the formulas in {listing(uncalculated)}. To use them, open "
            "the workbook in a spreadsheet program, recalculate it and save it.",
            TableWarning,
        )
    if header.value == "none":  # the columns' names are their numbers, so the empty ones count
        return from_rows(_with_empty_cells(rows, positions), "xlsx", header, numbers=numbers)
    return _with_empty_columns(from_rows(rows, "xlsx", header, numbers=numbers), positions)


def _mark_uncalculated(cells: _Cells, xml: bytes, stale: bool) -> list[str]:
    """Put words, which are refused if they are used, where a formula has no value. List those."""
    from openpyxl.utils import coordinate_to_tuple

    if b"f>" not in xml:  # much quicker than the pattern
        return []
    uncalculated = []
    for formula in _FORMULA.finditer(xml):
        reference = formula["reference"].decode()
        number, column = coordinate_to_tuple(reference)
        row = cells.setdefault(number, {})
        text = row.get(column - 1)
        if stale:
            has_value = text not in (None, "0", "0%")
        else:  # a formula may give empty text
            has_value = text is not None or b't="str"' in formula["attributes"]
        if not has_value:
            uncalculated.append(reference)
            row[column - 1] = f"an uncalculated formula ({reference})"
    return uncalculated


def _gaps(positions: list[int]) -> list[int]:
    """How many empty columns to put back before each filled one."""
    gaps = positions[:1]
    for left, right in pairwise(positions):
        gap = right - left - 1
        gaps.append(gap if gap <= _WIDEST_GAP else 0)
    return gaps


def _with_empty_cells(rows: list[Row], positions: list[int]) -> list[Row]:
    gaps = _gaps(positions)
    widened = []
    for row in rows:
        cells = []
        for gap, cell in zip(gaps, row, strict=True):
            cells += ["" for _ in range(gap)]
            cells.append(cell)
        widened.append(cells)
    return widened


def _with_empty_columns(table: Table, positions: list[int]) -> Table:
    """Empty columns would have hidden the header, but `#3` must still be column C."""
    blank = pd.Series("", table.cells.index, dtype="str")
    columns: list[Column] = []
    cells = []
    for gap, column in zip(_gaps(positions), table.columns, strict=True):
        for _ in range(gap):
            columns.append(Column.of(len(columns), ""))
            cells.append(blank)
        columns.append(replace(column, position=len(columns)))
        cells.append(table[column])
    return replace(table, columns=columns, cells=pd.concat(cells, axis=1, ignore_index=True))
