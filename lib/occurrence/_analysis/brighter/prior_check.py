"""The curve that needs no model, beside what a rate and its prior predict.

predicted share brighter than L = θ · P(an emitter is brighter than L)
"""

from __future__ import annotations

from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd

from occurrence._analysis.brighter.caveats import advice_on_limits, caveats, where_limits_stand
from occurrence._analysis.brighter.display import draw_curve, draw_steps, share_table
from occurrence._analysis.brighter.shares import brighter_than, round_luminosities
from occurrence._analysis.fit.joint_posterior import JointPosterior
from occurrence._analysis.notes import what_l_is
from occurrence._analysis.rates.rates import Rates, require_rates
from occurrence._common.arrays import Array
from occurrence._drawing.style import ORANGE, label, line, panel
from occurrence._method.priors import Prior
from occurrence._report.latex import Table
from occurrence._report.result import Result, Unanswered

if TYPE_CHECKING:
    from matplotlib.axes import Axes

NO_LUMINOSITIES = "This needs a flux and a distance for each detection, which the table lacks."


def has_luminosities(rates: Rates) -> bool:
    """Whether every detection has one."""
    if rates.prior is None:
        return False
    survey = rates.survey
    return bool(np.isfinite(survey.luminosities()[survey.detected]).all())


def check_prior(rates: Rates) -> PriorCheck | Unanswered:
    """Set the share brighter than L, found with no model, beside what a rate predicts.

    The figure draws the curve of `brighter_than` in its 68.3% band. Over it goes the fitted
    function, if there is one, or else::

        share(L) = θ · P(an emitter is brighter than L)

    with the most probable rate θ and its prior. The two should agree where many observations reach.

    Parameters
    ----------
    rates : Rates
        From `estimate`, with a fixed prior or a fit. Groups are not used.

    Returns
    -------
    PriorCheck or Unanswered
        Its ``table()`` is the curve with no model, at round luminosities. If a detection lacks a
        flux or a distance, the result only says so.

    Examples
    --------
    >>> import occurrence
    >>> rates = occurrence.estimate(occurrence.read_catalogue(), "km")
    >>> curve = occurrence.check_prior(rates).table().set_index("luminosity")
    >>> print(f"{curve['share'][1e13]:.1%}")
    6.9%
    """
    rates = require_rates(rates)
    if not has_luminosities(rates):
        return Unanswered(NO_LUMINOSITIES)
    curve = brighter_than(rates.survey, round_luminosities(rates.survey), seed=rates.seed)
    return PriorCheck(rates, curve, rates.provenance)


@dataclass(frozen=True, eq=False, repr=False)
class PriorCheck(Result):
    """The curve with no model beside a rate's prediction, as `check_prior` returns it."""

    _rates: Rates
    _curve: pd.DataFrame
    provenance: dict[str, Any]

    def table(self) -> pd.DataFrame:
        """Give the curve with no model, unrounded.

        Returns
        -------
        pandas.DataFrame
            The columns of `brighter_than`: ``luminosity``, ``share``, ``low``, ``high`` and
            ``fainter``. Shares are fractions.
        """
        return self._curve.copy()

    def _words(self) -> list[str]:
        survey = self._rates.survey
        return [
            f"L is {what_l_is(survey)}. The curve stops where no "
            "observation reaches deeper. Near that end few objects are known to be fainter, so the "
            "band opens upwards: the estimate itself cannot rise without a detection.",
            where_limits_stand(survey),
            *advice_on_limits(survey),
            *caveats(survey, self._curve["luminosity"].to_numpy()),
        ]

    def _tables(self) -> list[Table]:
        survey = self._rates.survey
        table = share_table("brighter_than", self._curve, survey)
        doubts = caveats(survey, self._curve["luminosity"].to_numpy())
        return [table.noting([where_limits_stand(survey)], [*survey._caveats, *doubts])]

    def _draw(self, ax: Axes | None) -> Axes:
        axes: Axes = panel(ax)
        survey = self._rates.survey
        grid = draw_curve(axes, survey, self._rates.seed, "Kaplan–Meier, no model", style=0)
        if survey._lower_fluxes is not None:
            draw_steps(axes, survey._lower_fluxes, grid, "the same, lower fluxes", style=3)
        self._draw_prediction(axes, grid)
        axes.set_ylim(0)
        axes.legend(title="Bands hold 68.3%", title_fontsize=7)
        return axes

    def _draw_prediction(self, axes: Axes, grid: Array) -> None:
        prior = self._rates.prior
        posterior = self._rates["all"]
        if isinstance(prior, Prior):
            name = f"rate × prior ({label(prior._title, 60)})"
            if len(name) > 40:  # too wide for the panel
                name = name.replace(" (", "\n(", 1)
            axes.plot(grid, 100 * posterior.mode * prior.sf(grid), label=name, **line(1))
        elif isinstance(posterior, JointPosterior):
            fit = 100 * posterior.luminosity_function().set_index("luminosity")
            axes.fill_between(fit.index, fit["low"], fit["high"], fc=ORANGE, alpha=0.2)
            axes.plot(fit["share"], label="fit", **line(1))
