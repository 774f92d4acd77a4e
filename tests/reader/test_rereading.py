"""A survey keeps what it read, whatever becomes of its file or its frame."""

import pickle

import occurrence
import pandas as pd
import pytest
from occurrence import InputError, estimate, read_survey


def frame():
    flux = [90.0, 22, *[3] * 18]
    return pd.DataFrame({"name": [f"S{i}" for i in range(20)], "flux_ujy": flux, "rms_ujy": 5.0})


def stars(pc=10.0):
    return frame()[["name"]].assign(distance_pc=pc)


def answers(survey):
    moved = occurrence.sensitivity(estimate(survey, "uniform")).data
    again = survey.reread(snr=5)
    return moved["mode"].tolist(), again.detected.sum(), again.description, again.provenance


def test_later_edits_to_a_frame_change_nothing():
    table, other = frame(), stars()
    survey = read_survey(table, join=other)
    before = answers(survey)
    table.loc[2:9, "flux_ujy"] = 80
    other["distance_pc"] = 20.0
    assert answers(survey) == before
    assert before[1] == 1


def test_later_edits_to_a_file_change_nothing(tmp_path):
    frame().to_csv(tmp_path / "s.csv", index=False)
    stars().to_csv(tmp_path / "d.csv", index=False)
    survey = read_survey(tmp_path / "s.csv", join=tmp_path / "d.csv")
    before = answers(survey)
    frame().assign(flux_ujy=80).to_csv(tmp_path / "s.csv", index=False)
    (tmp_path / "d.csv").unlink()
    assert answers(survey) == before
    assert answers(pickle.loads(pickle.dumps(survey))) == before


def test_another_source_has_its_own_hash():
    survey, other = read_survey(frame(), distance="10 pc"), frame().assign(flux_ujy=80)
    expected = read_survey(other, distance="10 pc").provenance
    assert survey.reread(source=other).provenance == expected != survey.provenance


def test_another_sheet_is_read_only_from_the_same_file(tmp_path):
    def save(flux):
        with pd.ExcelWriter(tmp_path / "s.xlsx") as book:
            frame().to_excel(book, sheet_name="one", index=False)
            frame().assign(flux_ujy=flux).to_excel(book, sheet_name="two", index=False)

    save(80)
    survey = read_survey(tmp_path / "s.xlsx", sheet="one", distance="10 pc")
    assert survey.reread(sheet="two").detected.all()
    save(1)
    with pytest.raises(InputError, match="has changed"):
        survey.reread(sheet="two")
