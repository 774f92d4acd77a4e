"""A user's type checker passes right calls, and catches slips in priors, tables and arrays."""

import re

from mypy import api
from occurrence._report.paths import CHECKOUT

PROGRAM = """
from pathlib import Path

import numpy as np
import occurrence
import pandas as pd
from numpy.typing import NDArray
from scipy import stats

survey = occurrence.read_survey("survey.csv")
occurrence.read_survey(Path("survey.csv"))
occurrence.read_survey(pd.DataFrame())
occurrence.read_survey([1.0, 2.0])  # slip

rates = occurrence.estimate(survey, "km")
occurrence.estimate(survey, occurrence.make_prior("fit:1e12"))
occurrence.estimate(survey, stats.loguniform(1e12, 1e14))
occurrence.estimate(survey, 3.0)  # slip
occurrence.estimate(survey, (1e12, 1e14))  # slip
occurrence.estimate(survey, rates)  # slip
occurrence.compare_priors(survey, ["km", "low"])
occurrence.compare_priors(survey, [1e12, 1e14])  # slip

mask: NDArray[np.bool_] = survey.detected
mask = rates["all"].completeness  # slip
draws: NDArray[np.float64] = rates["all"].draw(10)
draws = survey.groups("group")["M"]  # slip

moved: occurrence.Influence | occurrence.Unanswered = occurrence.influence(rates)
moved = occurrence.sensitivity(rates)  # slip
"""


def test_mypy_finds_each_slip_and_nothing_else(monkeypatch, tmp_path):
    program = tmp_path / "program.py"
    program.write_text(PROGRAM)
    monkeypatch.chdir(CHECKOUT)  # for the project's settings, and its cache
    monkeypatch.setenv("MYPYPATH", "lib")
    report, _, _ = api.run([str(program)])
    found = {int(line) for line in re.findall(r"program\.py:(\d+): error", report)}
    lines = enumerate(PROGRAM.splitlines(), start=1)
    assert found == {number for number, line in lines if line.endswith("# slip")}, report
