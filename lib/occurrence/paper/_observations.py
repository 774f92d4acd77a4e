"""The paper's observations: its table A1, and the samples that it takes from them."""

from __future__ import annotations

import re
from dataclasses import dataclass, field
from typing import Any

import pandas as pd

from occurrence._analysis.arguments import require_survey
from occurrence._catalogue.observations import observations as repaired_observations
from occurrence._catalogue.observations import subsets as catalogue_subsets
from occurrence._common.lookup import Lookup
from occurrence._report.latex import Table, text
from occurrence._report.result import Result
from occurrence._survey.survey import Survey
from occurrence.paper._data_columns import CREDIT, error_column, name_column, reference_column

_FOOTNOTES = {
    "a": "An M3 primary lies about 400 au away and is resolved, so this counts as single.",
    "b": "McLean et al. (2012) list two components, but Bardalez Gagliuffi et al. (2019) find no "
    "spectral binary.",
    "c": r"The binary TWA 5Aab lies $127\pm4$ au away, so this counts as single.",
    "d": r"A binary lies at least $102\pm9$ au away, so this counts as single. The distance may "
    r"be $17.1\pm2.5$ pc.",
    "e": r"Gizis et al. (2016) report $3.5\sigma$, which is short of the $4\sigma$ threshold.",
    "f": "Repaired: the limit is printed in mJy, as 0.10.",
    "g": "Repaired: no flux is printed, so it comes from the luminosity table.",
}
_REPAIRS = {"2MASS J11395113-3159214": "f", "2MASS J10481463-3956062": "g"}


def subsets(survey: Survey) -> dict[str, Survey]:
    """Take the paper's four samples from its catalogue.

    Parameters
    ----------
    survey : Survey
        What `read_catalogue` returns.

    Returns
    -------
    dict of Survey
        ``"all"`` is the whole catalogue. ``"no_k16"`` drops four objects that Kao et al. (2016)
        chose for other signs of aurorae. ``"late_l"`` keeps L dwarfs only from L4 on, and
        ``"late_l_no_k16"`` does both.

    Examples
    --------
    >>> import occurrence
    >>> samples = occurrence.paper.subsets(occurrence.read_catalogue())
    >>> len(samples["all"]), len(samples["no_k16"])
    (178, 174)
    """
    require_survey(survey)
    return Lookup(catalogue_subsets(survey))


def observations() -> ObservationTable:
    """Give the paper's table of observations, with its two repairs.

    Returns
    -------
    Result
        Table A1, with its footnotes and references.

    Examples
    --------
    >>> import occurrence
    >>> len(occurrence.paper.observations().table())
    178
    """
    return ObservationTable(repaired_observations())


@dataclass(frozen=True, eq=False, repr=False)
class ObservationTable(Result):
    """The radio observations of single ultracool dwarfs: what `observations` returns."""

    _cells: pd.DataFrame  # as text, so that the digits stay as they were printed
    provenance: dict[str, Any] = field(default_factory=dict)

    def table(self) -> pd.DataFrame:
        """Give the observations as numbers.

        Returns
        -------
        pandas.DataFrame
            A row for each object, with the columns of data/observations.csv, and NaN for a number
            that is not given.
        """
        table = self._cells.copy()
        for name in table:
            if name.endswith(("_mas", "_pc", "_ujy")):
                table[name] = pd.to_numeric(table[name])
        return table

    def _words(self) -> list[str]:
        return []

    def _tables(self) -> list[Table]:
        data = self._cells.copy()
        marks = data["note"] + data["name"].map(_REPAIRS).fillna("")
        parallax = data["parallax_mas"].map(_two_decimals)
        parallax_err = data["parallax_err_mas"].map(_two_decimals)
        nearest = data["distance_min_pc"].str.removesuffix(".0")
        farthest = data["distance_max_pc"].str.removesuffix(".0")
        distance = data["distance_pc"].mask(data["distance_pc"] == "", nearest + "--" + farthest)
        flux = data["flux_ujy"].mask(data["flux_ujy"] == "", "$<$" + data["upper_limit_ujy"])
        references, key = reference_column(data["spt_ref"], data["distance_ref"], data["flux_ref"])
        columns = [
            name_column(data["name"], marks),
            text("Type", data["spt"]),
            error_column(r"$\varpi$ (mas)", parallax, parallax_err),
            error_column("$d$ (pc)", distance, data["distance_err_pc"]),
            error_column(r"$F_\nu$ ($\mu$Jy)", flux, data["flux_err_ujy"]),
            references,
        ]
        footnotes = " ".join(f"$^{mark}${note}" for mark, note in _FOOTNOTES.items())
        notes = (
            rf"{CREDIT} Limits are $3\sigma$. A distance beside a parallax is rounded, and not "
            "used. The references are for the type, the distance and the flux. "
            rf"{footnotes}\par {key}"
        )
        caption = "Radio observations of single ultracool dwarfs."
        return [Table("observations", caption, [columns], notes, data, list(data["group"]))]


def _two_decimals(cell: str) -> str:
    """A number with at most two decimals. One that has fewer keeps them."""
    if re.search(r"\.\d{3}", cell):
        return f"{float(cell):.2f}"
    return cell
