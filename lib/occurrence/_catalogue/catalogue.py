"""The catalogue as a value: the paper's tables, the errata to apply, and what a user has added."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd

from occurrence._catalogue.printed import observations_with, printed, repairs
from occurrence._method.priors import Prior, fit_two_pieces
from occurrence._method.signals import FLUX_DENSITY

# The range of the quiescent luminosities in the paper, in erg/s/Hz.
FAINT = 10**11.7
BRIGHT = 10**13.6
DWARFS = "ultracool dwarfs"  # what the paper's priors were made for
GROUPS = ["M", "L", "T/Y"]
ADDED_ROW = "added_row"  # a column: the row's number in the user's file, and blank for the paper's


@dataclass(frozen=True, eq=False)
class Addition:
    """The rows of one of the user's files, in the columns of the paper's table."""

    name: str
    sha256: str
    cells: pd.DataFrame  # as text, labelled by the number of each row in the file
    unused: list[str]  # the headers of columns that the paper's table does not have


@dataclass(frozen=True, eq=False)
class Catalogue:
    """All the data that the paper's results follow from. The default is the paper's own."""

    errata: tuple[str, ...] | None = None  # None for the repairs
    added_observations: Addition | None = None
    added_luminosities: Addition | None = None

    @property
    def additions(self) -> dict[str, Addition]:
        """What was added, by the name of its option."""
        given = {
            "add_observations": self.added_observations,
            "add_luminosities": self.added_luminosities,
        }
        return {option: addition for option, addition in given.items() if addition is not None}

    @property
    def record(self) -> dict[str, str]:
        """The name and hash of each added file, for a provenance."""
        record = {}
        for option, addition in self.additions.items():
            record[option] = addition.name
            record[f"{option}_sha256"] = addition.sha256
        return record

    @property
    def applied_errata(self) -> list[str]:
        return repairs() if self.errata is None else list(self.errata)

    @cached_property
    def observations(self) -> pd.DataFrame:
        """Every observation, as text. An object's rows are together, with the paper's first."""
        paper = observations_with(self.applied_errata)
        if self.added_observations is None:
            return paper

        # An erratum may rename an object, and its added rows must stay with it.
        renamed = dict(zip(printed("observations")["name"], paper["name"], strict=True))
        table = _stacked(paper, self.added_observations)
        table["name"] = table["name"].replace(renamed)

        object_number, _ = pd.factorize(table["name"])
        group_number = table.groupby("name")["group"].transform("first").map(GROUPS.index)
        order = np.lexsort([object_number, group_number])
        return table.iloc[order].reset_index(drop=True)

    @cached_property
    def luminosity_cells(self) -> pd.DataFrame:
        """Every quiescent measurement, as text."""
        paper = printed("quiescent_luminosities")
        if self.added_luminosities is None:
            return paper
        return _stacked(paper, self.added_luminosities)

    @cached_property
    def luminosities(self) -> pd.DataFrame:
        """The same as numbers. L comes from flux and distance, as a printed log is coarse."""
        table = with_numbers(self.luminosity_cells)
        from_flux = FLUX_DENSITY.luminosity(table["flux_ujy"], table["distance_pc"])
        from_log = 10 ** table["log_luminosity"]
        return table.assign(luminosity=np.where(table["flux_ujy"].isna(), from_log, from_flux))

    @cached_property
    def km(self) -> Prior:
        """Two straight pieces, fitted to the Kaplan–Meier curve of the measured luminosities."""
        pieces = fit_two_pieces(self.luminosities["luminosity"], FAINT, BRIGHT)
        return Prior("km", pieces, _made_for=DWARFS)


PUBLISHED = Catalogue()


def with_numbers(cells: pd.DataFrame) -> pd.DataFrame:
    """One of the catalogue's tables, with numbers in place of their text, and NaN for a blank."""
    table = cells.copy()
    for name in table:
        if name.endswith(("_mas", "_pc", "_ujy", "_luminosity")):
            table[name] = pd.to_numeric(table[name])
    return table


def is_added(cells: pd.DataFrame) -> pd.Series:
    """Which rows of one of the catalogue's tables are the user's."""
    if ADDED_ROW not in cells:
        return pd.Series(False, cells.index)
    return cells[ADDED_ROW] != ""


def _stacked(paper: pd.DataFrame, addition: Addition) -> pd.DataFrame:
    added = addition.cells.assign(**{ADDED_ROW: addition.cells.index.astype("str")})
    return pd.concat([paper.assign(**{ADDED_ROW: ""}), added], ignore_index=True)
