"""Each of the paper's ten tables against ours, cell by cell."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from occurrence._catalogue.catalogue import PUBLISHED
from occurrence._common.errors import InputError
from occurrence._report.latex import Table, plain_table
from occurrence._report.paths import DATA
from occurrence._report.result import Result
from occurrence._survey.survey import Survey
from occurrence.paper._published import is_enlarged, require_catalogue, side_by_side
from occurrence.paper._rates import rates_by_dataset
from occurrence.paper._validation import Validation

# Each kind of quantity, with a pattern for the start of its columns' names.
_QUANTITIES = {
    "rates and errors": r"theta_|(m|l|ty|calc|detect)(_minus|_plus)?$",
    "probabilities": "p_",
    "bias ε": "eps_",
    "factor f": "f_",
    "credible coverage": "calc_covers",
    "bootstrap coverage": "detect_covers",
}
_NOT_IN_PERCENT = ["log L", "distance", "factor f"]
_NUMBERED = {
    "summary": "2: simulations",
    "rates": "3: rates",
    "literature_km": "A2: km",
    "literature_uniform": "A3: uniform",
    "low_rms_km": "A4: km, low rms",
    "low_rms_uniform": "A5: uniform, low rms",
    "low_lum": "A6: low",
    "low_lum_low_rms": "A7: low, low rms",
}


def scoreboard(catalogue: Survey, validation: Validation) -> Scoreboard:
    """Compare every cell of the paper's ten tables with our recomputation.

    Parameters
    ----------
    catalogue : Survey
        What `read_catalogue` returns, with nothing added and nothing left out.
    validation : Validation
        What `validate` returns.

    Returns
    -------
    Scoreboard
        For each table and kind of quantity, the rms gap and the cell with the largest gap.

    Examples
    --------
    >>> import occurrence
    >>> validation = occurrence.paper.validate(trials=2)
    >>> board = occurrence.paper.scoreboard(occurrence.read_catalogue(), validation)
    >>> board.table()["table"].nunique()
    10
    """
    require_catalogue(catalogue)
    if not isinstance(validation, Validation):
        raise InputError("The scoreboard's validation is what paper.validate() returns.")
    if is_enlarged(catalogue) or validation._catalogue.additions:
        raise InputError(
            "The scoreboard checks that the paper's numbers follow from its own data. Give it a "
            "catalogue and a validation with nothing added."
        )
    return Scoreboard(_every_cell(catalogue, validation), validation.provenance)


def _every_cell(catalogue: Survey, validation: Validation) -> pd.DataFrame:
    """A row for each cell, with its table, its column and its kind of quantity."""
    parts = [
        *_derived_cells(),
        side_by_side("occurrence_rates", rates_by_dataset(catalogue)).assign(table="rates"),
        side_by_side("simulation_summary", validation.summary).assign(table="summary"),
        side_by_side("simulations", validation.simulations).rename(columns={"suite": "table"}),
    ]
    cells = pd.concat(parts, ignore_index=True)
    is_of_kind = [cells["column"].str.match(pattern) for pattern in _QUANTITIES.values()]
    cells["quantity"] = np.select(is_of_kind, list(_QUANTITIES), default=cells["column"])
    cells["gap"] = cells["ours"] - cells["published"]
    cells = cells.dropna(subset="gap")

    # The suites' cells come interleaved. Keep each table's together.
    table_number, _ = pd.factorize(cells["table"])
    return cells.iloc[np.argsort(table_number, kind="stable")]


def _derived_cells() -> list[pd.DataFrame]:
    """In the two tables of data, only the columns that follow from others can be recomputed."""
    measured = PUBLISHED.luminosities
    observed = pd.read_csv(DATA / "observations.csv")
    log_luminosities = {
        "table": "luminosities",
        "column": "log L",
        "published": measured["log_luminosity"],
        "ours": np.log10(measured["luminosity"]),
    }
    distances = {
        "table": "observations",
        "column": "distance",
        "published": observed["distance_pc"],
        "ours": 1000 / observed["parallax_mas"],
    }
    return [pd.DataFrame(log_luminosities), pd.DataFrame(distances)]


@dataclass(frozen=True, eq=False, repr=False)
class Scoreboard(Result):
    """The gaps between the paper's tables and ours: what `scoreboard` returns."""

    _cells: pd.DataFrame  # in the units of print
    provenance: dict[str, Any]

    def table(self) -> pd.DataFrame:
        """Give the gaps, unrounded.

        Returns
        -------
        pandas.DataFrame
            A row for each ``table`` and kind of ``quantity``, with its number of ``cells`` and
            their ``rms_gap``. ``published``, ``ours`` and ``gap`` are those of the cell where the
            gap is largest. What the paper prints in per cent is a fraction here.
        """
        table = self._gaps("quantity").rename(columns={"rms gap": "rms_gap"})
        in_percent = ~table["quantity"].isin(_NOT_IN_PERCENT)
        table.loc[in_percent, ["rms_gap", "published", "ours", "gap"]] /= 100
        return table

    def _gaps(self, kind: str) -> pd.DataFrame:
        """By table, and by quantity or column: the rms gap, and the cell with the largest."""
        keys = ["table", kind]
        # Rounded, so that every processor breaks a tie in the same way.
        cells = self._cells.assign(size=self._cells["gap"].abs().round(6))
        sizes = cells.groupby(keys, sort=False)["size"]
        gaps = cells.loc[sizes.idxmax()].set_index(keys)[["published", "ours", "gap"]]
        gaps.insert(0, "cells", sizes.size())
        gaps.insert(1, "rms gap", sizes.apply(lambda size: (size**2).mean() ** 0.5))
        return gaps.reset_index()

    def _words(self) -> list[str]:
        largest = self._gaps("quantity").set_index("table")["gap"].abs()
        return [
            f"In the two tables of data, the largest gaps are {largest['luminosities']:.2f} in "
            f"log L (table 1) and {largest['observations']:.2f} pc in distance (table A1). Both "
            "are printed to one decimal."
        ]

    def _shown(self) -> pd.DataFrame:
        """A row for each table of results, and a column for each kind of quantity."""
        gaps = self._gaps("quantity")
        gaps["cell"] = [
            f"{rms:.1f} ({abs(largest):.1f})"
            for rms, largest in zip(gaps["rms gap"], gaps["gap"], strict=True)
        ]
        grid = gaps.pivot(index="table", columns="quantity", values="cell")
        grid = grid.loc[list(_NUMBERED), list(_QUANTITIES)].fillna("").rename(_NUMBERED)
        grid.columns = [name.capitalize() for name in grid]
        return grid.rename_axis("Table").reset_index()

    def _tables(self) -> list[Table]:
        caption = r"The tables of Kao \& Shkolnik against their recomputation from the same data."
        notes = (
            "The published value, the recomputed one (ours) and their gap are those of the cell "
            "where the gap is largest."
        )
        by_quantity = plain_table("scoreboard", caption, self._gaps("quantity"), notes, 2)
        by_column = Table("scoreboard_cells", "", [], "", self._gaps("column").round(2))  # CSV only
        return [by_quantity, by_column]
