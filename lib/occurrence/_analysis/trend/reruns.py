"""Simulated surveys of the same objects, and the tests for a varying rate on each."""

import numpy as np
from scipy.special import logsumexp, softmax

from occurrence._analysis.rates.rates import Rates
from occurrence._analysis.trend.logistic import TrendModel, has_dip
from occurrence._common import notation
from occurrence._common.arrays import Array
from occurrence._common.errors import quietly, whole
from occurrence._method.posterior import Posterior

MODEST = 3  # the least Bayes factor that counts as evidence
_QUANTILES = (np.arange(100) + 0.5) / 100
_MOST_CELLS = 2**20  # trials × objects, where a group costs as much as 20 objects


class Reruns:
    """Surveys of the objects behind `rates`, to the same depths, under other truths.

    Each method's `detected` has a row for each survey, and a column for each object.
    """

    def __init__(self, rates: Rates, trials: int) -> None:
        self.rates = rates
        self.rng = np.random.default_rng(rates.seed)
        # As in the effective size, a detection of unknown completeness counts as 1.
        self.p = np.nan_to_num(rates["all"].completeness, nan=1)
        self.alpha = rates["all"].false_alarm
        self.members: dict[str, Array] = {}
        if len(rates.groups) > 1:
            with quietly():
                self.members = rates.survey.groups(str(rates.by), rates.bins)
        affordable = max(_MOST_CELLS // (len(self.p) + 20 * len(self.members)), 50)
        self.trials = min(whole(trials, "trials"), affordable)

    def observe(self, chance: Array) -> Array:
        """Who is detected in each survey, given each object's chance of a real detection."""
        draws = self.rng.random((self.trials, len(self.p)))
        return np.asarray(draws < self.alpha + (1 - self.alpha) * chance)

    def posterior(self, detected: Array, members: Array | slice = slice(None)) -> Posterior:
        """The rate of some of the objects, in each survey."""
        found, p, alpha = np.broadcast_arrays(
            detected[:, members], self.p[members], self.alpha[members]
        )
        return Posterior(found, p, false_alarm=alpha)

    def favour_groups(self, detected: Array) -> Array:
        """Whether each survey favours a rate for each group over one rate."""
        groups = [self.posterior(detected, members) for members in self.members.values()]
        apart = sum(group.log_evidence for group in groups)
        together = self.posterior(detected).log_evidence
        return np.asarray(apart - together > np.log(MODEST))

    def find_trends(self, detected: Array, x: Array, scale: float) -> tuple[Array, Array]:
        """Whether each survey favours a line over one rate, and whether a dip over both."""
        known = ~np.isnan(x)

        def weigh(degree: int) -> tuple[Array, Array]:
            singles = np.ones(known.sum())
            model = TrendModel(x[known], self.p[known], self.alpha[known], singles, degree, scale)
            return model.weigh(detected[:, known], self.rng)

        flat = self.posterior(detected, known).log_evidence
        _, log_weights = weigh(degree=1)
        line = _log_evidence(log_weights)
        draws, log_weights = weigh(degree=2)
        curve = _log_evidence(log_weights)

        probability_dip = softmax(log_weights, axis=1) @ has_dip(draws, x[known])
        favours_line = line - flat > np.log(MODEST)
        favours_curve = curve - np.fmax(flat, line) > np.log(MODEST)
        return favours_line, favours_curve & (probability_dip > 0.5)

    def chance_of_gap(self) -> float:
        """How often one rate would put the highest group as surely above the lowest as today."""
        today = self._sureness_of_gap(self.rates.survey.detected[None])
        by_chance = self._sureness_of_gap(self.observe(self.rates["all"].mode * self.p))
        return float(np.mean(by_chance >= today))

    def gap_by_chance(self) -> str:
        """`chance_of_gap`, as a sentence."""
        return gap_words(self.chance_of_gap(), self.trials)

    def _sureness_of_gap(self, detected: Array) -> Array:
        """In each survey, it rises with the probability that the top group is above the bottom."""
        groups = [self.posterior(detected, members) for members in self.members.values()]
        order = np.argsort([-group.mode for group in groups], axis=0, kind="stable")
        quantiles = np.array([group.ppf(_QUANTILES) for group in groups])
        sureness = np.empty(len(detected))
        for survey in range(len(detected)):
            highest = quantiles[order[0, survey], survey]
            lowest = quantiles[order[-1, survey], survey]
            sureness[survey] = np.searchsorted(lowest, highest).mean()
        return sureness


def gap_words(chance: float, trials: int) -> str:
    """What `Reruns.chance_of_gap` means."""
    return (
        "If all had one rate, chance would put the highest group at least as surely above the "
        f"lowest as it is today in {notation.probability(chance, 0)} of {trials:,} simulated "
        "surveys."
    )


def _log_evidence(log_weights: Array) -> Array:
    """The ln of each survey's mean weight."""
    return np.asarray(logsumexp(log_weights, axis=1) - np.log(log_weights.shape[1]))
