"""Text split by commas, tabs, semicolons, bars or spaces."""

import csv
import io
import re
from collections.abc import Callable
from contextlib import suppress
from typing import Any

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.csv

from occurrence._common.errors import InputError
from occurrence._survey.formats.endings import check_typed_ending
from occurrence._survey.formats.grid import assemble, from_rows
from occurrence._survey.formats.header import (
    HEAD_ROWS,
    Row,
    filled,
    find_header,
    has_numbers,
    usual_width,
)
from occurrence._survey.formats.structured import from_columns
from occurrence._survey.table import Table

_DELIMITERS = {"\t": "tab", ";": "semicolon", "|": "bar", ",": "comma"}
_Build = Callable[[list[Row], str], Table]  # from rows and the name of their format


def read_text(text: str) -> Table:
    """A whole file, with a warning if it seems to stop inside its last row."""
    table = read_delimited(text)
    delimiters = {f"{name}-separated text": mark for mark, name in _DELIMITERS.items()}
    check_typed_ending(text, table, delimiters.get(table.format))
    return table


def read_delimited(text: str, delimiter: str | None = None, offset: int = 0) -> Table:
    """`offset` is the number of lines in the file above this text."""
    lines = text[: 2**20].split("\n", HEAD_ROWS)[:HEAD_ROWS]
    if re.fullmatch(r'"?sep=."?[,;\t]*', lines[0]):  # Excel's hint
        text, lines[0] = text[len(lines[0]) :], ""
    delimiter = delimiter or _choose_delimiter(lines)
    if delimiter is None and (words := _without_numbers(text, lines)):
        return words
    if delimiter is None:
        with suppress(InputError):  # the best way to split gives each unit its column
            return _read_undelimited(text, _from_matched_rows)
        return _read_undelimited(text, from_rows)
    format, decimal_comma = f"{_DELIMITERS[delimiter]}-separated text", delimiter == ";"

    reader = csv.reader(io.StringIO(_unquote_comments(lines)), **_dialect(delimiter))
    head, line_ends = [], []
    for row in reader:
        head.append(row)
        line_ends.append(reader.line_num)
    header = find_header(head, offset)
    body = text.split("\n", line_ends[header.end - 1])[-1]
    if len(header.names) != usual_width(head)[0] or len(body) < 2**20 or ' "' in body:
        # Python's parser is the more forgiving, and fast enough for all but huge tables.
        rows = head[: header.end] + _split(body, delimiter, offset + header.end)
        return from_rows(rows, format, offset, decimal_comma=decimal_comma)

    frame, ragged = _parse_large(body, delimiter, len(header.names), offset + header.end)
    return assemble(header, frame, ragged, format, decimal_comma=decimal_comma)


def _without_numbers(text: str, lines: list[str]) -> Table | None:
    """A plain grid of words, such as names and their groups for --join."""
    for delimiter in (d for d in _DELIMITERS if d in lines[0]):
        rows = [row for row in _split(text, delimiter, 0) if row]
        is_grid = len(rows) > 1 and len(rows[0]) > 1 and len({*map(len, rows)}) == 1
        if is_grid and not any(map(has_numbers, rows)):
            columns = ((name, pd.Series(cells), None) for name, *cells in zip(*rows, strict=True))
            return from_columns(columns, f"{_DELIMITERS[delimiter]}-separated text")
    return None


def _parse_large(body: str, delimiter: str, width: int, offset: int) -> tuple[Any, dict[int, Row]]:
    """The rows of the right width and the rest, by row number, through pyarrow."""
    ragged: dict[int, Row] = {}
    names, content, quoted = [str(i) for i in range(width)], body.encode(), '"' in body

    def keep_aside(row: pyarrow.csv.InvalidRow) -> str:
        ragged[offset + row.number] = next(csv.reader([row.text], **_dialect(delimiter)), [])
        return "skip"

    def parse(handler: Any) -> Any:
        return pyarrow.csv.read_csv(
            pa.py_buffer(content),
            pyarrow.csv.ReadOptions(column_names=names, use_threads=not handler, block_size=2**22),
            pyarrow.csv.ParseOptions(
                delimiter=delimiter,
                newlines_in_values=quoted,
                ignore_empty_lines=False,
                invalid_row_handler=handler,
            ),
            pyarrow.csv.ConvertOptions(column_types=dict.fromkeys(names, pa.large_string())),
        ).to_pandas()

    try:
        frame = parse(None)
    except pa.ArrowInvalid:  # only a single thread knows the numbers of the rows
        frame = parse(keep_aside)
    records = len(frame) + len(ragged)
    if quoted and records != body.count("\n") + (not body.endswith("\n")):
        _split(body, delimiter, offset)  # some cell spans lines: check that it should
    skipped = np.array(list(ragged), dtype=int) - offset - 1
    frame.index = np.delete(np.arange(records) + offset + 1, skipped)
    return frame.rename(columns=int), ragged


