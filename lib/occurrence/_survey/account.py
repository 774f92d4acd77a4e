"""What a person should check in a survey that was just read."""

import re

import numpy as np
import pandas as pd

from occurrence._method.errors import listing, warn
from occurrence._survey.cells import as_text, count_distinct, folded
from occurrence._survey.rows import Rows
from occurrence._survey.survey import Survey, rows_of
from occurrence._survey.table import loose
from occurrence._survey.units import customary, parse_unit, signal_of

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
        + (" as magnitudes" if column.magnitude else " as log10")
        * (column.logarithmic and column.unit not in (None, "dex"))
        + (f" ({column.mark!r} means yes)" if column.mark else "")
        for role, column in rows.roles.items()
    ]
    if "name" not in rows.roles:
        roles.append("no names, so each row is an object")
    first = (
        f"Read {name} ({rows.table.format}): {rows_in:,} rows in, {len(objects):,} objects out, "
        f"{objects['detected'].sum():,} detected."
    )
    return "\n".join([first, f"Columns: {'; '.join(roles)}.", *dict.fromkeys(rows.table.notes)])


def _unit_name(unit: str) -> str:
    """As it was understood, where the header's letter case might leave a doubt."""
    return str(parse_unit(unit)) if unit.lower().endswith("jy") and parse_unit(unit) else unit


def warn_of_unused(rows: Rows, chosen: dict[str, str]) -> None:
    """An error or a flag that we overlook would turn non-detections into detections."""
    table, roles = rows.table, rows.roles
    if "flux" not in roles or "detected" in roles:
        return
    taken = {column.position for column in roles.values()}
    signal, flux = signal_of(roles["flux"].unit), loose(roles["flux"].name)
    has_noise = bool({"rms", "flux_err", "significance"} & {*roles, *chosen})
    has_limits = bool({"limit", "limit_flag"} & {*roles, *chosen})
    for column in (column for column in table.columns if column.position not in taken):
        name = loose(column.name)
        alike = not column.unit or signal_of(column.unit) == signal
        if re.search("^(?:par|plx|dist|ra|de(?!t)|mass)", name) or not alike:
            continue
        says_limit = as_text(table[column].iloc[:1000]).str.contains("(?i)limit|non-?det|undet")
        if not has_noise and re.fullmatch("snr?|signaltonoise|signif(?:icance)?", name):
            cure = f'--column "significance={column.header}"'
        elif not has_noise and re.search("err|unc|sig|σ|rms|noise", name):
            role = "limit" if _sigmas_in(column.header) - {1} else "flux_err"
            cure = f'--column "{role}={column.header}"'
        elif not has_limits and re.search("flag|limit|upper|detect", name):
            cure = f'--column "ROLE={column.header}", with limit, limit_flag or detected as ROLE'
        elif not has_limits and (name in (f"f{flux}", f"n{flux}") or says_limit.any()):
            cure = f'--column "limit_flag={column.header}:TEXT", where TEXT marks a limit'
        else:
            continue
        warn(f"The column {column.header!r} was not used. If it bears on the flux, give {cure}.")


def _sigmas_in(text: str, before: str = "", after: str = "") -> set[int]:
    return {int(n) for n in re.findall(before + _SIGMAS + after, text, re.I)}


def warn_of_other_sigmas(rows: Rows, limit_sigma: float) -> None:
    """Where the file itself says that its limits or errors are not what we take them for."""
    context = rows.table.context
    stated = _sigmas_in(context, after=r"[\s$}]*(?:upper[ -])?limit")
    stated |= _sigmas_in(context, before=r"limits? (?:are|is|at)[a-z $]{0,20}")
    if "limit" in rows.roles:
        stated = _sigmas_in(rows.roles["limit"].header) or stated
    if stated and limit_sigma not in stated and "limit_sigma" not in rows.roles:
        warn(
            f"The table says {max(stated)}σ limits, which were read as {limit_sigma:g}σ "
            "(--limit-sigma)."
        )
    for role in ("rms", "flux_err"):
        if role in rows.roles and _sigmas_in(header := rows.roles[role].header) - {1}:
            warn(
                f"{header!r} was read as 1σ. If it is more, give --column {role}= and "
                f'--column "limit={header}", with its --limit-sigma.'
            )


def warn_of_suspects(survey: Survey) -> None:
    objects, names = survey.objects, survey.objects["name"]
    weak = objects["parallax"] < 3 * objects["parallax_err"]
    if weak.any():
        warn(f"A parallax under 3σ leaves the distance poorly known: {listing(names[weak])}.")
    off = objects["rms"] / objects["rms"].median() if objects["rms"].count() > 2 else np.nan
    odd = ~objects["detected"] & ((off > 100) | (off < 1 / 100))
    # Luminosities and masses may well span that much, as their distances differ.
    if odd.any() and customary(survey.flux_unit):
        warn(
            "A limit over 100 times off the survey's median may be in another unit, such as mJy "
            f"for µJy: {listing(names[odd])}."
        )
    if "name" in rows_of(survey).roles:
        typed = folded(names[:_MOST_TYPED])
        if count_distinct(typed) < len(typed):
            alike = listing(names[:_MOST_TYPED][typed.duplicated(keep=False)])
            warn(f"These names differ only in case, spacing or a *, and count apart: {alike}.")
        header = rows_of(survey).roles["name"].header
        if [column.header for column in rows_of(survey).table.columns].count(header) > 1:
            warn(
                f"{header!r} heads several columns. If the table is printed in halves side by "
                "side, only one half was read: put one under the other."
            )
        hashed = names.str.startswith("#")
        if hashed.any():
            warn(f"Read as objects, though they may be commented out: {listing(names[hashed])}.")
    elif len(rows_of(survey).table.columns) > len(rows_of(survey).roles):
        first = rows_of(survey).table.columns[0]
        cells = rows_of(survey).table[first]
        like_names = len(cells) / 2 < cells.nunique() < len(cells)
        if like_names and first not in rows_of(survey).roles.values():
            warn(
                f"Each row counts as an object, but {first.header!r} has repeats. If it names "
                f'the objects, give --column "name={first.header}".'
            )
