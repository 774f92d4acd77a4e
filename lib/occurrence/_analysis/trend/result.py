"""How the rate changes with one of the table's columns, and what would make that misleading."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike
from scipy.special import expit

from occurrence._analysis.arguments import require_survey
from occurrence._analysis.priors.specs import survey_for
from occurrence._analysis.rates.result import fixed_estimate
from occurrence._analysis.trend.efron_petrosian import LEVEL, Drift, luminosity_drift
from occurrence._analysis.trend.logistic import (
    DRAWS,
    TrendModel,
    has_dip,
    is_shrunk,
    powers,
    strays,
)
from occurrence._common.arrays import LEVELS, Array, central
from occurrence._common.errors import (
    AssumptionWarning,
    InputError,
    PriorWarning,
    TableWarning,
    listing,
    positive,
    warn,
)
from occurrence._common.quantities import as_numbers
from occurrence._report.latex import Table, plain_table
from occurrence._report.result import Result
from occurrence._report.style import BLUE, GREY, ORANGE, RATE, Axes, label, panel
from occurrence._survey.columns.properties import Property
from occurrence._survey.survey import Survey

SHAPES = ("constant", "linear", "quadratic")


@dataclass(frozen=True, eq=False, repr=False)
class Trend(Result):
    """What `fit_trend` returns. `coefficients` holds posterior draws of a, b and perhaps c."""

    x: Array
    detected: Array
    coefficients: Array
    log_evidence: float  # comparable between degrees, and with `Posterior.log_evidence`
    provenance: dict[str, Any]
    _property: Property
    _drift: Drift | None
    _lower_drift: Drift | None  # with the catalogue's other fluxes
    _with_lower_fluxes: str

    def rate(self, x: ArrayLike) -> Array:
        """Posterior draws of θ, one row a draw, at each x: bare numbers, as in the column."""
        x = as_numbers(x, "x", None)
        terms = powers(np.atleast_1d(x), self.x, self.coefficients.shape[1] - 1)
        return np.asarray(expit(self.coefficients @ terms))

    def band(self, x: ArrayLike | None = None, *, level: float = LEVELS["68"]) -> pd.DataFrame:
        """The median rate and its central credible interval, by default across the data."""
        if x is None:
            x = np.linspace(self.x.min(), self.x.max(), 100)
        x = np.atleast_1d(as_numbers(x, "x", None))
        median, low, high = central(self.rate(x), level)
        return pd.DataFrame({"x": x, "rate": median, "low": low, "high": high})

    @property
    def probability_rising(self) -> float:
        """That the rate is higher at the largest x than at the smallest."""
        first, last = self.rate([self.x.min(), self.x.max()]).T
        return float(np.mean(last > first))

    @property
    def probability_dip(self) -> float:
        """That the rate has a minimum inside the range of x."""
        return float(has_dip(self.coefficients, self.x).mean())

    def _words(self) -> list[str]:
        degree = self.provenance["degree"]
        name = self._property.name or self.provenance["trend"]
        before = has_dip(np.random.default_rng(0).normal(size=(DRAWS, 3)), self.x).mean()
        claims = (
            f"does not depend on {name}",
            f"rises with {name} with probability {self.probability_rising:.0%}",
            f"has a minimum inside the range of {name} with probability "
            f"{self.probability_dip:.0%}, against {before:.0%} before any data",
        )
        caveat = f"A luminosity that changes with {name} would look like a rate that does. "
        if (drift := self._drift) is None:
            caveat += "There are too few fluxes of sure detections to test for that."
        else:
            p = "< 1e-9" if drift.p < 1e-9 else f"= {drift.p:.2g}"
            weak = ", though so few would miss even a large change"
            caveat += f"The test for that, on {drift.n:,} detections, gives p {p}"
            caveat += weak * (drift.n < 50 and drift.p >= LEVEL) + "."
            if self._lower_drift:
                caveat += f" {self._with_lower_fluxes}, p = {self._lower_drift.p:.2g}."
        return [f"Under the {SHAPES[degree]} model, the rate {claims[degree]}.", caveat]

    def _tables(self) -> list[Table]:
        degree, ends = self.provenance["degree"], central(self.coefficients)
        data = pd.DataFrame(ends.T, columns=["Median", "From", "To"])
        data.insert(0, "Term", [*"abc"][: degree + 1])
        terms = " + ".join(["a", "bt", "c(t^2-1)"][: degree + 1])
        note = (
            rf"$\mathrm{{logit}}\,\theta = {terms}$, where $t = (x - {self.x.mean():.4g}) / "
            rf"{self.x.std():.4g}$. The intervals are central, and hold 68.3\%. The prior on "
            rf"any $b$ or $c$ is a Gaussian with $\sigma = {self.provenance['scale']:g}$."
        )
        return [plain_table("trend", f"The {SHAPES[degree]} trend.", data, note, 2)]

    def _draw(self, ax: Axes) -> Axes:
        axes = panel(ax)
        for level, alpha in ((LEVELS["95"], 0.15), (LEVELS["68"], 0.35)):
            x, rate, low, high = self.band(level=level).T.to_numpy()
            axes.fill_between(x, 100 * low, 100 * high, fc=BLUE, alpha=alpha, label=f"{level:.1%}")
        axes.plot(x, 100 * rate, "-", color=BLUE, label="median")
        for found, y, colour, words in ((1, 103, ORANGE, "detected"), (0, -3, GREY, "undetected")):
            x = np.unique(self.x[self.detected == found])
            axes.plot(x, np.full(len(x), y), "|", color=colour, ms=5, label=words)
        axes.set(xlabel=label(self.provenance["trend"], 50), ylabel=RATE, ylim=(-7, 107))
        if self._property.name:
            axes.set_xticks(list(self._property.ticks), list(self._property.ticks.values()))
            axes.set_xlabel(self._property.name.capitalize())
        axes.legend(loc="lower center", bbox_to_anchor=(0.5, 1), ncols=3)
        return axes


def fit_trend(
    survey: Survey,
    column: str,
    prior: Any = None,
    *,
    degree: int = 1,
    scale: float = 1.0,
    seed: int = 0,
) -> Trend:
    """Fit the rate as a logistic function, linear or quadratic, of one of the table's columns.

    The column holds numbers or spectral types (M7 is 7, L0 is 10, T0 is 20). `scale` is the σ of
    the prior on the slope and the curvature, in ln odds for each standard deviation of the column.
    """
    require_survey(survey)
    if degree not in (0, 1, 2):
        raise InputError(f"degree is 0 (constant), 1 (linear) or 2 (quadratic), not {degree!r}.")
    if not 0.01 <= (scale := positive(scale, "scale")) <= 100:
        raise InputError(f"scale lies from 0.01 (all but flat) to 100 (a step), not {scale:g}.")
    survey = survey_for(survey, prior)
    x, names = survey._property(column, "The trend's column").values, survey.objects["name"]
    known = ~np.isnan(x)
    if not known.all():
        warn(f"Left out of the trend, having no {column}: {listing(names[~known])}.", TableWarning)
    if len(np.unique(x[known])) <= max(degree, 1):
        raise InputError(f"{column!r} has too few different values for a trend. Compare groups.")
    rates, x, detected = fixed_estimate(survey, prior, seed), x[known], survey.detected[known]
    p, alpha = rates["all"].completeness[known], rates["all"].false_alarm[known]
    coefficients, log_evidence = TrendModel(x, p, alpha, degree, scale).fit(detected, seed)
    drift, lower_drift = (
        luminosity_drift(part._observations("A trend")[known], x) if part else None
        for part in (rates.prior and survey, rates.prior and survey._lower_fluxes)
    )

    if (far := strays(x)).any():
        culprits = (f"{n} ({v:g})" for n, v in zip(names[known][far], x[far], strict=True))
        warn(
            f"Far from the rest in {column}, which flattens any trend: {listing(culprits)}. Blank "
            "a value that is a code or a slip, or drop its row with --where. If the values are "
            "real, fit a column of their logarithms.",
            TableWarning,
        )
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
    read = survey._property(column, "The trend's column")
    words = survey._background.with_lower_fluxes
    return Trend(x, detected, coefficients, log_evidence, record, read, drift, lower_drift, words)
