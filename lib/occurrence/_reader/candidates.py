"""Reading a table of possible targets, some of which the survey may have observed already."""

from dataclasses import fields

import numpy as np

from occurrence._common.arrays import Array
from occurrence._common.errors import InputError, TableWarning, listing, warn
from occurrence._common.options import column_option, option
from occurrence._common.types import Choice, TableLike
from occurrence._method.distances import DISTANCE_ROLES, Distances
from occurrence._reader.cells import folded
from occurrence._reader.columns.assignment import assign_roles
from occurrence._reader.columns.choices import parse_choices
from occurrence._reader.columns.distances import read_distances
from occurrence._reader.columns.flags import warn_of_flagged_values
from occurrence._reader.columns.role_names import PLACING_ROLES
from occurrence._reader.columns.rows import Rows
from occurrence._reader.formats.files import open_table
from occurrence._reader.objects.placing import warn_of_missing_redshifts
from occurrence._survey.survey import Survey

_ROLES = ("name", *PLACING_ROLES)
_NEW = -1  # the position of a candidate that is not in the survey


@np.errstate(all="ignore")  # what is not finite is refused by name
def read_candidates(
    source: TableLike, survey: Survey, columns: Choice
) -> tuple[Array, Distances, Array]:
    """Names, distances and positions in the survey (−1 if new) of possible targets."""
    table, _ = open_table(source, sheet_option=None, header_option=None)
    roles = assign_roles(table, _choices(columns), ("name", *DISTANCE_ROLES))
    if "name" not in roles:
        cure = column_option("name", "NAME", "candidate_columns")
        raise InputError(f"The candidates need names: {cure}. {table.offer()}")
    rows = Rows(table, roles)
    positions = _positions_in(survey, rows)
    distances = _distances(rows, survey, positions)

    signal = survey._signal_for("A plan")
    if signal.fades:
        is_new = positions == _NEW
        role = next((role for role in DISTANCE_ROLES if role in roles), "distance")
        cure = column_option("distance", "NAME:pc", "candidate_columns")
        unplaced = is_new & np.isnan(distances.nominal)
        rows.check(role, unplaced, f"a new candidate needs a distance: {cure}")
        warn_of_flagged_values(rows, np.flatnonzero(is_new))
        warn_of_missing_redshifts(rows, signal, distances)
    return rows.names.to_numpy(), distances, positions


def _choices(columns: Choice) -> dict[str, str]:
    """The user's choice of columns, for the roles that a plan uses."""
    chosen = parse_choices(columns, "candidate_columns")
    unused = [role for role, name in chosen.items() if name and role not in _ROLES]
    if unused:
        warn(
            f"{option('candidate_columns')} gives {listing(unused)}, which is not used: a plan "
            "reads only a candidate's name, distance and redshift.",
            TableWarning,
        )
    return chosen


def _positions_in(survey: Survey, rows: Rows) -> Array:
    """Names match without regard to case or spaces."""
    names = folded(rows.names)
    rows.check("name", np.asarray(names.duplicated()), "this candidate is listed twice. Keep one")
    observed = folded(survey.objects["name"])
    position_of = {name: position for position, name in enumerate(observed)}
    return np.array([position_of.get(name, _NEW) for name in names])


def _distances(rows: Rows, survey: Survey, positions: Array) -> Distances:
    """Both looks at an object must share one distance, so the survey's wins over the table's."""
    listed = read_distances(rows)
    lists_none = rows.roles.keys().isdisjoint(PLACING_ROLES)
    if lists_none and survey.provenance["distance"]:  # the survey's one distance serves for all
        listed = survey._distances[np.zeros(len(rows), dtype=int)]

    surveyed = survey._distances[positions]
    is_new = positions == _NEW
    merged = {}
    for field in fields(Distances):
        name = field.name
        merged[name] = np.where(is_new, getattr(listed, name), getattr(surveyed, name))
    return Distances(**merged)
