"""The steps of `estimate` under a fixed prior: samples, completeness and posteriors."""

from occurrence._analysis.arguments import components_of, require_depths
from occurrence._common.arrays import Array
from occurrence._method.completeness import chance_above
from occurrence._method.posterior import Posterior
from occurrence._method.priors import Prior
from occurrence._survey.bins import Edges
from occurrence._survey.survey import Survey

Samples = dict[str, slice | Array]  # the positions of each sample's objects
WHOLE: Samples = {"all": slice(None)}  # a slice copies nothing


def groups_of(survey: Survey, by: str | None, edges: Edges | None) -> dict[str, Array]:
    """The positions of the objects in each group of the column `by`, if one is named."""
    if by is None:
        return {}
    return survey.groups(by, edges)


def completeness_of(survey: Survey, prior: Prior | None) -> Array:
    """Each object's chance of being detected if it emits. With no prior, the table has it."""
    completeness: Array
    if prior is None:
        completeness = survey.objects["completeness"].to_numpy()
    else:
        threshold = survey.snr * survey._rms
        completeness = chance_above(threshold, survey._distances, prior)
    require_depths(survey, completeness)
    return completeness


def posteriors_of(survey: Survey, completeness: Array, samples: Samples) -> dict[str, Posterior]:
    """The posterior of each sample's rate."""
    detected = survey.detected
    false_alarm = survey._false_alarm
    components = components_of(survey)
    return {
        name: Posterior(
            detected[members],
            completeness[members],
            false_alarm=false_alarm[members],
            components=components[members],
        )
        for name, members in samples.items()
    }
