"""From a table to a survey: select rows, judge them, and keep one for each object."""

import os
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from occurrence._method.arrays import Array
from occurrence._method.distances import Distances
from occurrence._method.errors import InputError, listing, positive, warn
from occurrence._method.policy import pick_observations
from occurrence._survey.account import (
    describe_reading,
    warn_of_other_sigmas,
    warn_of_suspects,
    warn_of_unused,
)
from occurrence._survey.cells import BLANKS, NO, YES, count_distinct, is_among
from occurrence._survey.continuation import DITTOS, fill_down
from occurrence._survey.formats.files import open_table
from occurrence._survey.measurements import Measurements, read_measurements, read_verdicts
from occurrence._survey.query import select
from occurrence._survey.roles import (
    FLUX_ROLES,
    PLACING_ROLES,
    ROLES,
    Choice,
    assign_roles,
    parse_choices,
)
from occurrence._survey.rows import Rows
from occurrence._survey.survey import Survey
from occurrence._survey.table import Table
from occurrence._survey.units import parse_quantity


def read_survey(
    source: str | os.PathLike[str] | Any,
    *,
    columns: Choice = None,
    where: str | None = None,
    snr: float = 4,
    limit_sigma: float = 3,
    distance: str | None = None,
    absorption: bool = False,
    sheet: str | int | None = None,
) -> Survey:
    """Read a file, a DataFrame or an astropy Table. docs/tables.md sets out the rules.

    `columns` maps a role to `"NAME"` or `"NAME:UNIT"`. `where` is a pandas query that selects
    rows first. A flux is a detection from `snr` times its noise, and a limit is `limit_sigma`
    times the noise. `distance`, such as `"150 pc"`, serves for every object. `absorption` says
    that signals are negative numbers. `sheet` picks one of several tables in a file.
    """
    snr, limit_sigma = positive(snr, "--snr"), positive(limit_sigma, "--limit-sigma")
    if str(absorption).lower() not in YES + NO:
        raise InputError(f"absorption must be true or false, not {absorption!r}.")
    absorption = str(absorption).lower() in YES
    common_pc = None if distance is None else parse_quantity(distance, "pc", "--distance")
    chosen = parse_choices(columns)

    table, found_in = open_table(source, sheet)
    rows_in = len(table.cells)
    rows = fill_down(_with_roles(table, chosen, common_pc))
    if where:
        rows = replace(rows, table=rows.table.take(select(rows.table, str(where))))
        table.notes.append(f"Set aside by --where: {rows_in - len(rows):,} rows.")
    warn_of_unused(rows, chosen)
    warn_of_other_sigmas(rows, limit_sigma)

    own = "completeness" in rows.roles
    signal = None if own else rows.signal()
    if own and "detected" in rows.roles:
        said_yes, said_no = read_verdicts(rows)
        rows.check("detected", ~(said_yes | said_no), "say whether the object was detected")
        nothing = np.full(len(rows), np.nan)
        seen = Measurements(said_yes | said_no, said_yes, nothing, nothing)
    else:
        has_units = any(rows.roles[role].unit for role in FLUX_ROLES if role in rows.roles)
        unit = rows.signal().flux_unit if has_units else None
        seen = read_measurements(
            rows, unit, snr=snr, limit_sigma=limit_sigma, absorption=absorption
        )
    if signal and not signal.fades:
        rows = Rows(rows.table, {r: c for r, c in rows.roles.items() if r not in PLACING_ROLES})
        table.notes.append(
            f"The {signal.name}, in {signal.flux_unit}, does not fade with distance, so no "
            "distance is used."
        )
    values = {"detected": seen.detected, "flux": seen.flux, "rms": seen.rms}
    missed = seen.observed & ~seen.detected
    if own:
        values["completeness"] = _own_completeness(rows, missed)
    else:
        rows.check(
            "limit" if "limit" in rows.roles else "flux",
            missed & np.isnan(seen.rms),
            "a non-detection needs a positive limit or an rms. Name its column with --column "
            "limit=NAME or rms=NAME, or leave the row out with --where",
        )

    objects, kept = _one_row_each(rows, seen, -values["completeness"] if own else seen.rms)
    distances = _share_distances(rows.distances(), objects)
    if rows.common_pc is not None:
        table.notes.append(f"Every object is at {common_pc:g} pc.")
    if signal and signal.fades:
        needed = np.zeros(len(rows), dtype=bool)
        needed[kept] = missed[kept]
        _require_distances(rows, distances, needed, "a non-detection")

    keep = slice(None) if len(kept) == len(rows) else kept  # a slice copies nothing
    kept_rows = replace(rows, table=rows.table.take(keep))
    arrays = {name: v[keep] for name, v in (values | vars(distances)).items()}
    frame = pd.DataFrame({"name": rows.names.array[keep], **arrays}, copy=False)
    options: dict[str, Any] = {
        "where": where,
        "snr": snr,
        "limit_sigma": limit_sigma,
        "distance": None if distance is None else str(distance),
        "absorption": absorption,
        "sheet": sheet,
    }
    description = describe_reading(rows, found_in["input"], rows_in, frame)
    again = partial(read_survey, source, columns=chosen, **options)
    provenance = found_in | {"column": chosen or None} | options
    survey = Survey(frame, snr, description, provenance, signal, kept_rows, rows, again)
    warn_of_suspects(survey)
    return survey


