"""The completeness of objects that are in no survey, from their noise and distances.

This module settles the units. The integral itself is in `_method/completeness.py`.
"""

from __future__ import annotations

import numpy as np
from numpy.typing import ArrayLike

from occurrence._analysis.priors.forms import PriorSpec, make_fixed_prior
from occurrence._common.arrays import Array, Floats
from occurrence._common.errors import InputError, positive
from occurrence._common.quantities import as_numbers
from occurrence._method.completeness import chance_above
from occurrence._method.distances import DISTANCE_ROLES, Distances
from occurrence._units.units import parse_unit


def completeness(
    rms: ArrayLike, prior: PriorSpec, *, snr: float = 4, **distance: ArrayLike
) -> float | Floats:
    """Compute the chance of detecting an object, if it emits.

    That is the share of emitters bright enough to reach the threshold, averaged over the
    object's uncertain distance d::

        p = ∫ P(d) · P(L ≥ 4πd² · snr · rms) dd

    Parameters
    ----------
    rms : array_like or Quantity
        Each object's noise. Bare numbers are in µJy for a prior in erg/s/Hz. For another kind of
        signal, they are in the ``flux_unit`` that a survey of it would have.
    prior : str, Prior, SciPy distribution or table
        The luminosities of emitters: anything that `make_prior` takes, but for a fit.
    snr : float, default 4
        The detection threshold, in σ.
    **distance : array_like or Quantity
        ``parallax`` and ``parallax_err`` in mas, ``distance`` and ``distance_err`` in pc, or
        ``distance_min`` and ``distance_max`` in pc. An error may be left out. A ``redshift``
        beside them gives the luminosity its factor of 1 + z. Use NaN or a mask where an object is
        placed in another of these ways.

    Returns
    -------
    float or numpy.ndarray
        The completeness, from 0 to 1. All the arrays broadcast together.

    See Also
    --------
    Posterior : The occurrence rate that follows from a completeness.

    Examples
    --------
    >>> import occurrence
    >>> round(occurrence.completeness(20, "uniform", parallax=50, parallax_err=5), 4)
    0.0865
    >>> occurrence.completeness(10, "uniform", distance=[3, 15, 30]).round(2).tolist()
    [1.0, 0.74, 0.0]
    """
    fixed_prior = make_fixed_prior(prior)
    if not set(distance) <= {*DISTANCE_ROLES, "redshift"}:
        raise InputError(f"Give the distance as {', '.join(DISTANCE_ROLES)}; got {list(distance)}.")

    given = {role: _in_our_unit(values, role) for role, values in distance.items()}
    noise = as_numbers(rms, "rms", parse_unit(fixed_prior.signal.flux_unit), blanks=True)
    shape = np.broadcast_shapes(noise.shape, *[values.shape for values in given.values()])
    noise = np.broadcast_to(noise, shape).ravel()
    columns = {role: np.broadcast_to(values, shape).ravel() for role, values in given.items()}
    _require_signs(noise, columns)

    threshold = positive(snr, "snr") * noise
    p = chance_above(threshold, Distances.of(noise.shape, **columns), fixed_prior)
    if np.isnan(p).any():
        raise InputError("Each object needs a parallax, a distance, or a range from near to far.")
    if shape == ():
        return float(p[0])
    return p.reshape(shape)


def _in_our_unit(values: ArrayLike, role: str) -> Array:
    """Parallaxes in mas and distances in pc, with NaN for a blank. A blank redshift is zero."""
    if role == "redshift":
        return np.nan_to_num(as_numbers(values, role, parse_unit("fraction"), blanks=True))
    unit = "mas" if role.startswith("parallax") else "pc"
    return as_numbers(values, role, parse_unit(unit), blanks=True)


def _require_signs(noise: Array, columns: dict[str, Array]) -> None:
    """Only a measured parallax may be negative."""
    negative = any((values < 0).any() for role, values in columns.items() if role != "parallax")
    if negative or not (noise > 0).all():
        raise InputError(
            "Each rms must be given and positive, and a distance or an error must not be negative."
        )
