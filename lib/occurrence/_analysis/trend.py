"""The rate as a smooth function of a property of the objects.

    logit θ = a + b t + c (t² − 1),    t = (x − mean x) / sd x

The prior on a is logistic, which is flat in θ when b = c = 0. Those on b and c are unit Gaussians.
"""

from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike
from scipy.special import expit, log_expit, logsumexp, softmax

from occurrence._analysis.rates import fixed_estimate
from occurrence._catalogue.observations import SPECTRAL_CLASSES, spectral_number
from occurrence._method.arrays import LEVELS, Array, as_levels
from occurrence._method.errors import InputError, listing, warn
from occurrence._report.latex import Table, plain_table
from occurrence._report.result import Result
from occurrence._report.style import BLUE, GREY, ORANGE, RATE, Axes, label, panel
from occurrence._survey.cells import BLANKS, is_among
from occurrence._survey.rows import Rows
from occurrence._survey.survey import Survey, rows_of

SHAPES = ("constant", "linear", "quadratic")
_DRAWS = 40_000
_MIDDLE = (0.5, 0.1585, 0.8415)


@dataclass(frozen=True, eq=False, repr=False)
class Trend(Result):
    """What `fit_trend` returns. `coefficients` holds posterior draws of a, b and perhaps c."""

    x: Array
    detected: Array
    coefficients: Array
    log_evidence: float  # comparable between degrees, and with `Posterior.log_evidence`
    provenance: dict[str, Any]
    _is_spectral: bool

    def rate(self, x: ArrayLike) -> Array:
        """Posterior draws of θ, one row a draw, at each x."""
        powers = _powers(np.atleast_1d(x), self.x, self.coefficients.shape[1] - 1)
        return np.asarray(expit(self.coefficients @ powers))

    def band(self, x: ArrayLike | None = None, *, level: float = LEVELS["68"]) -> pd.DataFrame:
        """The median rate and its central credible interval, by default across the data."""
        x = np.linspace(self.x.min(), self.x.max(), 100) if x is None else np.atleast_1d(x)
        tail = (1 - as_levels(level)) / 2
        median, low, high = np.quantile(self.rate(x), [0.5, tail, 1 - tail], axis=0)
        return pd.DataFrame({"x": x, "rate": median, "low": low, "high": high})

    @property
    def probability_rising(self) -> float:
        """That the rate is higher at the largest x than at the smallest."""
        first, last = self.rate([self.x.min(), self.x.max()]).T
        return float(np.mean(last > first))

    @property
    def probability_dip(self) -> float:
        """That the rate has a minimum inside the range of x."""
        return _dip_share(self.coefficients, self.x)

    def _words(self) -> list[str]:
        degree, name = self.provenance["degree"], self.provenance["trend"]
        before = _dip_share(np.random.default_rng(0).normal(size=(_DRAWS, 3)), self.x)
        claims = (
            f"does not depend on {name}",
            f"rises with {name} with probability {self.probability_rising:.0%}",
            f"has a minimum inside the range of {name} with probability "
            f"{self.probability_dip:.0%}, against {before:.0%} before any data",
        )
        return [f"Under the {SHAPES[degree]} model, the rate {claims[degree]}."]

    def _tables(self) -> list[Table]:
        degree, ends = self.provenance["degree"], np.quantile(self.coefficients, _MIDDLE, axis=0)
        data = pd.DataFrame(ends.T, columns=["Median", "From", "To"])
        data.insert(0, "Term", [*"abc"][: degree + 1])
        terms = " + ".join(["a", "bt", "c(t^2-1)"][: degree + 1])
        note = (
            rf"$\mathrm{{logit}}\,\theta = {terms}$, where $t = (x - {self.x.mean():.4g}) / "
            rf"{self.x.std():.4g}$. The intervals are central, and hold 68.3\%."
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
        if self._is_spectral:
            ticks = np.arange(np.ceil(self.x.min() / 5), self.x.max() // 5 + 1).astype(int) * 5
            axes.set_xticks(ticks, [f"{SPECTRAL_CLASSES[t // 10 + 6]}{t % 10}" for t in ticks])
            axes.set_xlabel("Spectral type")
        axes.legend(loc="lower center", bbox_to_anchor=(0.5, 1), ncols=3)
        return axes


def _dip_share(coefficients: Array, x: Array) -> float:
    if coefficients.shape[1] < 3:
        return 0.0
    t, (_, b, c) = _powers(x, x, 1)[1], coefficients.T
    return float(np.mean((b + 2 * c * t.min() < 0) & (b + 2 * c * t.max() > 0)))


def fit_trend(
    survey: Survey, column: str, prior: Any = None, *, degree: int = 1, seed: int = 0
) -> Trend:
    """Fit the rate as a logistic function, linear or quadratic, of one of the table's columns.

    The column holds numbers or spectral types (M7 is 7, L0 is 10, T0 is 20).
    """
    if degree not in (0, 1, 2):
        raise InputError(f"degree is 0 (constant), 1 (linear) or 2 (quadratic), not {degree!r}.")
    x = covariate(survey, column)
    known = ~np.isnan(x)
    if not known.all():
        warn(
            f"Left out of the trend, having no {column}: {listing(survey.objects['name'][~known])}."
        )
    if len(np.unique(x[known])) <= max(degree, 1):
        raise InputError(f"{column!r} has too few different values for a trend. Compare groups.")
    rates, x, detected = fixed_estimate(survey, prior, seed), x[known], survey.detected[known]
    fit = sample_trend(x, detected, rates["all"].completeness[known], degree, seed)
    record = rates.provenance | {"trend": str(column), "degree": int(degree)}
    is_spectral = bool(np.isfinite(spectral_number(survey.column(column))).any())
    return Trend(x, detected, *fit, record, is_spectral)


def covariate(survey: Survey, name: str) -> Array:
    table = rows_of(survey).table
    column, text = table.find(str(name), "The trend's column"), survey.column(name)
    rows = Rows(table, rows_of(survey).roles | {"x": column})
    types = spectral_number(text)
    if np.isfinite(types).any():
        rows.check(
            "x", np.isnan(types) & ~is_among(text, BLANKS), "this is no spectral type like L4"
        )
        return types
    numbers = rows.numbers("x", None)
    rows.check("x", numbers.side != 0, "a trend needs a value, not a limit. Use --where")
    return numbers.value


def _powers(x: Array, data: Array, degree: int) -> Array:
    t = (x - data.mean()) / data.std()
    return np.array([np.ones_like(t), t, t**2 - 1][: degree + 1])


def sample_trend(
    x: Array, detected: Array, p: Array, degree: int, seed: int
) -> tuple[Array, float]:
    """Draws and ln evidence, by importance sampling from a Student's t that is fitted in rounds."""
    from scipy import optimize, stats

    powers, p = _powers(x, x, degree), p[~detected]
    found, missed = powers[:, detected], powers[:, ~detected]

    def log_posterior(draws: Array) -> Array:
        total = stats.logistic.logpdf(draws[:, 0]) + stats.norm.logpdf(draws[:, 1:]).sum(1)
        for i in np.array_split(np.arange(len(draws)), len(draws) * len(x) // 2**18 + 1):
            total[i] += log_expit(draws[i] @ found).sum(1)
            total[i] += np.log1p(-p * expit((draws[i] @ missed).clip(max=30))).sum(1)
        return np.asarray(total)

    def rounded(values: Array, scale: Array) -> Array:
        # An optimiser's last digits differ between processors, and would change every draw.
        step = 2 ** np.floor(np.log2(scale / 8))
        return np.asarray(np.round(values / step) * step)

    peak = optimize.minimize(lambda c: -log_posterior(c[None])[0], np.zeros(degree + 1))
    width = 2 ** np.ceil(np.log2(np.sqrt(np.diag(peak.hess_inv))))
    centre, spread = rounded(peak.x, width), np.diag(width**2)
    rng = np.random.default_rng(seed)
    for size in (_DRAWS // 10, _DRAWS // 10, _DRAWS // 10, _DRAWS):
        z = rng.normal(size=(size, degree + 1)) / np.sqrt(rng.chisquare(4, (size, 1)) / 4)
        draws = centre + z @ np.linalg.cholesky(spread).T
        log_weights = log_posterior(draws) - stats.multivariate_t(centre, spread, 4).logpdf(draws)
        weights = softmax(log_weights)
        centre, spread = weights @ draws, np.atleast_2d(np.cov(draws.T, aweights=weights, ddof=0))
    if 1 / (weights @ weights) < _DRAWS / 20:
        warn("The trend is poorly sampled, so its band is rough. Try a lower degree.")
    kept = rng.choice(draws, _DRAWS // 2, p=weights)
    return kept, float(logsumexp(log_weights) - np.log(_DRAWS))
