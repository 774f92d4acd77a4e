"""How often the intervals of a fit, and of a fixed prior, hold the truth in made-up surveys."""

from __future__ import annotations

from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd

from occurrence._analysis.assumptions.prior_check import check_fluxes
from occurrence._analysis.checks.experiment import Experiment, on_simulations, true_function
from occurrence._analysis.checks.mock_surveys import SHAPES, observe, shaped
from occurrence._analysis.checks.other_priors import NO_FLUXES, fixed_prior
from occurrence._analysis.fit.joint_posterior import JointPosterior
from occurrence._analysis.rates.rates import Rates, require_rates
from occurrence._common.arrays import LEVELS
from occurrence._drawing.style import bars, label
from occurrence._method.completeness import chance_above
from occurrence._method.posterior import Posterior
from occurrence._method.priors import Prior
from occurrence._report.escaping import escape
from occurrence._report.latex import Table, numbers, text
from occurrence._report.result import Result, Unanswered
from occurrence._survey.observations import Observations
from occurrence._survey.survey import Survey

if TYPE_CHECKING:
    from matplotlib.axes import Axes


def fit_coverage(rates: Rates, *, trials: int = 100) -> FitCoverage | Unanswered:
    """Measure how often the intervals of a fit, and of a fixed prior, hold the truth.

    Surveys like this one are simulated, with noise on their fluxes and any false alarms that it
    allows for, under up to eight luminosity functions that neither analysis is told.

    Parameters
    ----------
    rates : Rates
        From `estimate`. Its survey gives the noise and the distances. Its prior is the fixed one,
        and gives the fit its bounds.
    trials : int, default 100
        Simulated surveys for each true luminosity function. Each takes about 0.03 s.

    Returns
    -------
    FitCoverage or Unanswered
        The coverage of both. For a survey with no fluxes or no noise, a result that says so.

    Examples
    --------
    >>> import occurrence
    >>> rates = occurrence.estimate(occurrence.read_catalogue(), "km")
    >>> coverage = occurrence.fit_coverage(rates, trials=3).table()
    >>> bool(coverage["fit_holds95"].mean() > coverage["fixed_holds95"].mean())
    True
    """
    rates = require_rates(rates)
    experiment = Experiment.like(rates, trials)
    prior = fixed_prior(rates)
    if prior is None:
        return Unanswered(NO_FLUXES)
    observations = rates.survey._observations("A fit")
    targets = observations[np.isfinite(observations.depth)]
    if not len(targets.rms):
        return Unanswered("This needs the noise of some objects, which the table lacks.")

    faint, bright = prior.bounds
    rng = np.random.default_rng(experiment.seed)
    rows = []
    for name in SHAPES:
        truth = shaped(name, faint, bright, prior.signal)
        if truth.sf(faint) < experiment.rate:  # there would be more emitters than objects
            continue
        means = coverage(
            targets,
            truth,
            prior,
            n=experiment.objects,
            rate=experiment.rate,
            trials=experiment.trials,
            rng=rng,
        )
        rows.append({"luminosities": name, **means})
    return FitCoverage(pd.DataFrame(rows), experiment, prior, rates.survey, rates.provenance)


def coverage(
    targets: Observations,
    truth: Prior,
    fixed: Prior,
    *,
    n: int,
    rate: float,
    trials: int,
    rng: np.random.Generator,
) -> dict[str, float]:
    """Means over surveys of `n` objects drawn from `targets`, with `rate` above the faint bound.

    The fit has the bounds of `fixed`, and `fixed_warned` is how often the fluxes accuse that prior.
    """
    faint, bright = fixed.bounds
    emitting = rate / float(truth.sf(faint))
    completeness = chance_above(targets.snr * targets.rms, targets.distances, fixed)
    outcomes = []
    for trial in range(trials):
        chosen = rng.integers(len(completeness), size=n)
        survey = observe(targets[chosen], truth, emitting, rng)
        check = check_fluxes(survey, fixed)
        under_fixed = Posterior(
            survey.detected, completeness[chosen], false_alarm=survey.false_alarm
        )

        outcome = {"detected": float(survey.detected.sum())}
        outcome |= _score("fixed", under_fixed, rate)
        outcome |= _score("fit", JointPosterior(survey, faint, bright, seed=trial), rate)
        outcome["fixed_warned"] = check is not None and check.fails
        outcomes.append(outcome)
    return {name: float(np.mean([outcome[name] for outcome in outcomes])) for name in outcomes[0]}


