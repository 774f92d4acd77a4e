"""The method to ten digits, for checks that are too fine for the grids of `occurrence.plain`."""

import numpy as np
from scipy import integrate, optimize, special, stats

ERG_PER_UJY_PC2 = 4 * np.pi * 3.0856775814913674e18**2 * 1e-29


def completeness(sf, kinks, rms, *, snr=4, parallax=None, distance=None, between=None):
    """Adaptive quadrature. `parallax` and `distance` are (value, error); `between` is a range."""
    reach = snr * rms * ERG_PER_UJY_PC2
    to_distance = (lambda y: 1000 / y) if parallax else (lambda y: y)  # its own inverse
    if between:
        (low, high), density = between, lambda y: 1 / (between[1] - between[0])
    else:
        mean, sigma = parallax or distance
        low, high = max(mean - 9 * sigma, 0), max(mean + 9 * sigma, 0)
        density = stats.norm(mean, sigma).pdf
    points = [y for y in to_distance(np.sqrt(np.array(kinks) / reach)) if low < y < high]
    return integrate.quad(
        lambda y: density(y) * sf(reach * to_distance(y) ** 2),
        *(low, high),
        points=points or None,
        epsabs=1e-10,
        limit=400,
    )[0]


class BetaMixture:
    """The exact posterior: a Beta density for each possible number of hidden emitters."""

    def __init__(self, detected, completeness):
        detected = np.asarray(detected, dtype=bool)
        missed = np.asarray(completeness, dtype=float)[~detected]
        ways = np.ones(1)
        for p in missed:
            ways = np.convolve(ways, [1, 1 - p])
        hidden = np.arange(len(missed) + 1)
        a, b = detected.sum() + hidden + 1, len(missed) - hidden + 1
        weights = ways * special.beta(a, b)
        self.evidence, self.weights = weights.sum(), weights / weights.sum()
        self.k, self.missed, self.a, self.b = detected.sum(), missed, a, b

    def pdf(self, rate):
        return rate**self.k * np.prod(1 - rate * self.missed) / self.evidence

    def cdf(self, rate):
        return self.weights @ special.betainc(self.a, self.b, rate)

    def ppf(self, quantile):
        if quantile >= self.cdf(1):
            return 1.0
        return optimize.brentq(lambda rate: self.cdf(rate) - quantile, 0, 1, xtol=1e-14)

    @property
    def mode(self):
        def slope(rate):
            return self.k / rate - np.sum(self.missed / (1 - rate * self.missed))

        if self.k == 0 or slope(1 - 1e-13) > 0:
            return float(self.k > 0)
        return optimize.brentq(slope, 1e-13, 1 - 1e-13, xtol=1e-14)

    def interval(self, level):
        def imbalance(below):
            return self.pdf(self.ppf(below)) - self.pdf(self.ppf(below + level))

        if self.k == 0:
            return 0.0, self.ppf(level)
        if self.pdf(1.0) >= self.pdf(self.ppf(1 - level)):
            return self.ppf(1 - level), 1.0
        below = optimize.brentq(imbalance, 0, 1 - level, xtol=1e-14)
        return self.ppf(below), self.ppf(below + level)
