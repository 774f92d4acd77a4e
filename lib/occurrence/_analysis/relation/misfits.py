"""Do the data want more than a straight line with a Gaussian scatter?

Each test frees one more parameter, and sees how far the peak of the posterior rises. If the model
is right, twice that rise in ln is χ² with one degree of freedom, or a little less.

    curvature    the mean gains a term in t² − 1
    widening     ln σ gains a term in t, if the model has none
    skew         one tail of the scatter is longer than the other
"""

from dataclasses import replace

import numpy as np
from scipy.special import chdtrc

from occurrence._analysis.relation.model import Model
from occurrence._analysis.sampling.peak import Peak, find_peak

LEVEL = 0.01


def find_misfits(model: Model, peak: Peak) -> tuple[str, ...]:
    """The names of the parameters that the data ask for, the most wanted first."""
    chances = {}
    for name in ("curvature", "widening", "skew"):
        if name in model.names:
            continue
        richer = replace(model, names=(*model.names, name))
        higher = find_peak(richer.log_posterior, np.append(peak.place, 0))
        chances[name] = chdtrc(1, 2 * max(higher.height - peak.height, 0))
    wanted = [name for name, chance in chances.items() if chance < LEVEL]
    return tuple(sorted(wanted, key=lambda name: chances[name]))
