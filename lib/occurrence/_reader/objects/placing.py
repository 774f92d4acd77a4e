"""Each row's distance and redshift. A non-detection needs a distance, if its signal fades."""

from contextlib import suppress
from dataclasses import replace

import numpy as np

from occurrence._common.arrays import Array
from occurrence._common.errors import InputError, TableWarning, listing, warn
from occurrence._common.options import column_option, option
from occurrence._method.distances import Distances
from occurrence._method.signals import Signal
from occurrence._reader.columns.distances import read_distances
from occurrence._reader.columns.role_names import PLACING_ROLES
from occurrence._reader.columns.rows import Rows
from occurrence._reader.columns.signals import could_be_either
from occurrence._units.fading import source_of

_TOO_FAR_APART = 1.25  # the ratio of two distances, beyond their errors, for one object
_FAR_PC = 2.3e8  # z = 0.05
_FACTORS = {0: "", 1: " × (1 + z)", -1: " / (1 + z)", -2: " / (1 + z)²"}  # by k


def place_objects(
    rows: Rows, signal: Signal | None, object_of_row: Array, non_detections: Array, to_show: bool
) -> tuple[Rows, Distances]:
    """The rows with only the roles that were used, and the distance of each.

    `non_detections` are the positions of the rows that cannot do without a distance. If the
    survey is only `to_show`, the lack of one is a warning.
    """
    used = rows
    if signal is not None and not signal.fades:
        used = _without_distances(rows, signal)
    if used.common_pc is not None:
        used.table.notes.append(f"Every object is at {used.common_pc:g} pc.")
    distances = read_distances(used)

    n_objects = object_of_row.max() + 1
    if n_objects < len(rows):
        # Distances that the signal does not need can tell objects apart, but not stop the run.
        with suppress(InputError):
            listed = distances if used is rows else read_distances(rows)
            _warn_of_namesakes(used, listed, object_of_row)
        distances = _share_distances(distances, object_of_row)

    if signal is not None and signal.fades:
        try:
            _check_placed(used, distances, non_detections)
        except InputError as refusal:
            if not to_show:
                raise
            warn(f"No rate can be had yet. {refusal}", TableWarning)
        warn_of_missing_redshifts(used, signal, distances)
        if "redshift" in used.roles:
            used.table.notes.append(describe_frame(signal))
    return used, distances


def _without_distances(rows: Rows, signal: Signal) -> Rows:
    if "per" not in rows.roles:  # a ratio has said so already
        rows.table.notes.append(
            f"The {signal.name}, in {signal.flux_unit}, does not fade with distance, so no "
            "distance is used."
        )
    roles = {role: column for role, column in rows.roles.items() if role not in PLACING_ROLES}
    return replace(rows, roles=roles, common_pc=None)


def _check_placed(rows: Rows, distances: Distances, non_detections: Array) -> None:
    unplaced = np.zeros(len(rows), dtype=bool)
    unplaced[non_detections] = np.isnan(distances.nominal[non_detections])
    if not unplaced.any():
        return
    cause = (
        "a non-detection needs a distance or a parallax. Name its column with "
        f"{column_option('distance', 'NAME:pc')} or {column_option('redshift')}, add a table of "
        f"them with {option('join')}, give one for all with {option('distance', '150 pc')}, or "
        f"leave the row out with {option('where')}"
    )
    if could_be_either(rows):
        column = rows.roles[rows.signal_role]
        choice = f"{rows.table.name_of(column)}:{column.whole_unit} at source"
        at_source = column_option(rows.signal_role, choice)
        cause += f". If this is a flux at the source, which does not fade, give {at_source}"
    role = next((role for role in PLACING_ROLES if role in rows.roles), "distance")
    rows.refuse(role, unplaced, cause)


def _warn_of_namesakes(rows: Rows, distances: Distances, object_of_row: Array) -> None:
    """Rows a quarter apart in distance, beyond 3σ, are more likely two objects than one."""
    pc = distances.nominal
    one_for_each_object = np.empty(len(rows))
    one_for_each_object[object_of_row] = pc
    if (pc == one_for_each_object[object_of_row]).all():  # the usual case, and quick to see
        return

    pc = np.where(np.isinf(pc), np.nan, pc)
    relative_error = np.abs(distances.at(1.0, 1.0) / pc - 1)
    leeway = 1 + 3 * relative_error
    at_least = np.zeros(len(rows))
    at_most = np.full(len(rows), np.inf)
    np.fmax.at(at_least, object_of_row, pc / leeway)
    np.fmin.at(at_most, object_of_row, pc * leeway)

    disagree = (at_least > _TOO_FAR_APART * at_most)[object_of_row]
    if disagree.any():
        warn(
            f"Rows with the same {rows.roles['name'].header!r} count as one object, but their "
            f"distances disagree: {listing(rows.names[disagree].unique())}. If they are different "
            f"objects, give another column with {column_option('name')}, or count every row with "
            f"{column_option('name', '')}.",
            TableWarning,
        )


def _share_distances(distances: Distances, object_of_row: Array) -> Distances:
    """A row with no distance takes its object's first, as tables often give it only once."""
    known = ~np.isnan(distances.nominal)
    if known.all():
        return distances
    own_row = np.arange(len(object_of_row))
    first_known = np.full(object_of_row.max() + 1, -1)
    backwards = own_row[known][::-1]  # so that the first is written last, and stays
    first_known[object_of_row[backwards]] = backwards

    donor = first_known[object_of_row]
    borrows = ~known & (donor >= 0)
    return distances[np.where(borrows, donor, own_row)]


def describe_frame(signal: Signal) -> str:
    """The convention, for the account of a survey that has redshifts.

    It is L = 4π D² × signal × (1 + z)^k, for the luminosity distance D and the signal's
    `redshift_power` k.
    """
    power = round(signal.redshift_power)
    factor = _FACTORS.get(power, f" × (1 + z)^{power}")
    return (
        f"A luminosity is 4πD² × the {signal.name}{factor}: that of the source's own frame, at "
        "the emitted frequency, with no K-correction to another."
    )


def warn_of_missing_redshifts(rows: Rows, signal: Signal, distances: Distances) -> None:
    """Where an object is so far that the factor passes 5%, and no redshift gives it."""
    column = rows.roles.get(rows.signal_role)
    is_luminosity = column is not None and source_of(column.unit) is not None
    if is_luminosity or not signal.redshift_power:
        return
    far = (distances.distance > _FAR_PC) | (distances.distance_min > _FAR_PC)
    far &= distances.redshift == 0
    if far.any():
        warn(
            f"Beyond {_FAR_PC / 1e6:g} Mpc with no redshift, so their luminosities lack a factor "
            f"of 1 + z: {listing(rows.names[far])}. Give {column_option('redshift')} as well.",
            TableWarning,
            caveat=f"With no redshift, these lack a factor of 1 + z: {listing(rows.names[far])}.",
        )
