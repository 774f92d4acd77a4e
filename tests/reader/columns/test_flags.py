"""No flag that changes a row's meaning is dropped in silence."""

import warnings

import pandas as pd
import pytest
from occurrence import SurveyWarning, read_survey
from occurrence._reader.luminosities import read_luminosities


def read(columns=None, **table):
    with warnings.catch_warnings(record=True) as raised:
        warnings.simplefilter("always", SurveyWarning)
        survey = read_survey(pd.DataFrame({"distance_pc": 10.0} | table), columns=columns)
    return survey, " ".join(str(warning.message) for warning in raised)


BOUNDS = {"flux_ujy": [90, 5, 150], "upper_limit_ujy": [110, 30, 170]}


@pytest.mark.parametrize(
    ("flag", "columns"),
    [
        ({"is_ul": [False, True, False]}, None),
        ({"limit_flag": [0.0, 1.0, 0.0]}, None),
        ({"l_flux": ["", "<", ""]}, None),
        ({"detected": ["yes", "no", "yes"]}, None),
        ({"kind": ["d", "u", "d"]}, "limit_flag=kind:u"),
    ],
)
def test_a_flag_decides_where_every_row_has_a_bound(flag, columns):
    objects = read(columns, **BOUNDS, **flag)[0].objects
    assert list(objects["detected"]) == [True, False, True]
    assert list(objects["rms"].fillna(0)) == [0, 10, 0]


@pytest.mark.parametrize("name", ["nondet", "kind", "Flag"])
def test_a_flag_that_was_not_found_beside_such_bounds_is_named(name):
    survey, said = read(**BOUNDS, **{name: [0, 1, 0]})
    assert not survey.detected.any()
    assert repr(name) in said


def test_a_flux_far_under_its_bound_stays_a_non_detection_with_a_warning():
    survey, said = read(**BOUNDS, is_ul=[False, False, True])
    assert list(survey.detected) == [True, False, False]
    assert "'is_ul' does not mark them as limits: row 2" in said


@pytest.mark.parametrize("mark", ["1", "1.0", "true"])
@pytest.mark.parametrize(
    "cells",
    [["0.0", "1.0"], ["0.00", "1.00"], ["0.000e+00", "1.000e+00"], ["0,0", "1,0"], [False, True]],
)
def test_a_flag_is_the_same_however_its_number_was_saved(mark, cells):
    for columns, name in ((f"limit_flag=Q:{mark}", "Q"), (None, "limit_flag"), (None, "ul")):
        survey, _ = read(columns, flux_ujy=[90, 30], **{name: cells})
        assert list(survey.detected) == [True, False]


@pytest.mark.parametrize(
    ("name", "cells", "value", "columns"),
    [
        ("l_Dist", ["", ">"], {"Dist [pc]": 10}, None),
        ("Dist_flag", ["<", "<"], {"Dist [pc]": 10}, None),
        ("dist_is_limit", [0.0, 1.0], {"Dist [pc]": 10}, None),
        ("sign", ["=", ">"], {"Dist [pc]": 10}, None),
        ("l_Plx", ["", "<"], {"Plx [mas]": 10}, None),
        ("l_z", ["", ">"], {"z": 0.01}, "redshift=z"),
    ],
)
def test_a_flag_on_a_distance_is_named(name, cells, value, columns):
    def table(flags):
        return pd.DataFrame({"flux_ujy": ["90 ± 9", "<30"], "type": "M", name: flags} | value)

    with pytest.warns(SurveyWarning, match=f"'{name}' marks .* as a limit.* row 2"):
        survey = read_survey(table(cells), columns=columns)
    assert list(survey.detected) == [True, False]
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        read_survey(table(""), columns=columns)
        read_survey(table(["", cells[1]]), columns=columns, where="flux_ujy > 50")


def test_a_flagged_luminosity_is_left_out_of_a_prior():
    table = pd.DataFrame({"l_L": ["", "", "", "<"], "L": [1e12, 1e13, 1e14, 1e11]})
    assert list(read_luminosities(table)[0]) == pytest.approx([1e12, 1e13, 1e14])
