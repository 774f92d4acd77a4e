"""The values of each role, in our units, with errors that point at the cell."""

import re
from dataclasses import dataclass, replace
from functools import cached_property, partial
from typing import NoReturn

import numpy as np
import pandas as pd

from occurrence._common.arrays import Array
from occurrence._common.errors import InputError
from occurrence._method.distances import DISTANCE_ROLES, Distances
from occurrence._method.signals import Signal
from occurrence._survey.columns.cells import (
    BLANKS,
    Numbers,
    as_text,
    holds_only,
    is_among,
    plain,
    read_numbers,
)
from occurrence._survey.columns.fading import (
    is_logarithm,
    is_on_an_area,
    luminosity_factor,
    signal_of,
    source_of,
)
from occurrence._survey.columns.roles import FLUX_ROLES, Roles
from occurrence._survey.columns.units import factor
from occurrence._survey.table import Column, Table

_FOOTNOTE = r"(\S) ?(?:\^\S{1,5}|[†‡§]+)$"
_C_KM_S = 299_792.458
_BAND = re.compile(r"[A-Za-z]|[\d.]+ ?(?:[kMGT]Hz|[kMG]eV)")  # Flux (K), S (3 GHz)


def _is_a_value(logarithms: Array, column: Column) -> Array:
    """±99 is a blank. A natural logarithm can well be so large, so there it must be exact."""
    size = np.abs(logarithms)
    if column.natural:
        return np.asarray((size < 200) & ~np.isin(size, (99, 99.9, 99.99)))
    return np.asarray(size < 90)


