"""The columns that could play a role, to judge by their headers, units and neighbours.

The patterns are matched with `loose` names, which have no capitals, spaces or punctuation.
"""

import re

from occurrence._common.typed import BLANKS, NO, YES
from occurrence._reader.cells import (
    ABOVE,
    BELOW,
    as_text,
    holds_flags,
    holds_only,
    is_among,
    looks_numeric,
)
from occurrence._reader.columns.companions import ERROR, LIMIT, is_named_for, other_owner
from occurrence._reader.columns.role_names import Roles
from occurrence._reader.table import Column, Table, loose
from occurrence._units.units import customary, factor, parse_unit

_SIGNS = (*BELOW, *ABOVE, *BLANKS, "=")
_END = "lo|low|lower|min|hi|high|upper|max"
_NOTHING = "(?!)"  # a pattern that never matches
_BARE_D = "d"  # a distance only if it is in a unit of length

# Each role's patterns, best first, for a column that does not carry its value's whole name.
# {band} stands for what sets the flux's name apart, such as the L of S_L. So a value comes before
# its error.
_PATTERNS = {
    "name": [
        *("name", "sourcename", "objectname", "targetname", "starname", "objname"),
        *("source", "object", "target", "star", "designation"),
        *("identifier", "mainid", "sourceid", "objectid", "objid", "id"),
        *("planet", "galaxy", "system", "index"),
    ],
    "flux": ["flux|fluxdensity|depth|signal|[sf](?:nu|ν)"],
    "flux_err": [
        f"(?:e|d|δ|{ERROR})flux|flux(?:e|{ERROR})",
        f"{ERROR}{{band}}|{{band}}{ERROR}(?:flux)?",
    ],
    "rms": ["{band}rms|rms{band}", "(?:local|image|map)?(?:rms|noise|rmsnoise)|σrms|sigmarms"],
    "limit_flag": [f"(?:flux)?(?:is{LIMIT}|{LIMIT}flag)|censored|nondetection|undetected"],
    "limit": [f"{{band}}{LIMIT}|{LIMIT}{{band}}", f"(?:flux)?{LIMIT}|{LIMIT}flux"],
    "detected": ["detected|detection|isdetected|det|detect"],
    "parallax": ["parallax|plx|π|varpi"],
    "parallax_err": [f"(?:e|{ERROR})parallax|parallax{ERROR}"],
    "distance": ["distance|dist|dis", _BARE_D],
    "distance_err": [f"(?:e|{ERROR})dist|dist{ERROR}"],
    "distance_min": ["(?:distance|dist|d)min|min(?:distance|dist)"],
    "distance_max": ["(?:distance|dist|d)max|max(?:distance|dist)"],
    "completeness": ["completeness"],
}
# These may also stand inside the flux's own name, as the ul of F_ul_b does in F_b.
_INSIDE_FLUX = {"flux_err": "err|error|unc", "rms": "rms|noise", "limit": LIMIT}
_VALUE_OF = {  # the role that each companion serves
    **dict.fromkeys(("flux_err", "rms", "limit_flag", "limit", "detected"), "flux"),
    "parallax_err": "parallax",
    "distance_err": "distance",
}
GUESSED_ROLES = tuple(_PATTERNS)  # in the order to guess them

# These two are matched with names as they were written.
_WORD_FOR_FLUX = re.compile(r"(?i)flux(?:[\W_]?density)?|^[sf](?=[\W_\d])")
_ERROR_OR_LIMIT = re.compile(
    rf"""
    ^[eE]_
    | (?i: {ERROR} (?: flux | (?![a-z]) ) | rms | noise | lim | (?<![a-z]) ul (?![a-z]) | ± )
    """,
    re.VERBOSE,
)


