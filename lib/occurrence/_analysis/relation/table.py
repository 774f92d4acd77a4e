"""A relation's parameters, or two groups side by side: for the screen, and for a manuscript."""

import math
from collections.abc import Callable, Sequence

import numpy as np
import pandas as pd

from occurrence._analysis.notes import on_threshold
from occurrence._analysis.relation.solution import Solution
from occurrence._analysis.relation.words import on_units, on_what_is_fixed
from occurrence._common import notation
from occurrence._common.arrays import Array, central
from occurrence._report import latex
from occurrence._report.booktabs import Column
from occurrence._report.escaping import escape
from occurrence._report.latex import errors

_CHANCE = "P(> 0)"


def shown_relation(solution: Solution) -> pd.DataFrame:
    """The table that Jupyter and `print` show."""
    if solution.covariate.categories:
        rows = _rows_of_groups(solution, _with_interval)
        for name, title in _adjusted_slopes(solution).items():  # print has no room for these
            rows.append([title, "", "", _with_interval(solution.of(name)), _chance(solution, name)])
        return pd.DataFrame(rows, columns=["", *_headers_of_groups(solution), _CHANCE])
    rows = [
        [title, *as_text(solution.of(name)), _chance(solution, name)]
        for name, title in _parameters(solution).items()
    ]
    return pd.DataFrame(rows, columns=["Parameter", "Median", "68.3% interval", _CHANCE])


def relation_table(solution: Solution, data: pd.DataFrame, caveats: Sequence[str]) -> latex.Table:
    """The same for print. `data` has the numbers, for its CSV twin."""
    quantity = escape(solution.survey._quantity)
    subject = f"the rate and the {quantity}" if solution.has_rate else f"the {quantity}"
    if solution.covariate.categories:
        caption = f"A comparison of {subject} in two groups."
        headers = ["", *_headers_of_groups(solution)]
        rows = _rows_of_groups(solution, _with_errors)
    else:
        caption = f"The dependence of {subject} on {escape(solution.covariate.name)}."
        headers = ["Parameter", "Value"]
        rows = [
            [title, _with_errors(solution.of(name)), _chance(solution, name)]
            for name, title in _parameters(solution).items()
        ]

    titles, *values, chances = zip(*rows, strict=True)
    columns = [latex.text(headers[0], titles, share=0.45)]
    for header, cells in zip(headers[1:], values, strict=True):
        columns.append(Column(escape(header), cells, "c"))
    per_cent = [escape(chance.removesuffix("%")) for chance in chances]
    columns.append(Column(r"$P$ (\%)", per_cent))

    for name, row in data.iterrows():
        data.loc[name] = row.round(np.clip(places(row["low"], row["high"]), 2, 300))
    notes = escape(_notes(solution), breakable=True)
    return latex.Table("relation", caption, [columns], notes, data.reset_index(), caveats=caveats)


def _with_interval(draws: Array) -> str:
    median, interval = as_text(draws)
    return f"{median} ({interval})"


def _with_errors(draws: Array) -> str:
    return f"${as_mathematics(draws)}$"


def _notes(solution: Solution) -> str:
    notes = ["Values are medians, with central 68.3% intervals."]
    if solution.covariate.categories:
        notes.append("P is the probability that the difference is positive.")
    else:
        notes.append("P is the probability that a slope is positive.")
        detected = solution.detected
        notes.append(f"Of {len(detected):,} objects, {detected.sum():,} are detected.")
    notes += [*on_threshold(solution.survey), on_units(solution), *on_what_is_fixed(solution)]
    if not solution.has_rate:
        notes.append("Every object is taken to emit.")
    return " ".join(notes)


def _chance(solution: Solution, name: str) -> str:
    """That of a plus sign, for a parameter whose sign is in question."""
    if name in ("intercept", "scatter"):
        return ""
    return notation.probability(float(np.mean(solution.of(name) > 0)), digits=0)


def _parameters(solution: Solution) -> dict[str, str]:
    """The title of each that was fitted, by its name."""
    titles = {
        "rate_slope": "Slope of the rate (ln odds)",
        "luminosity_slope": f"Slope of the {solution.survey._quantity} (dex)",
        "intercept": "Mean log L at x = 0",
        "scatter": "Scatter (dex)",
    }
    if "scatter_slope" in solution.draws:
        titles["scatter"] = "Scatter at the mean x (dex)"
        titles["scatter_slope"] = "Slope of ln scatter"
    fitted = {name: title for name, title in titles.items() if name in solution.draws}
    return fitted | _adjusted_slopes(solution)


def _adjusted_slopes(solution: Solution) -> dict[str, str]:
    titles = {}
    for term in solution.design.terms:
        if solution.has_rate:
            titles[f"rate_slope[{term.key}]"] = f"Rate, {term.name} (ln odds)"
        titles[f"luminosity_slope[{term.key}]"] = f"log L, {term.name}"
    return titles


def _headers_of_groups(solution: Solution) -> list[str]:
    return [*solution.covariate.categories, "Difference"]


def _rows_of_groups(solution: Solution, quoted: Callable[[Array], str]) -> list[list[str]]:
    """Each has a title, each group's value, their difference, and the chance that it is over 0."""
    objects, detections = zip(solution.counts(0), solution.counts(1), strict=True)
    rows = [
        ["Objects", *(f"{count:,}" for count in objects), "", ""],
        ["Detected", *(f"{count:,}" for count in detections), "", ""],
    ]

    def add(title: str, name: str, difference: str, scale: float = 1) -> None:
        categories = solution.covariate.categories
        row = [title, *(quoted(scale * solution.of(f"{name}[{each}]")) for each in categories)]
        if difference in solution.draws:
            row += [quoted(scale * solution.of(difference)), _chance(solution, difference)]
        else:
            row += ["", ""]
        rows.append(row)

    if solution.has_rate:
        add("Rate (%)", "rate", "rate_difference", scale=100)
    add("Mean log L", "luminosity", "luminosity_slope")
    add("Scatter (dex)", "scatter", "scatter_difference")
    return rows


def places(low: float, high: float) -> int:
    """Enough decimals for two digits of the interval's half-width."""
    half_width = max((high - low) / 2, 1e-300)
    return 1 - math.floor(math.log10(half_width))


def as_text(draws: Array) -> tuple[str, str]:
    """The median, and the interval: 1.72, and 1.47 to 1.97."""
    median, low, high = central(draws).tolist()
    decimals = places(low, high)
    values = [round(value, decimals) + 0.0 for value in (median, low, high)]
    if 0 <= decimals <= 5:
        words = [f"{value:.{decimals}f}".replace("-", "−") for value in values]
    else:
        words = [notation.number(value, digits=12) for value in values]
    return words[0], f"{words[1]} to {words[2]}"


def as_mathematics(draws: Array) -> str:
    """The median with its two errors, for use in LaTeX's mathematics."""
    median, low, high = central(draws).tolist()
    decimals = places(low, high)
    if not 0 <= decimals <= 5:
        power = 1 - decimals
        return rf"({as_mathematics(draws / 10.0**power)})\times10^{{{power}}}"
    value = round(median, decimals) + 0.0  # adding zero turns −0.0 into 0.0
    return f"{value:.{decimals}f}{errors(median - low, high - median, decimals)}"
