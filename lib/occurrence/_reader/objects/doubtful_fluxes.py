"""Fluxes that may not be what they seem: those of the wrong sign, and those with no noise."""

import numpy as np
from scipy.special import ndtr, ndtri, pdtrc

from occurrence._common.arrays import Array
from occurrence._common.errors import TableWarning, listing, warn
from occurrence._common.options import column_option, option
from occurrence._reader.columns.rows import Rows
from occurrence._reader.objects.limits import Limits
from occurrence._reader.objects.statements import Statements

_RARE = 1e-3  # how often pure noise may be taken for a signal of the wrong sign
_MARKED_CELL = r"^ *\(|[*†‡] *$|\^\W*[a-z]"  # (30), 30* or 30^a


def check_signs(
    rows: Rows, flux: Array, noise: Array, said_detected: Array, snr: float, absorption: bool
) -> None:
    """More signal of the wrong sign than noise would give means absorption, or a placeholder."""
    sigmas = flux / noise
    n_measured = max(int(np.count_nonzero(~np.isnan(sigmas))), 1)
    n_by_chance = n_measured * ndtr(-snr)
    wrong = sigmas <= -snr

    # Noise gives as many of each sign, and the difference of two such counts has this scatter.
    scatter = np.sqrt(2 * n_by_chance)
    outnumber_detections = wrong.sum() > (sigmas >= snr).sum() + 3 * scatter

    if wrong.any():
        chance_of_so_many = pdtrc(wrong.sum() - 1, n_by_chance)  # Poisson's upper tail
        if chance_of_so_many > _RARE:  # their number is no surprise, but the size of one may be
            wrong &= sigmas < ndtri(_RARE / n_measured)

    switch = option("absorption", True)
    placeholder = f"give {option('blank')} for a placeholder"
    cannot_be_noise = np.isnan(noise) | said_detected
    impossible = (flux < 0) & cannot_be_noise
    if impossible.any() and ((flux > 0) & cannot_be_noise).any():  # so either sign is refused
        rows.refuse(
            "flux",
            (flux > 0) & cannot_be_noise if absorption else impossible,
            "the signals have both signs, which noise cannot explain. If a minus sign marks an "
            f"upper limit, write it as <30. Else name the errors with {column_option('flux_err')}, "
            f"{placeholder}, or keep one sign with {option('where')}",
        )

    if absorption:
        cure = f"Leave out {switch} if the table gives depths as positive numbers"
    else:
        cure = f"Give {switch} if the signal is negative, or {placeholder}"
    if impossible.any() or (wrong.any() and outnumber_detections):
        rows.refuse("flux", wrong | impossible, f"the signal has the wrong sign. {cure}")
    if wrong.any():
        if absorption:  # most signals bear the option out
            cure = placeholder.capitalize()
        warn(
            "A significant signal of the wrong sign counts as a non-detection: "
            f"{listing(rows.names[wrong])}. {cure}.",
            TableWarning,
        )


def check_bare_fluxes(rows: Rows, stated: Statements, limits: Limits, bare: Array) -> None:
    """Count the detections that have only a flux, and warn if they stand out from the others."""
    if not bare.any():
        return
    rows.check(
        "significance",
        bare & stated.has_placeholder_snr,
        "this is a placeholder, not the S/N of a positive flux. Mend it, or mark the row as a "
        f"limit with {column_option('limit_flag')}",
    )
    rows.table.notes.append(
        f"Counted as detections, having no error: {bare.sum():,} of the fluxes."
    )

    unvouched = bare & ~stated.limit_flag.no
    others_have_errors = (~limits.is_limit & (stated.error > 0)).any()
    others_have_rms = (~limits.is_limit & ~np.isnan(stated.flux) & (stated.rms > 0)).any()
    if "detected" in rows.roles:
        _warn_of_blank_verdicts(rows, bare)
    elif others_have_errors:
        _warn_of_missing_errors(rows, bare)
    elif others_have_rms and unvouched.any():
        _warn_of_missing_rms(rows, unvouched)
    else:
        _warn_of_marked_cells(rows, unvouched)


def _warn_of_blank_verdicts(rows: Rows, bare: Array) -> None:
    warn(
        f"Counted as detections for their flux alone, as {rows.roles['detected'].header!r} is "
        f"blank: {listing(rows.names[bare])}. Fill it in, or leave them out with "
        f"{option('where')}.",
        TableWarning,
    )


def _warn_of_missing_errors(rows: Rows, bare: Array) -> None:
    error = rows.roles.get("flux_err")
    cure = "write them as <30"
    if error is not None:
        cure = f"give {column_option('limit_flag', f'{rows.table.name_of(error)}:blank')}"
    warn(
        "Counted as detections, though they lack the error that other fluxes have: "
        f"{listing(rows.names[bare])}. If they are limits, {cure}.",
        TableWarning,
    )


def _warn_of_missing_rms(rows: Rows, bare: Array) -> None:
    warn(
        "Counted as detections, though they lack the rms that other fluxes have: "
        f"{listing(rows.names[bare])}. Fill it in or, if they are limits, write them as <30.",
        TableWarning,
    )


def _warn_of_marked_cells(rows: Rows, bare: Array) -> None:
    """Brackets or a footnote may be how this table marks a limit."""
    cells = rows.table[rows.roles["flux"]]
    if cells.dtype != "str":
        return
    cells = cells[bare]
    marked = cells.str.contains(_MARKED_CELL)
    if marked.any():
        warn(
            f"Counted as detections, though marked as in {cells[marked].iloc[0]!r}: "
            f"{listing(rows.names[bare][marked])}. If that marks a limit, write them as <30.",
            TableWarning,
        )
