"""The numbers that are quoted of each sample, under the keys that the JSON has."""

from collections import defaultdict
from typing import Any

import numpy as np

from occurrence._common.arrays import LEVELS
from occurrence._method.bootstrap import DetectionRate
from occurrence._method.posterior import Posterior, joined

Summary = dict[str, Any]  # numbers, and intervals as lists of two

_MOST_ALONE = 100  # samples that are summarised one at a time


def summarise(posteriors: dict[str, Posterior], seed: int) -> dict[str, Summary]:
    """Each sample's counts, occurrence rate and detection rate."""
    occurrence: dict[str, Summary] = {}
    for names in _batches(posteriors):
        summaries = _occurrence_rates([posteriors[name] for name in names])
        occurrence.update(zip(names, summaries, strict=True))

    rows = {}
    bootstraps = {}  # one depends only on the two counts, which many groups share
    for name, posterior in posteriors.items():
        n = len(posterior.detected)
        detected = int(posterior.detected.sum())
        if (n, detected) not in bootstraps:
            bootstraps[n, detected] = DetectionRate(posterior.detected, seed=seed).interval()
        rows[name] = {
            "n": n,
            "detected": detected,
            **occurrence[name],
            "detection_rate": detected / n,
            "detection68": list(bootstraps[n, detected]),
        }
    return rows


def _batches(posteriors: dict[str, Posterior]) -> list[list[str]]:
    """Samples of one size go through together, so that thousands of them take seconds."""
    are_fitted = any(type(posterior) is not Posterior for posterior in posteriors.values())
    if are_fitted or len(posteriors) <= _MOST_ALONE:
        return [[name] for name in posteriors]
    by_size = defaultdict(list)
    for name, posterior in posteriors.items():
        by_size[len(posterior.detected)].append(name)
    return list(by_size.values())


def _occurrence_rates(posteriors: list[Posterior]) -> list[Summary]:
    """A summary for each of these posteriors, which have one size."""
    count = len(posteriors)
    batch = posteriors[0] if count == 1 else joined(posteriors, np.stack)
    low, high = batch.interval(list(LEVELS.values()))
    intervals = np.stack([low, high], axis=-1).reshape(count, len(LEVELS), 2)

    columns = {"mode": np.reshape(batch.mode, count).tolist()}
    for position, level in enumerate(LEVELS):
        columns[f"hdi{level}"] = intervals[:, position].tolist()
    columns["upper_limit95"] = np.reshape(batch.upper_limit(), count).tolist()
    columns["effective_size"] = np.reshape(batch.effective_size, count).tolist()
    return [{key: values[row] for key, values in columns.items()} for row in range(count)]
