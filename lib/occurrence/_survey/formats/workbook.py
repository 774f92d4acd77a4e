"""Excel workbooks: each cell as the sheet shows it, but with all its digits."""

import io
import re
import zipfile
from bisect import bisect_left, bisect_right
from dataclasses import replace
from functools import cache, partial
from itertools import pairwise
from operator import eq, ge, gt, le, lt, ne
from typing import Any

import pandas as pd

from occurrence._common.errors import InputError, TableWarning, listing, warn
from occurrence._survey.columns.cells import looks_numeric
from occurrence._survey.formats.grid import fill_span, from_rows
from occurrence._survey.formats.header import HEAD_ROWS, Row, find_header
from occurrence._survey.formats.structured import Choices, named
from occurrence._survey.table import Column, Table

_WIDEST_GAP = 100  # empty columns; a wider gap leads only to a stray cell, and is closed
_LITERAL = r'"[^"]*"|\\.'
_UNSEEN = r"\[[^\]]*\]|[_*]."  # colours, conditions and padding
_TESTS = {"<": lt, "<=": le, ">": gt, ">=": ge, "=": eq, "<>": ne}


def sheets(content: bytes, most_bytes: int) -> Choices:
    from openpyxl.reader.excel import ExcelReader

    archive = zipfile.ZipFile(io.BytesIO(content))
    if sum(part.file_size for part in archive.infolist()) > most_bytes:
        raise InputError("The workbook unpacks to more than the size limit. Save the sheet as CSV.")
    reader = ExcelReader(io.BytesIO(content), read_only=True, data_only=True)
    reader.read()
    paths = {sheet.name: link.target for sheet, link in reader.parser.find_sheets()}
    # A program that cannot calculate may store 0 for each formula, and ask for a recalculation.
    stale = b'fullCalcOnLoad="1"' in archive.read(reader.parser.workbook_part_name)

    def load(sheet: Any) -> Table:
        xml = archive.read(paths[sheet.title])
        return _read(_filled_cells(reader, sheet, xml), xml, stale)

    return named([(sheet.title, partial(load, sheet)) for sheet in reader.wb.worksheets])


def _read(shown: dict[int, dict[int, str]], xml: bytes, stale: bool) -> Table:
    """openpyxl's fast mode tells of neither formulas nor merges, so those come from the XML."""
    from openpyxl.utils import coordinate_to_tuple

    unknown = []
    formulas = rb'<(?:\w+:)?c\b([^>]*\br="(\w+)"[^>]*)>\s*<(?:\w+:)?f\b'
    for attributes, place in re.findall(formulas, xml) if b"f>" in xml else ():
        number, column = coordinate_to_tuple(place.decode())
        row, i = shown.setdefault(number, {}), column - 1
        nothing = i not in row and (stale or b't="str"' not in attributes)
        if nothing or (stale and row.get(i) in ("0", "0%")):
            unknown.append(place.decode())
            row[i] = f"an uncalculated formula ({unknown[-1]})"  # refused if it is used

    used = sorted({i for row in shown.values() for i in row})
    numbers = sorted({*shown, *(number + 1 for number in shown)})  # one blank row for each gap
    rows = [[shown.get(number, {}).get(i, "") for i in used] for number in numbers]
    if merged := re.findall(rb'mergeCell\s+ref="(\w+:\w+)"', xml):
        _unmerge(rows, numbers, used, [place.decode() for place in merged])
    if unknown:
        warn(
            f"No value is stored for the formulas in {listing(unknown)}. To use them, open the "
            "workbook in a spreadsheet program, recalculate it and save it.",
            TableWarning,
        )
    return _with_empty_columns(from_rows(rows, "xlsx", numbers=numbers), used)


