"""A rerun does no harm, and its record is true. A notebook here is its variables and its cells."""

import ast
import json
import warnings

import jupytext
import matplotlib
import nbformat
import occurrence
import pandas as pd
import pytest
from occurrence._cli.lab import before_save
from occurrence._reader.options import OPTION_NAMES
from occurrence._report import kernel, notebook, paths
from occurrence._report.scripts import SCRIPTS, declared

CELLS = [c.source for c in jupytext.read(SCRIPTS["application"]).cells if c.cell_type == "code"]
EDITED = CELLS[0].replace("snr = 4.0", "snr = 5")


@pytest.fixture
def run(tmp_path, monkeypatch):
    """Runs cells in a checkout's notebooks/, and writes a table. Gives what is said."""
    (tmp_path / "notebooks").mkdir()
    monkeypatch.chdir(tmp_path / "notebooks")
    for module in (paths, kernel):
        monkeypatch.setattr(module, "CHECKOUT", tmp_path)
    monkeypatch.setattr(paths, "NOTEBOOKS", tmp_path / "notebooks")

    def run(*cells, name="application", table="rates"):
        said = []
        for module in (notebook, occurrence._report.jupyter):
            monkeypatch.setattr(
                module, "display", lambda forms, *_: said.append(forms["text/html"])
            )
        namespace = {"In": ["", *cells]}
        for cell in cells:
            exec(cell, namespace)
        with matplotlib.rc_context(), warnings.catch_warnings():
            occurrence.Report(name, namespace).data(table, pd.DataFrame({"a": [1]}))
        return " ".join(said)

    return run


def record(folder, name="application"):
    return json.loads((folder / f"tables/provenance_{name}.json").read_text())


@pytest.mark.parametrize(
    ("cells", "name"),
    [([EDITED], "application"), ([CELLS[0], "x = 1 + 1"], "application"), (["out = None"], "mine")],
    ids=["a parameter", "code", "a new notebook"],
)
def test_an_edited_notebook_writes_to_an_ignored_folder_and_says_where(run, tmp_path, cells, name):
    assert str(tmp_path / "results/edited") in run(*cells, name=name)
    assert (tmp_path / "results/edited/tables/rates.csv").exists()
    assert not (tmp_path / "tables").exists()
    assert "results/" in (SCRIPTS["fit"].parents[1] / ".gitignore").read_text().splitlines()


@pytest.mark.parametrize(
    ("cells", "folder"),
    [
        ([CELLS[0]], "."),
        ([CELLS[0], "# Parameters\nsnr = 5\n"], "."),
        ([EDITED.replace("out = None", "out = 'mine'")], "notebooks/mine"),
    ],
    ids=["unedited", "papermill", "out"],
)
def test_other_runs_write_where_they_did(run, tmp_path, cells, folder):
    assert run(*cells) == ""
    assert (tmp_path / folder / "tables/rates.csv").exists()
    assert not (tmp_path / "results").exists()


def test_replacing_the_files_of_other_parameters_or_other_data_is_said(run, tmp_path):
    survey = tmp_path / "notebooks/mine.csv"
    survey.write_text("1")
    given = [CELLS[0], "# Parameters\nsurvey = 'mine.csv'\n"]
    run(CELLS[0])
    assert "made with survey = None." in run(*given)
    assert run(*given) == ""
    survey.write_text("2")
    assert "made with other contents in mine.csv." in run(*given)


def test_a_run_of_some_cells_keeps_the_files_of_the_rest_in_its_record(run, tmp_path):
    run(CELLS[0], table="first")
    run(CELLS[0], table="second")
    assert record(tmp_path)["files"] == ["tables/first.csv", "tables/second.csv"]
    run(CELLS[0], "# Parameters\nsnr = 5\n", table="third")
    assert record(tmp_path)["files"] == ["tables/third.csv"]


def test_an_undeclared_parameter_is_neither_recorded_nor_hashed(run, tmp_path):
    (tmp_path / "notebooks/x.csv").write_text("1")
    said = run(
        "snr = 4\nout = None", "# Parameters\nsurvey = 'x.csv'\nsnr = 5\n", name="validation"
    )
    assert "no parameter survey" in said
    written = record(tmp_path, "validation")
    assert (written["parameters"], written["sha256"]) == ({"snr": 5}, {})


def test_a_users_own_cell_may_be_headed_as_papermills_is(run, tmp_path):
    run("import math", "# Parameters\nband = 'C'\nout = 'mine'", name="mine")
    assert record(tmp_path / "notebooks/mine", "mine")["parameters"] == {"band": "C"}


def test_a_path_from_the_top_of_the_checkout_is_found(run, tmp_path):
    (tmp_path / "data").mkdir()
    (tmp_path / "data/x.csv").write_text("1")
    run(CELLS[0].replace("survey = None", "survey = 'data/x.csv'"))
    written = record(tmp_path / "results/edited")
    assert (written["parameters"]["survey"], list(written["sha256"])) == (
        "../data/x.csv",
        ["x.csv"],
    )


@pytest.mark.parametrize("script", SCRIPTS.values(), ids=SCRIPTS)
def test_a_notebook_uses_each_of_its_parameters_and_overwrites_none(script):
    first, *rest = [c.source for c in jupytext.read(script).cells if c.cell_type == "code"]
    assert "out = None" in first
    tree = ast.parse("\n".join(rest))
    used = {node.id for node in ast.walk(tree) if isinstance(node, ast.Name)} | {"out"}
    if "load_survey(" in "".join(rest):
        used |= {*OPTION_NAMES, "column", "survey", "add_observations", "add_luminosities"}
    assert set(declared(script)) <= used

    outside = [node for node in tree.body if not isinstance(node, ast.FunctionDef)]
    names = [n for node in outside for n in ast.walk(node) if isinstance(n, ast.Name)]
    assigned = {name.id for name in names if isinstance(name.ctx, ast.Store)}
    assert assigned & set(declared(script)) == set()


@pytest.mark.parametrize("script", SCRIPTS.values(), ids=SCRIPTS)
def test_saving_an_opened_notebook_changes_neither_file(script):
    """JupyterLab joins the script's cells to the stored outputs, and its kernel adds metadata."""
    stored = nbformat.read(script.with_suffix(".ipynb"), 4)
    opened = jupytext.combine.combine_inputs_with_outputs(jupytext.read(script), stored, "py")
    opened.metadata["kernelspec"]["display_name"] = "Python 3 (ipykernel)"
    opened.metadata["language_info"] = {"name": "python", "version": "3.99"}
    before_save(model={"type": "notebook", "content": opened})
    assert jupytext.writes(opened, "py:percent") == script.read_text("utf-8")
    assert jupytext.writes(opened, "ipynb") == jupytext.writes(stored, "ipynb")
