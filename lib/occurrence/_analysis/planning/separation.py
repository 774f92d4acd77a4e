"""What it would take to show that the highest group's rate is above the lowest's."""

from __future__ import annotations

from dataclasses import dataclass, replace
from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd

from occurrence._analysis.planning.candidates import noise_in
from occurrence._analysis.planning.contest import (
    CONFIDENCE,
    Contest,
    even_chance,
    extremes,
    targets_in_words,
)
from occurrence._analysis.rates.rates import Rates
from occurrence._analysis.trend.reruns import Reruns
from occurrence._common import notation
from occurrence._common.types import Amount
from occurrence._drawing.style import curves
from occurrence._method.difference import Difference
from occurrence._report.latex import Table, plain_table
from occurrence._report.result import Result, Unanswered

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_BUDGETS = [10, 30, 100, 300, 1000, 3000]  # hours, for the figure
_MOST_HOURS = 100_000


def separate(
    rates: Rates, telescopes: dict[str, Amount], overhead: float, trials: int
) -> Separation | AlreadySeparated | Unanswered:
    """`telescopes` has each one's rms in an hour, by its name."""
    if len(rates.groups) < 2:
        return Unanswered("This needs a column with two groups or more.")
    higher, lower = extremes(rates)
    today = float(Difference(rates[higher], rates[lower]).probability_positive)
    gap = _Gap(rates, higher, lower, today, trials)
    if today > CONFIDENCE:
        return AlreadySeparated(gap, rates.provenance)

    contests = {
        name: Contest.between(rates, higher, lower, rms, overhead=overhead, trials=trials)
        for name, rms in telescopes.items()
    }
    ceiling = next(iter(contests.values())).with_hours(np.inf)  # the same for any telescope
    chances = pd.DataFrame(index=pd.Index(_BUDGETS, name="Hours"))
    rows = []
    for name, contest in contests.items():
        chances[name] = [contest.with_hours(budget) for budget in _BUDGETS]
        hours = even_chance(contest.with_hours, _MOST_HOURS) if ceiling >= 0.5 else None
        rows.append((name, hours, contest.new_targets_needed()))

    needs = pd.DataFrame(rows, columns=["telescope", "hours", "new_targets"])
    needs = needs.astype({"hours": float, "new_targets": float})
    needs["new_target_hours"] = 2 * needs["new_targets"] * (1 + overhead)
    return Separation(gap, telescopes, needs, chances, ceiling, rates.provenance)


@dataclass(frozen=True, eq=False)
class _Gap:
    """Today's gap between the highest and the lowest group."""

    rates: Rates
    higher: str
    lower: str
    probability: float  # that the higher is truly above the lower
    trials: int

    @cached_property
    def words(self) -> list[str]:
        chance = notation.probability(self.probability)
        return [
            f"Today, {self.higher} is above {self.lower} with probability {chance}.",
            Reruns(self.rates, self.trials).gap_by_chance(),
        ]


@dataclass(frozen=True, eq=False, repr=False)
class AlreadySeparated(Result):
    """What `FollowUp.separation` returns when today's data are past 99% already."""

    _gap: _Gap
    provenance: dict[str, Any]

    def table(self) -> pd.DataFrame:
        """Give today's probability that one group's rate is above the other's, unrounded.

        Returns
        -------
        pandas.DataFrame
            One row, with the ``higher`` and the ``lower`` group and that ``probability``.
        """
        gap = self._gap
        row = {"higher": gap.higher, "lower": gap.lower, "probability": gap.probability}
        return pd.DataFrame([row])

    def _words(self) -> list[str]:
        return [
            *self._gap.words,
            "Today's probability is past 99% already, so it takes no more hours.",
        ]

    def _tables(self) -> list[Table]:
        return []

    def _shown(self) -> pd.DataFrame:
        return pd.DataFrame()


@dataclass(frozen=True, eq=False, repr=False)
class Separation(Result):
    """The hours or targets that would tell two groups apart, from `FollowUp.separation`."""

    _gap: _Gap
    _telescopes: dict[str, Amount]
    _needs: pd.DataFrame
    _chances: pd.DataFrame  # of passing 99%, with a row for each budget and a column a telescope
    _ceiling: float  # that chance, with unlimited time
    provenance: dict[str, Any]

    def table(self) -> pd.DataFrame:
        """Give what each telescope needs for an even chance of passing 99%.

        Returns
        -------
        pandas.DataFrame
            For each ``telescope``, the ``hours`` on today's targets, which are NaN if 100,000
            would not do. Or else so many ``new_targets`` in each group, which take
            ``new_target_hours`` in all, and are NaN if 2,000 would not do.
        """
        return self._needs.copy()

    def _title_of(self, telescope: str) -> str:
        """Its name. One that is known only by its rms has that written as in print."""
        rms = self._telescopes[telescope]
        if telescope != str(rms):
            return telescope
        return notation.quantity(*noise_in(self._gap.rates.survey, rms))

    def _words(self) -> list[str]:
        trials = self._gap.trials
        return [
            *self._gap.words,
            "With unlimited time on today's targets, the chance of passing 99% is "
            f"{notation.probability(self._ceiling, digits=0)}. Each chance comes from {trials:,} "
            f"simulated futures, and is uncertain by up to {50 / trials**0.5:.1f} points, so the "
            "counts are rough.",
        ]

    def _tables(self) -> list[Table]:
        needs = self._needs
        data = pd.DataFrame(
            {
                "Telescope": needs["telescope"],
                "Hours on these": _whole_numbers(needs["hours"], missing="no number"),
                "Or new, a group": needs["new_targets"].map(targets_in_words),
                "Their hours": _whole_numbers(needs["new_target_hours"], missing=""),
            }
        )
        printed = data.copy()
        printed["Telescope"] = needs["telescope"].map(self._title_of)
        printed["Hours on these"] = _whole_numbers(needs["hours"], missing="never enough")
        headers = [
            "Telescope",
            "Hours on today's targets",
            "Or new targets in each group",
            "Hours on those",
        ]
        note = (
            r"For an even chance that one group's rate is above the other's with probability 99\%."
        )
        table = plain_table("separation", "What it would take.", printed, note, 1, headers)
        return [self._gap.rates._noted(replace(table, data=data))]

    def _draw(self, ax: Axes | None) -> Axes:
        chances = 100 * self._chances.rename(columns=self._title_of)
        return curves(chances, "Chance of passing 99% (%)", ax, mark=50)


def _whole_numbers(values: pd.Series, missing: str) -> list[str]:
    return [missing if np.isnan(value) else f"{value:.0f}" for value in values]
