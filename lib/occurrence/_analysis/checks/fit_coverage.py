"""How often the intervals of a fit, and of a fixed prior, hold the truth in made-up surveys."""

import numpy as np

from occurrence._analysis.checks.mock_surveys import observe
from occurrence._analysis.checks.prior_check import check_fluxes
from occurrence._analysis.fit.joint_posterior import JointPosterior
from occurrence._common.arrays import LEVELS
from occurrence._method.completeness import chance_above
from occurrence._method.posterior import Posterior
from occurrence._method.priors import Prior
from occurrence._survey.objects.observations import Observations


def coverage(
    targets: Observations,
    truth: Prior,
    fixed: Prior,
    *,
    n: int,
    rate: float,
    trials: int,
    rng: np.random.Generator,
) -> dict[str, float]:
    """Means over surveys of `n` objects drawn from `targets`, with `rate` above the faint bound.

    The fit has the bounds of `fixed`, and `fixed_warned` is how often the fluxes accuse that prior.
    """
    bounds = fixed.bounds
    emitting = rate / float(truth.sf(bounds[0]))
    p = chance_above(targets.snr * targets.rms, targets.distances, fixed)
    rows = []
    for trial in range(trials):
        chosen = rng.integers(len(p), size=n)
        seen = observe(targets[chosen], truth, emitting, rng)
        row = {"detected": float(seen.detected.sum())}
        for name, posterior in (
            ("fixed", Posterior(seen.detected, p[chosen])),
            ("fit", JointPosterior(seen, *bounds, seed=trial)),
        ):
            low, high = posterior.interval([LEVELS["68"], LEVELS["95"]])
            row[f"{name}_holds68"], row[f"{name}_holds95"] = (low <= rate) & (rate <= high)
            row[f"{name}_rate"], row[f"{name}_width"] = posterior.mode, high[0] - low[0]
        check = check_fluxes(seen, fixed)
        rows.append(row | {"fixed_warned": bool(check and check.fails)})
    return {name: float(np.mean([row[name] for row in rows])) for name in rows[0]}
