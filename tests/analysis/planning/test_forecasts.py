"""Plans and forecasts with false alarms, other priors and joined tables."""

import json

import numpy as np
import occurrence
import pandas as pd
import pytest
from occurrence._analysis.planning.candidates import candidates_for
from occurrence._analysis.planning.contest import Contest
from occurrence._common.errors import quietly
from scipy import special, stats

PRIOR = "loguniform:1e12:1e14"
PER_UJY_PC2 = 1.1964952e9


def survey_of(options=None, **columns):
    with quietly():
        return occurrence.read_survey(pd.DataFrame(columns), **options or {})


@pytest.mark.parametrize("hours", [0.02, 0.3], ids=["barely deeper", "much deeper"])
def test_a_future_with_false_alarms_is_the_posterior_of_both_looks(hours):
    table = {"flux_ujy": ["100", "<30"], "flux_err_ujy": [10, None], "distance_pc": 10}
    rates = occurrence.estimate(survey_of({"false_alarm": 0.3}, **table), PRIOR)
    options = candidates_for(rates, "1.3 uJy")
    p0, p1 = (np.log10(1e14 / (PER_UJY_PC2 * 400 * rms)) / 2 for rms in (10, 1.3 / hours**0.5))
    futures = options.futures(np.array([hours]), np.full(4000, 0.6), np.random.default_rng(0))

    def missed_then_found(rate):  # dark or too faint for both looks, or else caught by the second
        return (1 - rate * p1) * 0.3 + rate * (p1 - p0)

    grid = np.linspace(0, 1, 2001)
    first = 0.3 + 0.7 * grid * p0
    means = [
        np.trapezoid(grid * first * second) / np.trapezoid(first * second)
        for second in (missed_then_found(grid), 1 - grid * p1)
    ]
    was_found, was_missed = (np.abs(futures.mean - mean) < 1e-4 for mean in means)
    assert (was_found ^ was_missed).all()
    assert was_found.mean() == pytest.approx(missed_then_found(0.6) / (1 - 0.6 * p0), abs=0.02)

    rate, after = options.now.mean, np.array([p1])
    q, nudged = (missed_then_found(r) / (1 - r * p0) for r in (rate, rate + 1e-6))
    fisher = ((nudged - q) / 1e-6) ** 2 / (q * (1 - q))
    assert options.information(after).item() == pytest.approx(fisher, rel=1e-3)


def test_false_alarms_reach_the_plan_and_the_separation():
    flux = ["100"] * 12 + ["<0.03"] * 8 + ["100"] * 8 + ["<0.03"] * 12
    table = {"flux_ujy": flux, "flux_err_ujy": 0.01, "distance_pc": 10}
    survey = survey_of({"false_alarm": 0.25}, **table, kind=[*"a" * 20, *"b" * 20])
    new = pd.DataFrame({"name": list("abcdefgh"), "distance_pc": 1})
    plan = occurrence.plan(survey, "km", rms="1 uJy", hours=10, candidates=new)
    grid = np.linspace(0.25, 1, 1001)  # the chance of a detection of either kind
    today = stats.beta(21, 21).pdf(grid)
    assert plan.expected_detections == pytest.approx(8 * grid @ today / today.sum(), abs=0.01)
    assert "2.0 of them false alarms" in repr(plan)

    rates = occurrence.estimate(survey, "km", by="kind")
    contest = Contest.between(rates, "a", "b", "0.01 uJy", overhead=0, trials=4000)
    k = np.arange(61)[:, None]
    a, b = (special.softmax(stats.binom.logpmf(n + k, 80, grid), axis=1) for n in (12, 8))
    passes = a @ (b.cumsum(1) - b / 2).T > 0.99
    expected = stats.binom(60, 0.6).pmf(k).T @ passes @ stats.binom(60, 0.4).pmf(k)
    assert contest.with_new_targets(60) == pytest.approx(expected.item(), abs=0.025)


def test_forecasts_over_priors(catalogue):
    follow_up = occurrence.FollowUp(occurrence.estimate(catalogue, "km"))
    adopted, uniform, *_ = follow_up.over_priors(100).data.to_dict("records")
    plan = follow_up.plan(100)
    assert adopted["New detections"] == pytest.approx(plan.expected_detections, abs=0.01)
    assert adopted["Width after"] == pytest.approx(100 * plan.expected_width, abs=0.01)

    # The same hours by hand, under the paper's uniform prior.
    targets = plan.targets.set_index("name").join(catalogue.objects.set_index("name"))
    places = targets.loc[:, "parallax":"distance_max"].to_dict("series")
    before, after = (
        occurrence.completeness(rms, "uniform", **places)
        for rms in (targets["rms"], 2 / np.sqrt(targets["hours"]))
    )
    rate = occurrence.estimate(catalogue, "uniform")["all"].ppf(np.arange(0.5, 500) / 500)[:, None]
    expected = (rate * (after - before) / (1 - rate * before)).sum(1).mean()
    assert uniform["New detections"] == pytest.approx(expected, abs=0.02)


def test_a_plan_keeps_the_joined_table_and_prints_no_private_field(cli, saved):
    survey = saved("name,flux_ujy\nA,50\nB,<30\n")
    more = saved(text := "name,distance_pc\nA,10\nB,12\n", "more.csv")
    words = "plan", survey, "--join", more, "--rms=2 uJy", "--hours=2"
    assert "overwrite the input" in cli(*words, "--table", more).stderr
    assert more.read_text() == text
    assert not [key for key in json.loads(cli(*words, "--json").stdout) if key[0] == "_"]
