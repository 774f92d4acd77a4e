"""The column x that a trend is fitted against."""

from dataclasses import dataclass

import numpy as np

from occurrence._common.arrays import Array
from occurrence._common.errors import TableWarning, listing, warn
from occurrence._common.options import option
from occurrence._survey.columns.properties import Property
from occurrence._survey.survey import Survey


@dataclass(frozen=True)
class Covariate:
    """A column's numbers, for the objects that have one."""

    column: str
    known: Array  # which of the survey's objects those are
    x: Array
    source: Property

    @property
    def name(self) -> str:
        """What prose calls it."""
        return self.source.name or self.column


def read_covariate(survey: Survey, column: str) -> Covariate:
    """Read a column, and warn of the objects that lack a value."""
    source = survey._property(column, "The trend's column")
    known = ~np.isnan(source.values)
    if not known.all():
        names = listing(survey.objects["name"][~known])
        warn(f"Left out of the trend, having no {column}: {names}.", TableWarning)
    return Covariate(str(column), known, source.values[known], source)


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
    values = covariate.x[is_stray]
    culprits = [f"{name} ({value:g})" for name, value in zip(names, values, strict=True)]
    warn(
        f"Far from the rest in {covariate.column}, which flattens any trend: {listing(culprits)}. "
        f"Blank a value that is a code or a slip, or drop its row with {option('where')}. If the "
        "values are real, fit a column of their logarithms.",
        TableWarning,
    )
