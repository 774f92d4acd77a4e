"""Which column plays which role."""

import re
from collections.abc import Iterable, Mapping
from dataclasses import replace
from difflib import get_close_matches

from occurrence._common.errors import InputError, TableWarning, listing, warn
from occurrence._method.distances import DISTANCE_ROLES
from occurrence._survey.columns.cells import (
    ABOVE,
    BELOW,
    BLANKS,
    NO,
    YES,
    holds_flags,
    holds_only,
    is_among,
)
from occurrence._survey.columns.fading import signal_of
from occurrence._survey.columns.units import customary, differ_in_size, factor, parse_unit
from occurrence._survey.table import ARRAYS, Column, Table, loose

FLUX_ROLES = ("flux", "flux_err", "rms", "limit")
FLAG_ROLES = ("limit_flag", "detected")
MEASURED_ROLES = (*FLUX_ROLES, "significance", "limit_sigma", *FLAG_ROLES, "completeness")
PLACING_ROLES = (*DISTANCE_ROLES, "redshift")
ROLES = ("name", *MEASURED_ROLES, "false_alarm", *PLACING_ROLES)
Choice = str | Mapping[str, str] | Iterable[str] | None
Roles = dict[str, Column]

_NOISE_ROLES = ("flux_err", "rms", "significance")
_NAMES = (
    "name sourcename objectname targetname starname objname source object target star "
    "designation identifier mainid sourceid objectid objid id planet galaxy system index"
)
_SIGNS = (*BELOW, *ABOVE, *BLANKS, "=")
_ERROR = "(?:err|error|unc|uncertainty|sigma|σ|sig)"
_LIMIT = (
    r"(?:\d(?:sigma|sig|σ))?(?:upperlimit|upperlim|uplim|ulim|ul|limit|lim)(?:\d(?:sigma|sig|σ))?"
)
# Each role's patterns, best first. {flux} stands for the name of the column with that role, and
# {band} for what sets that name apart, such as the L of S_L.
_PATTERNS = {
    "name": _NAMES.split(),
    "flux": ["flux|fluxdensity|depth|signal|[sf](?:nu|ν)"],
    "flux_err": [
        f"(?:e|d|δ|{_ERROR})(?:{{flux}}|flux)|(?:{{flux}}|flux)(?:e|{_ERROR})",
        f"{_ERROR}{{band}}|{{band}}{_ERROR}(?:flux)?",
    ],
    "rms": [
        "{flux}rms|rms{flux}|{band}rms|rms{band}",
        "(?:local|image|map)?(?:rms|noise|rmsnoise)|σrms|sigmarms",
    ],
    "limit_flag": [
        "l{flux}",
        f"(?:{{flux}}|flux)?(?:is{_LIMIT}|{_LIMIT}flag)|censored|nondetection|undetected",
    ],
    "limit": [
        f"{{flux}}{_LIMIT}|{_LIMIT}{{flux}}",
        f"{{band}}{_LIMIT}|{_LIMIT}{{band}}",
        f"(?:flux)?{_LIMIT}|{_LIMIT}flux",
    ],
    "detected": ["detected|detection|isdetected|det|detect"],
    "parallax": ["parallax|plx|π|varpi"],
    "parallax_err": [f"(?:e|{_ERROR})(?:{{parallax}}|parallax)|(?:{{parallax}}|parallax){_ERROR}"],
    "distance": ["distance|dist|dis", "d"],
    "distance_err": [f"(?:e|{_ERROR})(?:{{distance}}|dist)|(?:{{distance}}|dist){_ERROR}"],
    "distance_min": ["(?:distance|dist|d)min|min(?:distance|dist)"],
    "distance_max": ["(?:distance|dist|d)max|max(?:distance|dist)"],
    "completeness": ["completeness"],
}


