"""What it would take to show that one group's rate is above another's."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from occurrence._analysis.plan import Candidates, candidates_for
from occurrence._analysis.rates import Rates
from occurrence._method.arrays import Array
from occurrence._method.distances import Distances
from occurrence._method.distribution import Difference
from occurrence._method.errors import quietly
from occurrence._survey.survey import distances_of


@dataclass(frozen=True)
class Contest:
    """Two groups whose true rates are today's modes, with `a` the higher."""

    a: Candidates
    b: Candidates
    pools: tuple[Distances, ...]  # of all the objects in each group, for new targets to copy
    overhead: float
    seed: int = 0
    trials: int = 1000
    confidence: float = 0.99

    @classmethod
    def between(cls, rates: Rates, a: str, b: str, rms: str, **options: Any) -> "Contest":
        with quietly():
            members = rates.survey.groups(str(rates.by))
            first, second = (
                candidates_for(rates.survey[members[g]], rates.prior, rms) for g in (a, b)
            )
        pools = (distances_of(rates.survey[members[group]]) for group in (a, b))
        return cls(first, second, tuple(pools), **options)

    def chance(self, hours_a: Array, hours_b: Array) -> float:
        """The share of futures in which P(θa > θb) passes `confidence`."""
        rng = np.random.default_rng(self.seed)
        a, b = (
            group.futures(hours, np.full(self.trials, group.now.mode), rng)
            for group, hours in ((self.a, hours_a), (self.b, hours_b))
        )
        return float(np.mean(Difference(a, b).probability_positive > self.confidence))

    def with_hours(self, budget: float) -> float:
        """Second looks, with the budget split so that the variance of Δθ is least."""
        if np.isinf(budget):
            return self.chance(*(np.full(len(group.names), budget) for group in (self.a, self.b)))
        splits = [
            (self.a.allocate(share, self.overhead), self.b.allocate(budget - share, self.overhead))
            for share in budget * np.linspace(0.1, 0.9, 5)
        ]
        return self.chance(
            *min(splits, key=lambda h: _variance(self.a, h[0]) + _variance(self.b, h[1]))
        )

    def with_new_targets(self, n: int) -> float:
        """An hour on each of `n` new objects in each group, at distances like the group's own."""

        def enlarged(group: Candidates, pool: Distances) -> Candidates:
            order = np.argsort(pool.nominal, kind="stable")
            order = order[: max(np.isfinite(pool.nominal).sum(), 1)]
            like = order[((np.arange(n) + 0.5) * len(order) / n).astype(int)]
            return replace(group, names=like, distances=pool[like], place=np.full(n, -1))

        a, b = map(enlarged, (self.a, self.b), self.pools)
        return replace(self, a=a, b=b).chance(np.ones(n), np.ones(n))


def _variance(group: Candidates, hours: Array) -> float:
    low, high = group.now.interval()
    return float(1 / (4 / (high - low) ** 2 + group.information(group.after(hours)).sum()))


def even_chance(chance: Callable[[int], float], most: int) -> int | None:
    """The least effort, to within 5%, with a chance of one half. None if `most` falls short."""
    low, high = 0, 1
    while chance(high) < 0.5:
        if high >= most:
            return None
        low, high = high, min(4 * high, most)
    while high - low > max(0.05 * high, 1):
        middle = (low + high) // 2
        low, high = (middle, high) if chance(middle) < 0.5 else (low, middle)
    return high
