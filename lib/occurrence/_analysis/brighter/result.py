"""The share of objects brighter than L, for a survey and its groups, as a result."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import asdict, dataclass
from itertools import combinations
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from occurrence._analysis.arguments import each, require_survey
from occurrence._analysis.assumptions.calibration import warn_of_calibration
from occurrence._analysis.brighter.caveats import advice_on_limits, caveats, where_limits_stand
from occurrence._analysis.brighter.display import draw_curve, share_table
from occurrence._analysis.brighter.kaplan_meier import median
from occurrence._analysis.brighter.rank_tests import rank_tests
from occurrence._analysis.brighter.shares import (
    blank_where_unreached,
    censored_luminosities,
    luminosity_unit,
    round_luminosities,
    shares_of,
)
from occurrence._analysis.fit.fitting import MOST_GROUPS
from occurrence._analysis.notes import what_l_is
from occurrence._analysis.priors.matching import luminosity_in
from occurrence._analysis.rates.posteriors import groups_of
from occurrence._analysis.rates.words import clearest_pairs, on_hidden_samples, shown_samples
from occurrence._common import notation
from occurrence._common.arrays import LEVELS, Array
from occurrence._common.errors import (
    AssumptionWarning,
    InputError,
    listing,
    noting_caveats,
    warn,
    whole,
)
from occurrence._common.options import option
from occurrence._common.types import Amount
from occurrence._drawing.style import COLUMN, DASHES, label, panel
from occurrence._report.latex import Table
from occurrence._report.paths import VERSION
from occurrence._report.result import Result
from occurrence._survey.bins import MOST_COMPARED, Bins, as_record
from occurrence._survey.survey import Survey

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_LEAST_P = 1e-300


def brighter(
    survey: Survey,
    above: Amount | Sequence[Amount] | ArrayLike | None = None,
    *,
    by: str | None = None,
    bins: Bins | None = None,
    seed: int = 0,
) -> Brighter:
    """Find the share of objects above each luminosity, with no model, and compare groups.

    The shares are the Kaplan–Meier estimates of `brighter_than`, with 68.3% bands. Every two of
    up to 20 groups are compared by the logrank and Gehan tests.

    Parameters
    ----------
    survey : Survey
        Every detection needs a flux and, if its signal fades, a distance.
    above : float, str, Quantity or a sequence of them, optional
        Luminosities. Text may have a unit, as in ``"1e6 W/Hz"``, and a bare number is in the unit
        that the result shows. The default is round numbers, across what the survey reaches.
    by : str, optional
        A column whose values are groups, of which there can be up to 1,000.
    bins : list of float, str or Quantity, optional
        Edges that divide the numbers in `by` into groups, such as ``[0, 1, 3]``.
    seed : int, default 0
        For the draws that give the bands.

    Returns
    -------
    Brighter
        The shares, medians and tests, with a figure and a table for print.

    Examples
    --------
    >>> import occurrence
    >>> shares = occurrence.brighter(occurrence.read_catalogue(), "1e6 W/Hz")
    >>> shares.table()["share"].round(3).tolist()
    [0.069]
    """
    with noting_caveats() as doubts:
        survey = require_survey(survey)
        edges = survey._edges(by, bins)
        groups = groups_of(survey, by, edges)
        _warn_of_assumptions(survey)
    if len(groups) > MOST_GROUPS:
        raise InputError(
            f"This takes up to {MOST_GROUPS:,} groups. Pick some with {option('where')}, or divide "
            f"a column of numbers with {option('bins')}."
        )
    if above is None:
        grid = round_luminosities(survey)
    else:
        grid = np.array([luminosity_in(survey, given) for given in each(above, option("above"))])
    seed = whole(seed, "seed", least=0)

    samples = {"all": survey} | {name: survey[members] for name, members in groups.items()}
    curves = {name: _curve(sample, grid, seed) for name, sample in samples.items()}
    table = pd.concat(curves, names=["group"]).reset_index("group").reset_index(drop=True)
    options = {"by": by, "bins": as_record(edges), "seed": seed, "version": VERSION}
    return Brighter(samples, table, survey.provenance | options, (*survey._caveats, *doubts))


def _warn_of_assumptions(survey: Survey) -> None:
    warn_of_calibration(survey)
    if "false_alarm" in survey.objects:
        warn(
            f"A curve with no model takes every detection as real. Raise {option('snr')}, or use "
            "a fit.",
            AssumptionWarning,
        )


def _curve(sample: Survey, grid: Array, seed: int) -> pd.DataFrame:
    curve = shares_of(sample, grid, LEVELS["68"], seed)
    if sample.detected.all():
        return curve  # a plain count, which holds under the faintest object too
    return blank_where_unreached(curve)


def _median(sample: Survey) -> float | None:
    """The median luminosity, if the data fix it."""
    luminosity = median(censored_luminosities(sample), sample.detected)
    return None if np.isnan(luminosity) else luminosity


@dataclass(frozen=True)
class _Comparison:
    """The rank tests of two groups. A positive z says that `a` is the brighter."""

    a: str
    b: str
    logrank_z: float
    logrank_p: float
    gehan_z: float
    gehan_p: float

    def sentence(self) -> str:
        logrank = _p_value(self.logrank_p)
        gehan = _p_value(self.gehan_p)
        return f"{self.a} against {self.b}: logrank {logrank}, Gehan {gehan}."


def _p_value(p: float) -> str:
    """One that is too small for a float is still not zero."""
    if p < _LEAST_P:
        return f"p < {notation.number(_LEAST_P)}"
    return f"p = {notation.number(p)}"


def _compare(groups: dict[str, Survey]) -> list[_Comparison]:
    """Every two groups, unless they are too many."""
    if len(groups) > MOST_COMPARED:
        return []
    luminosities = {name: censored_luminosities(group) for name, group in groups.items()}
    comparisons = []
    for a, b in combinations(groups, 2):
        values = np.concatenate([luminosities[a], luminosities[b]])
        detected = np.concatenate([groups[a].detected, groups[b].detected])
        is_in_a = np.arange(len(values)) < len(groups[a])
        tests = rank_tests(values, detected, is_in_a)
        comparisons.append(_Comparison(a, b, *tests["logrank"], *tests["gehan"]))
    return comparisons


def _sentences(groups: dict[str, Survey], on_screen: bool) -> list[str]:
    comparisons = _compare(groups)
    sentences = [comparison.sentence() for comparison in comparisons]
    if on_screen:
        return clearest_pairs(sentences, [comparison.logrank_p for comparison in comparisons])
    return sentences


@dataclass(frozen=True, eq=False, repr=False)
class Brighter(Result):
    """The share of objects above each luminosity, as `brighter` returns it.

    Attributes
    ----------
    provenance : dict
        The input's hash, the options and the version.
    """

    _samples: dict[str, Survey]  # the whole survey, as "all", and then each group
    _table: pd.DataFrame
    provenance: dict[str, Any]
    _caveats: tuple[str, ...] = ()

    def table(self) -> pd.DataFrame:
        """Give the shares of each group at each luminosity, unrounded.

        Returns
        -------
        pandas.DataFrame
            The ``group``, and then the columns of `brighter_than`: ``luminosity``, ``share``,
            ``low``, ``high`` and ``fainter``. Shares are fractions.
        """
        return self._table.copy()

    def to_dict(self) -> dict[str, Any]:
        """Give everything, as ``occurrence brighter --json`` prints it.

        Returns
        -------
        dict
            ``groups`` has each sample's ``n``, ``detected``, ``median`` and, as ``above``, its rows
            of `table`. ``comparisons`` has the z and p of both tests for each two groups ``a`` and
            ``b``, where z is positive if ``a`` is the brighter. Then come the luminosities'
            ``unit`` and the ``provenance``. None stands for what the data do not fix.
        """
        table = self._table.astype(object).where(self._table.notna(), None)
        groups = {}
        for name, sample in self._samples.items():
            rows = table[table["group"] == name].drop(columns="group")
            groups[name] = {
                "n": len(sample),
                "detected": int(sample.detected.sum()),
                "median": _median(sample),
                "above": rows.to_dict("records"),
            }
        return {
            "groups": groups,
            "comparisons": [asdict(comparison) for comparison in _compare(self._groups)],
            "unit": self._unit,
            "provenance": self.provenance,
        }

    @property
    def _survey(self) -> Survey:
        return self._samples["all"]

    @property
    def _groups(self) -> dict[str, Survey]:
        return {name: sample for name, sample in self._samples.items() if name != "all"}

    @property
    def _unit(self) -> str:
        return luminosity_unit(self._survey)

    def _words(self) -> list[str]:
        comparisons = self._on_comparisons(on_screen=True)
        return [
            f"L is {what_l_is(self._survey)}.",
            *self._remarks(),
            *comparisons,
            *self._advice(),
        ]

    def _tables(self) -> list[Table]:
        remarks = self._remarks() + self._on_comparisons(on_screen=False)
        if self.provenance["bins"] is not None:
            remarks.append(f"The groups are bins of {self.provenance['by']}.")
        return [share_table("brighter", self._table, self._survey).noting(remarks, self._caveats)]

    def _shown(self) -> pd.DataFrame:
        names = shown_samples(list(self._samples), len(self._survey))
        rows = self._table[self._table["group"].isin(names)]
        return share_table("brighter", rows, self._survey).shown()

    def _remarks(self) -> list[str]:
        """What belongs with the shares, on the screen and in print."""
        words = [*self._on_medians(), where_limits_stand(self._survey)]
        words += caveats(self._survey, self._table["luminosity"].unique())
        if self._table["share"].isna().any():
            words.append("A share is blank where no observation reaches so deep.")
        return words

    def _advice(self) -> list[str]:
        """On options, and so for the screen alone."""
        advice = advice_on_limits(self._survey)
        advice += on_hidden_samples(list(self._samples), len(self._survey))
        if len(self._groups) > MOST_COMPARED:
            advice.append(f"To compare them, pick up to {MOST_COMPARED} with {option('where')}.")
        return advice

    def _on_medians(self) -> list[str]:
        medians = []
        for name, sample in self._samples.items():
            luminosity = _median(sample)
            if luminosity is not None:
                medians.append(f"{name} {notation.number(luminosity)}")
        if not medians:
            return []
        return [f"Medians, where the data fix them: {listing(medians, MOST_COMPARED + 1)}."]

    def _on_comparisons(self, *, on_screen: bool) -> list[str]:
        if len(self._groups) > MOST_COMPARED:
            return ["So many groups are not compared."]
        words = _sentences(self._groups, on_screen)
        if words and self._survey._lower_fluxes is not None:
            lower = {name: group._lower_fluxes or group for name, group in self._groups.items()}
            again = " ".join(_sentences(lower, on_screen))
            words.append(f"With those lower fluxes, {again}")
        return words

    def _draw(self, ax: Axes | None) -> Axes:
        axes: Axes = panel(ax, COLUMN, 2.4)
        groups = self._groups
        largest = sorted(groups, key=lambda name: -len(groups[name]))[: len(DASHES)]
        names = [name for name in groups if name in largest] if groups else ["all"]
        for style, name in enumerate(names):
            draw_curve(axes, self._samples[name], self.provenance["seed"], label(name, 20), style)
        if len(largest) < len(groups):
            axes.set_title(f"The {len(largest)} largest groups")
        axes.set_ylim(0)
        axes.legend()
        return axes
