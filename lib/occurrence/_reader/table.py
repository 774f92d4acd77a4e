"""A table as it was found: headers, units and cells, with no meaning attached yet."""

import re
import unicodedata
from collections.abc import Iterable
from dataclasses import dataclass, field, replace

import pandas as pd
from numpy.typing import ArrayLike

from occurrence._common.errors import InputError, listing
from occurrence._units.units import MAGNITUDE, NATURAL, split_header, split_logarithm

ARRAYS = "arrays of several values"  # stands for the unit and the cells of such a column

_LOGARITHM = re.compile(
    r"""
    (?<![a-z])                     # at the start of a word:
    (?: log
      | (?-i: [lL]g )              # lgS and Lgflux, but not LGS
      | lg (?: l | (?![a-z]) )     # LGL and LG_S
      | dex (?![a-z]) )
    """,
    re.IGNORECASE | re.VERBOSE,
)
_NATURAL_LOGARITHM = re.compile(
    r"""
    (?<![A-Za-z])                  # at the start of a word:
    (?: (?: ln | Ln ) (?![a-z])    # lnF, but not Lnu
      | LN (?![A-Za-z])
      | ln (?= flux | lum )
      | [lL]og_?e (?![A-Za-z])
      | (?i: nat (?:ural)? [ _]? log ) )
    """,
    re.VERBOSE,
)
_UNIT_AT_A_PLACE = re.compile(r"(?i)(?P<unit>.*?)\s+at (?:the )?(?P<place>source|telescope)")
_LATEX_FONT = r"\\(?:rm|mathrm|text)"


def loose(text: str) -> str:
    """What is left of a name without its case, spaces and punctuation."""
    lower_case = unicodedata.normalize("NFKC", text).casefold()
    return re.sub(r"[\W_]+", "", lower_case)


@dataclass(frozen=True)
class Column:
    """What a header, and perhaps the user, says of one column.

    The repr goes into the sha256 of a DataFrame, so any new field must have ``repr=False``.

    Attributes
    ----------
    position : int
        Its place in the table, from 0.
    header : str
        As written, but for runs of spaces.
    name : str
        The header without its unit.
    unit : str or None
        For logarithms, the unit of what they are logarithms of.
    logarithmic : bool
        Whether it holds logarithms of any kind.
    mark : str or None
        For a flag, the text that the user says means yes.
    magnitude : bool
        Whether the logarithms are magnitudes, with `unit` their zero point.
    declared : bool
        Whether the unit comes from the format or the user, and not just from the header's words.
    natural : bool
        Whether the logarithms are to the base e.
    fades : bool or None
        Whether it fades with distance, where the user has said.
    whole_names : tuple of str
        The `loose` header and name that it has in its own file, for its companions to carry.
    is_joined : bool
        Whether it came from a second table.
    """

    position: int
    header: str
    name: str
    unit: str | None
    logarithmic: bool = False
    mark: str | None = None
    magnitude: bool = field(default=False, repr=False)
    declared: bool = field(default=False, repr=False)
    natural: bool = field(default=False, repr=False)
    fades: bool | None = field(default=None, repr=False)
    whole_names: tuple[str, ...] = field(default=(), repr=False)
    is_joined: bool = field(default=False, repr=False)

    @classmethod
    def of(cls, position: int, header: object, unit: str | None = None) -> "Column":
        """The column with this header. A `unit` that the format gives outranks the header's."""
        text = " ".join(str(header).split())
        name, header_unit = split_header(text)
        says_log = bool(_LOGARITHM.search(f"{text} {unit or header_unit}"))
        says_ln = bool(_NATURAL_LOGARITHM.search(f"{text} {unit or ''}"))
        if loose(name) == "ln":  # as likely a luminosity as the logarithm of nothing
            says_ln = False
        column = cls(
            position,
            text,
            name,
            unit=None,
            logarithmic=says_log or says_ln,
            declared=bool(unit),
            natural=says_ln,
            whole_names=(loose(text), loose(name)),
        )
        return column.in_unit(unit or header_unit or "")

    @property
    def number(self) -> str:
        """The name that its place gives it: #1 for the first column."""
        return f"#{self.position + 1}"

    @property
    def dex(self) -> float:
        """For a column of logarithms, the dex in a step of 1."""
        if self.magnitude:
            return MAGNITUDE
        if self.natural:
            return NATURAL
        return 1.0

    @property
    def marks(self) -> tuple[str, ...]:
        """Each text that the user says means yes, as in A|B."""
        if not self.mark:
            return ()
        return tuple(word.strip() for word in self.mark.lower().split("|"))

    @property
    def whole_unit(self) -> str | None:
        """Its unit as an option would give it, with any logarithm."""
        if not self.logarithmic:
            return self.unit
        if self.magnitude:
            return f"mag({self.unit})"
        if self.natural:
            return f"ln({self.unit})"
        return f"dex({self.unit})"

    def as_linear(self) -> "Column":
        """The column without the logarithm of its unit. One in its header, or a bare dex, stays."""
        says_log = _LOGARITHM.search(self.header) or _NATURAL_LOGARITHM.search(self.header)
        if says_log or self.unit in (None, "dex"):
            return self
        return replace(self, logarithmic=False, magnitude=False, natural=False)

    def in_unit(self, text: str) -> "Column":
        """The column in a unit such as `mJy`, `dex(erg/s)` or `erg/s/cm2 at source`.

        A column of logarithms stays one, and a plain unit says what they are logarithms of.
        """
        placed = _UNIT_AT_A_PLACE.fullmatch(text)
        if placed:
            fades = placed["place"].lower() == "telescope"
            return replace(self.in_unit(placed["unit"]), fades=fades)

        unit, dex = split_logarithm(text)
        column = replace(self, unit=unit or None)
        if dex is None:
            return column
        return replace(column, logarithmic=True, magnitude=dex == MAGNITUDE, natural=dex == NATURAL)