def _score(analysis: str, posterior: Posterior, true_rate: float) -> dict[str, float]:
    low, high = posterior.interval([LEVELS["68"], LEVELS["95"]])
    holds68, holds95 = (low <= true_rate) & (true_rate <= high)
    return {
        f"{analysis}_holds68": holds68,
        f"{analysis}_holds95": holds95,
        f"{analysis}_rate": posterior.mode,
        f"{analysis}_width": high[0] - low[0],
    }


@dataclass(frozen=True, eq=False, repr=False)
class FitCoverage(Result):
    """How often a fit and a fixed prior hold the truth, as `fit_coverage` returns it."""

    _means: pd.DataFrame
    _experiment: Experiment
    _prior: Prior
    _survey: Survey
    provenance: dict[str, Any]

    def table(self) -> pd.DataFrame:
        """Give the means over the simulated surveys, unrounded and as fractions.

        Returns
        -------
        pandas.DataFrame
            A row for each of the true ``luminosities``, with the number ``detected``. Columns
            that start with ``fixed_`` or ``fit_`` give the ``rate``, the ``width`` of its 68.3%
            interval, and how often that and the 95.5% one hold the truth (``holds68``,
            ``holds95``). ``fixed_warned`` is how often the fluxes accuse the fixed prior.
        """
        return self._means.copy()

    def _in_per_cent(self) -> pd.DataFrame:
        rows = self._means.set_index("luminosities")
        shares = rows.columns.drop("detected")
        rows[shares] *= 100
        return rows

    def _words(self) -> list[str]:
        experiment = self._experiment
        error = 47 / experiment.trials**0.5  # binomial, at 68%
        return [
            f"In per cent. Each row is {experiment.trials:,} surveys of {experiment.objects:,} "
            f"objects at a true rate of {experiment.rate:.0%}, so a share near 68% is uncertain "
            f"by {error:.0f} points. The fixed prior is {self._prior._title}. Rates and widths, of "
            "the 68.3% interval, are means."
        ]

    def _tables(self) -> list[Table]:
        rows = self._in_per_cent()
        columns = [
            text(true_function(self._survey), rows.index),
            numbers("rate", rows["fixed_rate"], 0, "Fixed prior"),
            numbers(r"68.3\% holds", rows["fixed_holds68"], 0, "Fixed prior"),
            numbers("warned", rows["fixed_warned"], 0, "Fixed prior"),
            numbers("rate", rows["fit_rate"], 0, "Fit"),
            numbers(r"68.3\% holds", rows["fit_holds68"], 0, "Fit"),
            numbers(r"95.5\% holds", rows["fit_holds95"], 0, "Fit"),
            numbers("width", rows["fit_width"], 0, "Fit"),
        ]
        caption = "How often the intervals hold the truth."
        note = escape(self._words()[0])
        table = Table("fit_coverage", caption, [columns], note, rows.round(1).reset_index())
        return [table.noting(on_simulations(self._survey))]

    def _draw(self, ax: Axes | None) -> Axes:
        holds = self._in_per_cent()[["fit_holds68", "fixed_holds68"]]
        holds = holds.set_axis(["fit", label(self._prior._title, 60)], axis=1)
        axes = bars(holds, "68.3% interval holds the truth (%)", ax)
        axes.axvline(68.3, color="0.3", lw=0.8)
        axes.legend(loc="lower right", bbox_to_anchor=(1, 1), ncols=2)
        return axes
