"""What each row states, in one unit and with a positive signal, before anything is decided."""

from dataclasses import dataclass

import numpy as np

from occurrence._common.arrays import Array
from occurrence._common.options import column_option, option
from occurrence._reader.cells import ABOVE, BELOW, is_among
from occurrence._reader.columns.conversion import read_role
from occurrence._reader.columns.numbers import Numbers
from occurrence._reader.columns.rows import Rows
from occurrence._reader.columns.signals import read_fluxes
from occurrence._reader.objects.flux_errors import PLACEHOLDERS, read_errors, read_interval
from occurrence._reader.objects.verdicts import Answers, read_limit_flags, read_verdicts


@dataclass(frozen=True)
class Statements:
    """Each row's numbers, with NaN for a blank, and its marks and flags."""

    flux: Array  # the number in the flux column, which may yet prove to be a limit
    error: Array  # from columns of errors or of ends, else from `12.3 ± 0.4`, else from the S/N
    rms: Array
    limit: Array  # the number in the column of limits
    has_sign: Array  # the flux has a < or a > before it
    is_lower_limit: Array  # the signal is stronger than the flux given
    has_placeholder_snr: Array  # the flux is positive, but its S/N is such as −99
    limit_flag: Answers
    verdict: Answers  # of the `detected` column

    @property
    def has_noise(self) -> Array:
        return np.asarray((self.error > 0) | (self.rms > 0))


def read_statements(rows: Rows, unit: str | None, absorption: bool) -> Statements:
    """The numbers are in `unit`, or as they stand if that is None."""
    flux_cells = read_fluxes(rows, "flux", unit)
    limit_cells = read_fluxes(rows, "limit", unit)
    flux = flux_cells.value
    limit = limit_cells.value
    limit_flag = read_limit_flags(rows)
    error = read_errors(rows, unit)
    if "flux_low" in rows.roles:
        is_marked = (flux_cells.side != 0) | limit_flag.yes
        flux, half_width = read_interval(rows, unit, flux, is_marked)
        error = np.where(np.isnan(error), half_width, error)
    error = np.where(np.isnan(error), flux_cells.error, error)
    rms = read_fluxes(rows, "rms", unit).value
    if absorption:
        flux = -flux
        limit = np.abs(limit)

    has_placeholder_snr = np.zeros(len(rows), dtype=bool)
    if "significance" in rows.roles:
        implied_error, has_placeholder_snr = _error_from_significance(rows, flux_cells.value)
        error = np.where(np.isnan(error), implied_error, error)

    side = _sides(rows, flux_cells)
    verdict = read_verdicts(rows)

    # In absorption, `<30` and `>-30` both say that the line is shallower than 30.
    is_lower_limit = side > 0
    lower_in_limit_column = limit_cells.side > 0
    if absorption:
        is_lower_limit = np.where(flux_cells.value < 0, side < 0, side > 0)
        lower_in_limit_column &= ~(limit_cells.value < 0)
    _refuse_lower_limits(rows, "flux", is_lower_limit & ~verdict.yes)
    _refuse_lower_limits(rows, "limit", lower_in_limit_column)

    return Statements(
        flux=flux,
        error=error,
        rms=rms,
        limit=limit,
        has_sign=side != 0,
        is_lower_limit=is_lower_limit,
        has_placeholder_snr=has_placeholder_snr,
        limit_flag=limit_flag,
        verdict=verdict,
    )


def _error_from_significance(rows: Rows, flux: Array) -> tuple[Array, Array]:
    """The flux over its S/N, and the rows where that S/N is only a placeholder."""
    significance = read_role(rows, "significance", None).value
    placeholder = np.isin(significance, PLACEHOLDERS) & (significance <= 0) & (flux > 0)
    sigmas = np.abs(significance)
    usable = ~placeholder & (sigmas > 0) & (flux != 0)
    return np.abs(flux) / np.where(usable, sigmas, np.nan), placeholder


def _sides(rows: Rows, flux_cells: Numbers) -> Array:
    """−1 for `<` and +1 for `>`. A `>` counts in the column of flags too."""
    flag = rows.roles.get("limit_flag")
    if flag is None or flag.mark:
        return flux_cells.side
    brighter_than = BELOW if _in_magnitudes(rows) else ABOVE
    return np.where(is_among(rows.table[flag], brighter_than), 1, flux_cells.side)


def _in_magnitudes(rows: Rows) -> bool:
    return any(column.magnitude for column in rows.roles.values())


def _refuse_lower_limits(rows: Rows, role: str, is_lower_limit: Array) -> None:
    cause = (
        "a lower limit does not say how deep the observation was. If the object was detected, "
        f"say so with {column_option('detected')}; else leave the row out with {option('where')}"
    )
    if _in_magnitudes(rows):
        cause = f"in magnitudes a non-detection reads >15, and < means brighter: {cause}"
    rows.check(role, is_lower_limit, cause)
