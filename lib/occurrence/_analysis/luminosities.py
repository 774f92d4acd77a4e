"""The share of objects brighter than L, which needs no luminosity prior.

A non-detection is fainter than its limit: the data are left-censored. Going down from the bright
end, each bin has a reverse hazard h, the chance of lying in it given that an object is no brighter.
The share fainter than L is Π(1 − h) over the bins above L.
"""

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from occurrence._method.arrays import LEVELS, Array, as_levels
from occurrence._method.distances import Distances
from occurrence._method.errors import InputError, listing
from occurrence._method.signals import Signal
from occurrence._survey.survey import Survey, distances_of, rms_of, signal_for

_BINS = 60


def brighter_than(
    survey: Survey, luminosities: ArrayLike | None = None, *, level: float = 0.683, seed: int = 0
) -> pd.DataFrame:
    """The share of all objects above each luminosity, with a central credible band.

    `share` is the Kaplan–Meier estimate at nominal distances; `low` and `high` carry the distance
    errors too. `fainter` counts the objects known to be fainter: where there is none, no
    observation reaches, and the rest is NaN. A limit stands at the survey's `snr` times its rms.
    """
    signal = signal_for(survey, "The share brighter than L")
    flux = np.where(survey.detected, survey.objects["flux"], survey.snr * rms_of(survey))
    nominal = signal.luminosity(flux, distances_of(survey).nominal)
    unplaced = survey.detected & ~((nominal > 0) & np.isfinite(nominal))
    if unplaced.any():
        raise InputError(
            "A luminosity needs a flux and a distance, and one is missing for the detection "
            f"{listing(survey.objects['name'][unplaced])}. Give --distance or --column."
        )
    grid = None if luminosities is None else np.atleast_1d(np.asarray(luminosities, dtype=float))
    if grid is not None and not (grid > 0).all():
        raise InputError(f"Luminosities must be positive, in {signal.luminosity_unit}.")
    rng = np.random.default_rng(seed)
    return pd.DataFrame(
        share_curve(flux, survey.detected, distances_of(survey), signal, grid, rng, level=level)
    )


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
    """`flux` holds a detection's flux or a non-detection's limit."""
    nominal = signal.luminosity(flux, distances.nominal)
    bins = np.geomspace(*drawn_range(nominal, detected), _BINS)
    grid = bins if grid is None else grid
    edges = np.union1d(bins, grid)

    # Each draw of the hazards gets its own draw of the distances, as far as memory allows.
    skies = int(np.clip(2**22 // len(flux), 1, draws))
    drawn = signal.luminosity(flux, distances.draw(rng, skies))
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
    tail = (1 - as_levels(level)) / 2
    low, high = np.quantile(1 - fainter_share, [tail, 1 - tail], axis=0)

    ordered = np.sort(nominal)
    steps, counts = np.unique(nominal[detected], return_counts=True)
    stays = np.r_[1 - counts / np.searchsorted(ordered, steps, "right"), 1]
    share = 1 - stays[::-1].cumprod()[::-1][np.searchsorted(steps, grid, "right")]
    fainter = np.searchsorted(ordered, grid, "right")
    # As Jeffreys' interval does at 0 and 1, the band stretches to hold the estimate.
    band = {"share": share, "low": np.minimum(low, share), "high": np.maximum(high, share)}
    band = {name: np.where(fainter > 0, values, np.nan) for name, values in band.items()}
    return {"luminosity": grid, **band, "fainter": fainter}
