"""One survey's rates under several priors, side by side."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import pandas as pd

from occurrence._analysis.priors.forms import PriorSpec
from occurrence._analysis.rates.by_prior_figure import draw_by_prior
from occurrence._analysis.rates.estimate import estimate
from occurrence._analysis.rates.macros import rate_macros
from occurrence._analysis.rates.objects import ObjectList
from occurrence._analysis.rates.rates import Rates
from occurrence._analysis.rates.tables import comparisons_table, rates_table, shown_by_prior
from occurrence._analysis.rates.words import clearest_difference, on_called, prior_words
from occurrence._common.errors import InputError, Lookup
from occurrence._drawing.style import styled
from occurrence._report.files import files_among
from occurrence._report.latex import Table
from occurrence._report.result import Result
from occurrence._survey.bins import Bins
from occurrence._survey.survey import Survey

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure


def compare_priors(
    survey: Survey,
    priors: PriorSpec | Sequence[PriorSpec] | None,
    *,
    by: str | None = None,
    bins: Bins | None = None,
    seed: int = 0,
) -> RatesByPrior:
    """Estimate a survey's occurrence rate under each of several luminosity priors.

    The data are the same each time, so the spread of the rates is owed to the assumption alone.

    Parameters
    ----------
    survey : Survey
        What `read_survey` or `read_catalogue` returns.
    priors : list of priors, str or one prior
        Each is anything that `estimate` takes. Text may name several, with commas between them.
    by : str, optional
        A column of the table. Each of its values is a group, which gets a rate of its own.
    bins : list of float, str or Quantity, optional
        Edges that divide the numbers in `by` into groups, such as ``[0, 1, 3]``.
    seed : int, default 0
        Seeds a fit, and the bootstrap of the plain detection rate.

    Returns
    -------
    RatesByPrior
        A sequence of `Rates`, one for each prior, which shows, plots and tabulates them together.

    Examples
    --------
    >>> import occurrence
    >>> survey = occurrence.read_catalogue()
    >>> analyses = occurrence.compare_priors(survey, ["km", "loguniform:1e12:4e13"])
    >>> round(analyses["km"]["all"].mode, 3)
    0.206
    >>> analyses.table()[["prior", "mode"]].round(2)
                      prior  mode
    0                    km  0.21
    1  loguniform:1e12:4e13  0.24
    """
    specs = _as_list(priors)
    if not specs:
        raise InputError("Give at least one prior.")
    analyses = [estimate(survey, spec, by=by, bins=bins, seed=seed) for spec in specs]
    record = {"prior": [rates._spec for rates in analyses]}
    if any("prior_label" in rates.provenance for rates in analyses):
        record["prior_label"] = [rates.label for rates in analyses]
    return RatesByPrior(analyses, analyses[0].provenance | record)


def _as_list(priors: PriorSpec | Sequence[PriorSpec] | None) -> list[PriorSpec | None]:
    if isinstance(priors, str) and not files_among([priors]):
        # papermill's -p delivers a list as text, with its brackets and quotes.
        return [spec.strip(" '\"") for spec in priors.strip("[]").split(",")]
    if isinstance(priors, Sequence) and not isinstance(priors, str):
        return list(priors)
    return [priors]


@dataclass(frozen=True, eq=False, repr=False)
class RatesByPrior(Result):
    """A sequence of `Rates`, one for each prior: what `compare_priors` returns.

    Pick one by its position, as in ``analyses[0]``, or by its prior's label, as in
    ``analyses["km"]``.

    Attributes
    ----------
    provenance : dict
        The input's name and hash, every option, and the version of this library.
    """

    _analyses: list[Rates]
    provenance: dict[str, Any]

    def __getitem__(self, number: int | str) -> Rates:
        if isinstance(number, str):
            by_label = Lookup({rates.label: rates for rates in self})
            return by_label[number]
        return self._analyses[number]

    def __len__(self) -> int:
        return len(self._analyses)

    def __contains__(self, item: object) -> bool:
        return any(item in (rates, rates.label) for rates in self)

    def __iter__(self) -> Iterator[Rates]:
        return iter(self._analyses)

    def table(self) -> pd.DataFrame:
        """Give the numbers of each sample under each prior, unrounded, with rates as fractions.

        Returns
        -------
        pandas.DataFrame
            The columns ``prior`` and ``group``, and then those of `Rates.table`.
        """
        tables = [rates.table() for rates in self]
        labels = [rates.label for rates in self]
        return pd.concat(tables, keys=labels, names=["prior"]).reset_index()

    def macros(self) -> dict[str, str]:
        r"""Give the headline numbers as LaTeX macros, for `Report.numbers`.

        Returns
        -------
        dict of str
            Each macro's LaTeX by its name, in per cent. ``\occRate`` is the whole sample's rate
            under the first prior. A group adds ``GroupA``, ``GroupB``… to a name, and a later
            prior adds ``PriorB``, ``PriorC``…, as in ``\occRateGroupAPriorB``. The paper's
            catalogue has names of its own, as in ``\occRateTYUniform``.
        """
        return rate_macros(self._analyses)

    def objects(self) -> ObjectList:
        """List each object's observation, and its completeness under the first prior.

        Returns
        -------
        Result
            With the list as its ``table()`` and its ``to_latex()``.
        """
        return ObjectList(self[0], self.provenance)

    def plot(self, ax: Axes | None = None, *, bootstrap: bool = True) -> Axes | Figure:
        """Draw a column of panels for each prior, as the paper's figures 6 and 7 do.

        A column has the posteriors, the bootstrapped detection rates, and the differences between
        up to four groups. A fit adds its luminosity function.

        Parameters
        ----------
        ax : matplotlib.axes.Axes, optional
            Where to draw the main panel alone: the posteriors under the first prior.
        bootstrap : bool, default True
            Whether to draw the row of detection rates, if a page has room for it.

        Returns
        -------
        matplotlib.figure.Figure or matplotlib.axes.Axes
            The whole figure, to restyle or save, or else the axes that were given.
        """
        if ax is not None:
            return self[0].plot(ax)
        with styled():
            return draw_by_prior(self._analyses, bootstrap)

    def _draw(self, ax: Axes | None) -> Axes | Figure:
        return self.plot(ax)

    def _words(self) -> list[str]:
        words = [prior_words(rates) for rates in self]
        if self[0].differences:
            words.append(clearest_difference(self._analyses))
        return words + on_called(self._analyses)

    def _shown(self) -> pd.DataFrame:
        return shown_by_prior(self._analyses)

    def _tables(self) -> list[Table]:
        tables = [rates_table(self._analyses)]
        if self[0].differences:
            tables.append(comparisons_table(self._analyses))
        return tables
