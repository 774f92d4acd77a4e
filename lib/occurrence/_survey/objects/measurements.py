"""What each row says: was the object detected, how bright is it, and how deep was the look."""

from dataclasses import dataclass

import numpy as np
from scipy.special import ndtr, ndtri, pdtrc

from occurrence._common.arrays import Array
from occurrence._common.errors import TableWarning, listing, warn
from occurrence._survey.columns.cells import ABOVE, BELOW, BLANKS, NO, YES, is_among, is_flagged
from occurrence._survey.columns.rows import Rows

_RARE = 1e-3  # how often pure noise may be taken for a signal of the wrong sign
_MARKED = r"^ *\(|[*†‡] *$|\^\W*[a-z]"  # in brackets, or with a footnote
_NINES = (99, 99.9, 99.99, 999, 999.9, 999.99, 9999, 99999)
_PLACEHOLDERS = (0, -1, -9, -9.9, -9.99, -9.999, *_NINES, *(-nines for nines in _NINES))


@dataclass(frozen=True)
class Measurements:
    observed: Array  # False where a row says nothing at all
    detected: Array
    flux: Array  # NaN for a limit
    rms: Array
    inferred_depth: Array  # True where the rms comes from an error or a limit
    limit_sigma: Array  # NaN for all but a limit
    bare: Array  # True for a detection that nothing but a positive flux vouches for
    overruled: Array  # True for a positive flux that counts as a limit only for the bound beside it

    @classmethod
    def of_verdicts(cls, said_yes: Array, said_no: Array) -> "Measurements":
        nothing, never = np.full(len(said_yes), np.nan), np.zeros(len(said_yes), dtype=bool)
        return cls(said_yes | said_no, said_yes, nothing, nothing, never, nothing, never, never)


def read_verdicts(rows: Rows) -> tuple[Array, Array]:
    """The rows that the `detected` column says yes to, and those that it says no to."""
    yes = (*YES, "detected", "detection", "det")
    no = (*NO, "undetected", "non-detection", "nondetection", "not detected", "nd", "ul", "limit")
    return _flags(rows, "detected", yes, no)


def read_limit_flags(rows: Rows) -> tuple[Array, Array]:
    """The rows that the flag marks as limits, and those that it marks as measurements."""
    yes = (*YES, *BELOW, *ABOVE, "u", "ul", "upper", "limit")
    return _flags(rows, "limit_flag", yes, (*NO, "="))


def _flags(rows: Rows, role: str, yes: tuple[str, ...], no: tuple[str, ...]) -> tuple[Array, Array]:
    if role not in rows.roles:
        return np.zeros(len(rows), dtype=bool), np.zeros(len(rows), dtype=bool)
    cells = rows.table[rows.roles[role]]
    if mark := rows.roles[role].mark:
        words = tuple(word.strip() for word in mark.lower().split("|"))
        marked = is_flagged(cells, words + BLANKS * ("blank" in words))
        if not marked.any():
            warn(
                f"No cell of {rows.roles[role].header!r} is {mark!r}. Check --column {role}.",
                TableWarning,
            )
        return marked, ~marked
    said_yes, said_no = is_flagged(cells, yes), is_flagged(cells, no)
    rows.check(
        role,
        ~(said_yes | said_no | is_among(cells, BLANKS)),
        "this is not a yes or a no (1/0, true/false). Say which text means yes, with --column "
        f'"{role}={rows.roles[role].name}:TEXT", or ignore the column with --column {role}=',
    )
    return said_yes, said_no


