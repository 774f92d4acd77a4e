"""Figures that are not in the paper."""

from collections.abc import Mapping

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from occurrence._analysis.trend import Trend
from occurrence._catalogue.observations import SPECTRAL_CLASSES
from occurrence._method.arrays import LEVELS, Array
from occurrence._method.posterior import Posterior
from occurrence._report.style import (
    GREY,
    PAGE,
    RATE,
    canvas,
    label,
    line,
    luminosity_label,
)


def sensitivity(cases: pd.DataFrame) -> Figure:
    """The first row is the adopted analysis."""
    figure, axes = canvas(5.2, 0.8 + 0.17 * len(cases))
    kinds, (mode, low, high) = (
        pd.factorize(cases["kind"])[0],
        (100 * cases[["mode", "low", "high"]]).T.to_numpy(),
    )
    rows = np.arange(len(cases)) + 0.6 * kinds
    axes.axvspan(low[0], high[0], color="0.92", lw=0)
    axes.axvline(mode[0], color=GREY, lw=0.6)
    axes.hlines(rows, low, high, color="C0")
    axes.plot(mode, rows, "o", color="C0")
    axes.set_yticks(rows, [label(text, 40) for text in cases["label"]])
    for kind, first in cases.reset_index().groupby("kind")["index"].min().items():
        axes.text(1.02, rows[first], kind, transform=axes.get_yaxis_transform(), va="center")
    axes.set(xlabel=RATE, xlim=0, ylim=(rows[-1] + 0.8, -0.8))
    return figure


def brightness(curve: pd.DataFrame, unit: str, predicted: Mapping[str, Array]) -> Figure:
    figure, axes = canvas(4.4, 2.8)
    x = curve["luminosity"]
    axes.fill_between(
        x, 100 * curve["low"], 100 * curve["high"], alpha=0.25, lw=0, label="68.3% band"
    )
    axes.plot(x, 100 * curve["share"], label="Kaplan–Meier, no prior", ds="steps-mid", **line(0))
    for i, (name, share) in enumerate(predicted.items(), 1):
        axes.plot(x, 100 * share, label=f"rate × prior ({label(name)})", **line(i))
    axes.set(
        xscale="log", xlabel=luminosity_label(unit), ylabel="Share of objects brighter (%)", ylim=0
    )
    axes.legend()
    return figure


def band_coverage(coverage: pd.DataFrame, unit: str) -> Figure:
    figure, axes = canvas(4.4, 2.6)
    axes.axhline(100 * LEVELS["68"], color="0.6", lw=0.6)
    for i, (name, rows) in enumerate(coverage.groupby("truth", sort=False)):
        rows = rows[rows["drawn"] >= rows["drawn"].max() / 5]  # the rest is mostly noise
        axes.plot(rows["luminosity"], 100 * rows["held"] / rows["drawn"], label=name, **line(i))
    axes.set(
        xscale="log",
        xlabel=luminosity_label(unit),
        ylabel="Band holds the truth (%)",
        ylim=(-2, 102),
    )
    axes.legend(title="True luminosity function", title_fontsize=7)
    return figure


def trends(fits: Mapping[str, Trend], name: str, *, spectral: bool) -> Figure:
    figure, panels = canvas(PAGE, 2.7, columns=len(fits), sharey=True)
    for axes, (title, trend) in zip(panels, fits.items(), strict=True):
        for level, alpha in ((LEVELS["95"], 0.15), (LEVELS["68"], 0.35)):
            band = trend.band(level=level)
            style = {"color": "C0", "alpha": alpha, "lw": 0, "label": f"{level:.1%}"}
            axes.fill_between(band["x"], 100 * band["low"], 100 * band["high"], **style)
        axes.plot(band["x"], 100 * band["rate"], color="C0", label="median")
        for found, height, colour, words in (
            (True, 103, "C1", "detected"),
            (False, -3, GREY, "not detected"),
        ):
            x = np.unique(trend.x[trend.detected == found])
            axes.plot(x, np.full(len(x), height), "|", color=colour, ms=5, label=words)
        axes.set(
            title=title, xlabel="Spectral type" if spectral else label(name, 50), ylim=(-7, 107)
        )
        if spectral:
            ticks = np.arange(np.ceil(trend.x.min() / 5), trend.x.max() // 5 + 1).astype(int) * 5
            axes.set_xticks(ticks, [f"{SPECTRAL_CLASSES[t // 10 + 6]}{t % 10}" for t in ticks])
    panels[0].set_ylabel(RATE)
    figure.legend(*axes.get_legend_handles_labels(), loc="outside upper center", ncols=5)
    return figure


def hidden_emitters(posterior: Posterior, missed: Array) -> Figure:
    figure, (left, right) = canvas(PAGE, 2.4, columns=2)
    undetected = ~posterior.detected
    chance = posterior.emitter_probability()[undetected]
    left.plot(posterior.completeness[undetected], 100 * chance, "o", alpha=0.5, mew=0)
    left.set(
        xlabel="Completeness $p$ of a non-detection", ylabel="Chance that it emits (%)", ylim=0
    )
    last = int(np.searchsorted(missed.cumsum(), 0.9995)) + 1
    right.stairs(100 * missed[:last], np.arange(len(missed[:last]) + 1) - 0.5, fill=True, alpha=0.7)
    right.set(xlabel="Emitters that the survey missed", ylabel="Probability (%)")
    return figure


def curves(table: pd.DataFrame, ylabel: str, *, mark: float | None = None) -> Figure:
    """A line for each column, against a logarithmic index."""
    figure, axes = canvas(4.4, 2.7)
    for i, (name, values) in enumerate(table.items()):
        axes.plot(table.index, values, marker="o", label=label(name, 44), **line(i))
    if mark is not None:
        axes.axhline(mark, color="0.6", lw=0.6, zorder=0)
    axes.set(xscale="log", xlabel=table.index.name, ylabel=ylabel)
    axes.set_xticks(table.index, [f"{x:g}" for x in table.index])
    axes.minorticks_off()
    axes.legend()
    return figure
