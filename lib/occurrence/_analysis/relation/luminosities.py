"""A survey's luminosities and thresholds as logarithms, with their errors in dex."""

import numpy as np
from scipy.special import ndtr

from occurrence._analysis.fit.likelihood import false_flux_density
from occurrence._analysis.relation.model import Doubtful, Model, Points
from occurrence._common.arrays import Array
from occurrence._survey.observations import Observations

FEWEST_DETECTIONS = 5  # with a luminosity, for a fit
_LN10 = np.log(10)
_LEAST_ERROR = 1e-3  # dex. With none, points on an exact line would have an infinite likelihood
_MOST_DISTANCE_ERROR = 1.0  # dex, for a distance whose error reaches to zero or infinity
_MOST_NOISE = 0.5  # as a share of the flux. Past that, no Gaussian in log L describes it
_FAR = 100.0  # dex. It stands for the threshold of an object that is out of reach


def model_of(
    seen: Observations, columns: Array, components: Array, centre: float, names: tuple[str, ...]
) -> Model:
    """The objects as the likelihood takes them, in dex from `centre`.

    The noise is Gaussian in flux, and so lopsided in its logarithm. For a noise that is a share s
    of the flux, that lowers a detection's ln L by 3s² / 2, and a threshold's by s² / 2.
    """
    once = np.ones(len(columns))
    noise = _noise_of_detections(seen)
    dex = np.log10(seen.luminosity) - centre - 1.5 * noise**2 / _LN10
    luminosities = Points(columns, dex, _error(seen, noise), components, once)

    blur = _noise_at_threshold(seen)
    dex = _log_thresholds(seen) - centre - 0.5 * blur**2 / _LN10
    thresholds = Points(columns, dex.clip(-_FAR, _FAR), _error(seen, blur), components, once)

    is_placed = ~np.isnan(seen.luminosity)
    per_dex = false_flux_density(seen) * seen.flux * _LN10
    false_alarm = seen.false_alarm * np.where(is_placed, per_dex, 1)
    is_sure = is_placed & (false_alarm < 1e-12)
    in_doubt = seen.detected & ~is_sure
    doubtful = Doubtful(luminosities[in_doubt], thresholds[in_doubt], false_alarm[in_doubt])
    return Model(luminosities[is_sure], thresholds[~seen.detected], doubtful, names)


def _log_thresholds(seen: Observations) -> Array:
    """A detection whose depth is unknown is given the survey's median."""
    with np.errstate(divide="ignore"):
        thresholds = np.log10(seen.depth)
    is_known = np.isfinite(thresholds)
    usual = np.median(thresholds[is_known]) if is_known.any() else -np.inf
    return np.where(seen.detected & ~is_known, usual, thresholds)


def _noise_of_detections(seen: Observations) -> Array:
    """As a share of the flux, and 0 where the table gives none."""
    flux = np.where(seen.flux > 0, seen.flux, np.nan)
    return np.asarray(np.nan_to_num(seen.rms / flux).clip(max=_MOST_NOISE))


def _noise_at_threshold(seen: Observations) -> float:
    """Noise blurs a threshold. Where detections have no errors, the scatter includes it already."""
    has_error = seen.rms[seen.detected] > 0
    if has_error.mean() < 0.5:
        return 0.0
    return min(1 / seen.snr, _MOST_NOISE)


def _error(seen: Observations, noise: Array | float) -> Array:
    """In dex, from the noise and the distance."""
    variance = (noise / _LN10) ** 2 + _distance_error(seen) ** 2
    return np.asarray(np.sqrt(variance).clip(_LEAST_ERROR))


def _distance_error(seen: Observations) -> Array:
    """Half the span of log10 L between the distances that lie 1σ to either side."""
    if not seen.signal.fades:
        return np.zeros(len(seen.detected))
    one_side = np.log10(seen.distances.at(-1.0, ndtr(-1)))
    other_side = np.log10(seen.distances.at(1.0, ndtr(1)))
    with np.errstate(invalid="ignore"):
        error = np.abs(other_side - one_side)  # as L ∝ distance², the half and the square cancel
    return np.asarray(np.nan_to_num(error).clip(max=_MOST_DISTANCE_ERROR))
