"""What a person should check in a survey that was just read."""

import re

import numpy as np
import pandas as pd

from occurrence._common.errors import AssumptionWarning, TableWarning, listing, warn
from occurrence._method.signals import CUSTOMARY, FLUENCE
from occurrence._survey.columns.cells import count_distinct, folded
from occurrence._survey.columns.rows import Rows
from occurrence._survey.columns.units import parse_unit
from occurrence._survey.survey import Survey
from occurrence._survey.table import Column, loose

_MOST_TYPED = 100_000  # rows checked for slips of the hand in names
_SIGMAS = r"(?<![a-z\d.])(\d)[\s$\\{}~,_-]*(?:sig(?:ma)?(?![a-z])|σ)"


def describe_reading(rows: Rows, name: str, rows_in: int, objects: pd.DataFrame) -> str:
    roles = [
        f"{role} = {column.header}"
        + (
            f" [{_unit_name(column.unit)}]"
            if column.unit and f"[{column.unit}]" not in column.header
            else ""
        )
        + _scale_name(column)
        + (f" ({column.mark!r} means yes)" if column.mark else "")
        for role, column in rows.roles.items()
    ]
    if "name" not in rows.roles:
        roles.append("no names, so each row is an object")
    first = (
        f"Read {name}: {rows_in:,} rows in, {len(objects):,} objects out, "
        f"{objects['detected'].sum():,} detected."
    )
    lines = [first, f"Columns: {'; '.join(roles)}.", *dict.fromkeys(rows.table.notes)]
    if "false_alarm" in objects:
        lines.append(f"False alarms expected: {objects['false_alarm'].sum():,.4g}.")
    return "\n".join(lines)


def _scale_name(column: Column) -> str:
    if not column.logarithmic or column.unit in (None, "dex"):
        return ""
    if column.magnitude:
        return " as magnitudes"
    if column.natural:
        return " as natural logarithms"
    return " as log10"


def _unit_name(unit: str) -> str:
    """As it was understood, where the header's letter case might leave a doubt."""
    return str(parse_unit(unit)) if unit.lower().endswith("jy") and parse_unit(unit) else unit


def sigmas_in(text: str, before: str = "", after: str = "") -> set[int]:
    return {int(n) for n in re.findall(before + _SIGMAS + after, text, re.I)}


def warn_of_other_sigmas(rows: Rows, limit_sigma: float) -> None:
    """Where the file itself says that its limits or errors are not what we take them for."""
    context = rows.table.context
    stated = sigmas_in(context, after=r"[\s$}]*(?:upper[ -])?limit")
    stated |= sigmas_in(context, before=r"limits? (?:are|is|at)[a-z $]{0,20}")
    if "limit" in rows.roles:
        stated = sigmas_in(rows.roles["limit"].header) or stated
    if stated and limit_sigma not in stated and "limit_sigma" not in rows.roles:
        warn(
            f"The table says {max(stated)}σ limits, which were read as {limit_sigma:g}σ "
            "(--limit-sigma).",
            TableWarning,
        )
    for role in ("rms", "flux_err"):
        if role in rows.roles and sigmas_in(header := rows.roles[role].header) - {1}:
            warn(
                f"{header!r} was read as 1σ. If it is more, give --column {role}= and "
                f'--column "limit={header}", with its --limit-sigma.',
                TableWarning,
            )


def warn_of_borrowed_error(rows: Rows, chosen: dict[str, str]) -> None:
    """e_Flux serves a flux of any name, unless the table also has a column called Flux."""
    flux, error = rows.roles.get("flux"), rows.roles.get("flux_err")
    if not flux or not error or "flux_err" in chosen or loose(flux.name) in loose(error.name):
        return
    owners = [c for c in rows.table.matches("flux") if c.position != flux.position]
    if owners and "flux" in loose(error.name):
        warn(
            f"{error.header!r} was read as the error of {flux.header!r}, though it may be that of "
            f"{owners[0].header!r}. Name the right one with --column flux_err=NAME.",
            TableWarning,
        )


def warn_of_suspects(survey: Survey) -> None:
    objects, names = survey.objects, survey.objects["name"]
    weak = objects["parallax"] < 3 * objects["parallax_err"]
    if weak.any():
        warn(
            f"A parallax under 3σ leaves the distance poorly known: {listing(names[weak])}.",
            AssumptionWarning,
        )
    off = objects["rms"] / objects["rms"].median() if objects["rms"].count() > 2 else np.nan
    odd = ~objects["detected"] & ((off > 100) | (off < 1 / 100))
    # Luminosities and masses may well span that much, as their distances differ.
    if odd.any() and survey.flux_unit and survey._signal_for("A limit") in (*CUSTOMARY, FLUENCE):
        warn(
            "A limit over 100 times off the survey's median may be in another unit, such as mJy "
            f"for µJy: {listing(names[odd])}.",
            TableWarning,
        )
    if "name" in survey._rows.roles:
        typed = folded(names[:_MOST_TYPED])
        if count_distinct(typed) < len(typed):
            alike = listing(names[:_MOST_TYPED][typed.duplicated(keep=False)])
            warn(
                f"These names differ only in case, spacing or a *, and count apart: {alike}.",
                TableWarning,
            )
        header = survey._rows.roles["name"].header
        if [column.header for column in survey._rows.table.columns].count(header) > 1:
            warn(
                f"{header!r} heads several columns. If the table is printed in halves side by "
                "side, only one half was read: put one under the other.",
                TableWarning,
            )
        hashed = names.str.startswith("#")
        if hashed.any():
            warn(
                f"Read as objects, though they may be commented out: {listing(names[hashed])}.",
                TableWarning,
            )
    elif len(survey._rows.table.columns) > len(survey._rows.roles):
        first = survey._rows.table.columns[0]
        cells = survey._rows.table[first]
        like_names = len(cells) / 2 < cells.nunique() < len(cells)
        if like_names and first not in survey._rows.roles.values():
            warn(
                f"Each row counts as an object, but {first.header!r} has repeats. If it names "
                f'the objects, give --column "name={first.header}".',
                TableWarning,
            )
