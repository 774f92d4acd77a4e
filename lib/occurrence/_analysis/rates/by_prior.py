"""One survey's rates under several priors, side by side: the paper's figures 6 and 7."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from occurrence._analysis.fit.bounds import FitBounds
from occurrence._analysis.fit.luminosity_function import luminosity_function
from occurrence._analysis.rates.result import MOST_DRAWN, Rates, estimate, flux_words, rates_table
from occurrence._analysis.rates.tables import comparisons_table, objects_table, rate_macros
from occurrence._common.arrays import LEVELS
from occurrence._common.errors import InputError
from occurrence._common.lookup import Lookup
from occurrence._method.bootstrap import DetectionRate
from occurrence._method.distribution import Difference
from occurrence._method.posterior import Posterior
from occurrence._report.files import files_among
from occurrence._report.latex import Table
from occurrence._report.result import Finding, Result
from occurrence._report.style import COLUMN, DASHES, Axes, Figure, canvas, label, line, styled
from occurrence._survey.survey import Survey


@dataclass(frozen=True, eq=False, repr=False)
class RatesByPrior(Result):
    """What `compare_priors` returns: a sequence of `Rates`, one for each prior.

    A prior's label picks one too, as in `analyses["km"]`.
    """

    _analyses: list[Rates]
    provenance: dict[str, Any]

    def __getitem__(self, number: int | str) -> Rates:
        if isinstance(number, str):
            return Lookup({rates.label: rates for rates in self})[number]
        return self._analyses[number]

    def __len__(self) -> int:
        return len(self._analyses)

    def __contains__(self, item: object) -> bool:
        return any(item in (rates, rates.label) for rates in self)

    def __iter__(self) -> Iterator[Rates]:
        return iter(self._analyses)

    def macros(self) -> dict[str, str]:
        r"""The LaTeX of `\occRate` and the other headline numbers, for `Report.numbers`."""
        return rate_macros(self._analyses)

    def objects(self) -> Result:
        """Each object's observation, and its completeness under the first prior."""
        return Finding([], [objects_table(self[0])], provenance=self.provenance)

    def _tables(self) -> list[Table]:
        compared = [comparisons_table(self._analyses)] if self[0].differences else []
        return [rates_table(self._analyses), *compared]

    def _shown(self) -> pd.DataFrame:
        return pd.concat(rates._shown().assign(Prior=rates.label) for rates in self)

    def _words(self) -> list[str]:
        words = [
            f"With the prior {rates.label}, the occurrence rate is {rates['all'].quote()}. The "
            f"completeness adds up to {rates['all'].effective_size:,.1f}, and is under 0.001 for "
            f"{(rates['all'].completeness < 0.001).sum():,} objects. " + " ".join(flux_words(rates))
            for rates in self
        ]
        if self[0].differences:
            pairs = comparisons_table(self._analyses).data
            prior, a, b, chance, *_ = pairs.loc[pairs["p_a_gt_b"].idxmax()]
            words += [
                f"The clearest difference is that of {a} over {b}, with probability {chance:.1f}% "
                f"({prior}).{' That is a hint at most.' if chance < 97.5 else ''}"
            ]
        return words

    def _draw(self, ax: Axes, bootstrap: bool = True) -> Figure:
        columns, groups = len(self._analyses), len(self[0].groups)
        pairs = list(self[0].differences) if groups <= 4 else []
        heights = [1.9] + [1.5] * bootstrap + [0.9 + 0.45 * len(pairs)] * bool(pairs)
        if groups > len(DASHES):
            heights, bootstrap = [0.8 + 0.15 * min(groups + 1, MOST_DRAWN)], False
        fitted = any(isinstance(rates.prior, FitBounds) for rates in self)
        heights += [2.1] * fitted
        size = COLUMN * columns + 0.2, sum(heights) + 0.3, len(heights), columns
        figure, grid = canvas(*size, squeeze=False, height_ratios=heights)
        deltas = [{(a, b): Difference(rates[a], rates[b]) for a, b in pairs} for rates in self]
        ends = [end for column in deltas for d in column.values() for end in d.interval(0.999)]
        for panels, rates, differences in zip(grid.T, self, deltas, strict=True):
            rates.plot(panels[0])
            if bootstrap:
                _bootstraps(panels[1], rates.groups or rates.posteriors, rates.seed)
            if pairs:
                _differences(panels[1 + bootstrap], differences, min(*ends, 0), max(*ends, 0))
            if isinstance(rates.prior, FitBounds):
                luminosity_function(rates).plot(panels[-1])
            elif fitted:
                panels[-1].set_axis_off()
        stop = max(axes.get_xlim()[1] for axes in grid[0])
        for axes in grid[: 1 + bootstrap].flat:
            axes.set_xlim(0, stop)
        return figure

    def plot(self, *, bootstrap: bool = True) -> Figure:  # type: ignore[override]
        """A column for each prior: posteriors, bootstrapped detection rates, and differences.

        A fit adds its luminosity function.
        """
        with styled():
            return self._draw(None, bootstrap)


