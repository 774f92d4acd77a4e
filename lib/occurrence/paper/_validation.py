"""The paper's validation: six suites of simulated surveys."""

from __future__ import annotations

from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd

from occurrence._analysis.simulation.campaign import run_suites
from occurrence._catalogue.catalogue import PUBLISHED, Catalogue
from occurrence._catalogue.population import SUITES, suites
from occurrence._common.errors import InputError, positive, whole
from occurrence._drawing.style import styled
from occurrence._method.simulation import blocks_of, each_trial
from occurrence._report.latex import Table
from occurrence._report.paths import VERSION
from occurrence._report.result import Result
from occurrence._survey.survey import Survey
from occurrence.paper._published import catalogue_of
from occurrence.paper._validation_figures import coverage_figure, coverage_panel, trials_figure
from occurrence.paper._validation_tables import describe, suite_table, summary_table

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

_DRAWN_SIZE = 100  # the objects in each trial of figures 3 and 4
_DRAWN_RATES = (0.2, 0.5, 0.8)
_COVERAGE_SUITES = ["literature_km", "low_rms_km", "low_lum"]  # those of figure 5


def validate(
    *, trials: int = 1000, snr: float = 4, seed: int = 0, catalogue: Survey | None = None
) -> Validation:
    """Repeat the paper's validation, with its six suites, four sizes and ten true rates.

    A suite has one of the paper's three priors, and noise that is like the literature's or low
    (1 to 3 µJy). Each survey is analysed with the prior that made it.

    Parameters
    ----------
    trials : int, default 1000
        The number of surveys for each suite, size and true rate.
    snr : float, default 4
        The detection threshold, in σ.
    seed : int, default 0
        It alone fixes the result.
    catalogue : Survey, optional
        What `read_catalogue` returns, for any data that you added to the paper's. The targets are
        drawn from its mixtures, and the km suites use its prior.

    Returns
    -------
    Validation
        The paper's tables 2 and A2 to A7, and its figures 3 to 5.

    Examples
    --------
    >>> import occurrence
    >>> validation = occurrence.paper.validate(trials=2)
    >>> len(validation.simulations), len(validation.summary)
    (240, 24)
    """
    trials = whole(trials, "trials")
    seed = whole(seed, "seed", least=0)
    snr = positive(snr, "snr")
    data = catalogue_of(catalogue)
    simulations = run_suites(suites(snr, data).values(), trials=trials, seed=seed)

    biases = ["eps_calc", "f_calc", "eps_detect", "f_detect"]
    coverages = [column for column in simulations if "_covers_" in column]
    summary = simulations.groupby(["suite", "n"], sort=False)[biases + coverages].mean()
    provenance = {"trials": trials, "snr": snr, "seed": seed, "version": VERSION}
    return Validation(simulations, summary.reset_index(), provenance | data.record, data)


@dataclass(frozen=True, eq=False, repr=False)
class Validation(Result):
    """The paper's simulations: what `validate` returns.

    Its plot is the paper's figure 5, of how often the intervals hold the truth.

    Attributes
    ----------
    simulations : pandas.DataFrame
        A row for each ``suite``, size and true rate, in per cent, with the columns of `simulate`.
    summary : pandas.DataFrame
        Its biases and coverages, averaged over the true rate.
    provenance : dict
        The options, and the version of this library.
    """

    simulations: pd.DataFrame
    summary: pd.DataFrame
    provenance: dict[str, Any]
    _catalogue: Catalogue = PUBLISHED

    def table(self) -> pd.DataFrame:
        """Give the summary, unrounded, with fractions in place of per cent.

        Returns
        -------
        pandas.DataFrame
            A row for each ``suite`` and size ``n``, with the biases and coverages that `simulate`
            describes, averaged over the true rate.
        """
        table = self.summary.copy()
        in_percent = table.columns.drop(["suite", "n", "f_calc", "f_detect"])
        table[in_percent] /= 100
        return table

    def plot_trials(self, *names: str) -> Figure:
        """Draw every trial with 100 objects, as the paper's figures 3 and 4 do.

        Parameters
        ----------
        *names : str
            One or more suites: "literature_km", "literature_uniform", "low_lum", "low_rms_km",
            "low_rms_uniform" or "low_lum_low_rms".

        Returns
        -------
        matplotlib.figure.Figure
            A block of panels for each suite (down), at true rates of 20%, 50% and 80% (across).
        """
        if not names or not set(names) <= set(SUITES):
            raise InputError(f"Name one or more of the suites {', '.join(SUITES)}; got {names}.")
        by_name = suites(self.provenance["snr"], self._catalogue)
        trials = self.provenance["trials"]
        seed = self.provenance["seed"]
        results = {}
        for name in names:
            for rate in _DRAWN_RATES:
                blocks = blocks_of(by_name[name], _DRAWN_SIZE, rate, trials, seed)
                results[name, rate] = each_trial(blocks)
        with styled():
            return trials_figure(results)

    def _draw(self, ax: Axes | None) -> Axes | Figure:
        if ax is not None:
            return coverage_panel(ax, self.simulations, _COVERAGE_SUITES[0])
        return coverage_figure(self.simulations, _COVERAGE_SUITES)

    def _shown(self) -> pd.DataFrame:
        by_size = self.summary.pivot(index="suite", columns="n").loc[list(SUITES)]
        bias = by_size["eps_calc"].rename(columns="{} objects".format).rename_axis(columns=None)
        bias["Detection rate"] = by_size["eps_detect"].mean(axis=1)
        shown = bias.map("{:.0f}%".format)
        shown.insert(0, "Suite", [describe(suite) for suite in shown.index])
        return shown

    def _words(self) -> list[str]:
        trials = self.provenance["trials"]
        scatter = self.simulations["calc_scatter"] / self.simulations["theta_true"]
        noise = 80 * scatter / np.sqrt(trials)  # the mean of |a Gaussian| is 80% of its σ
        return [
            "The bias ε of the calculated rate for each size of survey, and of the detection rate "
            f"for all sizes, averaged over the true rates. With {trials:,} trials, a method with "
            f"no bias would still show about {noise.mean():.0f}%."
        ]

    def _tables(self) -> list[Table]:
        every_row = Table("simulations", "", [], "", self.simulations.round(2))  # CSV only
        snr = self.provenance["snr"]
        tables = [summary_table(self.summary, snr), every_row]
        for suite in SUITES:
            tables.append(suite_table(self.simulations, suite, self.provenance["trials"], snr))
        return tables
