"""What every result can do: show itself, draw itself, and make a table.

A result is a frozen dataclass that holds its numbers. It subclasses `Result`, and has:

    provenance    a field: the survey's own, with the analysis's options
    table()       its numbers, unrounded
    to_dict()     its JSON, if it has a command
    _words()      its sentences
    _tables()     its tables for a manuscript, the main one first; `latex.plain_table` makes one
    _shown()      the table to show, if that is not the main one
    _draw(ax)     its figure, if it has one; given axes, only its main panel
    _has_figure   a property, if it has a figure only for some surveys

A table's notes explain only what it holds. Its `caveats` are the survey's own, and those that
`errors.noting_caveats` gathered while the result was computed.
"""

from __future__ import annotations

import json
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import TYPE_CHECKING, Any

import pandas as pd

from occurrence._common.errors import InputError, UnavailableError
from occurrence._common.types import FilePath
from occurrence._drawing.style import styled
from occurrence._report.files import csv_bytes, write_files
from occurrence._report.jupyter import as_html
from occurrence._report.latex import Table

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

_MOST_ROWS_SHOWN = 36


class Result:
    """An answer that shows itself in Jupyter and in ``print``, and has a figure and a table.

    Rates are fractions in attributes and in `table`, and in per cent in what is shown or written.
    Every result can be pickled and copied, and ``hasattr`` is false for what it lacks.

    A survey may be unable to answer a question, as when it has no fluxes. The result then shows
    the reason, and raises it as an `InputError` if it is asked for a plot or a table.

    Attributes
    ----------
    provenance : dict
        How it was made: the input's name and SHA-256, the options, and the version.
    """

    provenance: dict[str, Any]
    _draw: Callable[..., Axes | Figure] | None = None

    if TYPE_CHECKING:  # only the results that have a command define it

        def to_dict(self) -> dict[str, Any]: ...

    def table(self) -> pd.DataFrame:
        """Give the result's numbers at full precision.

        Returns
        -------
        pandas.DataFrame
            The numbers, unrounded. Rates and probabilities are fractions.
        """
        raise UnavailableError(self._lacks("table"))

    @property
    def data(self) -> pd.DataFrame:
        """The main table as its CSV file has it: rounded, and with rates in per cent."""
        return self._main_table().data

    def plot(self, ax: Axes | None = None) -> Axes | Figure:
        """Draw the result's figure, sized for a journal.

        Parameters
        ----------
        ax : matplotlib.axes.Axes, optional
            Where to draw the main panel. The default is a new figure, with every panel.

        Returns
        -------
        matplotlib.axes.Axes or matplotlib.figure.Figure
            The axes, to restyle, or the Figure if there are several panels. Either can be saved
            with ``.figure.savefig("rate.pdf")``.
        """
        if self._draw is None or not self._has_figure:
            raise InputError(self._lacks("figure"))
        with styled():
            return self._draw(ax)

    def to_latex(
        self,
        path: FilePath | None = None,
        *,
        caption: str | None = None,
        label: str | None = None,
        wide: bool | None = None,
    ) -> str:
        """Make the main table for a manuscript.

        It compiles under article, mnras, and AASTeX 6 and 7, with the packages booktabs,
        longtable and graphicx. A comment at its head records the `provenance`.

        Parameters
        ----------
        path : str or path-like, optional
            A file to write it to. The table then also has the label ``tab:`` and the file's name.
        caption : str, optional
            Your own caption, in LaTeX. It is not escaped.
        label : str, optional
            Your own label, such as ``"tab:young"``, in place of the usual ones.
        wide : bool, optional
            True spans both columns of the page, as a ``table*``, and False takes one. By default a
            table takes one column if it fits. One that is too long for a page always spans both.

        Returns
        -------
        str
            The LaTeX.
        """
        file = None if path is None else Path(path).expanduser()
        latex = self._main_table().as_asked(file, caption, label, wide).latex(self.provenance)
        if file is not None:
            write_files({file: latex.encode()})
        return latex

    def __repr__(self) -> str:
        shown = self._shown()
        words = "\n".join(self._words())
        if shown.empty:
            return words
        return f"{shown.to_string(index=False)}\n\n{words}"

    def _repr_html_(self) -> str:
        shown = self._shown()
        if shown.empty:
            return as_html(self._words())
        return as_html(self._words(), shown.to_html(index=False, max_rows=_MOST_ROWS_SHOWN))

    def _words(self) -> Sequence[str]:
        raise NotImplementedError

    def _tables(self) -> Sequence[Table]:
        raise NotImplementedError

    def _shown(self) -> pd.DataFrame:
        return self._tables()[0].shown()

    @property
    def _has_figure(self) -> bool:
        return self._draw is not None

    def _main_table(self) -> Table:
        tables = self._tables()
        if not tables:
            raise UnavailableError(self._lacks("table"))
        return tables[0]

    def _lacks(self, part: str) -> str:
        """A refusal. The result's own words give the reason."""
        return " ".join([f"There is no {part} of this.", *self._words()])


@dataclass(frozen=True, eq=False, repr=False)
class Unanswered(Result):
    """The reason why a survey cannot answer a question. It has no table and no figure."""

    _reason: str
    provenance: dict[str, Any] = field(default_factory=dict)

    def _words(self) -> Sequence[str]:
        return [self._reason]

    def _tables(self) -> Sequence[Table]:
        return []

    def _shown(self) -> pd.DataFrame:
        return pd.DataFrame()


def recorded_csv(data: pd.DataFrame, record: Mapping[str, object]) -> bytes:
    """A CSV file whose last column says how it was made."""
    return csv_bytes(data.assign(provenance=json.dumps(record, default=str)))


def table_files(
    paths: Iterable[Path], result: Result, caption: str | None, label: str | None
) -> dict[Path, bytes]:
    """The result's main table for each path, as LaTeX or CSV by its suffix."""
    files = {}
    for path in paths:
        if path.suffix.lower() == ".tex":
            table = result._main_table().as_asked(path, caption, label, wide=None)
            files[path] = table.latex(result.provenance).encode()
        else:
            files[path] = recorded_csv(result.data, result.provenance)
    return files
