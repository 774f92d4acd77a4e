"""What a survey measures, and how a flux becomes a luminosity (the paper's equation 6).

The paper's signal is a radio flux density. The method holds for any quantity, whether it fades with
distance, as L = 4π D² F, or does not, as an equivalent width.
"""

import math
from dataclasses import dataclass
from typing import cast

import numpy as np

from occurrence._common.arrays import Array, FloatOrArray

PARSEC_CM = 3.0856775814913674e18
_SPHERE_CM2 = 4 * math.pi * PARSEC_CM**2  # the area of a sphere of radius 1 pc


@dataclass(frozen=True)
class Signal:
    """A kind of measurement, and the units in which we hold it.

    Attributes
    ----------
    name : str
        Such as "flux density".
    flux_unit : str
        The unit of a flux, an rms or a limit.
    luminosity_unit : str
        The unit of a luminosity, and so of a prior.
    at_one_parsec : float or None
        The luminosity of a unit flux at 1 pc. None if distance does not matter.
    redshift_power : float
        The power of 1 + z in the luminosity.
    """

    name: str
    flux_unit: str
    luminosity_unit: str
    at_one_parsec: float | None
    redshift_power: float = 0

    @property
    def fades(self) -> bool:
        """Whether the signal weakens with distance."""
        return self.at_one_parsec is not None

    def luminosity(
        self, flux: float | Array, distance_pc: float | Array, redshift: float | Array = 0.0
    ) -> FloatOrArray:
        """The luminosity of a flux, or the signal itself where it does not fade with distance.

        It is that of the source's own frame, at the emitted frequency, so no spectrum is assumed
        (Hogg 1999). With k the `redshift_power`::

            L = 4π D² F (1 + z)ᵏ

        Parameters
        ----------
        flux : float or numpy.ndarray
            F, in `flux_unit`.
        distance_pc : float or numpy.ndarray
            D, the luminosity distance, in pc.
        redshift : float or numpy.ndarray, default 0
            The redshift z.

        Returns
        -------
        float or numpy.ndarray
            L, in `luminosity_unit`.
        """
        if self.at_one_parsec is None:
            return cast("FloatOrArray", flux * np.ones_like(distance_pc))  # the same at each
        luminosity = self.at_one_parsec * distance_pc**2 * flux
        if np.any(redshift):
            luminosity = luminosity * (1.0 + redshift) ** self.redshift_power
        return cast("FloatOrArray", luminosity)


FLUX_DENSITY = Signal("flux density", "uJy", "erg/s/Hz", 1e-29 * _SPHERE_CM2, -1)
FRACTION = Signal("fractional signal", "fraction", "fraction", None)
# Not among the customary signals, since it has the dimension of a flux density.
FLUENCE = Signal("fluence", "erg/cm2", "erg", _SPHERE_CM2, -1)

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
