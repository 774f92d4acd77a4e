import hashlib
import json
import os
import signal
import subprocess
import sys
import time

import occurrence
import pandas as pd
import psutil
import pytest
from occurrence._report.files import write_files

SURVEY = "name,kind,flux_ujy,distance_pc\nA,=1+1,50,10\nB,$x^$,<9,10\nC,../up,<12,8\n"


def test_the_table_for_a_person(cli):
    result = cli("rate", "--by", "group")
    rows = [line.split() for line in result.stdout.splitlines()]
    assert ["all", "178", "12", "6.7%", "20.6%", "15.5", "to", "26.6%"] in rows
    assert "P(T/Y > L) = 87.6%" in result.stdout
    assert "Prior: km" in result.stdout


def test_a_warning_goes_to_standard_error(cli):
    result = cli("rate", "--prior", "uniform")
    assert "Warning" in result.stderr
    assert "Warning" not in result.stdout


def test_a_command_gives_a_warning_once(cli, monkeypatch):
    def estimate_twice(*arguments, **options):
        occurrence.estimate(*arguments, **options)
        return occurrence.estimate(*arguments, **options)

    monkeypatch.setattr("occurrence._cli.rate.estimate", estimate_twice)
    assert cli("rate", "--prior", "uniform").stderr.count("detections are fainter") == 1


@pytest.mark.parametrize("command", [["rate"], ["brighter"], ["plan", "--rms=2 uJy", "--hours=1"]])
def test_a_cure_is_an_option(cli, saved, command):
    result = cli(*command, saved("name,flux_ujy\nA,50\nB,<9\n"))
    assert result.exit_code == 1
    assert "--distance" in result.stderr


def test_results_record_how_they_were_made(cli, saved, tmp_path):
    path, digest = saved(SURVEY), hashlib.sha256(SURVEY.encode()).hexdigest()
    outputs = [tmp_path / "out" / f"rate.{suffix}" for suffix in ("tex", "csv", "png", "pdf")]
    flags = [f"--{'table' if i < 2 else 'figure'}={output}" for i, output in enumerate(outputs)]
    result = cli("rate", path, "--by", "kind", "--snr", 5, "--json", *flags)
    record = json.loads(result.stdout)["provenance"]
    assert (record["sha256"], record["snr"], record["version"]) == (
        digest,
        5,
        occurrence.__version__,
    )
    assert all(digest.encode() in output.read_bytes() for output in outputs)
    assert list(pd.read_csv(outputs[1])["group"]) == ["all", "'=1+1", "$x^$", "../up"]
    assert sorted((tmp_path / "out").iterdir()) == sorted(outputs)


@pytest.mark.parametrize("groups", [1, 2, 5, 7, 25, 120])
def test_any_number_of_groups(cli, saved, tmp_path, groups):
    rows = "".join(f"g{i % groups},{'<9' if i % 7 else 50}\n" for i in range(240))
    flags = "--figure", tmp_path / "f.png", "--table", tmp_path / "t.csv", "--distance", "10 pc"
    assert cli("rate", saved("kind,flux_ujy\n" + rows), "--by", "kind", *flags).exit_code == 0
    assert len(pd.read_csv(tmp_path / "t.csv")) == groups + 1


def test_no_output_replaces_an_input(cli, saved, tmp_path):
    path = saved(SURVEY)
    (tmp_path / "link.csv").symlink_to(path)
    for target in (path, tmp_path / "link.csv"):
        result = cli("rate", path, "--table", tmp_path / "new.tex", "--table", target)
        assert (result.exit_code, path.read_text()) == (1, SURVEY)
        assert "overwrite the input" in result.stderr
    assert not (tmp_path / "new.tex").exists()


@pytest.mark.parametrize("command", [["rate"], ["brighter"], ["plan", "--rms=2 uJy", "--hours=1"]])
def test_no_command_replaces_its_survey_or_a_joined_table(cli, saved, command):
    survey = saved("name,flux_ujy\nA,50\nB,<9\nC,<12\n")
    joined = saved("name,distance_pc\nA,10\nB,8\nC,12\n", "distances.csv")
    for target in (survey, joined):
        before = target.read_bytes()
        result = cli(*command, survey, "--join", joined, "--table", target)
        assert (result.exit_code, target.read_bytes()) == (1, before)
        assert "overwrite the input" in result.stderr


