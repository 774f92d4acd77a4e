"""Text split by commas, tabs, semicolons or bars."""

import csv
import io
import re
from collections.abc import Callable, Iterable, Iterator

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.csv

from occurrence._common.errors import InputError
from occurrence._reader.formats.declarations import UNDECLARED, HeaderChoice
from occurrence._reader.formats.endings import check_typed_ending
from occurrence._reader.formats.grid import assemble, from_rows
from occurrence._reader.formats.header import NoHeaderError, find_header
from occurrence._reader.formats.rows import (
    Row,
    filled,
    has_numbers,
    is_comment,
    is_rule,
    rows_of_data,
    usual_width,
)
from occurrence._reader.formats.spaced import read_spaced
from occurrence._reader.formats.structured import from_columns
from occurrence._reader.table import Table

_FORMATS = {  # commas, which may be decimal, come last
    "\t": "tab-separated text",
    ";": "semicolon-separated text",
    "|": "bar-separated text",
    ",": "comma-separated text",
}
_EXCEL_HINT = re.compile(r'"?sep=."?[,;\t]*')
_LARGE = 2**20  # characters, from which pyarrow's speed is needed


def read_text(text: str, choice: HeaderChoice) -> Table:
    """Read a whole file, with a warning if it seems to stop inside its last row."""
    if choice.rows_above:
        text = _blank_above_names(text, choice)
    table = read_delimited(text, choice)
    delimiters = {format: delimiter for delimiter, format in _FORMATS.items()}
    check_typed_ending(text, table, delimiters.get(table.format))
    return table


def _blank_above_names(text: str, choice: HeaderChoice) -> str:
    """What stands above the names must not sway the splitting. Its lines stay, to be counted."""
    last_line = text.rstrip().count("\n") + 1
    if choice.rows_above >= last_line:
        raise choice.refusal(f"the file ends at line {last_line}. Give the line of the names.")
    *above, rest = text.split("\n", choice.rows_above)
    if not has_numbers(re.split(r"[\s,;|]+", rest.partition("\n")[2][:_LARGE])):
        raise choice.refusal("there are no rows of numbers under it. Give the line of the names.")
    return "".join("\n" for _ in above) + rest


def read_delimited(
    text: str, choice: HeaderChoice, delimiter: str | None = None, offset: int = 0
) -> Table:
    """Read text by its delimiter, or by its spaces if it has none.

    `offset` is the number of lines in the file above this text.
    """
    lines = text[:_LARGE].split("\n", choice.head_rows)[: choice.head_rows]
    if _EXCEL_HINT.fullmatch(lines[0]):
        text = text.removeprefix(lines[0])
        lines[0] = ""
    delimiter = delimiter or _choose_delimiter(lines, choice)
    if delimiter is None:
        words = _grid_of_words(text, lines[0]) if choice.value in (None, 1) else None
        return words or read_spaced(text, choice)
    format = _FORMATS[delimiter]
    decimal_comma = delimiter == ";"

    head, last_lines = _split_head(lines, delimiter)
    header = find_header(head, choice, range(offset + 1, offset + len(head) + 1))
    header_lines = last_lines[header.end - 1] if header.end else 0
    body = text.split("\n", header_lines)[-1]
    width = len(header.names)
    if width != usual_width(head) or len(body) < _LARGE or ' "' in body:
        # Python's parser is the more forgiving, and fast enough for all but huge tables.
        rows = head[: header.end] + _split(body, delimiter, offset + header.end)
        return from_rows(rows, format, choice, offset, decimal_comma=decimal_comma)
    frame, ragged = _split_large(body, delimiter, width, offset + header.end)
    return assemble(header, frame, ragged, format, choice, decimal_comma=decimal_comma)


def _choose_delimiter(lines: list[str], choice: HeaderChoice) -> str | None:
    """The one that splits a header, and clearly the most rows alike."""
    best = None
    best_has_header = False
    best_count = 0
    for delimiter in _FORMATS:
        if not any(delimiter in line for line in lines):
            continue
        rows = [_split_line(line[:100_000], delimiter) for line in lines]
        width = usual_width(rows)
        if width <= 1:
            continue
        count = sum(len(row) == width for row in rows_of_data(rows))
        if choice.value is None:
            has_header = _has_several_names(rows)
        elif _suits_declaration(rows, count, choice):
            has_header = True
        else:
            continue
        is_better = count > 1.5 * best_count if has_header == best_has_header else has_header
        if is_better:
            best = delimiter
            best_has_header = has_header
            best_count = count
    return best


def _has_several_names(rows: list[Row]) -> bool:
    try:
        return len(filled(find_header(rows, UNDECLARED).names)) > 1
    except NoHeaderError:
        return False


