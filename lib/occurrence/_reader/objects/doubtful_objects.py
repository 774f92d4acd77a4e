"""Objects that a person should look at again: poor parallaxes, odd limits and slips in names."""

import re
from collections.abc import Collection

import pandas as pd

from occurrence._common.errors import AssumptionWarning, TableWarning, listing, warn
from occurrence._common.options import column_option
from occurrence._common.typed import BLANKS
from occurrence._method.signals import CUSTOMARY, FLUENCE, Signal
from occurrence._reader.cells import as_text, count_distinct, folded, is_among
from occurrence._reader.columns.rows import Rows
from occurrence._reader.table import Column, loose

_MOST_TYPED = 100_000  # names checked for slips of the hand: nobody types more
_FAR_OFF = 100  # times the median noise, or that much under it
_MOST_VISITS = 6  # a label that more rows share is that of a field or a cluster
_HEADING_OF_NAMES = re.compile(
    r"(?i:name|desig|simbad|(?:star|source|object|target|host)$|(?:^|_)id$)|[a-z]ID$"
)
_IDENTIFIER = r".*\d{5}.*|[A-Za-z]{2}.*[ \d].*"  # J04112233 or GJ 1, but not 3200, 12.5 or M8


def warn_of_poor_parallaxes(objects: pd.DataFrame, known: Collection[str]) -> None:
    """But not of the `known` objects, whose parallaxes the user did not give and cannot cure."""
    poor = objects["name"][objects["parallax"] < 3 * objects["parallax_err"]]
    poor = poor[~poor.isin(known)]
    if len(poor):
        message = f"A parallax under 3σ leaves the distance poorly known: {listing(poor)}."
        warn(message, AssumptionWarning)


def warn_of_odd_limits(objects: pd.DataFrame, signal: Signal | None) -> None:
    """Only for fluxes: luminosities and masses may well span as much, as distances differ."""
    if signal not in (*CUSTOMARY, FLUENCE) or objects["rms"].count() < 3:
        return
    ratio = objects["rms"] / objects["rms"].median()
    odd = ~objects["detected"] & ((ratio > _FAR_OFF) | (ratio < 1 / _FAR_OFF))
    if odd.any():
        warn(
            f"A limit over {_FAR_OFF} times off the survey's median may be in another unit, such "
            f"as mJy for µJy: {listing(objects['name'][odd])}.",
            TableWarning,
        )


def warn_of_odd_names(names: pd.Series, rows: Rows) -> None:
    """Where the names suggest that the objects were miscounted."""
    if "name" not in rows.roles:
        return
    _warn_of_similar_names(names[:_MOST_TYPED])
    _warn_of_halves(rows)
    _warn_of_comments(names)


def _warn_of_similar_names(names: pd.Series) -> None:
    plain_names = folded(names)
    if count_distinct(plain_names) < len(plain_names):
        alike = listing(names[plain_names.duplicated(keep=False)])
        warn(
            f"These names differ only in case, spacing or a *, and count apart: {alike}.",
            TableWarning,
        )


def _warn_of_halves(rows: Rows) -> None:
    header = rows.roles["name"].header
    headers = [column.header for column in rows.table.columns]
    if headers.count(header) > 1:
        warn(
            f"{header!r} heads several columns. If the table is printed in halves side by "
            "side, only one half was read: put one under the other.",
            TableWarning,
        )


def _warn_of_comments(names: pd.Series) -> None:
    commented = names.str.startswith("#")
    if commented.any():
        warn(
            f"Read as objects, though they may be commented out: {listing(names[commented])}.",
            TableWarning,
        )


def warn_of_unused_names(rows: Rows, chosen: dict[str, str]) -> None:
    """Where each row is an object for want of a name, or by a serial number, but may not be."""
    if chosen.get("name"):
        return
    taken = {column.position for column in rows.roles.values()}
    unused = (column for column in rows.table.columns if column.position not in taken)
    column = next((column for column in unused if _could_name_repeats(rows, column)), None)
    if column is not None and ("name" not in rows.roles or _are_serial(rows)):
        warn(
            f"Each row counts as an object, but {column.header!r} has repeats. If it names the "
            f"objects, give {column_option('name', column.header)}.",
            TableWarning,
        )


def _are_serial(rows: Rows) -> bool:
    """Whether the names may count the rows: they all differ, and are numbers or mere IDs."""
    is_id = loose(rows.roles["name"].name) in ("id", "index")
    if not is_id and not rows.names[:_MOST_TYPED].str.isdigit().all():
        return False
    return count_distinct(rows.names) == len(rows)


def _could_name_repeats(rows: Rows, column: Column) -> bool:
    """It has a few repeats, and is headed as names are, or stands first but for a serial number."""
    is_headed_so = bool(_HEADING_OF_NAMES.search(column.header))
    if not is_headed_so and column.position > 1:
        return False
    cells = as_text(rows.table[column])
    cells = cells[~is_among(cells, BLANKS)]
    if not is_headed_so and column.position == 1:
        first_cells = cells[:_MOST_TYPED]
        if column.unit or not first_cells.str.fullmatch(_IDENTIFIER).all():
            return False
    most_visits = _MOST_VISITS if is_headed_so else 2  # on average
    distinct = count_distinct(cells)
    return 1 < distinct < len(cells) < most_visits * distinct