def read_measurements(
    rows: Rows, unit: str | None, *, snr: float, limit_sigma: float, absorption: bool
) -> Measurements:
    """The rules are set out in docs/tables.md."""
    sign = -1 if absorption else 1
    cell, limit_cell = rows.numbers("flux", unit), rows.numbers("limit", unit)
    flux, limit = sign * cell.value, np.abs(limit_cell.value) if absorption else limit_cell.value
    error, rms = rows.numbers("flux_err", unit).value, rows.numbers("rms", unit).value
    error = np.where(np.isnan(error), cell.error, error)
    no_ratio = np.zeros(len(rows), dtype=bool)
    if "significance" in rows.roles:
        ratio = rows.numbers("significance", None).value
        no_ratio = np.isin(ratio, _PLACEHOLDERS) & (ratio <= 0) & (cell.value > 0)
        sigmas = np.where(no_ratio, np.nan, np.abs(ratio))
        implied = np.abs(flux) / np.where((sigmas > 0) & (flux != 0), sigmas, np.nan)
        error = np.where(np.isnan(error), implied, error)

    def is_placeholder(role: str) -> Array:
        return np.isin(rows.numbers(role, None).value, _PLACEHOLDERS)

    # With --absorption, `<30` and `>-30` both say that the line is shallower than 30.
    flagged, unflagged = read_limit_flags(rows)
    side = cell.side
    in_magnitudes = any(column.magnitude for column in rows.roles.values())
    if "limit_flag" in rows.roles and not rows.roles["limit_flag"].mark:
        brighter = BELOW if in_magnitudes else ABOVE
        side = np.where(is_among(rows.table[rows.roles["limit_flag"]], brighter), 1, side)
    said_yes, said_no = read_verdicts(rows)
    lower = np.where(absorption & (cell.value < 0), side < 0, side > 0)
    lower_cure = (
        "a lower limit does not say how deep the observation was. If the object was detected, "
        "say so with --column detected=NAME; else leave the row out with --where"
    )
    if in_magnitudes:
        lower_cure = f"in magnitudes a non-detection reads >15, and < means brighter: {lower_cure}"
    rows.check("flux", lower & ~said_yes, lower_cure)
    rows.check("limit", (limit_cell.side > 0) & ~(absorption & (limit_cell.value < 0)), lower_cure)

    # A limit beside a real measurement only states the sensitivity.
    has_noise = (error > 0) | (rms > 0)
    is_bounded = (flux > 0) & (flux <= limit) & ~has_noise & (side == 0)
    interval_end = _interval_ends(rows, is_bounded, flux > limit / 2, flagged, unflagged, said_yes)
    has_limit = (limit > 0) & ~interval_end
    measured = ~np.isnan(flux) & ((flux > limit) | has_noise)
    if (has_limit & measured).any():
        measured &= ~(is_placeholder("flux") & (flux <= 0)) & (flux != limit)
    marked = side != 0
    is_limit = marked | flagged | (has_limit & ~measured & ~unflagged)
    is_limit |= said_no & ~(error > 0) & ~(rms > 0)
    for role, noise in (("rms", rms), ("flux_err", error)):
        if (noise <= 0).any():
            excused = is_placeholder(role) & (is_limit | (noise == 0) & said_yes)
            rows.check(
                role if role in rows.roles else "flux",
                (noise <= 0) & ~excused,
                "an rms or error must be positive. Mend it, leave it blank, or mark the row as "
                "a limit with --column limit_flag=NAME",
            )
    noise = np.where(rms > 0, rms, np.where(error > 0, error, np.nan))

    bound = np.where(has_limit, limit, np.abs(flux) if absorption else flux)
    bound = np.where(is_limit & ~lower & (bound > 0) | has_limit, bound, np.nan)
    sigma = _limit_sigmas(rows, is_limit & ~np.isnan(bound), limit_sigma)
    noise = _depth(rows, noise, bound, is_limit, marked | has_limit, rms > 0, sigma)

    flux = np.where(is_limit, np.nan, flux)
    significant = flux >= snr * noise * (1 - 1e-12)  # 1.2 ± 0.3 is 4σ, whatever the rounding
    detected = said_yes | ~said_no & (significant | (flux > 0) & np.isnan(noise))
    observed = said_yes | said_no | is_limit | ~np.isnan(flux) | ~np.isnan(noise)
    rows.check("limit", ~observed & (limit <= 0), "a limit must be positive. Mend it")
    _check_sign(rows, flux, noise, snr, said_yes, absorption)

    bare = detected & np.isnan(noise) & ~said_yes
    rows.check(
        "significance",
        bare & no_ratio,
        "this is a placeholder, not the S/N of a positive flux. Mend it, or mark the row as a "
        "limit with --column limit_flag=NAME",
    )
    if bare.any():
        rows.table.notes.append(f"Counted as detections, having no error: {bare.sum():,} fluxes.")
        _warn_of_bare(rows, bare, bare & ~unflagged, error[~is_limit], rms[~np.isnan(flux)])
    if (faint := ~detected & (flux < snr * noise)).any():
        rows.table.notes.append(
            f"Measurements under {snr:g}σ (--snr), and so not detections: {faint.sum():,}."
        )
    sigma = np.where(is_limit & ~detected & ~np.isnan(bound), sigma, np.nan)
    unsure = bare & ~unflagged
    overruled = is_bounded & is_limit & ~flagged & ~said_no
    return Measurements(observed, detected, flux, noise, noise != rms, sigma, unsure, overruled)


def _interval_ends(
    rows: Rows, is_bounded: Array, is_near: Array, flagged: Array, unflagged: Array, said_yes: Array
) -> Array:
    """The rows whose bound only tops a detection's interval, as when every row has a bound.

    Such a row has a flux that `is_bounded` by its limit, and a flag that denies it is a limit.
    A 3σ detection `is_near` its 3σ bound: over half of it.
    """
    ends = is_bounded & said_yes
    denied = is_bounded & ~flagged & ~said_yes
    if "limit_flag" not in rows.roles or not denied.any():
        return np.asarray(ends)
    flag, bound = rows.roles["limit_flag"].header, rows.roles["limit"].header

    # A flag that marks no row at all is not what tells the two kinds apart.
    trusted = denied & is_near & flagged.any()
    if trusted.any():
        rows.table.notes.append(
            f"Detections by {flag!r}, whose {bound!r} was not used: {trusted.sum():,}."
        )
    if (trusted & ~unflagged).any():
        warn(
            f"Counted as detections, though under their {bound!r}, as {flag!r} is blank: "
            f"{listing(rows.names[trusted & ~unflagged])}. If they are limits, flag them.",
            TableWarning,
        )
    if (denied & ~trusted).any():
        warn(
            f"Counted as non-detections, being under their {bound!r}, though {flag!r} does not "
            f"mark them as limits: {listing(rows.names[denied & ~trusted])}. If they are "
            "detections, give --column limit= to leave that column out.",
            TableWarning,
        )
    return np.asarray(ends | trusted)


