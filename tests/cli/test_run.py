"""The notebooks on a user's own survey."""

import ast
import json
import re
import shutil
import subprocess
import sys
import warnings

import matplotlib
import nbformat
import occurrence
import pandas as pd
import papermill
import pytest
from occurrence._cli.runner import run_notebook
from occurrence._report.paths import DATA, NOTEBOOKS, STAGE
from occurrence._report.scripts import SCRIPTS, declared
from places import TESTS

XRAY = {"column": "flux=Soft flux", "snr": "3", "prior": "loguniform:1e27:1e30 erg/s"}


def flags(**parameters):
    return [word for pair in parameters.items() for word in ("-p", *map(str, pair))]


def contents(folder):
    return {path: path.read_bytes() for path in folder.rglob("*") if path.is_file()}


def prose(path):
    cells = nbformat.read(path, 4).cells
    said = [o.get("data", {}).get("text/html", "") for c in cells for o in c.get("outputs", ())]
    return " ".join([cell.source for cell in cells if cell.cell_type == "markdown"] + said)


def show(value):
    """Make each form of a value that Jupyter would ask for."""
    for form in ("__repr__", "_repr_html_", "_repr_mimebundle_"):
        if hasattr(value, form):
            getattr(value, form)()


@pytest.fixture
def no_kernel(monkeypatch):
    """Every cell runs in this process, as a new kernel spends seconds on its imports."""

    def execute(notebook, name, parameters, stage, progress):
        monkeypatch.setenv(STAGE, str(stage))
        source = stage.with_name("input.ipynb")
        nbformat.write(notebook, source)
        notebook = papermill.execute_notebook(source, None, parameters, prepare_only=True)
        namespace = {"__name__": "__main__", "In": []}
        with matplotlib.rc_context(), warnings.catch_warnings():
            for cell in notebook.cells:
                if cell.cell_type == "code":
                    namespace["In"].append(cell.source)
                    statements = ast.Interactive(ast.parse(cell.source).body)
                    exec(compile(statements, name, "single"), namespace)
        return notebook

    monkeypatch.setattr(sys, "displayhook", show)
    monkeypatch.setattr("occurrence._cli.runner._execute", execute)


def test_every_notebook_that_takes_a_survey(cli, rate, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "190521_074359").write_bytes((DATA / "made_up_xray.csv").read_bytes())
    given = flags(survey="190521_074359", by="Age", trend="Dist", trials=20, **XRAY)
    result = cli("run", *given, "--out", "results")
    assert result.exit_code == 0, result.stderr
    assert result.stderr.count("16 rows in, 15 objects out") == 1
    told = [line for line in result.stderr.splitlines() if line.startswith("Warning")]
    assert len(told) == len(set(told))
    assert "calibration" not in result.stderr  # which a worked example in notebook 10 warns of
    assert sorted(path.name for path in tmp_path.iterdir()) == ["190521_074359", "results"]

    notebooks = sorted((tmp_path / "results/notebooks").iterdir())
    assert [path.name[:2] for path in notebooks] == ["04", "07", "08", "09", "10"]
    assert [prose(path).count("16 rows in") for path in notebooks] == [1, 1, 1, 1, 1]
    assert not any(re.search("dwarf|2MASS|VLA", prose(path)) for path in notebooks)
    assert "past 99% already" in prose(notebooks[-2])
    table = pd.read_csv(tmp_path / "results/tables/rates.csv", index_col="group")
    direct = rate(
        "190521_074359", "--by=Age", *(f"--{name}={value}" for name, value in XRAY.items())
    )
    assert table["mode"].to_dict() == {
        name: round(100 * g["mode"], 2) for name, g in direct.items()
    }
    assert r"{\occNameGroupB}{old}" in (tmp_path / "results/tables/numbers.tex").read_text()


