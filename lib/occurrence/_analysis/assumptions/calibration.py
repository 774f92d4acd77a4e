"""Errors that include a share of the flux for calibration, and the detections that they hide.

Only the thermal noise decides a detection. With a share c of the flux in its error, flux / error
can never pass 1 / c, so it levels off among the brightest sources. docs/evidence.md has the
measured power of the two tests for that, and how often they accuse a sound survey.
"""

from dataclasses import dataclass

import numpy as np
from scipy.optimize import minimize, nnls
from scipy.special import fdtrc, ndtr, ndtri, pdtrc

from occurrence._common.arrays import Array
from occurrence._common.errors import AssumptionWarning, listing, warn
from occurrence._common.options import column_option
from occurrence._survey.survey import Survey

_LEAST_SNR = 1.5  # a ceiling under this would be a share of over two thirds
_MOST_ROWS = 2000  # more add nothing to the evidence
_CHANCE = 1e-3  # at which each test accuses the errors
_ROUNDING = 0.01  # no printed error is trusted to a smaller part of itself
_MOST_SCATTER = 0.12  # of errors about a law, as a part of each


@dataclass(frozen=True)
class Calibration:
    """The share of the flux in a survey's errors.

    Attributes
    ----------
    share : float
        The part of each flux that its error includes.
    linear : bool
        Whether that part was added to the noise linearly, and not in quadrature.
    hidden : array of bool
        The undetected objects that reach the threshold once the share is taken out.
    """

    share: float
    linear: bool
    hidden: Array


