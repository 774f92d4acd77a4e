"""Groups from a column of numbers, between edges that the user gives."""

import math
import re
from collections.abc import Collection, Sequence
from itertools import pairwise

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from occurrence._common import notation
from occurrence._common.arrays import Array
from occurrence._common.errors import AssumptionWarning, InputError, TableWarning, listing, warn
from occurrence._common.options import option
from occurrence._common.quantities import as_numbers
from occurrence._common.typed import NUMBER
from occurrence._survey.properties import Labels, Property, spectral_number
from occurrence._units.spelling import with_exponents
from occurrence._units.units import parse_unit

Bins = str | Sequence[float | str] | ArrayLike  # such as "0,1,3", [0, 1, 3] or "M7,L4,T9"
Edges = tuple[float | str, ...]  # spectral types stay as text

MOST_COMPARED = 20  # groups; the pairs grow as the square
_FEW = 5  # groups of fewer objects are too small to be meant, if there are as many of them
_SUGGESTED_BINS = 3
_ROUNDING = 1e-12  # a value this close to an edge, as a share of it, is on it


def parse_edges(bins: Bins, column: Labels) -> Edges:
    """The edges as numbers like the column's own, or as types. A Quantity is converted."""
    given = bins
    if isinstance(given, str):
        given = re.split(r"[,;\s]+", with_exponents(given).strip("[]() "))
    if isinstance(given, list | tuple) and any(isinstance(edge, str) for edge in given):
        edges: Edges = tuple(_from_word(str(edge)) for edge in given)
    else:
        edges = _from_numbers(given, column)

    numbers = _as_numbers(edges)
    if len(numbers) < 2 or not (numbers[1:] > numbers[:-1]).all():
        raise InputError(
            f"{option('bins')} takes two or more edges in rising order, as in "
            f"{option('bins', '0,1,3')} or {option('bins', 'M7,L4,T9')}, not {bins!r}. An end may "
            "be inf."
        )
    return edges


def _from_word(word: str) -> float | str:
    word = word.strip("'\" ")
    try:
        return float(word)
    except ValueError:
        return word


def _from_numbers(bins: object, column: Labels) -> Edges:
    unit = parse_unit(column.unit) if column.unit else None
    edges = as_numbers(bins, option("bins"), unit)
    if edges.ndim != 1 or len(edges) < 2:
        return ()
    if getattr(bins, "dtype", None) == np.float32:  # 0.3, not 0.30000001192
        edges = np.array([float(f"{edge:.6g}") for edge in edges])
    if -np.inf < edges[0] < 0:  # linspace(-0.3, 0.3, 7) may miss zero by a rounding error
        edges = np.where(np.abs(edges) < -_ROUNDING * edges[0], 0.0, edges)
    return tuple(edges.tolist())


def _as_numbers(edges: Edges) -> Array:
    """NaN for a word that is no spectral type."""
    types = spectral_number(pd.Series([str(edge) for edge in edges], dtype="str"))
    pairs = zip(edges, types, strict=True)
    return np.array([number if isinstance(edge, str) else edge for edge, number in pairs])