def _with_roles(table: Table, chosen: dict[str, str], common_pc: float | None) -> Rows:
    """Assign only the roles that will be used, so that no other column can stop the run."""
    first = assign_roles(table, chosen, ("completeness", "detected"))
    unused: set[str] = set()
    if common_pc is not None or "completeness" in first:
        unused |= set(PLACING_ROLES)
    if "completeness" in first and "detected" in first:
        unused |= {*FLUX_ROLES, "limit_flag", "significance", "limit_sigma"}
    roles = assign_roles(table, chosen, set(ROLES) - unused)
    used = {role: roles[role] for role in ROLES if role in roles and role not in unused}
    if not {"flux", "detected"} & set(roles) and (
        "limit" not in roles or is_among(table[roles["limit"]], BLANKS).any()
    ):
        raise InputError(
            "Found no column of fluxes. Name it with --column flux=NAME:UNIT, or name a column "
            f"of detections with --column detected=NAME. {table.offer()}"
        )
    return Rows(table, used, common_pc)


def _own_completeness(rows: Rows, missed: Array) -> Array:
    found = rows.numbers("completeness", "fraction" if rows.roles["completeness"].unit else None)
    p = found.value
    rows.check(
        "completeness",
        (p < 0) | (p > 1) | (found.side != 0) | (missed & np.isnan(p)),
        "each non-detection needs a completeness from 0 to 1. For per cent, give "
        "--column completeness=NAME:%",
    )
    return p


def _one_row_each(rows: Rows, seen: Measurements, rms: Array) -> tuple[Array, Array]:
    """Each row's object as a number, and the rows that the inclusion policy keeps."""
    names, notes = rows.names, rows.table.notes
    if not seen.observed.any():
        rows.refuse("flux", ~seen.observed, "no row has a flux or a limit. Check --column flux")
    if not seen.observed.all():
        blank = listing(names[~seen.observed].replace("", "(no name)"))
        notes.append(f"Set aside, having no flux, limit or rms: {blank}.")
        warn(
            f"Left out as unobserved, having no flux, limit or rms: {blank}. If these are "
            "non-detections, they need limits, or the rate will be too high."
        )
    rows.check(
        "name",
        seen.observed & np.asarray(names.isin((*DITTOS, "...", "…", "--"))),
        "the row has no name, so it may or may not continue the object above. Fill it in, give "
        "another column with --column name=NAME, or count every row with --column name=",
    )
    repeats = "name" in rows.roles and count_distinct(names) < len(rows)
    objects = pd.factorize(names)[0] if repeats else np.arange(len(rows))
    observed = np.flatnonzero(seen.observed)
    kept = observed[pick_observations(objects[observed], seen.detected[observed], rms[observed])]
    if len(kept) < len(observed):
        repeated = names.iloc[np.setdiff1d(observed, kept, assume_unique=True)].unique()
        notes.append(
            f"Set aside by the inclusion policy: {len(observed) - len(kept):,} of the rows of "
            f"{listing(repeated)}. Each object keeps its lowest-rms detection, or else its "
            "lowest-rms observation."
        )
    return objects, kept


def _share_distances(distances: Distances, objects: Array) -> Distances:
    """Tables often give an object's distance on only one of its rows."""
    known = ~np.isnan(distances.nominal)
    if known.all():
        return distances
    own = np.arange(len(objects))
    donor = np.full(objects.max() + 1, -1)
    donor[objects[known][::-1]] = own[known][::-1]
    return distances[np.where(known | (donor[objects] < 0), own, donor[objects])]


def _require_distances(rows: Rows, distances: Distances, needed: Array, what: str) -> None:
    found = [role for role in PLACING_ROLES if role in rows.roles]
    rows.check(
        found[0] if found else "distance",
        needed & np.isnan(distances.nominal),
        f"{what} needs a distance or a parallax. Name its column with --column distance=NAME:pc "
        "or redshift=NAME, "
        'give one for all with --distance "150 pc", or leave the row out with --where',
    )
