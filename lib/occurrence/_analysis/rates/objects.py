"""The table of observations that goes with a rate."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from occurrence._analysis.notes import on_threshold
from occurrence._analysis.rates.rates import Rates
from occurrence._common import notation
from occurrence._report.booktabs import Column
from occurrence._report.escaping import escape
from occurrence._report.latex import Table, numbers, text
from occurrence._report.result import Result

_MEASURED = {"flux": "Signal", "rms": "rms", "distance_pc": "$d$ (pc)"}  # with their headers


@dataclass(frozen=True, eq=False, repr=False)
class ObjectList(Result):
    """Each object's observation and completeness: what `RatesByPrior.objects` returns."""

    _rates: Rates
    provenance: dict[str, Any]

    def table(self) -> pd.DataFrame:
        """Give the objects' numbers, unrounded.

        Returns
        -------
        pandas.DataFrame
            A row for each object: ``name``, ``detected``, ``flux`` and ``rms`` in the survey's
            ``flux_unit``, ``distance_pc`` and ``completeness``.
        """
        survey = self._rates.survey
        return survey.objects[["name", "detected", "flux", "rms"]].assign(
            distance_pc=survey._distances.nominal,
            completeness=self._rates["all"].completeness,
        )

    def _words(self) -> list[str]:
        return []

    def _tables(self) -> list[Table]:
        data = self.table().round({"completeness": 4})
        columns = [
            text("Object", data["name"]),
            text("Detected", np.where(data["detected"], "yes", "no")),
        ]
        for name, header in _MEASURED.items():
            data[name] = data[name].map(lambda value: float(f"{value:.6g}"))
            if data[name].notna().any():
                columns.append(_measured_column(header, data[name]))
        columns.append(numbers("$p$", data["completeness"], 2))
        table = Table("observations", "The observations.", [columns], self._notes(), data)
        return [table.noting([*on_threshold(self._rates.survey), *self._on_prior()])]

    def _notes(self) -> str:
        notes = "The completeness $p$ is the chance of detecting an emitter."
        flux_unit = self._rates.survey.flux_unit
        if flux_unit is None:
            return notes
        unit = escape(notation.unit(flux_unit))
        return f"One observation for each object, with its signal and rms ({unit}). {notes}"

    def _on_prior(self) -> list[str]:
        if self._rates.prior is None:
            return []
        return [f"{self._rates._on_prior}."]


def _measured_column(header: str, values: pd.Series) -> Column:
    cells = [_scientific(value) for value in values]
    return Column(header, cells, plain=list(values.astype(object).fillna("")))


def _scientific(value: float) -> str:
    """Four significant digits, in LaTeX."""
    if not np.isfinite(value):
        return "--"
    mantissa, _, power = f"{value:.4g}".partition("e")
    if not power:
        return f"${mantissa}$"
    return rf"${mantissa}\times10^{{{int(power)}}}$"
