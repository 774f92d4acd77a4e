"""Several runs become one table."""

import json
import shutil
import warnings

import matplotlib
import occurrence
import pandas as pd
import pytest
from matplotlib import pyplot
from occurrence import InputError, gather
from occurrence._report.scripts import SCRIPTS, declared
from places import TESTS
from tex import compile_document

DEFAULTS = declared(SCRIPTS["application"])


def run(out, **given):
    """What notebook 4 does for its table of rates."""
    parameters = DEFAULTS | given | {"out": out}
    with matplotlib.rc_context(), warnings.catch_warnings():
        report = occurrence.Report("application", parameters)
        warnings.simplefilter("ignore")
        survey = occurrence.load_survey(report.parameters)
        rates = occurrence.compare_priors(survey, given.get("prior", "km"), by=given.get("by"))
        report.table(rates)
    return out


@pytest.fixture(scope="module")
def six(tmp_path_factory):
    folder = tmp_path_factory.mktemp("sweep")
    choices = [(snr, prior) for snr in (3.0, 4.0, 5.0) for prior in ("km", "uniform")]
    return [run(folder / f"{snr}{prior}", snr=snr, prior=prior) for snr, prior in choices]


def test_each_row_is_its_runs_own_with_the_parameters_that_differ(six):
    table = gather(six).table()
    assert list(table)[:2] == ["snr", "group"]
    for row in table.itertuples():
        rate = occurrence.estimate(occurrence.read_catalogue(snr=row.snr), row.prior)["all"]
        assert (row.mode, row.low, row.high) == pytest.approx(
            (rate.mode, *rate.interval()), abs=6e-5
        )
    assert list(table["folder"]) == [str(folder) for folder in six]


def test_the_notes_say_which_runs_have_a_rejected_prior(six):
    sweep = gather(six[2:4])
    assert "The detection threshold is 4σ." in repr(sweep)
    assert "For prior uniform: The fluxes reject the prior uniform" in repr(sweep)
    assert "reject" in sweep.to_latex()
    assert "reject" not in gather(six[::2]).to_latex()
    assert "Prior: km." in repr(gather(six[::2]))


def test_the_command_and_its_files(cli, six, tmp_path):
    files = ["--table", tmp_path / "sweep.tex", "--table", tmp_path / "sweep.csv"]
    result = cli("gather", *six, *files, "--json")
    printed = json.loads(result.stdout)
    assert (printed["parameters"], len(printed["rates"])) == (["snr"], 6)
    assert printed["rates"][2]["mode"] == 0.2063
    assert pd.read_csv(tmp_path / "sweep.csv")["mode"][2] == 20.63
    assert r"\begin{table}" in (tmp_path / "sweep.tex").read_text()
    assert compile_document("mnras", r"Text. \input{sweep}", tmp_path) == []
    assert (
        "overwrite the input" in cli("gather", *six, "--table", six[0] / "tables/rates.csv").stderr
    )


def test_it_draws_a_row_for_each_rate(six):
    axes = gather(six).plot()
    assert axes.get_yticklabels()[-1].get_text() == "5σ, uniform"
    assert axes.lines[0].get_xdata()[2] == 20.63
    pyplot.close("all")


def test_a_folder_of_the_first_release_differs_only_where_it_was_run_otherwise(six):
    sweep = gather([TESTS / "results_format_1", six[4]])
    assert sweep.to_dict()["parameters"] == ["snr"]
    assert list(sweep.table()["mode"][[0, 4]]) == [0.2063, 0.1468]
    assert "For threshold 4σ: Warnings were not recorded." in repr(sweep)


def test_a_fit_is_a_share_above_its_bound(six, tmp_path):
    text = repr(gather([six[2], run(tmp_path, prior="fit:1e13")]))
    assert "fitted above 10¹³" in text
    assert "Above bound" in text
    assert "share of objects above" in text


def test_runs_on_a_changed_file_are_told_apart_and_text_stays_text(saved, tmp_path):
    folders = []
    for limit in (30, 9):
        rows = f"name,kind,flux_ujy,distance_pc\nA,=1,50,10\nB,NA,<{limit},10\nC,01,<9,10\n"
        folders.append(run(tmp_path / str(limit), survey=str(saved(rows)), by="kind"))
    table = gather(folders).table()
    assert table["survey"].nunique() == 2
    assert list(table["group"][:4]) == ["all", "=1", "NA", "01"]


def test_equal_runs_are_told_apart_by_their_folders(six, tmp_path):
    copy = shutil.copytree(six[0], tmp_path / "again")
    assert "again" in repr(gather([six[0], copy]))
    assert len(gather(copy).table()) == 1


def test_refusals_name_the_folder_and_the_cure(six, tmp_path):
    with pytest.raises(InputError, match=r"has no tables/rates\.csv.*--out"):
        gather([six[0], tmp_path])
    copy = shutil.copytree(six[0], tmp_path / "copy")
    (copy / "tables/rates.csv").write_text("a,b\n1,2\n")
    with pytest.raises(InputError, match="not a table of rates"):
        gather(copy)
    (copy / "tables/provenance_application.json").unlink()
    with pytest.raises(InputError, match="No record"):
        gather(copy)
    with pytest.raises(InputError, match="at least one"):
        gather([])
