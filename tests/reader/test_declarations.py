"""What the user can say of a table: its blanks, its intervals and errors, and its sheets."""

import json
import shlex
import warnings

import numpy as np
import openpyxl
import pandas as pd
import pytest
from occurrence import InputError, TableWarning, load_survey, read_catalogue, read_survey


def read(saved, text, **options):
    return read_survey(saved(text.replace("|", "\n") + "\n"), distance="10 pc", **options)


def said(saved, text, **options):
    with warnings.catch_warnings(record=True) as raised:
        warnings.simplefilter("always")
        read(saved, text, **options)
    return [str(warning.message) for warning in raised]


@pytest.mark.parametrize("cell", ["-999", "-999.0", "-9.99e2", "−999"])
@pytest.mark.parametrize("blank", ["-999", -999, -999.0, ["?", "-999"], "[?, -999]"])
def test_a_number_is_one_code_however_it_is_written(saved, cell, blank):
    survey = read(saved, f"name,flux_ujy,rms_ujy|A,90,5|B,{cell},10", blank=blank)
    assert list(survey.detected) == [True, False]
    assert survey.objects["flux"].isna()[1]
    assert "Read as blank: -999" in survey.description


def test_a_blank_may_be_a_word_or_a_short_float(saved):
    survey = read(saved, "name,flux_ujy,rms_ujy|A,INDEF,10|B,90,5", blank="indef")
    assert list(survey.detected) == [False, True]
    table = pd.DataFrame({"flux_ujy": np.float32([-999.9, 90]), "rms_ujy": 5})
    assert read_survey(table, blank=-999.9, distance="1 pc").objects["flux"].isna()[0]
    assert table["flux_ujy"][0] < 0  # the user's own frame is untouched


def test_a_blank_leaves_names_and_flags_alone(saved):
    survey = read(saved, "id,flux_ujy,rms_ujy,detected|1,0,5,1|0,50,5,0", blank=0)
    assert list(survey.objects["name"]) == ["1", "0"]
    assert list(survey.detected) == [True, False]
    assert survey.objects["flux"].isna()[0]


def test_a_blank_reaches_a_joined_table_and_a_query():
    fluxes = pd.DataFrame({"name": [*"ABC"], "flux_ujy": ["90", "<30", "<20"]})
    stars = pd.DataFrame({"name": [*"ABC"], "dist_pc": [-99, 5, 9], "age": [1, 2, -99]})
    survey = read_survey(fluxes, join=stars, blank=-99, where="age < 5")
    np.testing.assert_array_equal(survey.objects["distance"], [np.nan, 5])


@pytest.mark.parametrize(
    "row", ["B,-999,10,9", "B,INDEF,10,9", "B,50,-888,9", "B,50,5,-99.99", "B,50,5,0"]
)
def test_a_refusal_names_the_blank_that_cures_it(cli, saved, row):
    path = saved(f"name,flux_ujy,rms_ujy,dist_pc\nA,1,5,9\n{row}\n")
    refused = cli("rate", path, "--prior", "km")
    cure = shlex.split(refused.stderr.rpartition("means no value, give ")[2].rstrip(".\n"))
    assert (refused.exit_code, cure[0]) == (1, "--blank")
    assert cli("rate", path, "--prior", "km", *cure).exit_code == 0


def test_a_blank_that_no_cell_holds_is_warned_of(saved):
    with pytest.warns(TableWarning, match='No cell holds -99. Check blank="-99"'):
        read(saved, "flux_ujy,rms_ujy|90,5", blank=-99)


ENDS = {"flux_low": "lo", "flux_high": "hi"}


@pytest.mark.parametrize(
    ("text", "columns", "rms"),
    [
        ("flux_ujy,lo,hi|90,87,97|12,2,22|<30,,", ENDS, [5, 10, 10]),
        ("flux_ujy,lo [mJy],hi [mJy]|90,0.085,0.095", ENDS, [5]),
        ("flux_ujy,lo,hi|0,0,8|3,0,12|90,,96|,85,95", ENDS, [8, 9, 6, 5]),
        ("log flux [uJy],lo,hi|2,1,3", ENDS, [495]),
        ("m [ABmag],lo,hi|18.9,16.4,21.4", ENDS | {"flux": "m"}, [495]),
        ("flux_ujy,rms_ujy,lo,hi|90,1,85,95", ENDS, [5]),
        ("Flux [uJy],e_Flux,E_Flux|90,3,7|12,8,|12,,6", {}, [5, 8, 6]),
        ("flux_ujy,m,p|90,-3,7|12,-8,12", {"flux_err": "m", "flux_err_high": "p"}, [5, 10]),
        ("Flux [uJy],Flux_err+,Flux_err-|90,7,3", {}, [5]),
        ("S [uJy],S_lo [uJy],S_hi [uJy],rms [uJy]|90,1,99,5", {}, [5]),
        ("name,Error [uJy],Flux [uJy]|A,5,90", {}, [5]),
        ("F_a [uJy],F_err_a,F_b [uJy],F_err_b|1,2,90,5", {"flux": "F_b"}, [5]),
        ("F_b [uJy],F_ul_a [uJy],F_ul_b [uJy]|,60,30", {"flux": "F_b"}, [10]),
    ],
)
def test_the_noise_is_the_mean_of_both_sides(saved, text, columns, rms):
    assert list(read(saved, text, columns=columns).objects["rms"]) == pytest.approx(rms, rel=1e-4)


def test_an_interval_in_absorption(saved):
    survey = read(saved, "flux_ujy,lo,hi|-90,-95,-85|-3,-9,3", columns=ENDS, absorption=True)
    assert (list(survey.detected), list(survey.objects["rms"])) == ([True, False], [5, 6])


