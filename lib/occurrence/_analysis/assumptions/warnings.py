"""The warnings that come with a rate: of its prior, and of the method's assumptions."""

import numpy as np
from scipy.special import ndtr, pdtr

from occurrence._analysis.arguments import components_of
from occurrence._analysis.assumptions.calibration import warn_of_calibration
from occurrence._analysis.assumptions.eddington import warn_of_eddington_bias
from occurrence._analysis.assumptions.prior_check import Check, beyond_noise, is_confused
from occurrence._analysis.fit.bounds import FitBounds
from occurrence._common import notation
from occurrence._common.arrays import Array
from occurrence._common.errors import (
    AssumptionWarning,
    PriorWarning,
    TableWarning,
    listing,
    warn,
)
from occurrence._common.options import column_option, option
from occurrence._method.likelihood import NO_ALARM
from occurrence._method.posterior import Posterior
from occurrence._method.priors import Prior
from occurrence._survey.survey import Survey

_POOR_PARALLAX = 0.15  # a fractional error
_ROOM_FOR_ERRORS = 1.5  # the factor by which a detection may lie outside the prior


def try_fit() -> str:
    """The cure for any doubt about a prior."""
    return f"{option('prior', 'fit:LO')} learns the luminosity function above LO from the fluxes."


def warn_of_prior(survey: Survey, prior: Prior | None, p: Array, check: Check | None) -> None:
    """At most one warning: of detections that it cannot explain, or else of its shape."""
    impossible = survey.detected & (p < 1e-6) & (survey._false_alarm < NO_ALARM)
    if prior is None:
        if impossible.any():
            names = listing(survey.objects["name"][impossible])
            message = f"Detected, though the table gives a completeness of zero: {names}."
            warn(message, TableWarning, caveat=message)
        return

    observations = survey._observations("A prior")
    luminosity = observations.luminosity
    faint, bright = prior.bounds
    brightest = bright * components_of(survey)
    outside = (luminosity < faint / _ROOM_FOR_ERRORS) | (luminosity > brightest * _ROOM_FOR_ERRORS)
    is_significant = observations.flux >= observations.snr * observations.rms
    may_be_noise = observations.flux < beyond_noise(observations) * observations.rms
    unexplained = (impossible | outside) & ~(is_significant & may_be_noise)

    if unexplained.any() and not is_confused(observations):
        _warn_of_unexplained(survey, prior, unexplained, luminosity[np.isfinite(luminosity)])
    elif check is not None and check.fails:
        direction = "fainter" if check.too_faint else "brighter"
        bias = "low" if check.too_faint else "high"
        warn(
            f"The detections are {direction} than the prior {prior.label} expects (p < 0.01), so "
            f"this rate may well be too {bias}. {try_fit()}",
            PriorWarning,
            caveat=f"The fluxes reject the prior {prior._title} (p < 0.01). The detections are "
            f"{direction} than it expects, so the rate may be too {bias}.",
        )


def _warn_of_unexplained(
    survey: Survey, prior: Prior, unexplained: Array, luminosities: Array
) -> None:
    spans = f"It spans {notation.span(*prior.bounds, prior.unit, digits=2)}"
    if len(luminosities):
        faintest = notation.number(luminosities.min(), 2)
        brightest = notation.number(luminosities.max(), 2)
        spans += f", and the detections {faintest} to {brightest}"
    if prior._made_for:
        spans += f". It was made for {prior._made_for}"
    warn(
        f"The prior {prior.label} cannot explain {unexplained.sum():,} of "
        f"{survey.detected.sum():,} detections: {listing(survey.objects['name'][unexplained])}. "
        f"{spans}. Give a {option('prior')} that covers them before you quote this rate. "
        f"{try_fit()}",
        PriorWarning,
        caveat=f"The prior {prior._title} cannot explain {unexplained.sum():,} of the "
        f"{survey.detected.sum():,} detections.",
    )


def warn_of_assumptions(
    survey: Survey,
    prior: Prior | FitBounds | None,
    posteriors: dict[str, Posterior],
    groups: dict[str, Array] | None = None,
) -> None:
    """Wherever the survey shows that it breaks one of the method's assumptions."""
    _warn_of_parallaxes(survey)
    if "false_alarm" in survey.objects:
        _warn_of_too_many_alarms(survey)
    elif survey.flux_unit:
        _warn_of_ignored_alarms(survey)
    _warn_if_shallow(posteriors)
    warn_of_calibration(survey)
    if isinstance(prior, Prior):  # a fit allows for the noise already
        warn_of_eddington_bias(survey, prior, posteriors, groups)


def _warn_of_parallaxes(survey: Survey) -> None:
    is_poor = survey.objects["parallax_err"] > _POOR_PARALLAX * survey.objects["parallax"]
    if is_poor.mean() > 0.25:
        warn(
            f"Many parallaxes are uncertain by over {_POOR_PARALLAX:.0%}. Each true one is taken "
            "to be as likely above the measured one as below, which can move the rate by a quarter "
            "of its value or more, either way. Give distances from a model of the population "
            f"instead, with {column_option('parallax', '')}, or a cluster's own with "
            f"{option('distance')}.",
            AssumptionWarning,
            caveat=f"Many parallaxes are uncertain by over {_POOR_PARALLAX:.0%}, which can move "
            "the rate by a quarter of its value or more.",
        )


def _warn_of_too_many_alarms(survey: Survey) -> None:
    """Where the false alarms allowed for would, 999 times in 1,000, outnumber the detections."""
    detections = survey.detected.sum()
    expected = survey._false_alarm.sum()
    if pdtr(detections, expected) < 1e-3:
        warn(
            f"False alarms alone should make {expected:,.1f} detections, and there are only "
            f"{detections:,}, so their chance is too high and the rate too low. Check whether it "
            "is in per cent, and whether the table was cleared of them already.",
            AssumptionWarning,
        )


def _warn_of_ignored_alarms(survey: Survey) -> None:
    """Where noise would add over half of the count's own error to it."""
    detections = survey.detected.sum()
    expected = len(survey) * ndtr(-survey.snr)
    if 0 < detections < 4 * expected**2:
        warn(
            f"At {survey.snr:g}σ, noise alone makes about {expected:,.1f} detections among "
            f"{len(survey):,} objects, and there are {detections:,}, so this rate is too high. "
            f"Give {option('false_alarm', 'gaussian')}.",
            AssumptionWarning,
        )


def _warn_if_shallow(posteriors: dict[str, Posterior]) -> None:
    shallow = [name for name, posterior in posteriors.items() if _is_shallow(posterior)]
    if not shallow:
        return
    who = "The survey" if "all" in shallow else f"The group {listing(shallow)}"
    warn(
        f"{who} is too shallow to constrain the rate: had every undetected object been an "
        "emitter, not one would be expected above its noise. Nothing rules out 100%. "
        "Check the units and the prior.",
        AssumptionWarning,
    )


def _is_shallow(posterior: Posterior) -> bool:
    completeness = posterior.completeness[~posterior.detected]
    expected = completeness.sum()  # detections among them, if all of them emitted
    if posterior.detected.any():
        return bool(expected < min(0.5, 0.1 * len(completeness)))
    return bool(expected < min(1, 0.5 * len(completeness)))
