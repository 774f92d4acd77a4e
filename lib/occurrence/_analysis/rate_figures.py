"""Figures of a survey's rates: the paper's figures 6 and 7."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np
from matplotlib.figure import Figure

from occurrence._analysis.rates import Rates
from occurrence._method.arrays import LEVELS
from occurrence._method.bootstrap import DetectionRate
from occurrence._method.distribution import Difference
from occurrence._method.posterior import Posterior
from occurrence._report.style import COLUMN, DASHES, RATE, canvas, label, line

_MOST_ROWS = 100


def rates_figure(
    analyses: Sequence[Rates], *, bootstrap: bool = True, names: Mapping[str, str] | None = None
) -> Figure:
    """A column for each prior: posteriors, bootstrapped detection rates, and differences."""
    if names:
        analyses = [
            replace(rates, posteriors={names.get(g, g): p for g, p in rates.posteriors.items()})
            for rates in analyses
        ]
    groups = analyses[0].groups
    if len(groups) > len(DASHES):
        return _forest(analyses)
    pairs = analyses[0]._pairs() if len(groups) <= 4 else []
    heights = [1.9] + [1.5] * bootstrap + [0.9 + 0.45 * len(pairs)] * bool(pairs)
    figure, grid = canvas(
        COLUMN * len(analyses) + 0.2,
        sum(heights) + 0.3,
        rows=len(heights),
        columns=len(analyses),
        squeeze=False,
        height_ratios=heights,
    )
    shown = [rates.groups or rates.posteriors for rates in analyses]
    stop = min(1.15 * max(p.ppf(0.999) for column in shown for p in column.values()), 1)
    deltas = [
        {pair: Difference(rates[pair[0]], rates[pair[1]]) for pair in pairs} for rates in analyses
    ]
    ends = [end for column in deltas for delta in column.values() for end in delta.interval(0.999)]
    for panels, rates, posteriors, differences in zip(grid.T, analyses, shown, deltas, strict=True):
        _posteriors(panels[0], posteriors, stop)
        panels[0].set_title(f"Prior: {label(rates._label, 44)}" if rates.prior else "")
        if bootstrap:
            _bootstraps(panels[1], posteriors, stop, rates.seed)
        if pairs:
            _differences(panels[-1], differences, min(*ends, 0), max(*ends, 0))
    return figure


def _posteriors(axes: Any, posteriors: Mapping[str, Posterior], stop: float) -> None:
    for i, (name, posterior) in enumerate(posteriors.items()):
        first, last = posterior.ppf([1e-6, 1 - 1e-6])
        rates = np.r_[0, np.linspace(first, last, 300), 1]
        axes.plot(100 * rates, posterior.pdf(rates) / 100, label=label(name, 20), **line(i))
        rates = np.linspace(*posterior.interval(), 100)
        axes.fill_between(100 * rates, posterior.pdf(rates) / 100, color=f"C{i}", alpha=0.2, lw=0)
    axes.set(xlabel=RATE, ylabel="Density (per %)", xlim=(0, 100 * stop), ylim=0)
    axes.legend()


def _bootstraps(axes: Any, posteriors: Mapping[str, Posterior], stop: float, seed: int) -> None:
    for i, posterior in enumerate(posteriors.values()):
        detection, n = DetectionRate(posterior.detected, seed=seed), len(posterior.detected)
        (rates, shares), (low, high) = detection.histogram(), detection.interval()
        drawn = slice(shares.nonzero()[0][0], shares.nonzero()[0][-1] + 1)
        rates, density = rates[drawn], shares[drawn] * n / 100
        edges = 100 * np.r_[rates - 0.5 / n, rates[-1] + 0.5 / n]
        axes.stairs(density, edges, lw=1.2, **line(i))
        inside = (rates >= low) & (rates <= high)
        axes.stairs(density * inside, edges, fill=True, color=f"C{i}", alpha=0.2, lw=0)
    axes.set(xlabel="Bootstrapped detection rate (%)", ylabel="Density (per %)")
    axes.set_xlim(0, 100 * stop)


def _differences(
    axes: Any, differences: Mapping[tuple[str, str], Difference], start: float, stop: float
) -> None:
    for row, ((a, b), delta) in enumerate(differences.items()):
        x = np.linspace(*delta.interval(0.9999), 300)
        scale = 0.62 / delta.pdf(x).max()
        axes.plot(100 * x, scale * delta.pdf(x) - row, color="0.2", lw=0.9)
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


def _forest(analyses: Sequence[Rates]) -> Figure:
    """Too many curves tangle, so each group gets a row."""
    table = analyses[0].table()
    names = table.index[table["n"].rank(method="first", ascending=False) <= _MOST_ROWS]
    figure, panels = canvas(
        COLUMN * len(analyses) + 0.6,
        1.1 + 0.15 * len(names),
        columns=len(analyses),
        squeeze=False,
        sharey=True,
    )
    rows = np.arange(len(names))
    for axes, rates in zip(panels[0], analyses, strict=True):
        table = 100 * rates.table().loc[names]
        axes.hlines(rows, table["low"], table["high"], color="C0")
        axes.plot(table["mode"], rows, "o", color="C0", label="occurrence", clip_on=False)
        axes.plot(table["detection_rate"], rows, "x", color="C1", label="detection", clip_on=False)
        part = f" ({len(names)} largest samples)" * (len(names) < len(rates.posteriors))
        axes.set(xlabel="Rate (%)", xlim=(0, 100), title=label(rates._label, 36) + part)
        axes.set_yticks(rows, [label(name) for name in names])
        axes.set_ylim(len(names) - 0.5, -0.5)
    figure.legend(*axes.get_legend_handles_labels(), loc="outside lower center", ncols=2)
    return figure
