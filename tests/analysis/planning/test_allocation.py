"""Second looks, allocations and forecasts, against closed forms and brute force."""

from itertools import product

import numpy as np
import occurrence
import pandas as pd
import pytest
from occurrence._analysis.planning.allocation import equal_time, most_informative, nearest_first
from occurrence._analysis.planning.candidates import candidates_for
from occurrence._analysis.planning.contest import Contest, even_chance
from scipy import stats


def survey_of(**columns):
    return occurrence.read_survey(pd.DataFrame(columns))


def test_a_second_look_is_conditioned_on_the_first():
    """Against a sky in which each object keeps one luminosity and one distance."""
    rng, n = np.random.default_rng(0), 400_000
    survey = survey_of(flux_ujy=["<30"], distance_pc=[12], distance_err_pc=[3])
    options = candidates_for(occurrence.estimate(survey, "km"), "4 uJy")
    luminosity = (rng.random(n) < 0.6) * options.prior.ppf(rng.random(n))
    flux = luminosity / (1.1964952e9 * rng.normal(12, 3, n) ** 2)
    expected = np.mean(flux[flux < 40] >= 4 * 2)  # four hours halve the rms
    ours = options.detection_chance(options.after(np.array([4.0])), np.array([[0.6]]))
    assert ours.item() == pytest.approx(expected, abs=0.003)
    assert options.after(np.array([0.1])) == options.before  # a shallower look adds nothing


def test_the_plan_is_near_the_best_of_all_allocations():
    survey = survey_of(flux_ujy=["60", "<90", "<90", "<200"], distance_pc=[10, 9, 16, 25])
    options = candidates_for(occurrence.estimate(survey, "km"), "3 uJy")
    every = np.array(list(product(np.linspace(0, 3, 41), repeat=3)))
    every = every[every.sum(1) + 0.25 * (every > 0).sum(1) <= 3]
    ours = most_informative(options, 3, 0.25)
    assert ours.sum() + 0.25 * (ours > 0).sum() <= 3 + 1e-9
    best = options.information(options.after(every)).sum(1).max()
    assert options.information(options.after(ours)).sum() > 0.98 * best


@pytest.mark.parametrize("budget", [20, 100])
def test_the_plan_beats_simple_rules(catalogue, budget):
    options = candidates_for(occurrence.estimate(catalogue, "km"), "2 uJy")
    rules = most_informative, equal_time, nearest_first
    plan, equal, nearest = (
        options.widths(rule(options, budget, 0.25), seed=0).mean() for rule in rules
    )
    assert plan < min(equal, nearest)


def test_the_simple_rules_spend_their_whole_budget(catalogue):
    options = candidates_for(occurrence.estimate(catalogue, "km"), "2 uJy")
    for hours in (equal_time(options, 1000, 0.25), nearest_first(options, 1000, 0.25)):
        assert hours.sum() + 0.25 * (hours > 0).sum() == pytest.approx(1000)


def test_the_forecast_for_new_targets_in_closed_form():
    survey = survey_of(flux_ujy=["100"] * 3 + ["<0.03"] * 7, distance_pc=10)
    new = pd.DataFrame({"name": list("abcdefgh"), "distance_pc": 1})
    plan = occurrence.plan(survey, "km", rms="1 uJy", hours=10, candidates=new)
    assert plan.expected_detections == pytest.approx(8 * 4 / 12, abs=1e-4)
    ends = [occurrence.Posterior(np.arange(18) < 3 + k, 1).interval() for k in range(9)]
    expected = stats.betabinom(8, 4, 8).pmf(range(9)) @ np.diff(ends).ravel()
    assert plan.expected_width == pytest.approx(expected, abs=0.002)


def test_new_targets_share_the_one_distance_of_a_survey():
    table = pd.DataFrame({"name": list("ABC"), "flux_ujy": ["90", "<30", "<40"]})
    survey, new = occurrence.read_survey(table, distance="10 pc"), pd.DataFrame({"name": ["N"]})
    plan = occurrence.plan(survey, "uniform", rms="10 uJy", hours=1, overhead=0, candidates=new)
    threshold = 4 * np.pi * 3.0857e19**2 * 40e-29
    expected = (10**13.6 - threshold) / (10**13.6 - 10**11.7)
    assert list(plan.targets["completeness_after"]) == pytest.approx([expected], abs=1e-4)


def test_separating_two_groups_in_closed_form():
    flux = ["100"] * 3 + ["<0.03"] * 3 + ["100"] + ["<0.03"] * 9
    survey = survey_of(flux_ujy=flux, distance_pc=10, kind=[*"a" * 6, *"b" * 10])
    rates = occurrence.estimate(survey, "km", by="kind")
    contest = Contest.between(rates, "a", "b", "0.01 uJy", overhead=0, trials=4000)
    assert contest.with_hours(np.inf) == 0  # every object is fully known already

    grid, expected = np.linspace(0, 1, 2001), 0
    for i, j in product(range(11), repeat=2):
        a, b = stats.beta(4 + i, 14 - i), stats.beta(2 + j, 20 - j)
        passes = np.trapezoid(a.pdf(grid) * b.cdf(grid), grid) > 0.99
        expected += passes * stats.binom(10, 0.5).pmf(i) * stats.binom(10, 0.1).pmf(j)
    assert contest.with_new_targets(10) == pytest.approx(expected, abs=0.025)


def test_the_search_for_an_even_chance():
    assert 300 <= even_chance(lambda n: n / 600, most=2000) <= 315
    assert even_chance(lambda n: 0.2, most=2000) is None
