"""The columns that say yes or no: `detected`, and the flag of a limit."""

from dataclasses import dataclass

import numpy as np

from occurrence._common.arrays import Array
from occurrence._common.errors import TableWarning, warn
from occurrence._common.options import column_option
from occurrence._common.typed import BLANKS, NO, YES
from occurrence._reader.cells import ABOVE, BELOW, is_among, is_flagged
from occurrence._reader.columns.rows import Rows

_DETECTED = (*YES, "detected", "detection", "det")
_NOT_DETECTED = (
    *NO,
    "undetected",
    "non-detection",
    "nondetection",
    "not detected",
    "nd",
    "ul",
    "limit",
)
_A_LIMIT = (*YES, *BELOW, *ABOVE, "u", "ul", "upper", "limit")
_NOT_A_LIMIT = (*NO, "=")


@dataclass(frozen=True)
class Answers:
    """The rows where a column says yes, and those where it says no. A blank says neither."""

    yes: Array
    no: Array

    @property
    def neither(self) -> Array:
        return np.asarray(~(self.yes | self.no))


def read_verdicts(rows: Rows) -> Answers:
    """Was the object detected, by the `detected` column?"""
    return _read_answers(rows, "detected", _DETECTED, _NOT_DETECTED)


def read_limit_flags(rows: Rows) -> Answers:
    """Is the flux a limit, by its flag?"""
    return _read_answers(rows, "limit_flag", _A_LIMIT, _NOT_A_LIMIT)


def _read_answers(rows: Rows, role: str, yes: tuple[str, ...], no: tuple[str, ...]) -> Answers:
    if role not in rows.roles:
        return Answers(yes=np.zeros(len(rows), dtype=bool), no=np.zeros(len(rows), dtype=bool))
    column = rows.roles[role]
    if column.mark:
        return _read_own_mark(rows, role, column.mark)

    cells = rows.table[column]
    answers = Answers(yes=is_flagged(cells, yes), no=is_flagged(cells, no))
    rows.check(
        role,
        answers.neither & ~is_among(cells, BLANKS),
        "this is not a yes or a no (1/0, true/false). Say which text means yes, with "
        f"{column_option(role, f'{rows.table.name_of(column)}:TEXT')}, or ignore the column with "
        f"{column_option(role, '')}",
    )
    return answers


def _read_own_mark(rows: Rows, role: str, mark: str) -> Answers:
    """The user has said which text means yes, as in `A|B`. Any other cell then means no."""
    column = rows.roles[role]
    words = column.marks
    if "blank" in words:
        words += BLANKS
    marked = is_flagged(rows.table[column], words)
    if not marked.any():
        warn(
            f"No cell of {column.header!r} is {mark!r}. "
            f"Check {column_option(role, f'{rows.table.name_of(column)}:{mark}')}.",
            TableWarning,
        )
    return Answers(yes=marked, no=~marked)
