"""A relation's parameters: for the screen, and for a manuscript."""

from __future__ import annotations

import math
from typing import TYPE_CHECKING

import pandas as pd

from occurrence._analysis.relation.words import chance, doubts, on_units
from occurrence._common import notation
from occurrence._report import latex
from occurrence._report.booktabs import Column
from occurrence._report.escaping import escape

if TYPE_CHECKING:
    from occurrence._analysis.relation.result import Relation

_NAMES = {
    "rate_slope": "Slope of the rate (ln odds)",
    "luminosity_slope": "Slope of the luminosity (dex)",
    "intercept": "Mean log L at x = 0",
    "scatter": "Scatter (dex)",
}


def shown_relation(relation: Relation) -> pd.DataFrame:
    """The table that Jupyter and `print` show."""
    rows = []
    for row in relation.table().itertuples():
        median, low, high = _rounded(row.median, row.low, row.high)
        positive = chance(row.probability_positive) if row.Index.endswith("slope") else ""
        rows.append([_NAMES[row.Index], median, f"{low} to {high}", positive])
    return pd.DataFrame(rows, columns=["Parameter", "Median", "68.3% interval", "P(> 0)"])


def relation_table(relation: Relation) -> latex.Table:
    """A row for each parameter, to the digits that its own interval warrants."""
    cells = shown_relation(relation).map(escape)
    columns = [
        Column("Parameter", list(cells["Parameter"]), "l"),
        Column("Median", list(cells["Median"])),
        Column(r"68.3\% interval", list(cells["68.3% interval"])),
        Column("$P(>0)$", list(cells["P(> 0)"])),
    ]

    covariate = relation._covariate
    notes = [
        f"For {len(covariate.x):,} objects, of which {relation._detected.sum():,} are detected.",
        escape(on_units(relation), breakable=True),
        "Intervals are central.",
        f"Limits stand at {relation._survey.snr:g} times the noise.",
    ]
    if not relation._has_rate:
        notes.append("Every object is taken to emit.")
    notes += [escape(doubt, breakable=True) for doubt in doubts(relation, with_cures=False)]

    data = relation.table()
    for name, row in data.iterrows():
        data.loc[name] = row.round(max(_decimals(row["low"], row["high"]), 2))
    caption = "How the rate and the luminosity change."
    return latex.Table("relation", caption, [columns], " ".join(notes), data.reset_index())


def _decimals(low: float, high: float) -> int:
    """Enough for two digits of the interval's half-width."""
    half_width = max((high - low) / 2, 1e-300)
    return 1 - math.floor(math.log10(half_width))


def _rounded(median: float, low: float, high: float) -> list[str]:
    decimals = _decimals(low, high)
    values = [round(value, decimals) + 0.0 for value in (median, low, high)]
    if 0 <= decimals <= 5:
        return [f"{value:.{decimals}f}".replace("-", "−") for value in values]
    return [notation.number(value, digits=12) for value in values]