def guess_columns(role: str, table: Table, free: list[Column], roles: Roles) -> list[Column]:
    """Those of the `free` columns that best suit a role, given the `roles` found so far."""
    value = roles.get(_VALUE_OF.get(role, ""))
    if value is None:
        return _by_name(role, free, roles) or _by_unit(role, free)

    # The value's own table comes first. The other serves only if it has no such value itself.
    ours = [column for column in free if column.is_joined == value.is_joined]
    theirs = [column for column in free if column.is_joined != value.is_joined]
    found = _companions(role, table, ours, roles)
    if not found and not other_table_has(_VALUE_OF[role], table, value):
        found = _companions(role, table, theirs, roles)
    return found


def other_table_has(role: str, table: Table, value: Column) -> bool:
    """Whether the other table of a join has a column like this value, which has this role."""
    theirs = [column for column in table.columns if column.is_joined != value.is_joined]
    if any(column.whole_names[1] == value.whole_names[1] for column in theirs):
        return True
    return role in _PATTERNS and bool(guess_columns(role, table, theirs, {}))


def upper_error(columns: list[Column], lower: Column) -> Column | None:
    """The other half of a pair of errors: E_Flux for the CDS's e_Flux, or err+ for err-."""
    if lower.header.startswith("e_"):
        header = "E" + lower.header.removeprefix("e")
        name = "E" + lower.name.removeprefix("e")
    elif lower.name.endswith("-"):
        header = name = lower.name.removesuffix("-") + "+"
    else:
        return None
    found = [column for column in columns if column.header == header]
    if not found:  # their headers may differ in a unit, but not as E_EW(Li) and e_EW(Ha) do
        found = [column for column in columns if column.name == name and not _has_label(column)]
    return found[0] if found else None


def holds_limit_flags(table: Table, column: Column) -> bool:
    """Whether a column that is named as a limit only says which rows are, by signs or in words."""
    if column.unit:
        return False
    cells = table[column]
    if holds_flags(cells, YES + NO + _SIGNS):
        return True
    return not any(looks_numeric(cell) for cell in as_text(cells).unique())


def _has_label(column: Column) -> bool:
    """Whether the brackets that end its header hold no unit."""
    return column.unit is not None and parse_unit(column.unit) is None


def _companions(role: str, table: Table, free: list[Column], roles: Roles) -> list[Column]:
    """Those that suit the role best, of the columns that do not belong to another value."""
    value = roles[_VALUE_OF[role]]
    found = _by_word_inside(role, free, roles)
    found = found or [column for column in free if is_named_for(column, value, role)]
    found = found or _by_name(role, free, roles)
    found = found or _by_place(role, table, free, value)

    for column in found:
        owner = other_owner(table, column, value, role)
        if owner is not None:
            table.notes.append(f"Not used, as it belongs to {owner.header!r}: {column.header!r}.")
            rest = [other for other in free if other is not column]
            return _companions(role, table, rest, roles)
    uppers = [upper_error(found, column) for column in found]
    return [column for column in found if column not in uppers]


def _by_unit(role: str, free: list[Column]) -> list[Column]:
    """A unit may give a flux away, where its name does not."""
    if role != "flux":
        return []
    fluxes = [column for column in free if _could_be_flux(column)]
    return [column for column in fluxes if not _is_an_end(column, fluxes)]


def _by_place(role: str, table: Table, free: list[Column], value: Column) -> list[Column]:
    """A flag or an error may be known by standing beside its value."""
    if role == "limit_flag":
        return [column for column in free if _could_flag(table, column, value)]
    if role.endswith("_err"):
        return [column for column in free if _could_be_error(table, column, value)]
    return []


def _by_word_inside(role: str, free: list[Column], roles: Roles) -> list[Column]:
    """The columns whose name is the flux's, with a word for this role between two of its own."""
    if role not in _INSIDE_FLUX:
        return []
    flux = roles["flux"].name
    patterns = []
    for gap in re.finditer(r"(?<=[^\W_])[\W_]+(?=[^\W_])", flux):
        before = re.escape(loose(flux[: gap.start()]))
        after = re.escape(loose(flux[gap.end() :]))
        patterns.append(f"{before}(?:{_INSIDE_FLUX[role]}){after}")
    regex = re.compile("|".join(patterns) or _NOTHING)
    found = [column for column in free if regex.fullmatch(loose(column.name))]
    # Only an error can borrow its unit. Any other without one is warned of, and does not stop us.
    return [column for column in found if column.unit or role == "flux_err"]


