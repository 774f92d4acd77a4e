"""The tables of rates and of comparisons: for the screen, and for a manuscript."""

from collections.abc import Sequence
from dataclasses import replace

import pandas as pd

from occurrence._analysis.notes import on_threshold
from occurrence._analysis.rates.differences import NOTHING_FIXED
from occurrence._analysis.rates.numbers import IN_PERCENT, RateNumbers
from occurrence._analysis.rates.words import chance_words, flux_words, on_called, shown_samples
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

PRIOR_SHARE = 0.3  # of a line, within which a prior's title wraps
_RATE = r"Rate (\%)"
_SHARE = "Share above bound"
_HEADERS = ["Group", "Objects", "Detected", "Detection rate", "Occurrence rate", "68.3% interval"]


def shown_rates(rates: RateNumbers) -> pd.DataFrame:
    """The table that Jupyter and `print` show."""
    table = rates.table()
    digits = digits_of(table)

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
    shown = pd.DataFrame(rows, columns=_HEADERS)
    if rates._is_fitted:
        shown.insert(3, "Above bound", [f"{count:,}" for count in table["detected_above"]])
        shown = shown.rename(columns={"Occurrence rate": _SHARE})
    return shown[shown["Group"].isin(shown_samples(list(rates), len(rates.survey)))]


def shown_by_prior(analyses: Sequence[RateNumbers]) -> pd.DataFrame:
    """Those of several analyses, one under another. Fits and fixed priors keep their own column."""
    stacked = pd.concat([shown_rates(rates).assign(Prior=rates._title) for rates in analyses])
    order = [*_HEADERS[:3], "Above bound", *_HEADERS[3:5], _SHARE, _HEADERS[5], "Prior"]
    return stacked[[header for header in order if header in stacked]].fillna("")


def rates_table(analyses: Sequence[RateNumbers]) -> Table:
    """A row for each sample under each prior, in per cent."""
    data = pd.concat([rates.table().reset_index().assign(prior=rates.label) for rates in analyses])
    digits = digits_of(data)
    data[IN_PERCENT] = 100 * data[IN_PERCENT]

    columns = [text("Sample", data["group"], share=0.22)]
    if len(analyses) > 1:
        titles = [rates._title for rates in analyses for _ in rates.posteriors]
        columns.append(text("Prior", titles, share=PRIOR_SHARE))
    columns.append(numbers("$N$", data["n"], 0))
    if "detected_above" in data:
        above = data.pop("detected_above")
        columns.append(numbers("all", data["detected"], 0, span="Detected"))
        columns.append(numbers("${>}L_0$", above, 0, span="Detected"))
        data["detected_above"] = above.astype("Int64").array  # last, and blank for a fixed prior
    else:
        columns.append(numbers("Detected", data["detected"], 0))

    if all(rates._is_fitted for rates in analyses):
        caption = "Detection rates, and the share of objects above $L_0$."
        header = "Above $L_0$"
    else:
        caption = "Detection and occurrence rates."
        header = "Occurrence"
    columns += [
        numbers(r"$\sum p$", data["effective_size"]),
        _detection_column(data, digits),
        occurrence_column(header, data, digits),
    ]
    notes = _rates_notes(analyses, data["mode"])
    table = Table("rates", caption, [columns], notes, data.round(digits + 1), list(data["prior"]))
    table = replace(table, titles={rates.label: rates._title for rates in analyses})
    return table.noting(_on_analyses(analyses) + _on_groups(analyses), _caveats_of(analyses))


def _caveats_of(analyses: Sequence[RateNumbers]) -> list[str]:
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


def digits_of(table: pd.DataFrame) -> int:
    """Enough decimals of a per cent to show the narrowest interval."""
    widths = table["high"] - table["low"]
    return decimals(widths.min())


def _detection_column(data: pd.DataFrame, digits: int) -> Column:
    rate = data["detection_rate"]
    minus = rate - data["detection_low"]
    plus = data["detection_high"] - rate
    return replace(asymmetric("Detection", rate, minus, plus, digits, _RATE), centred=True)


def occurrence_column(header: str, data: pd.DataFrame, digits: int) -> Column:
    """Each rate with its errors, or its upper limit where the mode is zero."""
    modes = data["mode"]
    minus = modes - data["low"]
    plus = data["high"] - modes
    column = asymmetric(header, modes, minus, plus, digits, _RATE)
    cells = []
    for cell, mode, limit in zip(column.cells, modes, data["upper_limit95"], strict=True):
        if mode == 0:
            cells.append(f"$<${fixed(limit, digits)} & ")
        else:
            cells.append(cell)
    return replace(column, cells=cells, centred=True)


def _rates_notes(analyses: Sequence[RateNumbers], modes: pd.Series) -> str:
    """How to read the columns, in LaTeX."""
    notes = []
    if (modes > 0).any():
        notes.append(INTERVAL_NOTE)
    if (modes == 0).any():
        notes.append(r"Where the most probable rate is zero, its 95.5\% upper limit is given.")
    notes.append(r"Detection rates have 68.3\% bootstrap intervals.")
    notes.append(r"$\sum p$ is the summed completeness.")
    if any(rates._is_fitted for rates in analyses):
        quantity = escape(analyses[0].survey._quantity)
        notes.append(f"$L_0$ is the fit's lower bound on the {quantity}.")
    return " ".join(notes)


def _on_analyses(analyses: Sequence[RateNumbers]) -> list[str]:
    """The threshold and the prior, unless that has a column, and the meaning of a fitted rate."""
    first = analyses[0]
    words = on_threshold(first.survey)
    if first.prior is None:
        words.append("The completeness is the survey's own.")
    elif len(analyses) == 1:
        words.append(f"{first._on_prior}.")
    elif first.survey._quantity != "luminosity":
        words.append(f"The priors are on the {first.survey._quantity}.")
    for rates in analyses:
        if rates._is_fitted:
            words += flux_words(rates)
    return words


def _on_groups(analyses: Sequence[RateNumbers]) -> list[str]:
    """What they are, and how they compare."""
    words = []
    if analyses[0].bins is not None:
        words.append(f"The groups are bins of {analyses[0].by}.")
    for rates in analyses:
        if not rates.differences:
            continue
        chances = "; ".join(chance_words(rates))
        if len(analyses) > 1:
            chances = f"With the prior {rates._title}, {chances}"
        words.append(f"{chances}.")
    if on_called(analyses):
        words.append(NOTHING_FIXED)
    return words


def comparisons_table(analyses: Sequence[RateNumbers]) -> Table:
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
    if any(rates._is_fitted for rates in analyses):
        notes += r" For a fit, $\theta$ is the share of objects above its lower bound."
    table = Table("comparisons", "The groups compared.", [columns], notes, data.round(2))
    return table.noting(on_threshold(analyses[0].survey), _caveats_of(analyses))
