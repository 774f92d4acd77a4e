"""One look at each object, as arrays."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from scipy.special import ndtr

from occurrence._common.arrays import Array
from occurrence._method.distances import Distances
from occurrence._method.signals import Signal


@dataclass(frozen=True)
class Observations:
    """One look at each object. A detection may lack its flux, its rms or its distance."""

    detected: Array
    flux: Array
    rms: Array
    distances: Distances
    signal: Signal
    snr: float
    false_alarm: Array | float = 0.0

    def __getitem__(self, index: Any) -> "Observations":
        alpha = np.broadcast_to(self.false_alarm, self.detected.shape)
        arrays = {name: getattr(self, name)[index] for name in ("detected", "flux", "rms")}
        return replace(self, **arrays, distances=self.distances[index], false_alarm=alpha[index])

    def luminosity_of(self, flux: Array | float, pc: Array) -> Array:
        """The luminosity that would give each object this flux, at this distance."""
        return np.asarray(self.signal.luminosity(flux, pc, self.distances.redshift))

    @property
    def depth(self) -> Array:
        """Each threshold as a luminosity, at the nominal distance."""
        return self.luminosity_of(self.snr * self.rms, self.distances.nominal)

    @property
    def luminosity(self) -> Array:
        """At the nominal distance. NaN unless the object is a detection that can be placed."""
        values = self.luminosity_of(self.flux, self.distances.nominal)
        return np.where(self.detected & (values > 0) & np.isfinite(values), values, np.nan)

    def least_luminosity(self, sigmas: float) -> Array:
        """How faint each detection could be, with flux and distance both this many errors off."""
        ends = (self.distances.at(z, ndtr(z)) for z in (-sigmas, sigmas))
        nearest = np.minimum(*(np.where(np.isinf(pc), 0, pc) for pc in ends))
        flux = self.flux - sigmas * np.nan_to_num(self.rms)
        return np.where(np.isnan(self.luminosity), np.nan, self.luminosity_of(flux, nearest))
