"""A follow-up paper, from added data to a compiled manuscript, with its rates checked by hand."""

import json
import re
import shutil
import subprocess
import sys
from pathlib import Path

import nbformat
import numpy as np
import occurrence
import pandas as pd
import pytest
from click.testing import CliRunner
from occurrence import DATA, plain
from occurrence._cli import main
from occurrence._report.paths import CHECKOUT, NOTEBOOKS
from occurrence._report.records import records_in
from scipy import optimize, stats
from tex import PROSE, compile_document, figure, inputs, pages

PAPER = ["priors", "validation", "application", "discussion"]
OBSERVATIONS = "made_up_observations.csv"
LUMINOSITIES = "made_up_luminosities.csv"


@pytest.fixture(scope="module")
def study(tmp_path_factory):
    """The README's command, and then plain papermill at another threshold, with a slip."""
    folder = tmp_path_factory.mktemp("follow_up")
    shutil.copytree(DATA, folder / "data")
    readme = (CHECKOUT / "README.md").read_text("utf-8").replace("\\\n", "")
    words = re.search(r"occurrence (run .*)", readme)[1].replace("results/", "").split()
    with pytest.MonkeyPatch.context() as patch:
        patch.chdir(folder)
        run = CliRunner().invoke(main, [*words, "-p", "trials", "4"])
    assert run.exit_code == 0, run.stderr
    (folder / "told.txt").write_text(run.stderr, "utf-8")

    shutil.copytree(folder / "paper2", folder / "snr5")
    command = [sys.executable, "-m", "papermill", NOTEBOOKS / "04_application.ipynb", "done.ipynb"]
    added = words[words.index("-p") :]
    given = ["-p", "snr", "5", "-p", "out", "snr5", "-p", "surveys", "told.txt"]
    subprocess.run([*command, *added, *given], cwd=folder, check=True, capture_output=True)
    return folder


def outputs(path):
    cells = nbformat.read(path, 4).cells
    shown = [output.get("data", {}) for cell in cells for output in cell.get("outputs", ())]
    return " ".join(data.get("text/html", "") + data.get("text/markdown", "") for data in shown)


def merged_by_hand(snr):
    """The repairs and the inclusion policy, with nothing but pandas."""
    old = pd.read_csv(DATA / "observations.csv", index_col="name")
    old.loc["2MASS J11395113-3159214", "upper_limit_ujy"] = 100
    old.loc["2MASS J10481463-3956062", ["flux_ujy", "flux_err_ujy"]] = 211.9, 8.2
    new = pd.read_csv(DATA / OBSERVATIONS, index_col="name")
    new = new.fillna(old.drop(columns=["flux_ujy", "flux_err_ujy", "upper_limit_ujy"]))
    rows = pd.concat([old, new])
    rows["rms"] = rows["flux_err_ujy"].fillna(rows["upper_limit_ujy"] / 3)
    rows["missed"] = ~(rows["flux_ujy"] >= snr * rows["rms"])
    rows["group"] = rows["spt"].str[0].replace(["T", "Y"], "T/Y")
    return rows.sort_values(["missed", "rms"]).groupby("name").head(1)


def km_by_hand():
    known = pd.read_csv(DATA / "quiescent_luminosities.csv")
    flux = np.append(known["flux_ujy"], [41.0, 96.0, 33.5])
    pc = np.append(known["distance_pc"], 1000 / np.array([135.2332, 71.42, 102.6]))
    x = np.sort(4 * np.pi * (pc * plain.CM_PER_PC) ** 2 * flux * 1e-29)

    def cdf(x, log_break, height):
        return np.interp(x, 10 ** np.array([11.7, log_break, 13.6]), [0, height, 1])

    (log_break, height), _ = optimize.curve_fit(cdf, x, np.arange(1, 37) / 36, [12.72, 0.45])
    edges = 10 ** np.array([11.7, log_break, 13.6])
    return stats.rv_histogram(([height, 1 - height], edges), density=False)


def completeness_by_hand(row, prior, snr):
    if row.parallax_mas > 0:
        place = stats.norm(row.parallax_mas, row.parallax_err_mas)
    elif row.distance_pc > 0:
        place = stats.norm(row.distance_pc, row.distance_err_pc)
    else:
        place = stats.uniform(row.distance_min_pc, row.distance_max_pc - row.distance_min_pc)
    return plain.completeness(row.rms, prior, place, parallax=row.parallax_mas > 0, snr=snr)


@pytest.mark.parametrize("snr", [4, 5])
def test_the_rates_are_those_of_the_plain_method(study, snr):
    rows = merged_by_hand(snr)
    prior = km_by_hand()
    rows["p"] = [completeness_by_hand(row, prior, snr) for row in rows.itertuples()]
    sweep = occurrence.gather([study / "paper2", study / "snr5"]).table()
    ours = sweep.query("snr == @snr and prior == 'km'").set_index("group")
    for group, some in {"all": rows, **dict(list(rows.groupby("group")))}.items():
        assert list(ours.loc[group, ["n", "detected"]]) == [len(some), (~some["missed"]).sum()]
        expected = plain.rate(~some["missed"], some["p"])
        assert list(ours.loc[group, ["mode", "low", "high"]]) == pytest.approx(expected, abs=2e-4)