def parse_choices(columns: Choice) -> dict[str, str]:
    """`ROLE=NAME[:UNIT]` as a mapping, a list, or one string with commas or semicolons between."""
    if isinstance(columns, Mapping):
        columns = [f"{role}={name or ''}" for role, name in columns.items()]
    elif isinstance(columns, str):
        if columns.lstrip().startswith(("[", "{")):  # papermill's -p delivers a list as text
            import yaml

            try:
                return parse_choices(yaml.safe_load(columns))
            except yaml.YAMLError:
                columns = columns.strip(" []{}")
        columns = re.split(r"[,;]\s*(?=\w+\s*=)", columns)
    chosen: dict[str, str] = {}
    for item in columns or ():
        role, equals, name = str(item).partition("=")
        role = role.strip().lower().replace("-", "_")
        if not equals or role not in ROLES:
            close = "".join(f" Did you mean {r}?" for r in get_close_matches(role, ROLES, 1))
            raise InputError(
                f"--column takes ROLE=NAME or ROLE=NAME:UNIT, not {item!r}.{close} "
                f"The roles are {', '.join(ROLES)}."
            )
        if chosen.setdefault(role, name.strip()) != name.strip():
            raise InputError(f"--column gives the role {role} twice. Keep one.")
    return chosen


def assign_roles(table: Table, chosen: dict[str, str], wanted: Iterable[str] = ROLES) -> Roles:
    """The user's choices, and then whatever the headers make plain."""
    roles = {role: _chosen(table, role, text) for role, text in chosen.items() if text}
    for role in (role for role in _PATTERNS if role in wanted and role not in chosen):
        # A blank error can be the flag of a limit, so one column may serve as both.
        taken = {c.position for c in roles.values() if not c.mark or role == "limit"}
        free = [column for column in table.columns if column.position not in taken]
        found = _by_name(role, free, roles) or _by_context(role, table, free, roles)
        if found and _is_unusable(role, found, roles) and _is_settled(role, roles, chosen):
            headers = listing(repr(column.header) for column in found)
            table.notes.append(f"Not used as the {role} (ambiguous, or no unit): {headers}.")
            continue
        if len(found) > 1:
            alike = len({column.header for column in found}) < len(found)
            numbers = [f"#{column.position + 1}" for column in found]
            offers = [f"{n} " * alike + repr(c.header) for n, c in zip(numbers, found, strict=True)]
            raise InputError(
                f"The {role} column is ambiguous: it could be {listing(offers)}. Choose one, as "
                f'in --column "{role}={numbers[-1] if alike else found[-1].header}".'
            )
        if found and role == "limit" and _holds_flags(table, found[0]):
            roles.setdefault("limit_flag", found[0])
        elif found:
            roles[role] = found[0]

    for role, column in roles.items():
        if table.columns[column.position].unit == ARRAYS:
            raise InputError(
                f"The column {column.header!r} ({role}) holds {ARRAYS}. Save the one that you "
                f"mean as a column of its own, or choose another with --column {role}=NAME."
            )
    rms = roles.get("rms")
    if (
        rms
        and "rms" not in chosen
        and "flux_err" in roles
        and (not rms.unit or "flux_err" in chosen)
    ):
        table.notes.append(
            f"The noise comes from {roles['flux_err'].header!r}, not {rms.header!r}."
        )
        del roles["rms"]
    for role in ("flux", "parallax", "distance"):
        error = roles.get(f"{role}_err")
        if error and not error.unit and (base := roles.get(role)):
            if any(differ_in_size(unit, base.unit) for unit in table.unmatched_units):
                warn(
                    f"{table.unit_doubt} So {error.header!r} was given the unit of {base.header!r}."
                    f' If it has another, give --column "{role}_err={error.name}:UNIT".',
                    TableWarning,
                )
            error = replace(error, unit=base.unit, logarithmic=base.logarithmic)
            roles[f"{role}_err"] = replace(error, magnitude=base.magnitude, natural=base.natural)
    return roles


def _is_unusable(role: str, found: list[Column], roles: Roles) -> bool:
    if len(found) > 1:
        return True
    if role.endswith("_err"):  # it can borrow its value's unit
        return role in PLACING_ROLES and role.removesuffix("_err") not in roles
    return role in PLACING_ROLES and not found[0].unit


def _is_settled(role: str, roles: Roles, chosen: dict[str, str]) -> bool:
    """Whether the run can do without this role, as the user has named another for the same job."""
    named = {name for name, text in chosen.items() if text}
    if role in _NOISE_ROLES:
        return bool(named & set(_NOISE_ROLES))
    if role not in PLACING_ROLES:
        return False
    flux = roles.get("flux")
    signal = signal_of(flux.unit, fades=flux.fades) if flux else None
    if signal and not signal.fades:
        return True
    others = named - {role.removesuffix("_err")}
    return bool(others & {"parallax", "distance", "distance_max", "redshift"})


