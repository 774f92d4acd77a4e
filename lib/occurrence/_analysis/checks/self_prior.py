"""The bias of a luminosity prior that is built from a survey's own detections."""

from __future__ import annotations

from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd

from occurrence._analysis.checks.experiment import (
    Experiment,
    observe_fluxes,
    on_simulations,
    suites_like,
    true_function,
)
from occurrence._analysis.checks.other_priors import NO_FLUXES, fixed_prior, refitted, reshaped
from occurrence._analysis.rates.rates import Rates, require_rates
from occurrence._common.arrays import LEVELS
from occurrence._drawing.style import bars
from occurrence._method.completeness import chance_above
from occurrence._method.posterior import Posterior
from occurrence._method.priors import Prior
from occurrence._method.suites import Sky, Suite
from occurrence._report.latex import Table, numbers, text
from occurrence._report.result import Result, Unanswered
from occurrence._survey.survey import Survey

if TYPE_CHECKING:
    from matplotlib.axes import Axes


def self_prior(rates: Rates, *, trials: int = 500) -> SelfPrior | Unanswered:
    """Measure the bias of a prior fitted to a survey's own detections, in surveys like it.

    Detections are the bright end, so such a prior makes the rate too low. Each simulated survey
    is analysed twice: with the true prior, and with two straight pieces fitted to its own
    detections. If the survey allows for false alarms, they are simulated, and both analyses allow
    for them.

    Parameters
    ----------
    rates : Rates
        From `estimate`. Its survey gives the noise and the distances, and its prior the bounds.
    trials : int, default 500
        Simulated surveys for each of three true luminosity functions.

    Returns
    -------
    SelfPrior or Unanswered
        The mean rates, and how often the intervals hold the truth. For a survey with no fluxes, a
        result that says so.

    Examples
    --------
    >>> import occurrence
    >>> rates = occurrence.estimate(occurrence.read_catalogue(), "km")
    >>> means = occurrence.self_prior(rates, trials=30).table().groupby("prior")["mean_rate"].mean()
    >>> bool(means["rebuilt"] < means["true"])
    True
    """
    rates = require_rates(rates)
    experiment = Experiment.like(rates, trials)
    prior = fixed_prior(rates)
    if prior is None:
        return Unanswered(NO_FLUXES)
    outcomes = [analyse_twice(suite, experiment) for suite in suites_like(rates.survey, prior)]
    rows = pd.concat(outcomes, ignore_index=True)
    return SelfPrior(rows, experiment, prior, rates.survey, rates.provenance)


def analyse_twice(suite: Suite, experiment: Experiment) -> pd.DataFrame:
    """A row for the analysis with the true prior, and one for that with a rebuilt prior."""
    rng = np.random.default_rng(experiment.seed)
    true_rates = np.full(experiment.trials, experiment.rate)
    sky = observe_fluxes(suite, rng, experiment.objects, true_rates)
    analyses = {
        "true": suite.infer(sky, experiment.objects),
        "rebuilt": _with_rebuilt_priors(sky, suite.prior, experiment),
    }
    rows = []
    for name, posterior in analyses.items():
        low, high = posterior.interval([LEVELS["68"], LEVELS["95"]])
        holds = (low <= experiment.rate) & (experiment.rate <= high)
        holds68, holds95 = holds.mean(axis=0)
        rows.append((suite.name, name, np.mean(posterior.mode), holds68, holds95))
    return pd.DataFrame(rows, columns=["luminosities", "prior", "mean_rate", "holds68", "holds95"])


def _with_rebuilt_priors(sky: Sky, truth: Prior, experiment: Experiment) -> Posterior:
    """Each survey's posterior under a prior fitted to its detections, within the true bounds."""
    luminosity = truth.signal.luminosity(sky.flux, sky.distances.nominal, sky.distances.redshift)
    detected = sky.detected
    surveys = np.arange(len(detected)).reshape(experiment.trials, experiment.objects)
    completeness = np.empty(len(detected))
    for members in surveys:
        found = luminosity[members][detected[members]]
        rebuilt = refitted(truth, found) if len(found) else reshaped(truth, logarithmic=False)
        completeness[members] = chance_above(
            sky.threshold[members], sky.distances[members], rebuilt
        )
    false_alarm = np.broadcast_to(sky.false_alarm, detected.shape)
    return Posterior(detected[surveys], completeness[surveys], false_alarm=false_alarm[surveys])


@dataclass(frozen=True, eq=False, repr=False)
class SelfPrior(Result):
    """Rates under a true prior and a rebuilt one, as `self_prior` returns them."""

    _outcomes: pd.DataFrame
    _experiment: Experiment
    _prior: Prior
    _survey: Survey
    provenance: dict[str, Any]

    def table(self) -> pd.DataFrame:
        """Give the outcomes unrounded, as fractions.

        Returns
        -------
        pandas.DataFrame
            The true ``luminosities``, the ``prior`` (true or rebuilt), the ``mean_rate``, and how
            often the 68.3% and 95.5% intervals hold the truth, as ``holds68`` and ``holds95``.
        """
        return self._outcomes.copy()

    def _in_per_cent(self) -> pd.DataFrame:
        rows = self.table()
        rows[["mean_rate", "holds68", "holds95"]] *= 100
        return rows

    def _truths(self) -> pd.Series:
        return self._outcomes["luminosities"].replace(self._prior.label, self._prior._title)

    def _words(self) -> list[str]:
        rebuilt = self._in_per_cent().query("prior == 'rebuilt'")
        means = rebuilt["mean_rate"]
        holds = rebuilt["holds68"]
        return [
            f"Each survey has {self._experiment.objects:,} objects and a true rate of "
            f"{self._experiment.rate:.0%}. With a rebuilt prior, the mean result is "
            f"{means.min():.0f}% to {means.max():.0f}%, and the 68.3% interval holds the truth in "
            f"{holds.min():.0f}% to {holds.max():.0f}% of surveys."
        ]

    def _tables(self) -> list[Table]:
        rows = self._in_per_cent()
        columns = [
            text(true_function(self._survey), self._truths()),
            text("Prior", rows["prior"]),
            numbers("Mean rate", rows["mean_rate"]),
            numbers(r"68.3\% interval holds", rows["holds68"]),
            numbers(r"95.5\% interval holds", rows["holds95"]),
        ]
        note = (
            f"In per cent. {self._experiment.trials:,} surveys of {self._experiment.objects:,} "
            f"objects, at a rate of {100 * self._experiment.rate:.0f}."
        )
        csv_headers = ["Luminosities", "Prior", "Mean rate", "68.3 holds", "95.5 holds"]
        csv = rows.set_axis(csv_headers, axis=1).round(2)
        table = Table("self_prior", "A prior rebuilt from detections.", [columns], note, csv)
        return [table.noting(on_simulations(self._survey))]

    def _draw(self, ax: Axes | None) -> Axes:
        rows = self._in_per_cent()
        names = self._truths() + ", " + rows["prior"]
        return bars(rows["mean_rate"].set_axis(names), "Mean rate (%)", ax)
