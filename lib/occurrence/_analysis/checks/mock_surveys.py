"""Made-up surveys with noisy fluxes, whose luminosity function the analysis is not told."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np
from scipy.special import ndtr, ndtri

from occurrence._common.arrays import Array
from occurrence._method.priors import Polyline, Prior
from occurrence._method.signals import Signal
from occurrence._survey.observations import Observations

_SPAN = 1.9  # dex, from 10^11.7 to 10^13.6; other bounds stretch the shapes to fit
_PAST_THE_BOUND = "power law past the bound"


def _hump(dex: Array, centre: float, width: float) -> Array:
    return np.asarray(np.exp(-(((dex - centre) / width) ** 2) / 2))


# The number per dex, above the faint bound. The fit's prior was chosen on the first five.
SHAPES: dict[str, Callable[[Array], Array]] = {
    "two pieces, as km": lambda dex: 10**dex * np.where(dex < 1.03, 1, 0.168),
    "rising, as uniform": lambda dex: 10**dex,
    "log-uniform": lambda dex: np.ones_like(dex),
    "steep power law": lambda dex: 10 ** (-0.8 * dex),
    "lognormal": lambda dex: _hump(dex, 0.8, 0.3),
    "two humps": lambda dex: _hump(dex, 0.4, 0.2) + _hump(dex, 1.5, 0.15),
    "Schechter": lambda dex: np.exp(-(10 ** (dex - 1.4))),
    _PAST_THE_BOUND: lambda dex: 10 ** (-0.4 * dex),
}


def shaped(name: str, faint: float, bright: float, signal: Signal) -> Prior:
    """One of `SHAPES`. The last goes on for a quarter of the span under `faint`."""
    first_step = -25 if name == _PAST_THE_BOUND else 0
    edges = _SPAN * np.arange(first_step, 101) / 100
    middles = (edges[1:] + edges[:-1]) / 2
    number = SHAPES[name](middles)
    corners = faint * (bright / faint) ** (edges / _SPAN)
    heights = np.concatenate([[0], number.cumsum()]) / number.sum()
    return Prior(name, Polyline(tuple(corners), tuple(heights), logarithmic=True), signal)


def observe(
    targets: Observations, truth: Prior, rate: float, rng: np.random.Generator
) -> Observations:
    """The same targets seen afresh, when a share `rate` of them draw a luminosity from `truth`."""
    objects = len(targets.rms)
    emits = rng.random(objects) < rate
    luminosity = np.where(emits, truth.ppf(rng.random(objects)), 0.0)
    true_pc = targets.distances.draw(rng)
    true_flux = luminosity / targets.luminosity_of(1.0, true_pc)
    if np.any(targets.false_alarm):
        flux = _with_false_alarms(true_flux, targets, rng)
    else:
        flux = true_flux + targets.rms * rng.normal(size=objects)
    detected = flux >= targets.snr * targets.rms
    return replace(targets, detected=detected, flux=np.where(detected, flux, np.nan))


def _with_false_alarms(true_flux: Array, targets: Observations, rng: np.random.Generator) -> Array:
    """Measured fluxes. That of a dark object passes the threshold with the stated chance."""
    objects = len(true_flux)
    # That chance includes the noise's own, so here the noise stays under the threshold.
    noise = ndtri(rng.random(objects) * ndtr(targets.snr))
    flux: Array = true_flux + targets.rms * noise
    chance = np.broadcast_to(targets.false_alarm, objects)
    is_false = (flux < targets.snr * targets.rms) & (rng.random(objects) < chance)
    flux[is_false] = targets.rms[is_false] * false_sigmas(chance[is_false], targets.snr, rng)
    return flux


def false_sigmas(chance: Array, snr: float, rng: np.random.Generator) -> Array:
    """The S/N of false alarms that had these chances.

    Noise supplies as many as it can. The rest are background sources, with N(> flux) ∝ flux^−1.5.
    """
    is_noise = rng.random(len(chance)) * chance < ndtr(-snr)
    share_above = 1 - rng.random(len(chance))
    noise = -ndtri(share_above * ndtr(-snr))
    background = snr * share_above ** (-1 / 1.5)
    return np.where(is_noise, noise, background)
