"""A signal that is the ratio of two columns, such as L_X / L_bol or a gas fraction.

A flux, its noise and its limit are all divided by the row's denominator, so the same rows are
detections. If only one of the two columns fades with distance, it becomes a luminosity first.
"""

from dataclasses import replace

import numpy as np
import pandas as pd

from occurrence._common.arrays import Array
from occurrence._common.errors import TableWarning, listing, warn
from occurrence._common.options import column_option, in_terminal, option
from occurrence._method.signals import Signal
from occurrence._reader.columns.distances import read_distances
from occurrence._reader.columns.flags import limit_marks
from occurrence._reader.columns.rows import Rows
from occurrence._reader.columns.signals import read_fluxes
from occurrence._reader.objects.measurements import Measurements
from occurrence._units.fading import signal_of
from occurrence._units.units import factor, parse_unit


def with_denominators(rows: Rows) -> Rows:
    """The rows that have a denominator. The rest are named, and left out whatever they showed."""
    is_usable = ~np.isnan(_denominators(rows))
    if is_usable.all():
        return rows
    cause = f"{rows.roles['per'].header!r} is missing, not positive or a limit"
    if not is_usable.any():
        rows.refuse("per", ~is_usable, f"{cause} in every row. Give another with {option('per')}")

    names = listing(rows.names[~is_usable])
    rows.table.notes.append(f"Set aside, as {cause}: {names}.")
    warn(
        f"Left out, as {cause}: {names}. The rate is that of the other objects. To count these, "
        "give each a value.",
        TableWarning,
        caveat=f"Left out, as {cause}: {names}.",
    )
    return replace(rows, table=rows.table.take(is_usable))


def as_ratios(rows: Rows, numerator: Signal, measured: Measurements) -> tuple[Signal, Measurements]:
    """The ratio as a signal, which does not fade, and the measurements in its unit."""
    denominator = _denominator_signal(rows)
    pc, redshift = _places(rows, numerator, denominator)
    above = numerator.luminosity(1.0, pc, redshift)
    below = denominator.luminosity(_denominators(rows), pc, redshift)
    unit, to_unit = _unit_of_ratio(numerator, denominator)
    scale = to_unit * above / below

    headers = f"{rows.roles[rows.signal_role].header!r} over {rows.roles['per'].header!r}"
    in_unit = "a plain fraction" if unit == "fraction" else f"in {unit}"
    note = f"The signal is {headers}, {in_unit}."
    if signal_with_distance(rows, numerator) is None:
        note += " No distance is used."
    else:
        note += " The one that fades is taken to a luminosity, at the nominal distance."
    rows.table.notes.append(note)
    rows.table.notes.append(_on_independence(rows.roles["per"].name))
    ratios = replace(measured, flux=scale * measured.flux, rms=scale * measured.rms)
    return Signal("ratio", unit, unit, None), ratios


def signal_with_distance(rows: Rows, numerator: Signal) -> Signal | None:
    """The one side of the ratio that fades. None if both or neither do: distance then cancels."""
    denominator = _denominator_signal(rows)
    if numerator.fades == denominator.fades:
        return None
    return numerator if numerator.fades else denominator


def _on_independence(denominator: str) -> str:
    """A small denominator makes a shallow limit, so a ratio that depends on it biases a rate."""
    test = f"occurrence trend {option('against', denominator)}" if in_terminal() else "fit_relation"
    return f"A rate takes the ratio not to depend on {denominator!r}. Test that with {test}."


def _denominator_signal(rows: Rows) -> Signal:
    column = rows.roles["per"]
    signal = signal_of(column.unit, fades=column.fades)
    if signal is None:
        rows.refuse_unit("per", "solLum, dex(solMass) or erg/s/cm2")
    return signal


def _denominators(rows: Rows) -> Array:
    """NaN where a row has none that will do."""
    numbers = read_fluxes(rows, "per", _denominator_signal(rows).flux_unit)
    is_limit = numbers.side != 0
    taken = {column.position for column in rows.roles.values()}
    marks = limit_marks(rows.table, rows.roles["per"], taken)
    if marks is not None:
        _, is_marked = marks
        is_limit |= is_marked
    values = _shared_by_name(rows, np.where(is_limit, -1.0, numbers.value))
    return np.where(values > 0, values, np.nan)


def _places(rows: Rows, numerator: Signal, denominator: Signal) -> tuple[Array, Array]:
    """Each row's distance in pc, and its redshift. Where a distance would cancel, it is 1."""
    if signal_with_distance(rows, numerator) is None:
        redshift = np.zeros(len(rows))
        if "redshift" in rows.roles and numerator.redshift_power != denominator.redshift_power:
            redshift = read_distances(rows).redshift
            rows.table.notes.append("Each side of the ratio is that of the source's own frame.")
        return np.ones(len(rows)), redshift

    distances = read_distances(rows)
    pc = _shared_by_name(rows, distances.nominal)
    rows.check(
        "distance",
        ~np.isfinite(pc),
        "only one side of the ratio fades, so it needs a distance. Name its column with "
        f"{column_option('distance', 'NAME:pc')} or {column_option('redshift')}, or leave the row "
        f"out with {option('where')}",
    )
    redshift = np.where(distances.redshift > 0, distances.redshift, np.nan)
    return pc, np.nan_to_num(_shared_by_name(rows, redshift))


def _shared_by_name(rows: Rows, values: Array) -> Array:
    """A row with no value takes its object's first, as tables often give it only once."""
    is_blank = np.isnan(values)
    if "name" not in rows.roles or not is_blank.any():
        return values
    firsts = pd.Series(values).groupby(rows.names.to_numpy()).transform("first")
    return np.where(is_blank, firsts, values)


def _unit_of_ratio(numerator: Signal, denominator: Signal) -> tuple[str, float]:
    """Its unit, and the factor to that from the ratio of the two units of luminosity."""
    above = parse_unit(numerator.luminosity_unit)
    below = parse_unit(denominator.luminosity_unit)
    assert above is not None and below is not None  # every signal's unit parses
    to_fraction = factor(numerator.luminosity_unit, denominator.luminosity_unit)
    if to_fraction:
        return "fraction", to_fraction
    return str(above / below), 1.0
