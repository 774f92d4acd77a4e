"""The logarithm of a long product, which is where the posterior spends its time."""

from collections.abc import Iterator

import numpy as np

from occurrence._common.arrays import Array

_BLOCK = 2**16  # factors at a time, to stay in cache
_RUN = 16  # factors that share a logarithm; each is 0 or within 10^±16, so floats hold them all


def blocks(surveys: int, objects: int, *, rates: int) -> Iterator[tuple[slice, slice]]:
    """Slices of surveys and of objects, few enough that their factors at every rate fit a block."""
    rates = max(rates, 1)
    objects_each = max(min(objects, _BLOCK // rates), 1)
    surveys_each = max(_BLOCK // (objects_each * rates), 1)
    for first_survey in range(0, surveys, surveys_each):
        some_surveys = slice(first_survey, first_survey + surveys_each)
        for first_object in range(0, objects, objects_each):
            yield some_surveys, slice(first_object, first_object + objects_each)


def log_of_product(factors: Array) -> Array:
    """Σ ln(factors) along axis 1. Logarithms are slow, so short runs are multiplied first."""
    run_starts = range(0, factors.shape[1], _RUN)
    products = np.multiply.reduceat(factors, run_starts, axis=1)
    with np.errstate(divide="ignore"):
        return np.asarray(np.log(products).sum(axis=1))