def test_a_failed_write_leaves_everything_as_it_was(saved, tmp_path):
    old = saved("old", "old.tex")
    with pytest.raises(occurrence.InputError, match="Cannot write"):
        write_files({old: b"new", old / "impossible.tex": b"new"})
    assert (list(tmp_path.iterdir()), old.read_text()) == ([old], "old")


@pytest.mark.parametrize(
    ("words", "message"),
    [
        ("rate missing.csv", "Cannot open"),
        ("rate --by grop", "'group'"),
        ("rate --prior kn", "km, uniform, low"),
        ("rate --figure rate.docx", ".pdf"),
        ("run aplication", "04_application"),
        ("run application -p snrr 3", "repeats, seed, sheet, snr, survey, where"),
        ("run validation -p trials many", "trials must be"),
        ("plan --rms 2 --hours 10", "with its unit"),
        ("simulate --rates 20", "0.2 is 20%"),
        ("simulate --sizes 1e9", "10⁷ objects a survey"),
        ("simulate --trials 1000000000000", "fewer --trials"),
        ("run trust -p trials 1e12", "at most 100,000"),
    ],
)
def test_refusals(cli, words, message):
    result = cli(*words.split())
    assert (result.exit_code, result.stdout) == (1, "")
    assert message in result.stderr


def test_plan(cli, saved, tmp_path):
    candidates = saved("Star,Dist [pc]\nNear,6\nFar,5000\nTVLM 513-46546,\n")
    options = (
        "--rms",
        "2 uJy",
        "--hours",
        5,
        "--candidates",
        candidates,
        "--table",
        tmp_path / "p.tex",
    )
    result = cli("plan", *options, "--json")
    assert [target["name"] for target in json.loads(result.stdout)["targets"]] == ["Near"]
    assert "Already detected" in result.stderr
    assert "Near" in (tmp_path / "p.tex").read_text()


def test_output_to_a_windows_pipe():
    command = [sys.executable, "-c", "from occurrence._cli import main; main()", "rate"]
    assert b"20.6%" in subprocess.check_output(
        command, env=os.environ | {"PYTHONIOENCODING": "cp1252"}
    )


def test_importing_loads_no_plotting_or_jupyter():
    code = "from occurrence import *; import sys; print(*sys.modules)"
    loaded = set(subprocess.check_output([sys.executable, "-c", code], text=True).split())
    assert "numpy" in loaded
    assert not loaded & {"matplotlib", "IPython", "papermill", "jupytext", "nbformat"}


@pytest.mark.parametrize("flag", ["--help", "--version"])
def test_help_loads_no_science(flag):
    code = f"from occurrence._cli import main; main(['{flag}'], standalone_mode=False)"
    command = [sys.executable, "-c", f"{code}; import sys; print(*sys.modules)"]
    loaded = set(subprocess.check_output(command, text=True).split())
    assert "click" in loaded
    assert not loaded & {"numpy", "pandas", "rich"}


def test_simulate_takes_an_rms_in_any_unit(cli):
    small = "simulate", "--sizes=10", "--rates=0.5", "--trials=5", "--workers=1", "--json"
    result = json.loads(cli(*small, "--rms", "0.25:0.5 mJy").stdout)
    assert result["provenance"]["rms"] == pytest.approx([250, 500])


@pytest.mark.parametrize("how", [signal.SIGTERM, signal.SIGKILL])
def test_no_worker_outlives_a_stopped_simulation(how):
    command = [sys.executable, "-c", "from occurrence._cli import main; main()", "simulate"]
    flags = ["--sizes=1000", "--trials=100000", "--workers=1"]
    with psutil.Popen([*command, *flags], stderr=subprocess.PIPE) as parent:
        while not any(child.num_threads() > 1 for child in parent.children()):
            assert parent.poll() is None
            time.sleep(0.1)
        parent.send_signal(how)
        told = parent.communicate(timeout=120)[1]  # which ends once every child has let go
    assert parent.returncode != 0
    assert how == signal.SIGKILL or not (b"Traceback" in told or b"Warning" in told)


def test_the_last_line_gives_thresholds_only_where_they_are_used(cli, saved):
    assert cli("rate").stdout.endswith(", detections at 4σ, limits at 3σ.\n")
    own = saved("name,detected,completeness\nA,1,0.9\nB,0,0.8\nC,0,0.7\n")
    last_line = cli("rate", own).stdout.splitlines()[-1]
    assert last_line.startswith("occurrence ")
    assert "σ" not in last_line
