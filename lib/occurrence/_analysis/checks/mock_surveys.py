"""Made-up surveys with noisy fluxes, whose luminosity function the analysis is not told."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from occurrence._common.arrays import Array
from occurrence._method.priors import Polyline, Prior
from occurrence._method.signals import Signal
from occurrence._survey.objects.observations import Observations

_SPAN = 1.9  # dex, from 10^11.7 to 10^13.6; other bounds stretch the shapes to fit


def _hump(x: Array, centre: float, width: float) -> Array:
    return np.asarray(np.exp(-(((x - centre) / width) ** 2) / 2))


# The number per dex, x dex above the faint bound. The fit's prior was chosen on the first five.
SHAPES: dict[str, Callable[[Array], Array]] = {
    "two pieces, as km": lambda x: 10**x * np.where(x < 1.03, 1, 0.168) * (x > 0),
    "rising, as uniform": lambda x: 10**x * (x > 0),
    "log-uniform": lambda x: 1.0 * (x > 0),
    "steep power law": lambda x: 10 ** (-0.8 * x) * (x > 0),
    "lognormal": lambda x: _hump(x, 0.8, 0.3) * (x > 0),
    "two humps": lambda x: (_hump(x, 0.4, 0.2) + _hump(x, 1.5, 0.15)) * (x > 0),
    "Schechter": lambda x: np.exp(-(10 ** (x - 1.4))) * (x > 0),
    "power law past the bound": lambda x: 10 ** (-0.4 * x),
}


def shaped(name: str, faint: float, bright: float, signal: Signal) -> Prior:
    """One of `SHAPES`. The last goes on for a quarter of the span under `faint`."""
    x = _SPAN * np.arange(-25, 101) / 100
    number = SHAPES[name]((x[1:] + x[:-1]) / 2)
    first = np.argmax(number > 0)
    corners = faint * (bright / faint) ** (x[first:] / _SPAN)
    heights = np.r_[0, number[first:].cumsum()] / number.sum()
    return Prior(name, Polyline(tuple(corners), tuple(heights), logarithmic=True), signal)


def observe(
    targets: Observations, truth: Prior, rate: float, rng: np.random.Generator
) -> Observations:
    """The same targets seen afresh, when a share `rate` of them draw a luminosity from `truth`."""
    n = len(targets.rms)
    luminosity = (rng.random(n) < rate) * truth.ppf(rng.random(n))
    flux = luminosity / targets.luminosity_of(1.0, targets.distances.draw(rng))
    flux = flux + targets.rms * rng.normal(size=n)
    detected = flux >= targets.snr * targets.rms
    return replace(targets, detected=detected, flux=np.where(detected, flux, np.nan))