def compare_priors(
    survey: Survey, priors: Any, *, by: str | None = None, seed: int = 0
) -> RatesByPrior:
    """`estimate` under each of `priors`: one prior, a list, or text with commas between them."""
    if isinstance(priors, str) and not files_among([priors]):  # as papermill's -p delivers a list
        priors = [prior.strip(" '\"") for prior in priors.strip("[]").split(",")]
    priors = priors if isinstance(priors, list | tuple) else [priors]
    if not priors:
        raise InputError("Give at least one prior.")
    analyses = [estimate(survey, prior, by=by, seed=seed) for prior in priors]
    return RatesByPrior(analyses, analyses[0].provenance | {"prior": [r.label for r in analyses]})


def _bootstraps(axes: Axes, posteriors: dict[str, Posterior], seed: int) -> None:
    for i, posterior in enumerate(posteriors.values()):
        detection, n = DetectionRate(posterior.detected, seed=seed), len(posterior.detected)
        (rates, shares), (low, high) = detection.histogram(), detection.interval()
        drawn = slice(shares.nonzero()[0][0], shares.nonzero()[0][-1] + 1)
        rates, density = rates[drawn], shares[drawn] * n / 100
        edges = 100 * np.r_[rates - 0.5 / n, rates[-1] + 0.5 / n]
        axes.stairs(density, edges, lw=1.2, **line(i))
        inside = (rates >= low) & (rates <= high)
        axes.stairs(density * inside, edges, fill=True, color=line(i)["color"], alpha=0.2, lw=0)
    axes.set(xlabel="Bootstrapped detection rate (%)", ylabel="Density (per %)")


def _differences(
    axes: Axes, differences: dict[tuple[str, str], Difference], start: float, stop: float
) -> None:
    for row, ((a, b), delta) in enumerate(differences.items()):
        x = np.linspace(*delta.interval(0.9999), 300)
        scale = 0.62 / delta.pdf(x).max()
        axes.plot(100 * x, scale * delta.pdf(x) - row, "-", color="0.2", lw=0.9)
        for level in LEVELS.values():
            x = np.linspace(*delta.interval(level), 100)
            axes.fill_between(
                100 * x, -row, scale * delta.pdf(x) - row, color="0.3", alpha=0.2, lw=0
            )
        words = f"P({label(a, 16)} > {label(b, 16)}) = {delta.probability_positive:.0%}"
        place = {"transform": axes.get_yaxis_transform(), "ha": "right", "fontsize": 7}
        axes.text(1, 0.7 - row, words, bbox={"color": "white", "pad": 0}, **place)
    axes.axvline(0, color="0.2", lw=0.6, ls=":")
    axes.set(xlabel=r"Difference $\Delta\theta$ (points)", ylabel="Density (scaled)", yticks=[])
    # Rounded, since the last digits depend on the processor and a PDF would record them.
    axes.set_xlim(round(100 * start - 1, 1), round(100 * stop + 1, 1))
    axes.set_ylim(0.95 - len(differences), 1)
