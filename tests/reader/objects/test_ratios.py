"""A signal that is the ratio of two columns, against astropy's own arithmetic."""

import re

import numpy as np
import occurrence
import pandas as pd
import pytest
from astropy import units as u
from occurrence import InputError, TableWarning, read_survey

SPHERE = 4 * np.pi * (10 * u.pc) ** 2
FLUX = u.erg / u.s / u.cm**2


def ratio_survey(top, bottom, denominators=(2, 4), **more):
    table = pd.DataFrame({"name": ["A", "B"], "top": ["50 ± 5", "<9"], "bottom": denominators})
    return read_survey(table.assign(**more), columns={"flux": f"top:{top}"}, per=f"bottom:{bottom}")


@pytest.mark.parametrize(
    ("top", "bottom", "one", "needs_distance"),
    [
        ("erg/s", "solLum", u.erg / u.s / u.Lsun, False),
        ("earthMass", "solMass", u.Mearth / u.Msun, False),
        ("erg/s/cm2", "W/m2", FLUX / (u.W / u.m**2), False),
        ("uJy", "mJy", u.uJy / u.mJy, False),
        ("solLum", "solMass", u.Lsun / u.Msun, False),
        ("mJy", "erg/s/cm2", u.mJy / FLUX, False),
        ("erg/s/cm2", "solLum", FLUX * SPHERE / u.Lsun, True),
        ("erg/s", "erg/s/cm2", u.erg / u.s / (FLUX * SPHERE), True),
        ("mJy", "solLum", u.mJy * SPHERE / u.Lsun, True),
        ("Jy km/s", "solMass", u.Jy * u.km / u.s * SPHERE / u.Msun, True),
    ],
)
def test_fluxes_noise_and_limits_scale_alike(top, bottom, one, needs_distance):
    if needs_distance:
        with pytest.raises(InputError, match="only one side of the ratio fades"):
            ratio_survey(top, bottom)
        survey = ratio_survey(top, bottom, dist_pc=10)
    else:
        survey = ratio_survey(top, bottom)
        assert "No distance is used" in survey.description
    scale = (1 * one).to_value(survey.flux_unit.replace("fraction", ""))
    assert list(survey.detected) == [True, False]
    assert survey.luminosities()[0] == pytest.approx(25 * scale)
    assert list(survey.objects["rms"]) == pytest.approx([2.5 * scale, 0.75 * scale])

    # The unit that the account names serves for a prior. Here the threshold halves that prior.
    prior = f"loguniform:{0.03 * scale}:{300 * scale} {survey.flux_unit}"
    assert occurrence.estimate(survey, prior)["all"].completeness[1] == pytest.approx(0.5)


def test_either_column_may_be_a_logarithm():
    table = pd.DataFrame({"logMHI [solMass]": ["9.5", "<8"], "logMstar [solMass]": [9, 10]})
    survey = read_survey(table, columns={"flux": "logMHI"}, per="logMstar", snr=3)
    assert survey.luminosities()[0] == pytest.approx(10**0.5)
    # Bare bounds are plain ratios, even above 1.
    rates = occurrence.estimate(survey, "loguniform:0.001:10")
    assert rates["all"].completeness[1] == pytest.approx(0.75)


def test_the_error_of_a_distance_cancels_between_two_luminosities():
    far = ratio_survey("erg/s", "erg/s", dist_pc=10, dist_err_pc=8)
    assert occurrence.estimate(far, "uniform:0:6")["all"].completeness[1] == pytest.approx(0.5)


def test_each_side_has_its_own_factor_of_redshift():
    table = pd.DataFrame({"S [mJy]": [8.0], "F [erg/s/cm2]": [2.0], "z": [1.0]})
    near = read_survey(table, per="F")
    far = read_survey(table, per="F", columns={"redshift": "z"})
    assert far.luminosities()[0] == pytest.approx(near.luminosities()[0] / 2)


@pytest.mark.parametrize("cell", ["", "0", "-3", "<2", ">2"])
@pytest.mark.parametrize("row", [0, 1])
def test_a_row_with_no_denominator_is_named_and_left_out(cell, row):
    denominators = ["2", "2"]
    denominators[row] = cell
    with pytest.warns(TableWarning, match=f"'bottom' is missing, not .*: {'AB'[row]}\\."):
        survey = ratio_survey("erg/s", "solLum", denominators)
    assert list(survey.objects["name"]) == ["BA"[row]]
    assert re.search(f"Set aside, as 'bottom'.*: {'AB'[row]}", survey.description)


def test_a_flag_makes_a_limit_of_a_denominator():
    assert list(ratio_survey("erg/s", "solLum", l_bottom=["<", ""]).objects["name"]) == ["B"]


def test_a_denominator_on_one_of_an_objects_rows_serves_the_others():
    survey = ratio_survey("erg/s", "erg/s", [None, 2], name="A")
    assert list(survey.luminosities()) == [25]


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"per": "Lbol"}, "`per`: there is no column 'Lbol'"),
        ({"per": "mass"}, 'has no unit.*per="mass:UNIT"'),
        ({"per": "flux"}, "`per` names the signal's own column"),
        ({"per": "zero:solMass"}, "not positive or a limit in every row"),
        ({"per": " "}, "`per` takes"),
        ({"per": "mass:solMass", "columns": {"completeness": "mass"}}, "its own completeness"),
    ],
)
def test_a_wrong_denominator_is_refused_by_name(options, message):
    table = pd.DataFrame({"flux_ujy": ["90", "<30"], "mass": 1, "zero": 0, "dist_pc": 10})
    with pytest.raises(InputError, match=message):
        read_survey(table, **{"columns": {"flux": "flux"}} | options)