def _suits_declaration(rows: list[Row], count: int, choice: HeaderChoice) -> bool:
    """Whether the delimiter splits the row of names, or else `count` is most of the rows."""
    if choice.value != "none" and len(rows[choice.rows_above]) > 1:
        return True
    others = [row for row in rows if not is_rule(row) and not is_comment(row)]
    return 2 * count >= len(others)


def _grid_of_words(text: str, first_line: str) -> Table | None:
    """A plain grid with no numbers, such as names and their groups for a join."""
    for delimiter, format in _FORMATS.items():
        if delimiter not in first_line:
            continue
        rows = [row for row in _split(text, delimiter, 0) if row]
        widths = {len(row) for row in rows}
        is_grid = len(rows) > 1 and len(widths) == 1 and len(rows[0]) > 1
        if is_grid and not any(has_numbers(row) for row in rows):
            columns = [(name, pd.Series(cells), None) for name, *cells in zip(*rows, strict=True)]
            return from_columns(columns, format)
    return None


def _reader(lines: Iterable[str], delimiter: str) -> Iterator[Row]:
    return csv.reader(lines, delimiter=delimiter, skipinitialspace=True)


def _split_line(line: str, delimiter: str) -> Row:
    return next(_reader([line], delimiter), [])


def _split_head(lines: list[str], delimiter: str) -> tuple[list[Row], list[int]]:
    """The first rows, and the line on which each ends: a quoted cell may span several."""
    head = "\n".join(_without_lone_quote(line) for line in lines)
    reader = csv.reader(io.StringIO(head), delimiter=delimiter, skipinitialspace=True)
    rows = []
    last_lines = []
    for row in reader:
        rows.append(row)
        last_lines.append(reader.line_num)
    return rows, last_lines


def _without_lone_quote(line: str) -> str:
    """A lone quotation mark in a comment must not open a cell."""
    if line.startswith("#") and line.count('"') % 2:
        return line.replace('"', "")
    return line


def _split(body: str, delimiter: str, offset: int) -> list[Row]:
    """Every row, through Python's parser."""
    # The last line is a sentinel, which an unclosed quotation mark would swallow.
    lines = io.StringIO(body.rstrip("\n") + "\n\0")
    rows: list[Row] = []
    try:
        for row in _reader(lines, delimiter):
            if _swallows_rows(row, delimiter):
                raise _unclosed_quote(offset + len(rows) + 1)
            rows.append(row)
    except csv.Error:
        raise _unclosed_quote(offset + len(rows) + 1) from None
    return rows[:-1]


def _swallows_rows(row: Row, delimiter: str) -> bool:
    """Whether a cell of several lines holds the sentinel, or a whole row's delimiters."""
    for cell in row:
        if "\n" in cell and ("\0" in cell or cell.count(delimiter) >= max(len(row) - 1, 2)):
            return True
    return False


def _unclosed_quote(number: int) -> InputError:
    return InputError(
        f"Row {number} opens a quotation mark that it does not close, which would swallow the "
        "rows after it. The file may be damaged: close or remove the mark."
    )


def _split_large(
    body: str, delimiter: str, width: int, offset: int
) -> tuple[pd.DataFrame, dict[int, Row]]:
    """The rows of the right width and the rest, by row number, through pyarrow."""
    ragged: dict[int, Row] = {}

    def keep_aside(row: pyarrow.csv.InvalidRow) -> str:
        ragged[offset + row.number] = _split_line(row.text, delimiter)
        return "skip"

    try:
        frame = _parse_with_arrow(body, delimiter, width, None)
    except pa.ArrowInvalid:
        frame = _parse_with_arrow(body, delimiter, width, keep_aside)

    row_count = len(frame) + len(ragged)
    if '"' in body and row_count != _count_lines(body):
        _split(body, delimiter, offset)  # some cell spans lines: check that it should
    numbers = np.arange(row_count) + offset + 1
    ragged_indices = np.array(list(ragged), dtype=int) - offset - 1
    frame.index = np.delete(numbers, ragged_indices)
    return frame.rename(columns=int), ragged


def _count_lines(text: str) -> int:
    if text.endswith("\n"):
        return text.count("\n")
    return text.count("\n") + 1


def _parse_with_arrow(
    body: str, delimiter: str, width: int, on_ragged: Callable[[pyarrow.csv.InvalidRow], str] | None
) -> pd.DataFrame:
    names = [str(position) for position in range(width)]
    reading = pyarrow.csv.ReadOptions(
        column_names=names,
        use_threads=on_ragged is None,  # only a single thread knows the numbers of the rows
        block_size=2**22,
    )
    parsing = pyarrow.csv.ParseOptions(
        delimiter=delimiter,
        newlines_in_values='"' in body,
        ignore_empty_lines=False,
        invalid_row_handler=on_ragged,
    )
    as_text = pyarrow.csv.ConvertOptions(column_types=dict.fromkeys(names, pa.large_string()))
    return pyarrow.csv.read_csv(pa.py_buffer(body.encode()), reading, parsing, as_text).to_pandas()
