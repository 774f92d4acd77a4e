"""The result of `estimate`: a survey's occurrence rate, whole and by group."""

from __future__ import annotations

import json
from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import combinations
from typing import TYPE_CHECKING, Any

import pandas as pd

from occurrence._analysis.arguments import as_systems, components_of, has_multiples
from occurrence._analysis.checks.prior_check import Check, check_fluxes
from occurrence._analysis.fit.bounds import FitBounds
from occurrence._analysis.fit.fitting import detected_above, fit_samples
from occurrence._analysis.fit.joint_posterior import JointPosterior
from occurrence._analysis.notes import on_threshold
from occurrence._analysis.rates.figure import draw_rates
from occurrence._analysis.rates.macros import rate_macros
from occurrence._analysis.rates.posteriors import WHOLE, completeness_of, groups_of, posteriors_of
from occurrence._analysis.rates.screen import shown_samples
from occurrence._analysis.rates.summaries import Summary, summarise
from occurrence._analysis.rates.tables import rates_table, shown_rates
from occurrence._analysis.rates.words import rate_words
from occurrence._common.errors import InputError, noting_caveats, quietly
from occurrence._common.lookup import Lookup
from occurrence._method.difference import Difference
from occurrence._method.posterior import Posterior
from occurrence._method.priors import Prior
from occurrence._report.latex import Table
from occurrence._report.paths import VERSION
from occurrence._report.result import Result
from occurrence._survey.bins import MOST_COMPARED, Edges, as_record
from occurrence._survey.survey import Survey

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_COLUMNS = [
    "n",
    "detected",
    "effective_size",
    "detection_rate",
    "detection_low",
    "detection_high",
    "mode",
    "low",
    "high",
    "upper_limit95",
]


@dataclass(frozen=True, eq=False, repr=False)
class Rates(Result):
    """A survey's occurrence rate, whole and by group: what `estimate` returns.

    ``rates["all"]`` is the whole sample's `Posterior`, and ``rates[name]`` is a group's. As with
    a dict, ``len``, ``in`` and iteration go by those names, and an unknown one raises a KeyError
    that lists them. Its plot shows each posterior, with its 68.3% interval shaded.

    Attributes
    ----------
    survey : Survey
        The objects that were counted.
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

    survey: Survey
    prior: Prior | FitBounds | None
    by: str | None
    posteriors: dict[str, Posterior]
    seed: int
    bins: Edges | None = None
    _caveats: tuple[str, ...] = ()  # what its warnings found, in words for print

    def __getitem__(self, group: str) -> Posterior:
        return self.posteriors[group]

    def __iter__(self) -> Iterator[str]:
        return iter(self.posteriors)

    def __len__(self) -> int:
        return len(self.posteriors)

    def __contains__(self, group: object) -> bool:
        return group in self.posteriors

    @property
    def groups(self) -> dict[str, Posterior]:
        """Each group's posterior, without the whole sample's."""
        return Lookup({name: self[name] for name in self if name != "all"})

    @property
    def label(self) -> str:
        """The prior's name as it was given, such as ``"km"`` or ``"fit:1e12"``, or its label."""
        if self.prior is None:
            return "own completeness"
        return self.prior.label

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

    @cached_property
    def differences(self) -> dict[tuple[str, str], Difference]:
        """The posterior of θa − θb for every two groups, as ``differences[a, b]``.

        The group with the higher rate is a. With over 20 groups, none are compared.
        """
        differences: Lookup[tuple[str, str], Difference] = Lookup()
        if len(self.groups) > MOST_COMPARED:
            return differences
        for pair in combinations(self.groups, 2):
            higher, lower = sorted(pair, key=lambda name: self[name].mode, reverse=True)
            differences[higher, lower] = Difference(self[higher], self[lower])
        return differences

    def table(self) -> pd.DataFrame:
        """Give the numbers of each sample, unrounded, with rates as fractions.

        Returns
        -------
        pandas.DataFrame
            A row for "all" and for each group, indexed by name, with these columns:

            ``n``, ``detected``
                The numbers of objects and of detections.
            ``effective_size``
                The summed completeness, Σp, in which each component counts.
            ``detection_rate``, ``detection_low``, ``detection_high``
                The share detected, and its 68.3% bootstrap interval.
            ``mode``, ``low``, ``high``
                The occurrence rate, and its 68.3% highest-density interval.
            ``upper_limit95``
                The rate's 95.5% upper limit, to quote if its mode is zero.
            ``detected_above``
                For a fit only, the number of detections above its faint bound. Its rate is the
                share of objects above that bound, so the other detections do not count.
        """
        table = pd.DataFrame.from_dict(self._summaries, orient="index")
        table[["low", "high"]] = table["hdi68"].tolist()
        table[["detection_low", "detection_high"]] = table["detection68"].tolist()
        columns = [*_COLUMNS, "detected_above"] if self._is_fitted else _COLUMNS
        return table[columns].rename_axis("group")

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

    @property
    def _spec(self) -> str:
        """What the prior is, whatever its author calls it."""
        if self.prior is None:
            return self.label
        return self.prior._spec

    @property
    def _title(self) -> str:
        """The prior as a caption or a legend has it."""
        if self.prior is None:
            return self.label
        return self.prior._title

    @property
    def _on_prior(self) -> str:
        """The prior's title, introduced."""
        if self.survey._quantity == "luminosity" or self.prior is None:
            return f"Prior: {self._title}"
        return f"Prior on the {self.survey._quantity}: {self._title}"

    @property
    def _is_fitted(self) -> bool:
        return isinstance(self.prior, FitBounds)

    @cached_property
    def _summaries(self) -> dict[str, Summary]:
        summaries = summarise(self.posteriors, self.seed)
        if isinstance(self.prior, FitBounds):
            is_above = detected_above(self.survey, self.prior)
            with quietly():
                samples = WHOLE | groups_of(self.survey, self.by, self.bins)
            for name, members in samples.items():
                summaries[name]["detected_above"] = int(is_above[members].sum())
        return summaries

    @cached_property
    def _check(self) -> Check | None:
        """The test of a fixed prior against the detections' fluxes."""
        if not isinstance(self.prior, Prior):
            return None
        seen = self.survey._observations("A check")
        if has_multiples(self.survey):  # which are brighter than the prior says of one star
            seen = replace(seen, detected=seen.detected & (components_of(self.survey) == 1))
        return check_fluxes(seen, self.prior)

    @cached_property
    def _lower(self) -> Rates | None:
        """The same analysis of the survey's lower fluxes, if it has a second set."""
        survey = self.survey._lower_fluxes
        if survey is None:
            return None
        if isinstance(self.prior, FitBounds):
            with quietly():
                samples = WHOLE | groups_of(survey, self.by, self.bins)
                posteriors = fit_samples(survey, self.prior, samples, self.seed)
            return replace(self, survey=survey, posteriors=Lookup(posteriors))
        # Only a fit's groups depend on the fluxes.
        completeness = completeness_of(survey, self.prior)
        posteriors = posteriors_of(survey, completeness, WHOLE)
        return replace(self, survey=survey, by=None, bins=None, posteriors=Lookup(posteriors))

    def _noted(self, table: Table) -> Table:
        """A table that follows from these rates, with their threshold and their caveats."""
        return table.noting(on_threshold(self.survey), self._caveats)

    def _words(self) -> list[str]:
        return rate_words(self)

    def _shown(self) -> pd.DataFrame:
        shown = shown_rates(self)
        return shown[shown["Group"].isin(shown_samples(list(self), len(self.survey)))]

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
