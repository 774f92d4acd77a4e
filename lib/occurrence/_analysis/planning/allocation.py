"""Three rules for sharing a budget of hours among candidates. Each gives the hours on each.

The plan's own rule seeks the most Fisher information on θ, Σ I(hours), for which

    Σ (hours + overhead) ≤ budget    over the candidates that are observed
"""

from typing import NamedTuple

import numpy as np

from occurrence._analysis.planning.candidates import Candidates
from occurrence._common.arrays import Array

_SHORTEST_HOURS = 1 / 60
_LENGTHS = 80  # of a look, to choose among


class _Step(NamedTuple):
    """Lengthening one candidate's look, from one of the lengths to another."""

    information_per_hour: float
    candidate: int
    start: int
    end: int


def most_informative(candidates: Candidates, budget: float, overhead: float) -> Array:
    """Take the steps that buy most for their cost, for as long as the budget lasts."""
    if budget < overhead + _SHORTEST_HOURS or not len(candidates):
        return np.zeros(len(candidates))
    lengths = np.concatenate([[0], np.geomspace(_SHORTEST_HOURS, budget - overhead, _LENGTHS)])
    cost = np.where(lengths > 0, lengths + overhead, 0)
    hours = np.tile(lengths[:, None], len(candidates))
    information = candidates.information(candidates.after(hours))

    steps = _worthwhile_steps(cost, information)
    steps.sort(key=lambda step: (-step.information_per_hour, step.candidate, step.start))
    chosen = np.zeros(len(candidates), dtype=int)
    hours_left = budget * (1 + 1e-12)
    for step in steps:
        price = cost[step.end] - cost[step.start]
        if chosen[step.candidate] == step.start and price <= hours_left:
            chosen[step.candidate] = step.end
            hours_left -= price
    return np.asarray(lengths[chosen])


def _worthwhile_steps(cost: Array, information: Array) -> list[_Step]:
    """Follow each candidate's upper hull of information against cost, so that returns diminish.

    `information` has a row for each cost and a column for each candidate.
    """
    everyone = np.arange(information.shape[1])
    reached = np.zeros(len(everyone), dtype=int)
    steps: list[_Step] = []
    while True:
        extra_cost = cost[:, None] - cost[reached]
        extra_information = information - information[reached, everyone]
        returns = extra_information / np.where(extra_cost > 0, extra_cost, np.inf)
        best = returns.argmax(0)
        gaining = np.flatnonzero(returns.max(0) > 1e-9)
        if not len(gaining):
            return steps
        # Rounded, so that equal candidates tie on every processor.
        best_returns = returns[best, everyone].round(9)
        for candidate in gaining.tolist():
            step = _Step(best_returns[candidate], candidate, reached[candidate], best[candidate])
            steps.append(step)
        reached[gaining] = best[gaining]


def equal_time(candidates: Candidates, budget: float, overhead: float) -> Array:
    """The same on each, and so nothing until the budget covers all their overheads."""
    hours = budget / max(len(candidates), 1) - overhead
    return np.full(len(candidates), max(hours, 0))


def nearest_first(candidates: Candidates, budget: float, overhead: float) -> Array:
    """An hour on each that it would deepen, going outwards. Spare time is shared equally."""
    deepened = candidates.after(np.ones(len(candidates))) > candidates.before + 1e-6
    outwards = np.argsort(candidates.distances.nominal, kind="stable")
    affordable = int(budget // (1 + overhead))
    chosen = outwards[deepened[outwards]][:affordable]
    hours = np.zeros(len(candidates))
    hours[chosen] = budget / max(len(chosen), 1) - overhead
    return hours
