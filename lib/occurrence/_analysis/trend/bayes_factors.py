"""Whether the rate varies at all: the evidence for one rate, for groups and for trends."""

from collections.abc import Callable
from dataclasses import dataclass, field
from functools import partial

import numpy as np
import pandas as pd

from occurrence._analysis.fit.bounds import NOT_FIXED, FitBounds
from occurrence._analysis.rates.result import Rates, require_rates
from occurrence._analysis.trend.power import MODEST, power
from occurrence._analysis.trend.result import SHAPES, Trend, fit_trend
from occurrence._common.errors import PriorWarning, positive, warn
from occurrence._report.latex import plain_table
from occurrence._report.result import Finding, Result
from occurrence._report.style import PAGE, Axes, Figure, canvas


@dataclass(frozen=True, eq=False, repr=False)
class Models(Finding):
    """What `compare_models` returns."""

    _power: Callable[[int], Result] = field(kw_only=True)

    def power(self, trials: int = 1000) -> Result:
        """How often each test finds a change in the rate, in simulated surveys like this one."""
        return self._power(trials)


def compare_models(rates: Rates, trend: str | None = None, *, scale: float = 1.0) -> Models:
    """Bayes factors against one rate: for the groups of `rates`, and for trends in a column.

    `scale` is that of `fit_trend`.
    """
    require_rates(rates)
    scale = positive(scale, "scale")
    if trend is None and scale != 1:
        warn(
            "The scale is not used, as it is that of a trend. Name the trend's column.",
            PriorWarning,
        )
    if isinstance(rates.prior, FitBounds):
        words = [
            "A fitted luminosity function gives no Bayes factor, so compare groups by the "
            "probability that one's rate is above another's.",
            NOT_FIXED,
        ]
        return Models(words, _power=_no_test)
    factors = {"one rate": 0.0}
    words = ["With no column of groups, or only one group, there are no groups to compare."]
    if len(rates.groups) > 1:
        factor = sum(g.log_evidence for g in rates.groups.values()) - rates["all"].log_evidence
        factors["a rate for each group"], odds = factor, np.exp(min(abs(factor), 700))
        side = "one shared rate" if factor < 0 else "a rate for each group"
        strength = "next to no" if odds < MODEST else "modest" if odds < 20 else "strong"
        words = [f"The data favour {side}, by {odds:.2g} to 1. That is {strength} evidence."]
    fits = [
        fit_trend(rates.survey, trend, rates.prior, degree=degree, scale=scale, seed=rates.seed)
        for degree in range(3)
        if trend is not None
    ]
    # Objects that lack the property are out of the trends, so compare like with like.
    for shape, fit in zip(SHAPES[1:], fits[1:], strict=False):
        factors[f"{shape} trend"] = fit.log_evidence - fits[0].log_evidence
        words.append(fit._words()[0])
    words += fits[0]._words()[1:] if fits else ["No column was given for a trend."]
    data = pd.DataFrame(factors.items(), columns=["Model", "ln Bayes factor"])
    table = plain_table("models", "The evidence for each model.", data, "Against one rate.")

    draw = partial(_draw_trends, fits[1:])
    tried = partial(power, rates, trend, scale)
    if not fits:
        return Models(words, [table], None, rates.provenance, _power=tried)
    record = rates.provenance | {"trend": trend, "scale": scale}
    return Models(words, [table, *fits[2]._tables()], draw, record, _power=tried)


def _no_test(trials: int) -> Result:
    return Finding(["With a fitted luminosity function, there is no test to try."])


def _draw_trends(fits: list[Trend], _: Axes) -> Figure:
    figure, panels = canvas(PAGE, 2.7, columns=2, sharey=True)
    for axes, shape, fit in zip(panels, SHAPES[1:], fits, strict=True):
        fit.plot(axes).get_legend().remove()
        axes.set_title(shape)
        axes.label_outer()
    figure.legend(*axes.get_legend_handles_labels(), loc="outside upper center", ncols=5)
    return figure
