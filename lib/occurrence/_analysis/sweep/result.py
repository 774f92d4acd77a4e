"""The rates of several runs, in one table that says how the runs differ."""

from __future__ import annotations

import json
import os
from collections.abc import Iterable
from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd

from occurrence._analysis.rates.numbers import IN_PERCENT
from occurrence._analysis.rates.tables import PRIOR_SHARE, digits_of, occurrence_column
from occurrence._analysis.sweep.runs import Run, differing_parameters, read_run
from occurrence._common.errors import InputError
from occurrence._common.types import FilePath
from occurrence._drawing.style import BLUE, COLUMN, RATE, label, panel
from occurrence._report.escaping import escape
from occurrence._report.latex import INTERVAL_NOTE, Table, numbers, text
from occurrence._report.paths import VERSION
from occurrence._report.result import Result

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_HEADERS = {"snr": "Threshold", "limit_sigma": "Limits", "group": "Sample", "folder": "Run"}
_IN_SIGMAS = ("snr", "limit_sigma")


def gather(folders: FilePath | Iterable[FilePath]) -> Sweep:
    """Join the rates of several runs of notebook 4 into one table.

    Parameters
    ----------
    folders : list of str or path-like
        The folder that each run had as its ``out``. It may come from any release.

    Returns
    -------
    Sweep
        Each run's ``tables/rates.csv``, in the order given, with a column for each parameter that
        differs between the runs. Its notes repeat the warnings that bear on those rates.

    Raises
    ------
    InputError
        If a folder has no rates, or no record of how they were made.

    Examples
    --------
    >>> import occurrence
    >>> for snr in (4, 5):
    ...     report = occurrence.Report("mine", {"snr": snr, "out": f"sweep/{snr}"})
    ...     report.table(occurrence.estimate(occurrence.read_catalogue(snr=snr), "km"))
    >>> occurrence.gather(["sweep/4", "sweep/5"]).table()[["snr", "detected"]]
       snr  detected
    0    4        12
    1    5        11
    """
    if isinstance(folders, str | os.PathLike):
        folders = [folders]
    runs = [read_run(Path(folder).expanduser()) for folder in folders]
    if not runs:
        raise InputError("Give the results folder of at least one run.")
    records = [
        {
            "folder": str(run.folder),
            "parameters": run.parameters,
            "sha256": run.record.get("sha256"),
        }
        for run in runs
    ]
    return Sweep(runs, {"runs": records, "version": VERSION})


