"""A survey: one observation for each object, in settled units."""

from collections.abc import Callable
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np
import pandas as pd

from occurrence._common.arrays import Array
from occurrence._common.errors import InputError, TableWarning, listing, quietly, warn
from occurrence._method.distances import DISTANCE_ROLES, Distances
from occurrence._method.signals import Signal
from occurrence._report.prose import as_html
from occurrence._survey.background import Background
from occurrence._survey.columns.cells import as_text
from occurrence._survey.columns.properties import Property, read_property
from occurrence._survey.columns.rows import Rows
from occurrence._survey.objects.observations import Observations


@dataclass(frozen=True, eq=False)
class Survey:
    """Get one from `read_survey` or `read_catalogue`.

    `objects` has the columns name, detected, flux and rms (in `flux_unit`), the six distance roles
    (mas and pc), and redshift, completeness and false_alarm where those were given.
    """

    objects: pd.DataFrame
    snr: float
    description: str  # what was read, for a person to check
    provenance: dict[str, Any]  # the input's name and hash, and the options
    _signal: Signal | None  # None where the table has its own completeness
    _rows: Rows = field(repr=False)  # the table's own rows, one for each object
    _all_rows: Rows = field(repr=False)  # before the inclusion policy
    _read: Callable[..., "Survey"] = field(repr=False)  # reads the same table again
    _background: Background = field(repr=False)
    _is_part: bool = False

    def __repr__(self) -> str:
        return f"<Survey of {len(self):,} objects, {self.detected.sum():,} detected>"

    def _repr_mimebundle_(self, **_: Any) -> tuple[dict[str, str], dict[str, str]]:
        """What was read. `occurrence run` repeats a `message` in the terminal."""
        return {"text/html": as_html(self.description.splitlines())}, {"message": self.description}

    def __len__(self) -> int:
        return len(self.objects)

    def __getitem__(self, keep: Any) -> "Survey":
        """The objects that a mask, a slice or a list of positions picks."""
        rows = np.atleast_1d(np.arange(len(self))[keep])
        kept = replace(self._rows, table=self._rows.table.take(rows))
        objects = self.objects.iloc[rows].reset_index(drop=True)
        return replace(self, objects=objects, _rows=kept, _is_part=True)

    @property
    def detected(self) -> Array:
        return np.asarray(self.objects["detected"])

    @property
    def flux_unit(self) -> str | None:
        return self._signal.flux_unit if self._signal else None

    def column(self, name: str) -> pd.Series:
        """One of the table's own columns as text, with an entry for each object."""
        table = self._rows.table
        return as_text(table[table.find(str(name), "Column")]).reset_index(drop=True)

    def luminosities(self) -> Array:
        """Each object's luminosity at its nominal distance: NaN for a limit."""
        signal, flux = self._signal_for("A luminosity"), self.objects["flux"].to_numpy()
        distances = self._distances
        return np.asarray(signal.luminosity(flux, distances.nominal, distances.redshift))

    def reread(self, **changes: Any) -> "Survey":
        """The same objects with other options of `read_survey`, as in `reread(snr=5)`.

        It starts from the cells as they were first read, whatever has become of their source.
        """
        whole = self._read(**changes)
        if self._is_part:
            return whole[whole.objects["name"].isin(self.objects["name"]).to_numpy()]
        return whole

    def groups(self, by: str) -> dict[str, Array]:
        """The positions of each group's objects, in order of first appearance."""
        column = self._rows.table.find(str(by), "--by")
        labels = as_text(self._rows.table[column]).reset_index(drop=True)
        labels = labels.mask(labels == "", "(blank)")
        labels = labels.mask(labels == "all", "all (group)")  # "all" is the whole sample
        codes, names = pd.factorize(labels)
        members = np.split(np.argsort(codes, kind="stable"), np.bincount(codes).cumsum()[:-1])
        groups = dict(zip(names, members, strict=False))

        folded = pd.Series(list(groups)).str.normalize("NFKC").str.casefold().str.rstrip(".")
        if folded.duplicated().any():
            alike = pd.Series(list(groups))[folded.duplicated(keep=False)]
            warn(
                "These groups differ only in case or spelling, and were kept apart: "
                f"{listing(alike)}.",
                TableWarning,
            )
        if len(self._all_rows) > len(self):
            every = as_text(self._all_rows.table[column])
            kinds = every[every != ""].groupby(self._all_rows.names).nunique()
            if (kinds > 1).any():
                warn(
                    f"The rows of {listing(kinds.index[kinds > 1])} differ in "
                    f"{column.header!r}. Each "
                    "object counts once, in the group of the row kept. To compare such rows, "
                    "select each kind with --where.",
                    TableWarning,
                )
        return groups

    @property
    def _distances(self) -> Distances:
        roles = [role for role in (*DISTANCE_ROLES, "redshift") if role in self.objects]
        return Distances.of((len(self),), **{role: self.objects[role] for role in roles})

    @property
    def _rms(self) -> Array:
        return np.asarray(self.objects["rms"])

    @property
    def _false_alarm(self) -> Array:
        return np.broadcast_to(self.objects.get("false_alarm", 0.0), len(self))

    @property
    def _lower_fluxes(self) -> "Survey | None":
        """The same objects with other fluxes that were published for them, if there are any."""
        return self._background.lower_fluxes(self)

    def _property(self, name: str, asked_by: str) -> Property:
        """One of the table's own columns, as a number for each object."""
        column = self._rows.table.find(str(name), asked_by)
        return read_property(self._rows, column, self._background.column_readers)

    def _observations(self, purpose: str) -> Observations:
        """The objects as arrays, for a `purpose` that cannot do without fluxes."""
        return Observations(
            detected=self.detected,
            flux=np.asarray(self.objects["flux"]),
            rms=self._rms,
            distances=self._distances,
            signal=self._signal_for(purpose),
            snr=self.snr,
            false_alarm=self._false_alarm,
        )

    def _signal_for(self, purpose: str) -> Signal:
        """The kind of signal, for a `purpose` that cannot do without one."""
        if self._signal is None:
            raise InputError(
                f"{purpose} needs fluxes and noise, and this survey has its own completeness "
                "instead. Read it with --column completeness= to use its fluxes."
            )
        return self._signal


def suited_to(survey: Survey, prior_unit: str) -> Survey:
    """The survey with its signal fading or not, whichever a prior in this unit implies."""
    if replace(survey._rows, prior_unit=prior_unit).is_overruled == survey._rows.is_overruled:
        return survey
    with quietly():
        suited = survey.reread(prior_unit=prior_unit)
    warn_if_overruled(suited._rows)
    return suited


def warn_if_overruled(rows: Rows) -> None:
    if not rows.is_overruled:
        return
    column = rows.roles[rows.signal_role]
    declared = f'--column "{rows.signal_role}={column.name}:{column.unit}'
    if rows.signal().fades:
        warn(
            f"As the prior is in {rows.prior_unit}, {column.header!r} was read as a flux at the "
            f'telescope, which fades. If so, confirm it with {declared} at telescope".',
            TableWarning,
        )
    else:
        warn(
            f"As the prior is in {rows.prior_unit}, {column.header!r} was read as a flux at the "
            f'source, and no distance is used. If so, confirm it with {declared} at source". If '
            "it is a flux at the telescope, the prior has the wrong dimension: give a luminosity.",
            TableWarning,
        )