@pytest.mark.parametrize(
    ("text", "parameters"),
    [
        ("name,detected,completeness\nA,1,0.9\nB,0,0.5\nC,0,0.8\n", {}),
        ("name,depth (%)\nA,<1\nB,<2\nC,<1.5\n", {"prior": "uniform:0.5%:5%"}),
        (
            "name,flux_ujy,rms_ujy,distance_pc\nA,90,9,10\nB,3,9,10\nC,-4,5,8\n",
            {"prior": "fit:3e12", "false_alarm": "gaussian", "repeats": "deepest"},
        ),
    ],
    ids=["own completeness", "nothing detected", "a fit with false alarms"],
)
def test_bare_surveys_with_no_groups(cli, no_kernel, saved, tmp_path, text, parameters):
    result = cli(
        "run", *flags(survey=saved(text), trials=5, **parameters), "--out", tmp_path / "out"
    )
    assert result.exit_code == 0, result.stderr
    assert list(pd.read_csv(tmp_path / "out/tables/rates.csv")["n"]) == [3]


def test_the_account_and_each_warning_are_given_once(cli, saved, tmp_path):
    path = saved("name,kind,flux_ujy,distance_pc\nA,x,900,10\nB,X,<30,12\nC,x,<45,20\n")
    result = cli("run", 4, 9, *flags(survey=path, by="kind", trials=3), "--out", tmp_path / "out")
    assert result.exit_code == 0, result.stderr
    notebooks = [prose(notebook) for notebook in (tmp_path / "out/notebooks").iterdir()]
    for text in (result.stderr, *notebooks):
        for words in ("3 rows in", "differ only in case", "km cannot explain"):
            assert text.count(words) == 1, words


@pytest.mark.parametrize("script", SCRIPTS.values(), ids=SCRIPTS)
def test_a_stored_notebook_repeats_no_account_or_warning(script):
    text = prose(script.with_suffix(".ipynb"))
    said = re.findall(r"<p>((?:Warning:|Read) .*?)</p>", text)
    assert len(said) == len(set(said))


def test_a_failed_run_names_the_cell_and_keeps_earlier_results(cli, tmp_path):
    for folder in ("notebooks", "figures", "tables"):  # an earlier run's, which this would replace
        shutil.copytree(NOTEBOOKS.parent / folder, tmp_path / folder)
    (tmp_path / "figures/non_detections.png").write_text("Drawn before the cell that fails.")
    before = contents(tmp_path)
    result = cli("run", "derivation", *flags(dwarf="nobody"), "--out", tmp_path)
    assert result.exit_code == 1
    assert re.search(r"01_derivation failed in cell \d+.*No dwarf is named", result.stderr, re.S)
    assert contents(tmp_path) == before


def test_a_run_never_overwrites_its_input(cli, no_kernel, tmp_path):
    path = tmp_path / "tables" / "observations.csv"
    path.parent.mkdir()
    path.write_text("name,flux_ujy,distance_pc\nA,50,10\nB,<9,10\n")
    before = contents(tmp_path)
    result = cli("run", "4", *flags(survey=path), "--out", tmp_path)
    assert "overwrite the input" in result.stderr
    assert contents(tmp_path) == before


def script_of(folder, *cells):
    script = folder / "12_short.py"
    header = SCRIPTS["priors"].read_text("utf-8").partition("# %%")[0]
    script.write_text(header + "\n".join(f"# %%\n{cell}\n" for cell in cells))
    return script


def test_a_users_own_kernel_is_not_used(tmp_path, monkeypatch):
    kernel = tmp_path / "kernels/python3/kernel.json"
    kernel.parent.mkdir(parents=True)
    launch = [sys.executable, "-c", f"open({str(tmp_path / 'started')!r}, 'w')"]
    kernel.write_text(json.dumps({"argv": launch, "display_name": "Theirs", "language": "python"}))
    monkeypatch.setenv("JUPYTER_PATH", str(tmp_path))
    run_notebook(script_of(tmp_path, "pass"), {}, tmp_path / "out", lambda *_: None)
    assert (tmp_path / "out/notebooks/12_short.ipynb").exists()
    assert not (tmp_path / "started").exists()


