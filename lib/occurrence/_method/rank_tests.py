"""Do two samples with upper limits have the same luminosities? The logrank and Gehan tests.

Going down from the bright end, each detection is one of the objects known to be no brighter. The
tests ask whether it falls to the first sample more often than that sample's share of them.
Gehan's weights each by their number, and so favours the bright end. Both use the hypergeometric
variance, and take a limit that equals a detection to be fainter than it, as ASURV does.
"""

import numpy as np
from scipy.special import ndtr

from occurrence._method.arrays import Array


def rank_tests(values: Array, detected: Array, first: Array) -> dict[str, tuple[float, float]]:
    """Each test's z, positive if the `first` objects are the brighter, and its two-sided p.

    `values` holds a detection's luminosity or a limit. With nothing to compare, z is 0 and p is 1.
    """
    steps, found = np.unique(values[detected], return_counts=True)
    pool = np.searchsorted(np.sort(values), steps, "right").astype(float)
    share = np.searchsorted(np.sort(values[first]), steps, "right") / pool
    own = np.bincount(np.searchsorted(steps, values[detected & first]), minlength=len(steps))
    variance = found * share * (1 - share) * (pool - found) / np.maximum(pool - 1, 1)
    results = {}
    for name, weight in (("logrank", np.ones(len(steps))), ("gehan", pool)):
        spread = np.sqrt(weight**2 @ variance)
        z = float(weight @ (own - found * share) / spread) if spread else 0.0
        results[name] = z, float(2 * ndtr(-abs(z)))
    return results
