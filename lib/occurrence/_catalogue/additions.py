"""The observations and luminosities that a user adds to the paper's.

A row may leave out what is known of its object already. What comes out is complete, and in the
columns of the paper's own table.
"""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from difflib import get_close_matches

import numpy as np
import pandas as pd

from occurrence._catalogue.added_cells import cells_of, known_names, rows_of, unused_headers
from occurrence._catalogue.catalogue import Addition
from occurrence._catalogue.printed import printed
from occurrence._common.arrays import Array
from occurrence._common.errors import InputError
from occurrence._common.types import TableLike
from occurrence._reader.columns.conversion import read_role
from occurrence._reader.columns.distances import read_distances
from occurrence._reader.columns.rows import Rows
from occurrence._reader.columns.signals import read_fluxes
from occurrence._reader.formats.files import open_table
from occurrence._survey.properties import spectral_number

_GROUP_OF = {"M": "M", "L": "L", "T": "T/Y", "Y": "T/Y", "T/Y": "T/Y"}
_M7 = 7  # as `spectral_number` counts
_MOST_LOG_LUMINOSITY = 40  # far above any quasar
_PLACES = ["parallax_mas", "distance_pc", "distance_min_pc", "distance_max_pc"]
_WITH_PLACES = ["parallax_err_mas", "distance_err_pc", "distance_ref"]


def read_added_observations(given: TableLike) -> Addition:
    """More rows for data/observations.csv."""
    paper = printed("observations")
    table, source = open_table(given, sheet_option=None, header_option=None)
    with _naming(source["input"]):
        rows = rows_of(table, list(paper))
        cells = cells_of(rows, list(paper))
        _move_limits(rows, cells)
        _refuse_copies(rows, cells, paper, ["flux_ujy", "upper_limit_ujy"])
        _check_measured(rows, cells)

        known = pd.concat(
            [paper, _papers_luminosities().reindex(columns=list(paper), fill_value="")]
        )
        _inherit(cells, known, ["spt", "group"], ["spt_ref"])
        _inherit(cells, known, ["spt"], ["spt_ref"])
        _inherit(cells, known, _PLACES, _WITH_PLACES)
        cells["group"] = _groups(rows, cells)
        _derive_distances(cells, digits=1)
        has_range = (cells["distance_min_pc"] != "") & (cells["distance_max_pc"] != "")
        is_placed = (cells["distance_pc"] != "") | has_range
        _require(rows, ~is_placed, "parallax_mas, distance_pc, or both ends of a range")
        read_distances(rows)  # which refuses a range that runs backwards
    return Addition(source["input"], source["sha256"], cells, unused_headers(rows))


def read_added_luminosities(given: TableLike, observations: pd.DataFrame) -> Addition:
    """More rows for data/quiescent_luminosities.csv. The `observations` may know their objects."""
    paper = _papers_luminosities()
    table, source = open_table(given, sheet_option=None, header_option=None)
    with _naming(source["input"]):
        rows = rows_of(table, list(paper))
        cells = cells_of(rows, list(paper))
        cells["name"] = known_names(cells["name"], observations["name"])
        _refuse_copies(rows, cells, paper, ["flux_ujy"])
        flux = read_fluxes(rows, "flux", "uJy")
        rows.check(
            "flux",
            (flux.side != 0) | (flux.value <= 0),
            "the prior is fitted to emitters, so this needs a detected flux. Remove the row",
        )
        has_flux = cells["flux_ujy"] != ""
        rows.check(
            "flux",
            np.asarray(~has_flux & (cells["log_luminosity"] == "")),
            "the row has no measurement. Give flux_ujy or log_luminosity, or remove it",
        )
        is_too_large = read_role(rows, "log_luminosity", None).value > _MOST_LOG_LUMINOSITY
        rows.check("log_luminosity", is_too_large, "this is no log10 of erg/s/Hz. Mend it")

        # Beside a parallax, the distance of an observation is rounded.
        rounded = observations["parallax_mas"] != ""
        observed = observations.assign(distance_pc=observations["distance_pc"].mask(rounded, ""))
        known = pd.concat([paper, observed.reindex(columns=list(paper), fill_value="")])
        _inherit(cells, known, ["spt"], [])
        _inherit(cells, known, ["parallax_mas", "distance_pc"], _WITH_PLACES)
        _derive_distances(cells, digits=4)
        _require(rows, has_flux & (cells["distance_pc"] == ""), "parallax_mas or distance_pc")

    # This table has its own names for some objects.
    own_names = dict(zip(paper["name"], printed("quiescent_luminosities")["name"], strict=True))
    cells["name"] = cells["name"].replace(own_names)
    return Addition(source["input"], source["sha256"], cells, unused_headers(rows))


