"""A rate and a luminosity that both depend on x, and on any other columns.

X holds an object's columns, each standardised, and the first is t, the standardised x. A star emits
with probability θ, and an emitter's log10 L is normal, with mean μ, scatter σ and density f:

    ln [θ / (1 − θ)] = a + X b,        μ = c + X d,        ln σ = s + w t

A star is dark or fainter than L with probability G(L) = 1 − θ + θ P(an emitter is fainter than L).
An object of m unresolved stars is taken to be as bright as its brightest, so

    P(data) = Π_detected m θ f(L) G(L)^(m − 1)  ·  Π_undetected G(threshold)^m

For a single star those factors are θ f(L), and 1 − θ p, where p is its completeness. Without a and
b, θ is 1, and this is censored regression. Without w, all share one scatter. Two more parameters
serve only to test the fit: see misfits.py.
"""

from collections.abc import Callable
from dataclasses import dataclass
from typing import TypeVar

import numpy as np
from scipy.special import log_expit, ndtr

from occurrence._common.arrays import Array

RATE = ("a", "b")
LUMINOSITY = ("c", "d", "ln_scatter")
WIDENING = ("widening",)  # w
_SLOPES = ("b", "d")  # each has a value for each column of X

# The σ of each Gaussian prior. That on a is logistic instead, which is flat in θ at the mean x.
PRIOR_WIDTHS = {
    "b": 2.0,
    "c": 2.0,
    "d": 2.0,
    "ln_scatter": 1.0,
    "curvature": 1.0,
    "widening": 0.5,
    "skew": 1.0,
}
USUAL_SCATTER = 0.5  # dex, the median of its prior

_BLOCK = 2**14  # terms at a time: keeps the work in cache, and the memory flat
_MOST_OBJECTS = 2**11  # in such a block
_TINY = 1e-300  # keeps a logarithm finite

Parameters = dict[str, Array]  # each has a row for each draw


@dataclass(frozen=True)
class Points:
    """Objects' luminosities or thresholds, in dex from the mean of the detections."""

    columns: Array  # X, with a row for each object
    dex: Array
    error: Array
    components: Array  # m
    count: Array  # how many objects each point stands for

    def __getitem__(self, keep: Array | slice) -> "Points":
        arrays = self.columns, self.dex, self.error, self.components, self.count
        return Points(*(array[keep] for array in arrays))

    @property
    def t(self) -> Array:
        """The standardised x."""
        return self.columns[:, 0]


@dataclass(frozen=True)
class Doubtful:
    """Detections that may be false alarms, or whose luminosity is unknown (NaN)."""

    luminosities: Points
    thresholds: Points
    false_alarm: Array  # its chance, times its density in log L where L is known

    def __getitem__(self, keep: slice) -> "Doubtful":
        return Doubtful(self.luminosities[keep], self.thresholds[keep], self.false_alarm[keep])

    @property
    def count(self) -> Array:
        """How many objects each stands for."""
        return self.luminosities.count


Kind = TypeVar("Kind", Points, Doubtful)


@dataclass(frozen=True)
class Model:
    """A survey's objects, and the names of the parameters to fit to them."""

    detections: Points
    limits: Points
    doubtful: Doubtful
    names: tuple[str, ...]

    @property
    def size(self) -> int:
        """How many numbers make up one draw."""
        return sum(self._size_of(name) for name in self.names)

    def named(self, draws: Array) -> Parameters:
        """Each parameter's own columns of `draws`, which has them in the order of `names`."""
        parameters = {}
        start = 0
        for name in self.names:
            stop = start + self._size_of(name)
            parameters[name] = draws[:, start:stop]
            start = stop
        return parameters

    def log_posterior(self, draws: Array) -> Array:
        """ln (prior × likelihood) but for a constant, for each row of `draws`."""
        total = _log_prior(self.named(draws))
        total += self._summed(_log_measured, self.detections, draws)
        total += self._summed(_log_missed, self.limits, draws)
        total += self._summed(_log_doubtful, self.doubtful, draws)
        return total

    def _size_of(self, name: str) -> int:
        return self.detections.columns.shape[1] if name in _SLOPES else 1

    def _summed(
        self, term: Callable[[Parameters, Kind], Array], objects: Kind, draws: Array
    ) -> Array:
        """Σ term over the objects, for each draw."""
        total = np.zeros(len(draws))
        for first in range(0, len(objects.count), _MOST_OBJECTS):
            some = objects[first : first + _MOST_OBJECTS]
            step = _BLOCK // len(some.count)
            for start in range(0, len(draws), step):
                block = slice(start, start + step)
                total[block] += term(self.named(draws[block]), some) @ some.count
        return total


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


def _rate(parameters: Parameters, points: Points) -> Array | float:
    """θ, for each draw and object."""
    if "a" not in parameters:
        return 1.0
    odds_against = _exp(-parameters["a"] - parameters["b"] @ points.columns.T)
    return np.asarray(1 / (1 + odds_against))


def _sigmas(parameters: Parameters, points: Points) -> tuple[Array, Array]:
    """How far each point lies above the mean, in σ with its error, and the dex in one such σ."""
    mean = parameters["c"] + parameters["d"] @ points.columns.T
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


def _log_fainter(emits: Array | float, z: Array) -> Array:
    """ln G: a star is dark, or it emits under a luminosity that lies z σ above the mean."""
    return np.asarray(np.log(1 - emits + emits * ndtr(z) + _TINY))


def _log_measured(parameters: Parameters, luminosities: Points) -> Array:
    """ln [m θ f(L) G(L)^(m − 1)]: any one star has this luminosity, and the others are fainter."""
    emits = _rate(parameters, luminosities)
    z, width = _sigmas(parameters, luminosities)
    m = luminosities.components
    log_density = np.log(m / np.sqrt(2 * np.pi) * emits / width) - z**2 / 2
    if (m > 1).any():
        log_density += (m - 1) * _log_fainter(emits, z)
    return np.asarray(log_density)


def _log_missed(parameters: Parameters, thresholds: Points) -> Array:
    """ln G(threshold)^m: no star reaches the threshold."""
    z, _ = _sigmas(parameters, thresholds)
    return np.asarray(thresholds.components * _log_fainter(_rate(parameters, thresholds), z))


def _log_doubtful(parameters: Parameters, doubtful: Doubtful) -> Array:
    """The object's own signal was seen, or else it was missed and the alarm is false."""
    missed = np.exp(_log_missed(parameters, doubtful.thresholds))
    measured = np.exp(_log_measured(parameters, doubtful.luminosities))
    seen = np.where(np.isnan(doubtful.luminosities.dex), 1 - missed, measured)
    return np.asarray(np.log(seen + missed * doubtful.false_alarm + _TINY))
