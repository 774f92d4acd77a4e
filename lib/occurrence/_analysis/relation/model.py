"""A rate and a luminosity that both depend on x.

With t the standardised x, an object emits with probability θ, and an emitter's log10 L is normal:

    ln [θ / (1 − θ)] = a + b t,        mean μ = c + d t,        scatter σ

    P(data) = Π_detected θ · N(log L | μ, σ² + error²)  ·  Π_undetected (1 − θ p)

Here p = P(log L ≥ log threshold) is the object's completeness. Without a and b, θ is 1, and this is
censored regression. Three more parameters serve only to test the fit: see misfits.py.
"""

from dataclasses import dataclass

import numpy as np
from scipy.special import log_expit, ndtr

from occurrence._common.arrays import Array

RATE = ("a", "b")
LUMINOSITY = ("c", "d", "ln_scatter")

# The σ of each Gaussian prior. That on a is logistic instead, which is flat in θ at the mean x.
PRIOR_WIDTHS = {
    "b": 2.0,
    "c": 2.0,
    "d": 2.0,
    "ln_scatter": 1.0,
    "curvature": 1.0,
    "widening": 1.0,
    "skew": 1.0,
}
USUAL_SCATTER = 0.5  # dex, the median of its prior

_BLOCK = 2**14  # terms at a time: keeps the work in cache, and the memory flat
_TINY = 1e-300  # keeps a logarithm finite

Parameters = dict[str, Array]  # each has a row for each draw, and one column


@dataclass(frozen=True)
class Points:
    """Objects' luminosities or thresholds, in dex from the mean of the detections."""

    t: Array
    dex: Array
    error: Array

    def __getitem__(self, keep: Array) -> "Points":
        return Points(self.t[keep], self.dex[keep], self.error[keep])


@dataclass(frozen=True)
class Doubtful:
    """Detections that may be false alarms, or whose luminosity is unknown (NaN)."""

    luminosities: Points
    thresholds: Points
    false_alarm: Array  # its chance, times its density in log L where L is known


@dataclass(frozen=True)
class Model:
    """A survey's objects, and the names of the parameters to fit to them."""

    detections: Points
    limits: Points
    doubtful: Doubtful
    names: tuple[str, ...]

    def log_posterior(self, draws: Array) -> Array:
        """ln (prior × likelihood) but for a constant. `draws` has a column for each name."""
        objects = len(self.detections.t) + len(self.limits.t) + len(self.doubtful.false_alarm)
        step = max(_BLOCK // objects, 1)
        log_likelihoods = []
        for start in range(0, len(draws), step):
            block = self._named(draws[start : start + step])
            log_likelihoods.append(self._log_likelihood(block))
        return np.asarray(np.concatenate(log_likelihoods) + _log_prior(self._named(draws)))

    def _named(self, draws: Array) -> Parameters:
        return {name: draws[:, [column]] for column, name in enumerate(self.names)}

    def _log_likelihood(self, parameters: Parameters) -> Array:
        emits = _rate(parameters, self.detections.t)
        log_detected = np.log(emits) + _log_density(parameters, self.detections)
        log_missed = np.log(_chance_of_miss(parameters, self.limits) + _TINY)
        total = log_detected.sum(axis=1) + log_missed.sum(axis=1)
        if len(self.doubtful.false_alarm):
            total += np.log(_chance_of_doubtful(parameters, self.doubtful) + _TINY).sum(axis=1)
        return np.asarray(total)


def _log_prior(parameters: Parameters) -> Array:
    terms = []
    for name, value in parameters.items():
        if name == "a":
            terms.append(log_expit(value) + log_expit(-value))
        else:
            terms.append(-((value / PRIOR_WIDTHS[name]) ** 2) / 2)
    return np.asarray(np.hstack(terms).sum(axis=1))


def scatter_of(ln_scatter: Array) -> Array:
    """σ in dex. The parameter is ln (σ / its prior's median)."""
    return np.asarray(USUAL_SCATTER * _exp(ln_scatter))


def _exp(power: Array) -> Array:
    """It does not overflow, however wild a draw is."""
    return np.asarray(np.exp(np.minimum(power, 100)))


def _rate(parameters: Parameters, t: Array) -> Array | float:
    """θ, for each draw and object."""
    if "a" not in parameters:
        return 1.0
    odds_against = _exp(-parameters["a"] - parameters["b"] * t)
    return np.asarray(1 / (1 + odds_against))


def _sigmas(parameters: Parameters, points: Points) -> tuple[Array, Array]:
    """How far each point lies above the mean, in σ with its error, and the dex in one such σ."""
    mean = parameters["c"] + parameters["d"] * points.t
    if "curvature" in parameters:
        mean = mean + parameters["curvature"] * (points.t**2 - 1)
    ln_scatter = parameters["ln_scatter"]
    if "widening" in parameters:
        ln_scatter = ln_scatter + parameters["widening"] * points.t

    width = np.sqrt(scatter_of(ln_scatter) ** 2 + points.error**2)
    z = (points.dex - mean) / width
    if "skew" in parameters:  # Jones and Pewsey's sinh-arcsinh distribution
        angle = np.arcsinh(z) - parameters["skew"].clip(-10, 10)
        stretch = np.cosh(angle) / np.sqrt(1 + z**2)
        return np.sinh(angle), width / stretch
    return z, width


def _log_density(parameters: Parameters, luminosities: Points) -> Array:
    """ln N(log L | μ, σ² + error²)."""
    z, width = _sigmas(parameters, luminosities)
    return np.asarray(-(z**2) / 2 - np.log(np.sqrt(2 * np.pi) * width))


def _chance_of_miss(parameters: Parameters, thresholds: Points) -> Array:
    """1 − θ p: the object is dark, or it emits under its threshold."""
    emits = _rate(parameters, thresholds.t)
    z, _ = _sigmas(parameters, thresholds)
    return np.asarray(1 - emits + emits * ndtr(z))


def _chance_of_doubtful(parameters: Parameters, doubtful: Doubtful) -> Array:
    """The object's own signal was seen, or else it was missed and the alarm is false."""
    luminosities = doubtful.luminosities
    missed = _chance_of_miss(parameters, doubtful.thresholds)
    measured = _rate(parameters, luminosities.t) * np.exp(_log_density(parameters, luminosities))
    seen = np.where(np.isnan(luminosities.dex), 1 - missed, measured)
    return np.asarray(seen + missed * doubtful.false_alarm)
