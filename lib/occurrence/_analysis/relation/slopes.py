"""What the draws of one slope say: its size, whether it is real, and what could have been found."""

import numpy as np
from scipy.special import ndtri

from occurrence._common.arrays import Array, central

SURE = 0.975  # of one sign, so that a slope is real at 95%


def summary(draws: Array) -> dict[str, float]:
    """The median, the ends of the central 68.3% interval, and the probability of a plus sign."""
    median, low, high = central(draws).tolist()
    positive = float(np.mean(draws > 0))
    return {"median": median, "low": low, "high": high, "probability_positive": positive}


def direction(draws: Array, sure: float = SURE) -> int:
    """+1 if the slope is surely positive, −1 if it is surely negative, and otherwise 0."""
    if np.mean(draws > 0) > sure:
        return 1
    if np.mean(draws < 0) > sure:
        return -1
    return 0


def least_found(draws: Array, prior_width: float) -> float:
    """The slope that a survey like this would call real half the time. Infinite if none would.

    For a Gaussian likelihood, a posterior of variance v is centred on the share 1 − v / prior² of
    what the data alone say. That must be 1.96 √v for the slope to be called real.
    """
    variance = draws.var()
    share_from_data = 1 - variance / prior_width**2
    if share_from_data < 0.2:
        return np.inf
    return float(ndtri(SURE) * np.sqrt(variance) / share_from_data)