@contextmanager
def _naming(file: str) -> Iterator[None]:
    """There are two files, so a refusal says which."""
    try:
        yield
    except InputError as error:
        raise InputError(f"{file}: {error}") from None


def _papers_luminosities() -> pd.DataFrame:
    """Under the names that the observations have."""
    table = printed("quiescent_luminosities")
    return table.assign(name=known_names(table["name"]))


def _move_limits(rows: Rows, cells: pd.DataFrame) -> None:
    """A flux such as <30 belongs in the column of limits."""
    flux = read_fluxes(rows, "flux", "uJy")
    is_limit = flux.side < 0
    rows.check("flux", is_limit & (flux.value <= 0), "a limit must be positive. Mend it")
    cells.loc[is_limit, "upper_limit_ujy"] = cells["flux_ujy"]
    cells.loc[is_limit, ["flux_ujy", "flux_err_ujy"]] = ""


def _refuse_copies(
    rows: Rows, cells: pd.DataFrame, paper: pd.DataFrame, measured: list[str]
) -> None:
    """A copy of the paper's row would count twice, or would bring back what an erratum mends."""

    def keys(table: pd.DataFrame) -> pd.MultiIndex:
        values = table[measured].apply(pd.to_numeric).astype(float).fillna(0)
        return pd.MultiIndex.from_frame(table[["name", "flux_ref"]].join(values))

    is_copy = np.asarray(keys(cells).isin(keys(paper)))
    rows.check("name", is_copy, "the paper has this measurement already. Give only your new rows")


def _check_measured(rows: Rows, cells: pd.DataFrame) -> None:
    has_flux = np.asarray(cells["flux_ujy"] != "")
    has_error = np.asarray(cells["flux_err_ujy"] != "")
    has_limit = np.asarray(cells["upper_limit_ujy"] != "")
    rows.check(
        "flux",
        ~has_flux & ~has_limit,
        "the row has no measurement. Give flux_ujy and flux_err_ujy, or a 3σ upper_limit_ujy",
    )
    rows.check(
        "flux",
        has_flux & ~has_error,
        "a flux needs its error, to tell whether it is a detection. Give flux_err_ujy, or move a "
        "3σ limit to upper_limit_ujy",
    )


def _inherit(
    cells: pd.DataFrame, known: pd.DataFrame, facts: list[str], with_them: Sequence[str]
) -> None:
    """A row with none of the `facts` takes them from the first row of its object that has any."""
    columns = [*facts, *with_them]
    donors = pd.concat([known, cells])
    donors = donors[(donors[facts] != "").any(axis=1)].drop_duplicates("name").set_index("name")
    lacking = (cells[facts] == "").all(axis=1) & cells["name"].isin(donors.index)
    cells.loc[lacking, columns] = donors.loc[cells["name"][lacking], columns].to_numpy()


def _groups(rows: Rows, cells: pd.DataFrame) -> pd.Series:
    """The group that a row gives, or else that of its type."""
    has_type = np.asarray(cells["spt"] != "")
    has_group = np.asarray(cells["group"] != "")
    _require(rows, ~has_type & ~has_group, "its spectral type, in spt")

    number = spectral_number(cells["spt"])
    rows.check("spt", has_type & np.isnan(number), "this is no spectral type like L4. Mend it")
    rows.check("spt", number < _M7, "the catalogue starts at M7. Mend the type, or remove the row")
    given = cells["group"].str.upper().map(_GROUP_OF)
    rows.check(
        "group",
        has_group & np.asarray(given.isna()),
        "a group is M, L or T/Y. Leave it blank, and it follows from the type",
    )
    return given.where(has_group, np.select([number < 10, number < 20], ["M", "L"], "T/Y"))


def _derive_distances(cells: pd.DataFrame, digits: int) -> None:
    """The paper prints a distance beside each parallax, to so many decimals."""
    lacking = (cells["distance_pc"] == "") & (cells["parallax_mas"] != "")
    parallax = pd.to_numeric(cells["parallax_mas"])[lacking]
    parallax_err = pd.to_numeric(cells["parallax_err_mas"])[lacking]
    derived = {"distance_pc": 1000 / parallax, "distance_err_pc": 1000 * parallax_err / parallax**2}
    for column, values in derived.items():
        cells.loc[lacking, column] = [f"{pc:.{digits}f}" if pc >= 0 else "" for pc in values]


def _require(rows: Rows, lacking: Array | pd.Series, what: str) -> None:
    """Refuse a row that lacks what nothing else says of its object. Its name may be misspelt."""
    lacking = np.asarray(lacking)
    if not lacking.any():
        return
    cause = f"too little is known of this object. Give {what}"
    name = rows.names[lacking].iloc[0]
    for close in get_close_matches(name, printed("observations")["name"], n=1, cutoff=0.85):
        if close != name:
            cause += f", or mend the name if you mean {close}"
    rows.refuse("name", lacking, cause)