@dataclass(frozen=True)
class Table:
    """The columns and cells of one table. ``table[column]`` gives a column's cells.

    Attributes
    ----------
    columns : list of Column
        In the file's order.
    cells : pandas.DataFrame
        Labelled by each column's position, and by the row number that messages quote.
    format : str
        The file's format, for the account.
    notes : list of str
        What was skipped or assumed in reading. Later steps add to it.
    decimal_comma : bool
        Whether the format itself suggests that a comma marks decimals.
    context : str
        The file's text around the table, where a caption or a note may be.
    unit_doubt : str
        Why some columns may lack a unit that the file gives.
    unmatched_units : tuple of str
        The units that could be given to no column.
    lacks_a_name : bool
        Whether the header is a name short, and was matched to the columns from the left.
    """

    columns: list[Column]
    cells: pd.DataFrame
    format: str
    notes: list[str] = field(default_factory=list)
    decimal_comma: bool = False
    context: str = ""
    unit_doubt: str = ""
    unmatched_units: tuple[str, ...] = ()
    lacks_a_name: bool = False

    @classmethod
    def of(
        cls,
        frame: pd.DataFrame,
        format: str,
        units: Iterable[str | None] = (),
        *,
        notes: list[str] | None = None,
        decimal_comma: bool = False,
    ) -> "Table":
        """The table whose headers are the frame's labels, with any `units` in the same order."""
        unit_at = dict(enumerate(units))
        columns = []
        for position, header in enumerate(frame.columns):
            columns.append(Column.of(position, header, unit_at.get(position)))
        cells = frame.set_axis(range(len(columns)), axis=1)
        if notes is None:
            notes = []
        return cls(columns, cells, format, notes, decimal_comma)

    def __getitem__(self, column: Column) -> pd.Series:
        return self.cells[column.position]

    def take(self, rows: ArrayLike | slice) -> "Table":
        """The rows at these positions, or under this mask. They keep their row numbers."""
        return replace(self, cells=self.cells.iloc[rows])

    def matches(self, wanted: str) -> list[Column]:
        """The columns of this name or number, by the strictest comparison that finds any."""
        wanted = " ".join(wanted.split())
        if re.fullmatch(r"#\d+", wanted):
            return [column for column in self.columns if column.number == wanted]

        exact = [column for column in self.columns if column.header == wanted]
        exact = exact or [column for column in self.columns if column.name == wanted]
        if exact:
            return exact

        letters = loose(re.sub(_LATEX_FONT, "", wanted))
        if not letters:
            return []
        by_header = [column for column in self.columns if loose(column.header) == letters]
        if by_header:
            return by_header
        return [column for column in self.columns if loose(column.name) == letters]

    def find(self, wanted: str, option: str) -> Column:
        """The one column of this name. A refusal starts with the `option` that asked for it."""
        found = self.matches(wanted)
        if not found:
            raise InputError(f"{option}: there is no column {wanted!r}. {self.offer()}")
        if len(found) > 1:
            offers = [f"{column.number} {column.header!r}" for column in found]
            raise InputError(
                f"{option}: {wanted!r} is ambiguous. Give the whole header or the number of one "
                f"of {listing(offers)}."
            )
        return found[0]

    def name_of(self, column: Column) -> str:
        """What to call the column in an option, so that no other is found with it."""
        for name in (column.name, column.header):
            if [found.position for found in self.matches(name)] == [column.position]:
                return name
        return column.number

    def offer(self) -> str:
        """A sentence that lists the columns, to end a refusal with."""
        headers = listing([repr(column.header) for column in self.columns], 40)
        return f"The columns are {headers}. {self.unit_doubt}".strip()
