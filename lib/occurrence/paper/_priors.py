"""The paper's luminosity priors and mixtures: its figures 1 and 2."""

from functools import partial

import numpy as np
import pandas as pd

from occurrence._catalogue import priors as named
from occurrence._catalogue.population import population, samples
from occurrence._catalogue.survey import read_catalogue
from occurrence._common.errors import positive, quietly
from occurrence._method.factors import Mixture, shell_probability
from occurrence._report.result import Finding, Result
from occurrence._report.style import GREY, PAGE, Axes, Figure, canvas, line, luminosity_label
from occurrence.paper._data_tables import luminosities_table

_NAMES = {"rms": "rms / µJy", "parallax": "parallax / mas", "parallax_err": "parallax error / mas"}


def luminosities() -> Result:
    """The table of quiescent luminosities, and figure 1: the priors beside them."""
    return Finding([], [luminosities_table()], _draw_priors)


def _draw_priors(_: Axes) -> Figure:
    measured = named.luminosities()["luminosity"].to_numpy()
    priors = [named.NAMED_PRIORS[name]() for name in ("km", "uniform")]
    figure, (left, right) = canvas(PAGE, 2.6, columns=2)
    ends = [*np.ravel([prior.bounds for prior in priors]), *measured]
    grid = np.geomspace(min(ends) / 1.3, max(ends) * 1.3, 1500)
    steps = np.r_[grid[0], np.sort(measured), grid[-1]]
    cdf = np.r_[np.arange(len(measured) + 1) / len(measured), 1]
    left.step(steps, cdf, where="post", color=GREY, lw=1, label="Kaplan–Meier estimate")
    for i, prior in enumerate(priors):
        left.plot(grid, 1 - prior.sf(grid), label=prior.label, **line(i))
        density = -np.diff(prior.sf(grid)) / np.diff(np.log10(grid))
        right.plot(grid[1:], density, label=prior.label, **line(i))
    right.plot(measured, 0 * measured, "|", color=GREY, ms=8, clip_on=False, label="measurements")
    left.set(ylabel="Share of emitters fainter than $L$", ylim=(0, 1.02))
    right.set(ylabel="Density (per dex)", ylim=0)
    for axes in (left, right):
        axes.set(xscale="log", xlabel=luminosity_label(priors[0].unit))
        axes.legend()
    return figure


def mixtures(divisor: float = 5) -> Result:
    """The mixtures fitted to the catalogue's noise, parallaxes and errors, and figure 2."""
    divisor = positive(divisor, "divisor")
    fits, rms = vars(population()), samples()["rms"]
    parts = {"BIC with 1, 2… parts": "bic", "Weights": "weights", "Means": "means"}
    parts["Widths (σ)"] = "sigmas"
    shown = pd.DataFrame({"Quantity": [f"ln ({name})" for name in _NAMES.values()]})
    for header, part in parts.items():
        form = "{:.0f}" if part == "bic" else "{:.2f}"
        shown[header] = [", ".join(map(form.format, vars(fits[key])[part])) for key in _NAMES]
    words = (
        f"For the rms, a Kolmogorov–Smirnov test gives p = {fits['rms'].ks_pvalue(rms):.1f} for "
        f"the mixture, and {Mixture.fit(rms, components=1).ks_pvalue(rms):.3f} for one lognormal."
    )
    return Finding([words], [], partial(_draw_mixtures, divisor), {}, shown)


def constant_factors(divisor: float = 5) -> pd.DataFrame:
    """Each catalogue object's P(d), P(σ_d) and P(rms), with shells cut at 500 pc."""
    divisor = positive(divisor, "divisor")
    with quietly():
        factors = {"P(d)": shell_probability(read_catalogue()._distances, edge_pc=500)}
    for name, key in (("P(σ_d)", "parallax_err"), ("P(rms)", "rms")):
        factors[name] = vars(population())[key].probability(samples()[key], divisor)
    return pd.DataFrame(factors)


def _draw_mixtures(divisor: float, _: Axes) -> Figure:
    figure, panels = canvas(PAGE, 2.5, columns=2)
    for axes, key in zip(panels, ("rms", "parallax_err"), strict=True):
        values, mixture = samples()[key], vars(population())[key]
        logs, width = np.log(values[np.isfinite(values)]), mixture.bin_width(divisor)
        bins = np.arange(logs.min(), logs.max() + width, width)
        axes.hist(logs, bins, density=True, color="0.8", label="catalogue")
        grid = np.linspace(logs.min() - 0.5, logs.max() + 0.5, 400)
        axes.plot(grid, mixture.pdf(grid), label=f"{len(mixture.weights)} components", **line(0))
        axes.plot(grid, Mixture.fit(values, components=1).pdf(grid), label="1 component", **line(1))
        axes.set(xlabel=f"ln ({_NAMES[key]})", ylabel="Density")
        axes.legend()
    return figure
