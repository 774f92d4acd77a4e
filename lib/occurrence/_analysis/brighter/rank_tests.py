"""The logrank and Gehan tests: is one sample brighter than another, limits and all?

Each detection is one of the objects that are known to be no brighter than it. The tests ask
whether it falls to the first sample more often than that sample's share of them would have it:

    z = Σ w (observed − expected) / √(Σ w² variance)

The variance is hypergeometric. The logrank test has w = 1. Gehan's has the number of those
objects for w, and so favours the bright end.
"""

import numpy as np
from scipy.special import ndtr

from occurrence._analysis.brighter.kaplan_meier import no_brighter
from occurrence._common.arrays import Array


def rank_tests(values: Array, detected: Array, first: Array) -> dict[str, tuple[float, float]]:
    """Each test's z, positive if the `first` objects are the brighter, and its two-sided p."""
    steps, detections = np.unique(values[detected], return_counts=True)
    at_risk = no_brighter(values, steps).astype(float)
    share = no_brighter(values[first], steps) / at_risk

    observed = np.bincount(np.searchsorted(steps, values[detected & first]), minlength=len(steps))
    expected = detections * share
    variance = expected * (1 - share) * (at_risk - detections) / np.maximum(at_risk - 1, 1)
    return {
        "logrank": _weighted_test(observed - expected, variance, np.ones(len(steps))),
        "gehan": _weighted_test(observed - expected, variance, at_risk),
    }


def _weighted_test(excess: Array, variance: Array, weights: Array) -> tuple[float, float]:
    """z and p. With nothing to compare, they are 0 and 1."""
    sigma = np.sqrt(weights**2 @ variance)
    if sigma == 0:
        return 0.0, 1.0
    z = float(weights @ excess / sigma)
    return z, float(2 * ndtr(-abs(z)))