def _warn_of_bare(rows: Rows, bare: Array, unsure: Array, errors: Array, rms: Array) -> None:
    """Where a bare flux stands out from the others. No flag vouches for the `unsure` ones."""
    if "detected" in rows.roles:
        return warn(
            f"Counted as detections for their flux alone, as {rows.roles['detected'].header!r} is "
            f"blank: {listing(rows.names[bare])}. Fill it in, or leave them out with --where.",
            TableWarning,
        )
    if (errors > 0).any():
        cure = rows.roles["flux_err"].name if "flux_err" in rows.roles else None
        return warn(
            "Counted as detections, though they lack the error that other fluxes have: "
            f"{listing(rows.names[bare])}. If they are limits, "
            + (f'give --column "limit_flag={cure}:blank".' if cure else "write them as <30."),
            TableWarning,
        )
    if (rms > 0).any() and unsure.any():
        return warn(
            "Counted as detections, though they lack the rms that other fluxes have: "
            f"{listing(rows.names[unsure])}. Fill it in or, if they are limits, write them as <30.",
            TableWarning,
        )
    cells = rows.table[rows.roles["flux"]]
    if cells.dtype == "str" and (marked := cells[unsure].str.contains(_MARKED)).any():
        warn(
            f"Counted as detections, though marked as in {cells[unsure][marked].iloc[0]!r}: "
            f"{listing(rows.names[unsure][marked])}. If that marks a limit, write them as <30.",
            TableWarning,
        )


def _limit_sigmas(rows: Rows, is_limit: Array, default: float) -> Array | float:
    if "limit_sigma" not in rows.roles:
        return default
    own = rows.numbers("limit_sigma", None).value
    rows.check(
        "limit_sigma",
        is_limit & ((own <= 0) | (own > 50)),
        "this is not the number of σ of a limit. Mend it, or leave it blank for --limit-sigma",
    )
    return np.where(own > 0, own, default)


def _depth(
    rows: Rows,
    noise: Array,
    bound: Array,
    is_limit: Array,
    surely_limit: Array,
    has_rms: Array,
    limit_sigma: Array | float,
) -> Array:
    """Each row's rms. Beside a limit, a stated noise is believed only if it is plausible."""
    sigmas = bound / noise
    plausible = np.where(surely_limit, has_rms & (sigmas >= 1.5), sigmas != 1) & (sigmas <= 10)
    if (is_limit & plausible).any():
        role = "rms" if "rms" in rows.roles else "flux_err"
        plausible &= ~np.isin(rows.numbers(role, None).value, _NINES)
    at_odds = is_limit & plausible & (np.abs(sigmas / limit_sigma - 1) > 0.25)
    if at_odds.any():
        times = "its own σ" if "limit_sigma" in rows.roles else f"{limit_sigma:g} (--limit-sigma)"
        warn(
            f"The limit is not {times} times the stated noise, so the noise was used, for "
            f"{listing(rows.names[at_odds])}.",
            TableWarning,
        )
    from_limit = ~np.isnan(bound) & (np.isnan(noise) | is_limit & ~plausible)
    return np.where(from_limit, bound / limit_sigma, noise)


def _check_sign(
    rows: Rows, flux: Array, noise: Array, snr: float, said_yes: Array, absorption: bool
) -> None:
    """More signal of the wrong sign than noise would give means absorption, or a placeholder."""
    sigmas = flux / noise
    measured = int(np.count_nonzero(~np.isnan(sigmas))) or 1
    wrong, by_chance = sigmas <= -snr, measured * ndtr(-snr)
    outnumber = wrong.sum() > (sigmas >= snr).sum() + 3 * np.sqrt(2 * by_chance)
    if wrong.any() and pdtrc(wrong.sum() - 1, by_chance) > _RARE:
        wrong &= sigmas < ndtri(_RARE / measured)
    impossible = (flux < 0) & (np.isnan(noise) | said_yes)
    cure = (
        "Leave out --absorption if the table gives depths as positive numbers"
        if absorption
        else "Give --absorption if the signal is negative, or blank it if it is a placeholder"
    )
    if impossible.any() or (wrong.any() and outnumber):
        rows.refuse("flux", wrong | impossible, f"the signal has the wrong sign. {cure}")
    if wrong.any():
        warn(
            f"A significant signal of the wrong sign counts as a non-detection: "
            f"{listing(rows.names[wrong])}. {cure}.",
            TableWarning,
        )
