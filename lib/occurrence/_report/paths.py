"""Where the data and notebooks are, in a checkout or in an installed package."""

from pathlib import Path

PACKAGE = Path(__file__).resolve().parents[1]
CHECKOUT = None if (PACKAGE / "data").is_dir() else PACKAGE.parents[1]
DATA = (CHECKOUT or PACKAGE) / "data"
NOTEBOOKS = (CHECKOUT or PACKAGE) / "notebooks"


def default_output() -> Path:
    """The folder that gets `figures/` and `tables/` when none is named."""
    here = Path.cwd().resolve()
    if CHECKOUT and here == NOTEBOOKS:
        return CHECKOUT
    return here
