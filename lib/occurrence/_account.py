"""What a person should check in a survey that was just read."""

import numpy as np
import pandas as pd

from occurrence._errors import listing, warn
from occurrence._reading.cells import count_distinct, folded
from occurrence._reading.rows import Rows
from occurrence._reading.units import parse_unit
from occurrence._survey import Survey

_MOST_TYPED = 100_000  # rows checked for slips of the hand in names


def describe_reading(rows: Rows, name: str, rows_in: int, objects: pd.DataFrame) -> str:
    roles = [
        f"{role} = {column.header}"
        + (
            f" [{_unit_name(column.unit)}]"
            if column.unit and f"[{column.unit}]" not in column.header
            else ""
        )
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


def warn_of_suspects(survey: Survey) -> None:
    objects, names = survey.objects, survey.objects["name"]
    weak = objects["parallax"] < 3 * objects["parallax_err"]
    if weak.any():
        warn(f"A parallax under 3σ leaves the distance poorly known: {listing(names[weak])}.")
    off = objects["rms"] / objects["rms"].median() if objects["rms"].count() > 2 else np.nan
    odd = ~objects["detected"] & ((off > 100) | (off < 1 / 100))
    if odd.any():
        warn(
            "A limit over 100 times off the survey's median may be in another unit, such as mJy "
            f"for µJy: {listing(names[odd])}."
        )
    if "name" in survey._rows.roles:
        typed = folded(names[:_MOST_TYPED])
        if count_distinct(typed) < len(typed):
            alike = listing(names[:_MOST_TYPED][typed.duplicated(keep=False)])
            warn(f"These names differ only in case or spacing, and count as separate: {alike}.")
        hashed = names.str.startswith("#")
        if hashed.any():
            warn(f"Read as objects, though they may be commented out: {listing(names[hashed])}.")
    elif len(survey._rows.table.columns) > len(survey._rows.roles):
        first = survey._rows.table.columns[0]
        cells = survey._rows.table[first]
        like_names = len(cells) / 2 < cells.nunique() < len(cells)
        if like_names and first not in survey._rows.roles.values():
            warn(
                f"Each row counts as an object, but {first.header!r} has repeats. If it names "
                f'the objects, give --column "name={first.header}".'
            )
