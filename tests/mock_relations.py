"""Made-up surveys whose rate and luminosity depend on x, which is uniform from 0 to 1."""

import numpy as np
import pandas as pd
from scipy import special, stats

ERG_PER_UJY_PC2 = 4 * np.pi * 3.0856775814913674e18**2 * 1e-29
MEAN = 13.0  # log10 L in erg/s/Hz, at x = 0.5
SCATTER = 0.5  # dex


def mock_table(
    rng,
    n,
    *,
    rate_slope=0.0,
    luminosity_slope=0.0,
    depth_slope=0.0,
    rate=0.5,
    curvature=0.0,
    widening=1.0,
    skew=0.0,
    parallax_error=0.05,
    two_groups=False,
    rate_slope_in_kind=0.0,
    binaries=0.0,
    x_error=0.0,
):
    """Thresholds scatter by 0.4 dex, about 0.2 dex under the mean luminosity. Fluxes have noise.

    The slopes are in ln odds and in dex across x. At both ends the mean is `curvature` dex over its
    line, and the scatter grows by the factor `widening` from one to the other. `skew` is the shape
    of a skew normal.

    With `two_groups`, x is 0 for the "old" and 1 for the "young". The column `kind` has a σ of 1
    and a correlation of 0.7 with x, and `other` goes with nothing. The share of unresolved binaries
    rises from 0 to `binaries` across x, and their stars' fluxes add. The table's x is off by
    `x_error`.
    """
    extra = np.random.default_rng(rng.bit_generator.jumped())  # for `kind` and the companions
    x = rng.random(n)
    if two_groups:
        x = (np.arange(n) >= n / 2).astype(float)
    offset = x - 0.5
    kind = 0.7 * offset / offset.std() + np.sqrt(1 - 0.7**2) * extra.normal(size=n)
    chance = special.expit(special.logit(rate) + rate_slope * offset + rate_slope_in_kind * kind)
    emits = rng.random(n) < chance

    shape = stats.skewnorm(skew)
    deviate = (shape.rvs(n, random_state=rng) - shape.mean()) / shape.std()
    mean = MEAN + luminosity_slope * offset + curvature * (2 * offset) ** 2
    luminosity = emits * 10 ** (mean + SCATTER * widening**offset * deviate)

    is_binary = extra.random(n) < binaries * x
    companion_emits = is_binary & (extra.random(n) < chance)
    luminosity += companion_emits * 10 ** (mean + SCATTER * widening**offset * extra.normal(size=n))

    parallax = rng.uniform(40, 100, n)
    true_parallax = parallax * (1 + parallax_error * rng.normal(size=n))
    threshold = 10 ** (MEAN - 0.2 + depth_slope * offset + 0.4 * rng.normal(size=n))
    rms = threshold / 4 / (ERG_PER_UJY_PC2 * (1000 / parallax) ** 2)
    flux = luminosity / (ERG_PER_UJY_PC2 * (1000 / true_parallax) ** 2) + rms * rng.normal(size=n)
    other = extra.random(n)
    return pd.DataFrame(
        {
            "x": x + x_error * extra.normal(size=n),
            "flux_ujy": flux,
            "rms_ujy": rms,
            "parallax_mas": parallax,
            "parallax_err_mas": parallax_error * parallax,
            "age": np.where(x < 0.5, "old", "young"),
            "kind": kind,
            "other": other,
            "multiplicity": 1 + is_binary,
        }
    )
