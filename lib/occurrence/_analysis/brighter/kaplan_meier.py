"""The share of objects brighter than L, and its band, with no model at all.

A non-detection is fainter than its limit: the data are left-censored. Going down from the bright
end, each step has a reverse hazard h, the chance of lying there given that an object is no
brighter. Then

    share brighter than L = 1 − Π (1 − h)    over the steps above L

A limit that equals a detection is taken to be fainter than it, as ASURV does.
"""

import numpy as np

from occurrence._common.arrays import LEVELS, Array, central
from occurrence._method.distances import Distances
from occurrence._method.signals import Signal

_BINS = 60
_MOST_DISTANCES = 2**22  # drawn at once, to bound the memory


def tied(values: Array) -> Array:
    """To 12 digits, so that values printed alike stay equal on their way through units and σ."""
    mantissa, power = np.frexp(values)
    return np.asarray(np.ldexp(np.round(mantissa * 2.0**40), power - 40))


def no_brighter(values: Array, luminosities: Array) -> Array:
    """How many of the values are at or under each luminosity."""
    return np.searchsorted(np.sort(values), luminosities, "right")


def kaplan_meier(values: Array, detected: Array) -> tuple[Array, Array]:
    """The detections' distinct values, and the share at or above each, with a last share of 0."""
    steps, detections = np.unique(values[detected], return_counts=True)
    hazard = detections / no_brighter(values, steps)
    fainter = _product_from_bright_end(np.append(1 - hazard, 1))
    return steps, 1 - fainter


def share_above(values: Array, detected: Array, luminosities: Array) -> Array:
    """The Kaplan–Meier share that is strictly brighter than each luminosity."""
    steps, shares = kaplan_meier(values, detected)
    return np.asarray(shares[np.searchsorted(steps, luminosities, "right")])


def median(values: Array, detected: Array) -> float:
    """NaN unless the curve passes one half. Where it rests there, the middle of that stretch."""
    steps, shares = kaplan_meier(values, detected)
    over_half = steps[shares[:-1] > 0.5 + 1e-9]
    half_or_more = steps[shares[:-1] > 0.5 - 1e-9]
    if not len(over_half):
        return np.nan
    return float(np.sqrt(over_half[-1] * half_or_more[-1]))


def drawn_range(luminosity: Array, detected: Array) -> tuple[float, float]:
    """From the deepest that any observation reaches to just past the brightest detection."""
    faint = luminosity.min() * (1 + 1e-9)
    bright = luminosity[detected].max() if detected.any() else np.median(luminosity)
    return float(faint), float(1.25 * max(bright, faint))


def share_curve(
    flux: Array,
    detected: Array,
    distances: Distances,
    signal: Signal,
    grid: Array | None,
    rng: np.random.Generator,
    *,
    level: float = LEVELS["68"],
    draws: int = 4000,
) -> dict[str, Array]:
    """The share above each luminosity of the `grid`, and its band.

    `flux` holds a detection's flux or a non-detection's limit. Where no object is known to be
    `fainter`, the shares mean nothing, unless all are detected.
    """
    nominal = tied(signal.luminosity(flux, distances.nominal, distances.redshift))
    faint, bright = drawn_range(nominal, detected)
    bins = np.geomspace(faint, bright, _BINS)
    if grid is None:
        grid = bins
    edges = np.union1d(bins, grid)

    # Each draw of the hazards gets its own draw of the distances, as far as memory allows.
    skies = int(np.clip(_MOST_DISTANCES // len(flux), 1, draws))
    luminosities = signal.luminosity(flux, distances.draw(rng, skies), distances.redshift)
    sky_of_draw = np.arange(draws) % skies
    detections = _histograms(luminosities[:, detected], edges)[sky_of_draw]
    limits = _histograms(luminosities[:, ~detected], edges)[sky_of_draw]
    drawn_shares = _draw_shares(detections, limits, np.searchsorted(edges, grid), rng)
    _, low, high = central(drawn_shares, level)

    share = share_above(nominal, detected, tied(grid))
    return {
        "luminosity": grid,
        "share": share,
        # As Jeffreys' interval does at 0 and 1, the band stretches to hold the estimate.
        "low": np.minimum(low, share),
        "high": np.maximum(high, share),
        "fainter": no_brighter(nominal, tied(grid)),
    }


def _product_from_bright_end(factors: Array) -> Array:
    """Along the last axis, the product of each factor and all that follow it."""
    return factors[..., ::-1].cumprod(-1)[..., ::-1]


def _histograms(luminosities: Array, edges: Array) -> Array:
    """For each row, the number under the first edge, in each bin, and over the last edge."""
    rows = len(luminosities)
    cells = len(edges) + 1
    # Give each row cells of its own, so that one bincount serves them all.
    cell = np.searchsorted(edges, luminosities) + cells * np.arange(rows)[:, None]
    return np.bincount(cell.ravel(), minlength=rows * cells).reshape(rows, cells)


def _draw_shares(
    detections: Array, limits: Array, wanted: Array, rng: np.random.Generator
) -> Array:
    """For each row of the histograms, a posterior draw of the share above the `wanted` edges.

        1 − h ~ Beta(objects below the bin + ½, detections in it)

    A limit inside a bin is half below it. The prior is half an object fainter than all, and half a
    detection at the luminosity in question. Without limits that is exactly Jeffreys' interval,
    and it widens where few observations reach.
    """
    below = (detections + limits).cumsum(1)[:, :-1]  # known to be fainter than each edge
    # A Beta draw is a ratio of Gamma draws, which also allow a bin with no detection.
    gamma_below = rng.standard_gamma(below + limits[:, 1:] / 2 + 0.5)
    gamma_inside = rng.standard_gamma(detections[:, 1:])
    fainter = _product_from_bright_end(gamma_below / (gamma_below + gamma_inside))
    half_detection = rng.beta(below[:, wanted] + 0.5, 0.5)
    return np.asarray(1 - fainter[:, wanted] * half_detection)
