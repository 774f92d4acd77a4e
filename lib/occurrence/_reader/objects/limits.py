"""Which rows are limits, at what flux, and at how many σ."""

from dataclasses import dataclass

import numpy as np

from occurrence._common.arrays import Array
from occurrence._common.errors import TableWarning, listing, warn
from occurrence._common.options import column_option, option
from occurrence._reader.columns.conversion import read_role
from occurrence._reader.columns.rows import Rows
from occurrence._reader.objects.flux_errors import is_placeholder
from occurrence._reader.objects.statements import Statements

_MOST_SIGMAS = 50  # a larger number in a column of σ is something else


@dataclass(frozen=True)
class Limits:
    """A row may have a bound and still be a measurement: the bound then states its depth."""

    is_limit: Array  # the row gives a limit in place of a measurement
    bound: Array  # the upper bound on the flux, or NaN
    is_explicit: Array  # the bound has a sign before it, or stands in the column of limits
    overruled: Array  # a positive flux is taken for a limit only because of the bound beside it


def find_limits(rows: Rows, stated: Statements, absorption: bool) -> Limits:
    """A limit is marked by a sign, a flag, or a bound with no real measurement beside it.

    Where `detected` says no and the row has no noise, its flux is taken for a limit as well.
    """
    has_noise = stated.has_noise
    under_bound = (stated.flux > 0) & (stated.flux <= stated.limit) & ~has_noise & ~stated.has_sign
    in_limit_column = (stated.limit > 0) & ~_tops_an_interval(rows, stated, under_bound)

    # A bound beside a real measurement only states the sensitivity.
    measured = ~np.isnan(stated.flux) & ((stated.flux > stated.limit) | has_noise)
    if (in_limit_column & measured).any():  # else spare a large table a second reading
        measured &= ~(is_placeholder(rows, "flux") & (stated.flux <= 0))
        measured &= stated.flux != stated.limit
    bound_alone = in_limit_column & ~measured & ~stated.limit_flag.no
    undetected_flux = stated.verdict.no & ~has_noise
    is_limit = stated.has_sign | stated.limit_flag.yes | bound_alone | undetected_flux

    size = np.abs(stated.flux) if absorption else stated.flux
    in_flux_column = is_limit & ~stated.is_lower_limit & (size > 0)
    bound = np.where(in_flux_column, size, np.nan)
    bound = np.where(in_limit_column, stated.limit, bound)

    return Limits(
        is_limit=is_limit,
        bound=bound,
        is_explicit=stated.has_sign | in_limit_column,
        overruled=under_bound & is_limit & ~stated.limit_flag.yes & ~stated.verdict.no,
    )


def read_limit_sigmas(rows: Rows, limits: Limits, default: float) -> Array | float:
    """How many times the noise each bound is: the row's own number, or else the default."""
    if "limit_sigma" not in rows.roles:
        return default
    own = read_role(rows, "limit_sigma", None).value
    needed = limits.is_limit & ~np.isnan(limits.bound)
    rows.check(
        "limit_sigma",
        needed & ((own <= 0) | (own > _MOST_SIGMAS)),
        "this is not the number of σ of a limit. Mend it, or leave it blank for "
        f"{option('limit_sigma')}",
    )
    return np.where(own > 0, own, default)


def _tops_an_interval(rows: Rows, stated: Statements, under_bound: Array) -> Array:
    """The rows whose bound is only the top of a detection's interval.

    Some tables give every row an upper bound, and flag the rows that are limits.
    """
    said_detected = under_bound & stated.verdict.yes
    unflagged = under_bound & ~stated.limit_flag.yes & ~stated.verdict.yes
    if "limit_flag" not in rows.roles or not unflagged.any():
        return np.asarray(said_detected)

    if stated.limit_flag.yes.any():
        # A detection at 3σ or more is over half of its 3σ bound.
        trusted = unflagged & (stated.flux > stated.limit / 2)
    else:
        # A flag that marks no row at all is not what tells the two kinds apart.
        trusted = np.zeros(len(rows), dtype=bool)
    _tell_of_unflagged(rows, stated, trusted, doubted=unflagged & ~trusted)
    return np.asarray(said_detected | trusted)


def _tell_of_unflagged(rows: Rows, stated: Statements, trusted: Array, doubted: Array) -> None:
    """Say what became of the fluxes that are under their bound, but not flagged as limits."""
    flag = rows.roles["limit_flag"].header
    bound = rows.roles["limit"].header
    if trusted.any():
        rows.table.notes.append(
            f"Detections by {flag!r}, whose {bound!r} was not used: {trusted.sum():,}."
        )
    trusted_on_a_blank = trusted & ~stated.limit_flag.no
    if trusted_on_a_blank.any():
        warn(
            f"Counted as detections, though under their {bound!r}, as {flag!r} is blank: "
            f"{listing(rows.names[trusted_on_a_blank])}. If they are limits, flag them.",
            TableWarning,
        )
    if doubted.any():
        warn(
            f"Counted as non-detections, being under their {bound!r}, though {flag!r} does not "
            f"mark them as limits: {listing(rows.names[doubted])}. If they are detections, give "
            f"{column_option('limit', '')} to leave that column out.",
            TableWarning,
        )
