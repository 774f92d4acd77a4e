"""The user's own choice of a column, and perhaps of a unit, for a role."""

import re
from collections.abc import Iterable, Mapping
from dataclasses import replace
from difflib import get_close_matches

from occurrence._common.errors import InputError, TableWarning, warn
from occurrence._common.options import option
from occurrence._common.types import Choice
from occurrence._reader.columns.cures import SURVEY_COLUMNS, naming, role_option
from occurrence._reader.columns.role_names import FLAG_ROLES, ROLES
from occurrence._reader.table import Column, Table
from occurrence._units.units import differ_in_size

_BEFORE_A_ROLE = r"[,;]\s*(?=\w+\s*=)"  # any other comma is part of a header


def parse_choices(columns: Choice, option_name: str = SURVEY_COLUMNS) -> dict[str, str]:
    """Bring the user's choices, in any of their forms, to one mapping.

    Parameters
    ----------
    columns : mapping, list of str, str or None
        A mapping of roles to ``NAME[:UNIT]``, a list of ``ROLE=NAME[:UNIT]``, or one string of
        those with commas or semicolons between.
    option_name : str, default "columns"
        The option that gave them, for messages.

    Returns
    -------
    dict of str to str
        ``NAME[:UNIT]`` for each role. It is empty for a role that was switched off.
    """
    chosen: dict[str, str] = {}
    for item in _as_items(columns):
        role, text = _split_item(item, option_name)
        if role in chosen and chosen[role] != text:
            raise InputError(f"{option(option_name)} gives the role {role} twice. Keep one.")
        chosen[role] = text
    _check_pairs(chosen, option_name)
    return chosen


def _check_pairs(chosen: dict[str, str], option_name: str) -> None:
    for role, other in (("flux_low", "flux_high"), ("flux_high", "flux_low")):
        if chosen.get(role) and not chosen.get(other):
            raise InputError(
                f"{role_option(option_name, role)} is one end of an interval. Give the other too, "
                f"with {naming(option_name, other)}."
            )


def _as_items(columns: Choice) -> Iterable[str]:
    """Each choice as ROLE=NAME[:UNIT]."""
    if isinstance(columns, Mapping):
        return [f"{role}={name or ''}" for role, name in columns.items()]
    if not isinstance(columns, str):
        return columns or ()
    if columns.lstrip().startswith(("[", "{")):  # papermill's -p delivers a list as text
        import yaml

        try:
            return _as_items(yaml.safe_load(columns))
        except yaml.YAMLError:
            columns = columns.strip(" []{}")
    return re.split(_BEFORE_A_ROLE, columns)


def _split_item(item: object, option_name: str) -> tuple[str, str]:
    """The role, and what follows its equals sign."""
    role, equals, text = str(item).partition("=")
    role = role.strip().lower().replace("-", "_")
    if equals and role in ROLES:
        return role, text.strip()

    message = f"{option(option_name)} takes ROLE=NAME or ROLE=NAME:UNIT, not {item!r}."
    close = get_close_matches(role, ROLES, 1)
    if close:
        message += f" Did you mean {close[0]}?"
    raise InputError(f"{message} The roles are {', '.join(ROLES)}.")


def chosen_column(table: Table, role: str, text: str, option_name: str) -> Column:
    """The column that NAME[:UNIT] stands for. For a flag, the mark for yes follows the colon."""
    asked_by = role_option(option_name, role)
    name, colon, unit = text.rpartition(":")
    if not colon or _colon_is_in_header(table, text):
        return table.find(text, asked_by)

    column = table.find(name, asked_by)
    unit = unit.strip()
    if role in FLAG_ROLES:
        return replace(column, mark=unit or "blank")

    declared = replace(column.as_linear().in_unit(unit or "fraction"), declared=True)
    is_made_linear = column.logarithmic and not declared.logarithmic
    if is_made_linear or differ_in_size(declared.unit, column.unit):
        own_unit = column.whole_unit if is_made_linear else column.unit
        overrides = option("per" if role == "per" else option_name)
        warn(
            f"The file gives {column.header!r} in {own_unit}; {overrides} overrides it: {unit}.",
            TableWarning,
        )
    return declared


def _colon_is_in_header(table: Table, text: str) -> bool:
    return any(":" in column.header for column in table.matches(text))
