"""The paper's observations: its table A1, and the samples that it takes from them."""

from __future__ import annotations

import re
from dataclasses import dataclass, field
from itertools import product
from string import ascii_lowercase
from typing import Any

import pandas as pd

from occurrence._analysis.arguments import require_survey
from occurrence._catalogue.background import subsets as catalogue_subsets
from occurrence._catalogue.catalogue import ADDED_ROW, is_added, with_numbers
from occurrence._catalogue.printed import printed
from occurrence._common.errors import Lookup
from occurrence._report.escaping import escape
from occurrence._report.latex import Table, text
from occurrence._report.result import Result
from occurrence._survey.survey import Survey
from occurrence.paper._data_columns import (
    ADDED_MARK,
    credit,
    error_column,
    name_column,
    reference_column,
)
from occurrence.paper._published import catalogue_of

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
_OF_OBJECTS = list("abcd")  # these hold for any observation of their object
_REPAIRS = {"mjy_limit": "f", "missing_flux": "g"}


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
    require_survey(survey, by_component=True)
    return Lookup(catalogue_subsets(survey))


def observations(catalogue: Survey | None = None) -> ObservationTable:
    """Give the table of observations: by default the paper's, with its two repairs.

    Parameters
    ----------
    catalogue : Survey, optional
        What `read_catalogue` returns. The table then has the row that it kept of each object,
        whether the paper's or yours.

    Returns
    -------
    ObservationTable
        Table A1, with its footnotes and references.

    Examples
    --------
    >>> import occurrence
    >>> len(occurrence.paper.observations().table())
    178
    """
    data = catalogue_of(catalogue)
    cells = data.observations
    if catalogue is not None:
        keys = [key for key in ("name", ADDED_ROW) if key in cells]
        kept = pd.DataFrame({key: catalogue.column(key) for key in keys})
        cells = cells.merge(kept)
    return ObservationTable(cells, data.applied_errata)


@dataclass(frozen=True, eq=False, repr=False)
class ObservationTable(Result):
    """The radio observations of single ultracool dwarfs: what `observations` returns."""

    _cells: pd.DataFrame  # as text, so that the digits stay as they were printed
    _errata: list[str]
    provenance: dict[str, Any] = field(default_factory=dict)

    def table(self) -> pd.DataFrame:
        """Give the observations as numbers.

        Returns
        -------
        pandas.DataFrame
            A row for each object, with the columns of data/observations.csv, and NaN for a number
            that is not given.
        """
        return with_numbers(self._cells)

    def _words(self) -> list[str]:
        return []

    def _tables(self) -> list[Table]:
        data = self._cells.copy()
        marks, footnotes = _footnotes(data, self._errata)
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
        notes = (
            rf"{credit(is_added(data).any())} Limits are $3\sigma$. A distance beside a parallax "
            "is rounded, and not used. The references are for the type, the distance and the "
            rf"flux. {footnotes}\par {key}"
        )
        caption = "Radio observations of single ultracool dwarfs."
        return [Table("observations", caption, [columns], notes, data, list(data["group"]))]


def _footnotes(cells: pd.DataFrame, errata: list[str]) -> tuple[list[str], str]:
    """Each row's marks, and the text of those in use. An added row's note gets a new letter."""
    repaired = printed("errata").set_index("id")["name"]
    repairs = {repaired[name]: mark for name, mark in _REPAIRS.items() if name in errata}
    paper = printed("observations").set_index("name")["note"]
    of_objects = paper[paper.isin(_OF_OBJECTS)]

    added = is_added(cells)
    pairs = ("".join(pair) for pair in product(ascii_lowercase, repeat=2))
    letters = [*ascii_lowercase[len(_FOOTNOTES) :], *pairs]
    own_notes = cells["note"][added & (cells["note"] != "")].unique()
    own_marks = dict(zip(own_notes, letters, strict=False))
    texts = _FOOTNOTES | {mark: escape(note, breakable=True) for note, mark in own_marks.items()}

    rows = []
    for name, note, is_new in zip(cells["name"], cells["note"], added, strict=True):
        if is_new:
            marks = [ADDED_MARK, of_objects.get(name), own_marks.get(note)]
        else:
            marks = [note, repairs.get(name)]
        rows.append([mark for mark in marks if mark])
    used = {mark for marks in rows for mark in marks}
    footnotes = [f"$^{{{mark}}}${words}" for mark, words in texts.items() if mark in used]
    return [",".join(marks) for marks in rows], " ".join(footnotes)


def _two_decimals(cell: str) -> str:
    """A number with at most two decimals. One that has fewer keeps them."""
    if re.search(r"\.\d{3}", cell):
        return f"{float(cell):.2f}"
    return cell
