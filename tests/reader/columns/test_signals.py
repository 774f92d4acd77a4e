"""Any quantity as the signal: masses, luminosities, magnitudes, logarithms and redshifts."""

import pickle

import numpy as np
import pandas as pd
import pytest
from astropy import units as u
from astropy.table import MaskedColumn
from astropy.utils.masked import Masked
from occurrence import InputError, completeness, estimate, make_prior, read_survey
from occurrence._reader.luminosities import read_luminosities
from scipy import integrate, stats

PC = 3.0856775814913674e18


def survey(columns, distance=None, **table):
    return read_survey(pd.DataFrame(table), columns=columns, distance=distance)


def chances(read, prior):
    return estimate(read, prior)["all"].completeness


@pytest.mark.parametrize(
    "unit",
    ["earthMass", "K km/s pc2", "erg/s", "Lsun", "cm-2", "Msun/yr", "m/s", "mJy/arcsec2", "K"],
)
def test_what_does_not_fade_needs_no_distance(unit):
    read = survey(f"flux=x:{unit}", x=["30", "<7.5"])
    assert chances(read, f"loguniform:1:1000 {unit}")[1] == pytest.approx(2 / 3)


@pytest.mark.parametrize(
    ("unit", "luminosity", "sphere"),
    [
        ("ph/s/cm2/keV", "ph/s/keV", 4 * np.pi * (10 * PC) ** 2),
        ("ct/s", "ct/s pc2", 400 * np.pi),
        ("Jy ms", "Jy s kpc2", 400 * np.pi * 1e-9),
        ("Jy km/s", "Jy km/s Mpc2", 400 * np.pi * 1e-12),
        ("Jy km/s", "Jy.km/s.pc2", 400 * np.pi),
        ("Jy km/s", "Jy km s-1 pc2", 400 * np.pi),
    ],
)
def test_what_arrives_at_a_telescope_fades(unit, luminosity, sphere):
    read = survey(f"flux=x:{unit}", "10 pc", x=["<3"])
    assert chances(read, f"uniform:0:{10 * sphere} {luminosity}") == pytest.approx([0.6])
    with pytest.raises(InputError, match="needs a distance"):
        survey(f"flux=x:{unit}", x=["<3"])


def test_a_prior_may_be_in_another_unit_of_the_same_dimension():
    read = survey("flux=mdust", mdust_mearth=["30", "<7.5"])
    earth = (1 * u.earthMass).to_value(u.solMass)
    for prior in (
        f"loguniform:{earth}:{1000 * earth} solMass",
        f"loguniform:1 M_earth:{1000 * earth} Msun",
        make_prior(stats.loguniform(earth, 1000 * earth), unit="solMass"),
    ):
        assert chances(read, prior)[1] == pytest.approx(2 / 3)
    assert (read.flux_unit, read.luminosities()[0]) == ("earthMass", 30)
    with pytest.raises(InputError, match=r"wrong dimension.*mass.*earthMass"):
        estimate(read, "km")


def test_a_luminosity_feels_the_error_of_its_distance_if_it_has_one():
    prior, table = "loguniform:1e26:1e30 erg/s", {"L": ["<7.5e27", "<7.5e26"]}
    exact = chances(survey("flux=L:erg/s", **table, dist_pc=[10, None]), prior)
    assert exact == pytest.approx([0.5, 0.75])
    blurred = chances(survey("flux=L:erg/s", **table, dist_pc=["10 ± 2"] * 2), prior)
    mean_log = integrate.quad(lambda x: np.log10(x) * stats.norm.pdf(x, 1, 0.2), 0.1, 3)[0]
    assert blurred[0] == pytest.approx(0.5 - mean_log / 2, abs=1e-5)


@pytest.mark.parametrize("unit", ["dex(erg/s)", "log(erg/s)", "log10(1e-7 W)"])
def test_logarithms_by_option(unit):
    objects = survey(f"flux=x:{unit}", x=["28", "<27"]).objects
    assert [objects["flux"][0], objects["rms"][1]] == pytest.approx([1e28, 1e27 / 3])


def test_an_error_in_dex_is_a_share_of_a_linear_value():
    objects = survey(None, "1 pc", **{"flux_ujy": [100], "e_flux (dex)": [0.05]}).objects
    assert objects["rms"][0] == pytest.approx(5 * np.log(10))


@pytest.mark.parametrize(
    ("unit", "zero_ujy"), [("ABmag", (0 * u.ABmag).to_value(u.uJy)), ("mag(7.17 Jy)", 7.17e6)]
)
@pytest.mark.parametrize(
    "table",
    [
        {"m": ["10 ± 0.1", ">15", "10 ± 0.5"]},
        {"m": [10, 15, 10], "l_m": ["", ">", ""], "e_m": [0.1, None, 0.5]},
        {"m": [10, 15, 10], "is_limit": [0, 1, 0], "e_m (mmag)": [100, None, 500]},
    ],
)
def test_magnitudes(unit, zero_ujy, table):
    objects = survey(f"flux=m:{unit}", "10 pc", **table).objects
    flux = zero_ujy * 1e-4
    assert list(objects["detected"]) == [1, 0, 0]
    assert objects["flux"][0] == pytest.approx(flux)
    expected = [flux * 0.1 / 1.085736, flux / 300, flux * 0.5 / 1.085736]
    assert list(objects["rms"]) == pytest.approx(expected)


