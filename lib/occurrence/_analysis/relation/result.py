"""The result of `fit_relation`."""

from __future__ import annotations

from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd
from scipy.special import expit

from occurrence._analysis.relation.covariate import Covariate
from occurrence._analysis.relation.figure import draw_relation
from occurrence._analysis.relation.sampler import ENOUGH
from occurrence._analysis.relation.slopes import summary
from occurrence._analysis.relation.table import relation_table, shown_relation
from occurrence._analysis.relation.words import relation_words
from occurrence._common.arrays import Array
from occurrence._report.latex import Table
from occurrence._report.result import Result
from occurrence._survey.survey import Survey

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

QUOTED = ("rate_slope", "luminosity_slope", "intercept", "scatter")


@dataclass(frozen=True, eq=False, repr=False)
class Relation(Result):
    """How the rate and the luminosity change with a column, as `fit_relation` returns it.

    Its plot has the luminosities and limits with the fitted mean, beside the fitted rate. If all
    objects were taken to emit, there is only the first panel.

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
    _survey: Survey
    _covariate: Covariate
    _misfits: tuple[str, ...]
    _lower: Relation | None = None  # the same, with the survey's second set of fluxes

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
                About that mean, in dex.
        """
        rows = {name: summary(self._draws_of(name)) for name in QUOTED if name in self.draws}
        return pd.DataFrame.from_dict(rows, orient="index").rename_axis("parameter")

    def to_dict(self) -> dict[str, Any]:
        """Give everything as plain Python, as ``occurrence trend --json`` prints it.

        Returns
        -------
        dict
            The counts ``n`` and ``detected``, each row of `table` under its name, and the
            ``provenance``. What was not fitted is None.
        """
        return as_dict(self._detected, self.table().to_dict("index"), self.provenance)

    @property
    def _detected(self) -> Array:
        return np.asarray(self._survey.detected[self._covariate.known])

    @property
    def _has_rate(self) -> bool:
        return "rate_slope" in self.draws

    @property
    def _has_converged(self) -> bool:
        return self.effective_draws >= ENOUGH

    @property
    def _unit(self) -> str:
        return self._survey._signal_for("A relation").luminosity_unit

    def _draws_of(self, name: str) -> Array:
        return np.asarray(self.draws[name])

    def _rate(self, x: Array) -> Array:
        """θ, with a row for each draw and a column for each x."""
        change = np.outer(self.draws["rate_slope"], x)
        return np.asarray(expit(self._draws_of("rate_intercept")[:, None] + change))

    def _mean(self, x: Array) -> Array:
        """The emitters' mean log10 L, with a row for each draw and a column for each x."""
        change = np.outer(self.draws["luminosity_slope"], x)
        return np.asarray(self._draws_of("intercept")[:, None] + change)

    def _words(self) -> list[str]:
        return relation_words(self)

    def _shown(self) -> pd.DataFrame:
        return shown_relation(self)

    def _tables(self) -> list[Table]:
        return [relation_table(self)]

    def _draw(self, ax: Axes | None) -> Axes | Figure:
        return draw_relation(self, ax)


def as_dict(
    detected: Array, fitted: dict[str, dict[str, float]], provenance: dict[str, Any]
) -> dict[str, Any]:
    """What `occurrence trend --json` prints, whichever model it has fitted."""
    return {
        "n": len(detected),
        "detected": int(detected.sum()),
        **{name: fitted.get(name) for name in QUOTED},
        "provenance": provenance,
    }
