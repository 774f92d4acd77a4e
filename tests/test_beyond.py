"""The estimators that are not in the paper, each against something independent."""

from itertools import product

import numpy as np
import occurrence
import pandas as pd
import pytest
from occurrence._analysis import experiments
from occurrence._analysis.candidates import candidates_for
from occurrence._analysis.separation import Contest, even_chance
from occurrence._catalogue.observations import spectral_number
from occurrence._survey.survey import distances_of
from scipy import special, stats


def survey_of(**columns):
    return occurrence.read_survey(pd.DataFrame(columns))


def test_share_brighter_matches_lifelines(catalogue):
    from lifelines import KaplanMeierFitter

    objects = catalogue.objects
    flux = objects["flux"].where(objects["detected"], 4 * objects["rms"])
    logs = np.log10(1.1964952e9 * distances_of(catalogue).nominal ** 2 * flux)
    fit = KaplanMeierFitter().fit_left_censoring(logs, objects["detected"])
    grid = np.arange(11.5, 13.8, 0.05)
    ours = occurrence.brighter_than(catalogue, 10**grid)["share"]
    assert list(ours) == pytest.approx(list(1 - fit.cumulative_density_at_times(grid)))
    assert list(100 * ours[[10, 20, 30]]) == pytest.approx([27.8, 17.8, 6.9], abs=0.05)


def test_without_limits_the_band_is_jeffreys_interval():
    survey = survey_of(depth_pct=np.arange(1.0, 21))
    curve = occurrence.brighter_than(survey, [0.005, 0.155])
    assert curve.iloc[0][["share", "low", "high"]].isna().all()  # nothing reaches that deep
    expected = [0.25, *stats.beta(5.5, 15.5).ppf([0.1585, 0.8415])]
    assert list(curve.iloc[1][["share", "low", "high"]]) == pytest.approx(expected, abs=0.01)


def test_distance_errors_reach_the_band():
    fluxes = {"flux_ujy": np.linspace(99, 101, 200), "distance_pc": 10}
    just_above = [1.25e13]
    assert occurrence.brighter_than(survey_of(**fluxes), just_above)["high"][0] < 0.01
    blurred = occurrence.brighter_than(survey_of(**fluxes, distance_err_pc=1), just_above)
    assert blurred["high"][0] > 0.35


@pytest.mark.parametrize("world", range(3))
def test_the_band_covers_and_a_rebuilt_prior_is_biased_low(catalogue, world):
    suite = experiments.worlds(catalogue, occurrence.make_prior("km"))[world]
    coverage, _ = experiments.count_held(suite, 178, 0.2, 800, seed=1)
    assert 0.63 < coverage["held"].sum() / coverage["drawn"].sum() < 0.80
    true, rebuilt = experiments.analyse_twice(suite, 178, 0.2, 800, seed=1)
    (_, _, mean, covers_68, _), (_, _, rebuilt_mean, *_) = true, rebuilt
    assert mean == pytest.approx(20, abs=1)
    assert covers_68 == pytest.approx(68.3, abs=5)
    assert rebuilt_mean < mean - 1


def test_leave_one_out_in_closed_form():
    rates = occurrence.estimate(survey_of(detected=np.arange(10) < 4, completeness=1.0))
    shifts = occurrence.influence(rates).data["Shift"][:2]
    assert list(shifts) == pytest.approx([300 / 9 - 40, 400 / 9 - 40], abs=0.001)


def test_trend_matches_emcee(catalogue):
    import emcee

    x, found = spectral_number(catalogue.column("spt")), catalogue.detected
    t, p = (x - x.mean()) / x.std(), occurrence.estimate(catalogue)["all"].completeness

    def log_posterior(c):
        rate = special.expit(c[:, :1] + c[:, 1:2] * t + c[:, 2:] * (t**2 - 1))
        likelihood = np.log(np.where(found, rate, 1 - rate * p).clip(1e-300)).sum(1)
        return likelihood + stats.logistic.logpdf(c[:, 0]) - (c[:, 1:] ** 2).sum(1) / 2

    sampler = emcee.EnsembleSampler(48, 3, log_posterior, vectorize=True)
    sampler.random_state = np.random.RandomState(0).get_state()
    sampler.run_mcmc(np.random.default_rng(0).normal(size=(48, 3)) / 10, 3000)
    theirs = np.quantile(sampler.get_chain(discard=300, flat=True), [0.16, 0.5, 0.84], axis=0)
    ours = occurrence.fit_trend(catalogue, "spt", degree=2).coefficients
    assert np.quantile(ours, [0.16, 0.5, 0.84], axis=0) == pytest.approx(theirs, abs=0.04)


def test_a_constant_trend_is_the_plain_posterior(catalogue):
    trend, plain = (
        occurrence.fit_trend(catalogue, "spt", degree=0),
        occurrence.estimate(catalogue)["all"],
    )
    assert trend.log_evidence == pytest.approx(plain.log_evidence, abs=0.01)
    assert trend.band([10])["rate"][0] == pytest.approx(plain.ppf(0.5), abs=0.003)


def test_a_known_dip_is_recovered():
    rng = np.random.default_rng(0)
    x, p = rng.uniform(-2, 2, 2000), rng.random(2000)

    def truth(x):
        return special.expit(-1.5 + 0.4 * x + 0.7 * x**2)

    survey = survey_of(x=x, detected=rng.random(2000) < truth(x) * p, completeness=p)
    trend = occurrence.fit_trend(survey, "x", degree=2)
    band = trend.band([-1.5, 0, 1.5], level=0.997)
    assert truth(band["x"]).between(band["low"], band["high"]).all()
    assert (band["high"] - band["low"] < 0.3).all()
    assert min(trend.probability_dip, trend.probability_rising) > 0.99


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
    ours = options.allocate(3, 0.25)
    assert ours.sum() + 0.25 * (ours > 0).sum() <= 3 + 1e-9
    best = options.information(options.after(every)).sum(1).max()
    assert options.information(options.after(ours)).sum() > 0.98 * best


@pytest.mark.parametrize("budget", [20, 100])
def test_the_plan_beats_simple_rules(catalogue, budget):
    options = candidates_for(occurrence.estimate(catalogue, "km"), "2 uJy")
    rules = options.allocate, options.equal_time, options.nearest_first
    plan, equal, nearest = (options.widths(rule(budget, 0.25), seed=0).mean() for rule in rules)
    assert plan < min(equal, nearest)


def test_the_simple_rules_spend_their_whole_budget(catalogue):
    options = candidates_for(occurrence.estimate(catalogue, "km"), "2 uJy")
    for hours in (options.equal_time(1000, 0.25), options.nearest_first(1000, 0.25)):
        assert hours.sum() + 0.25 * (hours > 0).sum() == pytest.approx(1000)


def test_the_band_holds_its_own_estimate(catalogue):
    curve = occurrence.brighter_than(catalogue)
    assert curve["share"].between(curve["low"], curve["high"]).all()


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