def test_every_table_and_figure_of_the_paper_has_its_usual_name_and_columns(study):
    ours, theirs = records_in(study / "paper2"), records_in(CHECKOUT)
    for notebook in PAPER:
        assert ours[notebook]["files"] == theirs[notebook]["files"]
        assert list(ours[notebook]["sha256"]) == [OBSERVATIONS, LUMINOSITIES]
    for path in (study / "paper2/tables").glob("*.csv"):
        columns = pd.read_csv(path).columns.drop("added_row", errors="ignore")
        assert list(columns) == list(pd.read_csv(CHECKOUT / "tables" / path.name))
    assert len(pd.read_csv(study / "paper2/tables/observations.csv")) == 186
    assert len(pd.read_csv(study / "paper2/tables/quiescent_luminosities.csv")) == 36


def test_the_run_lists_the_changes_once_and_scores_only_the_papers_own_data(study):
    told = (study / "told.txt").read_text("utf-8")
    for words in ("Added: ", "Replaced by", "Passed over", "km is refitted", "Warning"):
        assert told.count(words) == 1, words
    assert "Columns" not in told
    assert "differ from print" not in outputs(study / "paper2/notebooks/04_application.ipynb")
    assert "earlier result" in outputs(study / "paper2/notebooks/05_discussion.ipynb")
    board = pd.read_csv(study / "paper2/tables/scoreboard.csv").query("table == 'rates'")
    assert board["gap"].abs().max() < 1.7


def test_papermill_says_what_it_replaces_and_records_only_what_is_declared(study):
    said = outputs(study / "done.ipynb")
    assert "no parameter surveys" in said
    assert re.findall("This replaces .* made with (.*?)\\. ", said) == ["snr = 4.0"]
    record = json.loads((study / "snr5/tables/provenance_application.json").read_text())
    assert "surveys" not in record["parameters"]
    assert list(record["sha256"]) == [OBSERVATIONS, LUMINOSITIES]


def test_the_tables_of_data_compile(study, tmp_path):
    names = ("observations", "quiescent_luminosities", "occurrence_rates")
    paths = [study / f"paper2/tables/{name}.tex" for name in names]
    for path in paths:
        shutil.copy(path, tmp_path)
    assert compile_document("mnras", inputs(paths), tmp_path) == []


def test_the_manuscript_takes_two_pages(cli, study, monkeypatch):
    monkeypatch.chdir(study)
    caption = r"Rates at $4\sigma$ and $5\sigma$."
    options = ["--table", "sweep.tex", "--caption", caption, "--label", "tab:sweep"]
    assert cli("gather", "paper2", "snr5", *options).exit_code == 0
    survey = occurrence.read_catalogue(
        add_observations=DATA / OBSERVATIONS, add_luminosities=DATA / LUMINOSITIES
    )
    occurrence.estimate(survey, "km", by="group").plot().figure.savefig("rates.pdf")
    relation = occurrence.fit_relation(survey, "spt")
    relation.plot().figure.savefig("trend.pdf")
    relation.to_latex("trend.tex")

    body = rf"""\input{{paper2/tables/numbers}}\section{{Results}}
        We detect \occDetections\ of \occObjects\ dwarfs, for a rate of \occRate\,\%
        (Tables~\ref{{tab:rates}} and \ref{{tab:sweep}}). {PROSE}
        \input{{paper2/tables/rates}}\input{{sweep}}\input{{trend}}"""
    body += figure("rates") + figure("trend")
    assert compile_document("mnras", body, study) == []
    assert pages(study) <= 2
    text = subprocess.check_output(["pdftotext", "test.pdf", "-"], text=True)
    assert "We detect 15 of 186 dwarfs" in " ".join(text.split())
    assert "??" not in text

    # Rounding the stored 20.25 again would print the M dwarfs' 20.3 as 20.2.
    rate = r"([\d.]+ & \$\{\}\S+\$) \\\\"
    own, gathered = (
        re.findall(rate, Path(p).read_text()) for p in ("paper2/tables/rates.tex", "sweep.tex")
    )
    assert (len(own), gathered[:8]) == (8, own)


def test_a_bad_file_is_refused_by_its_row_and_nothing_is_written(cli, saved, tmp_path):
    bad = saved("name,upper_limit_ujy\nTWA 5B,9\nNobody,9\n", "new.csv")
    result = cli("run", "-p", "add_observations", bad, "--out", tmp_path / "paper2")
    assert result.exit_code == 1
    assert re.search(r"02_priors failed.*new\.csv: Row 3 \(Nobody\).*spt", result.stderr, re.S)
    assert not (tmp_path / "paper2").exists()
