"""A row of units with too few cells to tell which column each belongs to."""

import re
from dataclasses import replace

from occurrence._common.errors import TableWarning, listing, warn
from occurrence._common.options import column_option
from occurrence._survey.columns.cells import BLANKS, NO, YES, holds_only
from occurrence._survey.columns.units import differ_in_size, factor, parse_unit
from occurrence._survey.formats.rows import unbracketed
from occurrence._survey.table import Column, Table

_LOGARITHM = re.compile(r"(?i)(?<![a-z])(?:log|l[gn](?![a-z])|dex)")
_SCALE = re.compile(
    r"""
    10 \s* (?: \^ | \*\* | [-+−⁻⁰¹²³⁴-⁹] )    # a power of ten
    | \d [eE] [-+−]? \d                       # 1e-3
    | [x×*/] \s* 10                           # × 1000
    | ^10+\b                                  # 1000 Jy
    """,
    re.VERBOSE,
)


def with_unmatched_units(table: Table, cells: list[str], number: int) -> Table:
    """Leave the row out, so that only a column that is used and needs it is refused.

    Most columns are simply left without a unit. But a unit can also come from the column's name,
    or for an error from its value. Where the row may say otherwise, the column gets a unit that
    nothing converts, which only the user can replace.
    """
    doubt = (
        f"Row {number} of the header, with {listing(cells)}, has a different number of cells from "
        "the rows under it, so they cannot be matched."
    )
    written = [unbracketed(cell) for cell in cells]
    if any(_is_logarithm_or_factor(unit) for unit in written):
        warn(
            f"{doubt} If its logarithm or factor belongs to a column that you use, put it in the "
            f"unit, as in {column_option('flux', 'NAME:dex(mJy)')} or "
            f"{column_option('flux', 'NAME:1e-3 Jy')}.",
            TableWarning,
        )
    return replace(
        table,
        columns=_with_doubtful_units(table, written, number),
        notes=[*table.notes, f"{doubt} It was not used."],
        unit_doubt=doubt,
        unmatched_units=tuple(written),
    )


def _with_doubtful_units(table: Table, written: list[str], number: int) -> list[Column]:
    """The columns, where each that the row may contradict has a unit that nothing converts."""
    all_units = written + [column.unit for column in table.columns if column.unit]
    errors_may_differ = any(_may_be_an_errors_own(unit, all_units) for unit in written)
    columns = []
    for column in table.columns:
        if column.declared:
            in_doubt = False
        elif column.unit:
            in_doubt = any(_may_rescale(unit, column) for unit in written)
        else:
            in_doubt = errors_may_differ and not holds_only(table[column], YES + NO + BLANKS)
        if in_doubt:
            column = replace(column, unit=f"one of the unmatched units of row {number}")
        columns.append(column)
    return columns


def _is_logarithm_or_factor(unit: str) -> bool:
    """As are `log`, `dex(Jy)` and `×10^-3`. With a dimension, `10^-3 Jy` is a whole unit."""
    if _LOGARITHM.search(unit):
        return True
    has_dimension = parse_unit(unit) is not None and not factor(unit, "fraction")
    return bool(_SCALE.search(unit)) and not has_dimension


def _may_rescale(unit: str, column: Column) -> bool:
    """Whether this, under a name such as `Flux (Jy)`, would change what the numbers mean."""
    if _is_logarithm_or_factor(unit):
        return True
    return bool(_SCALE.search(unit)) and differ_in_size(unit, column.unit)


def _may_be_an_errors_own(unit: str, others: list[str]) -> bool:
    """Whether an error could be in this unit while its value is in another."""
    is_relative = bool(factor(unit, "fraction")) or differ_in_size(unit, "mag")
    if is_relative or _is_logarithm_or_factor(unit):
        return True
    return any(differ_in_size(unit, other) for other in others)
