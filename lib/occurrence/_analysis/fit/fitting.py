"""The bounds of a fit to a survey, and what would make its answer misleading."""

import math
from collections.abc import Mapping

import numpy as np

from occurrence._analysis.arguments import require_depths
from occurrence._analysis.fit.bounds import FitBounds
from occurrence._analysis.fit.joint_posterior import JointPosterior
from occurrence._analysis.sampling.sampler import ENOUGH
from occurrence._common import notation
from occurrence._common.arrays import Array
from occurrence._common.errors import (
    AssumptionWarning,
    InputError,
    PriorWarning,
    listing,
    warn,
    whole,
)
from occurrence._common.options import option
from occurrence._method.posterior import Posterior
from occurrence._survey.observations import Observations
from occurrence._survey.survey import Survey

MOST_GROUPS = 1000  # where each takes a twentieth of a second
_FARTHEST = 4  # times under what the survey reaches, beyond which a fit is extrapolation


def fit_samples(
    survey: Survey, prior: FitBounds, samples: Mapping[str, Array | slice], seed: int
) -> dict[str, Posterior]:
    """A fit to each sample, which is an index into the survey. All have the same bounds."""
    if len(samples) > MOST_GROUPS + 1:
        raise InputError(f"A fit takes up to {MOST_GROUPS:,} groups. Merge some, or fix the prior.")
    observations = survey._observations("A fit")
    require_depths(survey, observations.depth)
    faint = prior.bounds[0]
    bright = _bright_bound(survey, observations, prior)
    _warn_of_detections(survey, observations, prior)
    seed = whole(seed, "seed", least=0)

    parts = {name: observations[index] for name, index in samples.items()}
    fits = {name: JointPosterior(part, faint, bright, seed) for name, part in parts.items()}
    _warn_of_convergence(fits)
    _warn_of_extrapolation(parts, prior)
    return dict(fits)


def detected_above(survey: Survey, prior: FitBounds) -> Array:
    """Which objects are detections that the fit counts. One with no luminosity is taken to be."""
    is_under = survey._observations("A fit").luminosity < prior.bounds[0] * (1 - 1e-9)
    return np.asarray(survey.detected & ~is_under)


def suggested_bound(survey: Survey) -> float:
    """A round faint bound for a fit, in the survey's unit of luminosity.

    It lies just under the faintest detection, unless a fit from there would be an extrapolation.
    With no detection to go by, it lies just under what the survey reaches.
    """
    observations = survey._observations("A fit")
    require_depths(survey, observations.depth)
    reach = _reach(observations)
    is_reach_known = 0 < reach < math.inf
    luminosities = observations.luminosity[observations.luminosity > 0]
    if len(luminosities):
        faintest = float(luminosities.min())
    elif is_reach_known:
        faintest = reach
    else:
        raise InputError("A fit needs fluxes and distances, and too few objects have both.")

    bound = max(value for value in _round_numbers_near(faintest) if value <= faintest)
    if is_reach_known and reach > _FARTHEST * bound:
        return min(value for value in _round_numbers_near(reach) if reach <= _FARTHEST * value)
    return bound


def _round_numbers_near(value: float) -> list[float]:
    """1, 2 and 5 times each power of ten, for a decade or more on either side."""
    decade = math.floor(math.log10(value))
    powers = range(decade - 1, decade + 2)
    return [float(f"{digit}e{power}") for power in powers for digit in (1, 2, 5)]


def _reach(observations: Observations) -> float:
    """The luminosity that a twentieth of the observations would detect, or 30 of them."""
    depths = np.sort(np.fmin(observations.depth, observations.luminosity))
    return float(depths[min(len(depths) // 20, 29)])


def _brightest(observations: Observations) -> float:
    """The highest luminosity of a detection, or 0 if there is none."""
    return float(np.nan_to_num(observations.luminosity).max())


def _bright_bound(survey: Survey, observations: Observations, prior: FitBounds) -> float:
    """The one that was given, unless there is none, or a detection is clearly above it."""
    faint, bright = prior.bounds
    roomy = 3 * _brightest(observations)
    if math.isinf(bright):
        return max(roomy, 100 * faint)
    too_bright = observations.least_luminosity(3) > bright
    if not too_bright.any():
        return bright
    names = listing(survey.objects["name"][too_bright])
    warn(f"The fit's bright bound was lifted, to hold {names}.", PriorWarning)
    return max(roomy, bright)


def _warn_of_detections(survey: Survey, observations: Observations, prior: FitBounds) -> None:
    """Of those that have no luminosity, and of a bound that leaves none to count."""
    unplaced = observations.detected & np.isnan(observations.luminosity)
    if unplaced.any():
        names = listing(survey.objects["name"][unplaced])
        warn(
            f"Taken to be above the fit's faint bound, having no flux or no distance: {names}. "
            "They say nothing of the luminosity function.",
            PriorWarning,
        )
    faint = prior.bounds[0]
    if 0 < _brightest(observations) < faint and "false_alarm" not in survey.objects:
        bound = notation.quantity(faint, prior.unit)
        warn(
            f"Every detection is under the fit's faint bound of {bound}, so none counts. "
            "Check that bound's unit.",
            PriorWarning,
        )


def _warn_of_convergence(fits: dict[str, JointPosterior]) -> None:
    rough = [name for name, fit in fits.items() if fit.effective_draws < ENOUGH]
    if rough:
        warn(
            f"The fit is poorly converged for {listing(rough)}, so do not quote it. Bring its "
            f"bounds closer to the detections, and see whether another {option('seed')} agrees.",
            AssumptionWarning,
            caveat=f"The fit is poorly converged for {listing(rough)}.",
        )


def _warn_of_extrapolation(samples: dict[str, Observations], prior: FitBounds) -> None:
    faint = prior.bounds[0]
    reaches = {name: _reach(sample) for name, sample in samples.items()}
    shallow = {name: reach for name, reach in reaches.items() if reach > _FARTHEST * faint}
    if not shallow:
        return
    if "all" in shallow:
        who = "the survey"
        supported = shallow["all"]
    else:
        who = listing(shallow)
        supported = max(shallow.values())
    cure = option("prior", f"fit:{supported:.2g} {prior.unit}")
    warn(
        f"The rate of {who} is an extrapolation: the fit counts objects from "
        f"{notation.quantity(faint, prior.unit)}, far under what all but a few observations "
        f"reach. The data can support {cure}.",
        PriorWarning,
    )
