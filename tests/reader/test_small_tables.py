"""Small made-up tables, each after a trait of a published one. cases.csv has their answers."""

import csv
import json
import re
import shlex
from pathlib import Path

import pytest
from places import INPUTS, PUBLISHED

CASES = list(csv.DictReader((INPUTS / "cases.csv").read_text("utf-8").splitlines()))


@pytest.mark.parametrize("case", CASES, ids=[Path(case["file"]).name for case in CASES])
def test_case(cli, monkeypatch, case):
    """One outcome: the counts and the mode, or with no counts a refusal. And any `message`."""
    words = [case["file"], *shlex.split(case["options"])]
    if case["file"].startswith("../surveys") and not PUBLISHED.is_dir():
        pytest.skip("the published tables are not here")
    monkeypatch.chdir(INPUTS)
    result = cli("rate", *(word.replace("../surveys", str(PUBLISHED)) for word in words), "--json")

    # The account and the file's name hold such words too, and must not pass for a message.
    said = "\n".join(re.findall(r"^(?:Warning|Error):.*", result.stderr, re.M))
    assert re.search(case["message"], said.replace(case["file"], "")), result.stderr
    if not case["objects"]:
        assert case["message"]
        assert result.exit_code == 1
        return
    assert result.exit_code == 0, result.stderr
    whole = json.loads(result.stdout)["groups"]["all"]
    assert (whole["n"], whole["detected"]) == (int(case["objects"]), int(case["detected"]))
    if case["mode"]:
        assert whole["mode"] == pytest.approx(float(case["mode"]), abs=0.001)


def test_every_option_of_the_command_reaches_the_reader(cli):
    options = {"snr": 3, "limit_sigma": 2, "repeats": "deepest", "false_alarm": "0.01"}
    words = [f"--{name.replace('_', '-')}={value}" for name, value in options.items()]
    provenance = json.loads(cli("rate", *words, "--json").stdout)["provenance"]
    assert {name: provenance[name] for name in options} == options


def test_no_error_of_another_quantity_is_offered_for_the_flux(cli):
    said = cli("rate", INPUTS / "noisy_hints.csv", "--column", "flux=S").stderr
    assert "2 objects out" in said
    assert "was not used" not in said


def test_labels_that_look_like_a_blank_or_a_formula_are_groups(rate):
    """test_latex.py follows these names into numbers.tex."""
    assert list(rate(INPUTS / "group_labels.csv", "--by", "g"))[:3] == ["all", "NA", "-5 to 0"]
