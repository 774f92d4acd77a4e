"""A table of measured luminosities, to fit a prior to."""

import re
from dataclasses import replace

import numpy as np

from occurrence._common.arrays import Array
from occurrence._common.errors import InputError
from occurrence._common.options import option
from occurrence._common.types import TableLike
from occurrence._method.signals import FLUX_DENSITY, Signal
from occurrence._reader.columns.assignment import assign_roles
from occurrence._reader.columns.distances import read_distances
from occurrence._reader.columns.flags import limit_marks, warn_of_flagged_values
from occurrence._reader.columns.numbers import Numbers
from occurrence._reader.columns.rows import Rows
from occurrence._reader.columns.signals import read_fluxes, read_signal
from occurrence._reader.formats.files import open_table
from occurrence._reader.objects.placing import warn_of_missing_redshifts
from occurrence._reader.objects.verdicts import read_limit_flags, read_verdicts
from occurrence._reader.table import Column, loose
from occurrence._units.fading import signal_with_luminosity

_LUMINOSITY = re.compile(r"(log|log10|lg|ln)?(luminosity|luminosities|lum|l|lnu|lν)")  # a header


@np.errstate(all="ignore")  # what is not finite is refused by name
def read_luminosities(source: TableLike) -> tuple[Array, Signal, dict[str, str]]:
    """The luminosities, their kind of signal, and the table's name and hash.

    They come from fluxes and distances if the table has them, as printed logarithms are coarse.
    Limits are left out: fitting them would assume that every object emits.
    """
    table, provenance = open_table(source, sheet_option=None, header_option=None)
    rows = Rows(table, assign_roles(table, {}))
    named = [column for column in table.columns if _LUMINOSITY.fullmatch(loose(column.name))]
    has_distances = "parallax" in rows.roles or "distance" in rows.roles

    if "flux" in rows.roles and (has_distances or not named):
        luminosities, signal = _from_fluxes(rows)
    elif len(named) == 1:
        luminosities, signal = _from_column(rows, named[0])
    else:
        raise InputError(
            f"A table for {option('prior')} needs one column named luminosity or log_luminosity, "
            f"or fluxes with distances. {table.offer()}"
        )
    if len(np.unique(luminosities)) < 3:
        raise InputError(
            f"{option('prior')} needs three different luminosities. Else use uniform:LO:HI."
        )
    return luminosities, signal, provenance


def _from_fluxes(rows: Rows) -> tuple[Array, Signal]:
    signal = read_signal(rows)
    flux = read_fluxes(rows, "flux", signal.flux_unit)
    distances = read_distances(rows)
    warn_of_missing_redshifts(rows, signal, distances)
    luminosities = signal.luminosity(flux.value, distances.nominal, distances.redshift)
    has_value = _has_value(rows, "flux", flux)
    warn_of_flagged_values(rows, np.flatnonzero(has_value))
    return _of_detections(rows, "flux", luminosities, has_value), signal


def _from_column(rows: Rows, column: Column) -> tuple[Array, Signal]:
    """A column with no unit is in that of the paper's priors, erg/s/Hz."""
    unit = column.unit or FLUX_DENSITY.luminosity_unit
    signal = signal_with_luminosity(unit)
    if signal is None:
        raise InputError(f"{column.header!r} is not in a unit of luminosity, such as erg/s.")
    rows = Rows(rows.table, rows.roles | {"luminosity": replace(column, unit=unit)})
    cells = read_fluxes(rows, "luminosity", signal.luminosity_unit)
    has_value = _has_value(rows, "luminosity", cells)
    return _of_detections(rows, "luminosity", cells.value, has_value), signal


def _has_value(rows: Rows, role: str, cells: Numbers) -> Array:
    """The rows that are not blank, nor marked as a limit in their cell or beside it."""
    has_value = (cells.side == 0) & ~np.isnan(cells.value)
    marks = limit_marks(rows.table, rows.roles[role], set())
    if marks is not None:
        _, is_limit = marks
        has_value &= ~is_limit
    return np.asarray(has_value)


def _of_detections(rows: Rows, role: str, luminosities: Array, has_value: Array) -> Array:
    """The luminosities that no flag calls a limit or a non-detection. Each must be positive."""
    detected = has_value & ~read_limit_flags(rows).yes & ~read_verdicts(rows).no
    is_positive = (luminosities > 0) & np.isfinite(luminosities)
    rows.check(
        role,
        detected & ~is_positive,
        "this gives no positive luminosity to fit a prior to. Mend the row, or remove it",
    )
    return np.asarray(luminosities[detected])
