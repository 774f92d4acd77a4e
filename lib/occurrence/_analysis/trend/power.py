"""What the tests for a varying rate would find, in simulated surveys of the same objects."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
from scipy.special import expit, logit

from occurrence._analysis.rates.rates import Rates
from occurrence._analysis.relation.covariate import Covariate, standardised
from occurrence._analysis.trend.reruns import MODEST, Reruns, gap_words
from occurrence._analysis.trend.result import on_prior
from occurrence._common.arrays import Array
from occurrence._method.completeness import chance_above
from occurrence._method.priors import Prior
from occurrence._report.escaping import escape
from occurrence._report.latex import Table, plain_table
from occurrence._report.result import Result, Unanswered

_HEADERS = {
    "truth": "If the truth is",
    "groups": "Groups (%)",
    "slope": "Slope (%)",
    "dip": "Dip (%)",
}

Truths = dict[str, Array]  # under each truth, each object's chance of a real detection


@dataclass(frozen=True, eq=False, repr=False)
class Power(Result):
    """How often each test finds a change in the rate, under each of several truths.

    Attributes
    ----------
    provenance : dict
        How it was made: the input's name and SHA-256, the options, and the version.
    """

    provenance: dict[str, Any]
    _shares: pd.DataFrame
    _trials: int
    _chance_of_gap: float | None  # None with no groups
    _rates: Rates

    def table(self) -> pd.DataFrame:
        """Give each test's power at full precision.

        Returns
        -------
        pandas.DataFrame
            A row for each ``truth``. The columns ``groups``, ``slope`` and ``dip``, where there is
            such a test, hold the fraction of simulated surveys that favour that model.
        """
        return self._shares.copy()

    def _words(self) -> list[str]:
        words = [self._note()]
        if self._chance_of_gap is not None:
            words.append(gap_words(self._chance_of_gap, self._trials))
        return words

    def _note(self) -> str:
        largest_error = 50 / self._trials**0.5  # binomial, at 50%
        note = (
            f"The percentage of {self._trials:,} simulated surveys that favour each model over one "
            f"rate by more than {MODEST} to 1. Each is good to {largest_error:.1f} points or "
            "better."
        )
        if "dip" in self._shares:
            note += (
                " A dip is a quadratic that probably has a minimum in range, and beats the linear "
                f"trend by {MODEST} to 1 too. A step is one standard deviation of the property."
            )
        return note

    def _tables(self) -> list[Table]:
        per_cent = 100 * self._shares.set_index("truth")
        data = per_cent.reset_index().rename(columns=_HEADERS)
        headers = [escape(header) for header in data.columns]
        caption = "What each test could have found."
        table = plain_table("power", caption, data, self._note(), headers=headers)
        return [self._rates._noted(table).noting(on_prior(self._rates))]


def measure_power(
    rates: Rates, covariate: Covariate | None, scale: float, trials: int
) -> Power | Unanswered:
    """Simulate surveys under each truth, and run each test on them."""
    reruns = Reruns(rates, trials)
    rate = float(rates["all"].mode)
    if not reruns.members and covariate is None:
        return Unanswered("With no groups and no column for a trend, there is no test to try.")
    if rate == 0:
        return Unanswered("The most probable rate is 0, so no test could find a change in it.")

    truths = {"one rate for all": rate * reruns.p}
    chance_of_gap = None
    if reruns.members:
        truths |= _truths_of_groups(reruns)
        chance_of_gap = reruns.chance_of_gap()
    x = None
    column = None
    if covariate is not None:
        x = covariate.of_all
        column = covariate.column
        truths |= _truths_of_trends(reruns, x)

    rows = []
    for truth, chance in truths.items():
        detected = reruns.observe(chance)
        row: dict[str, str | float] = {"truth": truth}
        if reruns.members:
            row["groups"] = reruns.favour_groups(detected).mean()
        if x is not None:
            found_slope, found_dip = reruns.find_trends(detected, x, scale)
            row["slope"] = found_slope.mean()
            row["dip"] = found_dip.mean()
        rows.append(row)
    record = rates.provenance | {"trend": column, "scale": scale, "trials": reruns.trials}
    return Power(record, pd.DataFrame(rows), reruns.trials, chance_of_gap, rates)


def _truths_of_groups(reruns: Reruns) -> Truths:
    modes = {name: reruns.rates[name].mode for name in reruns.members}
    fitted = np.zeros(len(reruns.p))
    for name, members in reruns.members.items():
        fitted[members] = modes[name]

    lowest = min(modes, key=lambda name: modes[name])
    without_lowest = fitted.copy()
    without_lowest[reruns.members[lowest]] = 0
    return {
        "each group's fitted rate": fitted * reruns.p,
        f"those rates, but no emitters in {lowest}": without_lowest * reruns.p,
    }


def _truths_of_trends(reruns: Reruns, x: Array) -> Truths:
    rate = reruns.rates["all"].mode
    t = _steps(x)
    truths = {}
    if not reruns.members:
        low, high = np.nanquantile(x, [1 / 3, 2 / 3])
        in_middle = (x >= low) & (x <= high)
        truths["no emitters in the middle third"] = np.where(in_middle, 0.0, rate * reruns.p)

    log_odds = logit(min(rate, 0.99)) + np.log(2) * t
    truths["odds that double with each step"] = expit(log_odds) * reruns.p

    prior = reruns.rates.prior
    if isinstance(prior, Prior):
        # To make an emitter brighter is to lower its threshold by the same factor.
        survey = reruns.rates.survey
        threshold = survey.snr * survey._rms / 2 ** t.clip(-30, 30)
        p = np.nan_to_num(chance_above(threshold, survey._distances, prior), nan=1)
        truths["one rate, and luminosities that double with each step"] = rate * p
    return truths


def _steps(x: Array) -> Array:
    """Each object's t, and 0 where it has no x."""
    return np.nan_to_num(standardised(x, x[~np.isnan(x)]))
