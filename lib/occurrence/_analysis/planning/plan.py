"""What to observe next, and what it will buy."""

from __future__ import annotations

from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd

from occurrence._analysis.arguments import amount
from occurrence._analysis.planning.allocation import most_informative
from occurrence._analysis.planning.candidates import (
    FUTURES,
    Candidates,
    candidates_for,
    expected_missed,
    interval_width,
    noise_in,
)
from occurrence._analysis.priors.forms import PriorSpec
from occurrence._analysis.rates.estimate import fixed_estimate
from occurrence._analysis.rates.rates import Rates, require_rates
from occurrence._common import notation
from occurrence._common.arrays import Array
from occurrence._common.errors import AssumptionWarning, warn, whole
from occurrence._common.options import option
from occurrence._common.types import Amount, Choice, Quantity, TableLike
from occurrence._drawing.style import BLUE, panel
from occurrence._report.files import file_hash, files_among
from occurrence._report.latex import Table, numbers, probabilities, text
from occurrence._report.result import Result
from occurrence._survey.survey import Survey

if TYPE_CHECKING:
    from matplotlib.axes import Axes


def plan(
    survey: Survey,
    prior: PriorSpec | None = None,
    *,
    rms: str | Quantity,
    hours: Amount,
    overhead: Amount = 0.25,
    candidates: TableLike | None = None,
    candidate_columns: Choice = None,
    seed: int = 0,
) -> Plan:
    """Share out hours of observing, so as to narrow the interval on the survey's rate.

    Noise falls as 1/√hours. A look that raises an object's completeness from p₀ to p₁ detects it
    with the chance q, and the hours go where they add the most Fisher information I on the rate::

        q = θ (p₁ − p₀) / (1 − θ p₀)
        I = (dq/dθ)² / (q (1 − q))

    A new target has p₀ = 0. If the survey has false alarms, each look risks one afresh.

    Parameters
    ----------
    survey : Survey
        What has been observed so far. It needs fluxes and noise.
    prior : str, Prior, table or SciPy distribution, optional
        The luminosity prior, as for `estimate`, and ``"km"`` by default. It cannot be a fit.
    rms : str or Quantity
        The noise that the telescope reaches in one hour, with its unit, such as ``"2 uJy"``.
    hours : float, str or Quantity
        The budget, overheads included. A bare number is in hours, and ``"90 min"`` works too.
    overhead : float, str or Quantity, default 0.25
        The time lost on each target, in the same forms.
    candidates : path, DataFrame or astropy Table, optional
        The names and distances of up to 50,000 objects to choose from. A name that is in the
        survey gets a second look. The default is the survey's own non-detections.
    candidate_columns : dict or str, optional
        Which column of ``candidates`` plays which role, as ``columns`` does for `read_survey`.
    seed : int, default 0
        For the simulated futures that forecast the interval.

    Returns
    -------
    Plan
        The targets and their hours, with the expected detections and interval.

    See Also
    --------
    FollowUp : The other questions of a proposal.

    Examples
    --------
    >>> import occurrence
    >>> best = occurrence.plan(occurrence.read_catalogue(), "km", rms="2 uJy", hours=100)
    >>> round(best.expected_detections)
    14
    """
    return best_plan(
        require_rates(fixed_estimate(survey, prior, whole(seed, "seed", least=0))),
        rms=rms,
        hours=hours,
        overhead=overhead,
        table=candidates,
        columns=candidate_columns,
    )


def best_plan(
    rates: Rates,
    *,
    rms: Amount,
    hours: Amount,
    overhead: Amount,
    table: TableLike | None,
    columns: Choice,
    futures: int = FUTURES,
) -> Plan:
    """`plan`, for rates that are at hand, with its forecast from so many `futures`."""
    budget = amount(hours, option("hours"), "h")
    overhead = amount(overhead, option("overhead"), "h", or_zero=True)
    candidates = candidates_for(rates, rms, table, columns)
    spent = most_informative(candidates, budget, overhead)
    if not spent.any():
        warn(
            "No candidate gains from these hours. Give more hours, a lower rms or new candidates.",
            AssumptionWarning,
        )
    after = candidates.after(spent)
    targets = _targets(candidates, spent, after)
    likeliest_first = np.argsort(-targets["detection_chance"].round(6).to_numpy(), kind="stable")

    files = files_among([table])
    options = {
        "rms": str(rms),
        "hours": budget,
        "overhead": overhead,
        "candidates_sha256": file_hash(*files) if files else None,
    }
    return Plan(
        targets=targets.iloc[likeliest_first].reset_index(drop=True),
        hours_used=float(spent.sum() + overhead * len(targets)),
        expected_detections=float(targets["detection_chance"].sum()),
        width_now=interval_width(candidates.now),
        expected_width=float(candidates.widths(spent, rates.seed, futures).mean()),
        expected_missed=expected_missed(candidates.now),
        provenance=rates.provenance | options,
        _expected_false=float(candidates.false_alarm(after).sum()),
        _rates=rates,
        _noise=noise_in(rates.survey, rms),
    )


