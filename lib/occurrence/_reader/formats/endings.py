"""Signs that a table is not whole: its text stops inside a row, or its archive says so."""

import re

from occurrence._common.errors import InputError, TableWarning, warn
from occurrence._reader.formats.rows import HEAD_ROWS
from occurrence._reader.table import Table

_REMARK = re.compile(r"(?i):|\.$|^(?:total|sum|mean|median|average|stack)|^[-=]{3}")


def unended_line(text: str) -> str:
    """What follows the last line break."""
    return text[text.rfind("\n") + 1 :]


def warn_of_cut(line: str) -> None:
    """Say that the file may stop inside this, its last line."""
    warn(
        f"The file stops at {line[-40:]!r} with no line break, so it may be truncated. Check its "
        "last row against the source, and end the line with a line break if it is whole.",
        TableWarning,
    )


def check_program_ending(text: str) -> None:
    """Warn of any unended line, in a format that only programs write: they end every line."""
    line = unended_line(text)
    if line and not line.startswith("#"):
        warn_of_cut(line)


def check_typed_ending(text: str, table: Table, delimiter: str | None) -> None:
    """Warn of an unended line only if there is another sign of a cut.

    People and spreadsheets often leave the last line unended.
    """
    line = unended_line(text)
    if not line or line.startswith("#") or table.cells.empty:
        return
    last_number = table.cells.index[-1]
    last_name = table.cells.iloc[-1, 0].strip()
    was_read = last_number > text.count("\n") or last_name in line
    if line.isspace():  # the start of a row, if rows are indented
        is_cut = unended_line(text.rstrip()).startswith(" ")
    elif not was_read:
        first_cell = line.split(delimiter)[0] if delimiter else line
        is_cut = _may_be_a_name(first_cell)
    elif delimiter is None:
        is_cut = _is_shorter_than_another(line, text, table)
    else:
        is_cut = _has_lost_its_end(table)
    if is_cut:
        warn_of_cut(line)


def _may_be_a_name(cell: str) -> bool:
    """`V Cyg` and `* alf Cen` start as footnotes do, but are shorter."""
    return 0 < len(cell.split()) < 4 and not _REMARK.search(cell)


def _is_shorter_than_another(line: str, text: str, table: Table) -> bool:
    lines = text.split("\n")
    return any(len(line) < len(lines[number - 1].rstrip()) for number in table.cells.index)


def _has_lost_its_end(table: Table) -> bool:
    """Whether the last cell alone is empty, or lacks decimals that all those above it have."""
    *above, last = table.cells.iloc[-HEAD_ROWS:, -1].str.strip()
    if len(above) < 3:  # too few to set a pattern
        return False
    if not last:
        return all(above)
    decimals = {_decimals(cell) for cell in above}
    return len(decimals) == 1 and _decimals(last) < decimals.pop()


def _decimals(cell: str) -> int:
    """The characters after a number's decimal mark, with those of any exponent."""
    match = re.search(r"\d[.,](\d[-+\deE]*)$", cell)
    return len(match[1]) if match else 0


def check_status(name: str, value: str, text: str = "") -> None:
    """Refuse an answer that an archive's INFO marks as cut short or failed."""
    mark = f"{name}={value}".lower()
    if re.match("query_status=overflow|warning=.*truncated result", mark):
        raise InputError(
            f"The archive truncated this table ({value}). Query it again with more rows allowed."
        )
    if re.match("query_status=error|error=.", mark):
        report = " ".join(f"{value} {text}".split())[:200]
        raise InputError(
            f"The archive reported an error ({report}), so the table may be incomplete. Query it "
            "again, or delete that INFO line if you know the table to be whole."
        )
