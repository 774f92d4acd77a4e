"""The forms that public arguments may take."""

from collections.abc import Iterable, Mapping
from os import PathLike
from typing import Protocol

from numpy.typing import ArrayLike


class Quantity(Protocol):
    """An astropy Quantity. astropy itself is slow to import."""

    @property
    def unit(self) -> object: ...

    @property
    def value(self) -> ArrayLike: ...


class DataFrame(Protocol):
    """A pandas DataFrame. pandas has no types, so its own class would let any value pass."""

    @property
    def columns(self) -> Iterable[object]: ...

    @property
    def iloc(self) -> object: ...


class AstropyTable(Protocol):
    """An astropy Table or QTable."""

    @property
    def colnames(self) -> list[str]: ...


FilePath = str | PathLike[str]
TableLike = FilePath | DataFrame | AstropyTable
Amount = float | str | Quantity  # such as 2, "2 uJy" or 2 * u.uJy
Choice = str | Mapping[str, str] | Iterable[str] | None  # of columns for roles: "flux=S_nu:mJy"
