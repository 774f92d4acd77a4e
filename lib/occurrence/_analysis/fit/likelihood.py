"""What each observation says about an object's luminosity, bin by bin.

This serves the fit of a luminosity function. The paper's likelihood is in `_method/likelihood.py`.

An object is dark, or has a luminosity in one of the bins. Its **row** holds the likelihood of what
was seen in each of those cases, averaged over the bin, the distance and the noise:

    undetected    1 − p
    detected      P(flux | bin) + α · (1 − p) · P(flux | false alarm)

Here p is the chance that the object's own signal carries it over the threshold, and α the chance
of a false alarm. So an object is detected with probability α + (1 − α) θ p.
"""

from dataclasses import replace
from typing import NamedTuple

import numpy as np
from scipy.special import ndtr

from occurrence._analysis.fit.lattice import NOISE, WEIGHTS, bin_width, position_in_bins, tally
from occurrence._analysis.fit.shape_prior import UNDER
from occurrence._common.arrays import Array
from occurrence._common.errors import InputError
from occurrence._survey.observations import Observations

_CHUNK = 256  # objects at a time, to stay in cache
_COUNTS_SLOPE = 1.5  # background sources are Euclidean: N(> flux) ∝ flux^−1.5


class Likelihoods(NamedTuple):
    """Those of a whole survey, in which objects that are alike share a row."""

    completeness: Array  # p, for each object and bin
    rows: Array  # for each distinct observation and case
    multiplicity: Array  # how many objects have each row
    row_of: Array  # which row each object has


