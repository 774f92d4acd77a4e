"""Are the detections as bright as a fixed luminosity prior says they should be?

For a detection,

    u = P(a flux above its own) / P(a flux above its threshold)

is uniform from 0 to 1 if the prior is right. Both chances carry the errors of the flux and the
distance. A Kolmogorov–Smirnov test compares the detections' u with that.
"""

from dataclasses import dataclass, replace

import numpy as np
from scipy.special import ndtr, ndtri, smirnov

from occurrence._common import notation
from occurrence._common.arrays import Array
from occurrence._method.completeness import chance_above
from occurrence._method.priors import Prior
from occurrence._survey.observations import Observations

_NOISE_SIGMAS, _NOISE_WEIGHTS = np.polynomial.hermite_e.hermegauss(9)
_MOST_DETECTIONS = 2000  # more would find only gaps too small to matter
_FEW_DETECTIONS = 20
_LEVEL = 0.01
_LEAST_GAP = 0.05


@dataclass(frozen=True)
class Check:
    """A Kolmogorov–Smirnov test of u, on `n` detections. `gap` is its statistic."""

    n: int
    gap: float
    p: float
    too_faint: bool  # the detections, next to what the prior expects

    @property
    def fails(self) -> bool:
        return self.p < _LEVEL and self.gap > _LEAST_GAP

    @property
    def verdict(self) -> str:
        if self.p > 0.5:
            return "p > 0.5"
        if self.p < 1e-9:
            return f"p < {notation.number(1e-9)}"
        return f"p = {notation.number(self.p, 2)}"

    def __str__(self) -> str:
        words = f"A test of the prior against {self.n:,} of the fluxes gives {self.verdict}."
        if self.n < _FEW_DETECTIONS and not self.fails:
            words += " It passes, though so few can expose only a very wrong prior."
        return words


def check_fluxes(observations: Observations, prior: Prior) -> Check | None:
    """None if no detection can be used. Those that may be false alarms cannot."""
    detections = replace(observations[observations.detected], snr=beyond_noise(observations))
    usable = np.flatnonzero(_is_usable(detections))
    if not len(usable) or is_confused(observations):
        return None
    step = len(usable) // _MOST_DETECTIONS + 1
    u = np.sort(brightness_ranks(detections[usable[::step]], prior))

    n = len(u)
    excess = u - (np.arange(n) + 0.5) / n
    gap = float(np.abs(excess).max() + 0.5 / n)
    # Twice the one-sided chance is within 0.01 of the exact p, for any p under 0.5.
    p = min(2 * float(smirnov(n, gap)), 1.0)
    return Check(n, gap, p, too_faint=bool(excess.max() > -excess.min()))


def brightness_ranks(observations: Observations, prior: Prior) -> Array:
    """Each object's u: near 1 just over the threshold, and 0 if the prior has nothing so bright.

    It is NaN but for detections that have a flux, an rms and a distance, and reach the threshold.
    """
    usable = _is_usable(observations)
    detections = observations[usable]
    above_own = _chance_of_more(detections.flux, detections, prior)
    above_threshold = _chance_of_more(detections.snr * detections.rms, detections, prior)
    ranks = np.full(len(usable), np.nan)
    ranks[usable] = above_own / np.maximum(above_threshold, 1e-300)
    return ranks.clip(0, 1)


def _chance_of_more(flux: Array, detections: Observations, prior: Prior) -> Array:
    """In proportion to the chance that an emitter is measured, with its noise, above this flux."""
    noise = _NOISE_SIGMAS[:, None] * detections.rms  # a row for each value of the noise
    needed = np.fmax(flux - noise, 1e-9 * flux)
    whose = np.tile(np.arange(len(flux)), len(noise))
    chances = chance_above(needed.ravel(), detections.distances[whose], prior)
    return np.asarray(_NOISE_WEIGHTS @ chances.reshape(needed.shape))


def beyond_noise(observations: Observations) -> float:
    """The S/N that noise would reach in one survey of fifty, unless the threshold is higher."""
    by_chance = -ndtri(0.02 / len(observations.detected))
    return max(observations.snr, float(by_chance))


def is_confused(observations: Observations) -> bool:
    """Would background sources, which can have any flux, make a twentieth of the detections?"""
    background = observations.false_alarm - ndtr(-observations.snr)
    expected = np.broadcast_to(background, observations.detected.shape).clip(0).sum()
    return bool(expected > _LEAST_GAP * observations.detected.sum())


def _is_usable(observations: Observations) -> Array:
    threshold = observations.snr * observations.rms * (1 - 1e-12)  # whatever the rounding
    return np.asarray((observations.luminosity > 0) & (observations.flux >= threshold))