def _targets(candidates: Candidates, spent: Array, after: Array) -> pd.DataFrame:
    """The candidates that get any time."""
    everyone = pd.DataFrame(
        {
            "name": candidates.names,
            "hours": spent,
            "completeness_before": candidates.before,
            "completeness_after": after,
            "detection_chance": candidates.mean_detection_chance(after),
        }
    )
    return everyone[spent > 0]


@dataclass(frozen=True, eq=False, repr=False)
class Plan(Result):
    """The targets to observe and what they should give, as `plan` returns it.

    Attributes
    ----------
    targets : pandas.DataFrame
        The ``name``, ``hours``, ``completeness_before``, ``completeness_after`` and
        ``detection_chance`` of each target, with the likeliest detection first.
    hours_used : float
        The total time, overheads included.
    expected_detections : float
        The mean number of new detections, false alarms included.
    width_now : float
        The width of today's 68.3% interval on the rate, as a fraction.
    expected_width : float
        Its mean width after observing, over simulated futures.
    expected_missed : float
        The mean number of emitters among the survey's non-detections.
    provenance : dict
        The input's hash, the options and the version.
    """

    targets: pd.DataFrame
    hours_used: float
    expected_detections: float
    width_now: float
    expected_width: float
    expected_missed: float
    provenance: dict[str, Any]
    _expected_false: float  # among the expected detections
    _rates: Rates
    _noise: tuple[float, str]  # in one hour, and its unit

    def table(self) -> pd.DataFrame:
        """Give the targets, unrounded.

        Returns
        -------
        pandas.DataFrame
            A copy of ``targets``. Completeness and chances are fractions.
        """
        return self.targets.copy()

    def _on_detections(self) -> str:
        words = f"{self.expected_detections:.1f} detections"
        if self._expected_false > 0:
            words += f", {self._expected_false:.1f} of them false alarms"
        return words

    def _words(self) -> list[str]:
        return [
            f"The survey has probably missed about {self.expected_missed:.0f} emitters (prior: "
            f"{self._rates._title}). At {notation.quantity(*self._noise)} in an hour, "
            f"{len(self.targets)} targets take {self.hours_used:.1f} hours with overheads, and "
            f"should give {self._on_detections()}.",
            f"The 68.3% interval is {100 * self.width_now:.1f} points wide now, and should become "
            f"{100 * self.expected_width:.1f}.",
        ]

    def _tables(self) -> list[Table]:
        targets = self.targets
        columns = [
            text("Object", targets["name"]),
            numbers("Hours", targets["hours"], 2),
            numbers("before", targets["completeness_before"], 2, span="Completeness"),
            numbers("after", targets["completeness_after"], 2, span="Completeness"),
            probabilities(r"Chance of detection (\%)", targets["detection_chance"]),
        ]
        notes = (
            f"With overheads, the plan takes {self.hours_used:.1f} hours and expects "
            rf"{self._on_detections()}. The 68.3\% interval, now "
            f"{100 * self.width_now:.1f} points wide, is expected to be "
            f"{100 * self.expected_width:.1f}."
        )
        table = Table("plan", "What to observe next.", [columns], notes, targets.round(3))
        return [self._rates._noted(table.noting([f"{self._rates._on_prior}."]))]

    def _draw(self, ax: Axes | None) -> Axes:
        axes: Axes = panel(ax)
        hours = self.targets["hours"]
        before = self.targets["completeness_before"]
        after = self.targets["completeness_after"]
        axes.vlines(hours, before, after, color=BLUE, lw=0.5, alpha=0.5)
        axes.plot(hours, before, "o", color=BLUE, mfc="white", label="before")
        axes.plot(hours, after, "o", color=BLUE, label="after")
        axes.set(xlabel="Hours on the target", ylabel="Completeness $p$", xlim=0)
        axes.legend()
        return axes