def _filled_cells(reader: Any, sheet: Any, xml: bytes) -> dict[int, dict[int, str]]:
    """The cells that show anything, by their row's number and their column's position.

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
    )
    shown: dict[int, dict[int, str]] = {}
    for number, cells in parser.parse():
        for cell in cells:
            if text := _shown(ReadOnlyCell(sheet, **cell)):
                shown.setdefault(number, {})[cell["column"] - 1] = text
    return shown


def _with_empty_columns(table: Table, used: list[int]) -> Table:
    """Empty columns would have hidden the header, but `#3` must still be column C."""
    blank = pd.Series("", table.cells.index, dtype="str")
    columns: list[Column] = []
    cells = []
    for (left, right), column in zip(pairwise([-1, *used]), table.columns, strict=True):
        gap = right - left - 1
        if left >= 0 and gap > _WIDEST_GAP:
            gap = 0
        for _ in range(gap):
            columns.append(Column.of(len(columns), ""))
            cells.append(blank)
        columns.append(replace(column, position=len(columns)))
        cells.append(table[column])
    return replace(table, columns=columns, cells=pd.concat(cells, axis=1, ignore_index=True))


def _unmerge(rows: list[Row], numbers: list[int], used: list[int], places: list[str]) -> None:
    """A merged value serves each row that it covers, and a merged heading each column."""
    from openpyxl.utils import range_boundaries

    header, across = find_header(rows[:HEAD_ROWS]), []
    ranges = {}
    for place in places:
        left, top, right, bottom = range_boundaries(place)
        above = bisect_left(numbers, top)  # from here on, rows are counted among those kept
        if top in numbers[above : above + 1]:
            ranges[place] = left, above + 1, right, bisect_right(numbers, bottom)
    tall = {top - 1 for _, top, _, bottom in ranges.values() if bottom > top}
    for place, (left, top, right, bottom) in ranges.items():
        if left - 1 not in used:
            continue
        first, *others = (i for i, column in enumerate(used) if left <= column + 1 <= right)
        row, below = rows[top - 1], rows[min(bottom, len(rows) - 1)]
        fill_span(rows, top - 1, first, bottom - top + 1)
        if top > header.end:
            across += [place] * bool(others and looks_numeric(row[first]) and "<" not in row[first])
        elif top > header.start or top - 1 in tall:
            for i in others:
                # A name of its own will do, and a bare "error" goes with its neighbour.
                own = bottom < header.end and below[i] and below.count(below[i]) == 1
                if not own and not re.match("(?i)err|unc|sig|[σ±]", below[i]):
                    row[i] = row[first]
    if across:
        warn(
            f"A number merged across columns was given only to the first: {listing(across)}. "
            "If it belongs to the others too, unmerge the cells and fill them in.",
            TableWarning,
        )


def _shown(cell: Any) -> str:
    value = cell.value
    if value is None:
        return ""
    number_format = cell.number_format or "General"
    if isinstance(value, bool) or not isinstance(value, int | float):
        side = "@" in number_format and re.search(r'([<≤>≥])["\\ ]*@', number_format)
        return f"{side[1] if side else ''}{value}"
    sections = _sections(number_format)
    test, bound, scale, form = next((s for s in sections if s[0](value, s[1])), sections[-1])
    if (
        (test, bound) == (lt, 0) and form[0] != "{" and "-" not in number_format
    ):  # a minus typed to get a limit's format
        value = -value
    return str(form.replace("{}", str(value) if scale == 1 else f"{value * scale:.12g}"))


@cache
def _sections(number_format: str) -> list[tuple[Any, ...]]:
    """For each part of a format: the test and bound that choose it, its scale and its form."""
    parts = re.findall(rf"(?:^|;)((?:{_LITERAL}|{_UNSEEN}|[^;])*)", number_format)[:3]
    parts = [part for part in parts if "@" not in part] or ["General"]
    defaults = [(gt if len(parts) > 2 else ge, 0.0), (lt, 0.0), (eq, 0.0)]
    sections = []
    for part, (test, bound) in zip(parts, defaults, strict=False):
        if condition := re.search(r"\[(<>|[<>]=?|=)\s*([-+\d.eE]+)\]", part):
            test, bound = _TESTS[condition[1]], float(condition[2])
        seen = re.sub(rf"({_LITERAL})|{_UNSEEN}", r"\1", part)
        code, text = re.sub(_LITERAL, "", seen), re.sub(r'["\\\s]', "", seen)
        side = text[:1] if text[:1] in "<≤≲>≥≳" else ""
        # Only a bare % multiplies. Last commas divide by 1000, which a letter such as k undoes.
        thousands = re.search(r"[0#?](,+)$", text)
        scale = 100 ** code.count("%") / 1000 ** len(thousands[1] if thousands else "")
        fixed = side and looks_numeric(text) and not re.search("[0#?]", code)  # as in "<30"
        sections.append((test, bound, scale, text if fixed else side + "{}" + "%" * ("%" in text)))
    return sections