def test_a_kernel_that_dies_is_said_and_writes_nothing(tmp_path):
    script, steps = script_of(tmp_path, "import os", "os._exit(1)"), []
    with pytest.raises(occurrence.InputError, match="12_short stopped and wrote nothing"):
        run_notebook(script, {}, tmp_path / "out", lambda *step: steps.append(step))
    assert steps == [(0, 2), (1, 2)]
    assert not (tmp_path / "out").exists()


def test_plain_papermill(tmp_path):
    given = flags(survey=DATA / "made_up_xray.csv", absorption="false", out="mine", **XRAY)
    command = [sys.executable, "-m", "papermill", NOTEBOOKS / "04_application.ipynb", "done.ipynb"]
    subprocess.run([*command, *given], cwd=tmp_path, check=True, capture_output=True)
    record = json.loads((tmp_path / "mine/tables/provenance_application.json").read_text())
    assert (record["parameters"]["snr"], list(record["sha256"])) == (3, ["made_up_xray.csv"])
    assert pd.read_csv(tmp_path / "mine/tables/rates.csv")["detected"][0] == 6


@pytest.mark.parametrize("script", SCRIPTS.values(), ids=SCRIPTS)
def test_papermill_sees_every_parameter(script):
    assert list(papermill.inspect_notebook(script.with_suffix(".ipynb"))) == list(declared(script))


def test_a_renamed_copy_records_its_own_parameters(tmp_path):
    notebook = nbformat.read(NOTEBOOKS / "04_application.ipynb", 4)
    cell = next(cell for cell in notebook.cells if "parameters" in cell.metadata.get("tags", ()))
    cell.source += "\nband = 'C'"
    last = next(n for n, cell in enumerate(notebook.cells) if "load_survey(" in cell.source)
    notebook.cells[last + 1 :] = [nbformat.v4.new_code_cell("report.data('a', sample.objects)")]
    nbformat.write(notebook, tmp_path / "mine.ipynb")
    command = [sys.executable, "-m", "papermill", "mine.ipynb", "done.ipynb"]
    given = flags(band="X", column="flux=flux_ujy")
    result = subprocess.run([*command, *given], cwd=tmp_path, check=True, capture_output=True)
    assert b"unknown" not in result.stderr
    record = json.loads((tmp_path / "tables/provenance_application.json").read_text())
    defaults = declared(SCRIPTS["application"]) | {"band": "X", "column": "flux=flux_ujy"}
    assert record["parameters"] | {"out": None} == defaults


def test_a_parameter_added_in_a_live_kernel_is_recorded_and_a_result_is_not():
    namespace = {"In": ["snr = 4\nout = None"], "snr": 4, "out": None, "pd": pd}
    with matplotlib.rc_context(), warnings.catch_warnings():
        namespace["report"] = occurrence.Report("mine", namespace)
        namespace["In"] += ["low = 0.1", "snr = 5\nband = 'C'\nout = None"]
        namespace |= {"low": 0.1, "snr": 5, "band": "C"}
        assert occurrence.Report("mine", namespace).parameters == {"snr": 5, "band": "C"}


def test_a_results_folder_of_format_1_takes_a_new_run(cli, no_kernel, tmp_path):
    shutil.copytree(TESTS / "results_format_1", tmp_path, dirs_exist_ok=True)
    before, tables = contents(tmp_path), tmp_path / "tables"
    macros = pd.read_csv(tables / "numbers.csv", keep_default_na=False)
    assert cli("run", "application", "--out", tmp_path).exit_code == 0
    after = contents(tmp_path)
    rewritten = {path.name for path in before if after[path] != before[path]}
    assert rewritten <= {"numbers.csv", "numbers.tex", "provenance_application.json"}
    now = pd.read_csv(tables / "numbers.csv", keep_default_na=False)
    assert len(macros.merge(now, on=["macro", "latex", "notebook"])) == len(macros)
    assert set(macros["record"][macros["notebook"] != "application"]) <= set(now["record"])
