"""The result of `fit_relation`."""

from __future__ import annotations

from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import pandas as pd

from occurrence._analysis.relation.figure import draw_relation
from occurrence._analysis.relation.macros import relation_macros
from occurrence._analysis.relation.solution import Solution
from occurrence._analysis.relation.table import relation_table, shown_relation
from occurrence._analysis.relation.words import relation_words
from occurrence._common.arrays import Array
from occurrence._report.latex import Table
from occurrence._report.result import Result

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

_PARAMETERS = ("rate_slope", "luminosity_slope", "intercept", "scatter", "scatter_slope")


@dataclass(frozen=True, eq=False, repr=False)
class Relation(Result):
    """How the rate and the luminosity change with a column, as `fit_relation` returns it.

    Its plot has the luminosities and limits with the fitted mean, above the fitted rate. If all
    objects were taken to emit, or if you give axes, there is only the first panel. With
    adjusted columns, each object is drawn where it would be at their means.

    Attributes
    ----------
    draws : pandas.DataFrame
        From the posterior, one a row. The columns are the rows of `table`, and ``rate_intercept``,
        the ln odds at x = 0.
    effective_draws : float
        How many independent draws those are worth. Under 400, the fit has not converged.
    provenance : dict
        How it was made: the input's name and SHA-256, the options, and the version.
    """

    draws: pd.DataFrame
    effective_draws: float
    provenance: dict[str, Any]
    _solution: Solution
    _lower: Solution | None  # the same, with the survey's second set of fluxes
    _caveats: tuple[str, ...]

    def table(self) -> pd.DataFrame:
        """Give the parameters at full precision.

        Returns
        -------
        pandas.DataFrame
            Each one's ``median``, the ``low`` and ``high`` ends of its central 68.3% interval, and
            its ``probability_positive``. The rows are:

            ``rate_slope``
                In ln odds for a unit of x. It is absent if all objects were taken to emit.
            ``luminosity_slope``
                In dex for a unit of x.
            ``intercept``
                The emitters' mean log10 L at x = 0.
            ``scatter``
                About that mean, in dex, at the mean x.
            ``scatter_slope``
                In ln scatter for a unit of x. It is absent if there is one scatter.
            ``rate_slope[NAME]``, ``luminosity_slope[NAME]``
                The slopes of each adjusted column. A category, as ``region=Taurus``, has its
                difference from the column's first.
            ``rate[NAME]``, ``luminosity[NAME]``, ``scatter[NAME]``
                If x has two categories, each one's rate, mean log10 L and scatter.
            ``rate_difference``, ``scatter_difference``
                The second category's minus the first's, as a slope then is too.

            All are at the means of the adjusted columns.
        """
        rows = self._solution.summaries()
        return pd.DataFrame.from_dict(rows, orient="index").rename_axis("parameter")

    def to_dict(self) -> dict[str, Any]:
        """Give everything as plain Python, as ``occurrence trend --json`` prints it.

        Returns
        -------
        dict
            The counts ``n`` and ``detected``, the first five rows of `table` under their names,
            the two slopes of each column under ``adjusted``, and the ``provenance``. For two
            categories there is also ``rate_difference``, and ``groups`` has each one's counts,
            ``rate``, ``luminosity`` and ``scatter``. What was not fitted is None.
        """
        solution = self._solution
        fitted = solution.summaries()
        content = as_dict(solution.detected, fitted, self.provenance)
        for term in solution.design.terms:
            slopes = ("rate_slope", "luminosity_slope")
            content["adjusted"][term.key] = {
                slope: fitted.get(f"{slope}[{term.key}]") for slope in slopes
            }
        if solution.covariate.categories:
            content["rate_difference"] = fitted.get("rate_difference")
            content["groups"] = {}
        for number, category in enumerate(solution.covariate.categories):
            objects, detections = solution.counts(number)
            group: dict[str, object] = {"n": objects, "detected": detections}
            for name in ("rate", "luminosity", "scatter"):
                group[name] = fitted.get(f"{name}[{category}]")
            content["groups"][category] = group
        return content

    def macros(self) -> dict[str, str]:
        r"""Give the numbers as LaTeX macros, so that a manuscript's text can follow a rerun.

        Returns
        -------
        dict of str to str
            Each macro's LaTeX, by its name, which starts with ``occRelation``. For example,
            ``\occRelationLuminositySlope`` is that slope with its errors. Two categories are
            ``GroupA`` and ``GroupB``, as in ``\occRelationRateGroupA``. Rates and chances are in
            per cent.
        """
        return relation_macros(self._solution)

    def _words(self) -> list[str]:
        return relation_words(self._solution, self._lower)

    def _shown(self) -> pd.DataFrame:
        return shown_relation(self._solution)

    def _tables(self) -> list[Table]:
        return [relation_table(self._solution, self.table(), self._caveats)]

    def _draw(self, ax: Axes | None) -> Axes | Figure:
        return draw_relation(self._solution, ax)


def as_dict(
    detected: Array, fitted: dict[str, dict[str, float]], provenance: dict[str, Any]
) -> dict[str, Any]:
    """What `occurrence trend --json` prints, whichever model it has fitted."""
    return {
        "n": len(detected),
        "detected": int(detected.sum()),
        **{name: fitted.get(name) for name in _PARAMETERS},
        "adjusted": {},
        "provenance": provenance,
    }
