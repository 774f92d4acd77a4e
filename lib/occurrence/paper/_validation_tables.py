"""Tables of the simulations: the paper's tables 2 and A2 to A7."""

from __future__ import annotations

import pandas as pd

from occurrence._catalogue.population import SUITES
from occurrence._common.arrays import LEVELS
from occurrence._report.booktabs import Column
from occurrence._report.latex import Table, asymmetric, numbers, text

# The two estimates of the rate, each with its kind of interval.
INTERVALS = {"calc": "Credible", "detect": "Bootstrap"}
TRUTHS = ("emit", "true")  # what an interval may hold: a trial's share of emitters, or the rate

_NOTES = (
    r"All but $N$ and $f$ are in per cent. $\epsilon = |\theta_\mathrm{true} - \bar\theta| / "
    r"\theta_\mathrm{true}$ and $f = \theta_\mathrm{true} / \bar\theta$ measure the bias of the "
    r"mean over trials, $\bar\theta$. The columns headed 68.3, 95.5 and 99.7 give how often that "
    r"interval, on the calculated rate (credible) or the detection rate (bootstrap), holds the "
    r"trial's own share of emitters, $\theta_\mathrm{emit}$, or the true rate."
)


def describe(suite: str) -> str:
    """A suite in words, such as "low rms, km prior"."""
    return SUITES[suite][2]


def subscripted(symbol: str, name: str) -> str:
    return rf"${symbol}_\mathrm{{{name}}}$"


def summary_table(data: pd.DataFrame, snr: float) -> Table:
    columns = [text("Suite", data["suite"]), numbers("$N$", data["n"], 0)]
    for estimate in INTERVALS:
        columns.append(numbers(subscripted(r"\epsilon", estimate), data[f"eps_{estimate}"]))
    for estimate in INTERVALS:
        columns.append(numbers(subscripted("f", estimate), data[f"f_{estimate}"]))
    columns += _coverage_columns(data)
    caption = "The simulations, averaged over the true rate."
    gaps = list(data["suite"])
    return Table("simulation_summary", caption, [columns], _notes(snr), data.round(2), gaps)


def suite_table(simulations: pd.DataFrame, suite: str, trials: int, snr: float) -> Table:
    """In two panels, as it is too wide for one: the rates, and then the coverage."""
    data = simulations[simulations["suite"] == suite]
    keys = [
        numbers("$N$", data["n"], 0),
        numbers(subscripted(r"\theta", "true"), data["theta_true"], 0),
    ]
    panels = [keys + _rate_columns(data), keys + _coverage_columns(data)]
    caption = f"Simulated surveys: {describe(suite)}."
    notes = (
        rf"Means of {trials:,} trials a row, with the mean reach of the 68.3\% intervals. The "
        rf"scatter is the standard deviation of $\theta_\mathrm{{calc}}$. {_notes(snr)}"
    )
    return Table(f"simulations_{suite}", caption, panels, notes, data.round(2), list(data["n"]))


def _notes(snr: float) -> str:
    return rf"The detection threshold is ${snr:g}\sigma$. {_NOTES}"


def _rate_columns(data: pd.DataFrame) -> list[Column]:
    columns = [numbers(subscripted(r"\theta", "emit"), data["theta_emit"])]
    for estimate in INTERVALS:
        header = subscripted(r"\theta", estimate)
        minus = data[f"{estimate}_minus"]
        plus = data[f"{estimate}_plus"]
        columns.append(asymmetric(header, data[f"theta_{estimate}"], minus, plus))
    columns.append(numbers("Scatter", data["calc_scatter"]))
    for estimate in INTERVALS:
        columns.append(numbers(subscripted(r"\epsilon", estimate), data[f"eps_{estimate}"], 0))
    for estimate in INTERVALS:
        header = subscripted("f", estimate)
        minus = data[f"f_{estimate}_minus"]
        plus = data[f"f_{estimate}_plus"]
        columns.append(asymmetric(header, data[f"f_{estimate}"], minus, plus, digits=2))
    return columns


def _coverage_columns(data: pd.DataFrame) -> list[Column]:
    columns = []
    for truth in TRUTHS:
        symbol = subscripted(r"\theta", truth)
        for estimate, interval in INTERVALS.items():
            for key, level in LEVELS.items():
                coverage = data[f"{estimate}_covers_{truth}_{key}"]
                columns.append(numbers(f"{100 * level:g}", coverage, span=f"{interval}, {symbol}"))
    return columns