@pytest.mark.parametrize(
    ("text", "options", "message"),
    [
        ("flux_ujy,lo,hi|90,3,7", {"columns": ENDS}, '"flux_err": "lo", "flux_err_high": "hi"'),
        ("flux_ujy,lo,hi|90,95,85", {"columns": ENDS}, "does not lie between flux_low"),
        ("flux_ujy,lo,hi|90,85,95|,,30", {"columns": ENDS}, '"limit": "hi"'),
        ("flux_ujy,lo|90,85", {"columns": {"flux_low": "lo"}}, "flux_low is one end.*flux_high"),
        ("flux_ujy,lo|90,85", {"columns": ENDS}, "flux_high: there is no column 'hi'"),
        ("FLUX [uJy],E_FLUX,E_FLUX|90,3,7", {}, "flux_err column is ambiguous"),
        ("flux_ujy|90", {"blank": ""}, "`blank` takes"),
        ("flux_ujy|90", {"header": "top"}, "`header` takes"),
        ("flux_ujy|90", {"join_sheet": "stars"}, "`join_sheet` picks.*`join`"),
    ],
)
def test_a_wrong_declaration_is_named(saved, text, options, message):
    with pytest.raises(InputError, match=message):
        read(saved, text, **options)


@pytest.mark.parametrize(
    ("headers", "cells", "role"),
    [
        ("Flux_lo,Flux_hi", "85,95|12,2,22", "flux_low"),
        ("b_Flux,B_Flux", "85,95|12,2,22", "flux_low"),
        ("flux_lolim,flux_hilim", "85,95|12,2,22", "flux_low"),
        ("Flux_errm,Flux_errp", "3,7|12,8,12", "flux_err_high"),
        ("Flux_err1,Flux_err2", "7,-3|12,12,-8", "flux_err_high"),
        ("Flux_err_lo,Flux_err_hi", "3,7|12,8,12", "flux_err_high"),
    ],
)
def test_an_unused_pair_gets_one_warning_whose_cure_works(saved, headers, cells, role):
    text = f"Flux [uJy],{headers}|90,{cells}"
    (warning,) = said(saved, text)
    cure = json.loads(warning.partition("columns=")[2].partition("}")[0] + "}")
    assert role in cure
    assert list(read(saved, text, columns=cure).objects["rms"]) == [5, 10]
    assert said(saved, text, columns=cure) == []


@pytest.mark.parametrize(
    ("text", "columns", "unused"),
    [
        ("S [uJy],e_S,E_S|90,3,7", {"flux_err": "e_S"}, "E_S"),
        ("S [uJy],detected,S_uncert|90,1,5|12,0,9", {}, "S_uncert"),
        ("S_b [uJy],rms [uJy],S_upper_b|90,5,|12,9,40", {}, "S_upper_b"),
        ("Fb [uJy],rms [uJy],Fulb [uJy]|90,5,|,9,40", {"flux": "Fb"}, "Fulb"),
        ("name,Error,Flux [uJy]|A,5,90|B,9,12", {}, "Error"),
        ("Error [uJy],S_a [uJy],S_b [uJy]|5,90,1|9,<12,2", {"flux": "S_a"}, "Error"),
    ],
)
def test_kin_of_the_flux_is_named(saved, text, columns, unused):
    (warning,) = said(saved, text, columns=columns)
    assert f"The column '{unused}" in warning


def test_kin_of_another_column_is_not(saved):
    assert said(saved, "S [uJy],e_S,M,M_lo,M_hi,e_M,E_M,M_ul|90,5,1,0,2,3,3,7") == []


def test_the_sheet_of_a_joined_workbook(tmp_path):
    book = openpyxl.Workbook()
    for sheet, pc in ((book.active, 5), (book.create_sheet("Gaia"), 20)):
        sheet.append(["name", "dist_pc"])
        sheet.append(["A", pc])
    book.save(tmp_path / "stars.xlsx")
    fluxes = pd.DataFrame({"name": ["A"], "flux_ujy": ["<30"]})
    with pytest.warns(TableWarning, match="`join_sheet` picks another"):
        first = read_survey(fluxes, join=tmp_path / "stars.xlsx")
    second = first.reread(join_sheet="Gaia")
    assert [survey.objects["distance"][0] for survey in (first, second)] == [5, 20]
    with pytest.raises(InputError, match="`join_sheet`: there is no 'Hip'"):
        first.reread(join_sheet="Hip")


def test_each_declaration_is_an_option_an_argument_and_a_parameter(cli, saved):
    path = saved("A 4e29 1e28 0.5\nB -9 1e27 1.0\n")
    columns = {"name": "#1", "flux": "#2:erg/s", "rms": "#3:erg/s"}
    declared = {"header": "none", "blank": ["-9"], "per": "#4:solLum"}
    words = [f"--column={role}={name}" for role, name in columns.items()]
    words += ["--header=none", "--blank", "-9", "--per=#4:solLum"]

    printed = json.loads(cli("rate", path, *words, "--prior=loguniform:1e-7:1e-3", "--json").stdout)
    by_argument = read_survey(path, columns=columns, **declared)
    by_parameter = load_survey({"survey": path, "column": columns, **declared})
    for provenance in (printed["provenance"], by_argument.provenance, by_parameter.provenance):
        assert {name: provenance[name] for name in declared} == declared
    assert list(by_parameter.reread(snr=5).detected) == [True, False]
    with pytest.raises(InputError, match="header=1: this format"):
        read_catalogue(header=1)
