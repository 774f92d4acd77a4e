"""Which column plays which role: the user's choices, and then what the headers make plain."""

from collections.abc import Collection
from dataclasses import replace
from typing import NoReturn

from occurrence._common.errors import InputError, TableWarning, listing, warn
from occurrence._reader.columns.choices import chosen_column
from occurrence._reader.columns.cures import SURVEY_COLUMNS, naming
from occurrence._reader.columns.guessing import (
    GUESSED_ROLES,
    guess_columns,
    holds_limit_flags,
    upper_error,
)
from occurrence._reader.columns.numbers import holds_values
from occurrence._reader.columns.role_names import NOISE_ROLES, PLACING_ROLES, ROLES, Roles
from occurrence._reader.table import ARRAYS, Column, Table
from occurrence._units.fading import signal_of
from occurrence._units.units import differ_in_size, factor

_TAKES_UNIT_OF = {
    "flux_err": "flux",
    "flux_err_high": "flux",
    "flux_low": "flux",
    "flux_high": "flux",
    "parallax_err": "parallax",
    "distance_err": "distance",
}


def assign_roles(
    table: Table,
    chosen: dict[str, str],
    wanted: Collection[str] = ROLES,
    option_name: str | None = SURVEY_COLUMNS,
) -> Roles:
    """Find a column for each role that the table can fill.

    Parameters
    ----------
    table : Table
        The table. Its notes gain what was passed over.
    chosen : dict of str to str
        The user's choices, from `parse_choices`.
    wanted : collection of str, default all roles
        The roles to guess, if they were not chosen.
    option_name : str or None, default "columns"
        The option that chooses this table's columns, for cures. None if there is none.

    Returns
    -------
    dict of str to Column
        The column for each role that has one.
    """
    roles = {}
    for role, text in chosen.items():
        if text:
            roles[role] = chosen_column(table, role, text, option_name or SURVEY_COLUMNS)

    for role in GUESSED_ROLES:
        if role not in wanted or role in chosen:
            continue
        if role == "flux_err" and "flux_low" in roles:  # the user has named the noise
            continue
        found = guess_columns(role, table, _free_columns(table, roles, role), roles)
        if not found:
            continue
        if _is_unusable(role, found, roles) and _can_do_without(role, roles, chosen):
            headers = listing(repr(column.header) for column in found)
            table.notes.append(f"Not used as the {role} (ambiguous, or no unit): {headers}.")
        elif len(found) > 1:
            _refuse_ambiguous(role, found, option_name)
        elif role == "limit" and holds_limit_flags(table, found[0]):
            roles.setdefault("limit_flag", found[0])
        else:
            roles[role] = found[0]

    if "flux_err" in roles and chosen.keys().isdisjoint({"flux_err", "flux_err_high"}):
        upper = upper_error(table.columns, roles["flux_err"])
        if upper is not None and holds_values(table[upper]):
            roles["flux_err_high"] = upper

    _check_for_arrays(table, roles, option_name)
    if _error_outranks_rms(roles, chosen):
        rms = roles.pop("rms")
        error = roles.get("flux_err") or roles["flux_low"]
        table.notes.append(f"The noise comes from {error.header!r}, not {rms.header!r}.")
    _follow_values_made_linear(table, roles, chosen)
    _lend_units_to_errors(table, roles, option_name)
    return roles


def _free_columns(table: Table, roles: Roles, role: str) -> list[Column]:
    """The columns that are left for this role."""
    taken = set()
    for column in roles.values():
        # A blank error can be the flag of a limit, so one column may serve as both.
        if not column.mark or role == "limit":
            taken.add(column.position)
    return [column for column in table.columns if column.position not in taken]


def _is_unusable(role: str, found: list[Column], roles: Roles) -> bool:
    """Whether to use what was found would stop the run."""
    if len(found) > 1:
        return True
    if role not in PLACING_ROLES:
        return False
    if role.endswith("_err"):  # it can borrow its value's unit
        return role.removesuffix("_err") not in roles
    return not found[0].unit


