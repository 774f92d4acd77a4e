"""Simulations in which the analysis is not told the true luminosities."""

from dataclasses import replace

import numpy as np
import pandas as pd

from occurrence._analysis.campaign import targets_like
from occurrence._analysis.luminosities import drawn_range, share_curve
from occurrence._analysis.sensitivity import refitted, reshaped
from occurrence._method.completeness import chance_above
from occurrence._method.posterior import Posterior
from occurrence._method.priors import Polyline, Prior
from occurrence._method.simulation import Suite
from occurrence._survey.survey import Survey


def worlds(survey: Survey, prior: Prior) -> list[Suite]:
    """This survey's targets under three luminosity functions within the prior's bounds."""
    truths = [reshaped(prior, logarithmic=logarithmic) for logarithmic in (False, True)]
    if all(replace(truth, label=prior.label) != prior for truth in truths):
        truths.insert(0, prior)
    else:
        corners = tuple(np.geomspace(*prior.bounds, 4))
        truths.append(Prior("peaked", Polyline(corners, (0, 0.1, 0.9, 1), True), prior.signal))
    return [Suite(truth.label, targets_like(survey), truth, truth, survey.snr) for truth in truths]


def self_prior(suite: Suite, n: int, rate: float, trials: int, seed: int) -> pd.DataFrame:
    """Analyse each simulated survey with the true prior, and with one fitted to its detections."""
    sky = suite.observe(np.random.default_rng(seed), n, np.full(trials, rate))
    luminosity = suite.prior.signal.luminosity(sky.flux, sky.distances.nominal)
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
        summary.append((suite.name, name, posterior.mode.mean(), *covers))
    return pd.DataFrame(summary, columns=["truth", "prior", "mean", "covers_68", "covers_95"])


def band_coverage(suite: Suite, n: int, rate: float, trials: int, seed: int) -> pd.DataFrame:
    """How often the 68.3% band of `brighter_than` holds the truth, wherever it is drawn."""
    rng, signal = np.random.default_rng(seed), suite.prior.signal
    grid = np.geomspace(suite.prior.ppf(0.001) / 3, suite.prior.ppf(0.999) * 2, 30)
    truth, held, drawn = rate * suite.prior.sf(grid), np.zeros(len(grid)), np.zeros(len(grid))
    for _ in range(trials):
        sky = suite.observe(rng, n, np.array([rate]))
        flux = np.where(sky.detected, sky.flux, sky.threshold)
        curve = share_curve(flux, sky.detected, sky.distances, signal, grid, rng, draws=300)
        faint, bright = drawn_range(signal.luminosity(flux, sky.distances.nominal), sky.detected)
        shown = (faint <= grid) & (grid <= bright)
        held += shown & (curve["low"] <= truth) & (truth <= curve["high"])
        drawn += shown
    table = pd.DataFrame({"truth": suite.name, "luminosity": grid, "held": held, "drawn": drawn})
    return table[drawn > 0]