@dataclass(frozen=True, eq=False, repr=False)
class Sweep(Result):
    """The rates of several runs: what `gather` returns. Its plot has a row for each rate."""

    _runs: list[Run]
    provenance: dict[str, Any]

    def table(self) -> pd.DataFrame:
        """Give the rates as fractions, to the digits that the runs stored.

        Returns
        -------
        pandas.DataFrame
            Each parameter that differs, then the columns of `Rates.table` with ``group`` and
            ``prior``, and last the run's ``folder``.
        """
        table = self._stacked.reset_index(drop=True)
        table[IN_PERCENT] = (table[IN_PERCENT] / 100).round(12)
        return table

    def to_dict(self) -> dict[str, Any]:
        """Give everything as plain Python, as ``occurrence gather --json`` prints it.

        Returns
        -------
        dict
            ``rates`` has the rows of `table`, and ``parameters`` names those that differ.
            ``caveats`` has the warnings in the table's notes, and ``provenance`` each run's record.
        """
        return {
            "rates": json.loads(self.table().to_json(orient="records")),
            "parameters": list(self._differing),
            "caveats": self._caveats(),
            "provenance": self.provenance,
        }

    @cached_property
    def _differing(self) -> pd.DataFrame:
        """The table of rates has the prior already, and each row's own."""
        own_columns = ["folder", *self._runs[0].rates]
        return differing_parameters(self._runs).drop(columns=own_columns, errors="ignore")

    @cached_property
    def _stacked(self) -> pd.DataFrame:
        """In per cent, and labelled by the number of each row's run."""
        tables = [run.rates.set_axis([n] * len(run.rates)) for n, run in enumerate(self._runs)]
        rates = pd.concat(tables)
        folders = [str(self._runs[number].folder) for number in rates.index]
        return pd.concat([self._differing.loc[rates.index], rates], axis=1).assign(folder=folders)

    @property
    def _to_print(self) -> pd.DataFrame:
        return pd.concat([run.to_print for run in self._runs], ignore_index=True)

    @cached_property
    def _keys(self) -> pd.DataFrame:
        """What tells each row from the others, in words for print."""
        stacked = self._stacked
        parameters = self._differing.columns.drop("prior_label", errors="ignore")
        keys = pd.DataFrame(
            {name: _as_words(name, stacked[name]) for name in parameters}, stacked.index
        )
        keys["prior"] = [title for run in self._runs for title in run.titles]
        keys["group"] = stacked["group"]
        if keys.duplicated().any():
            keys["folder"] = stacked["folder"]
        varies = keys.nunique() > 1
        return keys.loc[:, varies] if varies.any() else keys[["group"]]

    @property
    def _is_fitted(self) -> pd.Series:
        """Which rows are of a fit. Only the prior's name says so in a folder of an old release."""
        above = self._stacked.get("detected_above", np.nan)
        return self._stacked["prior"].str.match(r"(?i)\s*fit\s*:") | pd.notna(above)

    def _words(self) -> list[str]:
        return self._notes() + self._caveats()

    def _notes(self) -> list[str]:
        """What the rows have in common."""
        notes = []
        snr = self._runs[0].parameters.get("snr")
        has_fluxes = (self._stacked["prior"] != "own completeness").any()
        if "snr" not in self._keys and snr is not None and has_fluxes:
            notes.append(f"The detection threshold is {_as_word('snr', snr)}.")
        if "prior" not in self._keys:
            notes.append(f"Prior: {self._runs[0].titles[0]}.")
        if self._is_fitted.any():
            notes.append("A fitted rate is the share of objects above the fit's lower bound.")
        return notes

    def _caveats(self) -> list[str]:
        """Each once. One that holds for only some of the runs says for which."""
        runs_of: dict[str, list[int]] = {}
        for number, run in enumerate(self._runs):
            caveats = ["Warnings were not recorded."] if run.caveats is None else run.caveats
            for caveat in caveats:
                runs_of.setdefault(caveat, []).append(number)

        words = []
        for caveat, runs in runs_of.items():
            if len(runs) < len(self._runs):
                caveat = f"For {' and for '.join(map(self._name_of, runs))}: {caveat}"
            words.append(caveat)
        return words

    def _name_of(self, run: int) -> str:
        """A run, by the cells that all of its rows share, or by its folder if that is needed."""
        keys = self._keys.loc[[run]].drop(columns="group", errors="ignore")
        shared = keys.loc[:, keys.nunique() == 1]
        parts = [f"{_header(name).lower()} {shared[name].iloc[0]}" for name in shared]
        if not parts or "folder" in shared:
            return f"run {self._runs[run].folder}"
        return ", ".join(parts)

    def _shown(self) -> pd.DataFrame:
        data = self._to_print.set_axis(self._stacked.index)
        digits = digits_of(data[IN_PERCENT] / 100)
        rates = []
        for row in data[IN_PERCENT].itertuples():
            if row.mode == 0:
                rates.append(f"< {row.upper_limit95:.{digits}f}%")
            else:
                rates.append(
                    f"{row.mode:.{digits}f}% ({row.low:.{digits}f}–{row.high:.{digits}f}%)"
                )
        shown = self._keys.rename(columns=_header).assign(
            Objects=data["n"], Detected=data["detected"]
        )
        if "detected_above" in data:
            shown["Above bound"] = data["detected_above"].astype("str").fillna("")
        return shown.assign(Rate=rates)

    def _tables(self) -> list[Table]:
        data = self._stacked.reset_index(drop=True)
        columns = [
            text(escape(_header(name)), cells, share=PRIOR_SHARE)
            for name, cells in self._keys.items()
        ]
        columns += [numbers("$N$", data["n"], 0), numbers("Detected", data["detected"], 0)]
        if "detected_above" in data:
            columns.append(numbers("Above bound", data["detected_above"].astype(float), 0))
        header = r"Share (\%)" if self._is_fitted.all() else r"Rate (\%)"
        digits = digits_of(self._to_print[IN_PERCENT] / 100)
        columns.append(replace(occurrence_column(header, self._to_print, digits), span=""))

        notes = INTERVAL_NOTE
        if (data["mode"] == 0).any():
            notes += r" Where the most probable rate is zero, its 95.5\% upper limit is given."
        gaps = list(zip(self._stacked.index, data["prior"], strict=True))
        if data["group"].nunique() == 1:
            gaps = []
        table = Table("sweep", "Occurrence rates under each choice.", [columns], notes, data, gaps)
        return [table.noting(self._notes(), self._caveats())]

    def _draw(self, ax: Axes | None) -> Axes:
        data = self._stacked
        rows = np.arange(len(data))
        axes = panel(ax, COLUMN, 0.8 + 0.15 * len(data))
        axes.hlines(rows, data["low"], data["high"], color=BLUE)
        axes.plot(data["mode"], rows, "o", color=BLUE, clip_on=False)
        axes.set_yticks(rows, [label(", ".join(cells), 40) for cells in self._keys.to_numpy()])
        xlabel = "Share above the fit's bound (%)" if self._is_fitted.all() else RATE
        axes.set(xlabel=xlabel, xlim=0, ylim=(len(data) - 0.5, -0.5))
        return axes


def _header(name: str) -> str:
    return _HEADERS.get(name, name.replace("_", " ").capitalize())


def _as_words(name: str, values: pd.Series) -> list[str]:
    return [_as_word(name, value) for value in values]


def _as_word(name: str, value: object) -> str:
    """A parameter's value for print."""
    if isinstance(value, list):
        return ", ".join(_as_word(name, item) for item in value)
    if isinstance(value, bool):
        return "yes" if value else "no"
    if pd.isna(value):
        return "none"
    word = f"{value:g}" if isinstance(value, float) else str(value)
    return f"{word}σ" if name in _IN_SIGMAS else word
