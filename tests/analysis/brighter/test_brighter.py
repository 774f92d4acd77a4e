"""`occurrence brighter`, against ASURV, lifelines and plain counting."""

import json

import numpy as np
import occurrence
import pandas as pd
import pytest
from lifelines import KaplanMeierFitter
from lifelines.statistics import logrank_test
from places import PUBLISHED

published = pytest.mark.skipif(not PUBLISHED.is_dir(), reason="the published tables are not here")


@pytest.fixture
def brighter(cli):
    def found(*words):
        result = cli("brighter", *words, "--json")
        assert result.exit_code == 0, result.stderr
        return json.loads(result.stdout)

    return found


@published
@pytest.mark.parametrize("sigma", [3, 4])
def test_asurvs_example(brighter, sigma):
    columns = "--column", "flux=log_L_IR:dex(erg/s)", "--column", "limit_flag=is_limit"
    as_printed = "--snr", sigma, "--limit-sigma", sigma
    found = brighter(PUBLISHED / "asurv_galaxies.csv", *columns, *as_printed, "--by", "group")
    (tests,) = found["comparisons"]
    assert [tests["logrank_z"], tests["gehan_z"]] == pytest.approx([-1.814, -1.687], abs=5e-4)
    assert [tests["logrank_p"], tests["gehan_p"]] == pytest.approx([0.0696, 0.0917], abs=5e-5)


@published
def test_dust_masses(brighter):
    options = "--column", "flux=mdust_mearth:earthMass", "--snr", 3, "--by", "region"
    found = brighter(PUBLISHED / "disk_dust_masses.csv", *options)
    counts = [(group["detected"], group["n"]) for group in found["groups"].values()]
    assert counts[1:] == [(58, 69), (108, 181), (53, 75)]
    tests = [row["logrank_p"] for row in found["comparisons"][:2]]
    assert tests == pytest.approx([0.803, 2.5e-8], rel=2e-3)


def test_groups_with_ties_match_lifelines(brighter, saved, tmp_path):
    rng = np.random.default_rng(0)
    table = pd.DataFrame({"g": rng.choice(["a", "b"], 200), "m": rng.integers(1, 30, 200) / 10})
    found = rng.random(200) < 0.7
    path = saved(table.assign(m=np.where(found, "", "<") + table["m"].astype(str)).to_csv())
    options = "--column", "flux=m:solMass", "--snr", 3, "--by", "g"
    files = "--figure", tmp_path / "b.svg", "--table", tmp_path / "b.csv"
    result = brighter(path, *options, *files, "--above", "1.5 solMass", "--above", "0.01 solMass")
    sides = [(3 - table["m"][table["g"] == g], found[table["g"] == g]) for g in "ab"]
    for name, side in zip("ab", sides, strict=True):
        curve, group = KaplanMeierFitter().fit(*side), result["groups"][name]
        assert group["above"][0]["share"] == pytest.approx(1 - curve.predict(3 - 1.55))
        assert group["above"][1]["share"] is None  # nothing reaches so deep
        ratio = group["median"] / group["above"][0]["luminosity"]
        assert 1.5 * ratio == pytest.approx(3 - curve.median_survival_time_)
    (a, seen_a), (b, seen_b) = sides
    for test, weights in (("logrank", None), ("gehan", "wilcoxon")):
        expected = logrank_test(a, b, seen_a, seen_b, weightings=weights).p_value
        assert result["comparisons"][0][f"{test}_p"] == pytest.approx(expected)
    assert len(pd.read_csv(tmp_path / "b.csv")) == 6


@pytest.mark.parametrize(
    ("cells", "median"),
    [("1 4 9", 4), ("1 4 9 50", 6), ("<1 <1 9", None), ("<1 9", None), ("<1 <2", None), ("7", 7)],
)
def test_the_median_is_given_where_the_data_fix_it(cells, median):
    table = pd.DataFrame({"L": cells.split()})
    result = occurrence.brighter(occurrence.read_survey(table, columns={"flux": "L:erg/s"}))
    assert result.to_dict()["groups"]["all"]["median"] == pytest.approx(median)
    assert ("1.33 times a 3σ limit" in repr(result)) == ("<" in cells)
    assert "tab:brighter" in result.to_latex()
    assert len(result.plot().lines) == 1


def test_poor_distances_are_said_to_raise_the_bright_end():
    for error, expected in ((2.0, True), (0.2, False)):
        table = pd.DataFrame({"flux_ujy": [50, 90], "distance_pc": 10, "distance_err_pc": error})
        words = repr(occurrence.brighter(occurrence.read_survey(table)))
        assert ("reads high" in words) == expected


@pytest.mark.parametrize("above", ["0", "-1", "nan", "1e999", "bright", "1 kg"])
def test_a_bad_luminosity_is_refused(cli, above):
    result = cli("brighter", "--above", above)
    assert (result.exit_code, "Error: --above" in result.stderr) == (1, True)


def test_with_no_limits_a_share_is_a_count_at_any_luminosity():
    survey = occurrence.read_survey(pd.DataFrame({"depth (%)": [1, 3, 4, 9]}))
    assert occurrence.brighter(survey, ["0.1%", "2%"]).table()["share"].tolist() == [1, 0.75]
    x, y = occurrence.brighter(survey).plot().lines[0].get_data()
    assert (x[2:5], y[2:5]) == (pytest.approx([0.03, 0.04, 0.09]), pytest.approx([50, 25, 0]))
    with pytest.raises(occurrence.InputError, match="needs its unit"):
        occurrence.brighter(survey, 2)
