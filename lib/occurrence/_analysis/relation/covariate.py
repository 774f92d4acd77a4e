"""A column that a trend is fitted against, or adjusted for: numbers, types or categories."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from occurrence._common.arrays import Array
from occurrence._common.errors import InputError, TableWarning, listing, warn
from occurrence._common.options import in_terminal, option
from occurrence._common.typed import BLANKS, as_switch
from occurrence._survey.properties import NotNumbersError, Property
from occurrence._survey.survey import Survey

_NO_CATEGORY = {"(blank)", *BLANKS} - {"none"}  # which is a kind of disc, or of companion


@dataclass(frozen=True)
class Covariate:
    """A column's numbers, for the objects that have one."""

    column: str
    known: Array  # which of the survey's objects those are
    x: Array
    source: Property
    is_logarithm: bool  # x is the column's log10
    categories: tuple[str, ...] = ()  # if it holds labels, which x then counts from 0

    @property
    def name(self) -> str:
        """What prose calls it."""
        name = self.source.name or self.column
        return f"log {name}" if self.is_logarithm else name

    @property
    def of_all(self) -> Array:
        """x for every object of the survey, with NaN where it is unknown."""
        values = np.full(len(self.known), np.nan)
        values[self.known] = self.x
        return values

    def among(self, known: Array) -> "Covariate":
        """The same for fewer objects, and with only the categories that they have."""
        x = self.of_all[known]
        if not self.categories:
            return replace(self, known=known, x=x)
        present, x = np.unique(x, return_inverse=True)
        categories = tuple(self.categories[int(number)] for number in present)
        return replace(self, known=known, x=x.astype(float), categories=categories)


def read_against(survey: Survey, column: str, *, log: bool) -> Covariate:
    """The column x, or its log10."""
    asked_by = option("against") if in_terminal() else "The trend's column"
    log_option = option("log", True) if as_switch(log, "log") else None
    return read_column(survey, str(column), asked_by, log_option)


def read_column(survey: Survey, column: str, asked_by: str, log_option: str | None) -> Covariate:
    """Any column. A `log_option` asks for its log10, and is how the user asked."""
    try:
        source = survey._origin.numbers(column, asked_by)
    except NotNumbersError:
        if log_option:
            raise InputError(f"{log_option} needs numbers, and {column!r} holds labels.") from None
        groups = survey.groups(column)
        labelled = {name: groups[name] for name in groups if name.lower() not in _NO_CATEGORY}
        return covariate_of_groups(survey, column, labelled)

    known = ~np.isnan(source.values)
    x = source.values[known]
    if log_option is None:
        return Covariate(column, known, x, source, is_logarithm=False)
    if (x <= 0).any():
        names = survey.objects["name"][source.values <= 0]
        raise InputError(
            f"{log_option} needs positive numbers, and {column!r} is zero or less for "
            f"{listing(names)}. Take no logarithm if the column holds logarithms already. Else "
            f"drop those rows with {option('where')}, or give {option('blank')}."
        )
    return Covariate(column, known, np.log10(x), source, is_logarithm=True)


def covariate_of_groups(survey: Survey, column: str, groups: dict[str, Array]) -> Covariate:
    """x is 0 for the objects at the first group's positions, 1 for the second's, and so on."""
    values = np.full(len(survey), np.nan)
    for number, members in enumerate(groups.values()):
        values[members] = number
    known = ~np.isnan(values)
    return Covariate(column, known, values[known], Property(values), False, tuple(groups))


def among_complete(survey: Survey, covariates: Sequence[Covariate]) -> list[Covariate]:
    """The columns, for the objects that have a value in all. A warning names the others."""
    complete = np.all([covariate.known for covariate in covariates], axis=0)
    for covariate in covariates:
        _require_variety(covariate.column, covariate.x, "it is constant, or blank")
    for covariate in covariates:
        cause = "it is constant among the objects that have a value in every column"
        _require_variety(covariate.column, covariate.of_all[complete], cause)
        lacking = survey.objects["name"][~covariate.known]
        if len(lacking):
            warn(
                f"Left out of the trend, having no {covariate.column}: {listing(lacking)}.",
                TableWarning,
                caveat=f"Left out, having no {covariate.column}: {len(lacking):,} of the objects.",
            )
    return [covariate.among(complete) for covariate in covariates]


def _require_variety(column: str, values: Array, cause: str) -> None:
    if len(np.unique(values)) < 2:
        raise InputError(
            f"{column!r} has too few different values for a trend: {cause}. Choose another column."
        )


def standardised(x: Array, data: Array) -> Array:
    """t at each x, where `data` holds the objects' own x."""
    return np.asarray((x - data.mean()) / data.std())


def strays(x: Array) -> Array:
    """Which values lie so far from the rest that they set the scale of t.

    The fences come from the distinct values, so a code such as 999 is found however many have it.
    """
    values = np.unique(x)
    fifth = max(len(values) // 5, 1)
    low = values[fifth]
    high = values[-1 - fifth]
    if low >= high:
        return np.zeros(len(x), dtype=bool)
    is_far = np.abs(x - x.clip(low, high)) > 5 * (high - low)
    sets_the_scale = x.std() > 1.5 * x[~is_far].std()
    return np.asarray(is_far & sets_the_scale)


def warn_of_strays(survey: Survey, covariate: Covariate, log_option: str) -> None:
    """Name the objects whose value lies far from the rest. `log_option` would take logarithms."""
    is_stray = strays(covariate.x)
    if not is_stray.any():
        return
    names = survey.objects["name"][covariate.known][is_stray]
    values = covariate.source.values[covariate.known][is_stray]
    culprits = [f"{name} ({value:g})" for name, value in zip(names, values, strict=True)]
    warn(
        f"Far from the rest in {covariate.column}, which flattens any trend: {listing(culprits)}. "
        f"Blank a value that is a code or a slip, or drop its row with {option('where')}. If the "
        f"values are real, fit their logarithms, with {log_option}.",
        TableWarning,
        caveat=f"Some values of {covariate.column} lie far from the rest, which flattens a trend.",
    )
