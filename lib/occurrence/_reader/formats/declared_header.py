"""The header of a table whose user has said where the names are, or that there are none."""

import re
from collections.abc import Sequence

from occurrence._reader.cells import looks_numeric
from occurrence._reader.formats.declarations import HeaderChoice
from occurrence._reader.formats.layout import Layout
from occurrence._reader.formats.rows import (
    Row,
    filled,
    has_numbers,
    is_comment,
    is_rule,
    rows_of_data,
)


def index_of_names(
    rows: list[Row], numbers: Sequence[int], number: int, choice: HeaderChoice
) -> int:
    """Where among the rows the declared one is. It is refused unless it could hold names."""
    last = max(numbers[index] for index, row in enumerate(rows) if filled(row))
    if number > last:
        raise choice.refusal(f"the table ends at row {last}. Give the row that holds the names.")
    if number not in numbers or is_rule(rows[numbers.index(number)]):
        raise choice.refusal(
            f"row {number} is blank, or only a rule. Give the row that holds the names, counting "
            "blank lines and comments too."
        )
    index = numbers.index(number)
    data = rows_of_data(rows[index + 1 :])
    if not data:
        raise choice.refusal(
            f"there are no rows of numbers under row {number}. Give the row that holds the names."
        )
    if Layout.of(data).could_be_data(rows[index]) and not _is_a_series(rows[index]):
        shown = ", ".join(filled(rows[index]))[:60]
        raise choice.refusal(
            f"row {number} ({shown}) holds numbers like the rows under it, not names. Give the row "
            "that holds the names, or if these are names, call the first column Name. "
            f"{choice.cure_for_no_names()}"
        )
    return index


def _is_a_series(row: Row) -> bool:
    """Whether its numbers run one way, as years or frequencies do, beside nothing but headings."""
    values = []
    for cell in filled(row):
        plain = re.fullmatch(r"(\d+\.?\d*) ?[^\W\d]*", cell)  # perhaps with a unit
        if plain:
            values.append(float(plain[1]))
        elif looks_numeric(cell) or len(cell) == 1 or re.search(r"\d", cell):
            return False  # a limit, an error or an object's name
    rising = sorted(set(values))
    return values in (rising, rising[::-1])


def index_of_data(rows: list[Row], numbers: Sequence[int], choice: HeaderChoice) -> int:
    """Where a table with no names starts, under any comments and title."""
    layout = Layout.of(rows_of_data(rows))
    index = 0
    while _precedes_data(rows[index], layout) and rows_of_data(rows[index + 1 :]):
        index += 1
    headings = layout.over_numbers(rows[index])
    # The same word in each column may be a code for no value.
    if not has_numbers(rows[index]) and len(set(headings)) > 1:
        raise choice.refusal(
            f"row {numbers[index]} holds names ({', '.join(headings)[:60]}), not numbers. Leave "
            f"the option out, or give {choice.spelt(numbers[index])}."
        )
    return index


def _precedes_data(row: Row, layout: Layout) -> bool:
    if is_rule(row):
        return True
    if is_comment(row):  # but `#1` may be an object's name
        return not (re.match(r"#\d", row[0]) and layout.could_be_data(row))
    if re.match(r"(?i)table\b", row[0]):
        return True
    return len(row) != layout.length and not has_numbers(row) and len(filled(row)) != layout.width
