"""Objects that could be observed next, and what hours on them would buy.

The rms falls as 1/√hours. Emitters are steady, so a second look that raises an object's
completeness from p₀ to p₁ finds only what the first would have missed:

    q = P(detection | θ, first look) = θ (p₁ − p₀) / (1 − θ p₀)

A new target has p₀ = 0. Where the survey has false alarms, each look risks one afresh, and q
becomes α + (1 − α) q. Here α is the object's own chance, or the survey's mean for a new target.
"""

from dataclasses import dataclass

import numpy as np

from occurrence._analysis.arguments import stated_amount
from occurrence._analysis.fit.bounds import NOT_FIXED
from occurrence._analysis.rates.rates import Rates
from occurrence._common.arrays import Array
from occurrence._common.errors import InputError, TableWarning, listing, warn
from occurrence._common.options import option
from occurrence._common.types import Amount, Choice, TableLike
from occurrence._method.completeness import chance_above
from occurrence._method.distances import Distances
from occurrence._method.posterior import Posterior
from occurrence._method.priors import Prior
from occurrence._reader.candidates import read_candidates
from occurrence._survey.survey import Survey

FUTURES = 2000  # simulated for a forecast
NEW = -1  # the position of a target that is not in the survey
_MOST_CANDIDATES = 50_000
_MOST_LOOKS = 2**22  # in all the futures together, to bound the memory


