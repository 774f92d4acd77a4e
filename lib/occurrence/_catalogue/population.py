"""Mixtures fitted to the catalogue, and the paper's six suites that draw from them."""

from dataclasses import replace
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from occurrence._catalogue.background import source_of
from occurrence._catalogue.catalogue import PUBLISHED, Catalogue
from occurrence._catalogue.priors import low, uniform
from occurrence._common.arrays import Array
from occurrence._common.errors import quietly
from occurrence._method.factors import Mixture, parallax_errors
from occurrence._method.suites import Population, Suite
from occurrence._reader.options import ReadingOptions
from occurrence._reader.steps import survey_from
from occurrence._survey.survey import Survey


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


def as_survey(catalogue: Catalogue) -> Survey:
    """One row for each object, as the paper's threshold and policy choose it."""
    with quietly():
        return survey_from(source_of(catalogue), ReadingOptions())


def samples(catalogue: Catalogue) -> dict[str, Array]:
    """The objects' parallaxes and their errors, in mas, and their rms, in µJy."""
    survey = as_survey(catalogue)
    distances = survey._distances
    errors = parallax_errors(distances)
    return {
        "parallax": 1000 / distances.nominal[~distances.by_range],
        "parallax_err": np.where(errors > 0, errors, np.nan),  # an added object may have none
        "rms": survey._rms,
    }


@lru_cache(maxsize=4)  # a fit takes a second, and simulations ask for it thousands of times
def population(catalogue: Catalogue) -> Population:
    """Targets like the catalogue's: a mixture is fitted to each of its three samples."""
    values = samples(catalogue)
    parallax = Mixture.fit(values["parallax"])
    parallax_err = Mixture.fit(values["parallax_err"])
    rms = Mixture.fit(values["rms"])
    return Population(parallax, parallax_err, rms)


def suites(snr: float = 4, catalogue: Catalogue = PUBLISHED) -> dict[str, Suite]:
    """The six suites. Each infers the rate with the prior that its luminosities are drawn from."""
    priors = {"km": catalogue.km, "uniform": uniform(), "low": low()}
    by_name = {}
    for name, design in SUITES.items():
        prior = priors[design.prior]
        targets = population(catalogue)
        if design.has_low_rms:
            targets = replace(targets, rms=LOW_RMS)
        by_name[name] = Suite(name, targets, prior, prior, snr)
    return by_name
