"""The paper's three luminosity priors, in erg/s/Hz."""

from collections.abc import Callable
from functools import cache

import pandas as pd

from occurrence._method.priors import Polyline, Prior, fit_two_pieces
from occurrence._method.signals import FLUX_DENSITY
from occurrence._report.paths import DATA

# The range of quiescent luminosities that have been measured in ultracool dwarfs.
FAINT = 10**11.7
BRIGHT = 10**13.6
BRIGHTEST_T_DWARF = 10**12.7


def luminosities() -> pd.DataFrame:
    """The 33 quiescent measurements. L comes from flux and distance: the printed log is coarse."""
    table = pd.read_csv(DATA / "quiescent_luminosities.csv")
    table["luminosity"] = FLUX_DENSITY.luminosity(table["flux_ujy"], table["distance_pc"])
    return table


@cache
def km() -> Prior:
    """Two straight pieces, fitted to the Kaplan–Meier curve of the measured luminosities."""
    measured = luminosities()["luminosity"]
    return Prior("km", fit_two_pieces(measured, FAINT, BRIGHT))


def uniform() -> Prior:
    """Uniform in luminosity, over the whole measured range."""
    return Prior("uniform", Polyline((FAINT, BRIGHT)))


def low() -> Prior:
    """Uniform in luminosity, but no brighter than the brightest T dwarf."""
    return Prior("low", Polyline((FAINT, BRIGHTEST_T_DWARF)))


NAMED_PRIORS: dict[str, Callable[[], Prior]] = {"km": km, "uniform": uniform, "low": low}
