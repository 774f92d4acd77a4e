"""The steps from a table to a survey: give roles, select rows, judge them, and keep one each."""

from dataclasses import replace

import numpy as np
import pandas as pd

from occurrence._common.arrays import Array
from occurrence._common.errors import InputError, noting_caveats
from occurrence._common.options import column_option, option
from occurrence._common.typed import BLANKS
from occurrence._common.types import TableLike
from occurrence._method.distances import DISTANCE_ROLES, Distances
from occurrence._method.signals import Signal
from occurrence._reader.cells import is_among
from occurrence._reader.columns.assignment import assign_roles
from occurrence._reader.columns.blanks import with_blanks, with_names_and_flags
from occurrence._reader.columns.continuation import fill_down
from occurrence._reader.columns.flags import warn_of_flagged_values
from occurrence._reader.columns.join import join_tables
from occurrence._reader.columns.query import select
from occurrence._reader.columns.role_names import FLUX_ROLES, PLACING_ROLES, ROLES, Roles
from occurrence._reader.columns.rows import Rows
from occurrence._reader.columns.signals import could_be_either, read_signal
from occurrence._reader.objects.account import describe_reading
from occurrence._reader.objects.chances import read_completeness, read_components, read_false_alarms
from occurrence._reader.objects.doubtful_headers import (
    warn_if_overruled,
    warn_of_other_sigmas,
)
from occurrence._reader.objects.doubtful_objects import (
    warn_of_odd_limits,
    warn_of_odd_names,
    warn_of_poor_parallaxes,
    warn_of_unused_names,
)
from occurrence._reader.objects.measurements import (
    Measurements,
    read_measurements,
    read_verdicts_alone,
)
from occurrence._reader.objects.placing import place_objects
from occurrence._reader.objects.ratios import as_ratios, signal_with_distance, with_denominators
from occurrence._reader.objects.repeats import one_row_each
from occurrence._reader.objects.thresholds import warn_of_threshold
from occurrence._reader.objects.unused_columns import warn_of_unused
from occurrence._reader.options import ReadingOptions
from occurrence._reader.origin import TableOrigin
from occurrence._reader.source import Source, open_source
from occurrence._reader.table import Column, Table
from occurrence._survey.survey import Survey
from occurrence._units.units import factor


def survey_from(
    given: TableLike | Source,
    options: ReadingOptions,
    prior_unit: str | None = None,
    *,
    to_show: bool = False,
) -> Survey:
    """Read a table, which may be open already.

    `prior_unit`, if it is known, settles whether a flux on an area fades with distance. A survey
    that is only `to_show` may lack distances, and must not be analysed.
    """
    with noting_caveats() as caveats:
        survey = _read(given, options, prior_unit, to_show)
    return replace(survey, _caveats=tuple(caveats))


@np.errstate(all="ignore")  # what is not finite is refused by name, or stands for a blank
def _read(
    given: TableLike | Source, options: ReadingOptions, prior_unit: str | None, to_show: bool
) -> Survey:
    # From bytes to cells.
    source = open_source(given, options.sheet, options.header)
    joined = None
    if options.join is not None:
        joined = open_source(options.join, options.join_sheet, is_joined=True)
        options = replace(options, join=joined)

    # From cells to roles.
    rows = _rows_with_roles(source, joined, options)
    rows = replace(rows, prior_unit=prior_unit)
    if options.where:
        rows = _selected(rows, str(options.where))
    if "per" in rows.roles:
        rows = with_denominators(rows)
    warn_of_other_sigmas(rows, options.limit_sigma)

    # From roles to verdicts. A table with its own completeness needs no signal.
    signal = None if "completeness" in rows.roles else read_signal(rows)
    warn_if_overruled(rows)
    measured = _measure(rows, signal, options)
    warn_of_unused(rows, options.columns, measured)
    to_place = signal  # what the distances are for
    if signal is not None and "per" in rows.roles:
        fading_side = signal_with_distance(rows, signal)
        signal, measured = as_ratios(rows, signal, measured)
        to_place = fading_side or signal
    values = _values_of_rows(rows, measured, options)

    # From rows to objects. The deepest row has the lowest rms, or the highest completeness.
    rank = -values["completeness"] if signal is None else measured.rms
    object_of_row, kept = one_row_each(rows, measured, rank, options.repeats, options.snr)
    non_detections = kept[~measured.detected[kept]]
    rows, distances = place_objects(rows, to_place, object_of_row, non_detections, to_show)
    warn_of_flagged_values(rows, kept)
    keep = slice(None) if len(kept) == len(rows) else kept  # a slice copies nothing
    objects = _table_of_objects(rows, values, distances, keep)
    kept_rows = replace(rows, table=rows.table.take(keep))

    # What a person should check.
    if signal is not None:
        warn_of_threshold(objects, options.snr, measured.limit_sigma[keep])
    warn_of_poor_parallaxes(objects, source.background.known_poor_parallaxes)
    warn_of_odd_limits(objects, signal)
    warn_of_odd_names(objects["name"], kept_rows)
    warn_of_unused_names(kept_rows, options.columns)

    all_rows = rows if len(kept) < len(rows) else None
    survey = Survey(
        objects=objects,
        snr=options.snr,
        description=describe_reading(rows, source.label, len(source.table.cells), objects),
        provenance=options.provenance(source),
        _signal=signal,
        _origin=TableOrigin(kept_rows, all_rows, source, options, survey_from),
        _background=source.background,
        _quantity=options.quantity or "luminosity",
        _is_ratio="per" in rows.roles,
        _has_plain_fractions=_has_plain_fractions(rows),
        _fading_is_open=could_be_either(rows),
    )
    return source.background.finished(survey)


