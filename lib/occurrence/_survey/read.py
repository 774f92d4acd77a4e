"""From a table to a survey: select rows, judge them, and keep one for each object."""

import os
from contextlib import suppress
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np
import pandas as pd
from scipy.special import ndtr

from occurrence._common.arrays import Array
from occurrence._common.errors import InputError, positive
from occurrence._method.distances import DISTANCE_ROLES, Distances
from occurrence._method.signals import Signal
from occurrence._survey.columns.cells import BLANKS, NO, YES, is_among
from occurrence._survey.columns.continuation import fill_down
from occurrence._survey.columns.flags import warn_of_flagged_values
from occurrence._survey.columns.join import join_tables
from occurrence._survey.columns.query import select
from occurrence._survey.columns.roles import (
    FLUX_ROLES,
    PLACING_ROLES,
    ROLES,
    Choice,
    assign_roles,
    parse_choices,
)
from occurrence._survey.columns.rows import Rows
from occurrence._survey.columns.units import parse_quantity
from occurrence._survey.objects.account import (
    describe_reading,
    warn_of_borrowed_error,
    warn_of_other_sigmas,
    warn_of_suspects,
)
from occurrence._survey.objects.measurements import Measurements, read_measurements, read_verdicts
from occurrence._survey.objects.redshifts import describe_frame, warn_of_missing_redshifts
from occurrence._survey.objects.repeats import (
    POLICIES,
    one_row_each,
    share_distances,
    warn_of_namesakes,
)
from occurrence._survey.objects.thresholds import warn_of_threshold
from occurrence._survey.objects.unused_columns import warn_of_unused
from occurrence._survey.source import Source, open_source
from occurrence._survey.survey import Survey, warn_if_overruled
from occurrence._survey.table import Table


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
    join: str | os.PathLike[str] | Any = None,
    repeats: str = "detection",
    false_alarm: str | float | None = None,
) -> Survey:
    """Read a file, a DataFrame or an astropy Table. docs/tables.md sets out the rules.

    `columns` maps a role to `"NAME"` or `"NAME:UNIT"`. `where` is a pandas query that selects
    rows first. A flux is a detection from `snr` times its noise, and a limit is `limit_sigma`
    times the noise. `distance`, such as `"150 pc"`, serves for every object. `absorption` says
    that signals are negative numbers. `sheet` picks one of several tables in a file. `join` is a
    second table, with more columns for the same names. Of an object's several rows, `repeats`
    keeps a `"detection"` if there is one, as the paper does, or the `"deepest"` whatever it showed.
    `false_alarm` is the chance of detecting an object that does not emit, or `"gaussian"` for that
    of noise reaching `snr`. It adds to the chances in a column with that role.
    """
    return survey_from(
        source,
        columns=columns,
        where=where,
        snr=snr,
        limit_sigma=limit_sigma,
        distance=distance,
        absorption=absorption,
        sheet=sheet,
        join=join,
        repeats=repeats,
        false_alarm=false_alarm,
    )


