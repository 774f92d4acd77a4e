"""Which column plays which role."""

import re
from collections.abc import Iterable, Mapping
from dataclasses import replace
from difflib import get_close_matches

from occurrence._errors import InputError, listing, warn
from occurrence._method.distances import DISTANCE_ROLES
from occurrence._reading.cells import ABOVE, BELOW, BLANKS, NO, YES, is_among
from occurrence._reading.table import Column, Table, loose
from occurrence._reading.units import factor, signal_of

FLUX_ROLES = ("flux", "flux_err", "rms", "limit")
ROLES = ("name", *FLUX_ROLES, "limit_flag", "detected", *DISTANCE_ROLES, "completeness")
Choice = str | Mapping[str, str] | Iterable[str] | None
Roles = dict[str, Column]

_NAMES = (
    "name sourcename objectname targetname starname objname source object target star "
    "designation identifier mainid sourceid objectid objid id planet galaxy system index"
)
_ERROR = "(?:err|error|unc|uncertainty|sigma|σ|sig)"
_LIMIT = (
    r"(?:\d(?:sigma|sig|σ))?(?:upperlimit|upperlim|uplim|ulim|ul|limit|lim)(?:\d(?:sigma|sig|σ))?"
)
# Each role's patterns, best first. {flux} stands for the name of the column with that role.
_PATTERNS = {
    "name": _NAMES.split(),
    "flux": ["flux|fluxdensity|depth|signal|[sf](?:nu|ν)"],
    "flux_err": [f"(?:e|d|δ|{_ERROR})(?:{{flux}}|flux)|(?:{{flux}}|flux)(?:e|{_ERROR})"],
    "rms": ["{flux}rms|rms{flux}", "(?:local|image|map)?(?:rms|noise|rmsnoise)|σrms|sigmarms"],
    "limit_flag": [
        "l{flux}",
        f"(?:{{flux}}|flux)?(?:is{_LIMIT}|{_LIMIT}flag)|censored|nondetection|undetected",
    ],
    "limit": [f"{{flux}}{_LIMIT}|{_LIMIT}{{flux}}", f"(?:flux)?{_LIMIT}|{_LIMIT}flux"],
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
        taken = {column.position for column in roles.values()}
        free = [column for column in table.columns if column.position not in taken]
        found = _by_name(role, free, roles) or _by_context(role, table, free, roles)
        if len(found) > 1:
            raise InputError(
                f"The {role} column is ambiguous: it could be "
                f"{listing([repr(column.header) for column in found])}. "
                f'Choose one, as in --column "{role}={found[-1].header}".'
            )
        if found and role == "limit" and _holds_flags(table, found[0]):
            roles.setdefault("limit_flag", found[0])
        elif found:
            roles[role] = found[0]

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
        if error and not error.unit and role in roles:
            roles[f"{role}_err"] = replace(error, unit=roles[role].unit)
    if "flux" in roles and "detected" not in roles:
        _warn_of_unused(table, roles, chosen)
    return roles


def _chosen(table: Table, role: str, text: str) -> Column:
    name, colon, unit = text.rpartition(":")
    if not colon or table.matches(text):
        return table.find(text, f"--column {role}")
    column, unit = table.find(name, f"--column {role}"), unit.strip() or "fraction"
    scale = factor(column.unit, unit) if column.unit and factor(unit, unit) else None
    if scale and abs(scale - 1) > 1e-9:
        warn(f"The file gives {column.header!r} in {column.unit}; --column overrides it: {unit}.")
    return replace(column, unit=unit)


def _by_name(role: str, free: list[Column], roles: Roles) -> list[Column]:
    def stem(column: Column) -> str:
        return loose(re.sub(r"\(.*?\)|\[.*?\]", "", column.name))

    # Errors and limits pair up with a flux by its whole name, band and all.
    known = dict.fromkeys(("flux", "parallax", "distance"), "(?!)")
    known |= {base: re.escape(loose(roles[base].name)) for base in known if base in roles}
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
        other = re.compile(rf"^[eE]_|(?i:{_ERROR}(?![a-z])|rms|noise|lim|(?<![a-z])ul(?![a-z])|±)")
        return [
            column
            for column in free
            if not other.search(column.name)
            and (
                getattr(signal_of(column.unit), "fades", False)
                or re.search(r"(flux|depth)(density)?$", loose(column.name))
            )
        ]
    base = roles.get(role.removesuffix("_err") if role != "limit_flag" else "flux")
    if base and role.endswith("_err"):
        pattern = rf"{_ERROR}|e{re.escape(loose(base.name)[1:])}"
        return [
            column
            for column in free
            if column.position == base.position + 1
            and (re.fullmatch(pattern, loose(column.name)) or column.name in ("±", "+/-"))
        ]
    if base and role == "limit_flag":
        return [
            column
            for column in free
            if (column.position == base.position - 1 or "flag" in loose(column.name))
            and not column.header.startswith("l_")
            and _holds_only(table, column, (*BELOW, *ABOVE, *BLANKS, "="))
            and is_among(table[column], BELOW + ABOVE).any()
        ]
    return []


def _holds_only(table: Table, column: Column, words: tuple[str, ...]) -> bool:
    cells = table[column]
    return bool(is_among(cells.iloc[:100], words).all() and is_among(cells, words).all())


def _holds_flags(table: Table, column: Column) -> bool:
    return not column.unit and _holds_only(table, column, (*YES, *NO, *BELOW, *ABOVE, *BLANKS, "="))


def _warn_of_unused(table: Table, roles: Roles, chosen: dict[str, str]) -> None:
    """An error or a flag that we overlook would turn non-detections into detections."""
    taken = {column.position for column in roles.values()}
    signal = signal_of(roles["flux"].unit)
    has_noise = bool({"rms", "flux_err"} & {*roles, *chosen})
    has_limits = bool({"limit", "limit_flag"} & {*roles, *chosen})
    for column in (column for column in table.columns if column.position not in taken):
        name = loose(column.name)
        alike = not column.unit or signal_of(column.unit) is signal
        if re.search("^(?:par|plx|dist|ra|de|mass)", name) or not alike:
            continue
        if not has_noise and re.search(f"{_ERROR}|rms|noise", name):
            cure = f'--column "flux_err={column.header}"'
        elif not has_limits and re.search("flag|limit|upper|detect", name):
            cure = f'--column "ROLE={column.header}", with limit, limit_flag or detected as ROLE'
        else:
            continue
        warn(f"The column {column.header!r} was not used. If it bears on the flux, give {cure}.")
