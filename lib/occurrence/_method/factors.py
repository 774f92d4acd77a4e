"""P(d), P(rms) and P(σ_d): the factors of the likelihood that do not depend on the rate."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import ndtr

from occurrence._common.arrays import Array
from occurrence._method.distances import Distances


def shell_probability(distances: Distances, edge_pc: float) -> Array:
    """P(d): the shell within ±3σ of each object, as a share of the volume out to `edge_pc`."""
    one, other = distances.at(-3.0, 0.0), distances.at(3.0, 1.0)
    # A distance within 3σ of zero reaches the Sun; a parallax within 3σ of zero, the edge.
    one = np.where(np.isinf(one) & ~distances.by_parallax, 0, one)
    return np.asarray(
        np.abs(one.clip(max=edge_pc) ** 3 - other.clip(max=edge_pc) ** 3) / edge_pc**3
    )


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
        from sklearn.mixture import GaussianMixture

        logs = np.log(np.asarray(values))
        logs = logs[np.isfinite(logs)][:, None]

        def fitted(n: int) -> GaussianMixture:
            return GaussianMixture(n, n_init=10, random_state=0).fit(logs)

        best = fitted(components or 1)
        bic = [best.bic(logs)]
        while components is None and len(bic) < len(np.unique(logs)):
            richer = fitted(len(bic) + 1)
            bic.append(richer.bic(logs))
            if bic[-1] >= bic[-2]:
                break
            best = richer
        order = np.argsort(best.means_.ravel())
        sigmas = np.sqrt(best.covariances_.ravel())
        return cls(best.weights_[order], best.means_.ravel()[order], sigmas[order], tuple(bic))

    def _standardised(self, log_value: ArrayLike) -> Array:
        return np.asarray((np.asarray(log_value)[..., None] - self.means) / self.sigmas)

    def pdf(self, log_value: ArrayLike) -> Array:
        gaussians = np.exp(-(self._standardised(log_value) ** 2) / 2) / np.sqrt(2 * np.pi)
        return np.asarray(gaussians @ (self.weights / self.sigmas))

    def cdf(self, log_value: ArrayLike) -> Array:
        return np.asarray(ndtr(self._standardised(log_value)) @ self.weights)

    def bin_width(self, divisor: float = 5) -> float:
        return float(self.sigmas.min() / divisor)

    def probability(self, values: ArrayLike, divisor: float = 5) -> Array:
        """The probability in a bin around each value."""
        logs, half = np.log(values), self.bin_width(divisor) / 2
        return np.asarray(self.cdf(logs + half) - self.cdf(logs - half))

    def ks_pvalue(self, values: ArrayLike) -> float:
        from scipy.stats import kstest

        logs = np.log(values)
        return float(kstest(logs[np.isfinite(logs)], self.cdf).pvalue)

    def draw(self, rng: np.random.Generator, size: int) -> Array:
        which = (rng.random(size) > self.weights.cumsum()[:-1, None]).sum(0)
        return np.asarray(np.exp(self.means[which] + self.sigmas[which] * rng.normal(size=size)))
