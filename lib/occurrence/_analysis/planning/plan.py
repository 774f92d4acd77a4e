"""What to observe next, and what it will buy."""

from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from occurrence._analysis.arguments import amount
from occurrence._analysis.planning.candidates import FUTURES, candidates_for
from occurrence._analysis.rates.result import Rates, fixed_estimate
from occurrence._common.errors import AssumptionWarning, warn, whole
from occurrence._report.files import file_hash, files_among
from occurrence._report.latex import Table, numbers, text
from occurrence._report.result import Result
from occurrence._report.style import BLUE, Axes, panel
from occurrence._survey.survey import Survey


@dataclass(frozen=True, eq=False, repr=False)
class Plan(Result):
    """What `plan` returns. Widths are those of the 68.3% interval, as fractions."""

    targets: pd.DataFrame  # name, hours, completeness_before and _after, detection_chance
    hours_used: float  # overheads included
    expected_detections: float
    width_now: float
    expected_width: float
    expected_missed: float  # emitters among the survey's non-detections
    provenance: dict[str, Any]
    _expected_false: float  # among the expected detections

    @property
    def _detections(self) -> str:
        false = f", {self._expected_false:.1f} of them false alarms" * (self._expected_false > 0)
        return f"{self.expected_detections:.1f} detections{false}"

    def _words(self) -> list[str]:
        return [
            f"The survey has probably missed about {self.expected_missed:.0f} emitters (prior: "
            f"{self.provenance['prior']}). At {self.provenance['rms']} in an hour, "
            f"{len(self.targets)} targets take {self.hours_used:.1f} hours with overheads, and "
            f"should give {self._detections}.",
            f"The 68.3% interval is {100 * self.width_now:.1f} points wide now, and should become "
            f"{100 * self.expected_width:.1f}.",
        ]

    def _tables(self) -> list[Table]:
        data = self.targets
        columns = [
            text("Object", data["name"]),
            numbers("Hours", data["hours"], 2),
            numbers("before", data["completeness_before"], 2, span="Completeness"),
            numbers("after", data["completeness_after"], 2, span="Completeness"),
            numbers("Chance of detection", data["detection_chance"], 2),
        ]
        notes = (
            f"With overheads, the plan takes {self.hours_used:.1f} hours and expects "
            rf"{self._detections}. The 68.3\% interval, now "
            f"{100 * self.width_now:.1f} points wide, is expected to be "
            f"{100 * self.expected_width:.1f}."
        )
        return [Table("plan", "What to observe next.", [columns], notes, data.round(3))]

    def _draw(self, ax: Axes) -> Axes:
        axes, (_, hours, before, after, _) = panel(ax), self.targets.T.to_numpy()
        axes.vlines(hours, before, after, color=BLUE, lw=0.5, alpha=0.5)
        axes.plot(hours, before, "o", color=BLUE, mfc="white", label="before")
        axes.plot(hours, after, "o", color=BLUE, label="after")
        axes.set(xlabel="Hours on the target", ylabel="Completeness $p$", xlim=0)
        axes.legend()
        return axes


def plan(
    survey: Survey,
    prior: Any = None,
    *,
    rms: str,
    hours: float,
    overhead: float = 0.25,
    candidates: Any = None,
    candidate_columns: Any = None,
    seed: int = 0,
) -> Plan:
    """Share out `hours` so as to narrow the interval on the survey's rate.

    `rms`, such as `"2 uJy"`, is what the telescope reaches in one hour, and each target costs
    `overhead` hours more. `candidates` is a table of names and distances; without one, the plan
    returns to the survey's own non-detections. Times are in hours, unless they have a unit.
    """
    return best_plan(
        fixed_estimate(survey, prior, whole(seed, "seed", least=0)),
        rms=rms,
        hours=hours,
        overhead=overhead,
        candidates=candidates,
        candidate_columns=candidate_columns,
    )


def best_plan(
    rates: Rates,
    *,
    rms: str,
    hours: float,
    overhead: float,
    candidates: Any,
    candidate_columns: Any,
    futures: int = FUTURES,
) -> Plan:
    """`plan`, for rates that are at hand, with its forecast from so many `futures`."""
    survey = rates.survey
    budget = amount(hours, "--hours", "h")
    overhead = amount(overhead, "--overhead", "h", or_zero=True)
    options = candidates_for(rates, rms, candidates, candidate_columns)
    spent = options.allocate(budget, overhead)
    if not spent.any():
        warn(
            "No candidate gains from these hours. Give more hours, a lower rms or new candidates.",
            AssumptionWarning,
        )
    after = options.after(spent)
    targets = pd.DataFrame(
        {
            "name": options.names,
            "hours": spent,
            "completeness_before": options.before,
            "completeness_after": after,
            "detection_chance": options.now.average(partial(options.detection_chance, after))[0],
        }
    )[spent > 0]
    order = np.argsort(-targets["detection_chance"].round(6).to_numpy(), kind="stable")
    low, high = options.now.interval()
    record = rates.provenance | {"rms": str(rms), "hours": budget, "overhead": overhead}
    files = files_among([candidates])
    return Plan(
        targets.iloc[order].reset_index(drop=True),
        hours_used=float(spent.sum() + overhead * len(targets)),
        expected_detections=float(targets["detection_chance"].sum()),
        width_now=high - low,
        expected_width=float(options.widths(spent, rates.seed, futures).mean()),
        expected_missed=float(options.now.emitter_probability()[~survey.detected].sum()),
        provenance=record | {"candidates_sha256": file_hash(*files) if files else None},
        _expected_false=float(options.false_alarm(after).sum()),
    )
