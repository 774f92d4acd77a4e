"""Spectral types in a query, where M9 must come before L0."""

import operator
import re
from collections.abc import Callable
from functools import cache, partialmethod

import numpy as np
import pandas as pd

from occurrence._common.errors import TableWarning, listing, warn
from occurrence._common.options import option
from occurrence._common.typed import BLANKS
from occurrence._reader.cells import as_text, is_among, looks_numeric
from occurrence._reader.table import Column, loose
from occurrence._survey.properties import spectral_number

_HEADING = re.compile(r"sp(?:ec(?:tral)?)?(?:t|ty|typ|type|cl|class)$|spt$")


class _Type(str):
    """A cell that is ordered as a spectral type. Against a bare L, only its class counts."""

    def _compare(self, comparison: Callable[[float, float], bool], other: object) -> bool:
        if not isinstance(other, str):
            return comparison(_number(self), float(str(other)))
        if not isinstance(other, _Type) and np.isnan(_number(other)):
            raise ValueError(f"{other!r} is no spectral type like 'L4'")
        if len(self) == 1 or len(other) == 1:
            return comparison(_number(self) // 10, _number(other) // 10)
        return comparison(_number(self), _number(other))

    __lt__ = partialmethod(_compare, operator.lt)
    __le__ = partialmethod(_compare, operator.le)
    __gt__ = partialmethod(_compare, operator.gt)
    __ge__ = partialmethod(_compare, operator.ge)


def holds_types(column: Column, cells: pd.Series) -> bool:
    """Whether most cells are like L4. Under a header such as SpT, any other words will do."""
    if cells.dtype.kind in "iufb":
        return False
    text = as_text(cells.iloc[:1000])
    text = text[~is_among(text, BLANKS)]
    if _HEADING.search(loose(column.name)):
        return 2 * sum(looks_numeric(cell) for cell in text) < len(text)
    return bool(2 * np.isfinite(spectral_number(text)).sum() > len(text))


def as_types(column: Column, cells: pd.Series) -> pd.Series:
    """The cells, to be ordered. One that is no type is neither before nor after any."""
    codes, kinds = pd.factorize(as_text(cells))
    odd = [kind for kind in kinds if np.isnan(_number(kind)) and kind.lower() not in BLANKS]
    if odd:
        warn(
            f"In {column.header!r}, these are no spectral types like L4, so {option('where')} "
            f"finds them neither earlier nor later than any: {listing(odd)}. Pick them with ==.",
            TableWarning,
        )
    types = np.array([_Type(kind) for kind in kinds], dtype=object)
    return pd.Series(types[codes], cells.index, dtype=object)


@cache
def _number(text: str) -> float:
    """As `spectral_number` counts. A bare class stands at its start."""
    written = f"{text}0" if len(text) == 1 else text
    return float(spectral_number(pd.Series([written], dtype="str"))[0])
