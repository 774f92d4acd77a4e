import numpy as np
import pytest
import reference
from astropy import units
from hypothesis import given
from hypothesis import strategies as st
from occurrence import InputError, completeness, make_prior
from scipy import stats

FAINT, BRIGHT = 10**11.7, 10**13.6
KM = make_prior("km")
# Each prior's survival function and kinks, stated without the library where they can be.
PRIORS = {
    "uniform": (stats.uniform(FAINT, BRIGHT - FAINT).sf, [FAINT, BRIGHT]),
    "low": (stats.uniform(FAINT, 10**12.7 - FAINT).sf, [FAINT, 10**12.7]),
    "loguniform:1e9:1e16": (stats.loguniform(1e9, 1e16).sf, np.logspace(9, 16, 8)),
    "uniform:0:1e13": (stats.uniform(0, 1e13).sf, [1e13]),
    "km": (KM.sf, KM.knots),
}


@pytest.mark.parametrize(
    ("rms", "place", "expected"),
    [
        (10, {"distance": 10}, 0.890999),
        (20, {"parallax": 50, "parallax_err": 5}, 0.086502),
        (3, {"distance_min": 15, "distance_max": 20}, 0.900130),
        (14, {"distance": 25.1, "distance_err": 5.2}, 0.125594),
    ],
)
def test_known_values(rms, place, expected):
    assert completeness(rms, "uniform", **place) == pytest.approx(expected, abs=1e-6)


@pytest.mark.parametrize("name", PRIORS)
def test_catalogue_matches_adaptive_quadrature(catalogue, name):
    objects = catalogue.objects
    ours = completeness(objects["rms"], name, **objects.loc[:, "parallax":])
    for p, one in zip(ours, objects.itertuples(), strict=True):
        if one.parallax > 0:
            place = {"parallax": (one.parallax, one.parallax_err)}
        elif one.distance > 0:
            place = {"distance": (one.distance, one.distance_err)}
        else:
            place = {"between": (one.distance_min, one.distance_max)}
        assert p == pytest.approx(reference.completeness(*PRIORS[name], one.rms, **place), abs=1e-6)


@given(
    st.sampled_from(list(PRIORS)),
    st.floats(0.1, 100),
    st.floats(2, 300),
    st.floats(-3, 0.5),
    st.sampled_from(["parallax", "distance"]),
)
def test_any_gaussian_matches_quadrature(name, rms, value, log_error, kind):
    error = value * 10**log_error
    ours = completeness(rms, name, **{kind: value, f"{kind}_err": error})
    expected = reference.completeness(*PRIORS[name], rms, **{kind: (value, error)})
    assert ours == pytest.approx(expected, abs=1e-6)


@pytest.mark.parametrize(
    "distribution",
    [
        stats.lognorm(1.0, scale=5e12),
        stats.lognorm(0.02, scale=5e12),
        stats.pareto(1.2, scale=1e12),
        stats.norm(5e12, 4e12),
        stats.expon(scale=4e12),
    ],
)
@pytest.mark.parametrize("parallax", [(100, 0.5), (100, 20), (66, 50), (-5, 30)])
def test_scipy_priors(distribution, parallax):
    kinks = [kink for kink in distribution.ppf([0.001, 0.1, 0.5, 0.9, 0.999]) if kink > 0]
    expected = reference.completeness(distribution.sf, [1e12, *kinks], 10, parallax=parallax)
    ours = completeness(10, distribution, parallax=parallax[0], parallax_err=parallax[1])
    assert ours == pytest.approx(expected, abs=1e-6)


def test_negative_parallaxes_and_distances_are_out_of_reach():
    assert completeness(1e-12, "km", parallax=1, parallax_err=1) == pytest.approx(0.8413, abs=1e-3)
    assert completeness(1e-12, "km", distance=1, distance_err=1) == pytest.approx(0.8413, abs=1e-3)


def test_arguments_broadcast_and_carry_units():
    grid = completeness([[5], [10]], "uniform", distance=[5, 10, 20])
    assert grid.shape == (2, 3)
    with_units = completeness(0.01 * units.mJy, "uniform", distance=0.01 * units.kpc)
    assert with_units == pytest.approx(grid[1, 1])


@pytest.mark.parametrize(
    ("rms", "place"), [(-1, {"distance": 1}), (1, {}), (1, {"distance": -1}), (1, {"plx": 1})]
)
def test_refusals(rms, place):
    with pytest.raises(InputError):
        completeness(rms, "km", **place)
