"""A table whose columns have roles: what later steps read, with errors that point at the cell."""

import re
from dataclasses import dataclass, field
from functools import cached_property
from typing import NoReturn

import numpy as np
import pandas as pd

from occurrence._common.arrays import Array
from occurrence._common.errors import InputError
from occurrence._common.options import column_option, option
from occurrence._common.typed import BLANKS
from occurrence._method.distances import Distances
from occurrence._reader.cells import LIMIT_MARK, as_text, holds_only
from occurrence._reader.columns.blanks import cure_for_code
from occurrence._reader.columns.cures import SURVEY_COLUMNS, naming
from occurrence._reader.columns.role_names import FLAG_ROLES, FLUX_ROLES, Roles
from occurrence._reader.table import Table

_UNTIDY = "  |[\t\n\xa0^†‡§]"
_SPACES = "[ \t\n\xa0]+"
_FOOTNOTE = r"(\S) ?(?:\^\S{1,5}|[†‡§]+)$"  # after the last letter of a name


@dataclass(frozen=True)
class Rows:
    """A table's rows, with a column for each role. `conversion.read_role` gives a role's numbers.

    Attributes
    ----------
    table : Table
        The cells. Its notes gain what is assumed in reading them.
    roles : dict of str to Column
        The column for each role that has one.
    common_pc : float or None
        One distance, in pc, that serves for every row.
    prior_unit : str or None
        The prior's unit, which settles whether a flux on an area fades.
    option_name : str or None
        The option that chooses this table's columns, for cures. None if there is none.
    already_read : dict
        The distances, once they have been read, so that no warning of them comes twice.
    """

    table: Table
    roles: Roles
    common_pc: float | None = None
    prior_unit: str | None = None
    option_name: str | None = SURVEY_COLUMNS
    already_read: dict[str, Distances] = field(default_factory=dict, init=False, repr=False)

    def __len__(self) -> int:
        return len(self.table.cells)

    @cached_property
    def names(self) -> pd.Series:
        """Each row's name, without footnote marks or odd spaces. Else "row 1", "row 2", …"""
        if "name" not in self.roles:
            return "row " + self.table.cells.index.to_series().astype("str")
        names = as_text(self.cells("name"))
        if names.str.contains(_UNTIDY).any():  # one search is quicker than two replacements
            names = names.str.replace(_SPACES, " ", regex=True)
            names = names.str.replace(_FOOTNOTE, r"\1", regex=True)
        return names

    def cells(self, role: str) -> pd.Series:
        """The cells of the column with this role."""
        return self.table[self.roles[role]]

    def has_values(self, role: str) -> bool:
        """Whether a column has this role, and is not all blank."""
        return role in self.roles and not holds_only(self.cells(role), BLANKS)

    @cached_property
    def signal_role(self) -> str:
        """The role whose unit sets the kind of signal: the first that holds any values."""
        for role in FLUX_ROLES:
            if self.has_values(role):
                return role
        return "flux"

    def check(self, role: str, bad: Array, cause: str) -> None:
        """Refuse the table if any row is `bad`."""
        if bad.any():
            self.refuse(role, bad, cause)

    def refuse(self, role: str, bad: Array, cause: str) -> NoReturn:
        """Raise an InputError that quotes the role's cell in the first `bad` row."""
        first = int(np.argmax(bad))
        place = f"Row {self.table.cells.index[first]}"
        if "name" in self.roles and self.names.iloc[first]:
            place += f" ({self.names.iloc[first][:60]})"
        cell = ""
        if role in self.roles:
            cell = as_text(self.cells(role).iloc[[first]]).iloc[0]
            place += f", column {self.roles[role].header!r}, holds {cell[:40]!r}"

        message = f"{place}: {cause}."
        count = int(np.sum(bad))
        if count > 1:
            message += f" In all, {count:,} rows do."
        needs_a_value = role in ("name", "components", *FLAG_ROLES)
        can_be_blank = self.option_name == SURVEY_COLUMNS and not needs_a_value
        if can_be_blank and not bad.all():
            message += self._cure_for_cell(role, cell[:40])
        raise InputError(message)

    def _cure_for_cell(self, role: str, cell: str) -> str:
        """A word such as uplim is no mere blank: to empty it would lose a non-detection."""
        if not re.search(LIMIT_MARK, cell) or role not in FLUX_ROLES:
            return cure_for_code(cell)
        has_depth = "rms" in self.roles or ("limit" in self.roles and role != "limit")
        if role in ("flux", "limit"):
            return cure_for_code(cell) if has_depth else ""
        flag = column_option("limit_flag", f"{self.table.name_of(self.roles[role])}:{cell}")
        return f" If {cell} marks a limit, give {flag} and {option('blank', cell)}."

    def refuse_unit(self, role: str, examples: str) -> NoReturn:
        """Raise an InputError that asks for the role's unit, with `examples` that would do."""
        column = self.roles[role]
        cause = "has no unit"
        if column.unit:
            cause = f"is in {column.unit!r}, which is no unit for its role"
        cure = naming(self.option_name, role, self.table.name_of(column), "UNIT")
        message = (
            f"The column {column.header!r} ({role}) {cause}, and units are never guessed. "
            f"Give one, such as {examples}, with {cure}."
        )
        if role == "flux":
            message += " A conversion goes in the unit, as in 8e-12 erg/s/cm2."
        if self.table.unit_doubt:
            message = f"{self.table.unit_doubt} {message}"
        raise InputError(message)
