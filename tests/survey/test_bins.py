"""Groups from a column of numbers."""

import json
import re
import warnings

import numpy as np
import occurrence
import pandas as pd
import pytest
from astropy import units as u
from occurrence import InputError, TableWarning

PRIOR = "loguniform:1e12:1e14"


def table(masses):
    flux = np.resize(["90", "<30", "<20"], len(masses))
    return pd.DataFrame({"flux_ujy": flux, "dist_pc": 10, "mass [solMass]": masses})


def survey_of(masses):
    return occurrence.read_survey(table(masses))


@pytest.mark.parametrize("bins", [[0, 1, 3], "0,1,3", "[0, 1, 3]", ([0, 1, 3] * u.Msun).to(u.kg)])
def test_bins_are_in_order_and_match_numpy(bins):
    masses = [2.5, 0.5, 1.2, 0.1, 2.9, 0.7, 0.2]
    groups = survey_of(masses).groups("mass", bins)
    assert list(groups) == ["0 to 1", "1 to 3"]
    assert [len(members) for members in groups.values()] == list(np.histogram(masses, [0, 1, 3])[0])


def test_a_bin_holds_its_low_edge_and_the_last_its_high_edge():
    groups = survey_of([0, 1, 3]).groups("mass", "0,1,3")
    assert [list(members) for members in groups.values()] == [[0], [1, 2]]


def test_objects_outside_and_empty_bins_are_named():
    with pytest.warns(TableWarning) as raised:
        rates = occurrence.estimate(survey_of([0.5, 9, None]), PRIOR, by="mass", bins="0,1,3")
    said = " ".join(str(warning.message) for warning in raised)
    assert "left out: 1 to 3" in said
    assert re.search(r"only in 'all': 2 of the objects \(row 2, row 3\)", said)
    assert list(rates.table()["n"]) == [3, 1]


@pytest.mark.parametrize("command", [["rate", "--prior", PRIOR], ["brighter"]])
def test_a_bin_is_the_same_as_its_own_survey(cli, saved, command):
    path = saved(table(np.linspace(0.1, 2, 30)).to_csv(index=False))
    binned = json.loads(cli(*command, path, "--by=mass", "--bins=-inf,1,inf", "--json").stdout)
    alone = json.loads(cli(*command, path, "--where=mass < 1", "--json").stdout)
    assert list(binned["groups"]) == ["all", "under 1", "1 and over"]
    assert binned["groups"]["under 1"] == alone["groups"]["all"]
    assert binned["provenance"]["bins"] == ["-inf", 1, "inf"]


def test_later_analyses_keep_the_bins():
    rates = occurrence.estimate(
        survey_of(np.linspace(0.1, 2, 30)), PRIOR, by="mass", bins=[0, 1, 2]
    )
    assert "The groups are bins of mass." in rates.to_latex()
    assert list(occurrence.refit(rates)) == list(rates)
    assert "no emitters in" in repr(occurrence.compare_models(rates).power(10))
    assert "1 to 2" in repr(occurrence.FollowUp(rates, rms="2 uJy", trials=5).separation())


@pytest.mark.parametrize("command", [["rate", "--prior", PRIOR], ["brighter", "--above=1e13"]])
@pytest.mark.parametrize("values", [15, 300])
def test_unbinned_numbers_keep_working_and_get_edges_to_paste(cli, saved, command, values):
    masses = np.random.default_rng(0).lognormal(size=values).round(5)
    words = [*command, saved(table(masses).to_csv(index=False)), "--by=mass"]
    result = cli(*words)
    assert len(result.stdout.splitlines()) < 50
    assert len(json.loads(cli(*words, "--json").stdout)["groups"]) == values + 1

    cured = cli(*words, "--bins", re.search(r"--bins (\S+)\.", result.stderr)[1], "--json")
    sizes = [group["n"] for group in json.loads(cured.stdout)["groups"].values()]
    assert sum(sizes[1:]) == values
    assert min(sizes[1:]) >= values / 5


def test_a_column_that_only_detections_have_is_warned_of():
    with pytest.warns(occurrence.AssumptionWarning, match="Only detections have a value"):
        survey_of([0.5, None, None, 2]).groups("mass", "0,1,3")


def test_a_few_numbered_groups_are_labels():
    with warnings.catch_warnings(action="error"):
        assert len(survey_of(np.arange(60) % 6).groups("mass")) == 6


@pytest.mark.parametrize("bins", ["3", 3, "1,0", "0,0,1", "0,one", "0,nan", [1, 2] * u.s, "5,6"])
def test_wrong_edges_are_refused_by_name(bins):
    with pytest.raises(InputError, match="`bins`"):
        survey_of([0.5, 2]).groups("mass", bins)


def test_bins_need_a_column():
    with pytest.raises(InputError, match="Name it with `by`"):
        occurrence.brighter(survey_of([0.5, 2]), bins=[0, 1])


@pytest.mark.parametrize(
    ("values", "edges"),
    [
        ([0.2, 0.3, 0.4], np.linspace(0.2, 0.4, 3)),
        ([0.2, 0.3, 0.4], np.linspace(0.2, 0.4, 3, dtype=np.float32)),
        ([-0.3, 0.0, 0.3], np.arange(-0.3, 0.31, 0.1)[::3]),
        ([100, 700, 1100], [0.1, 0.1 * 7, 1.1] * u.kpc),
    ],
)
def test_rounding_moves_no_value_off_an_edge(values, edges):
    table = pd.DataFrame({"x [pc]": values, "flux_ujy": "90 ± 5"})
    groups = occurrence.read_survey(table).groups("x", edges)
    assert [list(members) for members in groups.values()] == [[0], [1, 2]]
