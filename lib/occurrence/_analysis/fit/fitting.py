"""`--prior fit`: the bounds of the fit, and what would make its answer misleading."""

from typing import Any

import numpy as np

from occurrence._analysis.checks.assumptions import require_depths
from occurrence._analysis.fit.bounds import FitBounds
from occurrence._analysis.fit.joint_posterior import JointPosterior
from occurrence._common.errors import (
    AssumptionWarning,
    InputError,
    PriorWarning,
    listing,
    warn,
    whole,
)
from occurrence._method.posterior import Posterior
from occurrence._survey.objects.observations import Observations
from occurrence._survey.survey import Survey

MOST_GROUPS = 1000  # where each takes a twentieth of a second
_FEWEST_DRAWS = 400  # effective ones, which fix the interval's ends to a tenth of its half-width
_FARTHEST = 4  # times under what the survey reaches, beyond which a fit is extrapolation


def fit_samples(
    survey: Survey, prior: FitBounds, samples: dict[str, Any], seed: int
) -> dict[str, Posterior]:
    """A fit to each sample, which is an index into the survey. All have the same bounds."""
    if len(samples) > MOST_GROUPS + 1:
        raise InputError(f"A fit takes up to {MOST_GROUPS:,} groups. Merge some, or fix the prior.")
    seen, names = survey._observations("A fit"), survey.objects["name"]
    require_depths(survey, seen.depth)
    (faint, bright), brightest = prior.bounds, np.nan_to_num(seen.luminosity).max()
    if (over := seen.least_luminosity(3) > bright).any():
        warn(f"The fit's bright bound was lifted, to hold {listing(names[over])}.", PriorWarning)
    if over.any() or np.isinf(bright):
        bright = max(3 * brightest, bright if over.any() else 100 * faint)
    if (unplaced := seen.detected & np.isnan(seen.luminosity)).any():
        warn(
            f"Taken to be above the fit's faint bound, having no flux or no distance: "
            f"{listing(names[unplaced])}. They say nothing of the luminosity function.",
            PriorWarning,
        )
    if 0 < brightest < faint and "false_alarm" not in survey.objects:
        warn(
            f"Every detection is under the fit's faint bound of {faint:.3g} {prior.unit}, so none "
            "counts. Check that bound's unit.",
            PriorWarning,
        )

    seed = whole(seed, "seed", least=0)
    fits = {name: JointPosterior(seen[i], faint, bright, seed) for name, i in samples.items()}
    if rough := [name for name, fit in fits.items() if fit.effective_draws < _FEWEST_DRAWS]:
        warn(
            f"The fit is poorly converged for {listing(rough)}, so do not quote it. Bring its "
            "bounds closer to the detections, and see whether another --seed agrees.",
            AssumptionWarning,
        )
    reaches = {name: _reach(seen[i]) for name, i in samples.items()}
    if far := {name: limit for name, limit in reaches.items() if limit > _FARTHEST * faint}:
        who, limit = (
            ("the survey", far["all"]) if "all" in far else (listing(far), max(far.values()))
        )
        warn(
            f"The rate of {who} is an extrapolation: the fit counts objects from {faint:.3g} "
            f"{prior.unit}, far under what all but a few observations reach. The data can support "
            f'--prior "fit:{limit:.2g} {prior.unit}".',
            PriorWarning,
        )
    return dict(fits)


def _reach(seen: Observations) -> float:
    """The luminosity that a twentieth of the observations would detect, or 30 of them."""
    depths = np.sort(np.fmin(seen.depth, seen.luminosity))
    return float(depths[min(len(depths) // 20, 29)])
