"""The posterior of the occurrence rate θ.

The prior on θ is flat from 0 to 1, so the posterior is the likelihood (likelihood.py), normalised::

    P(θ | data) = θᵏ Π_undetected (1 − θ p) / Z

for k detections, where p is an object's completeness. The paper quotes the mode, and the
highest-density intervals (summaries.py).
"""

from __future__ import annotations

from collections.abc import Callable
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from occurrence._common.arrays import (
    LEVELS,
    Array,
    FloatOrArray,
    Floats,
    as_detections,
    as_levels,
    decimals,
)
from occurrence._common.errors import InputError
from occurrence._common.quantities import as_numbers
from occurrence._method.hidden_emitters import Outcomes
from occurrence._method.likelihood import NO_ALARM, likelihood_of
from occurrence._method.multiples import chance_of_an_emitter, likelihood_by_component
from occurrence._method.numerics.chebyshev import Normalised, mean_of, normalise
from occurrence._method.numerics.curves import Curves, Tabulated
from occurrence._method.numerics.mode import find_mode
from occurrence._method.summaries import Distribution

_MOST_MISSED = 30_000  # the cost of their distribution grows as the square


class Posterior(Distribution):
    """The occurrence rate, given which objects were detected and each one's completeness.

    For k detections, and a flat prior on the rate θ::

        P(θ | data) ∝ θᵏ Π_undetected (1 − θ p)

    `estimate` makes these from a survey, as ``rates["all"]``. Make one yourself to bring your own
    completeness p, such as from injection tests. Rates, levels and chances are fractions, or
    Quantities such as ``5 * u.percent``.

    Parameters
    ----------
    detected : array_like of bool
        Whether each object was detected. Two dimensions make a batch, with one survey a row. Each
        result then has a leading axis of surveys, where one survey gives a float.
    completeness : float or array_like
        The chance of detecting each object if it emits, from 0 to 1, or one value for all. That
        of a detection cancels, so it may be NaN or masked, unless it may be a false alarm.
    false_alarm : float or array_like, default 0
        The chance α that noise alone gives a detection. A detection's factor is then
        α + (1 − α) θ p.
    components : int or array_like, default 1
        The number m of unresolved stars in each object. θ is then the rate of each star, and
        1 − θ p becomes (1 − θ p)^m. A detection of several stars needs its completeness.

    Attributes
    ----------
    detected, completeness, false_alarm, components : numpy.ndarray
        The input, with a value for each object.

    Examples
    --------
    The last object could not have been detected, so this is one in three, not one in four.

    >>> import occurrence
    >>> posterior = occurrence.Posterior([True, False, False, False], [1, 1, 1, 0])
    >>> posterior
    <Posterior: 33.3%, with 68.3% from 14.4% to 57.0%>
    >>> round(posterior.mean, 3)
    0.4
    """

    def __init__(
        self,
        detected: ArrayLike,
        completeness: ArrayLike,
        *,
        false_alarm: ArrayLike = 0.0,
        components: ArrayLike = 1,
    ) -> None:
        self.detected = as_detections(detected)
        p = as_numbers(completeness, "completeness", blanks=True)
        alpha = as_numbers(false_alarm, "false_alarm")
        self.completeness: Floats = _one_an_object(p, "completeness", self.detected.shape)
        self.false_alarm: Floats = _one_an_object(alpha, "false_alarm", self.detected.shape)
        if not _are_chances(alpha).all():
            raise InputError("The chance of a false alarm lies from 0 to 1.")
        m = as_numbers(components, "components")
        self.components = _one_an_object(m, "components", self.detected.shape)
        if not np.all((m >= 1) & np.isfinite(m) & (m == np.round(m))):
            raise InputError("The number of components is a whole number from 1 up.")
        self._has_multiples = bool((m > 1).any())

        self._sure = self.detected & (alpha < NO_ALARM)
        self._doubtful = self.detected & ~self._sure
        if not ((self._sure & (m == 1)) | _are_chances(p)).all():
            raise InputError(
                "Every non-detection needs a completeness from 0 to 1, and so does a detection "
                "that may be a false alarm, or has several components. Leave out any whose "
                "completeness is masked or missing."
            )
        self._batch = self.detected.shape[:-1]
        if self._has_multiples:
            self._likelihood = likelihood_by_component(*self._arrays)
        else:
            self._likelihood = likelihood_of(self._sure, self._doubtful, p, self.false_alarm)

    def __repr__(self) -> str:
        if self._batch:
            return f"<Posterior of {self._batch[0]} surveys>"
        return f"<Posterior: {self._in_brief()}>"

    def _in_brief(self) -> str:
        low, high = self.interval()
        return f"{self.mode:.1%}, with 68.3% from {low:.1%} to {high:.1%}"

    def pdf(self, rate: ArrayLike) -> FloatOrArray:
        """The posterior density.

        Parameters
        ----------
        rate : float or array_like
            Rates, as fractions.

        Returns
        -------
        float or numpy.ndarray
            The density at each, which is 0 outside 0 to 1.
        """
        rate = as_numbers(rate, "rate")
        surveys = len(self._likelihood.k)
        rows = np.broadcast_to(rate.ravel(), (surveys, rate.size))
        log_likelihood = self._likelihood.log(rows.clip(0, 1))
        density = np.exp(log_likelihood - self._normalised.log_integral)
        impossible = (rows < 0) | (rows > 1)
        return self._shaped(np.where(impossible, 0, density), rate.shape)

    @property
    def mode(self) -> FloatOrArray:
        """The most probable rate: 0 when nothing is detected, or no more than false alarms."""
        return self._shaped(self._mode)

    @property
    def mean(self) -> FloatOrArray:
        """The posterior mean of the rate."""
        return self._shaped(self.average(lambda rate: rate))

    @property
    def effective_size(self) -> FloatOrArray:
        """The sum of p: the size of a perfect survey that would expect as many detections.

        A detection of unknown completeness counts as 1. Each component counts.
        """
        p = np.nan_to_num(self.completeness, nan=1)
        return self._shaped((self.components * p).sum(axis=-1))

    @property
    def log_evidence(self) -> FloatOrArray:
        """The evidence, less the detections' constant factors: ln Z = ln ∫ θᵏ Π(1 − θ p) dθ."""
        return self._shaped(self._normalised.log_integral)

    def upper_limit(self, level: ArrayLike = LEVELS["95"]) -> FloatOrArray:
        """The figure to quote when nothing is detected.

        Parameters
        ----------
        level : float or array_like, default 0.955
            The probability that the rate lies under the limit.

        Returns
        -------
        float or numpy.ndarray
            The limit at each level, as a fraction.
        """
        return self.ppf(as_levels(level))

    def quote(self) -> str:
        """The rate of one survey, as text.

        Returns
        -------
        str
            The mode and its 68.3% interval, as in "20.6% (15.5–26.6%)". If the mode is 0, the
            95.5% upper limit.
        """
        if not np.any(self.mode):
            limit = self.upper_limit()
            return f"under {limit:.{decimals(limit)}%} (95.5% limit)"
        low, high = self.interval()
        places = decimals(high - low)
        return f"{self.mode:.{places}%} ({100 * low:.{places}f}–{high:.{places}%})"

    def average(self, function: Callable[[Array], Array]) -> Floats:
        """The posterior mean of a function of the rate: ∫ f(θ) P(θ | data) dθ.

        Parameters
        ----------
        function : callable
            A smooth function. It is given a column of rates, with a row for each survey, and may
            return several columns.

        Returns
        -------
        numpy.ndarray
            The mean of what it returns, with a row for each survey, even if there is only one.
        """
        return mean_of(function, self._curves)

    def emitter_probability(self) -> Floats:
        """Each object's chance of being an emitter.

        For a non-detection it is this, averaged over the posterior::

            θ (1 − p) / (1 − θ p)

        For a detection it is 1, less the chance that a false alarm is all there was. An object of
        several components counts if any of them emits.

        Returns
        -------
        numpy.ndarray
            The chances, in the shape of `detected`.
        """
        if self._has_multiples:
            chance = self.average(lambda rate: chance_of_an_emitter(rate, *self._arrays))
        else:
            chance = self.average(self._outcomes().chance_of_emitting)
        return np.where(self._sure, 1.0, chance.reshape(self.detected.shape))

    def missed_emitters(self) -> Floats:
        """The distribution of the number of emitters that went undetected.

        Returns
        -------
        numpy.ndarray
            The probability that exactly 0, 1, 2… of the undetected objects are emitters.

        Raises
        ------
        InputError
            For a batch, for over 30,000 non-detections, or for objects of several components.
        """
        undetected = ~self.detected
        if self._batch or self._has_multiples or undetected.sum() > _MOST_MISSED:
            raise InputError(
                f"This takes one survey of up to {_MOST_MISSED:,} non-detections, all single. "
                "For the mean number, sum emitter_probability() over them."
            )
        return self._outcomes().number_missed(undetected, self._doubtful, self._likelihood.k.item())

    @property
    def _arrays(self) -> tuple[Array, Array, Array, Array]:
        return self.detected, self.completeness, self.false_alarm, self.components

    def _outcomes(self) -> Outcomes:
        p = np.where(self._sure, 0.0, self.completeness)  # a sure detection's may be NaN
        return Outcomes.of(p, self._doubtful, self.false_alarm)

    @cached_property
    def _mode(self) -> Array:
        return find_mode(self._likelihood)

    @cached_property
    def _normalised(self) -> Normalised:
        return normalise(self._likelihood, self._mode)

    @property
    def _curves(self) -> Curves | Tabulated:
        return self._normalised.curves


def joined(parts: list[Posterior], join: Callable[[list[Array]], Array]) -> Posterior:
    """Several surveys as one, if `join` is `np.hstack`, or as a batch, if it is `np.stack`."""
    detected = join([part.detected for part in parts])
    completeness = join([part.completeness for part in parts])
    false_alarm = join([part.false_alarm for part in parts])
    components = join([part.components for part in parts])
    return Posterior(detected, completeness, false_alarm=false_alarm, components=components)


def _one_an_object(values: Array, name: str, shape: tuple[int, ...]) -> Array:
    if values.ndim and values.shape != shape:
        raise InputError(
            f"detected has shape {shape} and {name} {values.shape}: give one {name} an object."
        )
    return np.broadcast_to(values, shape)


def _are_chances(values: Array) -> Array:
    return (values >= 0) & (values <= 1)
