"""Is a difference between two groups' rates to be believed?

Under one prior for all, a group whose emitters are brighter seems to have more of them. So a
difference that is called at 95% is tried again, with each group's own luminosities fitted.
"""

from collections.abc import Mapping
from dataclasses import replace
from itertools import permutations

import numpy as np
import pandas as pd
from scipy.special import expit

from occurrence._analysis.arguments import components_of
from occurrence._analysis.relation.luminosities import FEWEST_DETECTIONS, model_of
from occurrence._analysis.relation.model import LUMINOSITY, RATE, Points
from occurrence._analysis.relation.slopes import SURE
from occurrence._analysis.sampling.peak import find_peak
from occurrence._analysis.sampling.sampler import sample
from occurrence._common.arrays import Array
from occurrence._common.errors import AssumptionWarning, listing, warn
from occurrence._common.options import in_terminal, option
from occurrence._method.difference import Difference
from occurrence._method.posterior import Posterior
from occurrence._survey.bins import MOST_COMPARED
from occurrence._survey.survey import Survey

NOTHING_FIXED = "Nothing else was held fixed between the groups."
_CELL = 0.02  # dex
_DRAWS = 2000


def called_pairs(groups: Mapping[str, Posterior]) -> list[tuple[str, str]]:
    """Each two groups of which the first has the higher rate, at 95%."""
    if not 2 <= len(groups) <= MOST_COMPARED:
        return []
    # If these ranges overlap, the other order has a chance of 0.16² or more, which is over 2.5%.
    ranges = {name: posterior.ppf([0.16, 0.84]) for name, posterior in groups.items()}
    apart = [(a, b) for a, b in permutations(groups, 2) if ranges[a][0] > ranges[b][1]]
    return [
        (a, b) for a, b in apart if Difference(groups[a], groups[b]).probability_positive > SURE
    ]


def warn_of_differences(
    survey: Survey, by: str, groups: Mapping[str, Posterior], members: Mapping[str, Array]
) -> None:
    """Where a called difference does not survive giving each group its own luminosities."""
    pairs = called_pairs(groups)
    rng = np.random.default_rng(0)
    involved = [name for name in groups if any(name in pair for pair in pairs)]
    rates = {name: own_rate(survey, members[name], rng) for name in involved}
    unsure = [f"{a} over {b}" for a, b in pairs if not _is_surely_above(rates[a], rates[b])]
    if not unsure:
        return

    quantity = survey._quantity
    finding = (
        f"The difference of {listing(unsure)} may be in the {quantity} and not in the rate: it is "
        f"no longer sure at 95% once each group's own {quantity} is fitted."
    )
    too_few = [name for name, draws in rates.items() if draws is None]
    if too_few:
        finding += f" There are too few detections to fit that of {listing(too_few)}."
    warn(
        f"{finding} Quote it as one in the rate only if you know that the groups share the prior. "
        f"To compare both, use {_relation_against(by)}.",
        AssumptionWarning,
        caveat=finding,
    )


def on_what_is_fixed(survey: Survey, by: str) -> str:
    """What to say beside a called difference."""
    if survey.flux_unit is None:
        cure = f"select objects that are alike in it, with {option('where')}"
    else:
        cure = f"use {_relation_against(by)}, with {option('adjust')}"
    return f"{NOTHING_FIXED} To allow for another column, {cure}."


def _is_surely_above(these: Array | None, those: Array | None) -> bool:
    """For two independent sets of draws, of which the second is in order."""
    if these is None or those is None:
        return False
    return bool(np.searchsorted(those, these).mean() / len(those) > SURE)


def _relation_against(by: str) -> str:
    if in_terminal():
        return f"occurrence trend {option('against', by)}"
    return f"fit_relation(survey, {by!r})"


def own_rate(survey: Survey, members: Array, rng: np.random.Generator) -> Array | None:
    """A group's rate with nothing assumed of its luminosities: a relation's model, with no x.

    It gives draws of the rate, in order, or None if too few of the members show a luminosity.
    """
    seen = survey._observations("A relation")[members]
    log_luminosities = np.log10(seen.luminosity)
    if np.isfinite(log_luminosities).sum() < FEWEST_DETECTIONS:
        return None

    no_columns = np.empty((len(members), 0))
    centre = float(np.nanmean(log_luminosities))
    model = model_of(seen, no_columns, components_of(survey)[members], centre, RATE + LUMINOSITY)
    model = replace(model, detections=_merged(model.detections), limits=_merged(model.limits))

    peak = find_peak(model.log_posterior, start=np.zeros(model.size))
    draws = sample(model.log_posterior, peak, rng, wanted=_DRAWS, is_ridge=True)
    return np.sort(expit(model.named(draws.resampled(_DRAWS))["a"][:, 0]))


def _merged(points: Points) -> Points:
    """Points that nearly agree become one, so that a million objects cost no more than hundreds."""
    table = pd.DataFrame({"dex": points.dex, "error": points.error, "m": points.components})
    cells = table.groupby([table["dex"] // _CELL, table["error"] // _CELL, points.components])
    dex, error, components = cells.mean().to_numpy().T
    return Points(np.empty((len(dex), 0)), dex, error, components, cells.size().to_numpy())
