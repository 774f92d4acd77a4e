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
    return _first(objects, ~detected, rms)


def pick_deepest(objects: Array, deepest: Array, lots: Array) -> Array:
    """The row of each object's deepest visit, whatever it showed. The lowest lot breaks a tie.

    The earlier row would not do, as tables often list detections first.
    """
    return _first(objects, ~deepest, lots)


def among_deepest(objects: Array, rms: Array, tolerance: float) -> Array:
    """Which rows are within the fraction `tolerance` of their object's lowest rms."""
    best = _least(objects, rms)
    return np.asarray((rms - best <= tolerance * np.abs(best)) | np.isinf(best))


def _least(objects: Array, values: Array) -> Array:
    """For each row, the least value among its object's rows. Infinite if none is known."""
    least = np.full(objects.max() + 1, np.inf)
    np.minimum.at(least, objects, np.where(np.isnan(values), np.inf, values))
    return np.asarray(least[objects])


def _first(objects: Array, major: Array, minor: Array) -> Array:
    rows = np.arange(len(objects))
    for key in (major, np.where(np.isnan(minor), np.inf, minor), rows):
        rows = rows[key[rows] == _least(objects[rows], key[rows])]
    return rows
