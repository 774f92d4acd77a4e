"""Where a header, a note or the prior's unit speaks against the usual reading of a column."""

import re

from occurrence._common.errors import TableWarning, warn
from occurrence._common.options import column_option, option
from occurrence._reader.columns.rows import Rows
from occurrence._reader.columns.signals import is_overruled, read_signal

# One digit and a σ, with any LaTeX between them: 3σ, 5-sigma, $3\sigma$, 3sig.
_SIGMAS = r"(?<![a-z\d.])(\d)[\s$\\{}~,_-]*(?:sig(?:ma)?(?![a-z])|σ)"
_SIGMAS_THEN_LIMIT = _SIGMAS + r"[\s$}]*(?:upper[ -])?limit"  # "5σ upper limits"
_LIMIT_THEN_SIGMAS = r"limits? (?:are|is|at)[a-z $]{0,20}" + _SIGMAS  # "limits are at 5σ"


def names_several_sigmas(header: str) -> bool:
    """Whether a header speaks of 2σ or more, as that of a limit would."""
    return bool(_sigmas_in(header) - {1})


def warn_of_other_sigmas(rows: Rows, limit_sigma: float) -> None:
    """Where the file itself says that its limits or errors are not what we take them for."""
    stated = _stated_sigmas_of_limits(rows)
    if stated and limit_sigma not in stated and "limit_sigma" not in rows.roles:
        warn(
            f"The table says {max(stated)}σ limits, which were read as {limit_sigma:g}σ "
            f"({option('limit_sigma')}).",
            TableWarning,
        )
    for role in ("rms", "flux_err"):
        column = rows.roles.get(role)
        if column is not None and names_several_sigmas(column.header):
            warn(
                f"{column.header!r} was read as 1σ. If it is more, give {column_option(role, '')} "
                f"and {column_option('limit', column.header)}, with its {option('limit_sigma')}.",
                TableWarning,
            )


def warn_if_overruled(rows: Rows) -> None:
    """Where the prior's unit has settled whether a flux on an area fades."""
    if not is_overruled(rows):
        return
    role = rows.signal_role
    column = rows.roles[role]
    opening = f"As the prior is in {rows.prior_unit}, {column.header!r} was read as a flux at the"
    choice = f"{rows.table.name_of(column)}:{column.whole_unit}"
    if read_signal(rows).fades:
        cure = column_option(role, f"{choice} at telescope")
        message = f"{opening} telescope, which fades. If so, confirm it with {cure}."
    else:
        cure = column_option(role, f"{choice} at source")
        message = (
            f"{opening} source, and no distance is used. If so, confirm it with {cure}. If it is "
            "a flux at the telescope, the prior has the wrong dimension: give a luminosity."
        )
    warn(message, TableWarning)


def _stated_sigmas_of_limits(rows: Rows) -> set[int]:
    """By the header of the limits, or else by the text around the table."""
    if "limit" in rows.roles:
        in_header = _sigmas_in(rows.roles["limit"].header)
        if in_header:
            return in_header
    context = rows.table.context
    return _sigmas_in(context, _SIGMAS_THEN_LIMIT) | _sigmas_in(context, _LIMIT_THEN_SIGMAS)


def _sigmas_in(text: str, pattern: str = _SIGMAS) -> set[int]:
    return {int(digit) for digit in re.findall(pattern, text, re.IGNORECASE)}
