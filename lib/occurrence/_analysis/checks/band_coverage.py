"""How often the band of the share brighter than L holds the truth."""

from __future__ import annotations

from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd

from occurrence._analysis.brighter.kaplan_meier import drawn_range, share_curve
from occurrence._analysis.brighter.prior_check import NO_LUMINOSITIES, has_luminosities
from occurrence._analysis.checks.experiment import (
    Experiment,
    observe_fluxes,
    on_simulations,
    suites_like,
    true_function,
)
from occurrence._analysis.checks.other_priors import fixed_prior
from occurrence._analysis.rates.rates import Rates, require_rates
from occurrence._common.arrays import Array
from occurrence._drawing.style import label, line, luminosity_label, panel
from occurrence._method.priors import Prior
from occurrence._method.suites import Suite
from occurrence._report.latex import Table, numbers, text
from occurrence._report.result import Result, Unanswered
from occurrence._survey.survey import Survey

if TYPE_CHECKING:
    from matplotlib.axes import Axes


def band_coverage(rates: Rates, *, trials: int = 500) -> BandCoverage | Unanswered:
    """Measure how often the 68.3% band of `brighter_than` holds the truth, in surveys like this.

    If the survey allows for false alarms, the simulations have them too. The curve takes every
    detection as real, so its band then holds less often.

    Parameters
    ----------
    rates : Rates
        From `estimate`. Its survey gives the noise and the distances, and its prior the bounds.
    trials : int, default 500
        Simulated surveys for each of three true luminosity functions.

    Returns
    -------
    BandCoverage or Unanswered
        The coverage, whose figure shows it at each luminosity. For a survey whose detections have
        no luminosities, a result that says so.

    Examples
    --------
    >>> import occurrence
    >>> rates = occurrence.estimate(occurrence.read_catalogue(), "km")
    >>> occurrence.band_coverage(rates, trials=10).table()["luminosities"].tolist()
    ['km', 'uniform', 'log-uniform']
    """
    rates = require_rates(rates)
    experiment = Experiment.like(rates, trials)
    prior = fixed_prior(rates)
    if prior is None or not has_luminosities(rates):
        return Unanswered(NO_LUMINOSITIES)
    tallies = [tally(suite, experiment) for suite in suites_like(rates.survey, prior)]
    return BandCoverage(tallies, experiment, rates.survey, rates.provenance)


@dataclass(frozen=True)
class Tally:
    """Counts of simulated surveys under one true luminosity function."""

    truth: Prior
    luminosity: Array
    drawn: Array  # those whose curve reaches each luminosity
    held: Array  # those whose band also holds the truth there
    strays: int  # those in which the true prior, times the rate found, falls under the band

    @property
    def coverage(self) -> float:
        return float(self.held.sum() / self.drawn.sum())


def tally(suite: Suite, experiment: Experiment) -> Tally:
    """Simulate the surveys one by one, and compare each band with the true share."""
    rng = np.random.default_rng(experiment.seed)
    truth = suite.prior
    grid = np.geomspace(truth.ppf(0.001) / 3, truth.ppf(0.999) * 2, 30)
    true_share = experiment.rate * truth.sf(grid)

    drawn = np.zeros(len(grid))
    held = np.zeros(len(grid))
    strays = 0
    for _ in range(experiment.trials):
        sky = observe_fluxes(suite, rng, experiment.objects, np.array([experiment.rate]))
        distances = sky.distances
        flux = np.where(sky.detected, sky.flux, sky.threshold)
        curve = share_curve(flux, sky.detected, distances, truth.signal, grid, rng, draws=300)

        luminosity = truth.signal.luminosity(flux, distances.nominal, distances.redshift)
        faint, bright = drawn_range(luminosity, sky.detected)
        is_drawn = (faint <= grid) & (grid <= bright)
        drawn += is_drawn
        held += is_drawn & (curve["low"] <= true_share) & (true_share <= curve["high"])

        predicted = suite.infer(sky, experiment.objects).mode * truth.sf(grid)
        if (is_drawn & (predicted < curve["low"])).any():
            strays += 1
    return Tally(truth, grid, drawn, held, strays)


@dataclass(frozen=True, eq=False, repr=False)
class BandCoverage(Result):
    """How often a band holds the truth, as `band_coverage` returns it."""

    _tallies: list[Tally]
    _experiment: Experiment
    _survey: Survey
    provenance: dict[str, Any]

    def table(self) -> pd.DataFrame:
        """Give the coverage unrounded, as fractions of the surveys.

        Returns
        -------
        pandas.DataFrame
            The true ``luminosities``; how often the band ``holds`` the truth, over the range
            drawn; and how often the true prior's own curve ``strays`` under the band somewhere.
        """
        rows = []
        for counts in self._tallies:
            strays = counts.strays / self._experiment.trials
            rows.append((counts.truth.label, counts.coverage, strays))
        return pd.DataFrame(rows, columns=["luminosities", "holds", "strays"])

    def _words(self) -> list[str]:
        return [
            f"In per cent of {self._experiment.trials:,} surveys. The first figure is a mean over "
            "the range drawn."
        ]

    def _tables(self) -> list[Table]:
        rows = self.table()
        rows[["holds", "strays"]] *= 100
        columns = [
            text(true_function(self._survey), [counts.truth._title for counts in self._tallies]),
            numbers(r"68.3\% band holds", rows["holds"], 0),
            numbers("True prior falls under it somewhere", rows["strays"], 0),
        ]
        note = self._words()[0]
        table = Table("band_coverage", "Coverage of the band.", [columns], note, rows.round(1))
        return [table.noting(on_simulations(self._survey))]

    def _draw(self, ax: Axes | None) -> Axes:
        axes = panel(ax)
        axes.axhline(68.3, color="0.6", lw=0.6)
        for number, counts in enumerate(self._tallies):
            often = counts.drawn >= counts.drawn.max() / 5  # the rest is mostly noise
            per_cent = 100 * counts.held[often] / counts.drawn[often]
            name = label(counts.truth._title, 60)
            axes.plot(counts.luminosity[often], per_cent, label=name, **line(number))
        unit = self._tallies[0].truth.unit
        axes.set(
            xlabel=luminosity_label(unit, self._survey._quantity), ylabel="Band holds the truth (%)"
        )
        axes.set(xscale="log", ylim=(-2, 102))
        axes.legend(title=label(f"True {self._survey._quantity} function", 60), title_fontsize=7)
        return axes
