"""Each flux's 1σ error, from a column of errors, a pair of them, or the ends of an interval.

Unequal errors are averaged, as they are in a cell such as 12.3^{+0.5}_{-0.4}.
"""

import numpy as np

from occurrence._common.arrays import Array
from occurrence._common.options import column_option, column_options, option
from occurrence._reader.columns.conversion import read_role
from occurrence._reader.columns.rows import Rows
from occurrence._reader.columns.signals import read_fluxes

# What catalogues print where they have no value.
NINES = (99, 99.9, 99.99, 999, 999.9, 999.99, 9999, 99999)
PLACEHOLDERS = (0, -1, -9, -9.9, -9.99, -9.999, *NINES, *(-nines for nines in NINES))
_LOPSIDED = 3  # an upper error of 99 is believed up to this many times the lower


def read_errors(rows: Rows, unit: str | None) -> Array:
    """From the roles flux_err and flux_err_high. NaN where a row has neither."""
    lower = read_fluxes(rows, "flux_err", unit).value
    if "flux_err_high" not in rows.roles:
        return lower
    upper = read_fluxes(rows, "flux_err_high", unit).value
    if not (lower > 0).any():  # the lower errors are printed with their minus signs
        lower = -lower

    # A code in place of the upper error says nothing against the lower one.
    is_code = (upper <= 0) | (is_placeholder(rows, "flux_err_high") & (upper > _LOPSIDED * lower))
    if is_code.any():
        header = rows.roles["flux_err_high"].header
        rows.table.notes.append(f"Read as blank: {is_code.sum():,} placeholders in {header!r}.")
    upper = np.where(is_code, np.nan, upper)

    # A negative lower error is a slip or a placeholder. It is kept, to be refused or excused.
    return np.where(lower < 0, lower, _mean_of_known(lower, upper))


def is_placeholder(rows: Rows, role: str) -> Array:
    """Whether the cell, as it is printed, is a number such as −1 or 99."""
    return np.isin(read_role(rows, role, None).value, PLACEHOLDERS)


def read_interval(
    rows: Rows, unit: str | None, flux: Array, is_limit: Array
) -> tuple[Array, Array]:
    """The flux and its error, from the roles flux_low and flux_high.

    A blank flux is the middle of its interval. Beside a limit, the ends are not used.
    """
    low = np.where(is_limit, np.nan, read_fluxes(rows, "flux_low", unit).value)
    high = np.where(is_limit, np.nan, read_fluxes(rows, "flux_high", unit).value)
    if rows.roles["flux_low"].magnitude and (low > high).any():  # a low magnitude is a high flux
        low, high = high, low
    flux = np.where(np.isnan(flux), (low + high) / 2, flux)
    _check_interval(rows, flux, low, high)

    error = _mean_of_known(flux - low, high - flux)
    is_cut_at_zero = low == 0
    error = np.where(is_cut_at_zero, np.fmax(error, high - flux), error)
    return flux, np.where(error > 0, error, np.nan)


def _check_interval(rows: Rows, flux: Array, low: Array, high: Array) -> None:
    low_column = rows.roles["flux_low"].header
    high_column = rows.roles["flux_high"].header
    as_errors = column_options({"flux_err": low_column, "flux_err_high": high_column})
    rows.check(
        "flux_low",
        (low > flux) | (high < flux),
        "the flux does not lie between flux_low and flux_high, which are the ends of its "
        f"interval. Swap them or, if they are its errors, give {as_errors} instead",
    )
    if "limit" not in rows.roles and "rms" not in rows.roles:
        rows.check(
            "flux_high",
            np.isnan(flux) & (high > 0),
            "the interval has a top, but no flux. If that is an upper limit, give "
            f"{column_option('limit', high_column)} too, with its {option('limit_sigma')}",
        )


def _mean_of_known(lower: Array, upper: Array) -> Array:
    """The mean of two errors, or the one that is given."""
    mean = (lower + upper) / 2
    return np.where(np.isnan(mean), np.fmax(lower, upper), mean)
