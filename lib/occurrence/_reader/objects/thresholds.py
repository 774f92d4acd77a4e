"""Whether the table was cut at the threshold that its completeness will assume."""

import numpy as np
import pandas as pd

from occurrence._common.arrays import Array
from occurrence._common.errors import AssumptionWarning, listing, warn
from occurrence._common.options import option

_ROUNDING = 1.05  # of a printed flux over a printed error
_HIGHEST_THRESHOLD = 11  # σ: no survey sets its own higher
_RARE = 1e-3


def warn_of_threshold(objects: pd.DataFrame, snr: float, limit_sigmas: Array) -> None:
    """At most one warning. `limit_sigmas` is NaN for an object that has no limit."""
    names = objects["name"]
    detected = objects["detected"].to_numpy()
    flux = objects["flux"].to_numpy()
    censored = ~detected & np.isnan(flux)
    sigmas = flux / _with_common_depth(objects["rms"].to_numpy(), censored)
    sigmas_detected = sigmas[detected & (sigmas > 0)]
    faintest = sigmas_detected.min(initial=np.inf)

    too_weak = detected & (sigmas < snr / _ROUNDING)
    under_every_detection = sigmas < min(faintest, _HIGHEST_THRESHOLD)
    passed_over = ~detected & (sigmas > snr * _ROUNDING) & under_every_detection
    too_loose = limit_sigmas > snr

    cure = f"Give the survey's own threshold with {option('snr')}"
    hint = ""
    if len(sigmas_detected):
        hint = f" (its faintest detection is at {faintest:.1f}σ)"

    caveat = None  # the message's first sentence
    if too_weak.any():
        message = (
            f"Counted as detections, though under {snr:g}σ, which makes the rate too high: "
            f"{listing(names[too_weak])}. {cure}{hint}."
        )
    elif passed_over.any():
        message = (
            f"Marked as undetected, though over {snr:g}σ, which makes the rate too low: "
            f"{listing(names[passed_over])}. {cure}{hint}."
        )
    elif censored.any() and _has_gap(sigmas_detected, snr):
        message = (
            f"No detection lies between {snr:g}σ and {faintest:.1f}σ, though many lie just above. "
            f"If the table gives limits for those, the rate is too low. {cure}."
        )
        caveat = f"No detection lies between {snr:g}σ and {faintest:.1f}σ, so the rate may be low."
    elif too_loose.any():
        message = (
            f"{option('snr', snr)} is under the {limit_sigmas[too_loose].max():g}σ of the limits "
            f"of {listing(names[too_loose])}. Such a limit may hide a signal over {snr:g}σ, which "
            f"makes the rate too low. {cure}, or mend {option('limit_sigma')}."
        )
        caveat = f"Some upper limits may hide a signal over {snr:g}σ, which makes the rate too low."
    else:
        return
    warn(message, AssumptionWarning, caveat=caveat)


def _with_common_depth(rms: Array, censored: Array) -> Array:
    """If five limits or more are all of one depth, a flux with no noise has that depth too."""
    depths = rms[censored]
    if len(depths) >= 5 and depths.max() < 1.1 * depths.min():
        return np.where(np.isnan(rms), depths.min(), rms)
    return rms


def _has_gap(sigmas: Array, snr: float) -> bool:
    """Were S/N spread evenly in its logarithm, would a gap this wide be a 1-in-1,000 chance?

    Of the detections between `snr` and twice the faintest, each would avoid the gap with a
    chance of ln 2 / ln(2 × faintest / snr).
    """
    faintest = sigmas.min(initial=np.inf)
    if not 1.1 * snr < faintest < _HIGHEST_THRESHOLD:
        return False
    n_others = np.sum(sigmas < 2 * faintest) - 1
    chance_for_one = np.log(2) / np.log(2 * faintest / snr)
    return bool(chance_for_one**n_others < _RARE)
