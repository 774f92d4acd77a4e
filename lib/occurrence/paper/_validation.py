"""The paper's validation: six suites of simulated surveys, and their seven tables."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from occurrence._analysis.simulation.campaign import run_suites
from occurrence._catalogue.population import SUITES, population, suites
from occurrence._common.arrays import LEVELS
from occurrence._common.errors import InputError, positive, whole
from occurrence._method.simulation import blocks_of, each_trial
from occurrence._report.latex import Column, Table, asymmetric, numbers, text
from occurrence._report.paths import VERSION
from occurrence._report.result import Result
from occurrence._report.style import Axes, Figure, styled
from occurrence.paper import _validation_figures as figures


@dataclass(frozen=True, eq=False, repr=False)
class Validation(Result):
    """What `validate` returns. Its plot is the paper's figure 5."""

    simulations: pd.DataFrame  # a row for each suite, size and true rate, as `simulate` gives
    summary: pd.DataFrame  # the same, averaged over the true rate
    provenance: dict[str, Any]

    def plot_trials(self, *names: str) -> Figure:
        """Every trial with 100 objects in these suites: the paper's figures 3 and 4."""
        if not names or not set(names) <= set(SUITES):
            raise InputError(f"Name one or more of the suites {', '.join(SUITES)}; got {names}.")
        snr, trials, seed = (self.provenance[key] for key in ("snr", "trials", "seed"))
        six, cells = suites(snr), [(name, rate) for name in names for rate in (0.2, 0.5, 0.8)]
        with styled():
            return figures.trials_figure(
                {(s, r): each_trial(blocks_of(six[s], 100, r, trials, seed)) for s, r in cells}
            )

    def _draw(self, ax: Axes) -> Figure:
        return figures.coverage_figure(self.simulations, ["literature_km", "low_rms_km", "low_lum"])

    def _shown(self) -> pd.DataFrame:
        bias = self.summary.pivot(index="suite", columns="n").loc[list(SUITES)]
        shown = bias["eps_calc"].rename(columns="{} objects".format).rename_axis(columns=None)
        shown["Detection rate"] = bias["eps_detect"].mean(axis=1)
        shown = shown.map("{:.0f}%".format)
        shown.insert(0, "Suite", [SUITES[name][2] for name in shown.index])
        return shown

    def _words(self) -> list[str]:
        runs, trials = self.simulations, self.provenance["trials"]
        # The mean of |a Gaussian| is 0.8 of its σ.
        noise = 80 * runs["calc_scatter"] / runs["theta_true"] / np.sqrt(trials)
        return [
            "The bias ε of the calculated rate for each size of survey, and of the detection rate "
            f"for all sizes, averaged over the true rates. With {trials:,} trials, a method with "
            f"no bias would still show about {noise.mean():.0f}%."
        ]

    def _tables(self) -> list[Table]:
        each = (_suite_table(self.simulations, name, self.provenance["trials"]) for name in SUITES)
        every = Table("simulations", "", [], "", self.simulations.round(2))
        return [_summary_table(self.summary), every, *each]


def validate(*, trials: int = 1000, snr: float = 4, seed: int = 0) -> Validation:
    """Run `trials` surveys for each of the paper's six suites, four sizes and ten true rates."""
    trials, seed = whole(trials, "trials"), whole(seed, "seed", least=0)
    snr = positive(snr, "snr")
    simulations = run_suites(suites(snr).values(), trials=trials, seed=seed)
    columns = simulations.filter(regex="^(eps|f)_(calc|detect)$|_covers_").columns
    summary = simulations.groupby(["suite", "n"], sort=False)[columns].mean().reset_index()
    record = {"trials": trials, "snr": snr, "seed": seed, "version": VERSION}
    return Validation(simulations, summary, record)


def draw_targets(size: int, seed: int | np.random.Generator = 0) -> pd.DataFrame:
    """Made-up objects like the catalogue's: an `rms`, a `parallax` and its `parallax_err`."""
    size = whole(size, "size", least=0)
    rng, fitted = np.random.default_rng(seed), vars(population())
    return pd.DataFrame({k: fitted[k].draw(rng, size) for k in ("parallax", "parallax_err", "rms")})


def _coverage(data: pd.DataFrame) -> list[Column]:
    return [
        numbers(
            f"{100 * level:g}",
            data[f"{name}_covers_{target}_{key}"],
            span=rf"{interval}, $\theta_\mathrm{{{target}}}$",
        )
        for target in ("emit", "true")
        for name, interval in (("calc", "Credible"), ("detect", "Bootstrap"))
        for key, level in LEVELS.items()
    ]


_SIMULATION_NOTES = (
    r"All but $N$ and $f$ are in per cent. $\epsilon = |\theta_\mathrm{true} - \bar\theta| / "
    r"\theta_\mathrm{true}$ and $f = \theta_\mathrm{true} / \bar\theta$ measure the bias of the "
    r"mean over trials, $\bar\theta$. The columns headed 68.3, 95.5 and 99.7 give how often that "
    r"interval, on the calculated rate (credible) or the detection rate (bootstrap), holds the "
    r"trial's own share of emitters, $\theta_\mathrm{emit}$, or the true rate."
)


def _subscripted(symbol: str, name: str) -> str:
    return rf"${symbol}_\mathrm{{{name}}}$"


def _summary_table(data: pd.DataFrame) -> Table:
    columns = [text("Suite", data["suite"]), numbers("$N$", data["n"], 0)]
    for key, symbol in (("eps", r"\epsilon"), ("f", "f")):
        columns += [
            numbers(_subscripted(symbol, n), data[f"{key}_{n}"]) for n in ("calc", "detect")
        ]
    return Table(
        "simulation_summary",
        "The simulations, averaged over the true rate.",
        [columns + _coverage(data)],
        _SIMULATION_NOTES,
        data.round(2),
        list(data["suite"]),
    )


def _suite_table(simulations: pd.DataFrame, suite: str, trials: int) -> Table:
    data = simulations[simulations["suite"] == suite]
    keys = [
        numbers("$N$", data["n"], 0),
        numbers(_subscripted(r"\theta", "true"), data["theta_true"], 0),
    ]
    rates = [numbers(_subscripted(r"\theta", "emit"), data["theta_emit"])]
    for name in ("calc", "detect"):
        parts = data[f"theta_{name}"], data[f"{name}_minus"], data[f"{name}_plus"]
        rates.append(asymmetric(_subscripted(r"\theta", name), *parts))
    rates.append(numbers("Scatter", data["calc_scatter"]))
    rates += [
        numbers(_subscripted(r"\epsilon", n), data[f"eps_{n}"], 0) for n in ("calc", "detect")
    ]
    for name in ("calc", "detect"):
        parts = data[f"f_{name}"], data[f"f_{name}_minus"], data[f"f_{name}_plus"]
        rates.append(asymmetric(_subscripted("f", name), *parts, digits=2))
    notes = (
        rf"Means of {trials:,} trials a row, with the mean reach of the 68.3\% intervals. The "
        rf"scatter is the standard deviation of $\theta_\mathrm{{calc}}$. {_SIMULATION_NOTES}"
    )
    caption = f"Simulated surveys: {SUITES[suite][2]}."
    panels = [keys + rates, keys + _coverage(data)]
    return Table(f"simulations_{suite}", caption, panels, notes, data.round(2), list(data["n"]))
