"""What the tests for a varying rate would find, in simulated surveys of the same objects."""

import numpy as np
import pandas as pd
from scipy.special import expit, logit, logsumexp, softmax

from occurrence._analysis.rates.result import Rates
from occurrence._analysis.trend.efron_petrosian import LEVEL, Drift, truncated_z
from occurrence._analysis.trend.logistic import TrendModel, has_dip, powers
from occurrence._common.arrays import Array
from occurrence._common.errors import quietly, whole
from occurrence._method.completeness import chance_above
from occurrence._method.posterior import Posterior
from occurrence._method.priors import Prior
from occurrence._report.latex import escape, plain_table
from occurrence._report.result import Finding, Result

MODEST = 3  # the least Bayes factor that counts as evidence
_ROUNDS = (500, 500, 4000)
_QUANTILES = (np.arange(100) + 0.5) / 100


class Reruns:
    """Surveys of the objects behind `rates`, to the same depths, under other skies."""

    def __init__(self, rates: Rates, trials: int) -> None:
        self.rates, self.rng = rates, np.random.default_rng(rates.seed)
        # As in the effective size, a detection of unknown completeness counts as 1.
        self.p, self.alpha = (
            np.nan_to_num(rates["all"].completeness, nan=1),
            rates["all"].false_alarm,
        )
        with quietly():
            self.members = rates.survey.groups(str(rates.by)) if len(rates.groups) > 1 else {}
        affordable = max(2**20 // (len(self.p) + 20 * len(self.members)), 50)
        self.trials = min(whole(trials, "trials"), affordable)

    def observe(self, chance: Array) -> Array:
        """Who is detected in each survey, given each object's chance of a real detection."""
        draws = self.rng.random((self.trials, len(self.p)))
        return np.asarray(draws < self.alpha + (1 - self.alpha) * chance)

    def posterior(self, detected: Array, i: Array | slice = slice(None)) -> Posterior:
        found, p, alpha = np.broadcast_arrays(detected[:, i], self.p[i], self.alpha[i])
        return Posterior(found, p, false_alarm=alpha)

    def favour_groups(self, detected: Array) -> Array:
        apart = sum(self.posterior(detected, i).log_evidence for i in self.members.values())
        return np.asarray(apart - self.posterior(detected).log_evidence > np.log(MODEST))

    def find_trends(self, detected: Array, x: Array, scale: float) -> tuple[Array, Array]:
        """Whether each survey favours a line over one rate, and whether a dip over both."""
        i = ~np.isnan(x)
        evidence = [self.posterior(detected, i).log_evidence]
        for degree in (1, 2):
            model = TrendModel(x[i], self.p[i], self.alpha[i], degree, scale)
            draws, log_weights = model.weigh(detected[:, i], _ROUNDS, self.rng)
            evidence.append(logsumexp(log_weights, axis=1) - np.log(len(draws)))
        flat, line, curve = evidence
        dips = softmax(log_weights, axis=1) @ has_dip(draws, x[i]) > 0.5
        return line - flat > np.log(MODEST), dips & (curve - np.fmax(flat, line) > np.log(MODEST))

    def gap_by_chance(self) -> str:
        """How often one rate would put the highest group as surely above the lowest."""

        def sureness(detected: Array) -> Array:
            groups = [self.posterior(detected, i) for i in self.members.values()]
            order = np.argsort([-group.mode for group in groups], axis=0, kind="stable")
            rates = np.array([group.ppf(_QUANTILES) for group in groups])
            high, low = (rates[end, np.arange(len(detected))] for end in order[[0, -1]])
            return np.array([np.searchsorted(b, a).mean() for a, b in zip(high, low, strict=True)])

        today = sureness(self.rates.survey.detected[None])
        share = np.mean(sureness(self.observe(self.rates["all"].mode * self.p)) >= today)
        return (
            "If all had one rate, chance would put the highest group at least as surely above the "
            f"lowest as it is today in {share:.0%} of {self.trials:,} simulated surveys."
        )

    def drift_power(self, rate: float, x: Array, boost: Array) -> float:
        """How often the test of luminosities notices that they are `boost` times the prior's."""
        assert isinstance(self.rates.prior, Prior)
        depth, noticed = self.rates.survey._observations("A trend").depth, 0
        for _ in range(self.trials):
            emits = np.flatnonzero((self.rng.random(len(x)) < rate) & ~np.isnan(x))
            luminosity = boost[emits] * self.rates.prior.ppf(self.rng.random(len(emits)))
            seen = luminosity >= depth[emits]
            z = truncated_z(luminosity[seen], depth[emits][seen], x[emits][seen])
            noticed += Drift(seen.sum(), z).p < LEVEL
        return noticed / self.trials


def power(rates: Rates, trend: str | None, scale: float, trials: int) -> Result:
    """A row for each sky, and a column for each test."""
    reruns, survey = Reruns(rates, trials), rates.survey
    rate, p, members = rates["all"].mode, reruns.p, reruns.members
    if not members and trend is None:
        return Finding(["With no groups and no column for a trend, there is no test to try."])
    if not rate:
        return Finding(["The most probable rate is 0, so no test could find a change in it."])
    skies, words = {"one rate for all": rate * p}, []
    if members:
        fitted, lowest = np.zeros(len(p)), min(members, key=lambda name: rates[name].mode)
        for name, i in members.items():
            fitted[i] = rates[name].mode
        skies["each group's fitted rate"] = fitted * p
        fitted[members[lowest]] = 0
        skies[f"those rates, but no emitters in {lowest}"] = fitted * p
        words.append(reruns.gap_by_chance())
    if trend is not None:
        x = survey._property(trend, "The trend's column").values
        t = np.nan_to_num(powers(x, x[~np.isnan(x)], 1)[1])
        if not members:
            low, high = np.nanquantile(x, [1 / 3, 2 / 3])
            skies["no emitters in the middle third"] = rate * p * ~((x >= low) & (x <= high))
        skies["odds that double with each step"] = expit(logit(min(rate, 0.99)) + np.log(2) * t) * p
        if isinstance(rates.prior, Prior):
            boost = 2 ** t.clip(-30, 30)
            threshold = survey.snr * survey._rms / boost
            deeper = np.nan_to_num(chance_above(threshold, survey._distances, rates.prior), nan=1)
            skies["one rate, and luminosities that double with each step"] = rate * deeper
            words.append(
                "Where luminosities double with each step, the test of luminosities notices in "
                f"{reruns.drift_power(rate, x, boost):.0%} of surveys."
            )

    rows = []
    for sky, chance in skies.items():
        detected = reruns.observe(chance)
        found = {"Groups (%)": reruns.favour_groups(detected)} if members else {}
        if trend is not None:
            found["Slope (%)"], found["Dip (%)"] = reruns.find_trends(detected, x, scale)
        rows.append({"If the truth is": sky} | {k: 100 * v.mean() for k, v in found.items()})
    data = pd.DataFrame(rows)
    note = (
        f"The percentage of {reruns.trials:,} simulated surveys that favour each model over one "
        f"rate by more than {MODEST} to 1. Each is good to {50 / reruns.trials**0.5:.1f} points or "
        "better."
    )
    if trend is not None:
        note += (
            " A dip is a quadratic that probably has a minimum in range, and beats the line by as "
            "much. A step is one standard deviation of the property."
        )
    table = plain_table(
        "power", "What each test could have found.", data, note, 1, "|".join(map(escape, data))
    )
    record = rates.provenance | {"trend": trend, "scale": scale, "trials": reruns.trials}
    return Finding([note, *words], [table], None, record)
