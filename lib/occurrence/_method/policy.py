"""The inclusion policy: one observation an object.

Follow-ups are not independent, since people return to the objects that they have detected.
"""

import numpy as np

from occurrence._method.arrays import Array


def pick_observations(objects: Array, detected: Array, rms: Array) -> Array:
    """The row of each object's lowest-rms detection, or else of its lowest-rms observation.

    `objects` holds a whole number for each row's object. An unknown rms ranks last, and a tie
    goes to the earlier row.
    """
    repeated = np.bincount(objects)[objects] > 1
    rows = np.flatnonzero(repeated)
    ranked = rows[np.lexsort((rms[rows], ~detected[rows], objects[rows]))]
    keep = ~repeated
    keep[ranked[np.diff(objects[ranked], prepend=-1) != 0]] = True
    return np.flatnonzero(keep)
