"""A workbook's merged cells: a value serves each row that it covers, and a heading each column."""

import re
from bisect import bisect_left, bisect_right
from dataclasses import dataclass

from occurrence._common.errors import TableWarning, listing, warn
from occurrence._reader.cells import looks_numeric
from occurrence._reader.formats.header import Header
from occurrence._reader.formats.rows import Row, fill_span

_ERROR_HEADING = re.compile("err|unc|sig|[σ±]", re.I)


@dataclass(frozen=True)
class _Merge:
    """A range of cells, by its indices among the rows and the columns that were kept."""

    reference: str  # such as B2:C4
    top: int
    end: int  # the row below it
    columns: list[int]  # none, if its first column is empty throughout


def unmerge(
    rows: list[Row], numbers: list[int], positions: list[int], references: list[str], header: Header
) -> None:
    """Fill the cells that each merge covers.

    `numbers` and `positions` tell where in the sheet each of the rows and columns is.
    """
    merges = _locate(references, numbers, positions)
    tall_rows = {merge.top for merge in merges if merge.end - merge.top > 1}
    shared_numbers = []
    for merge in merges:
        if not merge.columns:
            continue
        fill_span(rows, merge.top, merge.columns[0], merge.end - merge.top)
        if merge.top < header.start < merge.end:  # a tall heading, above the declared row
            rows[header.start][merge.columns[0]] = rows[merge.top][merge.columns[0]]
        if merge.top >= header.end:
            cell = rows[merge.top][merge.columns[0]]
            if len(merge.columns) > 1 and looks_numeric(cell) and "<" not in cell:
                shared_numbers.append(merge.reference)
        elif merge.top >= header.start or merge.top in tall_rows:
            _spread_heading(rows, merge, header)
    if shared_numbers:
        warn(
            "A number merged across columns was given only to the first: "
            f"{listing(shared_numbers)}. If it belongs to the others too, unmerge the cells and "
            "fill them in.",
            TableWarning,
        )


def _locate(references: list[str], numbers: list[int], positions: list[int]) -> list[_Merge]:
    from openpyxl.utils import range_boundaries

    merges = []
    for reference in dict.fromkeys(references):
        left, top, right, bottom = range_boundaries(reference)  # counted from 1
        top_index = bisect_left(numbers, top)
        if top_index == len(numbers) or numbers[top_index] != top:
            continue
        columns = []
        if left - 1 in positions:
            columns = list(range(positions.index(left - 1), bisect_left(positions, right)))
        merges.append(_Merge(reference, top_index, bisect_right(numbers, bottom), columns))
    return merges


def _spread_heading(rows: list[Row], merge: _Merge, header: Header) -> None:
    first, *others = merge.columns
    row = rows[merge.top]
    below = rows[min(merge.end, len(rows) - 1)]
    for column in others:
        # A name of its own will do, and a bare "error" goes with its neighbour.
        name = below[column]
        has_own_name = merge.end < header.end and name != "" and below.count(name) == 1
        if not has_own_name and not _ERROR_HEADING.match(name):
            row[column] = row[first]
