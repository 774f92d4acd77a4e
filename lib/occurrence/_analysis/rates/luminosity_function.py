"""The luminosity function that a fit found, as a result."""

from __future__ import annotations

from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd

from occurrence._analysis.fit.bounds import FitBounds
from occurrence._analysis.fit.joint_posterior import JointPosterior
from occurrence._analysis.notes import what_l_is
from occurrence._analysis.rates.luminosity_figure import draw_function
from occurrence._analysis.rates.rates import Rates, require_rates
from occurrence._drawing.style import DASHES
from occurrence._report.escaping import escape
from occurrence._report.latex import Table, numbers, text
from occurrence._report.result import Result, Unanswered

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_MOST_ROWS = 10  # printed for each sample


def luminosity_function(rates: Rates) -> LuminosityFunction | Unanswered:
    """Show the luminosity function that a fit found, with its 68.3% band.

    Its figure draws the function over the detections and the survey's depth. Where few targets
    were searched deeply enough, the curve is the prior's and not the data's.

    Parameters
    ----------
    rates : Rates
        From `estimate` with a prior ``"fit:LO"``, or from `refit`.

    Returns
    -------
    LuminosityFunction or Unanswered
        Its ``table()`` has a row for each sample and bin. If nothing was fitted, the result only
        says so.

    Examples
    --------
    >>> import occurrence
    >>> rates = occurrence.estimate(occurrence.read_catalogue(), "fit:1e12")
    >>> function = occurrence.luminosity_function(rates).table()
    >>> print(f"{function['share'][0]:.1f} are above {function['luminosity'][0]:.0e}")
    0.3 are above 1e+12
    """
    require_rates(rates, by_component=True)
    if not isinstance(rates.prior, FitBounds):
        return Unanswered(
            "No luminosity function was fitted. That takes fluxes, and a prior fit:LO."
        )
    return LuminosityFunction(rates, _functions_of(rates), rates.provenance)


def _functions_of(rates: Rates) -> dict[str, pd.DataFrame]:
    """The fitted function of each sample."""
    return {
        name: posterior.luminosity_function()
        for name, posterior in rates.posteriors.items()
        if isinstance(posterior, JointPosterior)
    }


def _stacked(functions: dict[str, pd.DataFrame]) -> pd.DataFrame:
    """One table, whose first column is the group."""
    return pd.concat(functions, names=["group"]).reset_index("group").reset_index(drop=True)


@dataclass(frozen=True, eq=False, repr=False)
class LuminosityFunction(Result):
    """The fitted function of each sample, as `luminosity_function` returns it."""

    _rates: Rates
    _functions: dict[str, pd.DataFrame]
    provenance: dict[str, Any]

    def table(self) -> pd.DataFrame:
        """Give every bin of every sample, unrounded.

        Returns
        -------
        pandas.DataFrame
            Each bin of a ``group`` starts at ``luminosity``, in the prior's unit. ``share`` of all
            objects are brighter than that, from ``low`` to ``high``, and ``per_dex`` of them lie in
            a dex there, from ``per_dex_low`` to ``per_dex_high``. These are fractions: medians,
            with central 68.3% intervals.
        """
        return _stacked(self._functions)

    def _words(self) -> list[str]:
        return [
            f"L is {what_l_is(self._rates.survey)}. Shares are of all objects, with 68.3% "
            "intervals. They are medians, and so can differ from the rate, which is a mode."
        ]

    def _printed_rows(self) -> pd.DataFrame:
        """Evenly spaced bins of each sample, in per cent and by log L."""
        thinned = {
            name: function[:: len(function) // _MOST_ROWS + 1]
            for name, function in self._functions.items()
        }
        data = _stacked(thinned)
        shares = data.columns.drop(["group", "luminosity"])
        data[shares] = 100 * data[shares]
        data["luminosity"] = np.log10(data["luminosity"])
        return data.rename(columns={"luminosity": "log_luminosity"})

    def _tables(self) -> list[Table]:
        data = self._printed_rows()
        above = r"Above $L$ (\%)"
        per_dex = r"Per dex (\%)"
        columns = [
            text("Sample", data["group"]),
            numbers(r"$\log_{10} L$", data["log_luminosity"], 2),
            numbers("median", data["share"], span=above),
            numbers("from", data["low"], span=above),
            numbers("to", data["high"], span=above),
            numbers("median", data["per_dex"], span=per_dex),
            numbers("from", data["per_dex_low"], span=per_dex),
            numbers("to", data["per_dex_high"], span=per_dex),
        ]
        notes = (
            f"$L$ is {escape(what_l_is(self._rates.survey))}. Shares are of all objects, with "
            r"central 68.3\% intervals. The share per dex is that of the bin which starts at $L$."
        )
        caption = escape(f"The fitted {self._rates.survey._quantity} function.")
        groups = list(data["group"])
        table = Table("luminosity_function", caption, [columns], notes, data.round(2), groups)
        return [self._rates._noted(table)]

    def _draw(self, ax: Axes | None) -> Axes:
        names = ["all"]
        if 0 < len(self._rates.groups) <= len(DASHES):
            names = list(self._rates.groups)
        with_lower_fluxes = None
        if len(names) == 1 and self._rates._lower is not None:
            with_lower_fluxes = _functions_of(self._rates._lower)["all"]
        functions = {name: self._functions[name] for name in names}
        survey = self._rates.survey
        observations = survey._observations("A fit")
        return draw_function(functions, with_lower_fluxes, observations, survey._quantity, ax)
