"""The inclusion policy: one observation an object.

Follow-ups are not independent, since people return to the objects that they have detected.
Throughout, `objects` holds a whole number for each row's object.
"""

import numpy as np

from occurrence._common.arrays import Array


def pick_observations(objects: Array, detected: Array, rms: Array) -> Array:
    """The paper's: the row of each object's lowest-rms detection, or else of its lowest rms.

    An unknown rms ranks last, and a tie goes to the earlier row.
    """
    return _best_rows(objects, ~detected, rms)


def pick_deepest(objects: Array, deepest: Array, lots: Array) -> Array:
    """The row of each object's deepest visit, whatever it showed. The lowest lot breaks a tie.

    The earlier row would not do, as tables often list detections first.
    """
    return _best_rows(objects, ~deepest, lots)


def among_deepest(objects: Array, rms: Array, tolerance: float) -> Array:
    """Which rows are within the fraction `tolerance` of their object's lowest rms."""
    lowest = _least(objects, rms)
    is_close = rms - lowest <= tolerance * np.abs(lowest)
    none_is_known = np.isinf(lowest)
    return np.asarray(is_close | none_is_known)


def _least(objects: Array, values: Array) -> Array:
    """For each row, the least value among its object's rows. Infinite if none is known."""
    least = np.full(objects.max() + 1, np.inf)
    np.minimum.at(least, objects, _unknown_last(values))
    return np.asarray(least[objects])


def _best_rows(objects: Array, first_key: Array, second_key: Array) -> Array:
    """Each object's row with the least first key, then second key, then place in the table.

    Narrowing down key by key is quicker than a sort.
    """
    place = np.arange(len(objects))
    rows = place
    for key in (first_key, _unknown_last(second_key), place):
        is_least = key[rows] == _least(objects[rows], key[rows])
        rows = rows[is_least]
    return rows


def _unknown_last(values: Array) -> Array:
    return np.where(np.isnan(values), np.inf, values)
