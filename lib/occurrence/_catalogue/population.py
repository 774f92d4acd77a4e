"""Mixtures fitted to the catalogue, and the paper's six suites that draw from them."""

from dataclasses import replace
from functools import cache
from typing import NamedTuple

from occurrence._catalogue.priors import NAMED_PRIORS
from occurrence._catalogue.read import read_catalogue
from occurrence._common.arrays import Array
from occurrence._method.factors import Mixture, parallax_errors
from occurrence._method.suites import Population, Suite


class SuiteDesign(NamedTuple):
    """What sets one of the paper's suites of simulations apart."""

    prior: str
    has_low_rms: bool
    description: str


# Each suite simulates surveys of every size, at every true rate.
SIZES = (10, 20, 50, 100)
RATES = tuple(tenths / 10 for tenths in range(1, 11))
LOW_RMS = (1.0, 3.0)  # µJy: an hour on the VLA
SUITES = {
    "literature_km": SuiteDesign("km", False, "literature rms, km prior"),
    "literature_uniform": SuiteDesign("uniform", False, "literature rms, uniform prior"),
    "low_lum": SuiteDesign("low", False, "literature rms, low prior"),
    "low_rms_km": SuiteDesign("km", True, "low rms, km prior"),
    "low_rms_uniform": SuiteDesign("uniform", True, "low rms, uniform prior"),
    "low_lum_low_rms": SuiteDesign("low", True, "low rms, low prior"),
}


@cache
def samples() -> dict[str, Array]:
    """The catalogue's parallaxes and their errors, in mas, and its rms, in µJy."""
    catalogue = read_catalogue()
    distances = catalogue._distances
    return {
        "parallax": 1000 / distances.nominal[~distances.by_range],
        "parallax_err": parallax_errors(distances),
        "rms": catalogue._rms,
    }


@cache
def population() -> Population:
    """Targets like the catalogue's: a mixture is fitted to each of its three samples."""
    parallax = Mixture.fit(samples()["parallax"])
    parallax_err = Mixture.fit(samples()["parallax_err"])
    rms = Mixture.fit(samples()["rms"])
    return Population(parallax, parallax_err, rms)


def suites(snr: float = 4) -> dict[str, Suite]:
    """The six suites. Each infers the rate with the prior that its luminosities are drawn from."""
    by_name = {}
    for name, design in SUITES.items():
        prior = NAMED_PRIORS[design.prior]()
        targets = population()
        if design.has_low_rms:
            targets = replace(targets, rms=LOW_RMS)
        by_name[name] = Suite(name, targets, prior, prior, snr)
    return by_name
