"""The peak finder and the sampler, on densities whose answers are known."""

import numpy as np
import pytest
from occurrence._analysis.sampling.peak import find_peak
from occurrence._analysis.sampling.sampler import sample
from scipy import stats


def test_the_peak_of_a_gaussian():
    gaussian = stats.multivariate_normal([1, -2, 3], [[1, 0.5, 0], [0.5, 2, -0.3], [0, -0.3, 0.1]])
    peak = find_peak(gaussian.logpdf, np.zeros(3))
    assert peak.place == pytest.approx(gaussian.mean, abs=1e-4)
    assert peak.height == pytest.approx(gaussian.logpdf(gaussian.mean))
    assert peak.covariance == pytest.approx(gaussian.cov, abs=1e-4)


@pytest.mark.parametrize(("bend", "is_ridge"), [(0, False), (0.1, True)])
def test_a_lopsided_curved_ridge_gives_its_quantiles_and_its_integral(bend, is_ridge):
    along = stats.gumbel_r()

    def log_density(draws):
        a, b = draws.T
        return 5 + along.logpdf(a.clip(-50)) + stats.norm.logpdf(b, bend * a**2, 0.2)

    peak = find_peak(log_density, np.ones(2))
    draws = sample(log_density, peak, np.random.default_rng(0), is_ridge=is_ridge)
    assert draws.effective >= 3000
    assert draws.log_evidence == pytest.approx(5, abs=0.03)
    levels = [0.025, 0.16, 0.5, 0.84, 0.975]
    found = np.quantile(draws.resampled(4000)[:, 0], levels)
    assert found == pytest.approx(along.ppf(levels), abs=0.05, rel=0.05)
