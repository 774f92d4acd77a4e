"""How much the forecasts for one plan owe to the luminosity prior."""

from __future__ import annotations

from dataclasses import dataclass, replace
from typing import Any

import pandas as pd

from occurrence._analysis.checks.other_priors import reshaped
from occurrence._analysis.planning.candidates import Candidates, expected_missed, interval_width
from occurrence._analysis.planning.contest import targets_in_words
from occurrence._analysis.rates.rates import Rates
from occurrence._common import notation
from occurrence._common.arrays import Array
from occurrence._method.priors import Prior
from occurrence._report.escaping import escape
from occurrence._report.latex import Table, plain_table
from occurrence._report.result import Result


def rival_priors(adopted: Prior) -> dict[str, Prior]:
    """By name: the adopted prior, and then three others."""
    return {
        f"{adopted.label} (adopted)": adopted,
        "uniform": reshaped(adopted, logarithmic=False),
        "log-uniform": reshaped(adopted, logarithmic=True),
        "log-uniform, 1 dex fainter": reshaped(adopted, logarithmic=True, faint_dex=-1),
    }


def forecast(candidates: Candidates, hours: Array, seed: int, futures: int) -> dict[str, float]:
    """What these hours should give, under the candidates' own prior."""
    return {
        "rate": float(candidates.now.mode),
        "missed_emitters": expected_missed(candidates.now),
        "new_detections": candidates.mean_detection_chance(candidates.after(hours)).sum(),
        "width_now": interval_width(candidates.now),
        "width_after": candidates.widths(hours, seed, futures).mean(),
    }


@dataclass(frozen=True, eq=False, repr=False)
class Forecasts(Result):
    """One plan's forecasts under several priors, as `FollowUp.over_priors` returns them."""

    _forecasts: pd.DataFrame  # the adopted prior's first
    _rates: Rates  # the adopted analysis
    _groups: tuple[str, str] | None  # with the highest and the lowest rate
    _noise: tuple[float, str]  # in one hour, and its unit
    provenance: dict[str, Any]

    def table(self) -> pd.DataFrame:
        """Give the forecasts under each prior, unrounded.

        Returns
        -------
        pandas.DataFrame
            For each ``prior``, today's ``rate``, the expected ``missed_emitters`` and
            ``new_detections``, and the 68.3% interval's ``width_now`` and ``width_after``. Rates
            and widths are fractions. With groups, so many ``new_targets`` in each give an even
            chance of telling the highest from the lowest: NaN if 2,000 would not do.
        """
        return self._forecasts.copy()

    def _words(self) -> list[str]:
        detections = self._forecasts["new_detections"]
        widths = 100 * self._forecasts["width_after"]
        return [
            f"Over these priors, the plan gives {detections.min():.1f} to {detections.max():.1f} "
            f"detections, and leaves an interval {widths.min():.1f} to {widths.max():.1f} points "
            "wide.",
            *self._on_new_targets(),
        ]

    def _on_new_targets(self) -> list[str]:
        if self._groups is None:
            return []
        higher, lower = self._groups
        return [
            f"The new targets, at {notation.quantity(*self._noise)} in an hour, give an even "
            f"chance of putting {higher} above {lower} with probability 99%."
        ]

    def _tables(self) -> list[Table]:
        forecasts = self._forecasts
        data = pd.DataFrame(
            {
                "Prior": forecasts["prior"],
                "Rate (%)": 100 * forecasts["rate"],
                "Missed emitters": forecasts["missed_emitters"],
                "New detections": forecasts["new_detections"],
                "Width now": 100 * forecasts["width_now"],
                "Width after": 100 * forecasts["width_after"],
            }
        )
        if self._groups is not None:
            data["New targets in each group"] = forecasts["new_targets"].map(targets_in_words)
        printed = data.copy()
        printed.loc[0, "Prior"] = f"{self._rates._title} (adopted)"

        note = (
            r"Widths are those of the 68.3\% interval, in points. The priors share their bounds, "
            "but for the faint one of the last. " + escape(" ".join(self._on_new_targets()))
        )
        caption = "The forecasts under other priors."
        headers = [escape(header) for header in data.columns]
        table = plain_table("forecasts", caption, printed, note, 1, headers)
        return [self._rates._noted(replace(table, data=data.round(2)))]