def survey_from(
    source: Source | Any,
    *,
    columns: Choice = None,
    where: str | None = None,
    snr: float = 4,
    limit_sigma: float = 3,
    distance: str | None = None,
    absorption: bool = False,
    sheet: str | int | None = None,
    join: Source | Any = None,
    repeats: str = "detection",
    false_alarm: str | float | None = None,
    prior_unit: str | None = None,
) -> Survey:
    """`read_survey`, for tables that may be open already, and a prior that may be known."""
    snr, limit_sigma = positive(snr, "--snr"), positive(limit_sigma, "--limit-sigma")
    if str(absorption).lower() not in YES + NO:
        raise InputError(f"absorption must be true or false, not {absorption!r}.")
    absorption = str(absorption).lower() in YES
    if (repeats := str(repeats).strip().lower()) not in POLICIES:
        raise InputError(f"--repeats takes {' or '.join(POLICIES)}, not {repeats!r}.")
    common_pc = None if distance is None else parse_quantity(distance, "pc", "--distance")
    chosen = parse_choices(columns)
    alarm = None if false_alarm is None else _chance_of_alarm(false_alarm, snr)

    source = open_source(source, sheet)
    table = source.fresh_table()
    rows_in = len(table.cells)
    joined: dict[str, Any] = {"join": None}
    named = {}
    if join is not None:
        join = open_source(join)
        joined = {"join": join.name, "join_sha256": join.sha256}
        table, key = join_tables(table, join.fresh_table(), join.name, chosen)
        named = {"name": f"#{key.position + 1}"}  # whatever names the other table brings
    rows = fill_down(_with_roles(table, chosen | named, common_pc))
    rows = replace(rows, prior_unit=prior_unit)
    if where:
        rows = replace(rows, table=rows.table.take(select(rows.table, str(where))))
        table.notes.append(f"Set aside by --where: {rows_in - len(rows):,} rows.")
    warn_of_borrowed_error(rows, chosen)
    warn_of_other_sigmas(rows, limit_sigma)

    with np.errstate(all="ignore"):  # what is not finite is refused by name, or stands for a blank
        signal = None if "completeness" in rows.roles else rows.signal()
        warn_if_overruled(rows)
        seen = _measure(rows, signal, snr, limit_sigma, absorption)
        warn_of_unused(rows, chosen, seen)
        values = _values(rows, seen, alarm)
        depth = seen.rms if signal else -values["completeness"]
        objects, kept = one_row_each(rows, seen, depth, repeats, snr)
        rows, distances = _place(rows, signal, objects, kept[~seen.detected[kept]])

        warn_of_flagged_values(rows, kept)
        keep = slice(None) if len(kept) == len(rows) else kept  # a slice copies nothing
        values |= {role: getattr(distances, role) for role in DISTANCE_ROLES}
        if "redshift" in rows.roles:
            values["redshift"] = distances.redshift
        arrays = {name: column[keep] for name, column in values.items()}
        frame = pd.DataFrame({"name": rows.names.array[keep], **arrays}, copy=False)
        if signal:
            warn_of_threshold(frame, snr, seen.limit_sigma[keep])
    options: dict[str, Any] = {
        "where": where,
        "snr": snr,
        "limit_sigma": limit_sigma,
        "distance": None if distance is None else str(distance),
        "absorption": absorption,
        "sheet": sheet,
        "repeats": repeats,
        "false_alarm": false_alarm,
    }
    description = describe_reading(rows, source.label, rows_in, frame)
    again = partial(survey_from, source=source, columns=chosen, join=join, **options)
    again = partial(again, prior_unit=prior_unit)
    provenance = (
        {"input": source.name, "sha256": source.sha256}
        | {"column": chosen or None}
        | options
        | joined
    )
    kept_rows = replace(rows, table=rows.table.take(keep))
    survey = Survey(
        frame, snr, description, provenance, signal, kept_rows, rows, again, source.background
    )
    warn_of_suspects(survey)
    return survey


def _with_roles(table: Table, chosen: dict[str, str], common_pc: float | None) -> Rows:
    """Assign only the roles that will be used, so that no other column can stop the run."""
    first = assign_roles(table, chosen, ("completeness", "detected"))
    unused: set[str] = set()
    if common_pc is not None:
        unused |= set(DISTANCE_ROLES)  # a redshift still gives its factor of 1 + z
    if "completeness" in first:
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


def _measure(
    rows: Rows, signal: Signal | None, snr: float, limit_sigma: float, absorption: bool
) -> Measurements:
    """`signal` is None where the table has its own completeness."""
    if not signal and "detected" in rows.roles:
        said_yes, said_no = read_verdicts(rows)
        rows.check("detected", ~(said_yes | said_no), "say whether the object was detected")
        return Measurements.of_verdicts(said_yes, said_no)
    has_units = any(rows.roles[role].unit for role in FLUX_ROLES if role in rows.roles)
    unit = (signal or rows.signal()).flux_unit if has_units else None
    return read_measurements(rows, unit, snr=snr, limit_sigma=limit_sigma, absorption=absorption)


