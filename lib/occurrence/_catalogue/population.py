"""Mixtures fitted to the catalogue, and the paper's six suites that draw from them."""

from dataclasses import replace
from functools import cache

from occurrence._catalogue.priors import NAMED_PRIORS
from occurrence._catalogue.survey import read_catalogue
from occurrence._common.arrays import Array
from occurrence._common.errors import quietly
from occurrence._method.factors import Mixture, parallax_errors
from occurrence._method.simulation import Population, Suite

SIZES = (10, 20, 50, 100)
RATES = tuple(tenths / 10 for tenths in range(1, 11))
LOW_RMS = (1.0, 3.0)  # µJy: an hour on the VLA
SUITES = {  # the prior, whether the rms is low, and a description
    "literature_km": ("km", False, "literature rms, km prior"),
    "literature_uniform": ("uniform", False, "literature rms, uniform prior"),
    "low_lum": ("low", False, "literature rms, low prior"),
    "low_rms_km": ("km", True, "low rms, km prior"),
    "low_rms_uniform": ("uniform", True, "low rms, uniform prior"),
    "low_lum_low_rms": ("low", True, "low rms, low prior"),
}


@cache
def samples() -> dict[str, Array]:
    """The catalogue's parallaxes, parallax errors and rms."""
    with quietly():
        distances = (survey := read_catalogue())._distances
    parallax = 1000 / distances.nominal[~distances.by_range]
    return {"parallax": parallax, "parallax_err": parallax_errors(distances), "rms": survey._rms}


@cache
def population() -> Population:
    parallax, parallax_err, rms = map(Mixture.fit, samples().values())
    return Population(parallax, parallax_err, rms)


def suites(snr: float = 4) -> dict[str, Suite]:
    built = {}
    for name, (prior_name, is_deep, _) in SUITES.items():
        prior = NAMED_PRIORS[prior_name]()
        targets = replace(population(), rms=LOW_RMS) if is_deep else population()
        built[name] = Suite(name, targets, prior, prior, snr)
    return built
