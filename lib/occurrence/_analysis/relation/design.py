"""The columns of a relation: x, and the others that are held fixed while it changes."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from occurrence._analysis.relation.covariate import (
    Covariate,
    among_complete,
    read_against,
    read_column,
    standardised,
)
from occurrence._common.arrays import Array, central
from occurrence._common.errors import InputError, listing
from occurrence._common.options import option
from occurrence._survey.survey import Survey

_MOST_CATEGORIES = 12  # in one adjusted column. Each costs two parameters
_LEAST_OVERLAP = 1 / 3


@dataclass(frozen=True)
class Term:
    """An adjusted column's numbers, or 0 and 1 for one of its categories."""

    key: str  # as the user would write it: log:mass, or region=Taurus
    name: str  # what its slope is, in a table: per log mass, or Taurus − Lupus
    values: Array
    step: float  # the change in them that the priors count as 1


@dataclass(frozen=True)
class Design:
    """Columns that all have a value for the same objects."""

    covariate: Covariate
    adjusted: tuple[Covariate, ...] = ()

    @property
    def terms(self) -> list[Term]:
        """Those of the adjusted columns. Each category is measured against the column's first."""
        terms = []
        for held in self.adjusted:
            if not held.categories:
                key = f"log:{held.column}" if held.is_logarithm else held.column
                terms.append(Term(key, f"per {held.name}", held.x, held.x.std()))
            for number, category in enumerate(held.categories[1:], start=1):
                name = f"{category} − {held.categories[0]}"
                is_member = 1.0 * (held.x == number)
                # A column's categories share the prior of one term, however many they are.
                step = is_member.std() * np.sqrt(len(held.categories) - 1)
                terms.append(Term(f"{held.column}={category}", name, is_member, step))
        return terms

    @property
    def matrix(self) -> Array:
        """X, with a row for each object: x and then each term, all standardised."""
        t = standardised(self.covariate.x, self.covariate.x)
        others = [(term.values - term.values.mean()) / term.step for term in self.terms]
        return np.column_stack([t, *others])

    @property
    def extrapolates(self) -> bool:
        """Whether few objects at high x are like any at low x in the adjusted columns, or back.

        Objects are alike if those columns, taken together, predict the same x for them.
        """
        if not self.adjusted:
            return False
        matrix = self.matrix
        t = matrix[:, 0]
        others = matrix[:, 1:]
        predicted = (others @ np.linalg.lstsq(others, t)[0]).round(9)  # so that equals are equal
        at_low_x = predicted[t < 0]
        at_high_x = predicted[t >= 0]
        overlap = max(_share_among(at_low_x, at_high_x), _share_among(at_high_x, at_low_x))
        return overlap < _LEAST_OVERLAP


def _share_among(these: Array, those: Array) -> float:
    """The share of `these` that lie within the central 95% of `those`."""
    _, low, high = central(those, 0.95)
    return float(np.mean((these >= low) & (these <= high)))


def read_design(survey: Survey, column: str, adjust: Sequence[str], *, log: bool) -> Design:
    """Read the columns, and warn of the objects that lack a value in any."""
    against = read_against(survey, column, log=log)
    held = [_read_adjusted(survey, text) for text in adjust]
    covariate, *adjusted = among_complete(survey, [against, *held])

    if len(covariate.categories) > 2:
        first, second, *_ = covariate.categories
        name = covariate.column if covariate.column.isidentifier() else f"`{covariate.column}`"
        query = f"{name} in [{first!r}, {second!r}]"
        raise InputError(
            f"{covariate.column!r} has {len(covariate.categories):,} categories, and only two can "
            f"be compared: {listing(covariate.categories)}. Choose two, as with "
            f"{option('where', query)}."
        )
    for other in adjusted:
        if np.array_equal(other.x, covariate.x):
            raise InputError(
                f"{other.column!r} cannot be held fixed while {covariate.column!r} changes, as "
                f"they say the same. Leave it out of {option('adjust')}."
            )
        if len(other.categories) > _MOST_CATEGORIES:
            raise InputError(
                f"{other.column!r} has {len(other.categories):,} categories, and at most "
                f"{_MOST_CATEGORIES} can be held fixed. Merge some, or give a column of numbers."
            )
    return Design(covariate, tuple(adjusted))


def _read_adjusted(survey: Survey, text: str) -> Covariate:
    column = text.removeprefix("log:")
    log_option = option("adjust", text) if column != text else None
    return read_column(survey, column, option("adjust"), log_option)
