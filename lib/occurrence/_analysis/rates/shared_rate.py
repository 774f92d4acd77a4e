"""The evidence that several groups share one rate."""

from __future__ import annotations

from collections.abc import Iterable

import numpy as np

from occurrence._common.arrays import FloatOrArray, plain
from occurrence._common.errors import InputError
from occurrence._method.posterior import Posterior, joined


def bayes_factor(groups: Iterable[Posterior]) -> FloatOrArray:
    """The evidence for one shared rate, over that for a rate in each group.

    Every rate has a flat prior. With Z = ∫ θᵏ Π(1 − θ p) dθ for a sample::

        B = Z(all groups together) / Π Z(each group)

    Parameters
    ----------
    groups : iterable of Posterior
        Two or more, with no object in common, such as ``rates.groups.values()`` from `estimate`.
        They need a fixed luminosity prior: a fit has no evidence.

    Returns
    -------
    float or numpy.ndarray
        B, which favours one rate if it is over 1. Batches give one for each survey.

    Examples
    --------
    >>> import occurrence
    >>> young = occurrence.Posterior([True] * 4 + [False] * 16, completeness=1)
    >>> old = occurrence.Posterior([True] * 5 + [False] * 15, completeness=1)
    >>> round(occurrence.bayes_factor([young, old]), 1)
    3.0
    """
    groups = list(groups) if isinstance(groups, Iterable) else []
    if len(groups) < 2 or not all(isinstance(group, Posterior) for group in groups):
        raise InputError(
            "A Bayes factor needs the posteriors of two groups or more, as in "
            "bayes_factor(rates.groups.values())."
        )
    log_apart = sum(group.log_evidence for group in groups)
    log_together = joined(groups, np.hstack).log_evidence
    with np.errstate(over="ignore"):
        return plain(np.exp(log_together - log_apart))
