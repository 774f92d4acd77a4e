"""The rate and the luminosity function f, fitted together.

    P(θ, f | data) ∝ P(f) · Π_detected θ ∫ f(L) P(flux | L) dL · Π_undetected (1 − θ p[f])

θ is the share of objects above a faint bound, and its posterior is the average over f.
"""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from occurrence._analysis.fit.importance_sampling import sample
from occurrence._analysis.fit.likelihood import chances, detection_rows
from occurrence._analysis.fit.shape_prior import BRIGHT, FAINT, UNDER, Shape
from occurrence._analysis.fit.smoothing import smooth
from occurrence._common.arrays import LEVELS, Array, central
from occurrence._common.errors import InputError, UnavailableError
from occurrence._common.quantities import as_numbers
from occurrence._method.posterior import Posterior
from occurrence._method.priors import Polyline
from occurrence._method.tabulated import Tabulated
from occurrence._survey.objects.observations import Observations

_KEPT = 2000  # equally weighted draws, for the summaries other than the rate's


class JointPosterior(Posterior):
    """The share of objects above `faint`, when their luminosity function is unknown.

    `completeness` is averaged over the fitted functions. `effective_draws` is the number of
    independent draws that the answer is worth.
    """

    _edges: Array
    _mean_shape: Array

    def __init__(self, seen: Observations, faint: float, bright: float, seed: int = 0) -> None:
        shape, rng = Shape(faint, bright), np.random.default_rng(seed)
        p, self._rows, counts, self._row_of = likelihood_rows(seen, shape.edges)
        draws = sample(shape, self._rows, counts, rng)
        mean_shape = draws.weights.sum(1) @ draws.shares[:, BRIGHT]
        completeness = (p[:, UNDER:] @ mean_shape).clip(0, 1)
        super().__init__(seen.detected, completeness, false_alarm=seen.false_alarm)
        self.effective_draws = draws.effective
        self._mean_shape, self._edges, self._seed = mean_shape, shape.edges[UNDER:], seed
        self._table = smooth(draws.rates.ravel(), draws.weights.ravel())

        kept = np.searchsorted(draws.weights.cumsum(), (np.arange(_KEPT) + 0.5) / _KEPT)
        rates, shares = draws.rates.ravel()[kept, None], draws.shares[kept // draws.rates.shape[1]]
        self._cases = np.hstack([(1 - rates) * shares[:, FAINT], rates * shares[:, BRIGHT]])

    @property
    def _curves(self) -> Tabulated:
        return self._table

    @property
    def mode(self) -> Any:
        """The most probable rate: 0 when nothing is detected."""
        # If no observation favours one side of the bound, the density can only fall towards it.
        faint, bright = self._rows[:, FAINT], self._rows[:, BRIGHT]
        if (bright.max(1) <= faint.min(1) + 1e-9).all():
            return 0.0
        if not faint.any():
            return 1.0
        table = self._table
        ends = np.r_[table.start[0], table.middles[1:-1], table.stop[0]]
        return float(ends[np.argmax(table.density)])

    @property
    def log_evidence(self) -> Any:
        raise UnavailableError(
            "A fitted luminosity function gives no evidence or Bayes factor. Compare two rates "
            "with Difference, or give a fixed prior."
        )

    def pdf(self, rate: ArrayLike) -> Any:
        x = as_numbers(rate, "rate")
        return self._shaped(self._table.pdf(x), x.shape)

    def average(self, function: Callable[[Array], Array]) -> Array:
        rates = self._table.ppf((np.arange(_KEPT) + 0.5) / _KEPT)
        return np.asarray(sum(function(rate) for rate in rates[:, None, None]) / _KEPT)

    def emitter_probability(self) -> Array:
        """Each object's chance of being above the faint bound."""
        return np.array([self._above(row).mean() for row in self._rows])[self._row_of]

    def missed_emitters(self) -> Array:
        """The probability that 0, 1, 2… undetected objects are above the bound, by simulation."""
        rng, missed = np.random.default_rng(self._seed), np.zeros((20, _KEPT), dtype=int)
        rows, counts = np.unique(self._row_of[~self.detected], return_counts=True)
        for row, count in zip(self._rows[rows], counts, strict=True):
            missed += rng.binomial(count, self._above(row), missed.shape)
        return np.bincount(missed.ravel(), minlength=counts.sum() + 1) / missed.size

    def luminosity_function(self, level: float = LEVELS["68"]) -> pd.DataFrame:
        """A row for each bin, from `luminosity` up: medians, with central credible bands.

        `share` of all objects are brighter than that, and `per_dex` of them lie in a dex there.
        """
        bins = self._cases[:, BRIGHT]
        share = central(bins[:, ::-1].cumsum(1)[:, ::-1], level)
        per_dex = central(bins, level) / np.diff(np.log10(self._edges))
        names = ["luminosity", "share", "low", "high", "per_dex", "per_dex_low", "per_dex_high"]
        return pd.DataFrame(dict(zip(names, [self._edges[:-1], *share, *per_dex], strict=True)))

    def _above(self, row: Array) -> Array:
        """In each draw, the chance that an object with this likelihood is above the bound."""
        return np.asarray(self._cases[:, BRIGHT] @ row[BRIGHT] / (self._cases @ row)).clip(0, 1)


def mean_function(fit: JointPosterior) -> Polyline:
    heights = np.r_[0, fit._mean_shape.cumsum()]
    return Polyline(tuple(fit._edges), tuple(heights / heights[-1]), logarithmic=True)


def likelihood_rows(seen: Observations, edges: Array) -> tuple[Array, Array, Array, Array]:
    """p, the distinct likelihoods, how many objects have each, and which one each object has.

    Non-detections whose depths agree to half a bin, and are about as sharp, share their mean row.
    That is exact to first order, and makes the cost of a draw independent of their number.
    """
    # The bins stop a little under the bound. So of anything far under it, detected or not, we use
    # only that it is fainter than a floor, which is high enough for the bins to explain the rest.
    floor = edges[UNDER // 2]
    under = seen.luminosity < floor
    rms = np.where(under, np.nan_to_num(seen.rms), seen.rms)
    seen = replace(seen, detected=seen.detected & ~under, rms=rms)
    p = chances(seen, edges, floor)
    missed, reach = p[~seen.detected], p[seen.detected]
    if np.isnan(missed).any():
        raise InputError("Every non-detection needs an rms or a limit, and a distance.")
    depth, blur = missed.sum(1), (missed * (1 - missed)).sum(1)
    _, kind, counts = np.unique(
        np.round(2 * depth) * 1000 + np.round(2 * blur), return_inverse=True, return_counts=True
    )
    limits = 1 - np.transpose([np.bincount(kind, column) for column in missed.T]) / counts[:, None]

    # A detection that can be placed nowhere is taken to be over the bound.
    counted = np.arange(p.shape[1]) >= UNDER
    found = detection_rows(seen[seen.detected], np.where(np.isnan(reach), counted, reach), edges)
    found[~found.any(1), 1:] = counted
    found /= found.max(1, keepdims=True)

    row_of = np.empty(len(p), dtype=np.intp)
    row_of[~seen.detected], row_of[seen.detected] = kind, len(limits) + np.arange(len(found))
    rows = np.vstack([np.c_[np.ones(len(limits)), limits.clip(0)], found])
    return p, rows, np.r_[counts, np.ones(len(found))], row_of
