"""The factors of the paper's likelihood that do not depend on the rate (equations 23–28).

For each object they are the probabilities of its distance, its noise and its distance error::

    P(d) = V_in / V_tot        the shell within ±3σ, over the survey's volume
    P(rms) and P(σ_d)          a narrow bin of a Gaussian mixture, fitted to the logarithms

They cancel in the posterior, so no rate needs them. The simulations draw from the mixtures.
"""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import ndtr

from occurrence._common.arrays import Array
from occurrence._method.distances import Distances


def shell_probability(distances: Distances, edge_pc: float) -> Array:
    """P(d): the shell within ±3σ of each object, as a share of the volume out to `edge_pc`."""
    one_side = distances.at(-3.0, 0.0)
    other_side = distances.at(3.0, 1.0)
    # A distance within 3σ of zero reaches the Sun; a parallax within 3σ of zero, the edge.
    reaches_sun = np.isinf(one_side) & ~distances.by_parallax
    one_side = np.where(reaches_sun, 0, one_side)
    shell = np.abs(one_side.clip(max=edge_pc) ** 3 - other_side.clip(max=edge_pc) ** 3)
    return np.asarray(shell / edge_pc**3)


def parallax_errors(distances: Distances) -> Array:
    """Each object's parallax error in mas, converted where it has a distance error instead."""
    converted = 1000 * distances.distance_err / distances.distance**2
    return np.where(distances.by_parallax, distances.parallax_err, converted)


@dataclass(frozen=True)
class Mixture:
    """A mixture of Gaussians in the natural logarithm of a positive quantity."""

    weights: Array
    means: Array
    sigmas: Array
    bic: tuple[float, ...] = ()  # for one component, two, and so on

    @classmethod
    def fit(cls, values: ArrayLike, *, components: int | None = None) -> "Mixture":
        """Fit the finite values. Unless told, stop at the first local minimum of the BIC."""
        from sklearn.mixture import GaussianMixture  # slow to import

        logs = _finite_logs(values)[:, None]

        def fitted(count: int) -> GaussianMixture:
            return GaussianMixture(count, n_init=10, random_state=0).fit(logs)

        best = fitted(components or 1)
        bic = [best.bic(logs)]
        if components is None:
            for count in range(2, len(np.unique(logs)) + 1):
                richer = fitted(count)
                bic.append(richer.bic(logs))
                if bic[-1] >= bic[-2]:
                    break
                best = richer

        means = best.means_.ravel()
        sigmas = np.sqrt(best.covariances_.ravel())
        order = np.argsort(means)
        return cls(best.weights_[order], means[order], sigmas[order], tuple(bic))

    def pdf(self, log_value: ArrayLike) -> Array:
        """The density of the logarithm."""
        gaussians = np.exp(-(self._standardised(log_value) ** 2) / 2) / np.sqrt(2 * np.pi)
        return np.asarray(gaussians @ (self.weights / self.sigmas))

    def cdf(self, log_value: ArrayLike) -> Array:
        """The probability that the logarithm is at most this."""
        return np.asarray(ndtr(self._standardised(log_value)) @ self.weights)

    def bin_width(self, divisor: float = 5) -> float:
        """The paper's bin in the logarithm: a fifth of the narrowest component's σ."""
        return float(self.sigmas.min() / divisor)

    def probability(self, values: ArrayLike, divisor: float = 5) -> Array:
        """P(rms) or P(σ_d): the probability in a bin around each value."""
        logs = np.log(values)
        half_bin = self.bin_width(divisor) / 2
        return np.asarray(self.cdf(logs + half_bin) - self.cdf(logs - half_bin))

    def ks_pvalue(self, values: ArrayLike) -> float:
        """The p-value of a Kolmogorov–Smirnov test that the values come from this mixture."""
        from scipy.stats import kstest  # slow to import

        return float(kstest(_finite_logs(values), self.cdf).pvalue)

    def draw(self, rng: np.random.Generator, size: int) -> Array:
        """Random values of the quantity itself, not of its logarithm."""
        boundaries = self.weights.cumsum()[:-1, None]
        component = (rng.random(size) > boundaries).sum(axis=0)
        logs = self.means[component] + self.sigmas[component] * rng.normal(size=size)
        return np.asarray(np.exp(logs))

    def _standardised(self, log_value: ArrayLike) -> Array:
        """How many σ from each component's mean, along a new last axis."""
        return np.asarray((np.asarray(log_value)[..., None] - self.means) / self.sigmas)


def _finite_logs(values: ArrayLike) -> Array:
    logs = np.log(np.asarray(values))
    return np.asarray(logs[np.isfinite(logs)])
