"""What the user is told of the factor of 1 + z in a luminosity::

    L = 4π D² × signal × (1 + z)^k

D is the luminosity distance, and k the signal's `redshift_power`.
"""

from occurrence._common.errors import TableWarning, listing, warn
from occurrence._common.options import column_option
from occurrence._method.distances import Distances
from occurrence._method.signals import Signal
from occurrence._reader.columns.rows import Rows
from occurrence._units.fading import source_of

_FAR_PC = 2.3e8  # z = 0.05
_FACTORS = {0: "", 1: " × (1 + z)", -1: " / (1 + z)", -2: " / (1 + z)²"}  # by k


def describe_frame(signal: Signal) -> str:
    """The convention, for the account of a survey that has redshifts."""
    power = round(signal.redshift_power)
    factor = _FACTORS.get(power, f" × (1 + z)^{power}")
    return (
        f"A luminosity is 4πD² × the {signal.name}{factor}: that of the source's own frame, at "
        "the emitted frequency, with no K-correction to another."
    )


def warn_of_missing_redshifts(rows: Rows, signal: Signal, distances: Distances) -> None:
    """Where an object is so far that the factor passes 5%, and no redshift gives it."""
    column = rows.roles.get(rows.signal_role)
    is_luminosity = column is not None and source_of(column.unit) is not None
    if is_luminosity or not signal.redshift_power:
        return
    far = (distances.distance > _FAR_PC) | (distances.distance_min > _FAR_PC)
    far &= distances.redshift == 0
    if far.any():
        warn(
            f"Beyond {_FAR_PC / 1e6:g} Mpc with no redshift, so their luminosities lack a factor "
            f"of 1 + z: {listing(rows.names[far])}. Give {column_option('redshift')} as well.",
            TableWarning,
            caveat=f"With no redshift, these lack a factor of 1 + z: {listing(rows.names[far])}.",
        )
