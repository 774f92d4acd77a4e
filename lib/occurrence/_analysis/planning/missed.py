"""The emitters that a survey missed.

P(emitter | undetected) = θ (1 − p) / (1 − θ p),    averaged over θ
"""

from __future__ import annotations

from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd

from occurrence._analysis.fit.bounds import FitBounds
from occurrence._analysis.rates.rates import Rates
from occurrence._common.arrays import Array
from occurrence._drawing.style import PAGE, canvas
from occurrence._report.latex import Table, probabilities, text
from occurrence._report.result import Result

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure


def missed_emitters(rates: Rates) -> MissedEmitters:
    """Those of the whole survey."""
    posterior = rates["all"]
    objects = rates.survey.objects[["name", "detected"]]
    return MissedEmitters(
        _objects=objects.assign(emitter_probability=posterior.emitter_probability()),
        _completeness=posterior.completeness,
        _chance_of_count=posterior.missed_emitters(),
        _rates=rates,
        provenance=rates.provenance,
    )


@dataclass(frozen=True, eq=False, repr=False)
class MissedEmitters(Result):
    """Each object's chance of being an emitter, as `FollowUp.missed` returns it."""

    _objects: pd.DataFrame
    _completeness: Array
    _chance_of_count: Array  # that 0, 1, 2… emitters were missed
    _rates: Rates
    provenance: dict[str, Any]

    def table(self) -> pd.DataFrame:
        """Give each object's chance of being an emitter, unrounded.

        Returns
        -------
        pandas.DataFrame
            Its ``name``, whether it was ``detected``, and its ``emitter_probability``.
        """
        return self._objects.copy()

    def _count_at(self, quantile: float) -> int:
        return int(np.searchsorted(self._chance_of_count.cumsum(), quantile))

    def _words(self) -> list[str]:
        words = (
            f"Beside its {self._objects['detected'].sum()} detections, the survey probably missed "
            f"about {self._count_at(0.5)} emitters ({self._count_at(0.1585)} to "
            f"{self._count_at(0.8415)}, at 68.3%)."
        )
        return [" ".join([words, *self._on_bound()])]

    def _on_bound(self) -> list[str]:
        prior = self._rates.prior
        if not isinstance(prior, FitBounds):
            return []
        above = self._rates._summaries["all"]["detected_above"]
        return [
            f"Here an emitter is an object above the fit's faint bound of {prior._faint_bound}, "
            f"as {above:,} of the detections are."
        ]

    def _tables(self) -> list[Table]:
        objects = self._objects
        columns = [
            text("Object", objects["name"]),
            text("Detected", np.where(objects["detected"], "yes", "no")),
            probabilities(r"Chance (\%)", objects["emitter_probability"]),
        ]
        caption = "Each object's chance of emitting."
        table = Table("emitter_probabilities", caption, [columns], "", objects.round(3))
        return [self._rates._noted(table.noting(self._on_bound()))]

    def _shown(self) -> pd.DataFrame:
        return pd.DataFrame()  # a row for every object is too much to show

    def _draw(self, ax: Axes | None) -> Axes | Figure:
        if ax is not None:
            self._draw_number(ax)
            return ax
        figure: Figure
        figure, (left, right) = canvas(PAGE, 2.4, columns=2)
        self._draw_chances(left)
        self._draw_number(right)
        return figure

    def _draw_chances(self, axes: Axes) -> None:
        undetected = ~self._objects["detected"].to_numpy()
        chance = 100 * self._objects["emitter_probability"].to_numpy()
        axes.plot(self._completeness[undetected], chance[undetected], "o", alpha=0.5, mew=0)
        axes.set(xlabel="Completeness $p$ of a non-detection", ylim=0)
        axes.set_ylabel("Chance that it emits (%)")

    def _draw_number(self, axes: Axes) -> None:
        heights = 100 * self._chance_of_count[: self._count_at(0.9995) + 1]
        axes.stairs(heights, np.arange(len(heights) + 1) - 0.5, fill=True, alpha=0.7)
        axes.set(xlabel="Emitters that the survey missed", ylabel="Probability (%)")
