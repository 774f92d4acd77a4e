"""Whether the table was cut at the threshold that its completeness will assume."""

import numpy as np
import pandas as pd

from occurrence._common.arrays import Array
from occurrence._common.errors import AssumptionWarning, listing, warn

_ROUNDING = 1.05  # of a printed flux over a printed error


def warn_of_threshold(objects: pd.DataFrame, snr: float, limit_sigmas: Array) -> None:
    """At most one warning. `limit_sigmas` is NaN for an object that has no limit."""
    detected, flux, rms = (objects[name].to_numpy() for name in ("detected", "flux", "rms"))
    censored = ~detected & np.isnan(flux)
    depths = rms[censored]
    if len(depths) >= 5 and depths.max() < 1.1 * depths.min():  # one depth, so a bare flux's too
        rms = np.where(np.isnan(rms), depths.min(), rms)
    sigmas = flux / rms
    found = sigmas[detected & (sigmas > 0)]
    faintest = found.min(initial=np.inf)
    cure = "Give the survey's own threshold with --snr"
    guess = f" (its faintest detection is at {faintest:.1f}σ)." if len(found) else "."

    if (weak := detected & (sigmas < snr / _ROUNDING)).any():
        warn(
            f"Counted as detections, though under {snr:g}σ, which makes the rate too high: "
            f"{listing(objects['name'][weak])}. {cure}{guess}",
            AssumptionWarning,
        )
    elif (passed := ~detected & (sigmas > snr * _ROUNDING) & (sigmas < min(faintest, 11))).any():
        warn(
            f"Marked as undetected, though over {snr:g}σ, which makes the rate too low: "
            f"{listing(objects['name'][passed])}. {cure}{guess}",
            AssumptionWarning,
        )
    elif censored.any() and _has_gap(found, snr):
        warn(
            f"No detection lies between {snr:g}σ and {faintest:.1f}σ, though many lie just above. "
            f"If the table gives limits for those, the rate is too low. {cure}.",
            AssumptionWarning,
        )
    elif (loose := limit_sigmas > snr).any():
        warn(
            f"--snr {snr:g} is under the {limit_sigmas[loose].max():g}σ of the limits of "
            f"{listing(objects['name'][loose])}. Such a limit may hide a signal over {snr:g}σ, "
            f"which makes the rate too low. {cure}, or mend --limit-sigma.",
            AssumptionWarning,
        )


def _has_gap(sigmas: Array, snr: float) -> bool:
    """Were S/N spread evenly in its logarithm, would a gap this wide be a 1-in-1,000 chance?"""
    faintest = sigmas.min(initial=np.inf)
    if not 1.1 * snr < faintest < 11:  # no survey sets its threshold higher
        return False
    others = np.sum(sigmas < 2 * faintest) - 1
    return bool((np.log(2) / np.log(2 * faintest / snr)) ** others < 1e-3)
