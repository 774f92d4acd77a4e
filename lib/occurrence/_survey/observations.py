"""One look at each object, as the arrays that the analyses work on."""

from dataclasses import dataclass, replace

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

    def __getitem__(self, index: Array | slice) -> "Observations":
        false_alarm = np.broadcast_to(self.false_alarm, self.detected.shape)
        return replace(
            self,
            detected=self.detected[index],
            flux=self.flux[index],
            rms=self.rms[index],
            distances=self.distances[index],
            false_alarm=false_alarm[index],
        )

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
        luminosity = self.luminosity_of(self.flux, self.distances.nominal)
        is_known = self.detected & (luminosity > 0) & np.isfinite(luminosity)
        return np.where(is_known, luminosity, np.nan)

    def least_luminosity(self, sigmas: float) -> Array:
        """How faint each detection could be, with flux and distance both this many errors off."""
        # A low distance is near, but a low parallax is far, so try both ways.
        nearest = np.minimum(self._distance_off_by(-sigmas), self._distance_off_by(sigmas))
        least_flux = self.flux - sigmas * np.nan_to_num(self.rms)
        least = self.luminosity_of(least_flux, nearest)
        return np.where(np.isnan(self.luminosity), np.nan, least)

    def _distance_off_by(self, sigmas: float) -> Array:
        """In pc. An error that reaches past zero leaves the distance free, so it gives 0."""
        pc = self.distances.at(sigmas, ndtr(sigmas))
        return np.where(np.isinf(pc), 0, pc)
