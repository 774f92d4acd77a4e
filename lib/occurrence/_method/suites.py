"""Simulated surveys, put through the same completeness and posterior as a real one.

For each object we draw a depth and a measured distance, whether it emits, its luminosity, and its
true distance. It is detected if its flux reaches snr × rms.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from occurrence._common.arrays import Array
from occurrence._method.completeness import chance_above
from occurrence._method.distances import Distances
from occurrence._method.factors import Mixture
from occurrence._method.posterior import Posterior
from occurrence._method.priors import Prior


class Targets(NamedTuple):
    """What is known of the objects before any is detected."""

    rms: Array
    distances: Distances
    false_alarm: Array | float = 0.0  # its chance


@dataclass(frozen=True)
class Population:
    """Targets whose parallax, parallax error and rms are drawn independently, as in the paper."""

    parallax: Mixture
    parallax_err: Mixture
    rms: Mixture | tuple[float, float]  # or uniform between two values
    distance: float | None = None  # one exact distance in pc, in place of the parallaxes

    def draw(self, rng: np.random.Generator, size: int) -> Targets:
        if isinstance(self.rms, Mixture):
            rms = self.rms.draw(rng, size)
        else:
            rms = rng.uniform(*self.rms, size)
        if self.distance is not None:
            return Targets(rms, Distances.of((size,), distance=self.distance))
        parallax = self.parallax.draw(rng, size)
        parallax_err = self.parallax_err.draw(rng, size)
        return Targets(rms, Distances.of((size,), parallax=parallax, parallax_err=parallax_err))


@dataclass(frozen=True)
class Resampled:
    """Targets drawn, with replacement, from those of a real survey."""

    rms: Array
    distances: Distances
    false_alarm: Array | None = None

    def draw(self, rng: np.random.Generator, size: int) -> Targets:
        chosen = rng.integers(len(self.rms), size=size)
        false_alarm = 0.0 if self.false_alarm is None else self.false_alarm[chosen]
        return Targets(self.rms[chosen], self.distances[chosen], false_alarm)


@dataclass(frozen=True)
class Sky:
    """Simulated observations, flat: survey after survey."""

    threshold: Array
    distances: Distances
    emits: Array
    flux: Array
    detected: Array
    false_alarm: Array | float  # its chance


@dataclass(frozen=True)
class Suite:
    """How surveys are made, from a true `prior`, and the prior with which they are analysed."""

    name: str
    targets: Population | Resampled
    prior: Prior
    infer_prior: Prior
    snr: float = 4.0

    def observe(self, rng: np.random.Generator, n: int, rates: Array) -> Sky:
        """One survey of `n` objects for each true rate."""
        size = n * len(rates)
        rms, distances, false_alarm = self.targets.draw(rng, size)
        emits = rng.random(size) < np.repeat(rates, n)
        luminosity = np.where(emits, self.prior.ppf(rng.random(size)), 0.0)
        true_pc = distances.draw(rng)
        flux = luminosity / self.prior.signal.luminosity(1.0, true_pc, distances.redshift)
        threshold = self.snr * rms
        detected = flux >= threshold
        if np.any(false_alarm):
            detected |= rng.random(size) < false_alarm
        return Sky(threshold, distances, emits, flux, detected, false_alarm)

    def infer(self, sky: Sky, n: int) -> Posterior:
        """The posteriors of the surveys of `n` objects, as a batch."""
        p = chance_above(sky.threshold, sky.distances, self.infer_prior)
        false_alarm = np.reshape(sky.false_alarm, (-1, n)) if np.ndim(sky.false_alarm) else 0.0
        return Posterior(sky.detected.reshape(-1, n), p.reshape(-1, n), false_alarm=false_alarm)
