"""The column x that a trend is fitted against."""

from dataclasses import dataclass

import numpy as np

from occurrence._common.arrays import Array
from occurrence._common.errors import InputError, TableWarning, listing, warn
from occurrence._common.options import in_terminal, option
from occurrence._survey.columns.properties import Property
from occurrence._survey.options import as_switch
from occurrence._survey.survey import Survey


@dataclass(frozen=True)
class Covariate:
    """A column's numbers, for the objects that have one."""

    column: str
    known: Array  # which of the survey's objects those are
    x: Array
    source: Property
    is_logarithm: bool  # x is the column's log10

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


def read_covariate(survey: Survey, column: str, *, log: bool = False) -> Covariate:
    """Read a column, or its log10, and warn of the objects that lack a value."""
    source = survey._property(column, option("against") if in_terminal() else "The trend's column")
    log = as_switch(log, "log")
    names = survey.objects["name"]
    known = ~np.isnan(source.values)
    x = source.values[known]
    if len(np.unique(x)) < 2:
        raise InputError(
            f"{column!r} has too few different values for a trend: it is constant, or blank. "
            "Choose another column."
        )
    if log and (x <= 0).any():
        raise InputError(
            f"{option('log', True)} needs positive numbers, and {column!r} is zero or less for "
            f"{listing(names[source.values <= 0])}. Leave it out if the column holds logarithms "
            f"already. Else drop those rows with {option('where')}, or give {option('blank')}."
        )
    if not known.all():
        warn(f"Left out of the trend, having no {column}: {listing(names[~known])}.", TableWarning)
    if log:
        x = np.log10(x)
    return Covariate(str(column), known, x, source, log)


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


def warn_of_strays(survey: Survey, covariate: Covariate) -> None:
    """Name the objects whose x lies far from the rest."""
    is_stray = strays(covariate.x)
    if not is_stray.any():
        return
    names = survey.objects["name"][covariate.known][is_stray]
    values = covariate.source.values[covariate.known][is_stray]
    culprits = [f"{name} ({value:g})" for name, value in zip(names, values, strict=True)]
    warn(
        f"Far from the rest in {covariate.column}, which flattens any trend: {listing(culprits)}. "
        f"Blank a value that is a code or a slip, or drop its row with {option('where')}. If the "
        f"values are real, fit their logarithms, with {option('log', True)}.",
        TableWarning,
    )
