"""What it would take to show that one group's rate is above another's."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from occurrence._analysis.planning.candidates import Candidates, candidates_for
from occurrence._analysis.rates.result import Rates, estimate
from occurrence._analysis.trend.power import Reruns
from occurrence._common.arrays import Array
from occurrence._common.errors import quietly
from occurrence._method.distances import Distances
from occurrence._method.distribution import Difference
from occurrence._report.latex import plain_table
from occurrence._report.result import Finding, Result
from occurrence._report.style import curves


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
                candidates_for(estimate(rates.survey[members[g]], rates.prior), rms) for g in (a, b)
            )
        pools = (rates.survey[members[group]]._distances for group in (a, b))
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


def extremes(rates: Rates) -> tuple[str, str]:
    """The groups with the highest and the lowest rate."""
    a, *_, b = sorted(rates.groups, key=lambda name: -rates[name].mode)
    return a, b


def new_targets(contest: Contest) -> str:
    """How many in each group give an even chance."""
    if Difference(contest.a.now, contest.b.now).probability_positive > contest.confidence:
        return "0"
    return str(even_chance(contest.with_new_targets, 2000) or "over 2000")


def separate(rates: Rates, telescopes: dict[str, str], overhead: float, trials: int) -> Result:
    """For the groups with the highest and the lowest rate, and each telescope's rms in an hour."""
    if len(rates.groups) < 2:
        return Finding(["This needs a column with two groups or more."])
    a, b = extremes(rates)
    today = Difference(rates[a], rates[b]).probability_positive
    words = [f"Today, {a} is above {b} with probability {today:.1%}."]
    words.append(Reruns(rates, trials).gap_by_chance())
    if today > Contest.confidence:
        return Finding(
            [*words, f"Today's {today:.1%} is past 99% already, so no more hours are needed."]
        )
    options = {"overhead": overhead, "trials": trials, "seed": rates.seed}
    contests = {
        name: Contest.between(rates, a, b, rms, **options) for name, rms in telescopes.items()
    }
    spent = pd.Index([10, 30, 100, 300, 1000, 3000], name="Hours")
    odds = {name: [100 * c.with_hours(hours) for hours in spent] for name, c in contests.items()}
    ceiling, rows = next(iter(contests.values())).with_hours(np.inf), []
    for name, contest in contests.items():
        time = even_chance(contest.with_hours, 100_000) if ceiling >= 0.5 else None
        new = new_targets(contest)
        cost = f"{2 * int(new) * (1 + overhead):.0f}" if new.isdigit() else ""
        rows.append((name, str(time or "no number"), new, cost))
    words += [
        f"With unlimited time on today's targets, the chance of passing 99% is {ceiling:.0%}. Each "
        f"chance comes from {trials:,} simulated futures, and is uncertain by up to "
        f"{50 / trials**0.5:.1f} points, so the counts are rough."
    ]
    data = pd.DataFrame(
        rows, columns=["Telescope", "Hours on these", "Or new, a group", "Their hours"]
    )
    headers = "Telescope|Hours on today's targets|Or new targets in each group|Hours on those"
    note = r"For an even chance that one group's rate is above the other's with probability 99\%."
    shown = data.replace("no number", "never enough")
    table = plain_table("separation", "What it would take.", shown, note, 1, headers)
    draw = partial(curves, pd.DataFrame(odds, spent), "Chance of passing 99% (%)", mark=50)
    return Finding(words, [replace(table, data=data)], draw, rates.provenance)