def _chosen(table: Table, role: str, text: str) -> Column:
    name, colon, unit = text.rpartition(":")
    if not colon or any(":" in column.header for column in table.matches(text)):
        return table.find(text, f"--column {role}")
    column, unit = table.find(name, f"--column {role}"), unit.strip()
    if role in FLAG_ROLES:
        return replace(column, mark=unit or "blank")
    given = replace(column.in_unit(unit or "fraction"), declared=True)
    if differ_in_size(given.unit, column.unit):
        warn(
            f"The file gives {column.header!r} in {column.unit}; --column overrides it: {unit}.",
            TableWarning,
        )
    return given


def _by_name(role: str, free: list[Column], roles: Roles) -> list[Column]:
    def stem(column: Column) -> str:
        return loose(re.sub(r"\(.*?\)|\[.*?\]", "", column.name))

    # Errors and limits pair up with a flux by its whole name, band and all.
    known = dict.fromkeys(("flux", "parallax", "distance"), "(?!)")
    known |= {base: re.escape(loose(roles[base].name)) for base in known if base in roles}
    flux = roles["flux"].name if "flux" in roles else ""
    band = re.sub(r"(?i)flux(?:[\W_]?density)?|^[sf](?=[\W_\d])", "", flux)
    known["band"] = re.escape(loose(band)) or "(?!)"
    for pattern in _PATTERNS[role]:
        regex = re.compile(pattern.format(**known))
        for key in (lambda column: loose(column.name), stem):
            found = [column for column in free if regex.fullmatch(key(column))]
            if pattern == "d":
                found = [column for column in found if factor(column.unit, "pc")]
            if role == "flux_err" and len(found) == 2:  # a machine-readable e_ and E_ pair
                found = [column for column in found if not column.header.startswith("E_")]
            if found:
                return found
    return []


def _by_context(role: str, table: Table, free: list[Column], roles: Roles) -> list[Column]:
    """What a unit, a neighbour or the cells give away where the name does not."""
    if role == "flux":
        other = re.compile(
            rf"^[eE]_|(?i:{_ERROR}(?:flux|(?![a-z]))|rms|noise|lim|(?<![a-z])ul(?![a-z])|±)"
        )
        return [
            column
            for column in free
            if not other.search(column.name)
            and (
                (getattr(customary(column.unit), "fades", False) and not column.magnitude)
                or re.search(r"(flux|depth)(density)?$", loose(column.name))
            )
        ]
    base = roles.get(role.removesuffix("_err") if role != "limit_flag" else "flux")
    if base and role.endswith("_err"):
        pattern = rf"{_ERROR}|e{re.escape(loose(base.name)[1:])}"
        return [
            column
            for column in free
            if (re.fullmatch(pattern, loose(column.name)) or column.name in ("±", "+/-"))
            and _follows(table, column, base)
        ]
    if base and role == "limit_flag":
        return [
            column
            for column in free
            if (column.position == base.position - 1 or "flag" in loose(column.name))
            and not column.header.startswith("l_")
            and not _is_named_for_another(table, column, base)
            and holds_only(table[column], _SIGNS)
            and is_among(table[column], BELOW + ABOVE).any()
        ]
    return []


def _is_named_for_another(table: Table, flag: Column, flux: Column) -> bool:
    """As Dist_flag is for Dist."""
    subject = re.sub(f"flag|{_LIMIT}", "", loose(flag.name))
    if not subject or subject in loose(flux.name):
        return False
    return any(loose(other.name) == subject for other in table.columns if other is not flag)


def _follows(table: Table, error: Column, value: Column) -> bool:
    """A column called just Error belongs to the nearest before it that its unit can suit."""
    between = table.columns[value.position + 1 : error.position]
    unit = error.unit if error.unit and parse_unit(error.unit) else "dex"
    if error.position < value.position:
        return False
    if unit in ("dex", "mag", "mmag") or factor(unit, "fraction") or not value.unit:
        return not between
    return bool(factor(value.unit, unit)) and not any(factor(c.unit, unit) for c in between)


def _holds_flags(table: Table, column: Column) -> bool:
    return not column.unit and holds_flags(table[column], YES + NO + _SIGNS)