def _dialect(delimiter: str) -> dict[str, Any]:
    return {"delimiter": delimiter, "skipinitialspace": True}


def _unquote_comments(lines: list[str]) -> str:
    """A lone quotation mark in a comment must not open a cell."""
    return "\n".join(
        line.replace('"', "") if line.startswith("#") and line.count('"') % 2 else line
        for line in lines
    )


def _split(body: str, delimiter: str, offset: int) -> list[Row]:
    rows: list[Row] = []
    damaged = False
    try:
        # The last line is a sentinel, which an unclosed quotation mark would swallow.
        for row in csv.reader(io.StringIO(body.rstrip("\n") + "\n\0"), **_dialect(delimiter)):
            swallowed = (cell for cell in row if "\n" in cell)
            most = max(len(row) - 1, 2)
            if damaged := any("\0" in c or c.count(delimiter) >= most for c in swallowed):
                break
            rows.append(row)
    except csv.Error:
        damaged = True
    if damaged:
        raise InputError(
            f"Row {offset + len(rows) + 1} opens a quotation mark that it does not close, which "
            "would swallow the rows after it. The file may be damaged: close or remove the mark."
        )
    return rows[:-1]


def _choose_delimiter(lines: list[str]) -> str | None:
    """The one that splits a header and the most rows alike. Commas, perhaps decimal, come last."""
    best, best_score = None, (False, 0.0)
    for delimiter in (d for d in _DELIMITERS if any(d in line for line in lines)):
        rows = [next(csv.reader([line[:100_000]], **_dialect(delimiter)), []) for line in lines]
        width, count = usual_width(rows)
        if width > 1:
            try:
                headed = len(filled(find_header(rows).names)) > 1
            except InputError:
                headed = False
            if headed > best_score[0] or (headed == best_score[0] and count > 1.5 * best_score[1]):
                best, best_score = delimiter, (headed, count)
    return best


def _aligned(text: str) -> list[Row]:
    """Cells by their place in the line, so that some may be empty. Not if the file may be cut."""
    lines = [re.sub("^#", " ", line) for line in text.split("\n")]
    used = {i for line in lines for i, character in enumerate(line) if character != " "}
    outline = "".join("x" if i in used else " " for i in range(max(map(len, lines))))
    spans = [slice(*match.span()) for match in re.finditer(r"x(?: ?x)*", outline)]
    if lines[-1] or len(spans) < 2:
        return []
    return [[line[span].strip() for span in spans] for line in lines]


def _from_matched_rows(rows: list[Row], format: str) -> Table:
    if find_header(rows[:HEAD_ROWS]).unmatched:
        raise InputError("The header does not match the columns.")
    return from_rows(rows, format)


def _read_undelimited(text: str, build: _Build) -> Table:
    try:
        return _read_spaced(text, build)
    except InputError:
        if not (rows := _aligned(text)):
            raise
        return build(rows, "aligned text")


def _read_spaced(written: str, build: _Build) -> Table:
    """Columns lined up with spaces: split at wide gaps if that works, or else at every gap."""
    text = re.sub(r"([<>≤≥]) +", r"\1", re.sub(r" *(±|\+/-|\+or-) *", r"\1", written))
    lines = [re.sub(r"^#\s+", "#", line.strip()) for line in text.split("\n")]
    wide = [re.split(r"\s{2,}", line) for line in lines]
    token = r'"([^"]*)"|((?:\S+)(?: [\[(][^\])]*[\])](?!\S))?)'
    units_only = re.compile(r"#?(?:\s*[\[(][^\])]*[\])]|\s*-+)+")
    narrow = [
        re.findall(r"[\[(][^\])]*[\])]|-+", line)
        if units_only.fullmatch(line)
        else [quoted or bare for quoted, bare in re.findall(token, line)]
        for line in lines
    ]
    if usual_width(wide)[0] > 1 or usual_width(narrow)[0] == 1:
        with suppress(InputError):
            return build(wide, "space-separated text")
        # Split at every gap, a name with a space would make up for an empty cell.
        with suppress(InputError):
            header = find_header(wide[:HEAD_ROWS])
            table = ["" for _ in range(header.start)] + written.split("\n")[header.start :]
            sample = _aligned("\n".join([*table[:HEAD_ROWS], ""]))
            if sample and find_header(sample).names == header.names:
                return build(_aligned("\n".join(table)), "aligned text")
    return build(narrow, "space-separated text")
