"""Simulations in which the analysis is not told the true luminosities."""

from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from occurrence._analysis.brighter.kaplan_meier import drawn_range, share_curve
from occurrence._analysis.checks.fit_coverage import coverage
from occurrence._analysis.checks.mock_surveys import SHAPES, shaped
from occurrence._analysis.checks.sensitivity import fixed_prior, refitted, reshaped
from occurrence._analysis.fit.luminosity_function import NO_LUMINOSITIES, has_luminosities
from occurrence._analysis.rates.result import Rates, require_rates
from occurrence._analysis.simulation.campaign import targets_like
from occurrence._common.errors import whole
from occurrence._method.completeness import chance_above
from occurrence._method.posterior import Posterior
from occurrence._method.priors import Polyline, Prior
from occurrence._method.simulation import Suite
from occurrence._report.latex import Table, escape, numbers, plain_table, text
from occurrence._report.result import Finding, Result
from occurrence._report.style import Axes, bars, label, line, luminosity_label, panel
from occurrence._survey.survey import Survey

_NO_FLUXES = "This needs fluxes, and the table has its own completeness instead."
_HEADERS = {
    "rate": "rate",
    "holds68": r"68.3\% holds",
    "holds95": r"95.5\% holds",
    "width": "width",
    "warned": "warned",
}


def worlds(survey: Survey, prior: Prior) -> list[Suite]:
    """This survey's targets under three luminosity functions within the prior's bounds."""
    truths = [reshaped(prior, logarithmic=logarithmic) for logarithmic in (False, True)]
    if all(replace(truth, label=prior.label) != prior for truth in truths):
        truths.insert(0, prior)
    else:
        corners = tuple(np.geomspace(*prior.bounds, 4))
        truths.append(Prior("peaked", Polyline(corners, (0, 0.1, 0.9, 1), True), prior.signal))
    return [Suite(truth.label, targets_like(survey), truth, truth, survey.snr) for truth in truths]


def _size_and_rate(rates: Rates) -> tuple[int, float]:
    """Round numbers near the survey's own. A larger one would take longer to show the same."""
    rate = np.clip(float(f"{rates['all'].mode:.1g}"), 0.05, 0.9)
    return min(len(rates.survey), 1000), float(rate)


def self_prior(rates: Rates, *, trials: int = 500) -> Result:
    """The bias of a prior fitted to a survey's own detections, in simulations like this survey."""
    require_rates(rates)
    trials = whole(trials, "trials")
    if (prior := fixed_prior(rates)) is None:
        return Finding([_NO_FLUXES])
    n, rate = _size_and_rate(rates)
    suites = worlds(rates.survey, prior)
    rows = [row for suite in suites for row in analyse_twice(suite, n, rate, trials, rates.seed)]
    data = pd.DataFrame(
        rows, columns=["Luminosities", "Prior", "Mean rate", "68.3 holds", "95.5 holds"]
    )
    means, holds = (data[name][data["Prior"] == "rebuilt"] for name in ("Mean rate", "68.3 holds"))
    words = (
        f"Each survey has {n:,} objects and a true rate of {rate:.0%}. With a rebuilt prior, the "
        f"mean result is {means.min():.0f}% to {means.max():.0f}%, and the 68.3% interval holds "
        f"the truth in {holds.min():.0f}% to {holds.max():.0f}% of surveys."
    )
    note = f"In per cent. {trials:,} surveys of {n:,} objects, at a rate of {100 * rate:.0f}."
    headers = r"True luminosities|Prior|Mean rate|68.3\% interval holds|95.5\% interval holds"
    table = plain_table("self_prior", "A prior rebuilt from detections.", data, note, 1, headers)
    modes = data["Mean rate"].set_axis(data["Luminosities"] + ", " + data["Prior"])
    return Finding([words], [table], partial(bars, modes, "Mean rate (%)"), rates.provenance)


def analyse_twice(suite: Suite, n: int, rate: float, trials: int, seed: int) -> list[Any]:
    """Analyse each simulated survey with the true prior, and with one fitted to its detections."""
    sky = suite.observe(np.random.default_rng(seed), n, np.full(trials, rate))
    luminosity = suite.prior.signal.luminosity(
        sky.flux, sky.distances.nominal, sky.distances.redshift
    )
    detected, p = sky.detected, np.empty(n * trials)
    for rows in np.arange(n * trials).reshape(trials, n):
        found = luminosity[rows][detected[rows]]
        own = (
            refitted(suite.prior, found) if len(found) else reshaped(suite.prior, logarithmic=False)
        )
        p[rows] = chance_above(sky.threshold[rows], sky.distances[rows], own)
    analyses = {
        "true": suite.infer(sky, n),
        "rebuilt": Posterior(detected.reshape(trials, n), p.reshape(trials, n)),
    }
    summary = []
    for name, posterior in analyses.items():
        low, high = posterior.interval([0.683, 0.955])
        covers = ((low <= rate) & (rate <= high)).mean(0)
        summary.append((suite.name, name, 100 * posterior.mode.mean(), *100 * covers))
    return summary


