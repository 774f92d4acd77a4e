"""More columns from a second table."""

import hashlib
import warnings

import pandas as pd
import pytest
from occurrence import InputError, SurveyWarning, read_catalogue, read_survey
from occurrence._catalogue.background import errata_variants
from occurrence._catalogue.catalogue import PUBLISHED

FLUXES = "Star,Flux (uJy)\nSz 1,90\nSz 2,<30\nSz 2,<60\n,<15\nSz 3,<21\n"


@pytest.fixture
def joined(saved):
    def read(other, first=FLUXES, **options):
        return read_survey(saved(first), join=saved(other, "stars.csv"), **options)

    return read


def test_a_table_of_words_alone_can_be_joined(joined):
    other = "Star,Age\nSz 1,young\nSz 2,old\nSz 3,NA\n"
    survey = joined(other, FLUXES.replace("\n,<15", ""), distance="10 pc")
    assert survey.column("Age").tolist() == ["young", "old", "NA"]


def test_rows_are_matched_by_name_and_never_multiplied(joined):
    other = "Name,Dist (pc),kind\nsz3,8,L\nSz 9,1,T\nSz 1,10,M\nSz 2,12,M\nSz 2,12,M\n"
    survey = joined(other, where="kind != 'T'")
    found = survey.objects[["name", "distance"]].to_numpy().tolist()
    assert found == [["Sz 1", 10], ["Sz 2", 12], ["Sz 3", 8]]
    assert list(survey.objects["rms"][1:]) == [5, 7]
    assert "Only in stars.csv, and so left out: Sz 9." in survey.description
    assert survey.provenance["join"] == "stars.csv"
    assert survey.provenance["join_sha256"] == hashlib.sha256(other.encode()).hexdigest()
    assert list(survey.reread(snr=5).column("kind")) == ["M", "M", "L"]


def test_an_object_that_is_not_in_the_other_table_stays(joined):
    with pytest.warns(SurveyWarning, match="Not in stars.csv.*Sz 1"):
        assert len(joined("Star,Dist (pc)\nSz 2,12\nSz 3,8\n")) == 3


def test_the_first_table_keeps_its_names_and_its_columns(joined):
    other = "Star,Name,Flux (mJy),Dist (pc)\nA,x,1,5\nB,x,<3,6\n"
    first = "Star,Flux (uJy)\nA,90\nB,<30\n"
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        survey = joined(other, first)
    assert (list(survey.objects["name"]), survey.objects["rms"][1]) == (["A", "B"], 10)
    assert joined(other, first, columns="flux=Flux_2").objects["rms"][1] == pytest.approx(1000)


def test_long_identifiers_keep_their_digits():
    ids = [5853498713190525696, 5853498713190525697, 5853498713190525698]
    first = pd.DataFrame({"source_id": ids, "flux_ujy": ["<3", "<6", "9"]})
    other = pd.DataFrame({"source_id": ids[1::-1], "dist_pc": [2, 1], "twin": ids[:2]})
    survey = read_survey(first, join=other)
    assert list(survey.objects["distance"][:2]) == [1, 2]
    assert list(survey.column("twin")) == [str(ids[1]), str(ids[0]), ""]


@pytest.mark.parametrize(
    ("other", "message"),
    [
        ("Star,Dist (pc)\nSz 1,10\nSz 2,12\nSz 2,13\n", "rows that differ for Sz 2"),
        ("Star,Dist (pc)\nSz 1,10\n,11\n", "rows that differ for Sz 1"),
        ("Star,Dist (pc)\nHD 1,10\n", "no name in 'Star'.*HD 1.*columns={.name"),
        ("Label,Dist (pc)\nSz 1,10\n", "stars.csv has no column of names"),
        ("Star,Dist (pc)\nSz 1,10\nSz 2,12\n", r"Sz 3.*needs a distance"),
    ],
)
def test_refusals(joined, other, message):
    with pytest.raises(InputError, match=message):
        joined(other)


@pytest.mark.parametrize(
    "command",
    [
        ["rate"],
        ["plan", "--rms", "2 uJy", "--hours", 1],
        ["simulate", "--sizes", 5, "--rates", 0.5, "--trials", 2, "--workers", 1, "--like"],
    ],
)
def test_no_command_writes_over_the_other_table(cli, saved, command):
    other = saved(text := "Star,Dist (pc)\nSz 1,10\nSz 2,12\nSz 3,8\n", "stars.csv")
    result = cli(*command, saved(FLUXES), "--join", other, "--repeats", "deepest", "--table", other)
    assert "overwrite the input" in result.stderr
    assert "keeps its deepest" in result.stderr
    assert other.read_text() == text


def test_the_catalogues_errata_can_be_varied_with_a_table_joined(saved):
    survey = read_catalogue(join=saved("name,age\nTVLM 513-46546,1\n", "ages.csv"))
    variants = errata_variants(survey, PUBLISHED)
    assert variants["J1456 counted as detected"].detected.sum() == 13
    assert set(variants["repaired"].column("age")) == {"", "1"}
