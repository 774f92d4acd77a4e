"""The test of a fixed prior against the fluxes, on arrays."""

from dataclasses import replace

import numpy as np
import occurrence
import pytest
from occurrence._analysis.assumptions.prior_check import brightness_ranks, check_fluxes
from occurrence._analysis.checks.mock_surveys import observe, shaped
from occurrence._catalogue.priors import BRIGHT, FAINT
from occurrence._method.distances import Distances
from occurrence._method.signals import FLUX_DENSITY, FRACTION
from occurrence._survey.observations import Observations
from scipy import stats


@pytest.fixture(scope="module")
def seen(catalogue):
    flux = catalogue.objects["flux"].to_numpy()
    return Observations(
        catalogue.detected, flux, catalogue._rms, catalogue._distances, FLUX_DENSITY, 4.0
    )


def mock(seen, n, name, rate, seed=0, **changes):
    rng, truth = np.random.default_rng(seed), shaped(name, FAINT, BRIGHT, FLUX_DENSITY)
    targets = replace(seen, **changes)[rng.integers(178, size=n)]
    return observe(targets, truth, rate / truth.sf(FAINT), rng)


def blurred(seen):
    pc = seen.distances.nominal
    return Distances.of(pc.shape, distance=pc, distance_err=0.2 * pc)


def test_ranks_of_exact_fluxes():
    flux, rms = np.array([0.1, 0.1, 2.0, np.nan, 0.1]), np.array([1e-9, 1e-9, 1e-9, 1, np.nan])
    seen = Observations(flux > 0, flux, rms, Distances.of((5,)), FRACTION, 4.0)
    prior = occurrence.make_prior("loguniform:0.1%:100%")
    expected = [1 / 3, 1 / 3, 0, np.nan, np.nan]
    assert brightness_ranks(seen, prior) == pytest.approx(expected, nan_ok=True)
    assert check_fluxes(seen[3:], prior) is None


@pytest.mark.parametrize("poor_distances", [False, True])
def test_a_right_prior_is_seldom_accused_and_a_wrong_one_is(seen, poor_distances):
    changes = {"distances": blurred(seen)} if poor_distances else {}
    right, km = shaped("lognormal", FAINT, BRIGHT, FLUX_DENSITY), occurrence.make_prior("km")
    large = mock(seen, 30000, "lognormal", 0.5, **changes)
    ranks = brightness_ranks(large, right)[large.detected]
    assert stats.kstest(ranks, "uniform").pvalue > 0.01
    parts = [large[start : start + 600] for start in range(0, 30000, 600)]
    assert sum(check_fluxes(part, right).fails for part in parts) <= 2
    assert all(check.fails and check.too_faint for check in (check_fluxes(p, km) for p in parts))
