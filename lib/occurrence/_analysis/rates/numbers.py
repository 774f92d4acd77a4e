"""The numbers of an estimate: its posteriors, and what follows from them.

`words`, `tables`, `macros` and `figure` present these, and `rates.Rates` joins them all.
"""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import combinations
from typing import Self

import pandas as pd

from occurrence._analysis.arguments import components_of, has_multiples
from occurrence._analysis.assumptions.prior_check import Check, check_fluxes
from occurrence._analysis.fit.bounds import FitBounds
from occurrence._analysis.fit.fitting import detected_above, fit_samples
from occurrence._analysis.rates.posteriors import WHOLE, completeness_of, groups_of, posteriors_of
from occurrence._analysis.rates.summaries import Summary, summarise
from occurrence._common.errors import Lookup, quietly
from occurrence._method.difference import Difference
from occurrence._method.posterior import Posterior
from occurrence._method.priors import Prior
from occurrence._survey.bins import MOST_COMPARED, Edges
from occurrence._survey.survey import Survey

IN_PERCENT = [  # in a stored table
    "detection_rate",
    "detection_low",
    "detection_high",
    "mode",
    "low",
    "high",
    "upper_limit95",
]
COLUMNS = ["n", "detected", "effective_size", *IN_PERCENT]


@dataclass(frozen=True, eq=False, repr=False)
class RateNumbers:
    """A posterior for each sample, and how it was made. `Rates` documents the fields."""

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
        columns = [*COLUMNS, "detected_above"] if self._is_fitted else COLUMNS
        return table[columns].rename_axis("group")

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
    def _lower(self) -> Self | None:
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