@dataclass(frozen=True)
class Rows:
    table: Table
    roles: Roles
    common_pc: float | None = None  # one distance that serves for every row
    prior_unit: str | None = None  # settles whether a flux on an area fades

    def __len__(self) -> int:
        return len(self.table.cells)

    @cached_property
    def names(self) -> pd.Series:
        if "name" not in self.roles:
            return "row " + self.table.cells.index.to_series().astype("str")
        names = as_text(self.table[self.roles["name"]])
        if names.str.contains("  |[\t\n\xa0^†‡§]").any():
            names = names.str.replace("[ \t\n\xa0]+", " ", regex=True)
            names = names.str.replace(_FOOTNOTE, r"\1", regex=True)
        return names

    def refuse(self, role: str, bad: Array, cause: str) -> NoReturn:
        first, count = int(np.argmax(bad)), int(np.sum(bad))
        place = f"Row {self.table.cells.index[first]}"
        if "name" in self.roles and self.names.iloc[first]:
            place += f" ({self.names.iloc[first][:60]})"
        if role in self.roles:
            cell = as_text(self.table[self.roles[role]].iloc[[first]]).iloc[0]
            place += f", column {self.roles[role].header!r}, holds {cell[:40]!r}"
        raise InputError(f"{place}: {cause}." + (f" In all, {count:,} rows do." * (count > 1)))

    def check(self, role: str, bad: Array, cause: str) -> None:
        if bad.any():
            self.refuse(role, bad, cause)

    @cached_property
    def signal_role(self) -> str:
        """The role whose unit sets the kind of signal."""
        return next((role for role in FLUX_ROLES if self._has_values(role)), "flux")

    @property
    def could_be_either(self) -> bool:
        """Whether the signal's unit leaves open if it fades, and the user has not said."""
        column = self.roles.get(self.signal_role)
        if column is None or "completeness" in self.roles:
            return False
        return column.fades is None and is_on_an_area(column.unit)

    @property
    def is_overruled(self) -> bool:
        """Whether the prior's unit suits only the less usual reading of the signal's."""
        if self.prior_unit is None or not self.could_be_either:
            return False
        unit = self.roles[self.signal_role].unit
        usual = signal_of(unit)
        if usual is None or luminosity_factor(self.prior_unit, usual):
            return False
        other = signal_of(unit, fades=not usual.fades)
        return other is not None and bool(luminosity_factor(self.prior_unit, other))

    def signal(self) -> Signal:
        """The kind of signal, from the unit of the first column that holds any."""
        role = self.signal_role
        column = self.roles.get(role)
        signal = signal_of(column.unit, fades=column.fades) if column else None
        if signal and self.is_overruled:
            signal = signal_of(self.roles[role].unit, fades=not signal.fades)
        if column and not column.declared and _BAND.fullmatch(column.unit or ""):
            signal = None if re.search(r"(?i)flux|^[sf]$", column.name) else signal
        if column is None or signal is None:
            examples = "mJy, erg/s/cm2, dex(erg/s), earthMass or %"
            if column and column.unit == "mag":
                examples = "ABmag, mag(7.17 Jy) for a zero point, or 1000 mmag for an amplitude"
            elif column and column.unit == "dex":
                examples = "dex(erg/s), or dex(fraction) for a ratio"
            elif column and is_logarithm(column.unit or ""):
                examples = "ABmag/arcsec2, or mag(7.17 Jy)/arcsec2 for a magnitude's zero point"
            self._refuse_unit(role, examples)
        if column.fades not in (None, signal.fades):
            raise InputError(
                f"--column {role}: only a unit on an area, such as erg/s/cm2, can be either at the "
                f"source or at the telescope. Leave those words out after {column.unit}."
            )
        # With its distance, a luminosity goes back to a flux, so that the distance's error counts.
        source = source_of(column.unit)
        if source and not signal.fades and not self._unplaced(role).any():
            return source
        return signal

    def _unplaced(self, role: str) -> Array:
        blank = is_among(self.table[self.roles[role]], BLANKS)
        return np.asarray(~np.isfinite(self.distances().nominal) & ~blank)

    def _has_values(self, role: str) -> bool:
        return role in self.roles and not holds_only(self.table[self.roles[role]], BLANKS)

    def _refuse_unit(self, role: str, examples: str) -> NoReturn:
        if role not in self.roles:
            raise InputError(
                f"No {role} was found. Give --column {role}=NAME. {self.table.offer()}"
            )
        column = self.roles[role]
        cause = (
            f"is in {column.unit!r}, which is no unit for its role"
            if column.unit
            else "has no unit"
        )
        message = (
            f"The column {column.header!r} ({role}) {cause}, and units are never guessed. "
            f'Give one, such as {examples}, with --column "{role}={column.name}:UNIT".'
        )
        if role == "flux":
            message += " A conversion goes in the unit, as in 8e-12 erg/s/cm2."
        if self.table.unit_doubt:
            message = f"{self.table.unit_doubt} {message}"
        raise InputError(message)

    def numbers(self, role: str, unit: str | None) -> Numbers:
        """The role's values in `unit`, or as they stand if that is None. NaN if it is absent."""
        if not self._has_values(role):
            nothing = np.broadcast_to(np.nan, len(self))
            return Numbers(nothing, nothing, np.zeros(len(self), dtype=np.int8))
        column = self.roles[role]
        if unit and (share := self._relative_error(role, unit)):
            found, value = self.numbers(role, None), self.numbers(role.removesuffix("_err"), unit)
            return Numbers(share * found.value * np.abs(value.value), found.error, found.side)

        cells, scale = plain(self.table[column]), self._scale(role, unit) if unit else 1.0
        if cells.dtype.kind not in "iuf" and factor(column.unit, "%") != 1:
            percent = np.asarray(cells.astype("str").str.contains("%", regex=False, na=False))
            if percent.any():
                text = as_text(cells)
                if column.unit or unit not in (None, "fraction") or (~percent & (text != "")).any():
                    self.refuse(role, percent, f"give the unit, with --column {role}=NAME:%")
                scale = 0.01
        if scale is None:
            flux = self.roles.get("flux")
            if role == "limit" and flux and flux.logarithmic:  # its limits will hardly be linear
                self._refuse_unit(role, f"{'mag' if flux.magnitude else 'dex'}({flux.unit})")
            self._refuse_unit(role, str(unit))
        refuse = partial(self.refuse, role)
        found = read_numbers(cells, refuse, decimal_comma=self.table.decimal_comma)
        if unit and column.logarithmic:
            dex = column.dex
            steps = np.where(_is_a_value(found.value, column), found.value, np.nan)
            linear = 10 ** (dex * steps)
            side = -found.side if column.magnitude else found.side
            found = Numbers(linear, np.log(10) * abs(dex) * found.error * linear, side)
        if np.all(scale == 1):
            return found
        found = Numbers(found.value * scale, found.error * scale, found.side)
        self.check(role, np.isinf(found.value), "the value is too large. Leave the cell blank")
        return found

    def _relative_error(self, role: str, unit: str) -> float | None:
        """For an error in dex, magnitudes or per cent, the share of its value that 1 stands for."""
        column, base = self.roles[role], self.roles.get(role.removesuffix("_err"))
        if base is None or base is column:
            return None
        if column.unit == "dex" or (column.logarithmic and base.logarithmic):
            return float(np.log(10)) * abs(column.dex)
        if base.magnitude and (magnitudes := factor(column.unit, "mag")):
            return float(np.log(10)) * 0.4 * magnitudes
        return None if unit == "fraction" else factor(column.unit, "fraction")

    def _scale(self, role: str, unit: str) -> float | Array | None:
        """What turns the column into `unit`. A luminosity becomes a flux at the row's distance."""
        own, signal = self.roles[role].unit, signal_of(unit)
        scale = factor(own, unit)
        if scale or not signal or not (scale := factor(own, signal.luminosity_unit)):
            return scale
        self.check(
            role,
            self._unplaced(role),
            "beside fluxes, a luminosity needs the distance that it was computed with. Give "
            "--column distance=NAME:pc",
        )
        distances = self.distances()
        return np.asarray(scale / signal.luminosity(1.0, distances.nominal, distances.redshift))

    def distances(self) -> Distances:
        if self.common_pc is not None:
            return self._with_redshifts(Distances.of((len(self),), distance=self.common_pc))
        values: dict[str, Array] = {}
        for role in DISTANCE_ROLES:
            found = self.numbers(role, "mas" if role.startswith("parallax") else "pc")
            self.check(
                role,
                found.side != 0,
                "a limit is no distance. Give a range with --column distance_min and "
                "distance_max, or leave the row out with --where",
            )
            if role in self.roles:  # an error column, or else the ± beside the value
                values[role] = np.where(
                    np.isnan(found.value), values.get(role, np.nan), found.value
                )
            if role in ("parallax", "distance"):
                values[f"{role}_err"] = found.error
        d = Distances.of((len(self),), **values)
        d = self._with_redshifts(d)
        blank = "Mend it, or leave it blank if it is unknown"
        self.check("parallax_err", d.parallax_err < 0, f"an error cannot be negative. {blank}")
        self.check(
            "parallax",
            (d.parallax <= 0) & ~(d.parallax_err > 0),
            f"a parallax of zero or less needs an error (--column parallax_err). {blank}",
        )
        for role, bad, cause in (
            ("distance", d.distance <= 0, "a distance must be positive"),
            ("distance_err", d.distance_err < 0, "an error cannot be negative"),
            ("distance_min", d.distance_min < 0, "a distance cannot be negative"),
            ("distance_max", d.distance_max <= 0, "a distance must be positive"),
            ("distance_max", d.distance_max < d.distance_min, "the range ends before it starts"),
        ):
            self.check(role, bad & ~d.by_parallax, f"{cause}. {blank}")
        return d

    def _with_redshifts(self, d: Distances) -> Distances:
        """Each row's redshift, and luminosity distances for those that nothing else places."""
        if "redshift" not in self.roles:
            return d
        z = self.numbers("redshift", None)
        if km_s := factor(self.roles["redshift"].unit, "km/s"):
            z = replace(z, value=z.value * km_s / _C_KM_S)
        used = np.isnan(d.nominal) & ~np.isnan(z.value)
        self.check(
            "redshift",
            used & ((z.value <= 0) | (z.value > 30) | (z.side != 0)),
            "only a redshift above 0 and up to 30 gives a distance. For cz, give --column "
            "redshift=NAME:km/s; else mend it, or give the row a --column distance=NAME:Mpc",
        )
        # Beside a distance, a blueshift is the object's own motion, and 99 a placeholder.
        is_cosmic = (z.value > 0) & (z.value <= 30) & (z.side == 0)
        d = replace(d, redshift=np.where(is_cosmic, z.value, 0.0))
        if not used.any():
            return d
        from astropy.cosmology import Planck18

        grid = np.unique(z.value[used])
        if len(grid) > 1000:  # each costs an integral
            grid = np.geomspace(grid[0], grid[-1], 1000)
        exact = Planck18.luminosity_distance(grid).to_value("pc")
        pc = d.distance.copy()
        pc[used] = np.exp(np.interp(np.log(z.value[used]), np.log(grid), np.log(exact)))
        self.table.notes.append(
            f"Placed by redshift, at Planck18 luminosity distances: {used.sum():,} rows."
        )
        return replace(d, distance=pc, distance_err=np.where(used, np.nan, d.distance_err))
