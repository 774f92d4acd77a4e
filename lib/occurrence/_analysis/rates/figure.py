"""The figure of one analysis: a curve for each posterior, or a row for each of many groups."""

from __future__ import annotations

import textwrap
from typing import TYPE_CHECKING

import numpy as np

from occurrence._analysis.rates.numbers import RateNumbers
from occurrence._drawing.density import draw_density
from occurrence._drawing.style import BLUE, COLUMN, DASHES, ORANGE, label, line, panel

if TYPE_CHECKING:
    from matplotlib.axes import Axes

MOST_CURVES = len(DASHES)  # groups; more would tangle
MOST_ROWS = 100
_TITLE_WIDTH = 44  # characters that fit over a panel one column wide
_NARROW_TITLE_WIDTH = 32  # the same, beside the names of the groups


def draw_rates(rates: RateNumbers, ax: Axes | None) -> Axes:
    if len(rates.groups) > MOST_CURVES:
        return _draw_rows(rates, ax)
    return _draw_curves(rates, ax)


def _draw_curves(rates: RateNumbers, ax: Axes | None) -> Axes:
    axes = panel(ax, COLUMN, 2.4)
    posteriors = rates.groups or rates.posteriors
    for number, (name, posterior) in enumerate(posteriors.items()):
        draw_density(axes, posterior, label=label(name, 20), **line(number))

    highest = max(posterior.ppf(0.999) for posterior in posteriors.values())
    right = min(115 * highest, 100)  # per cent, with a margin
    axes.set_xlabel(f"{rates['all']._meaning} (%)")
    axes.set(ylabel="Density (per %)", xlim=(0, round(right, 6)), ylim=0)
    axes.set_title("\n".join(_title_lines(rates, _TITLE_WIDTH)))
    axes.legend()
    return axes


def _draw_rows(rates: RateNumbers, ax: Axes | None) -> Axes:
    table = 100 * rates.table()
    size_rank = table["n"].rank(method="first", ascending=False)
    table = table[size_rank <= MOST_ROWS]
    rows = np.arange(len(table))

    axes = panel(ax, COLUMN, 1.1 + 0.15 * len(table))
    axes.hlines(rows, table["low"], table["high"], color=BLUE)
    name = "share" if rates._is_fitted else "occurrence"
    axes.plot(table["mode"], rows, "o", color=BLUE, label=name, clip_on=False)
    axes.plot(table["detection_rate"], rows, "x", color=ORANGE, label="detection", clip_on=False)
    axes.set(xlabel="Rate (%)", xlim=(0, 100), ylim=(len(table) - 0.5, -0.5))
    axes.set_yticks(rows, [label(name) for name in table.index])
    axes.legend(loc="lower center", bbox_to_anchor=(0.5, 1), ncols=2, borderaxespad=0)
    if rates._is_fitted:
        axes.set_xlabel(f"{rates['all']._meaning} (%)")

    title = _title_lines(rates, _NARROW_TITLE_WIDTH)
    if len(table) < len(rates):
        title.append(f"({len(table)} largest samples)")
    axes.set_title("\n".join(title), pad=18)
    return axes


def _title_lines(rates: RateNumbers, width: int) -> list[str]:
    """The whole of the prior's title, in lines of at most `width` characters."""
    if rates.prior is None:
        return []
    title = rates._on_prior
    if len(title) > width:  # break it before its numbers, and not among them
        if not title.startswith("Prior:"):  # a named quantity needs a line of its own
            title = title.replace(": ", ":\n", 1)
        title = title.replace(" from ", " from\n").replace(" above ", " above\n")
    lines = []
    for part in title.splitlines():
        lines += textwrap.wrap(part, width)
    return [label(words, width) for words in lines]
