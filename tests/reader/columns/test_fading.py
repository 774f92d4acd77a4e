"""What fades with distance is settled by the unit as it was written, and by the prior's unit."""

import numpy as np
import occurrence
import pandas as pd
import pytest
from occurrence import InputError, SurveyWarning, estimate, read_survey

SPHERE = 4 * np.pi * (10 * 3.0856775814913674e18) ** 2  # in cm², at 10 pc


def survey(unit, cells=("30", "<7.5"), header="x", distance="10 pc"):
    table = pd.DataFrame({header: cells})
    return read_survey(table, columns={"flux": f"#1:{unit}" if unit else "#1"}, distance=distance)


def completeness(read, prior):
    return estimate(read, prior)["all"].completeness[1]


@pytest.mark.parametrize("distance", [None, "10 pc"])
@pytest.mark.parametrize(
    "unit",
    [
        "solLum/kpc2",
        "erg/s/kpc2",
        "Lsun/pc2",
        "W/Hz/kpc2",
        "W/micron",
        "erg/s/Angstrom",
        "Msun/yr/kpc2",
        "g/cm2/s",
    ],
)
def test_what_belongs_to_the_source_does_not_fade(unit, distance):
    read = survey(unit, distance=distance)
    assert completeness(read, f"loguniform:1:1000 {unit}") == pytest.approx(2 / 3)


@pytest.mark.parametrize(
    ("unit", "luminosity"),
    [
        ("1/s/cm2", "1/s"),
        ("cm-2 s-1", "ph/s"),
        ("ph/s/cm2", "s-1"),
        ("cm-2 s-1 keV-1", "ph/s/keV"),
        ("erg/cm2", "erg"),
    ],
)
def test_photons_and_energy_on_a_telescope_fade(unit, luminosity):
    prior = f"loguniform:{SPHERE}:{1000 * SPHERE} {luminosity}"
    assert completeness(survey(unit), prior) == pytest.approx(2 / 3)


def test_a_fluence_is_not_called_a_flux_density():
    assert estimate(survey("erg/cm2"), "loguniform:1e40:1e44 erg").prior.unit == "erg"


@pytest.mark.parametrize(
    ("unit", "prior", "place"),
    [
        ("erg/s/cm2", "loguniform:1:1000 erg/s/cm2", "source"),
        ("cm-2 s-1", "loguniform:1:1000 cm-2 s-1", "source"),
        ("solLum/pc2", f"loguniform:{400 * np.pi}:{4e5 * np.pi} solLum", "telescope"),
    ],
)
def test_the_prior_or_the_user_settles_a_flux_on_an_area(unit, prior, place, recwarn):
    with pytest.warns(SurveyWarning, match=f'confirm it with .*{unit} at {place}"'):
        assert completeness(survey(unit), prior) == pytest.approx(2 / 3)
    assert completeness(survey(f"{unit} at {place}"), prior) == pytest.approx(2 / 3)
    assert not [warning for warning in recwarn if "As the prior" in str(warning.message)]
    sizes = {"sizes": [2000], "rates": [1], "trials": 5}
    simulated = occurrence.simulate(like=survey(unit), prior=prior, **sizes)
    assert simulated["theta_detect"][0] == pytest.approx(200 / 3, abs=2)


def test_the_command_needs_no_distance_for_a_flux_that_the_prior_puts_at_the_source(rate, saved):
    path = saved("name,Flux [erg/s/cm2]\nA,30\nB,<7.5\n")
    whole = rate(path, "--prior", "loguniform:1:1000 erg/s/cm2")["all"]
    assert whole["mode"] == pytest.approx(0.75)  # the peak of θ (1 − 2θ/3)


@pytest.mark.parametrize(
    ("unit", "distance", "prior", "message"),
    [
        ("erg/s/cm2", None, None, "needs a distance.*erg/s/cm2 at source"),
        ("erg/s/cm2 at telescope", "1 pc", "uniform:1:9 erg/s/cm2", "wrong dimension"),
        ("mJy", "1 pc", "uniform:1:9 mJy", "wrong dimension"),
        ("mJy", "1 pc", "uniform:1:9 erg/s/cm2/Hz", "wrong dimension"),
        ("solLum/kpc2", "1 pc", "km", "wrong dimension"),
        ("mJy at source", "1 pc", None, "only a unit on an area"),
        ("mag/arcsec2", None, None, "zero point"),
        ("mag arcmin-2", None, None, "zero point"),
    ],
)
def test_what_nothing_settles_is_refused(unit, distance, prior, message):
    with pytest.raises(InputError, match=message):
        estimate(survey(unit, distance=distance), prior)


@pytest.mark.parametrize(
    ("header", "unit"),
    [
        ("ln Flux [mJy]", None),
        ("ln(Flux) [mJy]", None),
        ("lnF (mJy)", None),
        ("ln_flux_mjy", None),
        ("log_e S [mJy]", None),
        ("Flux [ln(mJy)]", None),
        ("ln S", "mJy"),
        ("x", "ln(mJy)"),
    ],
)
def test_natural_logarithms(header, unit):
    read = survey(unit, ["2 ± 0.1", "<-1"], header)
    assert read.objects["flux"][0] == pytest.approx(1000 * np.e**2)
    assert list(read.objects["rms"]) == pytest.approx([100 * np.e**2, 1000 / np.e / 3])
    assert "as natural logarithms" in read.description


def test_a_large_natural_logarithm_is_no_blank():
    read = survey("ln(erg/s)", ["95", "<92"], distance=None)
    assert read.objects["flux"][0] == pytest.approx(np.exp(95))


@pytest.mark.parametrize("header", ["Flux_line [mJy]", "Lnu [mJy]", "Kiln flux [mJy]"])
def test_other_letters_are_no_logarithm(header):
    assert survey(None, header=header).objects["flux"][0] == pytest.approx(30_000)


@pytest.mark.parametrize("unit", ["ABmag/arcsec2", "mag(3630.78 Jy) arcsec-2"])
def test_magnitudes_on_an_area_with_a_zero_point(unit):
    read = survey(unit, ["25", ">27.5"], distance=None)
    threshold = 4 / 3 * 3630.78e-11
    p = completeness(read, "uniform:0:1e-7 Jy/arcsec2")
    assert p == pytest.approx(1 - threshold / 1e-7, rel=1e-5)
