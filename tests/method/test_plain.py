"""The one-page method gives the paper's rates, and the fast code agrees with it."""

import runpy
import shutil
import subprocess
import sys

import numpy as np
import occurrence
import pytest
from occurrence import plain
from scipy import stats

UNIFORM = stats.uniform(10**11.7, 10**13.6 - 10**11.7)
PRIORS = {"uniform": UNIFORM, "km": occurrence.make_prior("km")}


def completeness_of(dwarf, prior):
    if dwarf.parallax > 0:
        parallax = stats.norm(dwarf.parallax, dwarf.parallax_err)
        return plain.completeness(dwarf.rms, prior, parallax, parallax=True)
    if dwarf.distance > 0:
        distance = stats.norm(dwarf.distance, dwarf.distance_err)
    else:
        distance = stats.uniform(dwarf.distance_min, dwarf.distance_max - dwarf.distance_min)
    return plain.completeness(dwarf.rms, prior, distance)


@pytest.mark.parametrize(
    ("name", "per_cent"), [("km", [20.6, 15.5, 26.6]), ("uniform", [14.7, 11.0, 19.0])]
)
def test_the_catalogue_gives_the_papers_rate_and_the_fast_codes(catalogue, name, per_cent):
    dwarfs = catalogue.objects
    p = [completeness_of(dwarf, PRIORS[name]) for dwarf in dwarfs.itertuples()]
    mode, low, high = plain.rate(dwarfs["detected"], p)
    assert [round(100 * rate, 1) for rate in (mode, low, high)] == per_cent

    fast = occurrence.estimate(catalogue, name)["all"]
    assert fast.completeness == pytest.approx(p, abs=1e-6)
    assert fast.mode == pytest.approx(mode, abs=3e-6)  # half a step of the grid
    assert fast.interval() == pytest.approx((low, high), abs=1e-5)


@pytest.mark.parametrize("kind", ["parallax", "distance"])
@pytest.mark.parametrize("seed", range(20))
def test_the_fast_completeness_agrees_for_any_error_and_threshold(kind, seed):
    rng = np.random.default_rng(seed)
    distance = rng.uniform(3, 30)
    value = 1000 / distance if kind == "parallax" else distance
    error = value * 10 ** rng.uniform(-3, 0.3)
    rms = rng.uniform(1, 30)
    snr = rng.uniform(3, 5)
    fast = occurrence.completeness(rms, "uniform", snr=snr, **{kind: value, f"{kind}_err": error})
    place = stats.norm(value, error)
    slow = plain.completeness(rms, UNIFORM, place, parallax=kind == "parallax", snr=snr)
    assert fast == pytest.approx(slow, abs=3e-6)  # half a step, at the jump where x is 0


@pytest.mark.parametrize("level", [0.683, 0.955, 0.997])
@pytest.mark.parametrize("true_rate", [0, 0.2, 1])
@pytest.mark.parametrize("n", [1, 10, 100])
def test_the_fast_posterior_agrees(n, true_rate, level):
    rng = np.random.default_rng(n)
    p = rng.random(n)
    detected = rng.random(n) < true_rate * p
    mode, low, high = plain.rate(detected, p, level)
    fast = occurrence.Posterior(detected, p)
    assert fast.mode == pytest.approx(mode, abs=3e-6)
    assert fast.interval(level) == pytest.approx((low, high), abs=1e-5)


def test_a_complete_survey_is_a_beta_distribution():
    mode, low, high = plain.rate([True] * 4 + [False] * 16, [1] * 20)
    beta = stats.beta(5, 17)
    assert mode == pytest.approx(0.2, abs=3e-6)
    assert beta.cdf(high) - beta.cdf(low) == pytest.approx(0.683, abs=5e-5)
    assert beta.pdf(low) == pytest.approx(beta.pdf(high), rel=1e-4)


def test_only_a_detection_can_do_without_its_completeness():
    assert plain.rate([True, False], [np.nan, 1]) == plain.rate([True, False], [0, 1])
    with pytest.raises(ValueError, match="needs a completeness"):
        plain.rate([True, False], [1, np.nan])


@pytest.mark.parametrize(("detected", "level"), [(["no"], 0.683), ([np.nan], 0.683), ([1], 95)])
def test_a_slip_is_refused_and_not_misread(detected, level):
    with pytest.raises(ValueError):
        plain.rate(detected, [0.5], level)


def test_a_copy_works_by_itself(tmp_path):
    copy = runpy.run_path(shutil.copy(plain.__file__, tmp_path / "copied.py"))
    assert copy["rate"]([True, False], [1, 1]) == plain.rate([True, False], [1, 1])


def test_the_rest_of_the_library_does_not_wait_for_it():
    program = "import occurrence, sys; occurrence.estimate; assert 'scipy.stats' not in sys.modules"
    subprocess.run([sys.executable, "-c", program], check=True)


@pytest.mark.parametrize("statement", ["import occurrence", "import occurrence.plain"])
def test_either_import_finds_it(statement):
    subprocess.run([sys.executable, "-c", f"{statement}; occurrence.plain.rate"], check=True)
