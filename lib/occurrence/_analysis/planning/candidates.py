"""Objects that could be observed next, and what hours on them would buy.

The rms falls as 1/√hours. Emitters are steady, so a second look that raises an object's
completeness from p₀ to p₁ finds only what the first would have missed:

    P(detection | θ, first look) = θ (p₁ − p₀) / (1 − θ p₀)

A new target has p₀ = 0. Where the survey has false alarms, each look risks one afresh, with the
object's own chance α, or the survey's mean for a new target.

Hours go where they add the most Fisher information on θ.
"""

from dataclasses import dataclass
from typing import Any

import numpy as np

from occurrence._analysis.arguments import stated_amount
from occurrence._analysis.rates.result import Rates
from occurrence._common.arrays import Array
from occurrence._common.errors import InputError, TableWarning, listing, warn
from occurrence._method.completeness import chance_above
from occurrence._method.distances import Distances
from occurrence._method.posterior import Posterior
from occurrence._method.priors import Prior
from occurrence._survey.candidates import read_candidates

SHORTEST_HOURS = 1 / 60
FUTURES = 2000  # simulated for a forecast
_MOST_CANDIDATES = 50_000


@dataclass(frozen=True, eq=False)
class Candidates:
    """Objects that could be observed, with a given telescope, to add to a survey."""

    now: Posterior
    prior: Prior
    threshold: float  # the faintest flux that an hour detects
    names: Array
    distances: Distances
    place: Array  # each one's position in the survey, or −1 for a new target

    @property
    def before(self) -> Array:
        return np.where(self.place < 0, 0, self.now.completeness[self.place])

    def after(self, hours: Array) -> Array:
        """Completeness after the last axis's hours on each. The deeper of two looks counts."""
        which = np.broadcast_to(np.arange(len(self.names)), hours.shape).ravel()
        threshold = self.threshold / np.sqrt(hours.ravel().clip(1e-30, 1e30))
        p = chance_above(threshold, self.distances[which], self.prior).reshape(hours.shape)
        p = np.nan_to_num(p)
        return np.maximum(self.before, np.where(hours > 0, p, 0))

    def false_alarm(self, after: Array) -> Array:
        """The chance of one in the new look. A look that is no deeper is not used."""
        alpha = self.now.false_alarm
        return np.where(self.place < 0, alpha.mean(), alpha[self.place]) * (after > self.before)

    def information(self, after: Array) -> Array:
        """The Fisher information gained, at the posterior mean of θ."""
        rate, before, alpha = self.now.mean, self.before, self.false_alarm(after)
        clean = (after - before) / (rate * (1 - rate * before) ** 2 * (1 - rate * after))
        false_share = alpha / np.maximum(self.detection_chance(after, rate), 1e-300)
        return np.asarray(clean * (1 - false_share))

    def detection_chance(self, after: Array, rates: Array) -> Array:
        """One row for each of the column of `rates`. False alarms count."""
        real = rates * (after - self.before) / np.maximum(1 - rates * self.before, 1e-100)
        alpha = self.false_alarm(after)
        return np.asarray(alpha + (1 - alpha) * real)

    def allocate(self, budget: float, overhead: float) -> Array:
        """Hours on each candidate: take the steps that buy most for their cost, while we can."""
        hours = np.zeros(len(self.names))
        if budget < overhead + SHORTEST_HOURS or not len(hours):
            return hours
        options = np.r_[0, np.geomspace(SHORTEST_HOURS, budget - overhead, 80)]
        cost = options + overhead * (options > 0)
        gain = self.information(self.after(options[:, None] + hours))

        # Follow each candidate's upper hull of gain against cost, so that its returns diminish.
        everyone, at, steps = np.arange(len(hours)), np.zeros(len(hours), dtype=int), []
        while True:
            extra = cost[:, None] - cost[at]
            returns = (gain - gain[at, everyone]) / np.where(extra > 0, extra, np.inf)
            best, moving = returns.argmax(0), np.flatnonzero(returns.max(0) > 1e-9)
            if not len(moving):
                break
            steps += [(-round(returns[best[i], i], 9), i, at[i], best[i]) for i in moving]
            at[moving] = best[moving]

        chosen, left = np.zeros_like(at), budget * (1 + 1e-12)
        for _, i, start, end in sorted(steps):
            if chosen[i] == start and cost[end] - cost[start] <= left:
                chosen[i], left = end, left - (cost[end] - cost[start])
        return np.asarray(options[chosen])

    def equal_time(self, budget: float, overhead: float) -> Array:
        return np.full(len(self.names), max(budget / max(len(self.names), 1) - overhead, 0))

    def nearest_first(self, budget: float, overhead: float) -> Array:
        """An hour on each that it would deepen, going outwards. Spare time is shared equally."""
        hours = np.zeros(len(self.names))
        order = np.argsort(self.distances.nominal, kind="stable")
        useful = order[(self.after(hours + 1) > self.before + 1e-6)[order]]
        chosen = useful[: int(budget // (1 + overhead))]
        hours[chosen] = budget / max(len(chosen), 1) - overhead
        return hours

    def futures(self, hours: Array, rates: Array, rng: np.random.Generator) -> Posterior:
        """The posterior after observing, in one simulated future for each true rate."""
        after, is_new, n = self.after(hours), self.place < 0, len(self.now.detected)
        place = np.where(is_new, n + is_new.cumsum() - 1, self.place)
        detected, p, alpha = (
            np.tile(np.r_[today, np.zeros(is_new.sum(), today.dtype)], (len(rates), 1))
            for today in (self.now.detected, self.now.completeness, self.now.false_alarm)
        )
        chance = self.detection_chance(after, rates[:, None])
        found = rng.random(chance.shape) < chance

        # A miss and then a detection have a likelihood in proportion to α + (1 − α) θ gain. Where
        # gain < 0, that is the likelihood of a non-detection with p = −(1 − α) gain / α.
        risk = self.false_alarm(after)
        odds = risk / np.maximum(1 - risk, 1e-100)
        gain = after - self.before - odds * self.before
        like = np.where(gain >= 0, gain, -gain / np.maximum(odds, 1e-300))
        detected[:, place], p[:, place] = found & (gain >= 0), np.where(found, like, after)
        alpha[:, place] = risk
        return Posterior(detected, p, false_alarm=alpha)

    def widths(self, hours: Array, seed: int, trials: int = FUTURES) -> Array:
        """The 68.3% interval's width in futures whose rates are drawn from today's posterior."""
        rng = np.random.default_rng(seed)
        trials = int(np.clip(2**22 // (len(self.now.detected) + len(hours)), 20, trials))
        low, high = self.futures(hours, self.now.draw(trials, seed=rng), rng).interval()
        return np.asarray(high - low)


def candidates_for(rates: Rates, rms: object, table: Any = None, columns: Any = None) -> Candidates:
    """The objects in `table`, or else the survey's own non-detections."""
    survey = rates.survey
    threshold = survey.snr * stated_amount(rms, "--rms", survey._signal_for("A plan").flux_unit)
    assert isinstance(rates.prior, Prior)
    if table is None and columns:
        raise InputError("--candidate-column describes a table of candidates: give --candidates.")
    if table is None:
        place = np.flatnonzero(~survey.detected)
        names, distances = survey.objects["name"].to_numpy()[place], survey._distances[place]
    else:
        names, distances, place = read_candidates(table, survey, columns)
        done = (place >= 0) & survey.detected[place]
        if done.any():
            warn(
                f"Already detected, so left out of the plan: {listing(names[done])}.", TableWarning
            )
        names, distances, place = names[~done], distances[~done], place[~done]
    if len(names) > _MOST_CANDIDATES:
        raise InputError(
            f"A plan takes up to {_MOST_CANDIDATES:,} objects. Give fewer --candidates."
        )
    return Candidates(rates["all"], rates.prior, threshold, names, distances, place)
