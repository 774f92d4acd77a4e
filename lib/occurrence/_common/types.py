"""The forms that public arguments may take."""

from collections.abc import Iterable, Mapping
from os import PathLike
from typing import Protocol

import pandas as pd
from numpy.typing import ArrayLike


class Quantity(Protocol):
    """An astropy Quantity. astropy itself is slow to import."""

    @property
    def unit(self) -> object: ...

    @property
    def value(self) -> ArrayLike: ...


class AstropyTable(Protocol):
    """An astropy Table or QTable."""

    @property
    def colnames(self) -> list[str]: ...


FilePath = str | PathLike[str]
TableLike = FilePath | pd.DataFrame | AstropyTable
Amount = float | str | Quantity  # such as 2, "2 uJy" or 2 * u.uJy
Choice = str | Mapping[str, str] | Iterable[str] | None  # of columns for roles: "flux=S_nu:mJy"
