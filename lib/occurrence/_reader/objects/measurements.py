"""Who is detected, how bright each detection is, and how deep each look was.

The first rule that applies to a row decides:

1. A `detected` column says yes or no. A blank says neither.
2. A limit is a non-detection.
3. A flux with a noise is a detection if flux ≥ snr × noise.
4. A bare positive flux is a detection.
5. A noise alone is a non-detection. A row with nothing was not observed.
"""

from dataclasses import dataclass

import numpy as np

from occurrence._common.arrays import Array
from occurrence._common.options import option
from occurrence._reader.columns.rows import Rows
from occurrence._reader.objects.doubtful_fluxes import check_bare_fluxes, check_signs
from occurrence._reader.objects.limits import find_limits, read_limit_sigmas
from occurrence._reader.objects.noise import check_noise, find_noise
from occurrence._reader.objects.statements import read_statements
from occurrence._reader.objects.verdicts import read_verdicts

_ROUNDING = 1 - 1e-12  # so that 1.2 ± 0.3 is 4σ, whatever the last bit says


@dataclass(frozen=True)
class Measurements:
    """What was decided of each row."""

    observed: Array  # False where a row says nothing at all
    detected: Array
    flux: Array  # NaN for a limit
    rms: Array
    inferred_depth: Array  # the rms comes from an error or a limit
    limit_sigma: Array  # NaN for all but a limit
    bare: Array  # a detection that nothing but a positive flux vouches for
    overruled: Array  # a positive flux that counts as a limit only for the bound beside it


def read_measurements(
    rows: Rows, unit: str | None, *, snr: float, limit_sigma: float, absorption: bool
) -> Measurements:
    """Apply the five rules. Fluxes come out in `unit`, or as they stand if that is None."""
    stated = read_statements(rows, unit, absorption)
    limits = find_limits(rows, stated, absorption)
    check_noise(rows, stated, limits)
    sigma_of_bound = read_limit_sigmas(rows, limits, limit_sigma)
    noise = find_noise(rows, stated, limits, sigma_of_bound)

    # 1. A `detected` column decides, wherever it is not blank.
    undecided = stated.verdict.neither

    # 2. A limit has no flux, so neither of the next two rules can make it a detection.
    flux = np.where(limits.is_limit, np.nan, stated.flux)

    # 3. A flux with a noise is a detection from the threshold up.
    threshold = snr * noise
    significant = undecided & (flux >= threshold * _ROUNDING)

    # 4. A bare positive flux is a detection.
    bare = undecided & (flux > 0) & np.isnan(noise)

    # 5. Any other row that says something, if only its noise, is a non-detection.
    detected = stated.verdict.yes | significant | bare
    observed = ~undecided | limits.is_limit | ~np.isnan(flux) | ~np.isnan(noise)

    rows.check("limit", ~observed & (stated.limit <= 0), "a limit must be positive. Mend it")
    check_signs(rows, flux, noise, stated.verdict.yes, snr, absorption)
    check_bare_fluxes(rows, stated, limits, bare)
    _note_faint_fluxes(rows, ~detected & (flux < threshold), snr)

    is_upper_limit = limits.is_limit & ~detected & ~np.isnan(limits.bound)
    return Measurements(
        observed=observed,
        detected=detected,
        flux=flux,
        rms=noise,
        inferred_depth=noise != stated.rms,
        limit_sigma=np.where(is_upper_limit, sigma_of_bound, np.nan),
        bare=bare & ~stated.limit_flag.no,
        overruled=limits.overruled,
    )


def read_verdicts_alone(rows: Rows) -> Measurements:
    """The first rule by itself, for a table that has its own completeness and needs no fluxes."""
    verdict = read_verdicts(rows)
    rows.check("detected", verdict.neither, "say whether the object was detected")
    unknown = np.full(len(rows), np.nan)
    never = np.zeros(len(rows), dtype=bool)
    return Measurements(
        observed=~verdict.neither,
        detected=verdict.yes,
        flux=unknown,
        rms=unknown,
        inferred_depth=never,
        limit_sigma=unknown,
        bare=never,
        overruled=never,
    )


def _note_faint_fluxes(rows: Rows, faint: Array, snr: float) -> None:
    if faint.any():
        rows.table.notes.append(
            f"Measurements under {snr:g}σ ({option('snr')}), and so not detections: "
            f"{faint.sum():,}."
        )
