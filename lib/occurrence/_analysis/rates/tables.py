"""The tables of rates and of comparisons: for the screen, and for a manuscript."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING

import pandas as pd

from occurrence._analysis.fit.bounds import FitBounds
from occurrence._analysis.rates.words import chance_words, flux_words
from occurrence._common.arrays import decimals
from occurrence._report.booktabs import Column
from occurrence._report.escaping import escape
from occurrence._report.latex import (
    INTERVAL_NOTE,
    Table,
    asymmetric,
    fixed,
    numbers,
    probabilities,
    text,
)

if TYPE_CHECKING:
    from occurrence._analysis.rates.rates import Rates

PRIOR_SHARE = 0.3  # of a line, within which a prior's title wraps
_RATE_COLUMNS = [
    "detection_rate",
    "detection_low",
    "detection_high",
    "mode",
    "low",
    "high",
    "upper_limit95",
]
_HEADERS = ["Group", "Objects", "Detected", "Detection rate", "Occurrence rate", "68.3% interval"]


def shown_rates(rates: Rates) -> pd.DataFrame:
    """The table that Jupyter and `print` show."""
    table = rates.table()
    digits = _digits(table)

    def percent(rate: float) -> str:
        return f"{100 * rate:.{digits}f}"

    rows = []
    for row in table.itertuples():
        if row.mode == 0:
            rate = f"< {percent(row.upper_limit95)}%"
            interval = "95.5% limit"
        else:
            rate = f"{percent(row.mode)}%"
            interval = f"{percent(row.low)} to {percent(row.high)}%"
        detection_rate = f"{percent(row.detection_rate)}%"
        rows.append([row.Index, f"{row.n:,}", f"{row.detected:,}", detection_rate, rate, interval])
    return pd.DataFrame(rows, columns=_HEADERS)


def rates_table(analyses: Sequence[Rates]) -> Table:
    """A row for each sample under each prior, in per cent."""
    data = pd.concat([rates.table().reset_index().assign(prior=rates.label) for rates in analyses])
    digits = _digits(data)
    data[_RATE_COLUMNS] = 100 * data[_RATE_COLUMNS]

    columns = [text("Sample", data["group"], share=0.22)]
    if len(analyses) > 1:
        titles = [rates._title for rates in analyses for _ in rates.posteriors]
        columns.append(text("Prior", titles, share=PRIOR_SHARE))
    columns += [
        numbers("$N$", data["n"], 0),
        numbers("Detected", data["detected"], 0),
        numbers(r"$\sum p$", data["effective_size"]),
        _detection_column(data, digits),
        _occurrence_column(data, digits),
    ]
    caption = "Detection and occurrence rates."
    notes = _rates_notes(analyses)
    gaps = list(data["prior"])
    caveats = _caveats_of(analyses)
    return Table("rates", caption, [columns], notes, data.round(digits + 1), gaps, caveats)


def _caveats_of(analyses: Sequence[Rates]) -> list[str]:
    """Each once. One that holds under only some of the priors says under which."""
    caveats = []
    for rates in analyses:
        for caveat in rates._caveats:
            is_common = all(caveat in other._caveats for other in analyses)
            if is_common or f"prior {rates._title}" in caveat:
                caveats.append(caveat)
            else:
                caveats.append(f"With the prior {rates._title}: {caveat}")
    return list(dict.fromkeys(caveats))


def _digits(table: pd.DataFrame) -> int:
    """Enough decimals of a per cent to show the narrowest interval."""
    widths = table["high"] - table["low"]
    return decimals(widths.min())


def _detection_column(data: pd.DataFrame, digits: int) -> Column:
    rate = data["detection_rate"]
    minus = rate - data["detection_low"]
    plus = data["detection_high"] - rate
    return asymmetric(r"Detection (\%)", rate, minus, plus, digits)


def _occurrence_column(data: pd.DataFrame, digits: int) -> Column:
    """Each rate with its errors, or its upper limit where the mode is zero."""
    modes = data["mode"]
    minus = modes - data["low"]
    plus = data["high"] - modes
    column = asymmetric(r"Occurrence (\%)", modes, minus, plus, digits)
    cells = []
    for cell, mode, limit in zip(column.cells, modes, data["upper_limit95"], strict=True):
        if mode == 0:
            cells.append(f"$<${fixed(limit, digits)} & ")
        else:
            cells.append(cell)
    return Column(column.header, cells, column.align)


def _rates_notes(analyses: Sequence[Rates]) -> str:
    priors = ", ".join(escape(rates._title, breakable=True) for rates in analyses)
    notes = [
        INTERVAL_NOTE,
        r"With no detection, the 95.5\% upper limit is given.",
        r"Detection rates have 68.3\% bootstrap intervals.",
        r"$\sum p$ is the summed completeness.",
        f"Prior: {priors}.",
    ]
    if analyses[0].bins is not None:
        notes.append(escape(f"The groups are bins of {analyses[0].by}.", breakable=True))
    for rates in analyses:
        if isinstance(rates.prior, FitBounds):
            notes += [escape(words) for words in flux_words(rates)]
    for rates in analyses:
        if not rates.differences:
            continue
        chances = "; ".join(chance_words(rates))
        if len(analyses) > 1:
            chances = f"With the prior {rates._title}, {chances}"
        notes.append(escape(f"{chances}.", breakable=True))
    return " ".join(notes)


def comparisons_table(analyses: Sequence[Rates]) -> Table:
    """A row for each pair of groups under each prior, in per cent."""
    rows = []
    titles = []
    for rates in analyses:
        for (a, b), difference in rates.differences.items():
            chance = difference.probability_positive
            low, high = difference.interval()
            rows.append([rates.label, a, b, 100 * chance, 100 * low, 100 * high])
            titles.append(rates._title)
    data = pd.DataFrame(rows, columns=["prior", "a", "b", "p_a_gt_b", "delta_low", "delta_high"])

    span = r"$\theta_a - \theta_b$"
    columns = [
        text("Prior", titles, share=PRIOR_SHARE),
        text("$a$", data["a"], share=0.22),
        text("$b$", data["b"], share=0.22),
        probabilities(r"$P(\theta_a > \theta_b)$", data["p_a_gt_b"] / 100),
        numbers("from", data["delta_low"], span=span),
        numbers("to", data["delta_high"], span=span),
    ]
    notes = r"In per cent. The range is the 68.3\% highest-density interval."
    return Table(
        "comparisons",
        "The groups compared.",
        [columns],
        notes,
        data.round(2),
        caveats=_caveats_of(analyses),
    )