def _by_name(role: str, free: list[Column], roles: Roles) -> list[Column]:
    """The columns that the best pattern finds, by their whole names or else without brackets."""
    band = loose(_WORD_FOR_FLUX.sub("", roles["flux"].name)) if "flux" in roles else ""
    for pattern in _PATTERNS[role]:
        regex = re.compile(pattern.format(band=re.escape(band) or _NOTHING))
        for simplify in (loose, _without_brackets):
            found = [column for column in free if regex.fullmatch(simplify(column.name))]
            if pattern == _BARE_D:
                found = [column for column in found if factor(column.unit, "pc")]
            if found:
                return found
    return []


def _without_brackets(name: str) -> str:
    return loose(re.sub(r"\(.*?\)|\[.*?\]", "", name))


def _could_be_flux(column: Column) -> bool:
    """Whether it has the unit of a flux, or ends in that word, and is no error or limit."""
    if _ERROR_OR_LIMIT.search(column.name):
        return False
    signal = customary(column.unit)
    if signal is not None and signal.fades and not column.magnitude:
        return True
    return bool(re.search(r"(flux|depth)(density)?$", loose(column.name)))


def _is_an_end(column: Column, fluxes: list[Column]) -> bool:
    """As S_lo and S_hi are of S."""
    ends = [f"{re.escape(loose(flux.name))}(?:{_END})" for flux in fluxes]
    return bool(re.fullmatch("|".join(ends), loose(column.name)))


def _could_be_error(table: Table, column: Column, value: Column) -> bool:
    """Whether it is called just Error, or ± or the like, and comes where the value's would."""
    e_for_first_letter = "e" + re.escape(loose(value.name)[1:])  # as e1400 is for S1400
    is_named_so = re.fullmatch(f"{ERROR}|{e_for_first_letter}", loose(column.name))
    if not is_named_so and column.name not in ("±", "+/-"):
        return False
    return _follows(table, column, value)


def _follows(table: Table, error: Column, value: Column) -> bool:
    """A column called just Error belongs to the nearest before it that its unit can suit."""
    if error.position < value.position:
        return _suits_only(table, error, value)
    between = table.columns[value.position + 1 : error.position]
    if not error.unit or not value.unit or _suits_any_value(error.unit):
        return not between
    if any(factor(column.unit, error.unit) for column in between):
        return False
    return bool(factor(value.unit, error.unit))


def _suits_only(table: Table, error: Column, value: Column) -> bool:
    """Whether, by its unit, the error can belong to this column and to no other."""
    if not error.unit or _suits_any_value(error.unit):
        return False
    owners = [
        column.position
        for column in table.columns
        if column is not error and factor(column.unit, error.unit)
    ]
    return owners == [value.position]


def _suits_any_value(error_unit: str) -> bool:
    """Whether an error in this unit is relative, or the unit is none that we know."""
    if parse_unit(error_unit) is None or error_unit in ("dex", "mag", "mmag"):
        return True
    return bool(factor(error_unit, "fraction"))


def _could_flag(table: Table, column: Column, flux: Column) -> bool:
    """Whether it holds the < and > of the flux."""
    is_just_before = column.position == flux.position - 1
    if not is_just_before and "flag" not in loose(column.name):
        return False
    # In a machine-readable table, l_Dist is the flag of Dist. That of the flux was found by name.
    if column.header.startswith("l_") or _is_named_for_another(table, column, flux):
        return False
    cells = table[column]
    return holds_only(cells, _SIGNS) and bool(is_among(cells, BELOW + ABOVE).any())


def _is_named_for_another(table: Table, flag: Column, flux: Column) -> bool:
    """As Dist_flag is for Dist."""
    subject = re.sub(f"flag|{LIMIT}", "", loose(flag.name))
    if not subject or subject in loose(flux.name):
        return False
    return any(loose(other.name) == subject for other in table.columns if other is not flag)
