"""A table as it was found: headers, units and cells, with no meaning attached yet."""

import re
import unicodedata
from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from typing import Any

import pandas as pd

from occurrence._common.errors import InputError, listing
from occurrence._survey.columns.units import MAGNITUDE, NATURAL, split_header, split_logarithm

ARRAYS = "arrays of several values"  # stands for the unit and the cells of such a column
_LOGARITHM = re.compile(r"(?<![a-z])(?:log|(?-i:[lL]g)|lg(?:l|(?![a-z]))|dex(?![a-z]))", re.I)
_NATURAL_LOGARITHM = re.compile(
    r"(?<![A-Za-z])(?:(?:ln|Ln)(?![a-z])|LN(?![A-Za-z])|ln(?=flux|lum)|[lL]og_?e(?![A-Za-z])"
    r"|(?i:nat(?:ural)?[ _]?log))"
)
_PLACE = re.compile(r"(?i)(.*?)\s+at (?:the )?(source|telescope)")


def loose(text: str) -> str:
    """What is left of a name without its case, spaces and punctuation."""
    return re.sub(r"[\W_]+", "", unicodedata.normalize("NFKC", text).casefold())


@dataclass(frozen=True)
class Column:
    position: int
    header: str
    name: str  # the header without its unit
    unit: str | None
    logarithmic: bool = False
    mark: str | None = None  # for a flag, the text that the user says means yes
    magnitude: bool = field(default=False, repr=False)  # logarithmic, with `unit` its zero point
    declared: bool = field(default=False, repr=False)  # the unit is not just the header's words
    natural: bool = field(default=False, repr=False)  # logarithmic, to the base e
    fades: bool | None = field(default=None, repr=False)  # where the user has said

    @property
    def dex(self) -> float:
        """For a column of logarithms, the dex in a step of 1."""
        if self.magnitude:
            return MAGNITUDE
        if self.natural:
            return NATURAL
        return 1.0

    @classmethod
    def of(cls, position: int, header: Any, unit: str | None = None) -> "Column":
        header = " ".join(str(header).split())
        name, header_unit = split_header(header)
        logarithmic = bool(_LOGARITHM.search(f"{header} {unit or header_unit}"))
        # Ln alone is as likely a luminosity as the logarithm of nothing.
        natural = bool(_NATURAL_LOGARITHM.search(f"{header} {unit or ''}")) and loose(name) != "ln"
        column = cls(position, header, name, None, logarithmic or natural)
        column = replace(column, declared=bool(unit), natural=natural)
        return column.in_unit(unit or header_unit or "")

    def in_unit(self, text: str) -> "Column":
        """A column of logarithms stays one, and a plain unit says what they are logarithms of."""
        place = _PLACE.fullmatch(text)
        if place:
            return replace(self.in_unit(place[1]), fades=place[2].lower() == "telescope")
        unit, dex = split_logarithm(text)
        if dex is None:
            return replace(self, unit=unit or None)
        column = replace(self, unit=unit or None, logarithmic=True)
        return replace(column, magnitude=dex == MAGNITUDE, natural=dex == NATURAL)


@dataclass(frozen=True)
class Table:
    columns: list[Column]
    cells: pd.DataFrame  # labelled by position, and by the row number that messages quote
    format: str
    notes: list[str] = field(default_factory=list)  # what was skipped or assumed in reading
    decimal_comma: bool = False  # whether the format itself suggests it
    context: str = ""  # the file's text around the table, where a caption or a note may be
    unit_doubt: str = ""  # why some columns may lack a unit that the file gives
    unmatched_units: tuple[str, ...] = ()  # those that could be given to no column

    @classmethod
    def of(
        cls, frame: pd.DataFrame, format: str, units: Iterable[str | None] = (), **more: Any
    ) -> "Table":
        given = dict(enumerate(units))
        columns = [Column.of(i, header, given.get(i)) for i, header in enumerate(frame.columns)]
        return cls(columns, frame.set_axis(range(len(columns)), axis=1), format, **more)

    def __getitem__(self, column: Column) -> pd.Series:
        return self.cells[column.position]

    def take(self, rows: Any) -> "Table":
        return replace(self, cells=self.cells.iloc[rows])

    def matches(self, wanted: str) -> list[Column]:
        """The columns of this name, by the strictest comparison that finds any."""
        wanted = " ".join(wanted.split())
        if re.fullmatch(r"#\d+", wanted):
            return [column for column in self.columns if wanted == f"#{column.position + 1}"]
        bare = loose(re.sub(r"\\(?:rm|mathrm|text)", "", wanted))
        for found in (
            [column for column in self.columns if wanted in (column.header, column.name)],
            [column for column in self.columns if bare and bare == loose(column.header)],
            [column for column in self.columns if bare and bare == loose(column.name)],
        ):
            if found:
                return found
        return []

    def find(self, wanted: str, option: str) -> Column:
        found = self.matches(wanted)
        if not found:
            raise InputError(f"{option}: there is no column {wanted!r}. {self.offer()}")
        if len(found) > 1:
            raise InputError(
                f"{option}: {wanted!r} is ambiguous. Give the whole header or the number of one "
                f"of {listing([f'#{c.position + 1} {c.header!r}' for c in found])}."
            )
        return found[0]

    def offer(self) -> str:
        headers = listing([repr(column.header) for column in self.columns], 40)
        return f"The columns are {headers}. {self.unit_doubt}".strip()
