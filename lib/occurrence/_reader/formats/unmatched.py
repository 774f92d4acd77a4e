"""A row of units with too few cells to tell which column each belongs to."""

import re
from dataclasses import replace

from occurrence._common.errors import TableWarning, listing, warn
from occurrence._common.options import column_option
from occurrence._reader.formats.rows import unbracketed
from occurrence._reader.table import Table
from occurrence._units.units import differ_in_size, factor, parse_unit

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

    A unit can still come from a column's name, or for an error from its value. Where the row may
    say otherwise, there is a warning.
    """
    doubt = (
        f"Row {number} of the header, with {listing(cells)}, has a different number of cells from "
        "the rows under it, so they cannot be matched."
    )
    written = [unbracketed(cell) for cell in cells]
    if any(_may_rescale(unit, table) for unit in written):
        warn(
            f"{doubt} If its logarithm or factor belongs to a column that you use, put it in the "
            f"unit, as in {column_option('flux', 'NAME:dex(mJy)')} or "
            f"{column_option('flux', 'NAME:1e-3 Jy')}.",
            TableWarning,
        )
    return replace(
        table,
        notes=[*table.notes, f"{doubt} It was not used."],
        unit_doubt=doubt,
        unmatched_units=tuple(written),
    )


def _may_rescale(unit: str, table: Table) -> bool:
    """Whether this, under a name such as `Flux (Jy)`, would change what the numbers mean."""
    if _LOGARITHM.search(unit):
        return True
    if not _SCALE.search(unit):
        return False
    if parse_unit(unit) is None or factor(unit, "fraction"):  # a bare factor, such as ×10^-3
        return True
    return any(differ_in_size(unit, column.unit) for column in table.columns)
