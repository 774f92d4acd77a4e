"""The rate and the luminosity function f, fitted together.

    P(θ, f | data) ∝ P(f) · Π_detected θ ∫ f(L) P(flux | L) dL · Π_undetected (1 − θ p[f])

θ is the share of objects above a faint bound, and its posterior is the average over f. P(f) is in
`shape_prior.py`, the two products in `likelihood.py`, and the average in `importance_sampling.py`.
"""

from __future__ import annotations

from collections.abc import Callable

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from occurrence._analysis.fit.importance_sampling import JointDraws, draw_jointly
from occurrence._analysis.fit.likelihood import likelihood_rows
from occurrence._analysis.fit.shape_prior import BRIGHT, FAINT, UNDER, ShapePrior
from occurrence._analysis.fit.smoothing import smooth
from occurrence._common import notation
from occurrence._common.arrays import LEVELS, Array, FloatOrArray, Floats, central, plain
from occurrence._common.errors import UnavailableError
from occurrence._common.quantities import as_numbers
from occurrence._method.numerics.curves import Tabulated
from occurrence._method.posterior import Posterior
from occurrence._method.priors import Polyline
from occurrence._survey.observations import Observations

_KEPT = 2000  # equally weighted draws, for the summaries other than the rate's
_QUANTILES = (np.arange(_KEPT) + 0.5) / _KEPT
_REPEATS = 20  # simulated counts of missed emitters, for each of those draws