def band_coverage(rates: Rates, *, trials: int = 500) -> Result:
    """How often the band of `brighter_than` holds the truth, in simulations like this survey."""
    require_rates(rates)
    trials = whole(trials, "trials")
    if (prior := fixed_prior(rates)) is None or not has_luminosities(rates):
        return Finding([NO_LUMINOSITIES])
    like = *_size_and_rate(rates), trials, rates.seed
    counts, rows = {}, []
    for suite in worlds(rates.survey, prior):
        c, strays = count_held(suite, *like)
        counts[suite.name] = c
        rows.append((suite.name, 100 * c["held"].sum() / c["drawn"].sum(), 100 * strays))
    data = pd.DataFrame(rows, columns=["luminosities", "holds", "strays"])
    note = f"In per cent of {trials:,} surveys. The first figure is a mean over the range drawn."
    headers = r"True luminosities|68.3\% band holds|True prior falls under it somewhere"
    table = plain_table("band_coverage", "Coverage of the band.", data, note, 0, headers)

    draw = partial(_draw_band_coverage, counts, prior)
    return Finding([note], [table], draw, rates.provenance)


def count_held(
    suite: Suite, n: int, rate: float, trials: int, seed: int
) -> tuple[pd.DataFrame, float]:
    """At each luminosity, how often the band is drawn, and how often it holds the truth.

    Also the share of surveys in which the true prior, times the rate found, falls under the band.
    """
    rng, signal = np.random.default_rng(seed), suite.prior.signal
    grid = np.geomspace(suite.prior.ppf(0.001) / 3, suite.prior.ppf(0.999) * 2, 30)
    truth, held, drawn = rate * suite.prior.sf(grid), np.zeros(len(grid)), np.zeros(len(grid))
    strays = 0
    for _ in range(trials):
        sky = suite.observe(rng, n, np.array([rate]))
        flux = np.where(sky.detected, sky.flux, sky.threshold)
        curve = share_curve(flux, sky.detected, sky.distances, signal, grid, rng, draws=300)
        luminosity = signal.luminosity(flux, sky.distances.nominal, sky.distances.redshift)
        faint, bright = drawn_range(luminosity, sky.detected)
        shown = (faint <= grid) & (grid <= bright)
        held += shown & (curve["low"] <= truth) & (truth <= curve["high"])
        drawn += shown
        predicted = suite.infer(sky, n).mode * suite.prior.sf(grid)
        strays += bool((shown & (predicted < curve["low"])).any())
    return pd.DataFrame({"held": held, "drawn": drawn}, grid), strays / trials


def fit_coverage(rates: Rates, *, trials: int = 100) -> Result:
    """How often the intervals of a fit, and of the prior of `rates`, hold the truth.

    Surveys like this one are simulated, with noise, under shapes that neither is told.
    """
    require_rates(rates)
    trials = whole(trials, "trials")
    if (prior := fixed_prior(rates)) is None:
        return Finding([_NO_FLUXES])
    seen, (n, rate) = rates.survey._observations("A fit"), _size_and_rate(rates)
    targets = replace(seen[np.isfinite(seen.depth)], false_alarm=0.0)
    if not len(targets.rms):
        return Finding(["This needs the noise of some objects, which the table lacks."])
    truths = [shaped(name, *prior.bounds, prior.signal) for name in SHAPES]
    rng = np.random.default_rng(rates.seed)
    rows = {
        truth.label: coverage(targets, truth, prior, n=n, rate=rate, trials=trials, rng=rng)
        for truth in truths
        if truth.sf(prior.bounds[0]) >= rate  # else there would be more emitters than objects
    }
    data = 100 * pd.DataFrame(rows).T.rename_axis("luminosities")
    columns = [text("True luminosities", data.index)]
    for span, who, names in (
        ("Fixed prior", "fixed", "rate holds68 warned"),
        ("Fit", "fit", "rate holds68 holds95 width"),
    ):
        columns += [
            numbers(_HEADERS[name], data[f"{who}_{name}"], 0, span) for name in names.split()
        ]
    note = (
        f"In per cent. Each row is {trials:,} surveys of {n:,} objects at a true rate of "
        f"{rate:.0%}, so a share near 68% is uncertain by {47 / trials**0.5:.0f} points. The fixed "
        f"prior is {prior.label}. Rates and widths, of the 68.3% interval, are means."
    )
    caption = "How often the intervals hold the truth."
    table = Table("fit_coverage", caption, [columns], escape(note), data.round(1).reset_index())

    draw = partial(_draw_fit_coverage, data, prior)
    return Finding([note], [table], draw, rates.provenance)


def _draw_band_coverage(counts: dict[str, pd.DataFrame], prior: Prior, ax: Axes) -> Axes:
    axes = panel(ax)
    axes.axhline(68.3, color="0.6", lw=0.6)
    for i, (name, c) in enumerate(counts.items()):
        c = c[c["drawn"] >= c["drawn"].max() / 5]  # the rest is mostly noise
        axes.plot(100 * c["held"] / c["drawn"], label=label(name), **line(i))
    axes.set(xlabel=luminosity_label(prior.unit), ylabel="Band holds the truth (%)")
    axes.set(xscale="log", ylim=(-2, 102))
    axes.legend(title="True luminosity function", title_fontsize=7)
    return axes


def _draw_fit_coverage(data: pd.DataFrame, prior: Prior, ax: Axes) -> Axes:
    held = data[["fit_holds68", "fixed_holds68"]].set_axis(["fit", label(prior.label)], axis=1)
    axes = bars(held, "68.3% interval holds the truth (%)", ax)
    axes.axvline(68.3, color="0.3", lw=0.8)
    axes.legend(loc="lower center", bbox_to_anchor=(0.5, 1), ncols=2)
    return axes