@dataclass(frozen=True, eq=False)
class Candidates:
    """Objects that could be observed, with a given telescope, to add to a survey."""

    now: Posterior
    prior: Prior
    threshold: float  # the faintest flux that an hour detects
    names: Array
    distances: Distances
    position: Array  # of each in the survey, or NEW

    def __len__(self) -> int:
        return len(self.names)

    @property
    def is_new(self) -> Array:
        return np.asarray(self.position == NEW)

    @property
    def before(self) -> Array:
        """p₀, each one's completeness today."""
        return np.where(self.is_new, 0, self.now.completeness[self.position])

    def after(self, hours: Array) -> Array:
        """p₁, after the last axis's hours on each. The deeper of two looks counts."""
        candidate = np.broadcast_to(np.arange(len(self)), hours.shape).ravel()
        threshold = self.threshold / np.sqrt(hours.ravel().clip(1e-30, 1e30))
        p = chance_above(threshold, self.distances[candidate], self.prior)
        p = np.nan_to_num(p).reshape(hours.shape)
        return np.maximum(self.before, np.where(hours > 0, p, 0))

    def false_alarm(self, after: Array) -> Array:
        """α, the chance of one in the new look. A look that is no deeper is not used."""
        today = self.now.false_alarm
        alpha = np.where(self.is_new, today.mean(), today[self.position])
        return np.where(after > self.before, alpha, 0.0)

    def detection_chance(self, after: Array, rates: Array | float) -> Array:
        """q, false alarms included. A column of `rates` gives a row for each."""
        real = rates * (after - self.before) / np.maximum(1 - rates * self.before, 1e-100)
        alpha = self.false_alarm(after)
        return np.asarray(alpha + (1 - alpha) * real)

    def mean_detection_chance(self, after: Array) -> Array:
        """q, averaged over today's posterior of θ."""
        return np.asarray(self.now.average(lambda rates: self.detection_chance(after, rates))[0])

    def information(self, after: Array) -> Array:
        """The Fisher information that each look gives on θ, at its posterior mean.

        I = (dq/dθ)² / (q (1 − q)) = (p₁ − p₀) / (θ (1 − θp₀)² (1 − θp₁)) · (1 − α / q)
        """
        rate = float(self.now.mean)
        before = self.before
        without_alarms = (after - before) / (rate * (1 - rate * before) ** 2 * (1 - rate * after))
        q = np.maximum(self.detection_chance(after, rate), 1e-300)
        return np.asarray(without_alarms * (1 - self.false_alarm(after) / q))

    def futures(self, hours: Array, rates: Array, rng: np.random.Generator) -> Posterior:
        """The posterior after observing, in one simulated future for each true rate."""
        after = self.after(hours)
        alpha = self.false_alarm(after)
        chance = self.detection_chance(after, rates[:, None])
        found = rng.random(chance.shape) < chance

        # A miss and then a detection have a likelihood in proportion to α + (1 − α) θ gain. Where
        # gain < 0, that is the likelihood of a non-detection with p = −(1 − α) gain / α.
        odds = alpha / np.maximum(1 - alpha, 1e-100)
        gain = after - self.before - odds * self.before
        p_if_found = np.where(gain >= 0, gain, -gain / np.maximum(odds, 1e-300))

        trials = len(rates)
        detected = self._updated(self.now.detected, found & (gain >= 0), trials)
        p = self._updated(self.now.completeness, np.where(found, p_if_found, after), trials)
        false_alarm = self._updated(self.now.false_alarm, alpha, trials)
        return Posterior(detected, p, false_alarm=false_alarm)

    def widths(self, hours: Array, seed: int, trials: int = FUTURES) -> Array:
        """The 68.3% interval's width in futures whose rates are drawn from today's posterior."""
        rng = np.random.default_rng(seed)
        objects = len(self.now.detected) + len(self)
        trials = int(np.clip(_MOST_LOOKS // objects, 20, trials))
        rates = np.asarray(self.now.draw(trials, seed=rng))
        low, high = self.futures(hours, rates, rng).interval()
        return np.asarray(high - low)

    def _updated(self, today: Array, looks: Array, trials: int) -> Array:
        """A row for each future: the survey and then the new targets, with the looks put in."""
        new_targets = np.zeros(self.is_new.sum(), today.dtype)
        values = np.tile(np.concatenate([today, new_targets]), (trials, 1))
        column = np.where(self.is_new, len(today) + self.is_new.cumsum() - 1, self.position)
        values[:, column] = looks
        return values


def expected_missed(posterior: Posterior) -> float:
    """The mean number of emitters among the non-detections."""
    return float(posterior.emitter_probability()[~posterior.detected].sum())


def interval_width(posterior: Posterior) -> float:
    """Of the 68.3% interval, as a fraction."""
    low, high = posterior.interval()
    return float(high - low)


def noise_in(survey: Survey, rms: Amount) -> tuple[float, str]:
    """A telescope's rms in the survey's unit of flux, and that unit."""
    unit = survey._signal_for("A plan").flux_unit
    return stated_amount(rms, option("rms"), unit), unit


def candidates_for(
    rates: Rates, rms: Amount, table: TableLike | None = None, columns: Choice = None
) -> Candidates:
    """The objects in `table`, or else the survey's own non-detections."""
    survey = rates.survey
    noise, _ = noise_in(survey, rms)
    if not isinstance(rates.prior, Prior):
        raise InputError(NOT_FIXED)

    if table is not None:
        names, distances, position = _undetected_in(table, survey, columns)
    elif columns:
        raise InputError(
            f"{option('candidate_columns')} describes a table of candidates: "
            f"give {option('candidates')}."
        )
    else:
        position = np.flatnonzero(~survey.detected)
        names = survey.objects["name"].to_numpy()[position]
        distances = survey._distances[position]

    if len(names) > _MOST_CANDIDATES:
        raise InputError(
            f"A plan takes up to {_MOST_CANDIDATES:,} objects. Give fewer {option('candidates')}."
        )
    return Candidates(rates["all"], rates.prior, survey.snr * noise, names, distances, position)


def _undetected_in(
    table: TableLike, survey: Survey, columns: Choice
) -> tuple[Array, Distances, Array]:
    """Names, distances and positions, without those that the survey has detected already."""
    names, distances, position = read_candidates(table, survey, columns)
    detected = (position != NEW) & survey.detected[position]
    if detected.any():
        left_out = listing(names[detected])
        warn(f"Already detected, so left out of the plan: {left_out}.", TableWarning)
    return names[~detected], distances[~detected], position[~detected]
