"""Each row's noise: its rms, else its flux's error, else its limit over that limit's σ."""

import numpy as np

from occurrence._common.arrays import Array
from occurrence._common.errors import TableWarning, listing, warn
from occurrence._common.options import column_option, option
from occurrence._reader.columns.conversion import read_role
from occurrence._reader.columns.rows import Rows
from occurrence._reader.objects.flux_errors import NINES, is_placeholder
from occurrence._reader.objects.limits import Limits
from occurrence._reader.objects.statements import Statements

# Nobody quotes a limit at fewer or more times the noise than these.
_FEWEST_SIGMAS = 1.5
_MOST_SIGMAS = 10
_AT_ODDS = 0.25  # by this share, a limit over its noise may differ from its σ without a warning


def check_noise(rows: Rows, stated: Statements, limits: Limits) -> None:
    """Refuse an rms or an error of zero or less, but for a placeholder where none is needed."""
    for role, noise in (("rms", stated.rms), ("flux_err", stated.error)):
        not_positive = noise <= 0
        if not not_positive.any():
            continue
        not_needed = limits.is_limit | ((noise == 0) & stated.verdict.yes)
        excused = is_placeholder(rows, role) & not_needed
        rows.check(
            role if role in rows.roles else "flux",  # an error may stand in the flux's own cell
            not_positive & ~excused,
            "an rms or error must be positive. Mend it, leave it blank, or mark the row as "
            f"a limit with {column_option('limit_flag')}",
        )


def find_noise(rows: Rows, stated: Statements, limits: Limits, limit_sigma: Array | float) -> Array:
    """NaN where a row gives none. Beside a limit, a stated noise must be plausible to be used."""
    noise = np.where(stated.error > 0, stated.error, np.nan)
    noise = np.where(stated.rms > 0, stated.rms, noise)

    implied_sigma = limits.bound / noise
    plausible = _is_plausible(rows, stated, limits, implied_sigma)
    at_odds = limits.is_limit & plausible & (np.abs(implied_sigma / limit_sigma - 1) > _AT_ODDS)
    if at_odds.any():
        _warn_of_odds(rows, at_odds, limit_sigma)

    lacks_noise = np.isnan(noise) | (limits.is_limit & ~plausible)
    from_bound = lacks_noise & ~np.isnan(limits.bound)
    return np.where(from_bound, limits.bound / limit_sigma, noise)


def _is_plausible(rows: Rows, stated: Statements, limits: Limits, implied_sigma: Array) -> Array:
    """Whether the noise beside a bound can be that of the observation."""
    # Beside `<30`, an error belongs to no measurement, so only an rms will do.
    beside_explicit = (stated.rms > 0) & (implied_sigma >= _FEWEST_SIGMAS)
    # A flagged flux may be a measurement with its error, unless the error just repeats it.
    beside_flagged = implied_sigma != 1
    plausible = np.where(limits.is_explicit, beside_explicit, beside_flagged)
    plausible &= implied_sigma <= _MOST_SIGMAS

    if (limits.is_limit & plausible).any():  # else spare a large table a second reading
        role = "rms" if "rms" in rows.roles else "flux_err"
        plausible &= ~np.isin(read_role(rows, role, None).value, NINES)
    return plausible


def _warn_of_odds(rows: Rows, at_odds: Array, limit_sigma: Array | float) -> None:
    if "limit_sigma" in rows.roles:
        expected = "its own σ"
    else:
        expected = f"{limit_sigma:g} ({option('limit_sigma')})"
    warn(
        f"The limit is not {expected} times the stated noise, so the noise was used, for "
        f"{listing(rows.names[at_odds])}.",
        TableWarning,
    )
