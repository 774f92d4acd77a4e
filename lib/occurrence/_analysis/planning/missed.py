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
from occurrence._report.latex import Table, plain_table
from occurrence._report.result import Result
from occurrence._report.style import PAGE, canvas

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
        _is_fitted=isinstance(rates.prior, FitBounds),
        provenance=rates.provenance,
    )


@dataclass(frozen=True, eq=False, repr=False)
class MissedEmitters(Result):
    """Each object's chance of being an emitter, as `FollowUp.missed` returns it."""

    _objects: pd.DataFrame
    _completeness: Array
    _chance_of_count: Array  # that 0, 1, 2… emitters were missed
    _is_fitted: bool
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
        if self._is_fitted:
            words += " Here an emitter is an object above the fit's faint bound."
        return [words]

    def _tables(self) -> list[Table]:
        caption = "Each object's chance of emitting."
        headers = ["Object", "Detected", "Chance"]
        return [plain_table("emitter_probabilities", caption, self._objects, "", 2, headers)]

    def _shown(self) -> pd.DataFrame:
        return pd.DataFrame()  # a row for every object is too much to show

    def _draw(self, ax: Axes | None) -> Figure:
        figure: Figure
        figure, (left, right) = canvas(PAGE, 2.4, columns=2)
        undetected = ~self._objects["detected"].to_numpy()
        chance = 100 * self._objects["emitter_probability"].to_numpy()
        left.plot(self._completeness[undetected], chance[undetected], "o", alpha=0.5, mew=0)
        left.set(xlabel="Completeness $p$ of a non-detection", ylim=0)
        left.set_ylabel("Chance that it emits (%)")

        heights = 100 * self._chance_of_count[: self._count_at(0.9995) + 1]
        right.stairs(heights, np.arange(len(heights) + 1) - 0.5, fill=True, alpha=0.7)
        right.set(xlabel="Emitters that the survey missed", ylabel="Probability (%)")
        return figure