def likelihood_rows(observations: Observations, edges: Array) -> Likelihoods:
    """The rows of the non-detections, and then one for each detection."""
    # The bins stop a little under the bound. So of anything far under it, detected or not, we use
    # only that it is fainter than a floor, which is high enough for the bins to explain the rest.
    floor = edges[UNDER // 2]
    observations = _undetected_under(floor, observations)
    detected = observations.detected
    p = completeness_by_bin(observations, edges, floor)

    limits, multiplicity, row_of_limit = _merged_limit_rows(p[~detected])
    detections = _scaled_detection_rows(observations[detected], p[detected], edges)

    row_of = np.empty(len(p), dtype=np.intp)
    row_of[~detected] = row_of_limit
    row_of[detected] = len(limits) + np.arange(len(detections))
    rows = np.vstack([limits, detections])
    multiplicity = np.concatenate([multiplicity, np.ones(len(detections))])
    return Likelihoods(p, rows, multiplicity, row_of)


def completeness_by_bin(observations: Observations, edges: Array, floor: float = 0.0) -> Array:
    """p for each object in each bin, and NaN if its depth is unknown.

        p = P(own flux + noise > snr · rms | the noise alone is under the threshold)

    A threshold that lies under the luminosity `floor` is raised to it.
    """
    # Noise lowers or raises the flux that is needed. Where none is needed, the alarm is false.
    needs_signal = observations.snr > NOISE
    sigmas_needed = np.where(needs_signal, observations.snr - NOISE, 1.0)
    weights = np.where(needs_signal, WEIGHTS, 0) / WEIGHTS[needs_signal].sum()

    p = np.empty((len(observations.rms), len(edges) - 1))
    for chunk in _chunks(len(p)):
        part = observations[chunk]
        flux_needed = sigmas_needed * part.rms + _shortfall(part, floor)
        threshold = position_in_bins(part, flux_needed, edges).clip(0, len(edges) - 1)
        # A threshold reveals every bin from its own upwards, less the part of its own beneath it.
        revealed = tally(threshold, weights, len(edges)).cumsum(1)
        beneath = tally(threshold, weights * (threshold % 1), len(edges))
        p[chunk] = (revealed - beneath)[:, :-1]
    p[np.isnan(observations.depth)] = np.nan
    return p.clip(0, 1)


def detection_rows(detections: Observations, p: Array, edges: Array) -> Array:
    """P(flux | bin) + α (1 − p) P(flux | false alarm), after a first column for the dark case."""
    rows = np.zeros((len(p), len(edges)))
    for chunk in _chunks(len(p)):
        rows[chunk, 1:] = _own_flux_density(detections[chunk], edges)
    false_alarm = detections.false_alarm * false_flux_density(detections)

    # Without a luminosity, all that is known is that the object was detected: p + α (1 − p).
    unplaced = np.isnan(detections.luminosity)
    rows[unplaced, 1:] = p[unplaced]
    false_alarm = np.where(unplaced, detections.false_alarm, false_alarm)

    missed = np.column_stack([np.ones(len(p)), 1 - p])
    rows += false_alarm[:, None] * missed
    return rows


def _chunks(objects: int) -> list[slice]:
    return [slice(start, start + _CHUNK) for start in range(0, objects, _CHUNK)]


def _undetected_under(floor: float, observations: Observations) -> Observations:
    """The same observations, with each detection under `floor` made a non-detection."""
    too_faint = observations.luminosity < floor
    rms = np.where(too_faint, np.nan_to_num(observations.rms), observations.rms)
    return replace(observations, detected=observations.detected & ~too_faint, rms=rms)


def _shortfall(observations: Observations, floor: float) -> Array:
    """The flux that would lift each threshold to the luminosity `floor`, or 0 if it is above."""
    unit_flux = np.ones(len(observations.rms))
    floor_flux = floor / observations.luminosity_of(unit_flux, observations.distances.nominal)
    return np.asarray(np.fmax(floor_flux - observations.snr * observations.rms, 0))


def _merged_limit_rows(p: Array) -> tuple[Array, Array, Array]:
    """The distinct rows 1 − p, how many non-detections have each, and which one each has.

    Those whose depths agree to half a bin, and are about as sharp, share their mean row. That is
    exact to first order, and makes the cost of a draw independent of their number.
    """
    if np.isnan(p).any():
        raise InputError("Every non-detection needs an rms or a limit, and a distance.")
    depth = p.sum(1)  # in bins, down from the bright bound
    blur = (p * (1 - p)).sum(1)
    kind = np.round(2 * depth) * 1000 + np.round(2 * blur)
    _, row_of, multiplicity = np.unique(kind, return_inverse=True, return_counts=True)

    total_p = np.transpose([np.bincount(row_of, in_bin) for in_bin in p.T])
    missed = (1 - total_p / multiplicity[:, None]).clip(0)
    rows = np.column_stack([np.ones(len(missed)), missed])
    return rows, multiplicity, row_of


def _scaled_detection_rows(detections: Observations, p: Array, edges: Array) -> Array:
    """With a peak of 1. A detection that can be placed nowhere is taken to be over the bound."""
    over_bound = np.arange(p.shape[1]) >= UNDER
    rows = detection_rows(detections, np.where(np.isnan(p), over_bound, p), edges)
    rows[~rows.any(1), 1:] = over_bound
    return np.asarray(rows / rows.max(1, keepdims=True))


def _own_flux_density(detections: Observations, edges: Array) -> Array:
    """P(flux | bin), where the object's own flux F is uniform in ln F across the bin.

    P(flux | bin) = ∫_bin N(flux − F; rms) dF / (F · Δln L)
    """
    rms = np.nan_to_num(detections.rms)
    own_flux = detections.flux + NOISE * rms
    with np.errstate(divide="ignore", invalid="ignore", over="ignore"):
        # As in `completeness_by_bin`, leave out what the noise would have done alone.
        sigmas = detections.flux / rms
        density_ratio = np.exp((NOISE**2 - sigmas**2) / 2)
        noise_alone = density_ratio * ndtr(detections.snr - sigmas - NOISE)
        real = (1 - noise_alone / ndtr(detections.snr)).clip(0)
        weights = np.where(own_flux > 0, WEIGHTS * real / own_flux, 0)

    # An extra cell at each end takes whatever falls outside the bins.
    position = position_in_bins(detections, own_flux, edges).clip(-1, len(edges) - 1) + 1
    in_bins = tally(position, weights, len(edges) + 1)[:, 1:-1]
    return in_bins / bin_width(edges)


def false_flux_density(detections: Observations) -> Array:
    """P(flux | false alarm): noise for as much of α as noise supplies, else a background source.

    For a flux of s times the rms, the densities in ln(flux) are

        noise         s · N(s) / Φ(−snr)
        background    1.5 · (snr / s)^1.5
    """
    snr = detections.snr
    with np.errstate(divide="ignore", invalid="ignore"):
        sigmas = np.fmax(detections.flux / detections.rms, snr)
        noise = sigmas * np.exp(-(sigmas**2) / 2) / np.sqrt(2 * np.pi) / ndtr(-snr)
        background = _COUNTS_SLOPE * (snr / sigmas) ** _COUNTS_SLOPE
        noise_share = np.minimum(ndtr(-snr) / np.asarray(detections.false_alarm), 1)
        density = (noise_share * noise + (1 - noise_share) * background) / detections.flux
    return np.asarray(np.nan_to_num(density))
