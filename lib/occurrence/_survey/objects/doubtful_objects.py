"""Objects that a person should look at again: poor parallaxes, odd limits and slips in names."""

from collections.abc import Collection

import pandas as pd

from occurrence._common.errors import AssumptionWarning, TableWarning, listing, warn
from occurrence._common.options import column_option
from occurrence._method.signals import CUSTOMARY, FLUENCE, Signal
from occurrence._survey.columns.cells import count_distinct, folded
from occurrence._survey.columns.rows import Rows

_MOST_TYPED = 100_000  # names checked for slips of the hand: nobody types more
_FAR_OFF = 100  # times the median noise, or that much under it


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
        _warn_of_unused_names(rows)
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


def _warn_of_unused_names(rows: Rows) -> None:
    """A first column that has no role, and only a few repeats, probably names the objects."""
    first = rows.table.columns[0]
    if len(rows.table.columns) <= len(rows.roles) or first in rows.roles.values():
        return
    cells = rows.table[first]
    if len(cells) / 2 < cells.nunique() < len(cells):
        warn(
            f"Each row counts as an object, but {first.header!r} has repeats. If it names "
            f"the objects, give {column_option('name', first.header)}.",
            TableWarning,
        )
