"""One group's rate when nothing is assumed of its luminosities: the model, with no x at all."""

from dataclasses import replace

import numpy as np
import pandas as pd
from scipy.special import expit

from occurrence._analysis.arguments import components_of
from occurrence._analysis.relation.luminosities import FEWEST_DETECTIONS, model_of
from occurrence._analysis.relation.model import LUMINOSITY, RATE, Points
from occurrence._analysis.sampling.peak import find_peak
from occurrence._analysis.sampling.sampler import sample
from occurrence._common.arrays import Array
from occurrence._survey.survey import Survey

_CELL = 0.02  # dex
_DRAWS = 2000


def own_rate(survey: Survey, members: Array, rng: np.random.Generator) -> Array | None:
    """Draws of the rate, in order. None if too few of the members show a luminosity."""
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
