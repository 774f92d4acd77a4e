"""How the rate changes with one of the table's columns, and what would make that misleading."""

from __future__ import annotations

from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike
from scipy.special import expit

from occurrence._analysis.arguments import require_survey
from occurrence._analysis.priors.forms import PriorSpec
from occurrence._analysis.priors.matching import survey_for
from occurrence._analysis.rates.estimate import fixed_estimate
from occurrence._analysis.trend.covariate import Covariate, read_covariate, strays, warn_of_strays
from occurrence._analysis.trend.efron_petrosian import LEVEL, Drift, luminosity_drift
from occurrence._analysis.trend.figure import draw_rate, grid_across
from occurrence._analysis.trend.logistic import DRAWS, TrendModel, has_dip, is_shrunk, powers
from occurrence._common.arrays import LEVELS, Array, central
from occurrence._common.errors import AssumptionWarning, InputError, PriorWarning, positive, warn
from occurrence._common.quantities import as_numbers
from occurrence._report.latex import Table, plain_table
from occurrence._report.result import Result
from occurrence._report.style import panel
from occurrence._survey.survey import Survey

if TYPE_CHECKING:
    from matplotlib.axes import Axes

FORMS = ("constant", "linear", "quadratic")  # by degree


@dataclass(frozen=True, eq=False, repr=False)
class Trend(Result):
    """The rate as a function of one of the table's columns, as `fit_trend` returns it.

    Attributes
    ----------
    x : numpy.ndarray
        The column's number for each object that has one.
    detected : numpy.ndarray of bool
        Whether each of those objects was detected.
    coefficients : numpy.ndarray
        Posterior draws, one a row, of a, b and c as far as the degree goes.
    log_evidence : float
        Its natural logarithm. It can be compared between degrees, and with that of a `Posterior`.
    provenance : dict
        How it was made: the input's name and SHA-256, the options, and the version.
    """

    x: Array
    detected: Array
    coefficients: Array
    log_evidence: float
    provenance: dict[str, Any]
    _covariate: Covariate
    _drift: Drift | None
    _lower_drift: Drift | None  # with the catalogue's other fluxes
    _with_lower_fluxes: str

    def rate(self, x: ArrayLike) -> Array:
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

    @property
    def _degree(self) -> int:
        return int(self.coefficients.shape[1]) - 1

    def _words(self) -> list[str]:
        return [self._claim(), *self._caveats()]

    def _claim(self) -> str:
        name = self._covariate.name
        opening = f"Under the {FORMS[self._degree]} model, the rate"
        if self._degree == 0:
            return f"{opening} does not depend on {name}."
        if self._degree == 1:
            return f"{opening} rises with {name} with probability {self.probability_rising:.0%}."
        prior_draws = np.random.default_rng(0).normal(size=(DRAWS, 3))
        before = has_dip(prior_draws, self.x).mean()
        return (
            f"{opening} has a minimum inside the range of {name} with probability "
            f"{self.probability_dip:.0%}, against {before:.0%} before any data."
        )

    def _caveats(self) -> list[str]:
        name = self._covariate.name
        caveat = f"A luminosity that changes with {name} would look like a rate that does. "
        drift = self._drift
        if drift is None:
            return [caveat + "There are too few fluxes of sure detections to test for that."]
        p = "< 1e-9" if drift.p < 1e-9 else f"= {drift.p:.2g}"
        caveat += f"The test for that, on {drift.n:,} detections, gives p {p}"
        if drift.n < 50 and drift.p >= LEVEL:
            caveat += ", though so few would miss even a large change"
        caveat += "."
        if self._lower_drift:
            caveat += f" {self._with_lower_fluxes}, p = {self._lower_drift.p:.2g}."
        return [caveat]

    def _tables(self) -> list[Table]:
        data = self.table().set_axis(["Term", "Median", "From", "To"], axis=1)
        terms = " + ".join(["a", "bt", "c(t^2-1)"][: self._degree + 1])
        note = (
            rf"$\mathrm{{logit}}\,\theta = {terms}$, where $t = (x - {self.x.mean():.4g}) / "
            rf"{self.x.std():.4g}$. The intervals are central, and hold 68.3\%. The prior on "
            rf"any $b$ or $c$ is a Gaussian with $\sigma = {self.provenance['scale']:g}$."
        )
        return [plain_table("trend", f"The {FORMS[self._degree]} trend.", data, note, digits=2)]

    def _draw(self, ax: Axes | None) -> Axes:
        axes = panel(ax)
        draw_rate(axes, self._covariate, self.detected, self.rate(grid_across(self.x)))
        axes.legend(loc="lower center", bbox_to_anchor=(0.5, 1), ncols=3)
        return axes


