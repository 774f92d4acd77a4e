"""How far a rate moves when one object is left out."""

from __future__ import annotations

from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd

from occurrence._analysis.fit.bounds import FitBounds
from occurrence._analysis.rates.rates import Rates, require_rates
from occurrence._drawing.style import bars
from occurrence._method.posterior import Posterior
from occurrence._report.latex import Table, plain_table
from occurrence._report.result import Result, Unanswered

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_DEEPEST = 8  # non-detections to leave out


def influence(rates: Rates) -> Influence | Unanswered:
    """Find how far the rate's mode moves without each of the objects that matter most.

    Those are the eight deepest non-detections, and one detection: under a fixed prior, all sure
    detections move it alike.

    Parameters
    ----------
    rates : Rates
        From `estimate`, under a fixed prior or the table's own completeness.

    Returns
    -------
    Influence or Unanswered
        The shifts. For a fit, a result that says why there are none.

    Examples
    --------
    >>> import occurrence
    >>> rates = occurrence.estimate(occurrence.read_catalogue(), "km")
    >>> first = occurrence.influence(rates).table().iloc[0]
    >>> print(f"Without {first['left_out']}: {100 * first['shift']:.1f} points")
    Without any detection: -1.5 points
    """
    rates = require_rates(rates)
    if isinstance(rates.prior, FitBounds):
        reason = "This takes a fixed prior. In a fit, every flux moves the rate its own way."
        return Unanswered(reason)
    whole = rates["all"]
    rows = []

    detections = np.flatnonzero(whole.detected)
    if len(detections):
        doubt = whole.false_alarm[detections] / np.fmax(whole.completeness[detections], 1e-100)
        name = "the surest detection" if doubt.any() else "any detection"
        rows.append((name, np.nan, _shift_without(whole, detections[np.argmin(doubt)])))

    missed = np.flatnonzero(~whole.detected)
    # Rounded, so that equal depths keep the table's order on every processor.
    deepest_first = np.argsort(-whole.completeness[missed].round(6), kind="stable")
    for position in missed[deepest_first[:_DEEPEST]]:
        name = rates.survey.objects["name"][position]
        rows.append((name, whole.completeness[position], _shift_without(whole, position)))

    shifts = pd.DataFrame(rows, columns=["left_out", "completeness", "shift"])
    return Influence(shifts, rates, rates.provenance)


def _shift_without(whole: Posterior, position: int) -> float:
    rest = np.arange(len(whole.detected)) != position
    without = Posterior(
        whole.detected[rest], whole.completeness[rest], false_alarm=whole.false_alarm[rest]
    )
    return float(without.mode - whole.mode)


@dataclass(frozen=True, eq=False, repr=False)
class Influence(Result):
    """The shift of a rate without single objects, as `influence` returns it."""

    _shifts: pd.DataFrame
    _rates: Rates
    provenance: dict[str, Any]

    def table(self) -> pd.DataFrame:
        """Give the shifts unrounded.

        Returns
        -------
        pandas.DataFrame
            The object ``left_out``, its ``completeness``, and the ``shift`` of the mode as a
            fraction.
        """
        return self._shifts.copy()

    def _in_points(self) -> pd.DataFrame:
        rows = self.table().set_axis(["Left out", "Completeness", "Shift"], axis=1)
        rows["Shift"] *= 100
        return rows

    def _words(self) -> list[str]:
        return []

    def _tables(self) -> list[Table]:
        caption = "The objects that matter most."
        note = "The shift of the mode, in percentage points, when one object is left out."
        return [self._rates._noted(plain_table("influence", caption, self._in_points(), note, 2))]

    def _draw(self, ax: Axes | None) -> Axes:
        shifts = self._in_points().set_index("Left out")["Shift"]
        return bars(shifts, "Shift of the rate (points)", ax)
