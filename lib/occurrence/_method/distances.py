"""P(x): what is known of each object's distance (the paper's equations 19 and 20).

It is a Gaussian in parallax, or a Gaussian in distance, or uniform over a range. Any probability at
a parallax or distance of zero or less counts as out of reach.
"""

from dataclasses import dataclass
from types import EllipsisType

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

_Index = Array | slice | int | EllipsisType | None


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
        """From whichever of the fields are known, each broadcast to `shape`."""
        unknown = dict.fromkeys(DISTANCE_ROLES, np.nan) | {"redshift": 0.0}
        fields = {}
        for name, default in unknown.items():
            values = np.asarray(known.get(name, default), dtype=float)
            fields[name] = np.broadcast_to(values, shape)
        return cls(**fields)

    def __getitem__(self, index: _Index | tuple[_Index, ...]) -> "Distances":
        return Distances(**{name: values[index] for name, values in vars(self).items()})

    @property
    def by_parallax(self) -> Array:
        """Which objects are placed by a parallax."""
        return np.asarray(~np.isnan(self.parallax))

    @property
    def by_range(self) -> Array:
        """Which objects are placed by a range of distances."""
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
        sigmas = rng.normal(size=shape)
        share_of_range = rng.random(shape) if self.by_range.any() else 0.5
        return self.at(sigmas, share_of_range)

    def at(self, sigmas: float | Array, share_of_range: float | Array) -> Array:
        """The distances in pc that lie this many errors off, or this far along a range."""
        parallax = self.parallax + sigmas * np.fmax(self.parallax_err, 0)
        with np.errstate(divide="ignore"):
            pc = 1000 / parallax
        if not self.by_parallax.all():
            gaussian = self.distance + sigmas * np.fmax(self.distance_err, 0)
            in_range = self.distance_min + share_of_range * (self.distance_max - self.distance_min)
            without_parallax = np.where(self.by_range, in_range, gaussian)
            pc = np.where(self.by_parallax, pc, without_parallax)
        return np.where(pc <= 0, np.inf, pc)
