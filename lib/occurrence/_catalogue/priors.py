"""The paper's three luminosity priors, in erg/s/Hz."""

from collections.abc import Callable

from occurrence._catalogue.catalogue import BRIGHT, DWARFS, FAINT, PUBLISHED
from occurrence._method.priors import Polyline, Prior

BRIGHTEST_T_DWARF = 10**12.7


def km() -> Prior:
    """As the paper fits it. A catalogue with added luminosities has a `km` of its own."""
    return PUBLISHED.km


def uniform() -> Prior:
    """Uniform in luminosity, over the whole measured range."""
    return Prior("uniform", Polyline((FAINT, BRIGHT)), _made_for=DWARFS)


def low() -> Prior:
    """Uniform in luminosity, but no brighter than the brightest T dwarf."""
    return Prior("low", Polyline((FAINT, BRIGHTEST_T_DWARF)), _made_for=DWARFS)


NAMED_PRIORS: dict[str, Callable[[], Prior]] = {"km": km, "uniform": uniform, "low": low}
