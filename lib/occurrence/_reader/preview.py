"""How a table was understood: its columns, and a few of its rows beside their cells."""

from __future__ import annotations

from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd

from occurrence._common import notation
from occurrence._common.arrays import Array
from occurrence._reader.cells import as_text
from occurrence._reader.columns.rows import Rows
from occurrence._reader.objects.account import describe_unit
from occurrence._report import latex
from occurrence._report.escaping import escape
from occurrence._report.jupyter import as_html
from occurrence._report.paths import VERSION
from occurrence._report.result import Result
from occurrence._survey.figure import draw_survey
from occurrence._survey.survey import Survey

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_EXAMPLES = 4  # of detections, and as many of non-detections
_LONG_DECIMALS = r"(\.0*[1-9]\d{4})\d{3,}"  # as a computed column has
_LINE_WIDTH = 120  # characters


@dataclass(frozen=True, eq=False, repr=False)
class Preview(Result):
    """A few rows of a table, as they were written and as they were read: see `Survey.preview`.

    Attributes
    ----------
    provenance : dict
        The input's name and hash, the options that it was read with, and the version.
    """

    _survey: Survey
    _rows: Rows  # one for each of its objects

    @property
    def provenance(self) -> dict[str, Any]:  # type: ignore[override]
        """The input's name and hash, every option, and the version of this library."""
        return self._survey.provenance | {"version": VERSION}

    def table(self) -> pd.DataFrame:
        """Give the rows that are shown, as they were read.

        Returns
        -------
        pandas.DataFrame
            Each one's ``row`` in the table, ``name`` and ``detected``, and then its ``flux``,
            ``rms``, nominal ``distance`` in pc, ``luminosity`` if it is detected, and
            ``threshold`` as a luminosity. A table with its own ``completeness`` has that instead.
        """
        examples = self._survey[self._picked]
        objects = examples.objects
        table = objects[["name", "detected"]].copy()
        table.insert(0, "row", self._rows.table.cells.index[self._picked])
        if examples._signal is None:
            return table.assign(completeness=objects["completeness"])
        seen = examples._observations("A preview")
        return table.assign(
            flux=seen.flux,
            rms=seen.rms,
            distance=seen.distances.nominal,
            luminosity=seen.luminosity,
            threshold=seen.depth,
        )

    def to_dict(self) -> dict[str, Any]:
        """Give everything as plain Python, as ``occurrence show --json`` prints it.

        Returns
        -------
        dict
            The counts ``n`` and ``detected``; each role's ``header`` and ``unit`` under
            ``columns``; the ``flux_unit`` and ``luminosity_unit``; the rows of `table` with their
            ``cells``, as ``examples``; the ``description``; and the ``provenance``.
        """
        survey = self._survey
        table = self.table().replace(np.inf, np.nan)
        table = table.astype(object).where(table.notna(), None)
        examples = table.assign(cells=self._cells().to_dict("records")).to_dict("records")
        columns = {
            role: {"header": column.header, "unit": describe_unit(column)}
            for role, column in self._rows.roles.items()
        }
        return {
            "n": len(survey),
            "detected": int(survey.detected.sum()),
            "columns": columns,
            "flux_unit": survey.flux_unit,
            "luminosity_unit": survey._signal.luminosity_unit if survey._signal else None,
            "examples": examples,
            "description": survey.description,
            "provenance": self.provenance,
        }

    @property
    def _picked(self) -> Array:
        """The positions of the examples."""
        detected = self._survey.detected
        return np.concatenate(
            [_spread(np.flatnonzero(detected)), _spread(np.flatnonzero(~detected))]
        )

    def _cells(self) -> pd.DataFrame:
        """The examples' cells in each column that has a role, but for the names."""
        table = self._rows.table.take(self._picked)
        columns = [column for role, column in self._rows.roles.items() if role != "name"]
        cells = {column.header: as_text(table[column]) for column in columns}
        return pd.DataFrame(cells).reset_index(drop=True)

    def _as_read(self) -> pd.DataFrame:
        """The examples in words and round numbers."""
        table = self.table()
        read = {"Detected": np.where(table["detected"], "yes", "no")}
        signal = self._survey._signal
        if signal is None:
            return pd.DataFrame(read).assign(Completeness=table["completeness"].map(_printed))

        read["Flux"] = table["flux"].map(_printed)
        read["Noise"] = table["rms"].map(_printed)
        if table["distance"].notna().any():
            read["pc"] = table["distance"].map(_printed)
        limits = ("< " + table["threshold"].map(_printed)).replace("< ", "no distance")
        read["L"] = table["luminosity"].map(_printed).where(table["detected"], limits)
        return pd.DataFrame(read)

    def __repr__(self) -> str:
        counts, *notes = self._words()
        roles = self._roles().to_string(index=False)
        rows = self._shown().to_string(line_width=_LINE_WIDTH)
        return "\n\n".join([counts, roles, rows, "\n".join(notes)]).strip()

    def _repr_html_(self) -> str:
        counts, *notes = self._words()
        tables = self._roles().to_html(index=False) + self._shown().to_html()
        return as_html([counts]) + as_html(notes, tables)

    def _roles(self) -> pd.DataFrame:
        rows = [
            [role, column.header, describe_unit(column) or ""]
            for role, column in self._rows.roles.items()
        ]
        return pd.DataFrame(rows, columns=["Role", "Column", "Unit"])

    def _shown(self) -> pd.DataFrame:
        cells = self._cells()
        filled = cells.loc[:, (cells != "").any()].replace(_LONG_DECIMALS, r"\1…", regex=True)
        shown = pd.concat({"As read": self._as_read(), "As written": filled}, axis=1)
        return shown.set_axis(list(self.table()["name"]))

    def _words(self) -> list[str]:
        lines = self._survey.description.splitlines()
        counts, *notes = [line for line in lines if not line.startswith("Columns:")]  # shown apart
        if "name" not in self._rows.roles:
            notes.append("There are no names, so each row is an object.")
        if len(self._picked) < len(self._survey):
            notes.insert(0, f"{len(self._picked)} of the objects are shown.")
        return [counts, *self._units(), *notes]

    def _units(self) -> list[str]:
        signal = self._survey._signal
        if signal is None:
            return []
        flux_unit = notation.unit(signal.flux_unit)
        if signal.fades:
            luminosity_unit = notation.unit(signal.luminosity_unit)
            units = f"Flux and noise are in {flux_unit}, and L is in {luminosity_unit}."
        elif signal.flux_unit == "fraction":
            units = "Flux, noise and L are plain fractions."
        else:
            units = f"Flux, noise and L are in {flux_unit}."
        if self._survey._quantity != "luminosity":
            units += f" L is the {self._survey._quantity}."
        snr = self._survey.snr
        return [f"{units} The L of a non-detection is its threshold, {snr:g} times its noise."]

    def _tables(self) -> list[latex.Table]:
        data = self.table()
        columns = [latex.text("Object", data["name"])]
        columns += [latex.text(header, cells) for header, cells in self._as_read().items()]
        notes = escape(" ".join(self._units()))
        return [latex.Table("preview", "A few of the objects.", [columns], notes, data)]

    def _draw(self, ax: Axes | None) -> Axes:
        return draw_survey(self._survey, ax)


def _spread(positions: Array) -> Array:
    """A few of the positions, from the first to the last."""
    count = min(len(positions), _EXAMPLES)
    return np.asarray(positions[np.linspace(0, len(positions) - 1, count).astype(int)])


def _printed(value: float) -> str:
    return "" if np.isnan(value) else notation.number(value)
