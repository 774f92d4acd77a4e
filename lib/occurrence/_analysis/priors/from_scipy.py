"""A SciPy distribution as a luminosity prior.

SciPy has two kinds: the frozen ones, such as ``loguniform(1e12, 1e14)``, and the newer random
variables, such as ``Uniform(a=1e12, b=1e14)``.
"""

from dataclasses import dataclass
from typing import Protocol, TypeGuard

import numpy as np
from numpy.typing import ArrayLike

from occurrence._analysis.priors.bounds import signal_and_scale
from occurrence._common.arrays import Array
from occurrence._common.errors import InputError
from occurrence._common.quantities import unit_of
from occurrence._method.priors import Prior


class FrozenDistribution(Protocol):
    """What we use of a frozen distribution."""

    def sf(self, luminosity: ArrayLike, /) -> Array: ...

    def ppf(self, quantile: ArrayLike, /) -> Array: ...


class RandomVariable(Protocol):
    """What we use of a random variable."""

    def ccdf(self, luminosity: ArrayLike, /) -> Array: ...

    def icdf(self, quantile: ArrayLike, /) -> Array: ...

    def pdf(self, luminosity: ArrayLike, /) -> Array: ...

    def median(self) -> Array: ...


@dataclass(frozen=True)
class _AsFrozen:
    """A random variable under the names of a frozen distribution."""

    variable: RandomVariable

    def sf(self, luminosity: ArrayLike) -> Array:
        return self.variable.ccdf(luminosity)

    def ppf(self, quantile: ArrayLike) -> Array:
        return self.variable.icdf(quantile)


def is_frozen_distribution(spec: object) -> TypeGuard[FrozenDistribution]:
    return hasattr(spec, "sf") and hasattr(spec, "ppf")


def is_random_variable(spec: object) -> TypeGuard[RandomVariable]:
    return hasattr(spec, "ccdf") and hasattr(spec, "icdf")


def from_frozen_distribution(distribution: FrozenDistribution, unit: str | None) -> Prior:
    is_discrete = not hasattr(distribution, "pdf")
    lacks_parameters = callable(distribution)
    if is_discrete or lacks_parameters:
        raise InputError(
            "A SciPy prior must be continuous and frozen, as in loguniform(1e12, 1e14)."
        )
    parameters = [*getattr(distribution, "args", ()), *getattr(distribution, "kwds", {}).values()]
    if any(unit_of(parameter) is not None for parameter in parameters):
        raise InputError(
            "SciPy drops the unit of a Quantity. Give it bare numbers, and name their unit, "
            'as in make_prior(loguniform(1e5, 1e7), unit="W/Hz").'
        )
    family = getattr(distribution, "dist", None)
    name = getattr(family, "name", "distribution")
    signal, scale = signal_and_scale(unit)
    return Prior(f"SciPy {name}", distribution, signal, scale)


def from_random_variable(variable: RandomVariable, unit: str | None) -> Prior:
    name = getattr(variable, "__name__", type(variable).__name__)
    if not _is_one_continuous(variable):
        raise InputError(
            f"SciPy's {name} is no prior as it stands: give one continuous distribution with "
            "its parameters, as in Uniform(a=1e12, b=1e14)."
        )
    signal, scale = signal_and_scale(unit)
    return Prior(f"SciPy {name}", _AsFrozen(variable), signal, scale)


def _is_one_continuous(variable: RandomVariable) -> bool:
    if isinstance(variable, type):  # the class, with no parameters
        return False
    median = variable.median()
    if np.ndim(median) > 0:  # a batch of distributions
        return False
    return bool(np.isfinite(variable.pdf(median)))  # a discrete one has an infinite density