def find_calibration(survey: Survey) -> Calibration | None:
    """Look for a share of the flux in the errors that decided a survey's detections.

    Parameters
    ----------
    survey : Survey
        Any survey. One with its own completeness has no such errors.

    Returns
    -------
    Calibration or None
        None unless the errors show a share beyond reasonable doubt.
    """
    if survey.flux_unit is None:
        return None
    flux = survey.objects["flux"].to_numpy()
    error = survey.objects["rms"].to_numpy()
    is_bright = flux > _LEAST_SNR * error
    bright = np.flatnonzero(is_bright)
    step = len(bright) // _MOST_ROWS + 1
    bright = bright[::step]
    objects = len(survey) / step

    ceiling = _ceiling_of_brightest(flux[bright], error[bright], objects)
    if ceiling is None:
        ceiling = _ceiling_of_surest(flux[bright], error[bright], objects)
    if ceiling is None:
        return None

    faint = np.flatnonzero(~is_bright & (error > 0))
    rows = np.concatenate([bright, faint[:: len(faint) // _MOST_ROWS + 1]])
    share, linear = _fit_share(np.fmax(np.abs(flux[rows]), 0), error[rows], 1 / ceiling)
    needed = _total_error(flux / survey.snr, share * flux, linear=linear)
    lost = ~survey.detected & (flux > 0) & (flux < survey.snr * error)
    return Calibration(share, linear, lost & (error <= needed))


def warn_of_calibration(survey: Survey) -> None:
    """Warn if a share for calibration in the errors changes the number of detections.

    Parameters
    ----------
    survey : Survey
        The survey to check.
    """
    found = find_calibration(survey)
    if found is None or not found.hidden.any():
        return
    warn(
        f"The errors seem to include about {found.share:.0%} of the flux for calibration, as "
        "error / flux levels off among the brightest sources. Only the thermal noise decides a "
        f"detection, and by that up to about {found.hidden.sum():,} more would join the "
        f"{survey.detected.sum():,} detected: {listing(survey.objects['name'][found.hidden])}. "
        f"So this result is likely too low. Give the noise alone with {column_option('rms')}, or "
        "take the share for calibration out of the errors.",
        AssumptionWarning,
        caveat=f"The errors seem to include about {found.share:.0%} of the flux for calibration, "
        f"which may hide up to {found.hidden.sum():,} detections, so this result is likely low.",
    )


def _total_error(noise: Array, calibration: Array, *, linear: bool) -> Array:
    if linear:
        return np.asarray(noise + calibration)
    return np.asarray(np.hypot(noise, calibration))


def _sizes(most: int) -> Array:
    """How many of the leading sources to test: 3, 4, 5, 7… up to all."""
    if most < 3:
        return np.array([], dtype=int)
    return np.unique(np.geomspace(3, most, 20).round().astype(int))


def _is_beyond_noise(level: float, snr: Array, objects: float) -> bool:
    """Do more objects reach this S/N than noise would bring there?"""
    return bool(pdtrc(np.sum(snr >= level) - 1, objects * ndtr(-level)) < _CHANCE)


def _ceiling_of_brightest(flux: Array, error: Array, objects: float) -> float | None:
    """The S/N of the highest fluxes, if their errors grow faster than any noise does.

    A variance is a + b·F + c²·F²: background, photons and calibration. This is an F-test of the
    last term. It needs a tight law, as a loose one also comes of depths that suit the targets.
    """
    snr = flux / error
    # Highest flux first. A row that repeats another, as small counts do, is no new evidence.
    _, order = np.unique(np.column_stack([-flux, error]), axis=0, return_index=True)
    for size in _sizes(len(order)):
        top = order[:size]
        # Each term as a part of the variance, so a perfect law sums to 1 in every row.
        terms = (flux[top, None] / flux[top[-1]]) ** np.arange(3)
        terms /= (error[top, None] / error[top[-1]]) ** 2
        terms /= terms.max(axis=0)
        misfit_of_noise = nnls(terms[:, :2], np.ones(size))[1] ** 2
        misfit = nnls(terms, np.ones(size))[1] ** 2
        freedom = size - 2
        variance = max(misfit / freedom, (2 * _ROUNDING) ** 2)
        chance = fdtrc(1, freedom, max(misfit_of_noise - misfit, 0) / variance)
        is_tight = variance < (2 * _MOST_SCATTER) ** 2
        if chance < _CHANCE and is_tight and _is_beyond_noise(snr[top].min(), snr, objects):
            return float(np.quantile(snr[top], 0.75))
    return None


def _ceiling_of_surest(flux: Array, error: Array, objects: float) -> float | None:
    """The highest S/N, if the values next to it crowd closer than noise would let them.

    This needs no law for the errors, so it serves where depths are very unequal. The tightest that
    the S/N of a sound survey can be is when all its objects have one true value.
    """
    order = np.argsort(-flux / error, kind="stable")
    snr = (flux / error)[order]
    flux = flux[order]
    for size in _sizes(len(flux) - 1):
        # Small counts and rounding make ties, so measure down to the next value that differs.
        lower = snr[snr < snr[size - 1] * (1 - 1e-9)]
        if not len(lower):
            break
        tail = min(size / objects, 0.5)
        gap = snr[0] - lower[0]
        within_gap = 1 - ndtr(ndtri(tail) - gap) / tail
        fluxes_differ = np.log(flux[:size]).std() > 3 * np.log(snr[:size]).std() + _ROUNDING
        is_crowded = within_gap**size < _CHANCE
        if is_crowded and fluxes_differ and _is_beyond_noise(snr[size - 1], snr, objects):
            return float(np.quantile(snr[:size], 0.75))
    return None


def _fit_share(flux: Array, error: Array, most: float) -> tuple[float, bool]:
    """The likeliest share, and whether it adds linearly, for noise that is roughly lognormal."""
    typical = np.median(error)

    def cost(parameters: Array, linear: bool) -> float:
        log_noise, spread, part_of_most = parameters
        noise = typical * np.exp(log_noise)
        model = _total_error(noise, part_of_most * most * flux, linear=linear)
        # Unequal depths scatter an error only as far as it is noise.
        leverage = noise / model if linear else (noise / model) ** 2
        scatter = np.hypot(spread * leverage, 2 * _ROUNDING)
        # Student's t with four degrees of freedom, as a few depths may lie far from the rest.
        misfit = 2.5 * np.log1p((np.log(error / model) / scatter) ** 2 / 4)
        return float(np.mean(misfit + np.log(scatter)))

    bounds = [(-30, 30), (0, 10), (0, 1.05)]
    start = [0, 0.5, 0.95]
    in_quadrature = minimize(cost, start, args=(False,), bounds=bounds)
    added = minimize(cost, start, args=(True,), bounds=bounds)
    if added.fun < in_quadrature.fun:
        return float(most * added.x[2]), True
    return float(most * in_quadrature.x[2]), False
