"""Does the emitters' luminosity change with a property x? A rank test for truncated data.

Detections cannot simply be correlated with x, as the depth may change with x too. Efron and
Petrosian's way round is to compare each only with those that are at least as bright, and whose
observations would have caught it. If luminosity is independent of x, its x is a fair draw from
theirs. Scoring x by its rank among all the detections makes this a logrank test, and n log n.
"""

from dataclasses import dataclass, replace

import numpy as np
from scipy.special import ndtr

from occurrence._analysis.checks.prior_check import beyond_noise, is_confused
from occurrence._common.arrays import Array
from occurrence._survey.objects.observations import Observations

LEVEL = 0.01


@dataclass(frozen=True)
class Drift:
    """The test on `n` detections. `z` is positive if emitters brighten with x."""

    n: int
    z: float

    @property
    def p(self) -> float:
        return float(2 * ndtr(-abs(self.z)))


def luminosity_drift(seen: Observations, x: Array) -> Drift | None:
    """None if under three detections can be used. Those that may be false alarms cannot."""
    seen = replace(seen, snr=beyond_noise(seen))
    luminosity, depth = seen.luminosity, seen.depth * (1 - 1e-12)
    usable = luminosity >= depth
    if usable.sum() < 3 or is_confused(seen):
        return None
    return Drift(int(usable.sum()), truncated_z(luminosity[usable], depth[usable], x[usable]))


def truncated_z(values: Array, floors: Array, x: Array) -> float:
    """For values that are in the sample only because each reached its floor."""
    ordered = np.sort(x)
    ranks = np.searchsorted(ordered, x) + np.searchsorted(ordered, x, "right") - len(x)
    moments = ranks[:, None].astype(float) ** [0, 1, 2]

    def up_to(keys: Array, *, inclusive: bool) -> Array:
        order = np.argsort(keys)
        sums = np.vstack([np.zeros(3), moments[order].cumsum(0)])
        return sums[np.searchsorted(keys[order], values, "right" if inclusive else "left")]

    pool, first, second = (up_to(floors, inclusive=True) - up_to(values, inclusive=False)).T
    _, which, ties = np.unique(values, return_inverse=True, return_counts=True)
    untied = (pool - ties[which]) / np.maximum(pool - 1, 1)
    variance = untied @ (second / pool - (first / pool) ** 2)
    return float((first / pool - ranks).sum() / np.sqrt(variance)) if variance > 1e-6 else 0.0