def _rows_with_roles(source: Source, joined: Source | None, options: ReadingOptions) -> Rows:
    table = source.fresh_table()
    chosen = options.columns
    if table.lacks_a_name and any(text.startswith("#") for text in chosen.values()):
        numbered = [Column.of(column.position, column.number) for column in table.columns]
        table = replace(table, columns=numbered)
    if joined is not None:
        table, names = join_tables(table, joined.fresh_table(), joined.name, chosen)
        chosen = chosen | {"name": f"#{names.position + 1}"}  # whatever names the other one brings
    if options.per is not None:
        chosen = chosen | {"per": options.per}
    blanked = with_blanks(table, options.blank)
    roles = _needed_roles(blanked, chosen, options.common_pc)
    table, roles = with_names_and_flags(blanked, table, roles)
    return fill_down(Rows(table, roles, options.common_pc))


def _needed_roles(table: Table, chosen: dict[str, str], common_pc: float | None) -> Roles:
    """Assign only the roles that will be used, so that no other column can stop the run."""
    decisive = assign_roles(table, chosen, ("completeness", "detected"))
    needless: set[str] = set()
    if common_pc is not None:
        needless.update(DISTANCE_ROLES)  # a redshift still gives its factor of 1 + z
    if "completeness" in decisive:
        needless.update(PLACING_ROLES)
    if "completeness" in decisive and "detected" in decisive:
        needless.update(FLUX_ROLES, ("limit_flag", "significance", "limit_sigma"))
    needed = [role for role in ROLES if role not in needless]

    roles = assign_roles(table, chosen, needed)
    if not _can_tell_detections(table, roles):
        raise InputError(
            f"Found no column of fluxes. Name it with {column_option('flux', 'NAME:UNIT')}, or "
            f"name a column of detections with {column_option('detected')}. {table.offer()}"
        )
    if "per" in roles:
        _check_denominator(roles)
    return {role: roles[role] for role in (*needed, "per") if role in roles}


def _check_denominator(roles: Roles) -> None:
    if "completeness" in roles:
        raise InputError(
            f"{option('per')} divides fluxes, and this table has its own completeness instead. "
            f"Leave it out, or give {column_option('completeness', '')} to use the fluxes."
        )
    if "flux" in roles and roles["flux"].position == roles["per"].position:
        raise InputError(f"{option('per')} names the signal's own column. Give the denominator.")


def _can_tell_detections(table: Table, roles: Roles) -> bool:
    """Limits alone will do, but only if every row has one."""
    if "flux" in roles or "detected" in roles:
        return True
    return "limit" in roles and not is_among(table[roles["limit"]], BLANKS).any()


def _selected(rows: Rows, query: str) -> Rows:
    table = rows.table.take(select(rows.table, query))
    dropped = len(rows) - len(table.cells)
    noun = "row" if dropped == 1 else "rows"
    table.notes.append(f"Set aside by {option('where')}: {dropped:,} {noun}.")
    return replace(rows, table=table)


def _measure(rows: Rows, signal: Signal | None, options: ReadingOptions) -> Measurements:
    if signal is None and "detected" in rows.roles:
        return read_verdicts_alone(rows)
    return read_measurements(
        rows,
        _flux_unit(rows, signal),
        snr=options.snr,
        limit_sigma=options.limit_sigma,
        absorption=options.absorption,
    )


def _flux_unit(rows: Rows, signal: Signal | None) -> str | None:
    """Beside a completeness, fluxes only say who is detected, so they may do without a unit."""
    if not any(rows.roles[role].unit for role in FLUX_ROLES if role in rows.roles):
        return None
    if signal is None:
        signal = read_signal(rows)
    return signal.flux_unit


def _has_plain_fractions(rows: Rows) -> bool:
    """Beside a column in per cent, a bare number could be in either."""
    return all(factor(column.unit, "fraction") in (1, None) for column in rows.roles.values())


def _values_of_rows(
    rows: Rows, measured: Measurements, options: ReadingOptions
) -> dict[str, Array]:
    """The columns of `Survey.objects`, but for the name and the distance, for every row."""
    values = {"detected": measured.detected, "flux": measured.flux, "rms": measured.rms}
    missed = measured.observed & ~measured.detected
    if "completeness" in rows.roles:
        values["completeness"] = read_completeness(rows, missed)
    else:
        rows.check(
            "limit" if "limit" in rows.roles else "flux",
            missed & np.isnan(measured.rms),
            "a non-detection needs a positive limit or an rms. Name its column with "
            f"{column_option('limit')} or {column_option('rms')}, or leave the row out with "
            f"{option('where')}",
        )
    false_alarm = read_false_alarms(rows, measured.observed, options.false_alarm_chance)
    if false_alarm is not None:
        values["false_alarm"] = false_alarm
    if "components" in rows.roles:
        values["components"] = read_components(rows, measured.observed)
    return values


def _table_of_objects(
    rows: Rows, values: dict[str, Array], distances: Distances, keep: Array | slice
) -> pd.DataFrame:
    """`Survey.objects`, from the rows to `keep`."""
    columns = {name: column[keep] for name, column in values.items()}
    for role in DISTANCE_ROLES:
        columns[role] = getattr(distances, role)[keep]
    if "redshift" in rows.roles:
        columns["redshift"] = distances.redshift[keep]
    return pd.DataFrame({"name": rows.names.array[keep], **columns}, copy=False)
