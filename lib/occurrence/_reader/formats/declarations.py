"""What the user says of a file: which of its tables to read, and where its names are.

Each declaration knows the option that gives it, as a second file has other options or none, and
a message must not offer a cure that its reader cannot use.
"""

import re
from dataclasses import dataclass
from typing import Literal

from occurrence._common.errors import InputError
from occurrence._common.options import column_option, option
from occurrence._reader.formats.rows import HEAD_ROWS


class WrongHeaderError(InputError):
    """The declared header does not suit the table."""


@dataclass(frozen=True)
class SheetChoice:
    """One of a file's tables, by its name or its number. None takes the first."""

    value: str | int | None = None
    option_name: str | None = None

    def cure(self) -> str:
        """How to read another table."""
        if self.option_name is None:
            return "to read another, save it in a file of its own"
        return f"{option(self.option_name)} picks another"


@dataclass(frozen=True)
class HeaderChoice:
    """The number of the row that holds the names, or "none". None leaves it to be found."""

    value: int | Literal["none"] | None = None
    option_name: str | None = None

    @classmethod
    def parse(cls, given: object, option_name: str | None) -> "HeaderChoice":
        """Takes a number as text too, which is what a terminal delivers."""
        if given is None:
            return cls(None, option_name)
        text = str(given).strip().lower()
        if text == "none":
            return cls("none", option_name)
        if re.fullmatch(r"0*[1-9][0-9]{0,15}", text):
            return cls(int(text), option_name)
        name = option_name or "header"
        raise InputError(
            f"{option(name)} takes the number of the line that holds the names, counted from 1, "
            f"not {given!r}. For a table with no names, give {option(name, 'none')}."
        )

    @property
    def rows_above(self) -> int:
        """How many rows are declared to stand above the names."""
        return self.value - 1 if isinstance(self.value, int) else 0

    @property
    def head_rows(self) -> int:
        """How many rows must be looked at to read the header."""
        return self.rows_above + HEAD_ROWS

    def spelt(self, value: int | str | None) -> str:
        """The option with this value, ready to paste."""
        return option(self.option_name or "header", value)

    def refusal(self, reason: str) -> WrongHeaderError:
        """The error for a declaration that is wrong."""
        return WrongHeaderError(f"{self.spelt(self.value)}: {reason}")

    def cure_for_no_names(self) -> str:
        """What to do about a table that may have no row of names."""
        if self.option_name is None:
            return "If the table has no row of names, add one."
        return (
            f"If the table has no row of names, give {self.spelt('none')}, and each column by its "
            f"number, as in {column_option('flux', '#2:mJy')}."
        )

    def cure_for_names_in(self, number: int) -> str:
        """What to do if this row holds the names."""
        if self.option_name is None:
            return f"If row {number} holds the names, start each with a letter."
        return f"If row {number} holds the names, give {self.spelt(number)}."

    def refuse_for(self, format: str) -> None:
        """Refuse any declaration, for a format that has no row of names."""
        if self.value is not None:
            raise self.refusal(
                f"this format ({format}) names its own columns, so leave the option out. Any "
                f"column can still be given by its number, as in {column_option('flux', '#2')}."
            )


UNDECLARED = HeaderChoice()
