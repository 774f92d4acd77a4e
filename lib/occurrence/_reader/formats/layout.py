"""The shape of a table's rows of data, by which a row of names is told from one more of them."""

import re
from dataclasses import dataclass

from occurrence._reader.cells import looks_numeric
from occurrence._reader.formats.rows import Row, count_numbers, filled, usual_width

_HEADING_OF_NAMES = re.compile(
    r"""
    (?<![a-z])
    (?: name | id | source | src | object | obj | target | star | galaxy | cluster | pulsar
      | system | host | designation | identifier | field | sample )
    s? (?![a-z]) [^\d]* $       # `Star 1` is an object
    """,
    re.I | re.VERBOSE,
)


def heads_names(cell: str) -> bool:
    """Whether it is a heading such as `Name` or `Source ID`."""
    return bool(_HEADING_OF_NAMES.search(cell))


@dataclass(frozen=True)
class Layout:
    """What the rows of data have in common."""

    length: int  # the cells in a row
    width: int  # the same, without the empty columns at the end
    numeric: list[int]  # the columns that hold mostly numbers

    @classmethod
    def of(cls, data: list[Row]) -> "Layout":
        """From rows that hold numbers."""
        length = usual_width(data)
        regular = [row for row in data if len(row) == length]
        columns = [filled(list(cells)) for cells in zip(*regular, strict=True)]
        width = max(number for number, cells in enumerate(columns, 1) if cells)
        numeric = [
            position
            for position, cells in enumerate(columns)
            if 2 * count_numbers(cells) > len(cells)
        ]
        return cls(length, width, numeric)

    def is_short(self, row: Row) -> bool:
        """Whether a row lacks cells. A delimiter that ends every row does not count as one."""
        cells = len(row)
        if not row[-1].strip():
            cells -= 1
        return len(row) < self.length and cells < self.width

    def over_numbers(self, row: Row) -> Row:
        """The filled cells of a row that stand in the columns of numbers."""
        return filled([row[position] for position in self.numeric if position < len(row)])

    def could_be_data(self, row: Row) -> bool:
        """Whether a row has no word in any column of numbers, nor a heading such as `Name`."""
        if not self.numeric or len(row) < self.width:
            return False
        if any(heads_names(cell) for cell in row):
            return False
        return all(looks_numeric(cell) for cell in self.over_numbers(row))
