"""The logrank and Gehan tests, against SciPy and lifelines."""

import numpy as np
import pytest
from lifelines.statistics import logrank_test
from occurrence._analysis.brighter.rank_tests import rank_tests
from occurrence._method.signals import FLUX_DENSITY
from occurrence._survey.observations import Observations
from scipy import stats


@pytest.fixture(scope="module")
def seen(catalogue):
    flux = catalogue.objects["flux"].to_numpy()
    return Observations(
        catalogue.detected, flux, catalogue._rms, catalogue._distances, FLUX_DENSITY, 4.0
    )


def test_rank_tests_match_scipy_and_lifelines_with_ties():
    rng = np.random.default_rng(0)
    first, detected = rng.random(80) < 0.4, rng.random(80) < 0.6
    values = rng.integers(1, 15, 80) + 2.0 * first
    ours = rank_tests(values, detected, first)
    samples = [(20 - values[side], detected[side]) for side in (first, ~first)]
    scipy = stats.logrank(*(stats.CensoredData.right_censored(x, ~seen) for x, seen in samples))
    assert ours["logrank"] == pytest.approx((scipy.statistic, scipy.pvalue))
    (a, seen_a), (b, seen_b) = samples
    assert ours["gehan"][1] == pytest.approx(
        logrank_test(a, b, seen_a, seen_b, weightings="wilcoxon").p_value
    )
    assert ours["gehan"][0] > 0
