"""The share of objects brighter than L, and tests of two samples, with no model at all.

A non-detection is fainter than its limit: the data are left-censored. Going down from the bright
end, each bin has a reverse hazard h, the chance of lying in it given that an object is no brighter.
The share fainter than L is Π(1 − h) over the bins above L. A limit that equals a detection is
taken to be fainter than it, as ASURV does.
"""

import numpy as np
from scipy.special import ndtr

from occurrence._common.arrays import LEVELS, Array, central
from occurrence._method.distances import Distances
from occurrence._method.signals import Signal

_BINS = 60


def tied(values: Array) -> Array:
    """To 12 digits, so that values printed alike stay equal on their way through units and σ."""
    mantissa, power = np.frexp(values)
    return np.asarray(np.ldexp(np.round(mantissa * 2.0**40), power - 40))


def kaplan_meier(values: Array, detected: Array) -> tuple[Array, Array]:
    """The detections' distinct values, and the share at or above each, with a last share of 0."""
    steps, counts = np.unique(values[detected], return_counts=True)
    stays = np.r_[1 - counts / np.searchsorted(np.sort(values), steps, "right"), 1]
    return steps, 1 - stays[::-1].cumprod()[::-1]


def median(values: Array, detected: Array) -> float:
    """NaN unless the curve passes one half. Where it rests there, the middle of that stretch."""
    steps, shares = kaplan_meier(values, detected)
    over, reached = np.sum(shares > 0.5 + 1e-9), np.sum(shares > 0.5 - 1e-9)
    return float(np.sqrt(steps[over - 1] * steps[reached - 1])) if over else np.nan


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
    """`flux` holds a detection's flux or a non-detection's limit.

    Where no object is known to be `fainter`, the shares mean nothing, unless all are detected.
    """
    nominal = tied(signal.luminosity(flux, distances.nominal, distances.redshift))
    bins = np.geomspace(*drawn_range(nominal, detected), _BINS)
    grid = bins if grid is None else grid
    edges = np.union1d(bins, grid)

    # Each draw of the hazards gets its own draw of the distances, as far as memory allows.
    skies = int(np.clip(2**22 // len(flux), 1, draws))
    drawn = signal.luminosity(flux, distances.draw(rng, skies), distances.redshift)
    cell = np.searchsorted(edges, drawn) + (len(edges) + 1) * np.arange(skies)[:, None]
    found, limits = (
        np.bincount(cell[:, kind].ravel(), minlength=skies * (len(edges) + 1)).reshape(skies, -1)
        for kind in (detected, ~detected)
    )
    sky = np.arange(draws) % skies
    below = (found + limits).cumsum(1)[sky, :-1]  # known to be fainter than each edge

    # 1 − h is Beta(those below the bin, those in it), and a limit inside it is half below. The
    # prior is half an object fainter than all, and half a detection at the luminosity in question:
    # without limits that is exactly Jeffreys' interval, and it widens where few observations reach.
    passed = rng.standard_gamma(below + limits[sky, 1:] / 2 + 0.5)
    stays = passed / (passed + rng.standard_gamma(found[sky, 1:]))
    at = np.searchsorted(edges, grid)
    fainter_share = stays[:, ::-1].cumprod(1)[:, ::-1][:, at] * rng.beta(below[:, at] + 0.5, 0.5)
    _, low, high = central(1 - fainter_share, level)

    steps, shares = kaplan_meier(nominal, detected)
    share = shares[np.searchsorted(steps, tied(grid), "right")]
    fainter = np.searchsorted(np.sort(nominal), tied(grid), "right")
    # As Jeffreys' interval does at 0 and 1, the band stretches to hold the estimate.
    band = {"share": share, "low": np.minimum(low, share), "high": np.maximum(high, share)}
    return {"luminosity": grid, **band, "fainter": fainter}


def rank_tests(values: Array, detected: Array, first: Array) -> dict[str, tuple[float, float]]:
    """Each test's z, positive if the `first` objects are the brighter, and its two-sided p.

    Each detection is one of the objects known to be no brighter. The tests ask whether it falls to
    the first sample more often than that sample's share of them. Gehan's weights each by their
    number, and so favours the bright end. Both use the hypergeometric variance. With nothing to
    compare, z is 0 and p is 1.
    """
    steps, found = np.unique(values[detected], return_counts=True)
    pool = np.searchsorted(np.sort(values), steps, "right").astype(float)
    share = np.searchsorted(np.sort(values[first]), steps, "right") / pool
    own = np.bincount(np.searchsorted(steps, values[detected & first]), minlength=len(steps))
    variance = found * share * (1 - share) * (pool - found) / np.maximum(pool - 1, 1)
    results = {}
    for name, weight in (("logrank", np.ones(len(steps))), ("gehan", pool)):
        spread = np.sqrt(weight**2 @ variance)
        z = float(weight @ (own - found * share) / spread) if spread else 0.0
        results[name] = z, float(2 * ndtr(-abs(z)))
    return results