def _can_do_without(role: str, roles: Roles, chosen: dict[str, str]) -> bool:
    """Whether the role is not needed, or the user has named another for the same job."""
    named = {name for name, text in chosen.items() if text}
    if role in NOISE_ROLES:
        return not named.isdisjoint(NOISE_ROLES)
    if role not in PLACING_ROLES:
        return False
    if "flux" in roles:
        denominator_fades = "per" in roles and _fades(roles["per"])
        if _fades(roles["flux"]) == denominator_fades:
            return True
    others = named - {role.removesuffix("_err")}
    return not others.isdisjoint({"parallax", "distance", "distance_max", "redshift"})


def _fades(column: Column) -> bool:
    """Whether it fades with distance, or may, for all that its unit says."""
    signal = signal_of(column.unit, fades=column.fades)
    return signal is None or signal.fades


def _refuse_ambiguous(role: str, found: list[Column], option_name: str | None) -> NoReturn:
    headers = [column.header for column in found]
    if len(set(headers)) == len(headers):
        offers = [repr(header) for header in headers]
        example = headers[-1]
    else:  # only their numbers tell them apart
        offers = [f"{column.number} {column.header!r}" for column in found]
        example = found[-1].number

    if option_name is None:
        cure = "Rename or remove all but one"
    else:
        cure = f"Choose one, as in {naming(option_name, role, example)}"
    raise InputError(f"The {role} column is ambiguous: it could be {listing(offers)}. {cure}.")


def _check_for_arrays(table: Table, roles: Roles, option_name: str | None) -> None:
    for role, column in roles.items():
        as_found = table.columns[column.position]  # before the user gave it a unit
        if as_found.unit != ARRAYS:
            continue
        cure = "Save the one that you mean as a column of its own"
        if option_name is not None:
            cure += f", or choose another with {naming(option_name, role)}"
        raise InputError(f"The column {column.header!r} ({role}) holds {ARRAYS}. {cure}.")


def _error_outranks_rms(roles: Roles, chosen: dict[str, str]) -> bool:
    """A guessed rms gives way to the flux's error if that was chosen, or if the rms has no unit."""
    if "rms" not in roles or "rms" in chosen:
        return False
    if "flux_low" in roles:
        return True
    return "flux_err" in roles and ("flux_err" in chosen or not roles["rms"].unit)


def _follow_values_made_linear(table: Table, roles: Roles, chosen: dict[str, str]) -> None:
    """If the user says that the file's logarithms are plain numbers, so are their companions."""
    for role, value_role in (_TAKES_UNIT_OF | {"rms": "flux", "limit": "flux"}).items():
        if role not in roles or value_role not in roles or ":" in chosen.get(role, ""):
            continue
        value = roles[value_role]
        as_found = table.columns[value.position]
        if as_found.logarithmic and not value.logarithmic and roles[role].unit == as_found.unit:
            roles[role] = roles[role].as_linear().in_unit(value.unit or "")


def _lacks_unit(error: Column, value: Column) -> bool:
    """In e_EW(Ha) and e_S(6cm), what looks like a unit is only the end of the value's name."""
    if not error.unit:
        return True
    if error.declared:
        return False
    header = error.header.lower()
    name = value.name.lower()
    if header.endswith(name) and error.unit.lower() in name:
        return True
    return header.endswith(value.header.lower()) and not factor(error.unit, value.unit or "")


def _may_be_an_errors_own(unit: str, value: Column) -> bool:
    """Whether an error could be in this unit, while its value is in another."""
    is_relative = bool(factor(unit, "fraction")) or differ_in_size(unit, "mag")
    return is_relative or differ_in_size(unit, value.unit)


def _lend_units_to_errors(table: Table, roles: Roles, option_name: str | None) -> None:
    """Give each error that has no unit that of its value."""
    for error_role, value_role in _TAKES_UNIT_OF.items():
        value = roles.get(value_role)
        error = roles.get(error_role)
        if value is None or error is None or not _lacks_unit(error, value):
            continue
        if any(_may_be_an_errors_own(unit, value) for unit in table.unmatched_units):
            cure = naming(option_name, error_role, table.name_of(error), "UNIT")
            warn(
                f"{table.unit_doubt} So {error.header!r} was given the unit of {value.header!r}. "
                f"If it has another, give {cure}.",
                TableWarning,
            )
        roles[error_role] = replace(
            error,
            unit=value.unit,
            logarithmic=value.logarithmic,
            magnitude=value.magnitude,
            natural=value.natural,
        )
