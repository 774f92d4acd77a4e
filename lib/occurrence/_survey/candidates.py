"""Reading a table of possible targets."""

from typing import Any

import numpy as np

from occurrence._common.arrays import Array
from occurrence._common.errors import InputError
from occurrence._method.distances import DISTANCE_ROLES, Distances
from occurrence._survey.columns.cells import folded
from occurrence._survey.columns.flags import warn_of_flagged_values
from occurrence._survey.columns.roles import PLACING_ROLES, Choice, assign_roles, parse_choices
from occurrence._survey.columns.rows import Rows
from occurrence._survey.formats.files import open_table
from occurrence._survey.objects.redshifts import warn_of_missing_redshifts
from occurrence._survey.survey import Survey


@np.errstate(all="ignore")  # what is not finite is refused by name
def read_candidates(source: Any, survey: Survey, columns: Choice) -> tuple[Array, Distances, Array]:
    """Names, distances and positions in the survey (−1 if new) of possible targets."""
    table, _ = open_table(source)
    rows = Rows(table, assign_roles(table, parse_choices(columns), ("name", *DISTANCE_ROLES)))
    if "name" not in rows.roles:
        raise InputError(
            f"The candidates need names: --candidate-column name=NAME. {table.offer()}"
        )
    names = folded(rows.names)
    rows.check("name", np.asarray(names.duplicated()), "this candidate is listed twice. Keep one")
    known = {name: i for i, name in enumerate(folded(survey.objects["name"]))}
    place = np.array([known.get(name, -1) for name in names])

    listed = rows.distances()
    if survey.provenance["distance"] and not set(PLACING_ROLES) & set(rows.roles):
        listed = survey._distances[np.zeros(len(rows), dtype=int)]
    # Both looks at an object must share one distance, so the survey's wins.
    pairs = zip(vars(listed).values(), vars(survey._distances[place]).values(), strict=True)
    distances = Distances(*(np.where(place < 0, new, old) for new, old in pairs))
    if survey._signal_for("A plan").fades:
        rows.check(
            next((role for role in DISTANCE_ROLES if role in rows.roles), "distance"),
            (place < 0) & np.isnan(distances.nominal),
            "a new candidate needs a distance: --candidate-column distance=NAME:pc",
        )
        warn_of_flagged_values(rows, np.flatnonzero(place < 0))
        warn_of_missing_redshifts(rows, survey._signal_for("A plan"), distances)
    return rows.names.to_numpy(), distances, place
