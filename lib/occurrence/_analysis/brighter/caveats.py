"""What a reader must know before quoting the share brighter than L."""

import numpy as np

from occurrence._analysis.brighter.shares import PURPOSE, brighter_than
from occurrence._common import notation
from occurrence._common.arrays import Array
from occurrence._common.options import option
from occurrence._survey.survey import Survey


def where_limits_stand(survey: Survey) -> str:
    """At the threshold, which need not be where the table printed them."""
    if survey.detected.all():
        return f"The detection threshold is {survey.snr:g}σ."
    printed = survey.provenance["limit_sigma"]
    words = f"Non-detections stand at the threshold, {survey.snr:g}σ."
    if survey.snr != printed:
        words += f" That is {survey.snr / printed:.3g} times a {printed:g}σ limit."
    return words


def advice_on_limits(survey: Survey) -> list[str]:
    """How to have them as printed. This is for the screen, and has no place in a manuscript."""
    printed = survey.provenance["limit_sigma"]
    if survey.snr == printed or survey.detected.all():
        return []
    return [f"To have such limits as printed, give {option('snr', printed)}."]


def caveats(survey: Survey, luminosities: Array) -> list[str]:
    """What else bears on the shares above these luminosities."""
    words = []
    if _has_poor_distances(survey):
        words.append(
            "Many distances are uncertain by over 10%. The curve does not undo that scatter, so "
            "its bright end reads high. A fit undoes much of it, but poor parallaxes bias "
            "a fit too."
        )
    lower = survey._lower_fluxes
    if lower is not None and len(luminosities):
        curve = brighter_than(lower, luminosities).dropna()
        shares = [
            f"{share:.1%} above {notation.number(luminosity)}"
            for share, luminosity in zip(curve["share"], curve["luminosity"], strict=True)
        ]
        opening = survey._background.with_lower_fluxes
        words.append(f"{opening}, the shares of all objects are {', '.join(shares)}.")
    return words


def has_distance_errors(survey: Survey) -> bool:
    """Whether any luminosity is uncertain because its distance is."""
    return bool(np.any(_distance_errors(survey) > 0))


def _has_poor_distances(survey: Survey) -> bool:
    """Whether well over a quarter of the detections have distances that are uncertain by 10%."""
    errors = _distance_errors(survey)[survey.detected]
    return bool(np.sum(errors > 0.1) > (len(errors) + 1) / 4)


def _distance_errors(survey: Survey) -> Array:
    """As fractions of each distance. They are of no account to a signal that does not fade."""
    if not survey._signal_for(PURPOSE).fades:
        return np.zeros(len(survey))
    distances = survey._distances
    return np.asarray(np.abs(distances.at(1.0, 0.84) / distances.nominal - 1))
