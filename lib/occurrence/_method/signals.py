"""What a survey measures: any quantity, which either fades with distance or does not."""

import math
from dataclasses import dataclass
from typing import Any

PARSEC_CM = 3.0856775814913674e18
_SPHERE_CM2 = 4 * math.pi * PARSEC_CM**2


@dataclass(frozen=True)
class Signal:
    name: str
    flux_unit: str
    luminosity_unit: str
    at_one_parsec: float | None  # luminosity of unit flux; None if distance does not matter

    @property
    def fades(self) -> bool:
        return self.at_one_parsec is not None

    def luminosity(self, flux: Any, distance_pc: Any) -> Any:
        """L = 4π d² F, or the signal itself where it does not fade with distance."""
        if self.at_one_parsec is None:
            return flux
        return self.at_one_parsec * distance_pc**2 * flux


FLUX_DENSITY = Signal("flux density", "uJy", "erg/s/Hz", 1e-29 * _SPHERE_CM2)
FRACTION = Signal("fractional signal", "fraction", "fraction", None)
# Signals of these dimensions are held in these units. Any other keeps the unit that it came in.
CUSTOMARY = (
    FLUX_DENSITY,
    Signal("flux", "erg/s/cm2", "erg/s", _SPHERE_CM2),
    Signal("line flux", "mJy km/s", "mJy km/s pc2", 4 * math.pi),
    Signal("flux per wavelength", "erg/s/cm2/Angstrom", "erg/s/Angstrom", _SPHERE_CM2),
    Signal("photon flux", "ph/s/cm2", "ph/s", _SPHERE_CM2),
    FRACTION,
    Signal("equivalent width", "Angstrom", "Angstrom", None),
)
