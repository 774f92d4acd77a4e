"""Whether the rate varies at all: the evidence for one rate, for groups and for trends."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd

from occurrence._analysis.fit.bounds import NOT_FIXED, FitBounds
from occurrence._analysis.rates.rates import Rates, require_rates
from occurrence._analysis.trend.fitting import fit_trends
from occurrence._analysis.trend.power import Power, measure_power
from occurrence._analysis.trend.reruns import MODEST
from occurrence._analysis.trend.result import FORMS, Trend, on_prior
from occurrence._common import notation
from occurrence._common.arrays import FloatOrArray, plain
from occurrence._common.errors import InputError, PriorWarning, positive, warn
from occurrence._drawing.style import PAGE, canvas
from occurrence._method.posterior import Posterior, joined
from occurrence._report.latex import Table, plain_table
from occurrence._report.result import Result, Unanswered

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

_STRONG = 20  # the least Bayes factor that counts as strong evidence
_GROUPS = "a rate for each group"


@dataclass(frozen=True, eq=False, repr=False)
class Models(Result):
    """The evidence for each model of the rate, as `compare_models` returns it.

    Attributes
    ----------
    provenance : dict
        How it was made: the input's name and SHA-256, the options, and the version.
    """

    provenance: dict[str, Any]
    _log_factors: dict[str, float]  # against one rate; empty for a fitted luminosity function
    _trends: tuple[Trend, ...]  # one for each degree, or none
    _rates: Rates
    _scale: float

    def table(self) -> pd.DataFrame:
        """Give the Bayes factors at full precision.

        Returns
        -------
        pandas.DataFrame
            A row for each ``model``, with its ``ln_bayes_factor`` against one rate.
        """
        if not self._log_factors:
            return super().table()
        return pd.DataFrame(self._log_factors.items(), columns=["model", "ln_bayes_factor"])

    def power(self, trials: int = 1000) -> Power | Unanswered:
        """Find how often each test sees a change in the rate, in simulated surveys like this one.

        Parameters
        ----------
        trials : int, default 1000
            Simulated surveys for each truth. A large survey gets fewer, but at least 50.

        Returns
        -------
        Result
            A row for each truth and a column for each test, or the reason why there is no test.
        """
        if isinstance(self._rates.prior, FitBounds):
            return Unanswered("With a fitted luminosity function, there is no test to try.")
        covariate = self._trends[0]._covariate if self._trends else None
        return measure_power(require_rates(self._rates), covariate, self._scale, trials)

    def _words(self) -> list[str]:
        if not self._log_factors:
            return [
                "A fitted luminosity function gives no Bayes factor, so compare groups by the "
                "probability that one's rate is above another's.",
                NOT_FIXED,
            ]
        if not self._trends:
            return [self._verdict_on_groups(), "No column was given for a trend."]
        _, line, curve = self._trends
        return [self._verdict_on_groups(), line._claim(), curve._claim(), *line._cause.words]

    def _verdict_on_groups(self) -> str:
        if _GROUPS not in self._log_factors:
            return "With no column of groups, or only one group, there are no groups to compare."
        log_factor = self._log_factors[_GROUPS]
        favoured = "one shared rate" if log_factor < 0 else _GROUPS
        odds = np.exp(min(abs(log_factor), 700))  # short of overflow
        if odds < MODEST:
            strength = "next to no"
        elif odds < _STRONG:
            strength = "modest"
        else:
            strength = "strong"
        return (
            f"The data favour {favoured}, by {notation.number(odds, digits=2)} to 1. "
            f"That is {strength} evidence."
        )

    def _tables(self) -> list[Table]:
        if not self._log_factors:
            return []
        data = self.table().set_axis(["Model", "ln Bayes factor"], axis=1)
        table = plain_table("models", "The evidence for each model.", data, "Against one rate.")
        table = self._rates._noted(table).noting(on_prior(self._rates))
        if not self._trends:
            return [table]
        curve = self._trends[-1]
        return [table.noting([], curve._caveats), *curve._tables()]

    def _shown(self) -> pd.DataFrame:
        if not self._log_factors:
            return pd.DataFrame()
        return super()._shown()

    @property
    def _has_figure(self) -> bool:
        return bool(self._trends)

    def _draw(self, ax: Axes | None) -> Axes | Figure:
        if ax is not None:
            return self._trends[-1]._draw(ax)  # the quadratic, which holds the others
        figure, panels = canvas(PAGE, 2.7, columns=2, sharey=True)
        for axes, trend in zip(panels, self._trends[1:], strict=True):
            trend.plot(axes)
            axes.get_legend().remove()
            axes.set_title(FORMS[trend._degree])
            axes.label_outer()
        handles, labels = panels[-1].get_legend_handles_labels()
        figure.legend(handles, labels, loc="outside upper center", ncols=5)
        return figure


def compare_models(
    rates: Rates, trend: str | None = None, *, scale: float = 1.0, log: bool = False
) -> Models:
    """Compare one rate with a rate for each group, and with linear and quadratic trends.

    A model's evidence Z is its likelihood averaged over its prior, and its Bayes factor is::

        Z(model) / Z(one rate)

    Parameters
    ----------
    rates : Rates
        From `estimate`, whose ``by`` makes the groups. A fitted luminosity function gives no Bayes
        factor, and the result then says so.
    trend : str, optional
        A column of numbers or spectral types, as for `fit_trend`. The default is no trends.
    scale : float, default 1
        The σ of the priors on a trend's slope and curvature, as for `fit_trend`.
    log : bool, default False
        Whether the trends are in the column's log10.

    Returns
    -------
    Models
        The ln Bayes factors, with a figure of the trends. Its ``power(trials)`` says how often
        each test would find a change.

    Examples
    --------
    >>> import occurrence
    >>> rates = occurrence.estimate(occurrence.read_catalogue(), "km", by="group")
    >>> occurrence.compare_models(rates).table().round(1)
                       model  ln_bayes_factor
    0               one rate              0.0
    1  a rate for each group             -1.5
    """
    require_rates(rates, by_component=True)
    scale = positive(scale, "scale")
    if trend is None and scale != 1:
        warn(
            "The scale is not used, as it is that of a trend. Name the trend's column.",
            PriorWarning,
        )
    if isinstance(rates.prior, FitBounds):
        return Models({}, {}, (), rates, scale)

    log_factors = {"one rate": 0.0}
    if len(rates.groups) > 1:
        apart = sum(group.log_evidence for group in rates.groups.values())
        log_factors[_GROUPS] = apart - rates["all"].log_evidence
    if trend is None:
        return Models(rates.provenance, log_factors, (), rates, scale)

    flat, line, curve = fit_trends(
        rates.survey, trend, rates.prior, degrees=(0, 1, 2), scale=scale, seed=rates.seed, log=log
    )
    # Objects that lack the property are out of the trends, so compare like with like.
    log_factors["linear trend"] = line.log_evidence - flat.log_evidence
    log_factors["quadratic trend"] = curve.log_evidence - flat.log_evidence
    record = rates.provenance | {"trend": trend, "scale": scale, "log": line.provenance["log"]}
    return Models(record, log_factors, (flat, line, curve), rates, scale)


def bayes_factor(groups: Iterable[Posterior]) -> FloatOrArray:
    """The evidence for one shared rate, over that for a rate in each group.

    Every rate has a flat prior. With Z = ∫ θᵏ Π(1 − θ p) dθ for a sample::

        B = Z(all groups together) / Π Z(each group)

    Parameters
    ----------
    groups : iterable of Posterior
        Two or more, with no object in common, such as ``rates.groups.values()`` from `estimate`.
        They need a fixed luminosity prior: a fit has no evidence.

    Returns
    -------
    float or numpy.ndarray
        B, which favours one rate if it is over 1. Batches give one for each survey.

    Examples
    --------
    >>> import occurrence
    >>> young = occurrence.Posterior([True] * 4 + [False] * 16, completeness=1)
    >>> old = occurrence.Posterior([True] * 5 + [False] * 15, completeness=1)
    >>> round(occurrence.bayes_factor([young, old]), 1)
    3.0
    """
    groups = list(groups) if isinstance(groups, Iterable) else []
    if len(groups) < 2 or not all(isinstance(group, Posterior) for group in groups):
        raise InputError(
            "A Bayes factor needs the posteriors of two groups or more, as in "
            "bayes_factor(rates.groups.values())."
        )
    log_apart = sum(group.log_evidence for group in groups)
    log_together = joined(groups, np.hstack).log_evidence
    with np.errstate(over="ignore"):
        return plain(np.exp(log_together - log_apart))
