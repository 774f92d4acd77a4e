"""What would make a rate misleading."""

import numpy as np

from occurrence._catalogue.priors import NAMED_PRIORS
from occurrence._method.arrays import Array
from occurrence._method.errors import listing, warn
from occurrence._method.posterior import Posterior
from occurrence._method.priors import Prior
from occurrence._survey.survey import Survey


def warn_of_unexplained(survey: Survey, prior: Prior | None, p: Array) -> None:
    odd = p < 1e-6
    if prior:
        # The factor leaves room for the errors of a flux and a distance.
        luminosity, (faint, bright) = survey.luminosities(), prior.bounds
        odd |= (luminosity < faint / 1.5) | (luminosity > bright * 1.5)
    odd &= survey.detected
    if not odd.any():
        return
    names = listing(survey.objects["name"][odd])
    if prior is None:
        warn(f"Detected, though the table gives a completeness of zero: {names}.")
        return
    found = luminosity[survey.detected & np.isfinite(luminosity)]
    span = f" and the detections {found.min():.2g} to {found.max():.2g}" if len(found) else ""
    origin = " It was made for ultracool dwarfs." if prior.label in NAMED_PRIORS else ""
    warn(
        f"The prior {prior.label} cannot explain {odd.sum():,} of {survey.detected.sum():,} "
        f"detections: {names}. It spans {faint:.2g} to {bright:.2g}{span} {prior.unit}.{origin} "
        "Give a --prior that covers them before you quote this rate."
    )


def warn_if_shallow(posteriors: dict[str, Posterior]) -> None:
    def is_shallow(posterior: Posterior) -> bool:
        missed = posterior.completeness[~posterior.detected]
        if posterior.detected.any():
            return bool(len(missed) and missed.sum() < min(0.5, 0.1 * len(missed)))
        return bool(missed.sum() < 1)

    shallow = [name for name, posterior in posteriors.items() if is_shallow(posterior)]
    if shallow:
        who = "The survey is" if "all" in shallow else f"The group {listing(shallow)} is"
        warn(
            f"{who} too shallow to constrain the rate: had every undetected object been an "
            "emitter, not one would be expected above its noise. Nothing rules out 100%. "
            "Check the units and the prior."
        )
