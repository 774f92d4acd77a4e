"""The plan against two simple rules, each tried on the same simulated futures."""

from __future__ import annotations

from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd

from occurrence._analysis.planning.allocation import equal_time, most_informative, nearest_first
from occurrence._analysis.planning.candidates import Candidates
from occurrence._analysis.rates.rates import Rates
from occurrence._common.arrays import Array
from occurrence._drawing.style import curves
from occurrence._report.latex import Table, plain_table
from occurrence._report.result import Result

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_RULES = {"Plan": most_informative, "Equal time": equal_time, "Nearest first": nearest_first}
_MULTIPLES = np.array([0.1, 0.3, 1, 3, 10])  # of the budget that was asked for


def compare_strategies(
    rates: Rates, candidates: Candidates, hours: float, overhead: float, futures: int
) -> Strategies:
    """Forecast the interval under each rule, for budgets around `hours`."""
    budgets = hours * _MULTIPLES
    widths = {}
    for name, rule in _RULES.items():
        schedules = [rule(candidates, budget, overhead) for budget in budgets]
        forecasts = [candidates.widths(spent, rates.seed, futures) for spent in schedules]
        widths[name] = np.array(forecasts)
    return Strategies(budgets, widths, rates, rates.provenance)


@dataclass(frozen=True, eq=False, repr=False)
class Strategies(Result):
    """The interval that three ways to spend time leave, as `FollowUp.strategies` returns it."""

    _budgets: Array
    _widths: dict[str, Array]  # by rule, with a row for each budget and a column for each future
    _rates: Rates
    provenance: dict[str, Any]

    def table(self) -> pd.DataFrame:
        """Give the expected width of the 68.3% interval for each budget, unrounded.

        Returns
        -------
        pandas.DataFrame
            The budget in ``hours``, and the width under ``plan``, ``equal_time`` and
            ``nearest_first``, as a fraction.
        """
        table = pd.DataFrame({"hours": self._budgets})
        for name, widths in self._widths.items():
            table[name.lower().replace(" ", "_")] = widths.mean(1)
        return table

    def _in_points(self) -> pd.DataFrame:
        means = {name: (100 * widths).mean(1) for name, widths in self._widths.items()}
        return pd.DataFrame(means, index=pd.Index(self._budgets, name="Hours"))

    def _words(self) -> list[str]:
        return [self._against("Equal time"), self._against("Nearest first")]

    def _against(self, rival: str) -> str:
        leads = 100 * (self._widths[rival] - self._widths["Plan"])
        lead = leads.mean(1)
        noise = leads.std(1) / np.sqrt(leads.shape[1])
        is_clear = lead > 2 * noise + 1e-9
        return (
            f"Against {rival.lower()}, the plan's lead runs from {lead.min():.2f} to "
            f"{lead.max():.2f} points. It is over twice the noise of the simulation "
            f"at {is_clear.sum()} of the {len(self._budgets)} budgets."
        )

    def _tables(self) -> list[Table]:
        data = self._in_points().reset_index()
        note = r"The expected width of the 68.3\% interval, in points."
        table = plain_table("strategies", "Three ways to spend time.", data, note, 2)
        return [self._rates._noted(table)]

    def _draw(self, ax: Axes | None) -> Axes:
        return curves(self._in_points(), "Expected width of the interval (points)", ax)
