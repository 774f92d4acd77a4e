"""The method as the paper words it, and two samplers: what the library is timed against."""

import logging
import math

import numpy as np
from occurrence._analysis.fit.shape_prior import BRIGHT, FAINT
from occurrence._analysis.relation.model import PRIOR_WIDTHS, USUAL_SCATTER
from scipy import integrate

ERG_PER_UJY_PC2 = 4 * math.pi * 3.0856775814913674e18**2 * 1e-29
GRID = np.linspace(0, 1, 1001)


def by_quad_and_grid(detected, threshold, parallax, error, prior):
    """One `quad` an object, at its default tolerance, then a grid of 1,001 rates."""
    corners, survival = np.array(prior.knots), prior.sf(prior.knots)

    def integrand(true, reach, mean, sigma):
        density = math.exp(-0.5 * ((true - mean) / sigma) ** 2) / (sigma * math.sqrt(2 * math.pi))
        return density * np.interp(reach / true**2, corners, survival)

    log_posterior = np.zeros_like(GRID)
    for found, flux, mean, sigma in zip(detected, threshold, parallax, error, strict=True):
        limits = max(mean - 8 * sigma, 0), mean + 8 * sigma
        p = integrate.quad(integrand, *limits, (flux * ERG_PER_UJY_PC2 * 1e6, mean, sigma))[0]
        log_posterior += np.log(np.maximum(GRID * p if found else 1 - GRID * p, 1e-300))
    density = np.exp(log_posterior - log_posterior.max())
    densest = np.argsort(-density)
    mass = density[densest].cumsum() / density.sum()
    inside = [GRID[densest[: np.searchsorted(mass, level) + 1]] for level in (0.683, 0.955, 0.997)]
    return GRID[densest[0]], [(rates.min(), rates.max()) for rates in inside]


def by_emcee(k, missed):
    import emcee

    def log_posterior(x):
        return k * np.log(x[0]) + np.log1p(-x[0] * missed).sum() if 0 < x[0] < 1 else -np.inf

    sampler = emcee.EnsembleSampler(16, 1, log_posterior)
    sampler.random_state = np.random.RandomState(0).get_state()
    sampler.run_mcmc(np.random.default_rng(0).uniform(0.1, 0.3, (16, 1)), 3000)
    return sampler.get_chain(discard=300, flat=True)[:, 0]


def by_pymc(k, missed):
    import pymc

    logging.getLogger("pymc").setLevel(logging.ERROR)
    with pymc.Model():
        rate = pymc.Uniform("rate")
        pymc.Potential("data", k * pymc.math.log(rate) + pymc.math.log(1 - rate * missed).sum())
        trace = pymc.sample(1000, chains=4, cores=1, random_seed=0, progressbar=False)
    return trace.posterior["rate"].to_numpy().ravel()


def fit_by_pymc(shape, rows, counts):
    """Draws of the rate in the joint fit, and how many independent ones they are worth."""
    import pymc

    logging.getLogger("pymc").setLevel(logging.ERROR)
    with pymc.Model():
        rate, z = pymc.Uniform("rate"), pymc.Normal("z", shape=len(shape.basis))
        odds = pymc.math.exp(shape.offset + z @ shape.basis)
        under, over = (rows[:, side] @ odds[side] / odds[side].sum() for side in (FAINT, BRIGHT))
        pymc.Potential("data", (counts * pymc.math.log((1 - rate) * under + rate * over)).sum())
        trace = pymc.sample(1000, chains=4, cores=1, random_seed=0, progressbar=False)
    draws = trace.posterior["rate"].to_numpy()
    return draws.ravel(), float(pymc.stats.ess(draws))


def relation_by_pymc(model):
    """Draws of the relation's parameters, and how many independent ones the worst is worth."""
    import pymc

    logging.getLogger("pymc").setLevel(logging.ERROR)
    found, missed = model.detections, model.limits
    with pymc.Model():
        a = pymc.Logistic("a")
        b, d = (pymc.Normal(n, 0, PRIOR_WIDTHS[n], shape=found.columns.shape[1]) for n in "bd")
        c, s, w = (pymc.Normal(n, 0, PRIOR_WIDTHS[n]) for n in ("c", "ln_scatter", "widening"))

        def emitters(points):
            """The rate, and the mean and the width of the luminosities."""
            scatter = USUAL_SCATTER * pymc.math.exp(s + w * points.t)
            rate = pymc.math.sigmoid(a + points.columns @ b)
            return rate, c + points.columns @ d, pymc.math.sqrt(scatter**2 + points.error**2)

        rate, mean, width = emitters(found)
        pymc.Normal("luminosities", mean, width, observed=found.dex)
        pymc.Potential("emit", pymc.math.log(rate).sum())

        rate, mean, width = emitters(missed)
        p = pymc.math.invprobit((mean - missed.dex) / width)
        pymc.Potential("limits", pymc.math.log(1 - rate * p).sum())
        trace = pymc.sample(1000, chains=4, cores=1, random_seed=0, progressbar=False)
    draws = np.dstack([trace.posterior[name].to_numpy() for name in model.names])
    worth = min(float(pymc.stats.ess(chains)) for chains in draws.transpose(2, 0, 1))
    return model.named(draws.reshape(-1, model.size)), worth
