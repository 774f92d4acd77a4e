"""The known emitters' luminosities, and the priors beside them: table 1 and figure 1."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd

from occurrence._catalogue.catalogue import Catalogue, is_added
from occurrence._catalogue.priors import uniform
from occurrence._common.arrays import Array
from occurrence._drawing.style import GREY, PAGE, canvas, line, luminosity_label
from occurrence._method.priors import Prior
from occurrence._report.latex import Table, numbers, text
from occurrence._report.result import Result
from occurrence._survey.survey import Survey
from occurrence.paper._data_columns import (
    ADDED_MARK,
    credit,
    error_column,
    name_column,
    reference_column,
)
from occurrence.paper._published import catalogue_of

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

_NOTES = (
    r"$L_\nu$, in erg\,s$^{-1}$\,Hz$^{-1}$, is recomputed from the flux and distance. "
    "The compilation leaves out WISEP J112254.73+255021.5 and 2MASS J05233822$-$1403022, for want "
    "of a secure quiescent flux. $^a$A floor under varying emission. $^b$Varies a little, with no "
    "strong flares. $^c$Fluxes from resolved imaging are left out, as phase errors can lower "
    "them. The references are for the distance and the flux."
)


def luminosities(catalogue: Survey | None = None) -> Luminosities:
    """Give the table of quiescent luminosities, to which the km prior is fitted.

    Parameters
    ----------
    catalogue : Survey, optional
        What `read_catalogue` returns, for any luminosities that you added to the paper's.

    Returns
    -------
    Luminosities
        Table 1. Its plot is figure 1, which sets the priors beside the measurements.

    Examples
    --------
    >>> import occurrence
    >>> len(occurrence.paper.luminosities().table())
    33
    """
    return Luminosities(catalogue_of(catalogue))


@dataclass(frozen=True, eq=False, repr=False)
class Luminosities(Result):
    """The quiescent luminosities of the known emitters: what `luminosities` returns."""

    _catalogue: Catalogue
    provenance: dict[str, Any] = field(default_factory=dict)

    def table(self) -> pd.DataFrame:
        """Give the measurements as numbers.

        Returns
        -------
        pandas.DataFrame
            A row for each measurement, with the columns of data/quiescent_luminosities.csv.
            ``luminosity``, in erg/s/Hz, and ``log_luminosity`` are recomputed from the flux and
            the distance.
        """
        measured = self._catalogue.luminosities
        return measured.assign(log_luminosity=np.log10(measured["luminosity"]))

    def _words(self) -> list[str]:
        return []

    def _tables(self) -> list[Table]:
        data = self._catalogue.luminosity_cells.copy()
        data["log_luminosity"] = self.table()["log_luminosity"].round(2)
        added = is_added(data)
        marks = [_footnote(row.other_name, row.flux_ref) for row in data.itertuples()]
        marks = list(np.where(added, ADDED_MARK, marks))
        references, key = reference_column(data["distance_ref"], data["flux_ref"])
        columns = [
            name_column(data["name"], marks),
            text("Type", data["spt"]),
            error_column("$d$ (pc)", data["distance_pc"], data["distance_err_pc"]),
            error_column(r"$F_\nu$ ($\mu$Jy)", data["flux_ujy"], data["flux_err_ujy"]),
            numbers(r"$\log_{10} L_\nu$", data["log_luminosity"], 2),
            references,
        ]
        caption = "Quiescent radio luminosities."
        notes = rf"{credit(added.any())} {_NOTES}\par {key}"
        return [Table("quiescent_luminosities", caption, [columns], notes, data)]

    def _draw(self, ax: Axes | None) -> Axes | Figure:
        if ax is not None:
            return self._draw_shares(ax)
        figure, (left, right) = canvas(PAGE, 2.6, columns=2)
        self._draw_shares(left)
        self._draw_densities(right)
        return figure

    def _draw_shares(self, axes: Axes) -> Axes:
        """The cumulative distribution of the measurements, and of each prior."""
        grid = self._grid
        steps = np.concatenate([grid[:1], self._ordered, grid[-1:]])
        staircase = np.append(np.arange(len(self._ordered) + 1) / len(self._ordered), 1)
        axes.step(steps, staircase, where="post", color=GREY, lw=1, label="Kaplan–Meier estimate")
        for number, prior in enumerate(self._priors):
            axes.plot(grid, 1 - prior.sf(grid), label=prior._title, **line(number))
        axes.set(xscale="log", xlabel=luminosity_label(self._catalogue.km.unit))
        axes.set(ylabel="Share of emitters fainter than $L$", ylim=(0, 1.02))
        axes.legend()
        return axes

    def _draw_densities(self, axes: Axes) -> None:
        grid = self._grid
        for number, prior in enumerate(self._priors):
            per_dex = -np.diff(prior.sf(grid)) / np.diff(np.log10(grid))
            axes.plot(grid[1:], per_dex, label=prior._title, **line(number))
        floor = np.zeros(len(self._ordered))
        axes.plot(self._ordered, floor, "|", color=GREY, ms=8, clip_on=False, label="measurements")
        axes.set(xscale="log", xlabel=luminosity_label(self._catalogue.km.unit))
        axes.set(ylabel="Density (per dex)", ylim=0)
        axes.legend()

    @property
    def _priors(self) -> list[Prior]:
        return [self._catalogue.km, uniform()]

    @property
    def _ordered(self) -> Array:
        return np.sort(self._catalogue.luminosities["luminosity"])

    @property
    def _grid(self) -> Array:
        ends = np.concatenate([self._ordered, self._catalogue.km.bounds])
        return np.geomspace(ends.min() / 1.3, ends.max() * 1.3, 1500)


def _footnote(other_name: str, flux_reference: str) -> str:
    """The mark in `_NOTES` that a measurement has, if any."""
    if other_name.startswith("LSR"):
        return "c"
    if flux_reference.startswith("Hallinan2"):
        return "a"
    if flux_reference.startswith("Osten2006"):
        return "b"
    return ""
