"""The known emitters' luminosities, and the priors beside them: table 1 and figure 1."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd

from occurrence._catalogue.observations import printed
from occurrence._catalogue.priors import NAMED_PRIORS
from occurrence._catalogue.priors import luminosities as measured_luminosities
from occurrence._report.latex import Table, numbers, text
from occurrence._report.result import Result
from occurrence._report.style import GREY, PAGE, canvas, line, luminosity_label
from occurrence.paper._data_columns import CREDIT, error_column, name_column, reference_column

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

_NOTES = (
    r"$L_\nu$, in erg\,s$^{-1}$\,Hz$^{-1}$, is recomputed from the flux and distance. "
    "WISEP J112254.73+255021.5 and 2MASS J05233822$-$1403022 are left out, as neither has a "
    "secure quiescent flux. $^a$A floor under varying emission. $^b$Varies a little, with no "
    "strong flares. $^c$Fluxes from resolved imaging are left out, as phase errors can lower "
    "them. The references are for the distance and the flux."
)


def luminosities() -> Luminosities:
    """Give the paper's table of quiescent luminosities, to which its km prior is fitted.

    Returns
    -------
    Result
        Table 1. Its plot is figure 1, which sets the priors beside the measurements.

    Examples
    --------
    >>> import occurrence
    >>> len(occurrence.paper.luminosities().table())
    33
    """
    return Luminosities(measured_luminosities())


@dataclass(frozen=True, eq=False, repr=False)
class Luminosities(Result):
    """The quiescent luminosities of the known emitters: what `luminosities` returns."""

    _measured: pd.DataFrame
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
        return self._measured.assign(log_luminosity=np.log10(self._measured["luminosity"]))

    def _words(self) -> list[str]:
        return []

    def _tables(self) -> list[Table]:
        data = printed("quiescent_luminosities")
        data["log_luminosity"] = self.table()["log_luminosity"].round(2)
        marks = [_footnote(row.other_name, row.flux_ref) for row in data.itertuples()]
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
        notes = rf"{CREDIT} {_NOTES}\par {key}"
        return [Table("quiescent_luminosities", caption, [columns], notes, data)]

    def _draw(self, ax: Axes | None) -> Figure:
        measured = np.sort(self._measured["luminosity"])
        priors = [NAMED_PRIORS["km"](), NAMED_PRIORS["uniform"]()]
        ends = np.concatenate([measured, *[prior.bounds for prior in priors]])
        grid = np.geomspace(ends.min() / 1.3, ends.max() * 1.3, 1500)
        figure, (left, right) = canvas(PAGE, 2.6, columns=2)

        steps = np.concatenate([grid[:1], measured, grid[-1:]])
        staircase = np.append(np.arange(len(measured) + 1) / len(measured), 1)
        left.step(steps, staircase, where="post", color=GREY, lw=1, label="Kaplan–Meier estimate")
        for number, prior in enumerate(priors):
            brighter = prior.sf(grid)
            per_dex = -np.diff(brighter) / np.diff(np.log10(grid))
            left.plot(grid, 1 - brighter, label=prior._title, **line(number))
            right.plot(grid[1:], per_dex, label=prior._title, **line(number))
        floor = np.zeros(len(measured))
        right.plot(measured, floor, "|", color=GREY, ms=8, clip_on=False, label="measurements")

        left.set(ylabel="Share of emitters fainter than $L$", ylim=(0, 1.02))
        right.set(ylabel="Density (per dex)", ylim=0)
        for axes in (left, right):
            axes.set(xscale="log", xlabel=luminosity_label(priors[0].unit))
            axes.legend()
        return figure


def _footnote(other_name: str, flux_reference: str) -> str:
    """The mark in `_NOTES` that a measurement has, if any."""
    if other_name.startswith("LSR"):
        return "c"
    if flux_reference.startswith("Hallinan2"):
        return "a"
    if flux_reference.startswith("Osten2006"):
        return "b"
    return ""
