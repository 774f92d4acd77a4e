"""The account of a reading: what a person should check in a survey that was just read."""

import pandas as pd

from occurrence._reader.columns.rows import Rows
from occurrence._reader.table import Column
from occurrence._units.units import parse_unit


def describe_reading(rows: Rows, label: str, rows_in: int, objects: pd.DataFrame) -> str:
    """The counts, each role's column, and then the notes that the steps have left."""
    roles = [f"{role} = {_describe_column(column)}" for role, column in rows.roles.items()]
    if "name" not in rows.roles:
        roles.append("no names, so each row is an object")

    lines = [
        f"Read {label}: {rows_in:,} rows in, {len(objects):,} objects out, "
        f"{objects['detected'].sum():,} detected.",
        f"Columns: {'; '.join(roles)}.",
    ]
    lines.extend(dict.fromkeys(rows.table.notes))  # a step that ran twice left its note twice
    if "false_alarm" in objects:
        lines.append(f"False alarms expected: {objects['false_alarm'].sum():,.4g}.")
    return "\n".join(lines)


def _describe_column(column: Column) -> str:
    words = column.header
    if column.unit and f"[{column.unit}]" not in column.header:
        words += f" [{_unit_as_understood(column.unit)}]"
    if column.logarithmic and column.unit not in (None, "dex"):
        words += f" as {_kind_of_logarithm(column)}"
    if column.mark:
        words += f" ({column.mark!r} means yes)"
    return words


def describe_unit(column: Column) -> str | None:
    """The column's unit, and the kind of logarithm if it holds those."""
    if column.unit is None:
        return None
    unit = _unit_as_understood(column.unit)
    if column.logarithmic and column.unit != "dex":
        return f"{unit} as {_kind_of_logarithm(column)}"
    return unit


def _kind_of_logarithm(column: Column) -> str:
    if column.magnitude:
        return "magnitudes"
    if column.natural:
        return "natural logarithms"
    return "log10"


def _unit_as_understood(unit: str) -> str:
    """A header's `mjy` or `MJY` leaves a doubt, which the right letter case settles."""
    if unit.lower().endswith("jy") and parse_unit(unit):
        return str(parse_unit(unit))
    return unit
