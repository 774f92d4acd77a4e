"""The chance that more observations would show one group's rate to be above another's.

Take today's most probable rates for the truth, simulate many futures, and count those in which

    P(θa > θb | today's data and the new) > 99%
"""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from occurrence._analysis.planning.allocation import most_informative
from occurrence._analysis.planning.candidates import (
    NEW,
    Candidates,
    candidates_for,
    interval_width,
)
from occurrence._analysis.rates.estimate import estimate
from occurrence._analysis.rates.rates import Rates
from occurrence._common.arrays import Array
from occurrence._common.errors import quietly
from occurrence._common.types import Amount
from occurrence._method.difference import Difference
from occurrence._method.distances import Distances

CONFIDENCE = 0.99
MOST_NEW_TARGETS = 2000  # in each group


@dataclass(frozen=True)
class Contest:
    """Two groups whose true rates are today's modes, with `a` the higher."""

    a: Candidates
    b: Candidates
    distances_a: Distances  # of all the group's objects, for new targets to copy
    distances_b: Distances
    overhead: float
    trials: int
    seed: int

    @classmethod
    def between(
        cls, rates: Rates, a: str, b: str, rms: Amount, *, overhead: float, trials: int
    ) -> Contest:
        """Two of the groups in `rates`, each with its own non-detections for candidates."""
        with quietly():
            members = rates.survey.groups(str(rates.by), rates.bins)
            survey_a = rates.survey[members[a]]
            survey_b = rates.survey[members[b]]
            return cls(
                a=candidates_for(estimate(survey_a, rates.prior), rms),
                b=candidates_for(estimate(survey_b, rates.prior), rms),
                distances_a=survey_a._distances,
                distances_b=survey_b._distances,
                overhead=overhead,
                trials=trials,
                seed=rates.seed,
            )

    def chance(self, hours_a: Array, hours_b: Array) -> float:
        """The share of futures in which P(θa > θb) passes 99%."""
        rng = np.random.default_rng(self.seed)
        a = self.a.futures(hours_a, np.full(self.trials, self.a.now.mode), rng)
        b = self.b.futures(hours_b, np.full(self.trials, self.b.now.mode), rng)
        return float(np.mean(Difference(a, b).probability_positive > CONFIDENCE))

    def with_hours(self, budget: float) -> float:
        """The chance from second looks, with the budget split so that Δθ varies least."""
        if np.isinf(budget):
            return self.chance(np.full(len(self.a), np.inf), np.full(len(self.b), np.inf))
        splits = []
        variances = []
        for budget_a in budget * np.linspace(0.1, 0.9, 5):
            hours_a = most_informative(self.a, budget_a, self.overhead)
            hours_b = most_informative(self.b, budget - budget_a, self.overhead)
            splits.append((hours_a, hours_b))
            variances.append(_variance(self.a, hours_a) + _variance(self.b, hours_b))
        hours_a, hours_b = splits[np.argmin(variances)]
        return self.chance(hours_a, hours_b)

    def with_new_targets(self, count: int) -> float:
        """The chance from an hour on each of so many new objects in each group."""
        a = _new_targets(self.a, self.distances_a, count)
        b = _new_targets(self.b, self.distances_b, count)
        return replace(self, a=a, b=b).chance(np.ones(count), np.ones(count))

    def new_targets_needed(self) -> int | None:
        """How many in each group give an even chance. None if the most that we try fall short."""
        if Difference(self.a.now, self.b.now).probability_positive > CONFIDENCE:
            return 0
        return even_chance(self.with_new_targets, MOST_NEW_TARGETS)


def _variance(group: Candidates, hours: Array) -> float:
    """Roughly that of θ after these hours: 1 / (today's 1/σ² + the information gained)."""
    today = 4 / interval_width(group.now) ** 2
    gained = group.information(group.after(hours)).sum()
    return float(1 / (today + gained))


def _new_targets(group: Candidates, distances: Distances, count: int) -> Candidates:
    """Objects at even quantiles of the group's known distances."""
    known = max(np.isfinite(distances.nominal).sum(), 1)
    outwards = np.argsort(distances.nominal, kind="stable")[:known]
    copied = outwards[((np.arange(count) + 0.5) * known / count).astype(int)]
    return replace(group, names=copied, distances=distances[copied], position=np.full(count, NEW))


def even_chance(chance: Callable[[int], float], most: int) -> int | None:
    """The least effort, to within 5%, with a chance of one half. None if `most` falls short."""
    too_little = 0
    enough = 1
    while chance(enough) < 0.5:
        if enough >= most:
            return None
        too_little = enough
        enough = min(4 * enough, most)
    while enough - too_little > max(0.05 * enough, 1):
        middle = (too_little + enough) // 2
        if chance(middle) < 0.5:
            too_little = middle
        else:
            enough = middle
    return enough


def extremes(rates: Rates) -> tuple[str, str]:
    """The groups with the highest and the lowest rate."""
    ranked = sorted(rates.groups, key=lambda name: -rates[name].mode)
    return ranked[0], ranked[-1]


def targets_in_words(count: float) -> str:
    """A table's cell for `Contest.new_targets_needed`, whose None has become NaN."""
    if np.isnan(count):
        return f"over {MOST_NEW_TARGETS}"
    return f"{count:.0f}"
