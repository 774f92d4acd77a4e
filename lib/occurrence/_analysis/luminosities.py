"""The share of objects brighter than L, which needs no luminosity prior.

A non-detection is fainter than its limit: the data are left-censored. Going down from the bright
end, each bin has a reverse hazard h, the chance of lying in it given that an object is no brighter.
The share fainter than L is Π(1 − h) over the bins above L.
"""

from functools import partial

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from occurrence._analysis.rates import Rates
from occurrence._method.arrays import LEVELS, Array, as_levels
from occurrence._method.distances import Distances
from occurrence._method.errors import InputError, listing
from occurrence._method.priors import Prior
from occurrence._method.signals import Signal
from occurrence._report.latex import Table, numbers, unit
from occurrence._report.result import Finding, Result
from occurrence._report.style import BLUE, Axes, label, line, luminosity_label, panel
from occurrence._survey.survey import Survey, distances_of, rms_of, signal_for

NO_LUMINOSITIES = "This needs a flux and a distance for each detection, which the table lacks."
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


def has_luminosities(rates: Rates) -> bool:
    survey = rates.survey
    return bool(rates.prior and np.isfinite(survey.luminosities()[survey.detected]).all())


def check_prior(rates: Rates) -> Result:
    """The share brighter than L that the rate and its prior predict, beside `brighter_than`."""
    if rates.prior is None or not has_luminosities(rates):
        return Finding([NO_LUMINOSITIES])
    curve = brighter_than(rates.survey, seed=rates.seed)
    first, last = np.log10(curve["luminosity"].iloc[[0, -1]])
    step = 0.5 if last - first > 1.5 else 0.1
    marks = 10 ** (step * np.arange(np.ceil(first / step), last / step))
    table = _table(brighter_than(rates.survey, marks, seed=rates.seed), rates.prior.unit)
    words = (
        f"The curve stops at log L = {first:.1f} ({rates.prior.unit}), as no observation reaches "
        "deeper. Near that end few objects are known to be fainter, so the band opens upwards: "
        "the estimate itself cannot rise without a detection."
    )
    predicted = rates["all"].mode * rates.prior.sf(curve["luminosity"])
    draw = partial(_draw, 100 * curve.set_index("luminosity"), 100 * predicted, rates.prior)
    return Finding([words], [table], draw, rates.provenance)


def _draw(curve: pd.DataFrame, predicted: Array, prior: Prior, ax: Axes) -> Axes:
    axes, x = panel(ax), curve.index
    axes.fill_between(x, curve["low"], curve["high"], fc=BLUE, alpha=0.25, label="68.3% band")
    axes.plot(x, curve["share"], label="Kaplan–Meier, no prior", ds="steps-mid", **line(0))
    axes.plot(x, predicted, label=f"rate × prior ({label(prior.label)})", **line(1))
    axes.set(xlabel=luminosity_label(prior.unit), ylabel="Share of objects brighter (%)")
    axes.set(xscale="log", ylim=0)
    axes.legend()
    return axes


def _table(curve: pd.DataFrame, luminosity_unit: str) -> Table:
    data = curve.assign(**(100 * curve[["share", "low", "high"]]))
    data.insert(0, "log_luminosity", np.log10(data.pop("luminosity")))
    columns = [
        numbers(r"$\log_{10} L$", data["log_luminosity"], 2),
        numbers(r"Share (\%)", data["share"]),
        numbers("from", data["low"], span=r"68.3\% band"),
        numbers("to", data["high"], span=r"68.3\% band"),
        numbers("Known fainter", data["fainter"], 0),
    ]
    notes = (
        f"$L$ is in {unit(luminosity_unit)}. The share is the Kaplan--Meier estimate "
        "for left-censored "
        "data. The band includes distance errors, and assumes no luminosity function."
    )
    caption = "The share of objects brighter than $L$."
    return Table("brighter_than", caption, [columns], notes, data.round(2))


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
