"""Are the detections as bright as a fixed luminosity prior says they should be?

For a detection, u = P(a flux above its own) / P(a flux above its threshold) is uniform from 0 to 1
if the prior is right. Both chances carry the errors of the flux and the distance.
"""

from dataclasses import dataclass, replace

import numpy as np
from scipy.special import ndtr, ndtri, smirnov

from occurrence._common.arrays import Array
from occurrence._method.completeness import chance_above
from occurrence._method.priors import Prior
from occurrence._survey.objects.observations import Observations

_NOISE, _WEIGHTS = np.polynomial.hermite_e.hermegauss(9)
_MOST = 2000  # detections; more would find only gaps too small to matter
_LEVEL, _LEAST_GAP = 0.01, 0.05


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
        return "p > 0.5" if self.p > 0.5 else "p < 1e-9" if self.p < 1e-9 else f"p = {self.p:.2g}"

    def __str__(self) -> str:
        words = f"A test of the prior against {self.n:,} of the fluxes gives {self.verdict}."
        if self.n < 20 and not self.fails:
            words += " So few can expose only a very wrong prior."
        return words


def brightness_ranks(seen: Observations, prior: Prior) -> Array:
    """Each object's u: near 1 just over the threshold, and 0 if the prior has nothing so bright.

    It is NaN but for detections that have a flux, an rms and a distance, and reach the threshold.
    """
    usable = _usable(seen)
    found, ranks = seen[usable], np.full(len(usable), np.nan)

    levels = np.array([found.flux, found.snr * found.rms])[:, None]
    needed = np.fmax(levels - _NOISE[:, None] * found.rms, 1e-9 * levels)
    whose = np.indices(needed.shape)[2].ravel()
    p = chance_above(needed.ravel(), found.distances[whose], prior).reshape(needed.shape)
    own, threshold = _WEIGHTS @ p
    ranks[usable] = own / np.maximum(threshold, 1e-300)
    return ranks.clip(0, 1)


def beyond_noise(seen: Observations) -> float:
    """The S/N that noise would reach in one survey of fifty, unless the threshold is higher."""
    return max(seen.snr, float(-ndtri(0.02 / len(seen.detected))))


def is_confused(seen: Observations) -> bool:
    """Would background sources, which can have any flux, make a twentieth of the detections?"""
    background = np.broadcast_to(seen.false_alarm - ndtr(-seen.snr), seen.detected.shape).clip(0)
    return bool(background.sum() > _LEAST_GAP * seen.detected.sum())


def check_fluxes(seen: Observations, prior: Prior) -> Check | None:
    """None if no detection can be used. Those that may be false alarms cannot."""
    found = replace(seen[seen.detected], snr=beyond_noise(seen))
    usable = np.flatnonzero(_usable(found))
    if not len(usable) or is_confused(seen):
        return None
    u = np.sort(brightness_ranks(found[usable[:: len(usable) // _MOST + 1]], prior))
    excess = u - (np.arange(len(u)) + 0.5) / len(u)
    gap = float(np.abs(excess).max() + 0.5 / len(u))
    # Twice the one-sided chance is within 0.01 of the exact p, for any p under 0.5.
    p = min(2 * float(smirnov(len(u), gap)), 1.0)
    return Check(len(u), gap, p, too_faint=bool(excess.max() > -excess.min()))


def _usable(seen: Observations) -> Array:
    return np.asarray((seen.luminosity > 0) & (seen.flux >= seen.snr * seen.rms * (1 - 1e-12)))
