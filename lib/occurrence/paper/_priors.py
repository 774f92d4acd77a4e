"""Figures that explain the method and its priors."""

from collections.abc import Mapping, Sequence

import numpy as np
from matplotlib.figure import Figure

from occurrence._method.arrays import Array
from occurrence._method.factors import Mixture
from occurrence._method.posterior import Posterior
from occurrence._method.priors import Prior
from occurrence._report.style import (
    GREY,
    PAGE,
    RATE,
    canvas,
    label,
    line,
    luminosity_label,
)


def densities(posteriors: Mapping[str, Posterior]) -> Figure:
    figure, axes = canvas(4.4)
    rates = np.linspace(0, 1, 501)
    for i, (name, posterior) in enumerate(posteriors.items()):
        axes.plot(100 * rates, posterior.pdf(rates) / 100, label=name, **line(i))
    axes.set(xlabel=RATE, ylabel="Posterior density (per %)", xlim=(0, 100), ylim=0)
    axes.legend()
    return figure


def completeness_integral(distance: Array, density: Array, seen: Array, name: str) -> Figure:
    figure, (top, bottom) = canvas(4.4, 3.2, rows=2, sharex=True)
    top.plot(distance, seen, **line(1))
    top.set(ylabel="Share of emitters\nbright enough", ylim=(0, 1.05), title=label(name, 40))
    bottom.plot(distance, density, label="where it may be", **line(0))
    bottom.fill_between(distance, density * seen, alpha=0.4, lw=0, label="… and be seen: area $p$")
    bottom.set(xlabel="True distance $x$ (pc)", ylabel="Density (per pc)", ylim=0)
    bottom.set_xlim(distance[0], distance[-1])
    bottom.legend()
    return figure


def luminosity_priors(measured: Array, priors: Sequence[Prior]) -> Figure:
    """The paper's figure 1."""
    figure, (left, right) = canvas(PAGE, 2.6, columns=2)
    ends = [*np.ravel([prior.bounds for prior in priors]), *measured]
    grid = np.geomspace(min(ends) / 1.3, max(ends) * 1.3, 1500)
    steps = np.r_[grid[0], np.sort(measured), grid[-1]]
    cdf = np.r_[np.arange(len(measured) + 1) / len(measured), 1]
    left.step(steps, cdf, where="post", color=GREY, lw=1, label="Kaplan–Meier estimate")
    for i, prior in enumerate(priors):
        left.plot(grid, 1 - prior.sf(grid), label=label(prior.label), **line(i))
        density = -np.diff(prior.sf(grid)) / np.diff(np.log10(grid))
        right.plot(grid[1:], density, label=label(prior.label), **line(i))
    right.plot(measured, 0 * measured, "|", color=GREY, ms=8, clip_on=False, label="measurements")
    left.set(ylabel="Share of emitters fainter than $L$", ylim=(0, 1.02))
    right.set(ylabel="Density (per dex)", ylim=0)
    for axes in (left, right):
        axes.set(xscale="log", xlabel=luminosity_label(priors[0].unit))
        axes.legend()
    return figure


def mixtures(fits: Mapping[str, tuple[Array, Mixture]], divisor: float) -> Figure:
    """The paper's figure 2. Each key is an axis label."""
    figure, panels = canvas(PAGE, 2.5, columns=len(fits))
    for axes, (name, (values, mixture)) in zip(panels, fits.items(), strict=True):
        logs, width = np.log(values[np.isfinite(values)]), mixture.bin_width(divisor)
        bins = np.arange(logs.min(), logs.max() + width, width)
        axes.hist(logs, bins, density=True, color="0.8", label="catalogue")
        grid = np.linspace(logs.min() - 0.5, logs.max() + 0.5, 400)
        axes.plot(grid, mixture.pdf(grid), label=f"{len(mixture.weights)} components", **line(0))
        axes.plot(grid, Mixture.fit(values, components=1).pdf(grid), label="1 component", **line(1))
        axes.set(xlabel=name, ylabel="Density")
        axes.legend()
    return figure
