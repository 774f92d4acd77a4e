"""A table of measured luminosities, to fit a prior to."""

import re
from dataclasses import replace
from typing import Any

import numpy as np

from occurrence._common.arrays import Array
from occurrence._common.errors import InputError
from occurrence._method.signals import FLUX_DENSITY, Signal
from occurrence._survey.columns.fading import signal_with_luminosity
from occurrence._survey.columns.flags import limit_marks, warn_of_flagged_values
from occurrence._survey.columns.roles import assign_roles
from occurrence._survey.columns.rows import Rows
from occurrence._survey.formats.files import open_table
from occurrence._survey.objects.measurements import read_limit_flags, read_verdicts
from occurrence._survey.objects.redshifts import warn_of_missing_redshifts
from occurrence._survey.table import loose


@np.errstate(all="ignore")  # what is not finite is refused by name
def read_luminosities(source: Any) -> tuple[Array, Signal, dict[str, str]]:
    """From fluxes and distances if the table has them, as printed logarithms are coarse.

    Limits are left out: fitting them would assume that every object emits.
    """
    table, provenance = open_table(source)
    rows = Rows(table, assign_roles(table, {}))
    pattern = r"(log|log10|lg|ln)?(luminosity|luminosities|lum|l|lnu|lν)"
    named = [column for column in table.columns if re.fullmatch(pattern, loose(column.name))]
    if "flux" in rows.roles and ({"parallax", "distance"} & set(rows.roles) or not named):
        signal = rows.signal()
        found = rows.numbers("flux", signal.flux_unit)
        distances = rows.distances()
        warn_of_missing_redshifts(rows, signal, distances)
        values = signal.luminosity(found.value, distances.nominal, distances.redshift)
        role = "flux"
    elif len(named) == 1:
        column, role = named[0], "luminosity"
        unit = column.unit or FLUX_DENSITY.luminosity_unit
        kind = signal_with_luminosity(unit)
        if kind is None:
            raise InputError(f"{column.header!r} is not in a unit of luminosity, such as erg/s.")
        signal, rows = kind, Rows(table, rows.roles | {role: replace(column, unit=unit)})
        found = rows.numbers(role, signal.luminosity_unit)
        values = found.value
    else:
        raise InputError(
            "A table for --prior needs one column named luminosity or log_luminosity, or fluxes "
            f"with distances. {table.offer()}"
        )
    keep = (found.side == 0) & ~np.isnan(found.value)
    marks = limit_marks(table, rows.roles[role], set())
    if marks is not None:
        keep &= ~marks[1]
    if role == "flux":
        warn_of_flagged_values(rows, np.flatnonzero(keep))
    keep &= ~read_limit_flags(rows)[0] & ~read_verdicts(rows)[1]
    rows.check(
        role,
        keep & ~((values > 0) & np.isfinite(values)),
        "this gives no positive luminosity to fit a prior to. Mend the row, or remove it",
    )
    if len(np.unique(values[keep])) < 3:
        raise InputError("--prior needs three different luminosities. Else use uniform:LO:HI.")
    return values[keep], signal, provenance
