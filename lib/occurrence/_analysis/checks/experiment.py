"""The setting of an experiment: simulated surveys like the user's, under known luminosities."""

from dataclasses import dataclass, replace

import numpy as np

from occurrence._analysis.checks.other_priors import reshaped
from occurrence._analysis.rates.rates import Rates
from occurrence._analysis.simulation.campaign import targets_like
from occurrence._common.errors import whole
from occurrence._method.priors import Polyline, Prior
from occurrence._method.suites import Suite
from occurrence._survey.survey import Survey

_MOST_OBJECTS = 1000  # a larger survey would take longer to show the same


@dataclass(frozen=True)
class Experiment:
    """So many simulated surveys, each of so many objects, at this true rate."""

    objects: int
    rate: float
    trials: int
    seed: int

    @classmethod
    def like(cls, rates: Rates, trials: int) -> "Experiment":
        """With a size and a round rate near the survey's own."""
        round_rate = float(f"{rates['all'].mode:.1g}")
        return cls(
            objects=min(len(rates.survey), _MOST_OBJECTS),
            rate=float(np.clip(round_rate, 0.05, 0.9)),
            trials=whole(trials, "trials"),
            seed=rates.seed,
        )


def suites_like(survey: Survey, prior: Prior) -> list[Suite]:
    """The survey's targets under three true luminosity functions, of which the prior is one."""
    truths = [reshaped(prior, logarithmic=False), reshaped(prior, logarithmic=True)]
    is_one_of_them = any(_is_same(truth, prior) for truth in truths)
    if is_one_of_them:
        corners = tuple(np.geomspace(*prior.bounds, 4))
        peaked = Polyline(corners, heights=(0, 0.1, 0.9, 1), logarithmic=True)
        truths.append(Prior("peaked", peaked, prior.signal))
    else:
        truths.insert(0, prior)
    targets = targets_like(survey)
    return [Suite(truth.label, targets, truth, truth, survey.snr) for truth in truths]


def _is_same(one: Prior, other: Prior) -> bool:
    """But for their names."""
    return replace(one, label=other.label, _shape=other._shape) == other
