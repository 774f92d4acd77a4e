"""The questions of a proposal: what a survey missed, and what more hours would buy."""

from __future__ import annotations

from dataclasses import KW_ONLY, dataclass

import pandas as pd

from occurrence._analysis.arguments import amount
from occurrence._analysis.fit.bounds import NOT_FIXED, FitBounds
from occurrence._analysis.planning.allocation import most_informative
from occurrence._analysis.planning.candidates import FUTURES, Candidates, candidates_for, noise_in
from occurrence._analysis.planning.contest import Contest, extremes
from occurrence._analysis.planning.missed import MissedEmitters, missed_emitters
from occurrence._analysis.planning.over_priors import Forecasts, forecast, rival_priors
from occurrence._analysis.planning.plan import Plan, best_plan
from occurrence._analysis.planning.separation import AlreadySeparated, Separation, separate
from occurrence._analysis.planning.strategies import Strategies, compare_strategies
from occurrence._analysis.rates.estimate import estimate
from occurrence._analysis.rates.rates import Rates, require_rates
from occurrence._common.errors import TableWarning, quietly, warn, whole
from occurrence._common.types import Amount, Choice, Quantity, TableLike
from occurrence._method.priors import Prior
from occurrence._report.result import Unanswered


@dataclass(frozen=True, eq=False)
class FollowUp:
    """More observations of a survey, with a method for each question of a proposal.

    All but `missed` need fluxes, noise and a fixed prior. Without those they return a result that
    only says so.

    Parameters
    ----------
    rates : Rates
        From `estimate`. It gives the survey, the prior, the groups and the seed.
    rms : str or Quantity, optional
        The noise that the telescope reaches in one hour, with its unit, such as ``"2 uJy"``. The
        default is the survey's median noise, or 2 µJy for the paper's catalogue.
    overhead : float, str or Quantity, default 0.25
        The time lost on each target. A bare number is in hours.
    candidates : path, DataFrame or astropy Table, optional
        The names and distances of objects to choose from. The default is the survey's own
        non-detections.
    candidate_columns : dict or str, optional
        Which column of ``candidates`` plays which role, as ``columns`` does for `read_survey`.
    trials : int, default 1000
        Each forecast rests on so many simulated futures or more, as far as memory allows.

    See Also
    --------
    plan : The plan alone, with its equations.

    Examples
    --------
    >>> import occurrence
    >>> rates = occurrence.estimate(occurrence.read_catalogue(), "km")
    >>> follow_up = occurrence.FollowUp(rates, rms="2 uJy")
    >>> round(follow_up.plan(hours=100).expected_detections)
    14
    """

    rates: Rates
    _: KW_ONLY
    rms: str | Quantity | None = None
    overhead: Amount = 0.25
    candidates: TableLike | None = None
    candidate_columns: Choice = None
    trials: int = 1000

    def __post_init__(self) -> None:
        # The class is frozen, so this is how to keep the checked values.
        object.__setattr__(self, "rates", require_rates(self.rates))
        object.__setattr__(self, "overhead", self._overhead_hours)
        object.__setattr__(self, "trials", whole(self.trials, "trials"))

    def missed(self) -> MissedEmitters:
        """Find each object's chance of being an emitter, and how many emitters were missed.

        For a non-detection of completeness p, that chance is the posterior mean of::

            θ (1 − p) / (1 − θ p)

        Returns
        -------
        Result
            Its ``table()`` has a row for each object, and its figure shows the number missed.
        """
        return missed_emitters(self.rates)

    def plan(self, hours: Amount) -> Plan | Unanswered:
        """Share out a budget, so as to narrow the interval on the whole survey's rate.

        Parameters
        ----------
        hours : float, str or Quantity
            The budget, overheads included. A bare number is in hours.

        Returns
        -------
        Plan
            The targets and their hours, with the expected detections and interval.
        """
        if not isinstance(self.rates.prior, Prior):
            return self._no_forecast()
        ungrouped = estimate(self.rates.survey, self.rates.prior, seed=self.rates.seed)
        return best_plan(
            ungrouped,
            rms=self._one_hour_rms,
            hours=hours,
            overhead=self.overhead,
            table=self.candidates,
            columns=self.candidate_columns,
            futures=self._futures,
        )

    def strategies(self, hours: Amount) -> Strategies | Unanswered:
        """Try the plan against two simple rules, on the same simulated futures.

        One rule gives all candidates equal time. The other gives an hour each to the nearest
        that an hour would deepen, and shares out any time that is left.

        Parameters
        ----------
        hours : float, str or Quantity
            A budget, in hours if it is a bare number. From a tenth to ten times it are tried.

        Returns
        -------
        Result
            Its ``table()`` has the expected width of the interval, for each budget and rule.
        """
        if not isinstance(self.rates.prior, Prior):
            return self._no_forecast()
        budget = amount(hours, "hours", "h")
        candidates = self._candidates_under(self.rates)
        futures = 4 * self.trials  # since the rules may differ by little
        return compare_strategies(self.rates, candidates, budget, self._overhead_hours, futures)

    def separation(self) -> Separation | AlreadySeparated | Unanswered:
        """Find the hours, or the new targets, that would tell the highest group from the lowest.

        Today's most probable rates are taken for the truth, and the aim is an even chance that::

            P(θ_highest > θ_lowest) > 99%

        New targets get an hour each, and lie at distances like those of their group. For the
        paper's catalogue with no ``rms``, three telescopes are compared.

        Returns
        -------
        Result
            Its ``table()`` has what each telescope needs, or today's probability if that is past
            99% already. With fewer than two groups, the result only says so.
        """
        if not isinstance(self.rates.prior, Prior):
            return self._no_forecast()
        if self.candidates is not None:
            warn(
                "The candidates are not used to separate groups, as they belong to none.",
                TableWarning,
            )
        telescopes: dict[str, Amount] = dict(self.rates.survey._background.telescopes)
        if self._given_rms is not None or not telescopes:
            telescopes = {str(self._one_hour_rms): self._one_hour_rms}
        return separate(self.rates, telescopes, self._overhead_hours, self.trials)

    def over_priors(self, hours: Amount) -> Forecasts | Unanswered:
        """Forecast the same plan again, as if the luminosities followed some other prior.

        The others are uniform in L and in log L between the adopted prior's bounds, and the
        second of those with its faint bound ten times lower.

        Parameters
        ----------
        hours : float, str or Quantity
            The budget, overheads included. A bare number is in hours.

        Returns
        -------
        Result
            Its ``table()`` has the rate, the expected detections and the widths under each prior.
        """
        rates = self.rates
        if not isinstance(rates.prior, Prior):
            return self._no_forecast()
        budget = amount(hours, "hours", "h")
        spent = most_informative(self._candidates_under(rates), budget, self._overhead_hours)
        groups = extremes(rates) if len(rates.groups) > 1 else None

        rows = []
        for name, prior in rival_priors(rates.prior).items():
            with quietly():
                rival = estimate(rates.survey, prior, by=rates.by, bins=rates.bins, seed=rates.seed)
                candidates = self._candidates_under(rival)
            row = {"prior": name, **forecast(candidates, spent, rates.seed, self._futures)}
            if groups is not None:
                row["new_targets"] = self._new_targets_needed(rival, *groups)
            rows.append(row)
        noise = noise_in(rates.survey, self._one_hour_rms)
        return Forecasts(pd.DataFrame(rows), rates, groups, noise, rates.provenance)

    @property
    def _overhead_hours(self) -> float:
        return amount(self.overhead, "overhead", "h", or_zero=True)

    @property
    def _futures(self) -> int:
        return max(self.trials, FUTURES)

    @property
    def _given_rms(self) -> Amount | None:
        """Empty text counts as none, as a notebook's parameter may be left so."""
        return None if str(self.rms) == "" else self.rms

    @property
    def _one_hour_rms(self) -> Amount:
        if self._given_rms is not None:
            return self._given_rms
        survey = self.rates.survey
        if survey._background.one_hour_rms is not None:
            return survey._background.one_hour_rms
        return f"{survey.objects['rms'].median():.3g} {survey.flux_unit}"

    def _no_forecast(self) -> Unanswered:
        if isinstance(self.rates.prior, FitBounds):
            return Unanswered(NOT_FIXED)
        return Unanswered(
            "This needs fluxes and noise, and the table has its own completeness instead."
        )

    def _candidates_under(self, rates: Rates) -> Candidates:
        return candidates_for(rates, self._one_hour_rms, self.candidates, self.candidate_columns)

    def _new_targets_needed(self, rates: Rates, higher: str, lower: str) -> float:
        """In each of two groups, or NaN if too many are."""
        rms = self._one_hour_rms
        overhead = self._overhead_hours
        contest = Contest.between(rates, higher, lower, rms, overhead=overhead, trials=self.trials)
        needed = contest.new_targets_needed()
        return float("nan") if needed is None else float(needed)
