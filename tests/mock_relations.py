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
):
    """Thresholds scatter by 0.4 dex, about 0.2 dex under the mean luminosity. Fluxes have noise.

    The slopes are in ln odds and in dex across x. At both ends the mean is `curvature` dex over its
    line, and the scatter grows by the factor `widening` from one to the other. `skew` is the shape
    of a skew normal.
    """
    x = rng.random(n)
    offset = x - 0.5
    emits = rng.random(n) < special.expit(special.logit(rate) + rate_slope * offset)

    shape = stats.skewnorm(skew)
    deviate = (shape.rvs(n, random_state=rng) - shape.mean()) / shape.std()
    mean = MEAN + luminosity_slope * offset + curvature * (2 * offset) ** 2
    luminosity = emits * 10 ** (mean + SCATTER * widening**offset * deviate)

    parallax = rng.uniform(40, 100, n)
    true_parallax = parallax * (1 + parallax_error * rng.normal(size=n))
    threshold = 10 ** (MEAN - 0.2 + depth_slope * offset + 0.4 * rng.normal(size=n))
    rms = threshold / 4 / (ERG_PER_UJY_PC2 * (1000 / parallax) ** 2)
    flux = luminosity / (ERG_PER_UJY_PC2 * (1000 / true_parallax) ** 2) + rms * rng.normal(size=n)
    return pd.DataFrame(
        {
            "x": x,
            "flux_ujy": flux,
            "rms_ujy": rms,
            "parallax_mas": parallax,
            "parallax_err_mas": parallax_error * parallax,
        }
    )