def group_by_bins(
    binned: Property, edges: Edges, objects: pd.DataFrame, column: Labels
) -> dict[str, Array]:
    """The positions of each bin's objects. A bin holds its low edge, and the last its high too."""
    if binned.name != "spectral type" and any(isinstance(edge, str) for edge in edges):
        raise InputError(
            f"{option('bins')}: {column.header!r} holds no spectral types. Give numbers as edges."
        )
    values = binned.values
    numbers = _as_numbers(edges)
    for number in numbers:  # linspace and a change of unit both leave rounding errors
        values = np.where(np.isclose(values, number, rtol=_ROUNDING, atol=0), number, values)

    groups = {}
    empty = []
    for (low, high), ends in zip(pairwise(numbers), pairwise(edges), strict=True):
        is_under_top = values <= high if high == numbers[-1] else values < high
        members = np.flatnonzero((values >= low) & is_under_top)
        if len(members):
            groups[_label(*ends)] = members
        else:
            empty.append(_label(*ends))

    if not groups:
        raise InputError(
            f"{option('bins')}: no value of {column.header!r} lies between these edges. "
            f"{_suggestion(values)}"
        )
    if empty:
        warn(f"These bins hold no object, and are left out: {listing(empty)}.", TableWarning)
    is_outside = ~((values >= numbers[0]) & (values <= numbers[-1]))
    if is_outside.any():
        warn(
            f"Outside the bins of {column.header!r}, or with no value, and so counted only in "
            f"'all': {is_outside.sum():,} of the objects ({listing(objects['name'][is_outside])}).",
            TableWarning,
            caveat=f"The bins leave out {is_outside.sum():,} of the objects.",
        )
    _warn_if_only_detections(values, objects["detected"].to_numpy(), column)
    return groups


def _warn_if_only_detections(values: Array, detected: Array, column: Labels) -> None:
    if not detected.all() and np.isnan(values[~detected]).all():
        warn(
            f"Only detections have a value of {column.header!r}, so every bin's rate is too high. "
            "Group by a property that does not come from the flux. For the share above a "
            f"luminosity, or above a ratio with {option('per')}, use brighter.",
            AssumptionWarning,
        )


def as_record(edges: Edges | None) -> list[float | str] | None:
    """The edges for a provenance. JSON has no infinity, so that is text."""
    if edges is None:
        return None
    return [str(edge) if edge in (-math.inf, math.inf) else edge for edge in edges]


def are_many_numbers(labels: Collection[str], objects: int) -> bool:
    """Whether these groups are the values of a quantity, which were surely meant to be binned."""
    are_small = len(labels) >= _FEW and objects < _FEW * len(labels)
    if not are_small and len(labels) <= MOST_COMPARED:
        return False
    return all(re.fullmatch(NUMBER, label) or label == "(blank)" for label in labels)


def warn_of_many_numbers(groups: dict[str, Array], column: Labels) -> None:
    """Where each value of a quantity has become a group."""
    sizes = [len(members) for members in groups.values()]
    if are_many_numbers(groups, sum(sizes)):
        values = np.repeat(pd.to_numeric(list(groups), errors="coerce"), sizes)
        warn(
            f"{column.header!r} holds numbers, and each of its {len(groups):,} values is a group. "
            f"{_suggestion(values)}",
            TableWarning,
        )


def _suggestion(values: Array) -> str:
    """Round edges that hold every value, with about as many in each bin."""
    values = values[~np.isnan(values)]
    if len(np.unique(values)) < 2:
        return "It needs different numbers."
    quantiles = np.quantile(values, np.linspace(0, 1, _SUGGESTED_BINS + 1))
    quantiles = np.unique(quantiles)
    gaps = np.diff(quantiles)
    nearest_gap = np.minimum(np.append(gaps, np.inf), np.append(np.inf, gaps))
    steps = 10 ** np.floor(np.log10(nearest_gap / 2))  # fine enough to keep the edges apart

    edges = np.round(quantiles / steps) * steps
    edges[0] = np.floor(quantiles[0] / steps[0]) * steps[0]
    edges[-1] = np.ceil(quantiles[-1] / steps[-1]) * steps[-1]
    written = ",".join(f"{edge + 0:.12g}" for edge in edges)
    return f"For bins of like size, give {option('bins', written)}."


def _label(low: float | str, high: float | str) -> str:
    start = low if isinstance(low, str) else notation.number(low, digits=12)
    end = high if isinstance(high, str) else notation.number(high, digits=12)
    if low == -math.inf and high != math.inf:
        return f"under {end}"
    if high == math.inf and low != -math.inf:
        return f"{start} and over"
    return f"{start} to {end}"
