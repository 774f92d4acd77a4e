"""What any distribution of a rate can tell: its quantiles, its draws and its intervals."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import ArrayLike

from occurrence._common.arrays import LEVELS, Array, FloatOrArray, Floats, as_levels, plain
from occurrence._common.errors import InputError, whole
from occurrence._common.quantities import as_numbers
from occurrence._drawing.density import draw_density
from occurrence._drawing.style import COLUMN, panel, styled
from occurrence._method.numerics.curves import Curves, Tabulated
from occurrence._method.numerics.intervals import shortest_interval

if TYPE_CHECKING:
    from matplotlib.axes import Axes


class Distribution:
    """Summaries of a density, or of a batch of them. A subclass gives `_curves` and `pdf`."""

    _batch: tuple[int, ...] = ()  # the shape of a result that has one number a survey
    _meaning = r"Occurrence rate $\theta$"  # as its axis has it
    _support = (0.0, 1.0)  # the lowest and highest possible values

    @property
    def _curves(self) -> Curves | Tabulated:
        raise NotImplementedError

    def pdf(self, value: ArrayLike, /) -> FloatOrArray:
        raise NotImplementedError

    def interval(self, level: ArrayLike = LEVELS["68"]) -> tuple[FloatOrArray, FloatOrArray]:
        """The highest-density interval: the shortest that holds this much of the probability.

        Parameters
        ----------
        level : float or array_like, default 0.683
            The probability within it, or several, such as ``[0.683, 0.955, 0.997]``.

        Returns
        -------
        low : float or numpy.ndarray
            Its low end at each level, as a fraction.
        high : float or numpy.ndarray
            Its high end.
        """
        levels = as_levels(level)
        low, high = shortest_interval(self._curves, levels.ravel())
        return self._shaped(low, levels.shape), self._shaped(high, levels.shape)

    def cdf(self, rate: ArrayLike) -> FloatOrArray:
        """The probability that the rate is at most this.

        Parameters
        ----------
        rate : float or array_like
            Rates, as fractions.

        Returns
        -------
        float or numpy.ndarray
            The probability at each.
        """
        rate = as_numbers(rate, "rate")
        if np.isnan(rate).any():
            raise InputError("A rate must be a number, not NaN.")
        return self._shaped(self._curves.cdf(rate.reshape(1, -1)), rate.shape)

    def ppf(self, quantile: ArrayLike) -> FloatOrArray:
        """The value below which this much of the probability lies: the inverse of `cdf`.

        Parameters
        ----------
        quantile : float or array_like
            Probabilities from 0 to 1, such as 0.5 for the median.

        Returns
        -------
        float or numpy.ndarray
            The value at each, as a fraction.
        """
        quantiles = as_numbers(quantile, "quantile")
        if not np.all((quantiles >= 0) & (quantiles <= 1)):
            raise InputError(f"A quantile lies from 0 to 1; got {quantile!r}.")
        row = quantiles.reshape(1, -1)
        values = self._curves.ppf(row)
        # The table stops short of the far tails, but the distribution does not.
        lowest, highest = self._support
        values = np.where(row == 0, lowest, values)
        values = np.where(row == 1, highest, values)
        return self._shaped(values, quantiles.shape)

    def draw(self, size: int, *, seed: int | np.random.Generator = 0) -> Floats:
        """Draw values at random.

        Parameters
        ----------
        size : int
            How many, for each survey.
        seed : int or numpy.random.Generator, default 0
            The same seed gives the same draws.

        Returns
        -------
        numpy.ndarray
            The draws, as fractions.
        """
        size = whole(size, "size", least=0)
        surveys = len(self._curves.start)
        quantiles = np.random.default_rng(seed).random((surveys, size))
        return self._curves.ppf(quantiles).reshape(*self._batch, size)

    def plot(self, ax: Axes | None = None, *, label: str | None = None) -> Axes:
        """Draw the density of one survey, in per cent, with its 68.3% interval shaded.

        Parameters
        ----------
        ax : matplotlib.axes.Axes, optional
            Where to draw. The default is a new figure, as wide as a journal's column.
        label : str, optional
            The curve's name, for ``ax.legend()``.

        Returns
        -------
        matplotlib.axes.Axes
            The axes, to restyle, or to save with ``.figure.savefig("rate.pdf")``.
        """
        if self._batch:
            raise InputError(
                "This is a batch of surveys. Make the posterior of one, and plot that."
            )
        with styled():
            axes = panel(ax, COLUMN, 2.4)
            draw_density(axes, self, label=label)
            self._mark(axes)
        return axes

    def _mark(self, axes: Axes) -> None:
        """Say what the axes show."""
        axes.set(xlabel=f"{self._meaning} (%)", ylabel="Density (per %)")

    def _shaped(self, values: Array, shape: tuple[int, ...] = ()) -> FloatOrArray:
        """From a row a survey to the shape of the argument, after any axis of surveys."""
        return plain(np.reshape(values, (*self._batch, *shape)))
