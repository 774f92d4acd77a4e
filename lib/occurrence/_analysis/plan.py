"""What to observe next, and what it will buy.

The rms falls as 1/√hours. Emitters are steady, so a second look that raises an object's
completeness from p₀ to p₁ finds only what the first would have missed:

    P(detection | θ, first look) = θ (p₁ − p₀) / (1 − θ p₀)

A new target has p₀ = 0. Hours go where they add the most Fisher information on θ.
"""

from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from occurrence._analysis.rates import estimate
from occurrence._method.arrays import Array
from occurrence._method.completeness import chance_above
from occurrence._method.distances import Distances
from occurrence._method.errors import InputError, listing, positive, warn, whole
from occurrence._method.posterior import Posterior
from occurrence._method.priors import Prior
from occurrence._survey.candidates import read_candidates
from occurrence._survey.survey import Survey, distances_of, signal_for
from occurrence._survey.units import parse_quantity

SHORTEST_HOURS = 1 / 60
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

    def information(self, after: Array) -> Array:
        """The Fisher information gained, at the posterior mean of θ."""
        rate, before = self.now.mean, self.before
        return np.asarray((after - before) / (rate * (1 - rate * before) ** 2 * (1 - rate * after)))

    def detection_chance(self, after: Array, rates: Array) -> Array:
        """One row for each of the column of `rates`."""
        return np.asarray(
            rates * (after - self.before) / np.maximum(1 - rates * self.before, 1e-100)
        )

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
        p = np.r_[self.now.completeness, np.zeros(is_new.sum())]
        p[place] = after
        detected = np.tile(np.r_[self.now.detected, np.zeros(is_new.sum(), bool)], (len(rates), 1))
        chance = self.detection_chance(after, rates[:, None])
        detected[:, place] = rng.random(chance.shape) < chance
        return Posterior(detected, np.broadcast_to(p, detected.shape))

    def widths(self, hours: Array, seed: int, trials: int = 2000) -> Array:
        """The 68.3% interval's width in futures whose rates are drawn from today's posterior."""
        rng = np.random.default_rng(seed)
        trials = int(np.clip(2**22 // (len(self.now.detected) + len(hours)), 20, trials))
        low, high = self.futures(hours, self.now.draw(trials, seed=rng), rng).interval()
        return np.asarray(high - low)


def candidates_for(
    survey: Survey, prior: Any, rms: object, table: Any = None, columns: Any = None
) -> Candidates:
    """The objects in `table`, or else the survey's own non-detections."""
    signal = signal_for(survey, "A plan")
    threshold = survey.snr * parse_quantity(rms, signal.flux_unit, "--rms")
    rates = estimate(survey, prior)
    assert rates.prior is not None
    if table is None:
        place = np.flatnonzero(~survey.detected)
        names, distances = survey.objects["name"].to_numpy()[place], distances_of(survey)[place]
    else:
        names, distances, place = read_candidates(table, survey, columns)
        done = (place >= 0) & survey.detected[place]
        if done.any():
            warn(f"Already detected, so left out of the plan: {listing(names[done])}.")
        names, distances, place = names[~done], distances[~done], place[~done]
    if len(names) > _MOST_CANDIDATES:
        raise InputError(
            f"A plan takes up to {_MOST_CANDIDATES:,} objects. Give fewer --candidates."
        )
    return Candidates(rates["all"], rates.prior, threshold, names, distances, place)


@dataclass(frozen=True, eq=False)
class Plan:
    """What `plan` returns. Widths are those of the 68.3% interval, as fractions."""

    targets: pd.DataFrame  # name, hours, completeness_before and _after, detection_chance
    hours_used: float  # overheads included
    expected_detections: float
    width_now: float
    expected_width: float


def plan(
    survey: Survey,
    prior: Any = None,
    *,
    rms: str,
    hours: float,
    overhead: float = 0.25,
    candidates: Any = None,
    candidate_columns: Any = None,
    seed: int = 0,
) -> Plan:
    """Share out `hours` so as to narrow the interval on the survey's rate.

    `rms`, such as `"2 uJy"`, is what the telescope reaches in one hour, and each target costs
    `overhead` hours more. `candidates` is a table of names and distances; without one, the plan
    returns to the survey's own non-detections.
    """
    options = candidates_for(survey, prior, rms, candidates, candidate_columns)
    return make_plan(options, hours, overhead, seed)


def make_plan(options: Candidates, budget: float, overhead: float, seed: int) -> Plan:
    budget, overhead = positive(budget, "--hours"), positive(overhead, "--overhead", or_zero=True)
    hours = options.allocate(budget, overhead)
    if not hours.any():
        warn("No candidate gains from these hours. Give more hours, a lower rms or new candidates.")
    after = options.after(hours)
    targets = pd.DataFrame(
        {
            "name": options.names,
            "hours": hours,
            "completeness_before": options.before,
            "completeness_after": after,
            "detection_chance": options.now.average(partial(options.detection_chance, after))[0],
        }
    )[hours > 0]
    order = np.argsort(-targets["detection_chance"].round(6).to_numpy(), kind="stable")
    low, high = options.now.interval()
    return Plan(
        targets.iloc[order].reset_index(drop=True),
        hours_used=float(hours.sum() + overhead * len(targets)),
        expected_detections=float(targets["detection_chance"].sum()),
        width_now=high - low,
        expected_width=float(options.widths(hours, whole(seed, "seed", least=0)).mean()),
    )
