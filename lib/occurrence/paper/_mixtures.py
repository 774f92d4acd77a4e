"""The mixtures of Gaussians that describe the catalogue's noise and distances: figure 2."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd

from occurrence._catalogue.catalogue import Catalogue
from occurrence._catalogue.population import as_survey, population, samples
from occurrence._common.arrays import Array
from occurrence._common.errors import positive, whole
from occurrence._drawing.style import PAGE, canvas, line
from occurrence._method.factors import Mixture, shell_probability
from occurrence._report.latex import Table
from occurrence._report.result import Result
from occurrence._survey.survey import Survey
from occurrence.paper._published import catalogue_of

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

_LABELS = {
    "rms": "ln (rms / µJy)",
    "parallax": "ln (parallax / mas)",
    "parallax_err": "ln (parallax error / mas)",
}
_EDGE_PC = 500  # of the volume that P(d) is a share of


def mixtures(divisor: float = 5, *, catalogue: Survey | None = None) -> Mixtures:
    """Fit mixtures of Gaussians to the logarithms of the catalogue's rms, parallaxes and errors.

    Each gains components until the Bayesian information criterion (BIC) stops falling.

    Parameters
    ----------
    divisor : float, default 5
        A bin of the figure's histograms is as wide as the narrowest component's σ over this.
    catalogue : Survey, optional
        What `read_catalogue` returns, for any observations that you added to the paper's.

    Returns
    -------
    Mixtures
        The components of each mixture. Its plot is the paper's figure 2.

    Examples
    --------
    >>> import occurrence
    >>> components = occurrence.paper.mixtures().table()
    >>> components.query("quantity == 'rms'")["weight"].round(1).tolist()
    [0.2, 0.8]
    """
    data = catalogue_of(catalogue)
    return Mixtures(_fits(data), samples(data), positive(divisor, "divisor"))


def constant_factors(divisor: float = 5, *, catalogue: Survey | None = None) -> pd.DataFrame:
    """Compute the factors of the paper's likelihood that do not depend on the rate.

    They cancel in the posterior, so `estimate` has no need of them.

    Parameters
    ----------
    divisor : float, default 5
        P(σ_d) and P(rms) are the mixture's probability in a bin, which is as wide as its narrowest
        component's σ over this.
    catalogue : Survey, optional
        What `read_catalogue` returns, for any observations that you added to the paper's.

    Returns
    -------
    pandas.DataFrame
        ``P(d)``, ``P(σ_d)`` and ``P(rms)`` for each object of the catalogue. P(d) is the shell
        within 3σ of the object, as a share of the volume out to 500 pc.

    Examples
    --------
    >>> import occurrence
    >>> occurrence.paper.constant_factors().shape
    (178, 3)
    """
    divisor = positive(divisor, "divisor")
    data = catalogue_of(catalogue)
    fits = _fits(data)
    values = samples(data)
    return pd.DataFrame(
        {
            "P(d)": shell_probability(as_survey(data)._distances, edge_pc=_EDGE_PC),
            "P(σ_d)": fits["parallax_err"].probability(values["parallax_err"], divisor),
            "P(rms)": fits["rms"].probability(values["rms"], divisor),
        }
    )


def draw_targets(
    size: int, seed: int | np.random.Generator = 0, *, catalogue: Survey | None = None
) -> pd.DataFrame:
    """Draw made-up objects like the catalogue's, from its mixtures.

    Parameters
    ----------
    size : int
        The number of objects.
    seed : int or numpy.random.Generator, default 0
        Fixes the draw.
    catalogue : Survey, optional
        What `read_catalogue` returns, for any observations that you added to the paper's.

    Returns
    -------
    pandas.DataFrame
        ``parallax`` and ``parallax_err`` in mas, and ``rms`` in µJy, drawn independently.

    Examples
    --------
    >>> import occurrence
    >>> list(occurrence.paper.draw_targets(5))
    ['parallax', 'parallax_err', 'rms']
    """
    size = whole(size, "size", least=0)
    rng = np.random.default_rng(seed)
    fits = _fits(catalogue_of(catalogue))
    return pd.DataFrame(
        {name: fits[name].draw(rng, size) for name in ("parallax", "parallax_err", "rms")}
    )


def _fits(catalogue: Catalogue) -> dict[str, Mixture]:
    fitted = population(catalogue)
    return {name: getattr(fitted, name) for name in _LABELS}


@dataclass(frozen=True, eq=False, repr=False)
class Mixtures(Result):
    """The mixtures fitted to the catalogue: what `mixtures` returns."""

    _fits: dict[str, Mixture]
    _samples: dict[str, Array]
    _divisor: float
    provenance: dict[str, Any] = field(default_factory=dict)

    def table(self) -> pd.DataFrame:
        """Give the components of each mixture, unrounded.

        Returns
        -------
        pandas.DataFrame
            A row for each component: its ``quantity`` (rms, parallax or parallax_err), its
            ``weight``, and its ``mean`` and ``sigma`` in the natural logarithm of µJy or mas.
        """
        parts = [
            pd.DataFrame(
                {"quantity": name, "weight": fit.weights, "mean": fit.means, "sigma": fit.sigmas}
            )
            for name, fit in self._fits.items()
        ]
        return pd.concat(parts, ignore_index=True)

    def _words(self) -> list[str]:
        rms = self._samples["rms"]
        of_mixture = self._fits["rms"].ks_pvalue(rms)
        of_lognormal = Mixture.fit(rms, components=1).ks_pvalue(rms)
        return [
            f"For the rms, a Kolmogorov–Smirnov test gives p = {of_mixture:.1f} for the mixture, "
            f"and {of_lognormal:.3f} for one lognormal."
        ]

    def _shown(self) -> pd.DataFrame:
        rows = [
            {
                "Quantity": _LABELS[name],
                "BIC with 1, 2… parts": _listed(fit.bic, digits=0),
                "Weights": _listed(fit.weights),
                "Means": _listed(fit.means),
                "Widths (σ)": _listed(fit.sigmas),
            }
            for name, fit in self._fits.items()
        ]
        return pd.DataFrame(rows)

    def _tables(self) -> list[Table]:
        return []

    def _draw(self, ax: Axes | None) -> Axes | Figure:
        if ax is not None:
            self._draw_mixture(ax, "rms")
            return ax
        figure, (left, right) = canvas(PAGE, 2.5, columns=2)
        self._draw_mixture(left, "rms")
        self._draw_mixture(right, "parallax_err")
        return figure

    def _draw_mixture(self, axes: Axes, name: str) -> None:
        """The catalogue's values, under their mixture and under one lognormal."""
        values = self._samples[name]
        mixture = self._fits[name]
        lognormal = Mixture.fit(values, components=1)

        logs = np.log(values[np.isfinite(values)])
        width = mixture.bin_width(self._divisor)
        bins = np.arange(logs.min(), logs.max() + width, width)
        axes.hist(logs, bins.tolist(), density=True, color="0.8", label="catalogue")

        grid = np.linspace(logs.min() - 0.5, logs.max() + 0.5, 400)
        axes.plot(grid, mixture.pdf(grid), label=f"{len(mixture.weights)} components", **line(0))
        axes.plot(grid, lognormal.pdf(grid), label="1 component", **line(1))
        axes.set(xlabel=_LABELS[name], ylabel="Density")
        axes.legend()


def _listed(values: Iterable[float], digits: int = 2) -> str:
    return ", ".join(f"{value:.{digits}f}" for value in values)
