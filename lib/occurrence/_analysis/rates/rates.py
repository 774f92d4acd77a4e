"""The result of `estimate`: a survey's occurrence rate, whole and by group."""

from __future__ import annotations

import json
from dataclasses import dataclass, replace
from functools import cached_property
from typing import TYPE_CHECKING, Any

import pandas as pd

from occurrence._analysis.arguments import as_systems, has_multiples
from occurrence._analysis.fit.joint_posterior import JointPosterior
from occurrence._analysis.notes import on_threshold
from occurrence._analysis.rates.figure import draw_rates
from occurrence._analysis.rates.macros import rate_macros
from occurrence._analysis.rates.numbers import RateNumbers
from occurrence._analysis.rates.posteriors import WHOLE, groups_of, posteriors_of
from occurrence._analysis.rates.tables import rates_table, shown_rates
from occurrence._analysis.rates.words import rate_words
from occurrence._common.errors import InputError, Lookup, noting_caveats, quietly
from occurrence._report.latex import Table
from occurrence._report.paths import VERSION
from occurrence._report.result import Result
from occurrence._survey.bins import as_record
from occurrence._survey.survey import Survey

if TYPE_CHECKING:
    from matplotlib.axes import Axes


@dataclass(frozen=True, eq=False, repr=False)
class Rates(RateNumbers, Result):
    """A survey's occurrence rate, whole and by group: what `estimate` returns.

    ``rates["all"]`` is the whole sample's `Posterior`, and ``rates[name]`` is a group's. As with
    a dict, ``len``, ``in`` and iteration go by those names, and an unknown one raises a KeyError
    that lists them. Its plot shows each posterior, with its 68.3% interval shaded.

    Attributes
    ----------
    survey : Survey
        The objects that were counted. It is the survey that was passed, unless the prior's unit
        showed that its signal had to be read another way, which draws a warning.
    prior : Prior, FitBounds or None
        The luminosity prior, in the survey's unit. None if the table has its own completeness.
    by : str or None
        The column that holds the groups.
    posteriors : dict of Posterior
        For "all", and then for each group: bins in order, and labels as they first appear.
    seed : int
        The seed of the bootstrap, and of a fit.
    bins : tuple of float or None
        The edges that divide the numbers in `by`.
    """

    @cached_property
    def provenance(self) -> dict[str, Any]:  # type: ignore[override]
        """The input's name and hash, every option, and the version of this library."""
        options = {
            "prior": self._spec,
            "by": self.by,
            "bins": as_record(self.bins),
            "seed": self.seed,
            "version": VERSION,
        }
        if self.label != self._spec:
            options["prior_label"] = self.label
        return self.survey.provenance | options

    def macros(self) -> dict[str, str]:
        r"""Give the headline numbers as LaTeX macros, for `Report.numbers`.

        Returns
        -------
        dict of str
            Each macro's LaTeX by its name, in per cent. ``\occRate`` is the whole sample's rate. A
            group adds ``GroupA``, ``GroupB``… to a name, as in ``\occRateGroupA``. The paper's
            catalogue has names of its own, as in ``\occRateTY``.
        """
        return rate_macros([self])

    def to_dict(self) -> dict[str, Any]:
        """Give everything as plain Python, as ``occurrence rate --json`` prints it.

        Returns
        -------
        dict
            ``groups`` has each sample's numbers, and its luminosity function if that was fitted.
            ``comparisons`` has each pair of groups, and ``prior_check`` the test of a fixed prior
            against the fluxes. ``prior`` and ``provenance`` say how they were made. Rates are
            fractions.
        """
        groups = json.loads(json.dumps(self._summaries))  # a copy, and quicker than deepcopy
        for name, posterior in self.posteriors.items():
            if isinstance(posterior, JointPosterior):
                function = posterior.luminosity_function()
                groups[name]["luminosity_function"] = function.to_dict("records")
        comparisons = [
            {
                "a": a,
                "b": b,
                "p_a_gt_b": difference.probability_positive,
                "delta_hdi68": list(difference.interval()),
            }
            for (a, b), difference in self.differences.items()
        ]
        prior_check = None
        if self._check is not None:
            prior_check = {"n": self._check.n, "p": self._check.p}
        return {
            "groups": groups,
            "comparisons": comparisons,
            "prior": self.label,
            "prior_check": prior_check,
            "provenance": self.provenance,
        }

    def _noted(self, table: Table) -> Table:
        """A table that follows from these rates, with their threshold and their caveats."""
        return table.noting(on_threshold(self.survey), self._caveats)

    def _words(self) -> list[str]:
        return rate_words(self)

    def _shown(self) -> pd.DataFrame:
        return shown_rates(self)

    def _tables(self) -> list[Table]:
        return [rates_table([self])]

    def _draw(self, ax: Axes | None) -> Axes:
        return draw_rates(self, ax)


def require_rates(rates: object, *, by_component: bool = False) -> Rates:
    """Refuse anything but Rates. They become rates of systems, unless the analysis asks not."""
    if isinstance(rates, Rates):
        return rates if by_component else _of_systems(rates)
    if isinstance(rates, Survey):
        cure = "Estimate them first: rates = occurrence.estimate(survey, prior)."
    else:
        cure = (
            "Give what estimate(read_survey(table), prior) returns, or one item of what "
            "compare_priors returns."
        )
    raise InputError(f"This takes Rates, not a {type(rates).__name__}. {cure}")


def _of_systems(rates: Rates) -> Rates:
    """The same analysis, with each object counted once however many stars it holds."""
    if not has_multiples(rates.survey):
        return rates
    with noting_caveats() as caveats:
        survey = as_systems(rates.survey)
    with quietly():
        samples = WHOLE | groups_of(survey, rates.by, rates.bins)
    posteriors = Lookup(posteriors_of(survey, rates["all"].completeness, samples))
    return replace(
        rates, survey=survey, posteriors=posteriors, _caveats=(*rates._caveats, *caveats)
    )
