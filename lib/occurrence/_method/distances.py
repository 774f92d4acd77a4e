"""What is known of each object's distance."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from occurrence._common.arrays import Array

DISTANCE_ROLES = (
    "parallax",
    "parallax_err",
    "distance",
    "distance_err",
    "distance_min",
    "distance_max",
)


@dataclass(frozen=True)
class Distances:
    """Arrays of one shape, in mas and pc, with NaN for what is unknown.

    An object is placed by its parallax, else by a distance with an error, else by a range, else
    by a bare distance. A missing or zero error makes the value exact. The redshift places
    nothing: it gives a luminosity its factors of 1 + z, and is 0 where unknown.
    """

    parallax: Array
    parallax_err: Array
    distance: Array
    distance_err: Array
    distance_min: Array
    distance_max: Array
    redshift: Array

    @classmethod
    def of(cls, shape: tuple[int, ...], **known: ArrayLike) -> "Distances":
        values = [known.get(role, np.nan) for role in DISTANCE_ROLES]
        values.append(known.get("redshift", 0.0))
        return cls(*(np.broadcast_to(np.asarray(value, dtype=float), shape) for value in values))

    def __getitem__(self, index: Any) -> "Distances":
        return Distances(*(values[index] for values in vars(self).values()))

    @property
    def by_parallax(self) -> Array:
        return np.asarray(~np.isnan(self.parallax))

    @property
    def by_range(self) -> Array:
        has_range = self.distance_max >= self.distance_min
        has_gaussian = (self.distance > 0) & (self.distance_err > 0)
        return np.asarray(has_range & ~has_gaussian & ~self.by_parallax)

    @property
    def nominal(self) -> Array:
        """The best single distance in pc: infinite for a parallax of zero or less."""
        return self.at(0.0, 0.5)

    def draw(self, rng: np.random.Generator, *repeats: int) -> Array:
        """True distances in pc. Draws at zero or less are out of reach, so infinite."""
        shape = (*repeats, *self.parallax.shape)
        return self.at(rng.normal(size=shape), rng.random(shape) if self.by_range.any() else 0.5)

    def at(self, sigmas: Any, share_of_range: Any) -> Array:
        """The distances in pc that lie this many errors off, or this far along a range."""
        with np.errstate(divide="ignore"):
            pc = 1000 / (self.parallax + sigmas * np.fmax(self.parallax_err, 0))
        if not self.by_parallax.all():
            gaussian = self.distance + sigmas * np.fmax(self.distance_err, 0)
            ranged = self.distance_min + share_of_range * (self.distance_max - self.distance_min)
            pc = np.where(self.by_parallax, pc, np.where(self.by_range, ranged, gaussian))
        return np.where(pc <= 0, np.inf, pc)
