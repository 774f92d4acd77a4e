"""Each row's distance, from its parallax, distance, range or redshift."""

from dataclasses import replace

import numpy as np

from occurrence._common.arrays import Array
from occurrence._common.typed import BLANKS
from occurrence._method.distances import DISTANCE_ROLES, Distances
from occurrence._reader.cells import is_among
from occurrence._reader.columns.conversion import read_role
from occurrence._reader.columns.cures import giving_a_range, leaving_out, naming, role_option
from occurrence._reader.columns.rows import Rows
from occurrence._units.units import factor

_SPEED_OF_LIGHT_KM_S = 299_792.458
_HIGHEST_REDSHIFT = 30
_MOST_INTEGRALS = 1000  # each exact luminosity distance costs one


def read_distances(rows: Rows) -> Distances:
    """What the rows say of their distances, in mas and pc. Refuses what cannot be a distance."""
    if "distances" not in rows.already_read:
        rows.already_read["distances"] = _read(rows)
    return rows.already_read["distances"]


def lacks_distance(rows: Rows, role: str) -> Array:
    """Which rows have a value for this role, but no finite distance."""
    is_blank = is_among(rows.cells(role), BLANKS)
    is_placed = np.isfinite(read_distances(rows).nominal)
    return np.asarray(~is_placed & ~is_blank)


def _read(rows: Rows) -> Distances:
    shape = (len(rows),)
    if rows.common_pc is not None:
        return _with_redshifts(rows, Distances.of(shape, distance=rows.common_pc))
    distances = Distances.of(shape, **_read_columns(rows))
    distances = _with_redshifts(rows, distances)
    _check_signs(rows, distances)
    return distances


def _read_columns(rows: Rows) -> dict[str, Array]:
    """The values of each role. An error comes from its column, or else from the value's ±."""
    values: dict[str, Array] = {}
    for role in DISTANCE_ROLES:
        unit = "mas" if role.startswith("parallax") else "pc"
        numbers = read_role(rows, role, unit)
        rows.check(
            role,
            numbers.side != 0,
            f"a limit is no distance. Give a range with {giving_a_range(rows.option_name)}, or "
            f"{leaving_out(rows.option_name)}",
        )
        if role in rows.roles:
            beside_value = values.get(role, np.nan)
            values[role] = np.where(np.isnan(numbers.value), beside_value, numbers.value)
        if role in ("parallax", "distance"):
            values[f"{role}_err"] = numbers.error
    return values


def _check_signs(rows: Rows, distances: Distances) -> None:
    cure = "Mend it, or leave it blank if it is unknown"
    rows.check("parallax_err", distances.parallax_err < 0, f"an error cannot be negative. {cure}")
    rows.check(
        "parallax",
        (distances.parallax <= 0) & ~(distances.parallax_err > 0),
        "a parallax of zero or less needs an error "
        f"({role_option(rows.option_name, 'parallax_err')}). {cure}",
    )

    is_used = ~distances.by_parallax  # beside a parallax, the rest cannot matter
    is_reversed = distances.distance_max < distances.distance_min
    for role, bad, cause in (
        ("distance", distances.distance <= 0, "a distance must be positive"),
        ("distance_err", distances.distance_err < 0, "an error cannot be negative"),
        ("distance_min", distances.distance_min < 0, "a distance cannot be negative"),
        ("distance_max", distances.distance_max <= 0, "a distance must be positive"),
        ("distance_max", is_reversed, "the range ends before it starts"),
    ):
        rows.check(role, bad & is_used, f"{cause}. {cure}")


def _with_redshifts(rows: Rows, distances: Distances) -> Distances:
    """Add each row's redshift, and luminosity distances for those that nothing else places."""
    if "redshift" not in rows.roles:
        return distances
    numbers = read_role(rows, "redshift", None)
    redshift = numbers.value
    to_km_s = factor(rows.roles["redshift"].unit, "km/s")
    if to_km_s:  # the column is cz
        redshift = redshift * to_km_s / _SPEED_OF_LIGHT_KM_S

    is_cosmic = (redshift > 0) & (redshift <= _HIGHEST_REDSHIFT) & (numbers.side == 0)
    by_redshift = np.isnan(distances.nominal) & ~np.isnan(redshift)
    rows.check(
        "redshift",
        by_redshift & ~is_cosmic,
        f"only a redshift above 0 and up to {_HIGHEST_REDSHIFT} gives a distance. For cz, give "
        f"{naming(rows.option_name, 'redshift', unit='km/s')}; else mend it, or give the row a "
        f"distance, with {naming(rows.option_name, 'distance', unit='Mpc')}",
    )
    # Beside a distance, a blueshift is the object's own motion, and 99 a placeholder.
    distances = replace(distances, redshift=np.where(is_cosmic, redshift, 0.0))
    if not by_redshift.any():
        return distances

    distance = distances.distance.copy()
    distance[by_redshift] = _luminosity_distance(redshift[by_redshift])
    distance_err = np.where(by_redshift, np.nan, distances.distance_err)
    rows.table.notes.append(
        f"Placed by redshift, at Planck18 luminosity distances: {by_redshift.sum():,} rows."
    )
    return replace(distances, distance=distance, distance_err=distance_err)


def _luminosity_distance(redshift: Array) -> Array:
    """In pc. Where there are many redshifts, it is interpolated in the logarithms."""
    from astropy.cosmology import Planck18

    grid = np.unique(redshift)
    if len(grid) > _MOST_INTEGRALS:
        grid = np.geomspace(grid[0], grid[-1], _MOST_INTEGRALS)
    exact = Planck18.luminosity_distance(grid).to_value("pc")
    log_distance = np.interp(np.log(redshift), np.log(grid), np.log(exact))
    return np.asarray(np.exp(log_distance))
