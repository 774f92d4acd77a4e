"""The numbers that are quoted of each group."""

from collections import defaultdict
from typing import Any

import numpy as np

from occurrence._common.arrays import LEVELS
from occurrence._method.bootstrap import DetectionRate
from occurrence._method.posterior import Posterior, joined

_MOST_APART = 100  # groups that are summarised one at a time


def summarise(posteriors: dict[str, Posterior], seed: int) -> dict[str, dict[str, Any]]:
    summaries, rows = _summaries(posteriors), {}
    bootstraps: dict[tuple[int, int], dict[str, Any]] = {}
    for name, posterior in posteriors.items():
        n, k = len(posterior.detected), int(posterior.detected.sum())
        if (n, k) not in bootstraps:
            found = DetectionRate(posterior.detected, seed=seed)
            bootstraps[n, k] = {"detection_rate": k / n, "detection68": [*found.interval()]}
        rows[name] = {"n": n, "detected": k} | summaries[name] | bootstraps[n, k]
    return rows


def _summary(posterior: Posterior) -> dict[str, Any]:
    """Of one survey, or of a batch."""
    ends = np.stack(posterior.interval([*LEVELS.values()]), axis=-1)
    return {
        "mode": posterior.mode,
        **{f"hdi{level}": ends[..., i, :] for i, level in enumerate(LEVELS)},
        "upper_limit95": posterior.upper_limit(),
        "effective_size": posterior.effective_size,
    }


def _summaries(posteriors: dict[str, Posterior]) -> dict[str, dict[str, Any]]:
    """Groups of one size go through together, so that thousands of them take seconds."""
    alike, rows = defaultdict(list), {}
    for name, posterior in posteriors.items():
        apart = type(posterior) is not Posterior or len(posteriors) <= _MOST_APART
        alike[name if apart else len(posterior.detected)].append(name)
    for names in alike.values():
        parts = [posteriors[name] for name in names]
        columns = _summary(parts[0] if len(parts) == 1 else joined(parts, np.stack))
        lists = [np.asarray([v] if len(parts) == 1 else v).tolist() for v in columns.values()]
        for name, *values in zip(names, *lists, strict=True):
            rows[name] = dict(zip(columns, values, strict=True))
    return rows
