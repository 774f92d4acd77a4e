"""The difference of two occurrence rates (the paper's equation 31).

For two independent samples a and b, the posterior of Δθ = θa − θb is::

    P(Δθ) = ∫ Pa(θ + Δθ) Pb(θ) dθ
"""

from __future__ import annotations

from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import ArrayLike

from occurrence._common import notation
from occurrence._common.arrays import FloatOrArray
from occurrence._common.errors import InputError
from occurrence._common.quantities import as_numbers
from occurrence._drawing.density import DIFFERENCE
from occurrence._method.numerics.convolution import convolve, tabulate_difference
from occurrence._method.numerics.curves import Curves, Tabulated
from occurrence._method.summaries import Distribution

if TYPE_CHECKING:
    from matplotlib.axes import Axes


class Difference(Distribution):
    """The posterior of the difference between the rates of two independent samples.

    With Δθ = θa − θb::

        P(Δθ) = ∫ Pa(θ + Δθ) Pb(θ) dθ

    Parameters
    ----------
    a, b : Posterior
        The two rates, such as ``rates["M"]`` and ``rates["L"]`` from `estimate`. The samples must
        share no object. Two batches of one length are compared survey by survey.

    Examples
    --------
    >>> import occurrence
    >>> young = occurrence.Posterior([True] * 8 + [False] * 12, completeness=0.8)
    >>> old = occurrence.Posterior([True] * 3 + [False] * 17, completeness=0.8)
    >>> difference = occurrence.Difference(young, old)
    >>> round(difference.probability_positive, 2)
    0.96
    >>> [round(end, 2) for end in difference.interval()]
    [0.12, 0.45]
    """

    _support = (-1.0, 1.0)

    def __init__(self, a: Distribution, b: Distribution) -> None:
        if not (isinstance(a, Distribution) and isinstance(b, Distribution)):
            raise InputError(
                'A Difference takes two posteriors, such as rates["all"] or rates[group], from '
                "rates = occurrence.estimate(survey, prior)."
            )
        if a._batch != b._batch:
            raise InputError("Both posteriors must hold the same number of surveys.")
        self._a = a._curves
        self._b = b._curves
        self._batch = a._batch

    def __repr__(self) -> str:
        if self._batch:
            return f"<Difference of {self._batch[0]} pairs of surveys>"
        chance = notation.probability(float(self.probability_positive))
        return f"<Difference: positive with probability {chance}>"

    @property
    def probability_positive(self) -> FloatOrArray:
        """The probability that the first rate is the higher: P(θa > θb)."""
        cdf, _ = convolve(self._a, self._b, np.zeros((1, 1)))
        return self._shaped(1 - cdf)

    def pdf(self, difference: ArrayLike) -> FloatOrArray:
        """The posterior density of θa − θb.

        Parameters
        ----------
        difference : float or array_like
            Differences, as fractions from −1 to 1.

        Returns
        -------
        float or numpy.ndarray
            The density at each.
        """
        difference = as_numbers(difference, "difference")
        _, density = convolve(self._a, self._b, difference.reshape(1, -1))
        return self._shaped(density, difference.shape)

    def cdf(self, difference: ArrayLike) -> FloatOrArray:
        """The probability that θa − θb is at most this.

        Parameters
        ----------
        difference : float or array_like
            Differences, as fractions from −1 to 1.

        Returns
        -------
        float or numpy.ndarray
            The probability at each.
        """
        difference = as_numbers(difference, "difference")
        cdf, _ = convolve(self._a, self._b, difference.reshape(1, -1))
        return self._shaped(cdf, difference.shape)

    @cached_property
    def _curves(self) -> Curves | Tabulated:
        return tabulate_difference(self._a, self._b)

    def _mark(self, axes: Axes) -> None:
        axes.axvline(0, color="0.2", lw=0.6, ls=":")
        axes.set(xlabel=DIFFERENCE, ylabel="Density (per point)")
