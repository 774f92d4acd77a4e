"""An error, a noise or a flag belongs to the column of its own table whose name it carries."""

import pandas as pd
import pytest
from occurrence import InputError, TableWarning, read_survey

pytestmark = pytest.mark.filterwarnings("error::occurrence.TableWarning")

WIDTHS = [9.0, 1.0, "<3"]
OURS = [0.5, 0.5, None]
THEIRS = [4.0, 4.0, 4.0]
NAMES = [
    ("EW(Ha)", "EW(Li)"),
    ("EW", "EW(Li)"),
    ("EW(Li)", "EW"),
    ("W[OIII]", "W[NII]"),
    ("F(K)", "F(J)"),
    ("Ha_EW", "Li_EW"),
    ("S", "Flux"),
    ("flux_K", "K"),
]


def read(cells, flux, **options):
    return read_survey(pd.DataFrame(cells), columns={"flux": f"{flux}:Angstrom"}, **options).objects


@pytest.mark.parametrize(("ours", "theirs"), NAMES)
@pytest.mark.parametrize("error", ["e_{}", "err_{}", "{}_err"])
def test_each_value_has_its_own_error(ours, theirs, error):
    cells = {theirs: THEIRS, error.format(theirs): THEIRS, ours: WIDTHS}
    assert list(read(cells, ours)["detected"]) == [True, True, False]
    objects = read(cells | {error.format(ours): OURS}, ours)
    assert list(objects["rms"]) == [0.5, 0.5, 1]
    assert list(objects["detected"]) == [True, False, False]


@pytest.mark.parametrize(("ours", "theirs"), NAMES)
@pytest.mark.parametrize("flag", ["l_{}", "{}_limit_flag"])
def test_each_value_has_its_own_flag(ours, theirs, flag):
    cells = {theirs: THEIRS, flag.format(theirs): ["<", "", ""], ours: WIDTHS}
    assert list(read(cells, ours)["detected"]) == [True, True, False]
    objects = read(cells | {flag.format(ours): ["", "<", ""]}, ours)
    assert list(objects["detected"]) == [True, False, False]


@pytest.mark.parametrize("name", ["EW", "EW(Ha)"])
def test_an_upper_error_pairs_by_its_whole_name(name):
    cells = {"EW(Li)": THEIRS, "E_EW(Li)": THEIRS, name: WIDTHS, f"e_{name}": OURS}
    assert read(cells, name)["rms"][0] == 0.5
    assert read(cells | {f"E_{name}": [1.5, 1.5, None]}, name)["rms"][0] == 1


def test_a_flag_is_not_ours_for_want_of_its_own_value():
    cells = {"EW(Ha)": WIDTHS, "l_EW(Li)": ["<", "", ""]}
    assert list(read(cells, "EW(Ha)")["detected"]) == [True, True, False]


@pytest.mark.parametrize("name", ["EW", "EW(Ha)", "W(21cm)", "Ha_EW"])
def test_the_end_of_a_name_is_not_its_errors_unit(name):
    cells = {f"{name} [A]": WIDTHS, f"e_{name.title()}": OURS}
    objects = read_survey(pd.DataFrame(cells), columns={"flux": name}).objects
    assert list(objects["rms"]) == [0.5, 0.5, 1]


def test_the_flag_of_a_property_is_its_own():
    cells = {"flux_ujy": [90, "<30"], "EW(Ha)": [1, 2], "EW(Li)": [1, 2], "l_EW(Li)": ["<", ""]}
    survey = read_survey(pd.DataFrame(cells), distance="10 pc")
    assert list(survey.groups("EW(Ha)", [0, 3])) == ["0 to 3"]
    with pytest.raises(InputError, match="needs a value, not a limit"):
        survey.groups("EW(Li)", [0, 3])


def test_the_noise_of_a_band_is_not_that_of_a_namesake():
    cells = {"l": [120, 130], "S_L [uJy]": [90, 9], "rms_L [uJy]": [5, 5], "dist_pc": 10}
    assert list(read_survey(pd.DataFrame(cells)).objects["rms"]) == [5, 5]


OWN = {"Name": ["a", "b", "c"], "Flux [uJy]": [120, 90, "<30"], "Dist [pc]": 10.0}


@pytest.mark.parametrize("flux", ["Flux [uJy]", "S1400 [mJy]"])
@pytest.mark.parametrize(
    "companion",
    [
        {"e_Flux": 400},
        {"l_Flux": "<"},
        {"rms [uJy]": 400},
        {"detected": 0},
        {"Dist [pc]": 500, "e_Dist": 50},
        {"Dist [pc]": 500, "l_Dist": ">"},
    ],
)
def test_a_joined_table_keeps_its_own_companions(flux, companion):
    other = pd.DataFrame({"Name": ["a", "b", "c"], flux: 900} | companion)
    joined = read_survey(pd.DataFrame(OWN), join=other, columns="flux=#2")
    pd.testing.assert_frame_equal(joined.objects, read_survey(pd.DataFrame(OWN)).objects)


def test_a_joined_value_takes_its_own_error():
    own = pd.DataFrame(OWN | {"e_Flux": [10, 10, None], "e_Dist": 1})
    other = own.assign(**{"Flux [uJy]": 900, "e_Flux": 400, "Dist [pc]": 50, "e_Dist": 5})
    objects = read_survey(own, join=other, columns="flux=Flux_2, distance=Dist_2").objects
    assert list(objects.loc[0, ["flux", "rms", "distance", "distance_err"]]) == [900, 400, 50, 5]


def test_a_joined_table_of_noise_alone_serves_the_survey():
    other = pd.DataFrame({"Name": ["a", "b", "c"], "rms [uJy]": [40, 10, 10]})
    assert list(read_survey(pd.DataFrame(OWN), join=other).detected) == [False, True, False]


@pytest.mark.parametrize("code", [-99, 0, -1, 99, 999.9])
def test_a_code_for_the_upper_error_leaves_the_lower(code):
    cells = {"Flux [uJy]": [120, 12], "e_Flux": [10, 10], "E_Flux": [12, code], "dist_pc": 10}
    assert list(read_survey(pd.DataFrame(cells)).objects["rms"]) == [11, 10]


def test_upper_errors_with_words_among_them_wait_for_a_blank():
    cells = {"Flux [uJy]": [120, 12], "e_Flux": [10, 10], "E_Flux": [12, "INDEF"], "dist_pc": 10}
    with pytest.warns(TableWarning, match="'E_Flux' was not used"):
        assert list(read_survey(pd.DataFrame(cells)).objects["rms"]) == [10, 10]
    assert list(read_survey(pd.DataFrame(cells), blank="INDEF").objects["rms"]) == [11, 10]