def _values(rows: Rows, seen: Measurements, alarm: float | None) -> dict[str, Array]:
    """The columns of `Survey.objects` but for the name and the distance, for every row."""
    values = {"detected": seen.detected, "flux": seen.flux, "rms": seen.rms}
    missed = seen.observed & ~seen.detected
    if "completeness" in rows.roles:
        needs = "non-detection needs a completeness"
        values["completeness"] = _probabilities(rows, "completeness", missed, needs)
    else:
        rows.check(
            "limit" if "limit" in rows.roles else "flux",
            missed & np.isnan(seen.rms),
            "a non-detection needs a positive limit or an rms. Name its column with --column "
            "limit=NAME or rms=NAME, or leave the row out with --where",
        )
    if "false_alarm" in rows.roles:
        needs = "observation needs a chance of a false alarm"
        own = _probabilities(rows, "false_alarm", seen.observed, needs)
        values["false_alarm"] = own + (1 - own) * (alarm or 0)
    elif alarm is not None:
        values["false_alarm"] = np.full(len(rows), alarm)
    return values


def _place(
    rows: Rows, signal: Signal | None, objects: Array, missed: Array
) -> tuple[Rows, Distances]:
    """The rows with only the roles that were used, and distances, which those `missed` need."""
    placed, notes = rows, rows.table.notes
    if signal and not signal.fades:
        roles = {role: column for role, column in rows.roles.items() if role not in PLACING_ROLES}
        rows = replace(rows, roles=roles, common_pc=None)
        notes.append(
            f"The {signal.name}, in {signal.flux_unit}, does not fade with distance, so no "
            "distance is used."
        )
    if rows.common_pc is not None:
        notes.append(f"Every object is at {rows.common_pc:g} pc.")
    distances = rows.distances()
    if objects.max() + 1 < len(rows):
        with suppress(InputError):  # distances that the signal does not need cannot stop the run
            warn_of_namesakes(rows, distances if placed is rows else placed.distances(), objects)
        distances = share_distances(distances, objects)
    if signal and signal.fades:
        unplaced = np.zeros(len(rows), dtype=bool)
        unplaced[missed] = np.isnan(distances.nominal[missed])
        cure = (
            "a non-detection needs a distance or a parallax. Name its column with --column "
            "distance=NAME:pc or redshift=NAME, add a table of them with --join, give one for all "
            'with --distance "150 pc", or leave the row out with --where'
        )
        if rows.could_be_either:
            column = rows.roles[rows.signal_role]
            cure += (
                ". If this is a flux at the source, which does not fade, give --column "
                f'"{rows.signal_role}={column.name}:{column.unit} at source"'
            )
        role = next((role for role in PLACING_ROLES if role in rows.roles), "distance")
        rows.check(role, unplaced, cure)
        warn_of_missing_redshifts(rows, signal, distances)
        if "redshift" in rows.roles:
            notes.append(describe_frame(signal))
    return rows, distances


def _chance_of_alarm(given: str | float, snr: float) -> float:
    if (text := str(given).strip().lower()) == "gaussian":
        return float(ndtr(-snr))
    with suppress(ValueError):
        if 0 <= (chance := float(text.removesuffix("%")) / (100 if "%" in text else 1)) < 1:
            return chance
    raise InputError(
        f"--false-alarm takes gaussian, or a probability under 1, not {given!r}. For a column of "
        "them, give --column false_alarm=NAME."
    )


def _probabilities(rows: Rows, role: str, needed: Array, whose: str) -> Array:
    found = rows.numbers(role, "fraction" if rows.roles[role].unit else None)
    p = found.value
    rows.check(
        role,
        (p < 0) | (p > 1) | (found.side != 0) | (needed & np.isnan(p)),
        f"each {whose} from 0 to 1. For per cent, give --column {role}=NAME:%",
    )
    return p