@pytest.mark.parametrize(
    ("columns", "table", "message"),
    [
        ("flux=m:ABmag", {"m": ["<15"]}, "non-detection reads >15"),
        ("flux=m:ABmag", {"m": [15], "l_m": ["<"]}, "non-detection reads >15"),
        ("flux=m", {"m (mag)": [15]}, "ABmag.*zero point"),
        (None, {"Flux (3 GHz)": [15]}, "no unit for its role"),
        ("redshift=z", {"flux_mjy": ["<1"], "z": [-0.001]}, "redshift above 0"),
        ("redshift=z", {"flux_mjy": ["<1"], "z": [4500]}, "km/s"),
        ("flux=X", {"X (dex)": [-3]}, r"dex\(fraction\) for a ratio"),
        ("flux=m:ABmag", {"m": [15, None], "limit": [20, 20]}, r"such as mag\(3630"),
        ("flux=X:dex(W)", {"X": [25, None], "limit": [20, 20]}, r"such as dex\(W\)"),
        ("limit_sigma=n", {"flux_mjy": ["<1"], "n": [0]}, "number of σ"),
    ],
)
def test_refusals(columns, table, message):
    with pytest.raises(InputError, match=message):
        survey(columns, **table)


def test_a_redshift_may_be_a_velocity():
    z, cz = (
        survey(f"redshift=z{unit}", flux_mjy=["<1"], z=[value]).objects["distance"][0]
        for unit, value in (("", 0.01), (":km/s", 2997.92458))
    )
    assert cz == pytest.approx(z)


def test_each_limit_may_have_its_own_sigma():
    read = survey("limit_sigma=n", "10 pc", flux_ujy=["<90", "<90", "<90"], n=[5, 2, None])
    assert list(read.objects["rms"]) == [18, 45, 30]


@pytest.mark.parametrize("size", [3, 3000])
def test_redshifts_place_what_nothing_else_does(size):
    z, near = np.linspace(0.01, 2, size), [5.0] + [None] * (size - 1)
    found = survey("redshift=z", flux_mjy=["<1"] * size, z=z, dist_mpc=near).objects["distance"]
    assert found[0] == 5e6
    for i in (size // 2, size - 1):  # flat ΛCDM with Planck's H0 and Ωm, without radiation
        depth = integrate.quad(lambda x: (0.3111 * (1 + x) ** 3 + 0.6889) ** -0.5, 0, z[i])[0]
        assert found[i] == pytest.approx((1 + z[i]) * depth * 299792.458e6 / 67.66, rel=5e-4)


@pytest.mark.parametrize(
    "masked",
    [np.ma.masked_array, MaskedColumn, lambda values, mask: Masked(values * u.mas, mask)],
)
def test_completeness_does_not_look_under_a_mask(masked):
    parallax = masked(np.array([100, 1]), mask=[False, True])
    p = completeness(10, "uniform", parallax=parallax, distance=10)
    assert p == pytest.approx([0.890999] * 2, abs=1e-6)
    with pytest.raises(InputError, match="needs a parallax"):
        completeness(10, "uniform", parallax=parallax)


def test_scipys_newer_distributions_are_priors():
    prior = pickle.loads(pickle.dumps(make_prior(stats.Uniform(a=10**11.7, b=10**13.6))))
    assert completeness(20, prior, parallax=50, parallax_err=5) == pytest.approx(0.086502, abs=1e-6)
    for unfit in (stats.Uniform, stats.Uniform(a=[1, 2], b=3)):
        with pytest.raises(InputError, match="SciPy's Uniform"):
            make_prior(unfit)


@pytest.mark.parametrize(
    ("header", "cells"),
    [
        ("luminosity", [1e12, 1e13, 1e14, "<1e11"]),
        ("log L (W/Hz)", [5, 6, 7, -99]),
        ("L (1e12 erg/s/Hz)", [1, 10, 100, None]),
    ],
)
def test_a_table_of_luminosities_is_read_as_a_survey_is(header, cells):
    values, *_ = read_luminosities(pd.DataFrame({header: cells}))
    assert list(values) == pytest.approx([1e12, 1e13, 1e14])


def test_a_luminosity_that_overflows_is_refused_in_our_own_words():
    with pytest.raises(InputError, match="too large"):
        read_luminosities(pd.DataFrame({"L (W/Hz)": [1, 2, 1e308]}))
