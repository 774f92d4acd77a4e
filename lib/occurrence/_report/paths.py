"""The version, and where the data and notebooks are, in a checkout or an installed package."""

import os
from importlib.metadata import version
from pathlib import Path

VERSION = version("occurrence")
STAGE = "_OCCURRENCE_STAGE"  # names the scratch folder in which `occurrence run` collects files
EDITED = Path("results", "edited")  # where an edited notebook writes; git ignores it

# A wheel has data/ and notebooks/ inside the package. A checkout has them at its top.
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


def from_notebooks(text: str) -> str:
    """JupyterLab runs a notebook in notebooks/, but the docs give paths from the checkout's top."""
    if Path.cwd().resolve() == default_output():
        return text
    above = os.path.join("..", text)  # noqa: PTH118 (these are safe on any text)
    if os.path.isfile(above) and not os.path.isfile(text):  # noqa: PTH113
        return above
    return text