def fit_trend(
    survey: Survey,
    column: str,
    prior: PriorSpec | None = None,
    *,
    degree: int = 1,
    scale: float = 1.0,
    seed: int = 0,
) -> Trend:
    """Fit the rate as a logistic function, linear or quadratic, of one of the table's columns.

    All emitters share one luminosity prior, and an object emits with probability θ::

        ln [θ / (1 − θ)] = a + b t + c (t² − 1),    t = (x − mean x) / sd x

    It warns when the prior on b or c holds the trend back, when one value lies far from the rest,
    and when the detections' luminosities change with the column.

    Parameters
    ----------
    survey : Survey
        From `read_survey` or `read_catalogue`.
    column : str
        The name of x. It holds numbers or spectral types (M7 is 7, L0 is 10, T0 is 20), and no
        limits. Objects with no value are left out, with a warning.
    prior : str, Prior or array_like, optional
        The luminosity prior, in any form that `make_prior` takes but a fit. The default is
        ``"km"``. A survey that has its own completeness needs none.
    degree : {0, 1, 2}, default 1
        A constant rate (a), a linear trend (a and b) or a quadratic one (a, b and c).
    scale : float, default 1
        The σ of the Gaussian priors on b and c, in ln odds for each standard deviation of the
        column, from 0.01 to 100. The prior on a is flat in θ.
    seed : int, default 0
        Of the posterior's draws.

    Returns
    -------
    Trend
        The draws, with the rate and its band at any x.

    Examples
    --------
    >>> import occurrence
    >>> survey = occurrence.read_catalogue()
    >>> trend = occurrence.fit_trend(survey, "spt", "km", degree=2)
    >>> round(trend.probability_dip, 1)
    0.4
    """
    require_survey(survey)
    if degree not in (0, 1, 2):
        raise InputError(f"degree is 0 (constant), 1 (linear) or 2 (quadratic), not {degree!r}.")
    scale = positive(scale, "scale")
    if not 0.01 <= scale <= 100:
        raise InputError(f"scale lies from 0.01 (all but flat) to 100 (a step), not {scale:g}.")
    survey = survey_for(survey, prior)
    covariate = read_covariate(survey, column)
    x = covariate.x
    known = covariate.known
    if len(np.unique(x)) <= max(degree, 1):
        raise InputError(f"{column!r} has too few different values for a trend. Compare groups.")

    rates = fixed_estimate(survey, prior, seed)
    detected = survey.detected[known]
    p = rates["all"].completeness[known]
    alpha = rates["all"].false_alarm[known]
    coefficients, log_evidence = TrendModel(x, p, alpha, int(degree), scale).fit(detected, seed)

    drift = None
    lower_drift = None
    if rates.prior is not None:
        drift = luminosity_drift(survey._observations("A trend")[known], x)
        if survey._lower_fluxes is not None:
            lower_drift = luminosity_drift(survey._lower_fluxes._observations("A trend")[known], x)

    if strays(x).any():
        warn_of_strays(survey, covariate)
    elif is_shrunk(coefficients, scale):
        warn(
            f"The trend in {column} is steeper than its prior allows, so it comes out too gentle, "
            f"and its band is wrong. Raise scale from {scale:g} to {min(5 * scale, 100):g}, say.",
            PriorWarning,
        )
    if drift and drift.p < LEVEL:
        way, bias = ("brighter", "rise") if drift.z > 0 else ("fainter", "fall")
        warn(
            f"Emitters get {way} as {column} rises (p < {LEVEL}). The trend takes them all to "
            f"share one luminosity prior, so that alone makes the rate seem to {bias}. Compare "
            "groups instead, with --by and --prior fit:LO.",
            AssumptionWarning,
        )
    record = rates.provenance | {"trend": str(column), "degree": int(degree), "scale": scale}
    words = survey._background.with_lower_fluxes
    return Trend(
        x, detected, coefficients, log_evidence, record, covariate, drift, lower_drift, words
    )
