"""`occurrence show`, and the picture of a survey."""

import json

import numpy as np
import occurrence
import pandas as pd
import pytest
from matplotlib import pyplot
from mock_relations import ERG_PER_UJY_PC2, mock_table

TABLE = "name,S [mJy],dist_pc,band\n<b>A</b>,0.09 ± 0.005,9,C\nB,<0.03,10,C\n"


@pytest.fixture(autouse=True)
def closed_figures():
    yield
    pyplot.close("all")


def test_show_sets_each_reading_beside_its_cells(cli, saved, tmp_path):
    result = cli("show", saved(TABLE), "--figure", tmp_path / "survey.pdf")
    lines = [" ".join(line.split()) for line in result.stdout.splitlines()]
    assert "flux S [mJy] mJy" in lines
    assert "B no 10 10 < 4.79 × 10¹² <0.03 10" in lines
    assert result.stderr == ""
    assert (tmp_path / "survey.pdf").read_bytes().startswith(b"%PDF")


def test_its_json(cli, saved):
    shown = json.loads(cli("show", saved(TABLE), "--json").stdout)
    assert (shown["n"], shown["detected"], shown["flux_unit"]) == (2, 1, "uJy")
    assert shown["columns"]["distance"] == {"header": "dist_pc", "unit": "pc"}
    detection, limit = shown["examples"]
    assert detection["luminosity"] == pytest.approx(90 * 81 * ERG_PER_UJY_PC2)
    assert (limit["row"], limit["flux"], limit["cells"]["S [mJy]"]) == (3, None, "<0.03")


def test_a_users_text_stays_text(saved):
    preview = occurrence.read_survey(saved(TABLE)).preview()
    assert "<b>" not in preview._repr_html_()
    assert "<b>" not in preview.to_latex()


def test_points_are_luminosities_and_arrows_are_thresholds(saved):
    points, arrows = occurrence.read_survey(saved(TABLE)).plot().lines
    assert points.get_xydata()[0] == pytest.approx([9, 90 * 81 * ERG_PER_UJY_PC2])
    assert arrows.get_xydata()[0] == pytest.approx([10, 40 * 100 * ERG_PER_UJY_PC2])


@pytest.mark.parametrize(
    ("columns", "legend_title"),
    [
        ({"flux_ujy": ["90", "<30"], "dist_pc": 10}, ""),
        ({"flux_ujy": ["90", "<30"], "dist_pc": [None, 10]}, "1 not drawn"),
        ({"flux_ujy": [90, 50], "rms_ujy": 5}, "2 not drawn"),
        ({"depth (%)": ["<9", "<3"]}, ""),
        ({"detected": [1, 0], "completeness": 0.5}, ""),
    ],
)
def test_with_no_spread_of_distances_it_is_drawn_against_rank(columns, legend_title):
    survey = occurrence.read_survey(pd.DataFrame(columns))
    axes = survey.plot()
    axes.figure.canvas.draw()
    assert axes.get_xlabel() == "Rank"
    assert axes.get_legend().get_title().get_text().partition(",")[0] == legend_title
    assert "nan" not in repr(survey.preview()).lower()


def test_a_large_survey_has_every_object_but_few_arrows():
    survey = occurrence.read_survey(mock_table(np.random.default_rng(0), 20_000))
    limits, detections, arrows = survey.plot().lines
    assert len(limits.get_xdata()) + len(detections.get_xdata()) == 20_000
    assert len(arrows.get_xdata()) == 100
    assert limits.get_rasterized()


def test_the_catalogues_preview_keeps_its_notes():
    assert "and so not detections: 2." in repr(occurrence.read_catalogue().preview())
    assert "14 detected" in repr(occurrence.read_catalogue(snr=1).preview())