class JointPosterior(Posterior):
    """The share θ of objects above a faint bound, when their luminosity function f is unknown.

    `estimate` gives one for each sample when its prior is ``"fit:LO"``. It offers all that a
    `Posterior` does, but for `log_evidence`::

        P(θ | data) ∝ ∫ P(f) · Π_detected θ ∫ f(L) P(flux | L) dL · Π_undetected (1 − θ p[f]) df

    Attributes
    ----------
    completeness : numpy.ndarray
        Each object's completeness p, averaged over the fitted functions.
    effective_draws : float
        The number of independent draws that the answer is worth. Under 400 gives a warning.
    """

    def __init__(
        self, observations: Observations, faint: float, bright: float, seed: int = 0
    ) -> None:
        prior = ShapePrior(faint, bright)
        likelihoods = likelihood_rows(observations, prior.edges)
        draws = draw_jointly(prior, likelihoods, np.random.default_rng(seed))

        mean_shares = draws.weights.sum(1) @ draws.shares[:, BRIGHT]
        completeness = (likelihoods.completeness[:, UNDER:] @ mean_shares).clip(0, 1)
        super().__init__(observations.detected, completeness, false_alarm=observations.false_alarm)

        self.effective_draws = draws.effective
        self._seed = seed
        self._faint_bound = notation.quantity(faint, observations.signal.luminosity_unit)
        self._meaning = f"Share above {self._faint_bound}"
        self._rows = likelihoods.rows
        self._row_of = likelihoods.row_of
        self._edges: Array = prior.edges[UNDER:]
        self._mean_shares: Array = mean_shares
        self._smoothed = smooth(draws.rates.ravel(), draws.weights.ravel())
        self._cases = _resampled_cases(draws)

    def __repr__(self) -> str:
        return f"<Posterior of the share above {self._faint_bound}: {self._in_brief()}>"

    @property
    def mode(self) -> FloatOrArray:
        """The most probable rate: 0 when nothing is detected."""
        return plain(np.array(self._most_probable_rate()))

    def _most_probable_rate(self) -> float:
        under = self._rows[:, FAINT]
        over = self._rows[:, BRIGHT]
        # If no observation favours one side of the bound, the density can only fall towards it.
        if (over.max(1) <= under.min(1) + 1e-9).all():
            return 0.0
        if not under.any():
            return 1.0
        curve = self._smoothed
        # A peak in the first or the last cell is at the very end.
        rates = np.concatenate([curve.start[0], curve.middles[1:-1], curve.stop[0]])
        return float(rates[np.argmax(curve.density)])

    @property
    def log_evidence(self) -> FloatOrArray:
        """Not available for a fit: asking for it raises an error that says so."""
        raise UnavailableError(
            "A fitted luminosity function gives no evidence or Bayes factor. Compare two rates "
            "with Difference, or give a fixed prior."
        )

    def pdf(self, rate: ArrayLike) -> FloatOrArray:
        """Give the posterior density of the rate.

        Parameters
        ----------
        rate : float or array_like
            Rates, as fractions.

        Returns
        -------
        float or numpy.ndarray
            The density at each, which is 0 outside the range from 0 to 1.
        """
        rates = as_numbers(rate, "rate")
        return self._shaped(self._smoothed.pdf(rates), rates.shape)

    def average(self, function: Callable[[Array], Array]) -> Floats:
        """Average a function of the rate over the posterior.

        Parameters
        ----------
        function : callable
            It is given one rate at a time, as an array of shape (1, 1).

        Returns
        -------
        numpy.ndarray
            The mean of what it returns, over 2,000 even quantiles of the rate.
        """
        rates = self._smoothed.ppf(_QUANTILES)
        return np.asarray(sum(function(rate) for rate in rates[:, None, None]) / _KEPT)

    def emitter_probability(self) -> Floats:
        """Give each object's chance of being above the faint bound.

        If what was seen has the likelihood a for an object under the bound, and b for one over
        it, that chance is the posterior mean of::

            θ b / ((1 − θ) a + θ b)

        Returns
        -------
        numpy.ndarray
            A probability for each object, in the survey's order.
        """
        chances = np.array([self._chance_over_bound(row).mean() for row in self._rows])
        return np.asarray(chances[self._row_of])

    def missed_emitters(self) -> Floats:
        """Give the distribution of the number of undetected objects above the faint bound.

        Returns
        -------
        numpy.ndarray
            The probability of exactly 0, 1, 2… of them, from 40,000 simulated counts.
        """
        rng = np.random.default_rng(self._seed)
        missed = np.zeros((_REPEATS, _KEPT), dtype=int)
        rows, counts = np.unique(self._row_of[~self.detected], return_counts=True)
        for row, count in zip(self._rows[rows], counts, strict=True):
            missed += rng.binomial(count, self._chance_over_bound(row), missed.shape)
        return np.bincount(missed.ravel(), minlength=counts.sum() + 1) / missed.size

    def luminosity_function(self, level: float = LEVELS["68"]) -> pd.DataFrame:
        """Tabulate the fitted function, as medians with central credible bands.

        Parameters
        ----------
        level : float, default 0.683
            The probability that each band holds.

        Returns
        -------
        pandas.DataFrame
            A row for each bin, which starts at ``luminosity``, in the prior's unit. ``share`` of
            all objects are brighter than that, in a band from ``low`` to ``high``. ``per_dex`` of
            them lie in a dex there, from ``per_dex_low`` to ``per_dex_high``. All are fractions.
        """
        in_bin = self._cases[:, BRIGHT]
        brighter = in_bin[:, ::-1].cumsum(1)[:, ::-1]
        share, low, high = central(brighter, level)
        dex = np.diff(np.log10(self._edges))
        per_dex, per_dex_low, per_dex_high = central(in_bin, level) / dex
        return pd.DataFrame(
            {
                "luminosity": self._edges[:-1],
                "share": share,
                "low": low,
                "high": high,
                "per_dex": per_dex,
                "per_dex_low": per_dex_low,
                "per_dex_high": per_dex_high,
            }
        )

    @property
    def _curves(self) -> Tabulated:
        return self._smoothed

    def _mean_function(self) -> Polyline:
        """The emitters' mean distribution of luminosities, which can serve as a fixed prior."""
        fainter = np.concatenate([[0], self._mean_shares.cumsum()])
        return Polyline(tuple(self._edges), tuple(fainter / fainter[-1]), logarithmic=True)

    def _chance_over_bound(self, row: Array) -> Array:
        """In each draw, that of an object with this row of likelihoods."""
        over = self._cases[:, BRIGHT] @ row[BRIGHT]
        anywhere = self._cases @ row
        return np.asarray(over / anywhere).clip(0, 1)


def _resampled_cases(draws: JointDraws) -> Array:
    """Equally weighted draws of each case's share of all objects."""
    kept = np.searchsorted(draws.weights.cumsum(), _QUANTILES)
    rates = draws.rates.ravel()[kept, None]
    rates_per_shape = draws.rates.shape[1]
    shares = draws.shares[kept // rates_per_shape]
    return np.hstack([(1 - rates) * shares[:, FAINT], rates * shares[:, BRIGHT]])
