"""The paper's three luminosity priors, in erg/s/Hz."""

from collections.abc import Callable
from functools import cache

import pandas as pd

from occurrence._method.priors import Polyline, Prior, fit_two_pieces
from occurrence._method.signals import FLUX_DENSITY
from occurrence._report.paths import DATA

FAINT, BRIGHT, BRIGHTEST_T_DWARF = 10**11.7, 10**13.6, 10**12.7


def luminosities() -> pd.DataFrame:
    """The 33 quiescent measurements. L comes from flux and distance: the printed log is coarse."""
    table = pd.read_csv(DATA / "quiescent_luminosities.csv")
    table["luminosity"] = FLUX_DENSITY.luminosity(table["flux_ujy"], table["distance_pc"])
    return table


@cache
def km() -> Prior:
    return Prior("km", fit_two_pieces(luminosities()["luminosity"], FAINT, BRIGHT))


NAMED_PRIORS: dict[str, Callable[[], Prior]] = {
    "km": km,
    "uniform": lambda: Prior("uniform", Polyline((FAINT, BRIGHT))),
    "low": lambda: Prior("low", Polyline((FAINT, BRIGHTEST_T_DWARF))),
}
