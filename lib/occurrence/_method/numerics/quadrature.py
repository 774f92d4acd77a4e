"""The completeness integral, over an uncertain distance or parallax.

A prior has kinks, which spoil any one quadrature rule, so we integrate from kink to kink. The
variable is z: the distance or parallax is centre + width · z. Throughout, `faintest` is the
faintest luminosity that each observation would have detected at 1 pc.
"""

from dataclasses import dataclass
from itertools import pairwise

import numpy as np
from scipy.special import ndtr

from occurrence._common.arrays import Array
from occurrence._method.priors import Prior

_SIGMAS = 5.5  # a Gaussian holds 4e-8 beyond this
_NARROW = 0.03  # up to this fractional error, three Hermite nodes are good to 1e-7
_LEGENDRE_NODES, _LEGENDRE_WEIGHTS = np.polynomial.legendre.leggauss(20)
_HERMITE_NODES = np.sqrt(3) * np.array([-1, 0, 1])
_HERMITE_WEIGHTS = np.array([1, 4, 1]) / 6


@dataclass(frozen=True)
class _Integrand:
    """P(L ≥ faintest · y²) for a distance y, or P(L ≥ faintest / y²) for a parallax y."""

    prior: Prior
    faintest: Array  # where y is 1
    centre: Array
    width: Array
    is_parallax: bool = False

    def at(self, objects: Array, z: Array) -> Array:
        """The share of emitters that would be detected: a row a node, and a column an object."""
        squared = (self.centre[objects] + self.width[objects] * z) ** 2
        if self.is_parallax:
            return self.prior.sf(self.faintest[objects] / squared)
        return self.prior.sf(self.faintest[objects] * squared)

    def kinks(self, end: float) -> Array:
        """The z, within ±`end`, at which each of the prior's knots is just detected: near first."""
        knots = self.prior.knots[:, None]
        squared = self.faintest / knots if self.is_parallax else knots / self.faintest
        return np.asarray((np.sqrt(squared) - self.centre) / self.width).clip(-end, end)

    def when_near(self) -> Array:
        """Its value nearer than the first kink, where even the faintest emitter is detected."""
        return self.prior.sf(self.prior.knots[:1])


def over_parallax(prior: Prior, faintest: Array, parallax: Array, error: Array) -> Array:
    """The completeness for a Gaussian parallax, in mas."""
    at_one_mas = 1e6 * faintest  # which is 1,000 pc
    integrand = _Integrand(prior, at_one_mas, parallax, error, is_parallax=True)
    kinks = integrand.kinks(_SIGMAS)
    chance_near = _gaussian_below(-kinks[0])
    return _over_gaussian(integrand, kinks, chance_near)


def over_distance(prior: Prior, faintest: Array, distance: Array, error: Array) -> Array:
    """The completeness for a Gaussian distance, in pc. What lies under zero is out of reach."""
    integrand = _Integrand(prior, faintest, distance, error)
    kinks = integrand.kinks(_SIGMAS)
    chance_negative = ndtr(-distance / error)
    chance_near = np.maximum(_gaussian_below(kinks[0]) - chance_negative, 0)
    return _over_gaussian(integrand, kinks, chance_near)


def over_range(prior: Prior, faintest: Array, near: Array, far: Array) -> Array:
    """The completeness for a distance that is uniform from `near` to `far`, in pc."""
    integrand = _Integrand(prior, faintest, (far + near) / 2, (far - near) / 2)
    kinks = integrand.kinks(1.0)
    chance_near = (kinks[0] + 1) / 2
    p = chance_near * integrand.when_near()
    for first, last in pairwise(kinks):
        objects = np.flatnonzero(np.abs(last - first) > 0)
        z, half_length = _legendre_nodes(first[objects], last[objects])
        density = 0.5
        p[objects] += half_length * (_LEGENDRE_WEIGHTS @ (density * integrand.at(objects, z)))
    return np.asarray(p)


def _over_gaussian(integrand: _Integrand, kinks: Array, chance_near: Array) -> Array:
    p = chance_near * integrand.when_near()
    is_narrow = integrand.width < _NARROW * integrand.centre
    for first, last in pairwise(kinks):
        length = np.abs(last - first)

        # Most parallaxes are so good that no kink lies within them, and three nodes will do.
        is_smooth = is_narrow & (length == 2 * _SIGMAS)
        objects = np.flatnonzero(is_smooth)
        p[objects] += _HERMITE_WEIGHTS @ integrand.at(objects, _HERMITE_NODES[:, None])

        objects = np.flatnonzero(~is_smooth & (length > 0))
        z, half_length = _legendre_nodes(first[objects], last[objects])
        density = np.exp(-0.5 * z * z) / np.sqrt(2 * np.pi)
        p[objects] += half_length * (_LEGENDRE_WEIGHTS @ (density * integrand.at(objects, z)))
    return np.asarray(p)


def _legendre_nodes(first: Array, last: Array) -> tuple[Array, Array]:
    """The nodes between two kinks, and half the length of that stretch."""
    half_length = np.abs(last - first) / 2
    return (first + last) / 2 + half_length * _LEGENDRE_NODES[:, None], half_length


def _gaussian_below(z: Array) -> Array:
    """Φ(z), but exactly 0 and 1 at the ends of the integral."""
    chance = np.asarray(ndtr(z))
    chance[z == -_SIGMAS] = 0.0
    chance[z == _SIGMAS] = 1.0
    return chance
