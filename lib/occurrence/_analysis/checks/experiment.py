"""The setting of an experiment: simulated surveys like the user's, under known luminosities."""

from dataclasses import dataclass, replace

import numpy as np

from occurrence._analysis.checks.mock_surveys import false_sigmas
from occurrence._analysis.checks.other_priors import reshaped
from occurrence._analysis.rates.rates import Rates
from occurrence._analysis.simulation.campaign import targets_like
from occurrence._common.arrays import Array
from occurrence._common.errors import whole
from occurrence._method.priors import Polyline, Prior
from occurrence._method.suites import Sky, Suite
from occurrence._report.escaping import escape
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
    targets = targets_like(survey, false_alarms=True)
    return [Suite(truth.label, targets, truth, truth, survey.snr) for truth in truths]


def observe_fluxes(suite: Suite, rng: np.random.Generator, n: int, rates: Array) -> Sky:
    """`Suite.observe`, where each false alarm has the flux that an observer would take it for."""
    sky = suite.observe(rng, n, rates)
    is_false = sky.detected & (sky.flux < sky.threshold)
    chance = np.broadcast_to(sky.false_alarm, is_false.shape)[is_false]
    flux = sky.flux.copy()
    flux[is_false] = sky.threshold[is_false] * false_sigmas(chance, suite.snr, rng) / suite.snr
    return replace(sky, flux=flux)


def true_function(survey: Survey) -> str:
    """The header, in LaTeX, of the column that names each simulated truth."""
    return escape(f"True {survey._quantity} function")


def on_simulations(survey: Survey) -> list[str]:
    """Notes on what the simulated surveys take from the real one."""
    words = [f"The detection threshold is {survey.snr:g}σ."]
    if "false_alarm" in survey.objects:
        words.append("The simulations have the survey's false alarms.")
    return words


def _is_same(one: Prior, other: Prior) -> bool:
    """But for their names."""
    renamed = replace(one, label=other.label, _shape=other._shape, _first_label=other._first_label)
    return renamed == other
