"""Several analyses side by side, a column for each prior: the paper's figures 6 and 7."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING

import numpy as np

from occurrence._analysis.fit.bounds import FitBounds
from occurrence._analysis.rates.figure import MOST_CURVES, MOST_ROWS
from occurrence._analysis.rates.luminosity_function import luminosity_function
from occurrence._analysis.rates.rates import Rates
from occurrence._common import notation
from occurrence._common.arrays import LEVELS
from occurrence._drawing.density import DIFFERENCE
from occurrence._drawing.style import COLUMN, canvas, label, line
from occurrence._method.bootstrap import DetectionRate
from occurrence._method.difference import Difference

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

Pair = tuple[str, str]

_MOST_PAIRED = 4  # groups whose differences are drawn
_TALLEST = 8  # inches, which leave room on a page for the caption
_PEAK = 0.62  # the height of a difference's curve, in rows


def draw_by_prior(analyses: Sequence[Rates], bootstrap: bool) -> Figure:
    pairs = []
    if len(analyses[0].groups) <= _MOST_PAIRED:
        pairs = list(analyses[0].differences)
    heights = _row_heights(analyses, pairs, bootstrap)
    figure, grid = canvas(
        COLUMN * len(analyses) + 0.2 * (len(analyses) - 1),
        sum(heights.values()) + 0.3,
        len(heights),
        len(analyses),
        squeeze=False,
        height_ratios=list(heights.values()),
    )
    rows = dict(zip(heights, grid, strict=True))

    for axes, rates in zip(rows["posteriors"], analyses, strict=True):
        rates.plot(axes)
    highest = max(axes.get_xlim()[1] for axes in rows["posteriors"])
    for axes in rows["posteriors"]:
        axes.set_xlim(0, highest)

    if "bootstraps" in rows:
        for axes, rates in zip(rows["bootstraps"], analyses, strict=True):
            _draw_bootstraps(axes, rates)
            axes.set_xlim(0, highest)
    if "differences" in rows:
        _draw_differences(rows["differences"], analyses, pairs)
    if "functions" in rows:
        for axes, rates in zip(rows["functions"], analyses, strict=True):
            if isinstance(rates.prior, FitBounds):
                luminosity_function(rates).plot(axes)
            else:
                axes.set_axis_off()
    return figure


def _row_heights(analyses: Sequence[Rates], pairs: list[Pair], bootstrap: bool) -> dict[str, float]:
    """The rows of panels that the figure has, from the top, in inches."""
    groups = len(analyses[0].groups)
    if groups > MOST_CURVES:
        heights = {"posteriors": 0.8 + 0.15 * min(groups + 1, MOST_ROWS)}
    else:
        heights = {"posteriors": 1.9}
        if bootstrap:
            heights["bootstraps"] = 1.5
    if pairs:
        heights["differences"] = 0.9 + 0.45 * len(pairs)
    if any(isinstance(rates.prior, FitBounds) for rates in analyses):
        heights["functions"] = 2.1
    if sum(heights.values()) > _TALLEST:
        heights.pop("bootstraps", None)  # the row that says least
    return heights


def _draw_bootstraps(axes: Axes, rates: Rates) -> None:
    """A histogram of each sample's detection rate, with the 68.3% interval shaded."""
    posteriors = rates.groups or rates.posteriors
    for number, posterior in enumerate(posteriors.values()):
        n = len(posterior.detected)
        detection = DetectionRate(posterior.detected, seed=rates.seed)
        centres, shares = detection.histogram()
        occupied = np.flatnonzero(shares)
        drawn = slice(occupied[0], occupied[-1] + 1)
        centres = centres[drawn]
        density = shares[drawn] * n / 100  # each bin is one object wide
        edges = 100 * np.append(centres - 0.5 / n, centres[-1] + 0.5 / n)

        style = line(number)
        axes.stairs(density, edges, lw=1.2, **style)
        low, high = detection.interval()
        shaded = np.where((centres >= low) & (centres <= high), density, 0)
        axes.stairs(shaded, edges, fill=True, color=style["color"], alpha=0.2, lw=0)
    axes.set(xlabel="Bootstrapped detection rate (%)", ylabel="Density (per %)")


def _draw_differences(panels: Sequence[Axes], analyses: Sequence[Rates], pairs: list[Pair]) -> None:
    """A panel for each prior, with the same pairs in the same order, and on one scale."""
    ends = [0.0]
    for axes, rates in zip(panels, analyses, strict=True):
        for row, (a, b) in enumerate(pairs):
            difference = Difference(rates[a], rates[b])
            _draw_difference(axes, difference, f"{label(a, 16)} > {label(b, 16)}", row)
            ends.extend(difference.interval(0.999))

    # Rounded, since the last digits depend on the processor and a PDF would record them.
    left = round(100 * min(ends) - 1, 1)
    right = round(100 * max(ends) + 1, 1)
    for axes in panels:
        axes.axvline(0, color="0.2", lw=0.6, ls=":")
        axes.set(xlabel=DIFFERENCE, ylabel="Density (scaled)", yticks=[])
        axes.set_xlim(left, right)
        axes.set_ylim(0.95 - len(pairs), 1)


def _draw_difference(axes: Axes, difference: Difference, claim: str, row: int) -> None:
    """One curve, `row` rows down, with its three intervals shaded."""
    low, high = difference.interval(0.9999)
    delta = np.linspace(low, high, 300)
    density = difference.pdf(delta)
    scale = _PEAK / density.max()
    axes.plot(100 * delta, scale * density - row, "-", color="0.2", lw=0.9)

    for level in LEVELS.values():
        low, high = difference.interval(level)
        delta = np.linspace(low, high, 100)
        top = scale * difference.pdf(delta) - row
        axes.fill_between(100 * delta, -row, top, color="0.3", alpha=0.2, lw=0)

    axes.text(
        1,
        0.7 - row,
        notation.probability_of(claim, float(difference.probability_positive), digits=0),
        transform=axes.get_yaxis_transform(),
        ha="right",
        fontsize=7,
        bbox={"color": "white", "pad": 0},
    )
