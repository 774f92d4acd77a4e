"""What every result can do: show itself, draw itself, and make a table."""

import json
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field
from os import PathLike
from pathlib import Path
from typing import Any

import pandas as pd

from occurrence._common.errors import InputError, UnavailableError
from occurrence._report.files import csv_bytes, write_files
from occurrence._report.latex import Table
from occurrence._report.prose import as_html
from occurrence._report.style import Axes, pyplot, styled


class Result:
    """An answer that shows itself in Jupyter and in `print`, and has a figure and a table."""

    provenance: dict[str, Any]  # the input's hash, the options and the version
    _draw: Callable[..., Any] | None = None

    def _words(self) -> Sequence[str]:
        raise NotImplementedError

    def _tables(self) -> Sequence[Table]:
        """The main table first."""
        raise NotImplementedError

    def _shown(self) -> pd.DataFrame:
        return self._tables()[0].shown()

    @property
    def data(self) -> pd.DataFrame:
        """The table as its CSV file has it: rounded, and with rates in per cent."""
        return _main_table(self).data

    def table(self) -> pd.DataFrame:
        """The result's numbers at full precision. Rates and probabilities are fractions."""
        raise UnavailableError(" ".join(["There is no table of this.", *self._words()]))

    def plot(self, ax: Axes = None) -> Any:
        """Draw on `ax` or on new axes, and return those. Several panels come as a Figure."""
        if self._draw is None:
            raise InputError(" ".join(["There is no figure of this.", *self._words()]))
        with styled():
            drawn = self._draw(ax)
        if ax is not None and drawn is not ax:
            pyplot().close(drawn.figure)
            raise InputError("This figure has several panels, so it takes no ax. Leave that out.")
        return drawn

    def to_latex(self, path: str | PathLike[str] | None = None) -> str:
        """The table for a manuscript, which is also written to `path` if that is given."""
        if path is None:
            return _main_table(self).latex(self.provenance)
        file = Path(path).expanduser()
        latex = _main_table(self).saved_as(file).latex(self.provenance)
        write_files({file: latex.encode()})
        return latex

    def __repr__(self) -> str:
        table = "" if (shown := self._shown()).empty else shown.to_string(index=False) + "\n\n"
        return table + "\n".join(self._words())

    def _repr_html_(self) -> str:
        table = "" if (shown := self._shown()).empty else shown.to_html(index=False, max_rows=36)
        return as_html(self._words(), table)


@dataclass(frozen=True, eq=False, repr=False)
class Unanswered(Result):
    """Says why a survey cannot answer a question."""

    _reason: str
    provenance: dict[str, Any] = field(default_factory=dict)

    def _words(self) -> Sequence[str]:
        return [self._reason]

    def _tables(self) -> Sequence[Table]:
        return []

    def _shown(self) -> pd.DataFrame:
        return pd.DataFrame()


@dataclass(frozen=True, eq=False, repr=False)
class Finding(Result):
    """A result made from its parts. With words alone, it says why there is no answer."""

    _said: Sequence[str]
    _made: Sequence[Table] = ()
    _draw: Callable[[Axes], Any] | None = None
    provenance: dict[str, Any] = field(default_factory=dict)
    _rows: pd.DataFrame | int | None = None  # what to show: another table, or so many rows

    def _words(self) -> Sequence[str]:
        return self._said

    def _tables(self) -> Sequence[Table]:
        return self._made

    def _shown(self) -> pd.DataFrame:
        if isinstance(self._rows, pd.DataFrame):
            return self._rows
        return super()._shown()[: self._rows] if self._made else pd.DataFrame()


def _main_table(result: Result) -> Table:
    if not (tables := result._tables()):
        raise UnavailableError(" ".join(["There is no table of this.", *result._words()]))
    return tables[0]


def recorded_csv(data: pd.DataFrame, record: dict[str, Any]) -> bytes:
    return csv_bytes(data.assign(provenance=json.dumps(record, default=str)))


def table_files(paths: Iterable[Path], result: Result) -> dict[Path, bytes]:
    return {
        path: _main_table(result).saved_as(path).latex(result.provenance).encode()
        if path.suffix.lower() == ".tex"
        else recorded_csv(result.data, result.provenance)
        for path in paths
    }
