"""The inclusion policy: one observation an object.

Follow-ups are not independent, since people return to the objects that they have detected.
Throughout, `objects` holds a whole number for each row's object.
"""

import numpy as np

from occurrence._method.arrays import Array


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
    lowest = np.full(objects.max() + 1, np.inf)
    np.fmin.at(lowest, objects, rms)
    best = lowest[objects]
    return np.asarray((rms - best <= tolerance * np.abs(best)) | np.isinf(best))


def _first(objects: Array, major: Array, minor: Array) -> Array:
    repeated = np.bincount(objects)[objects] > 1
    rows = np.flatnonzero(repeated)
    ranked = rows[np.lexsort((minor[rows], major[rows], objects[rows]))]
    keep = ~repeated
    keep[ranked[np.diff(objects[ranked], prepend=-1) != 0]] = True
    return np.flatnonzero(keep)
