"""A manuscript's table has every comparison, and breaks only between words."""

import re
from itertools import combinations

import numpy as np
import occurrence
import pandas as pd
import pytest
from occurrence._report.escaping import escape
from tex import compile_document

pytestmark = pytest.mark.filterwarnings("ignore::occurrence.SurveyWarning")


@pytest.fixture(scope="module")
def rates(catalogue):
    return occurrence.estimate(catalogue, "km", by="group")


@pytest.mark.parametrize("groups", [6, 20])
def test_a_manuscripts_table_has_every_comparison(groups, tmp_path):
    names = [f"protostellar --{letter}" for letter in "abcdefghijklmnopqrst"[:groups]]
    flux = np.random.default_rng(0).uniform(1, 90, 20 * groups)
    table = pd.DataFrame({"flux_ujy": flux, "rms_ujy": 5.0, "distance_pc": 10.0, "g": names * 20})
    survey = occurrence.read_survey(table)
    shares = occurrence.brighter(survey, [5e12], by="g").to_latex()
    rates = occurrence.estimate(survey, "loguniform:1e12:1e13", by="g").to_latex()
    for a, b in combinations(names, 2):
        assert escape(f"{a} against {b}: logrank") in shares
        assert escape(f"P({a} > {b})") in rates or escape(f"P({b} > {a})") in rates
    assert not re.search(r"\w\\allowbreak\{\}\w", (shares + rates).replace(r"\_", ""))
    assert compile_document("article", shares + rates, tmp_path) == []


def test_a_line_breaks_only_between_words():
    assert escape("Non-detections, incomprehensibly", breakable=True).count("allowbreak") == 0
    broken = escape("loguniform:1.5e-12:1e14", breakable=True)
    assert broken.split(r"\allowbreak{}") == ["loguniform:", "1.5e-12:", "1e14"]
