"""The result of `fit_trend`."""

from __future__ import annotations

from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike
from scipy.special import expit

from occurrence._analysis.notes import on_components
from occurrence._analysis.rates.rates import Rates
from occurrence._analysis.relation.covariate import Covariate
from occurrence._analysis.relation.figure import draw_rate, grid_across
from occurrence._analysis.relation.result import as_dict
from occurrence._analysis.relation.slopes import summary
from occurrence._analysis.trend.cause import Cause
from occurrence._analysis.trend.logistic import DRAWS, has_dip, powers
from occurrence._common import notation
from occurrence._common.arrays import LEVELS, Flags, Floats, central
from occurrence._common.quantities import as_numbers
from occurrence._drawing.style import COLUMN, panel
from occurrence._report.escaping import escape
from occurrence._report.latex import Table, plain_table
from occurrence._report.result import Result

if TYPE_CHECKING:
    from matplotlib.axes import Axes

FORMS = ("constant", "linear", "quadratic")  # by degree


@dataclass(frozen=True, eq=False, repr=False)
class Trend(Result):
    """The rate as a function of one of the table's columns, as `fit_trend` returns it.

    Attributes
    ----------
    x : numpy.ndarray
        The column's number, or its log10, for each object that has one.
    detected : numpy.ndarray of bool
        Whether each of those objects was detected.
    coefficients : numpy.ndarray
        Posterior draws, one a row, of a, b and c as far as the degree goes.
    log_evidence : float
        Its natural logarithm. It can be compared between degrees, and with that of a `Posterior`.
    provenance : dict
        How it was made: the input's name and SHA-256, the options, and the version.
    """

    x: Floats
    detected: Flags
    coefficients: Floats
    log_evidence: float
    provenance: dict[str, Any]
    _covariate: Covariate
    _cause: Cause
    _rates: Rates  # one rate for all, under the same prior
    _caveats: tuple[str, ...] = ()

    def rate(self, x: ArrayLike) -> Floats:
        """Give posterior draws of the rate.

        Parameters
        ----------
        x : float or array_like
            Where to give it: bare numbers, as in the column.

        Returns
        -------
        numpy.ndarray
            The rate as a fraction, with a row for each draw and a column for each x.
        """
        places = np.atleast_1d(as_numbers(x, "x", None))
        log_odds = self.coefficients @ powers(places, self.x, self._degree)
        return np.asarray(expit(log_odds))

    def band(self, x: ArrayLike | None = None, *, level: float = LEVELS["68"]) -> pd.DataFrame:
        """Give the median rate and its central credible interval.

        Parameters
        ----------
        x : float or array_like, optional
            Bare numbers, as in the column. The default is 100 points across the data.
        level : float, default 0.683
            The probability that the interval holds.

        Returns
        -------
        pandas.DataFrame
            The columns ``x``, ``rate``, ``low`` and ``high``. Rates are fractions.
        """
        if x is None:
            x = grid_across(self.x)
        places = np.atleast_1d(as_numbers(x, "x", None))
        median, low, high = central(self.rate(places), level)
        return pd.DataFrame({"x": places, "rate": median, "low": low, "high": high})

    @property
    def probability_rising(self) -> float:
        """The probability that the rate is higher at the largest x than at the smallest."""
        first, last = self.rate([self.x.min(), self.x.max()]).T
        return float(np.mean(last > first))

    @property
    def probability_dip(self) -> float:
        """The probability that the rate has a minimum inside the range of x."""
        return float(has_dip(self.coefficients, self.x).mean())

    def table(self) -> pd.DataFrame:
        """Give the coefficients at full precision.

        Returns
        -------
        pandas.DataFrame
            A row for each ``term`` (a, b, c), with its ``median``, and the ``low`` and ``high``
            ends of its central 68.3% interval. All are in ln odds.
        """
        median, low, high = central(self.coefficients)
        terms = ["a", "b", "c"][: self._degree + 1]
        return pd.DataFrame({"term": terms, "median": median, "low": low, "high": high})

    def to_dict(self) -> dict[str, Any]:
        """Give the slope as plain Python, as ``occurrence trend --prior SPEC --json`` prints it.

        Returns
        -------
        dict
            The keys of `Relation.to_dict`. Of its parameters only ``rate_slope`` is fitted, in ln
            odds for a unit of x, and for a quadratic that is the slope at the mean x.
        """
        fitted = {}
        if self._degree > 0:
            fitted["rate_slope"] = summary(self.coefficients[:, 1] / self.x.std())
        return as_dict(self.detected, fitted, self.provenance)

    @property
    def _degree(self) -> int:
        return int(self.coefficients.shape[1]) - 1

    def _words(self) -> list[str]:
        return [self._claim(), *self._cause.words, *on_components(self._rates.survey)]

    def _claim(self) -> str:
        name = self._covariate.name
        if self._degree == 0:
            return f"Under the constant model, the rate does not depend on {name}."
        changing = "the rate"
        if self._degree == 2 or not self._cause.is_rate:  # the joint model has no curve
            changing = f"the rate or the {self._cause.quantity}"
        opening = f"Under the {FORMS[self._degree]} model, {changing}"
        if self._degree == 1:
            chance = notation.probability(self.probability_rising, 0)
            return f"{opening} rises with {name} with probability {chance}."
        prior_draws = np.random.default_rng(0).normal(size=(DRAWS, 3))
        before = has_dip(prior_draws, self.x).mean()
        return (
            f"{opening} has a minimum inside the range of {name} with probability "
            f"{notation.probability(self.probability_dip, 0)}, against "
            f"{notation.probability(before, 0)} before any data."
        )

    def _tables(self) -> list[Table]:
        data = self.table().set_axis(["Term", "Median", "From", "To"], axis=1)
        caption = f"The {FORMS[self._degree]} trend with {escape(self._covariate.name)}."
        table = self._rates._noted(plain_table("trend", caption, data, self._notes(), digits=2))
        return [table.noting(on_prior(self._rates), self._caveats)]

    def _notes(self) -> str:
        terms = " + ".join(["a", "bt", "c(t^2-1)"][: self._degree + 1])
        notes = [rf"The rate $\theta$ has $\mathrm{{logit}}\,\theta = {terms}$."]
        if self._degree > 0:
            mean = escape(notation.number(self.x.mean(), 4))
            step = escape(notation.number(self.x.std(), 4))
            scale = self.provenance["scale"]
            slopes = "$b$" if self._degree == 1 else "$b$ and on $c$"
            notes += [
                f"Here $t$ is {escape(self._covariate.name)}, from {mean} in steps of {step}.",
                rf"The prior on {slopes} is a Gaussian with $\sigma = {scale:g}$.",
            ]
        notes.append(r"The intervals are central, and hold 68.3\%.")
        return " ".join(notes)

    def _draw(self, ax: Axes | None) -> Axes:
        axes = panel(ax, COLUMN)
        draw_rate(axes, self._covariate, self.detected, self.rate(grid_across(self.x)))
        axes.legend(loc="lower center", bbox_to_anchor=(0.5, 1), ncols=3)
        return axes


def on_prior(rates: Rates) -> list[str]:
    """What a table assumes of the emitters, unless the survey has its own completeness."""
    if rates.prior is None:
        return []
    return [f"All emitters are taken to share one {rates.survey._quantity} prior: {rates._title}."]
