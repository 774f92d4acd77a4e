"""What a table may say of the chance of a detection: completeness, false alarms and components."""

import numpy as np

from occurrence._common.arrays import Array
from occurrence._common.options import column_option
from occurrence._reader.columns.conversion import read_role
from occurrence._reader.columns.rows import Rows


def read_completeness(rows: Rows, missed: Array) -> Array:
    """Each row's own completeness. Only those that were `missed` need one."""
    rule = "each non-detection needs a completeness"
    return _read_probabilities(rows, "completeness", missed, rule)


def read_false_alarms(rows: Rows, observed: Array, common: float | None) -> Array | None:
    """Each row's chance of a false alarm, or None if there is no column and no `common` chance.

    The two are independent::

        α = α_own + (1 − α_own) α_common
    """
    if "false_alarm" not in rows.roles:
        return None if common is None else np.full(len(rows), common)
    rule = "each observation needs a chance of a false alarm"
    own = _read_probabilities(rows, "false_alarm", observed, rule)
    if common is None:
        common = 0.0
    return np.asarray(own + (1 - own) * common)


def read_components(rows: Rows, observed: Array) -> Array:
    """How many unresolved stars each row holds."""
    cells = read_role(rows, "components", None)
    is_whole = (cells.value >= 1) & (cells.value == np.round(cells.value))
    is_exact = (cells.side == 0) & np.isnan(cells.error)
    rows.check(
        "components",
        observed & ~(is_whole & is_exact),
        "each row needs its number of unresolved stars, as a whole number: 1 for a single star, "
        "and 2 for a binary",
    )
    return np.where(observed, cells.value, 1).astype(int)


def _read_probabilities(rows: Rows, role: str, needed: Array, rule: str) -> Array:
    unit = "fraction" if rows.roles[role].unit else None
    cells = read_role(rows, role, unit)
    out_of_range = (cells.value < 0) | (cells.value > 1)
    is_limit = cells.side != 0
    missing = needed & np.isnan(cells.value)
    rows.check(
        role,
        out_of_range | is_limit | missing,
        f"{rule} from 0 to 1. For per cent, give {column_option(role, 'NAME:%')}",
    )
    return cells.value
