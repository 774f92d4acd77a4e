"""What a survey measures: any quantity, which either fades with distance or does not."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np

PARSEC_CM = 3.0856775814913674e18
_SPHERE_CM2 = 4 * math.pi * PARSEC_CM**2


@dataclass(frozen=True)
class Signal:
    name: str
    flux_unit: str
    luminosity_unit: str
    at_one_parsec: float | None  # luminosity of unit flux; None if distance does not matter
    redshift_power: float = 0  # of 1 + z, in the luminosity

    @property
    def fades(self) -> bool:
        return self.at_one_parsec is not None

    def luminosity(self, flux: Any, distance_pc: Any, redshift: Any = 0.0) -> Any:
        """L = 4π D² F (1 + z)ᵏ, or the signal itself where it does not fade with distance.

        D is the luminosity distance. L is that of the source's own frame, at the emitted
        frequency, so no spectrum is assumed (Hogg 1999).
        """
        if self.at_one_parsec is None:
            return flux
        luminosity = self.at_one_parsec * distance_pc**2 * flux
        if np.any(redshift):
            luminosity = luminosity * (1.0 + redshift) ** self.redshift_power
        return luminosity


FLUX_DENSITY = Signal("flux density", "uJy", "erg/s/Hz", 1e-29 * _SPHERE_CM2, -1)
FRACTION = Signal("fractional signal", "fraction", "fraction", None)
FLUENCE = Signal("fluence", "erg/cm2", "erg", _SPHERE_CM2, -1)  # a flux density's dimension
# Signals of these dimensions are held in these units. Any other keeps the unit that it came in.
CUSTOMARY = (
    FLUX_DENSITY,
    Signal("flux", "erg/s/cm2", "erg/s", _SPHERE_CM2),
    Signal("line flux", "mJy km/s", "mJy km/s pc2", 4 * math.pi, -1),
    Signal("flux per wavelength", "erg/s/cm2/Angstrom", "erg/s/Angstrom", _SPHERE_CM2, 1),
    Signal("photon flux", "ph/s/cm2", "ph/s", _SPHERE_CM2, -1),
    FRACTION,
    Signal("equivalent width", "Angstrom", "Angstrom", None),
)
