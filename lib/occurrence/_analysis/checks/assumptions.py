"""What would make a rate misleading."""

import numpy as np
from scipy.special import ndtr, pdtr

from occurrence._analysis.checks.calibration import warn_of_calibration
from occurrence._analysis.checks.eddington import warn_of_eddington_bias
from occurrence._analysis.checks.prior_check import Check, beyond_noise, is_confused
from occurrence._analysis.fit.bounds import FitBounds
from occurrence._catalogue.priors import NAMED_PRIORS
from occurrence._common.arrays import Array
from occurrence._common.errors import (
    AssumptionWarning,
    InputError,
    PriorWarning,
    TableWarning,
    listing,
    warn,
)
from occurrence._method.posterior import NO_ALARM, Posterior
from occurrence._method.priors import Prior
from occurrence._survey.survey import Survey

TRY_FIT = "--prior fit:LO learns the luminosity function above LO from the fluxes."
_POOR = 0.15  # a parallax's fractional error


def require_depths(survey: Survey, depth: Array) -> None:
    if (unknown := np.isnan(depth) & (survey._false_alarm >= NO_ALARM)).any():
        raise InputError(
            "With false alarms, a detection needs an rms and a distance, or a completeness, as a "
            f"non-detection does. Give those of {listing(survey.objects['name'][unknown])}."
        )


def warn_of_assumptions(
    survey: Survey,
    prior: Prior | FitBounds | None,
    posteriors: dict[str, Posterior],
    groups: dict[str, Array] | None = None,
) -> None:
    """Wherever the survey shows that it breaks one of the method's assumptions."""
    warn_of_parallaxes(survey)
    warn_of_false_alarms(survey)
    warn_if_shallow(posteriors)
    warn_of_calibration(survey)
    if isinstance(prior, Prior):  # a fit allows for the noise already
        warn_of_eddington_bias(survey, prior, posteriors, groups)


def warn_of_false_alarms(survey: Survey) -> None:
    """Where noise would add over half of the count's own error, or too many are allowed for."""
    expected, found = len(survey) * ndtr(-survey.snr), survey.detected.sum()
    if "false_alarm" in survey.objects:
        if pdtr(found, stated := survey._false_alarm.sum()) < 1e-3:
            warn(
                f"False alarms alone should make {stated:,.1f} detections, and there are only "
                f"{found:,}. So their chance is too high, and the rate too low. Check whether it "
                "is in per cent, and whether the table was cleared of them already.",
                AssumptionWarning,
            )
    elif survey.flux_unit and 0 < found < 4 * expected**2:
        warn(
            f"At {survey.snr:g}σ, noise alone makes about {expected:,.1f} detections among "
            f"{len(survey):,} objects, and there are {found:,}. So this rate is too high: give "
            "--false-alarm gaussian.",
            AssumptionWarning,
        )


def warn_of_parallaxes(survey: Survey) -> None:
    if (survey.objects["parallax_err"] > _POOR * survey.objects["parallax"]).mean() > 0.25:
        warn(
            f"Many parallaxes are uncertain by over {_POOR:.0%}. Each true one is taken to be as "
            "likely above the measured one as below, which can move the rate by a quarter of its "
            "value or more, either way. Give distances from a model of the population instead, "
            "with --column parallax=, or a cluster's own with --distance.",
            AssumptionWarning,
        )


def warn_of_prior(survey: Survey, prior: Prior | None, p: Array, check: Check | None) -> None:
    """At most one warning: of detections that it cannot explain, or else of its shape."""
    odd = survey.detected & (p < 1e-6) & (survey._false_alarm < NO_ALARM)
    if prior is None:
        if odd.any():
            names = listing(survey.objects["name"][odd])
            warn(f"Detected, though the table gives a completeness of zero: {names}.", TableWarning)
        return
    seen = survey._observations("A prior")
    # The factor leaves room for the errors of a flux and a distance.
    luminosity, (faint, bright) = seen.luminosity, prior.bounds
    odd |= (luminosity < faint / 1.5) | (luminosity > bright * 1.5)
    odd &= ~((seen.flux >= seen.snr * seen.rms) & (seen.flux < beyond_noise(seen) * seen.rms))
    if odd.any() and not is_confused(seen):
        found = luminosity[np.isfinite(luminosity)]
        span = f" and the detections {found.min():.2g} to {found.max():.2g}" if len(found) else ""
        origin = " It was made for ultracool dwarfs." if prior.label in NAMED_PRIORS else ""
        warn(
            f"The prior {prior.label} cannot explain {odd.sum():,} of {survey.detected.sum():,} "
            f"detections: {listing(survey.objects['name'][odd])}. It spans {faint:.2g} to "
            f"{bright:.2g}{span} {prior.unit}.{origin} Give a --prior that covers them before you "
            f"quote this rate. {TRY_FIT}",
            PriorWarning,
        )
    elif check and check.fails:
        way, bias = ("fainter", "low") if check.too_faint else ("brighter", "high")
        warn(
            f"The detections are {way} than the prior {prior.label} expects (p < 0.01), so this "
            f"rate may well be too {bias}. {TRY_FIT}",
            PriorWarning,
        )


def warn_if_shallow(posteriors: dict[str, Posterior]) -> None:
    def is_shallow(posterior: Posterior) -> bool:
        missed = posterior.completeness[~posterior.detected]
        if posterior.detected.any():
            return bool(len(missed) and missed.sum() < min(0.5, 0.1 * len(missed)))
        return bool(missed.sum() < min(1, 0.5 * len(missed)))

    shallow = [name for name, posterior in posteriors.items() if is_shallow(posterior)]
    if shallow:
        who = "The survey is" if "all" in shallow else f"The group {listing(shallow)} is"
        warn(
            f"{who} too shallow to constrain the rate: had every undetected object been an "
            "emitter, not one would be expected above its noise. Nothing rules out 100%. "
            "Check the units and the prior.",
            AssumptionWarning,
        )
