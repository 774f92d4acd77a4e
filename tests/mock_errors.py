"""Varied surveys with sound errors, and with errors that include a share for calibration."""

import numpy as np
import pandas as pd
from occurrence import read_survey
from occurrence._analysis.assumptions.calibration import find_calibration

SOUND = (
    "one depth",
    "unequal depths",
    "depths over four decades",
    "pure noise",
    "Poisson errors",
    "a few counts",
    "depths that suit the distances",
    "errors overstated up to twice",
)


def is_warned(survey):
    found = find_calibration(survey)
    return found is not None and bool(found.hidden.any())


def true_fluxes(size, rate, rng):
    """Log-uniform, lognormal or Euclidean, in units of the typical noise."""
    shapes = [
        10 ** rng.uniform(0, rng.uniform(1.5, 3), size),
        10 ** rng.normal(rng.uniform(0.7, 2), rng.uniform(0.2, 0.7), size),
        rng.uniform(2, 10) * (1 + rng.pareto(1.5, size)),
    ]
    return (rng.random(size) < rate) * shapes[rng.integers(3)]


def as_printed(flux, error, noise, rng):
    """Half of the tables are rounded, and half give 3σ limits for what is under 4σ."""
    faint = flux < 4 * noise
    flux = np.maximum(flux, -3.5 * error)  # a deeper dip may be refused as absorption
    if rng.random() < 0.5:
        last_digit = 10 ** (np.floor(np.log10(error)) - 1)
        flux = np.round(flux / last_digit) * last_digit
        error = np.round(error / last_digit) * last_digit
    table = pd.DataFrame({"flux_ujy": flux, "flux_err_ujy": error})
    if rng.random() < 0.5:
        table.loc[faint] = np.nan
        table["limit_ujy"] = np.where(faint, 3 * noise, np.nan)
    return read_survey(table, distance="10 pc")


def sound_survey(kind, rng):
    size = int(10 ** rng.uniform(1, 3.7))
    true = true_fluxes(size, rng.uniform(0.05, 1), rng)
    noise = 10 ** rng.normal(0, rng.uniform(0.02, 0.5), size)
    if kind == "one depth":
        noise = np.ones(size)
    elif kind == "depths over four decades":
        noise = 10 ** rng.uniform(-2, 2, size)
    elif kind == "pure noise":
        true, noise = 0 * true, noise ** rng.uniform(0, 3)
    elif kind == "depths that suit the distances":
        noise = rng.uniform(1, 30, size) ** -2
        true = true * noise
    elif kind in ("Poisson errors", "a few counts"):
        exposure, background = noise ** rng.integers(2), 10 ** rng.uniform(-1, 2)
        if kind == "a few counts":
            true, background = true / true.max(initial=1) * rng.uniform(1, 30), 0.1
        counts = rng.poisson((true + background) * exposure)
        error = np.sqrt(np.maximum(counts, 1)) / exposure
        return as_printed(counts / exposure - background, error, error, rng)
    flux = true + rng.normal(0, noise)
    if kind == "errors overstated up to twice":
        noise = noise * rng.uniform(1, 2)
    return as_printed(flux, noise, noise, rng)


def calibrated_survey(share, linear, size, rng):
    """A survey in which 30% emit, and how many detections its errors hide."""
    noise = 10 ** rng.normal(0, rng.choice([0, 0.15, 0.4]), size)
    flux = true_fluxes(size, 0.3, rng) + rng.normal(0, noise)
    error = noise + share * np.abs(flux) if linear else np.hypot(noise, share * flux)
    survey = as_printed(flux, error, noise, rng)
    return survey, int(np.sum((flux >= 4 * noise) & ~survey.detected))
