"""What is known of a survey beyond its table."""

from __future__ import annotations

from collections.abc import Mapping
from typing import TYPE_CHECKING, ClassVar, TypeVar

from occurrence._method.priors import Prior
from occurrence._survey.columns.properties import ColumnReader, read_spectral_types

if TYPE_CHECKING:
    from occurrence._survey.survey import Survey

Adopted = TypeVar("Adopted")  # a prior, or the bounds of a fit


class Background:
    """A survey's own variants, words and ways to read a column. A user's table has these defaults.

    The paper's catalogue overrides them, so that no analysis needs to know of it.
    """

    suits_default_prior: ClassVar[bool] = False  # so that using it needs no warning
    known_poor_parallaxes: ClassVar[tuple[str, ...]] = ()  # objects that need no warning of theirs
    column_readers: ClassVar[tuple[ColumnReader, ...]] = (read_spectral_types,)
    macro_names: ClassVar[Mapping[str, str]] = {}  # of groups and priors, in LaTeX macros
    one_hour_rms: ClassVar[str | None] = None  # the noise of a usual follow-up
    telescopes: ClassVar[Mapping[str, str]] = {}  # to compare, each with its rms after an hour
    with_lower_fluxes: ClassVar[str] = "With its lower fluxes"  # opens a sentence

    def finished(self, survey: Survey) -> Survey:
        """A survey that was just read, with whatever its table could not say."""
        return survey

    def own_prior(self, prior: Prior) -> Prior:
        """The survey's own version of a prior, if it has one."""
        return prior

    def lower_fluxes(self, survey: Survey) -> Survey | None:
        """The same objects with other fluxes that were published for them, if there are any."""
        return None

    def variations(
        self, survey: Survey, adopted: Adopted
    ) -> dict[tuple[str, str], tuple[Survey, Adopted | Prior]]:
        """More rows for a table of sensitivity: by kind and label, a survey and its prior."""
        return {}
