"""The experiments on a rate's prior, against closed forms and known truths."""

from dataclasses import replace

import numpy as np
import occurrence
import pandas as pd
import pytest
from occurrence._analysis.checks.band_coverage import tally
from occurrence._analysis.checks.experiment import Experiment, observe_fluxes, suites_like
from occurrence._analysis.checks.self_prior import analyse_twice
from occurrence._common.errors import quietly


def survey_of(**columns):
    return occurrence.read_survey(pd.DataFrame(columns))


@pytest.mark.parametrize("world", range(3))
def test_the_band_covers_and_a_rebuilt_prior_is_biased_low(catalogue, world):
    suite = suites_like(catalogue, occurrence.make_prior("km"))[world]
    experiment = Experiment(objects=178, rate=0.2, trials=800, seed=1)
    assert 0.63 < tally(suite, experiment).coverage < 0.80
    outcomes = analyse_twice(suite, experiment)
    mean, rebuilt_mean = 100 * outcomes["mean_rate"]
    covers_68 = 100 * outcomes["holds68"][0]
    assert mean == pytest.approx(20, abs=1)
    assert covers_68 == pytest.approx(68.3, abs=5)
    assert rebuilt_mean < mean - 1


def test_leave_one_out_in_closed_form():
    rates = occurrence.estimate(survey_of(detected=np.arange(10) < 4, completeness=1.0))
    shifts = occurrence.influence(rates).data["Shift"][:2]
    assert list(shifts) == pytest.approx([300 / 9 - 40, 400 / 9 - 40], abs=0.001)
    assert occurrence.influence(rates).table()["shift"][0] == pytest.approx(3 / 9 - 0.4, abs=1e-9)


def test_sensitivity_has_its_rates_unrounded_and_its_prior_as_print_has_it(catalogue):
    moved = occurrence.sensitivity(occurrence.estimate(catalogue, "loguniform:5e11:4e13"))
    modes = moved.table().set_index("label")["mode"]
    assert modes["uniform"] == occurrence.estimate(catalogue, "uniform:5e11:4e13")["all"].mode
    assert moved.data["label"][0] == "loguniform:5e11:4e13"
    assert "log-uniform from 5" in moved.to_latex()


def test_the_coverage_counts_its_detections():
    survey = survey_of(flux_ujy=[100.0, *[0] * 199], rms_ujy=0.01, distance_pc=10)
    coverage = occurrence.fit_coverage(occurrence.estimate(survey, "uniform"), trials=1)
    assert coverage.table()["detected"].mean() == pytest.approx(200 * 0.05, abs=5)


@pytest.fixture(scope="module")
def with_alarms():
    """Every emitter is seen, and a tenth of the others seem to be. The rate is 20%."""
    flux = np.where(np.arange(300) < 84, np.geomspace(100, 800, 300), 0.0)
    table = pd.DataFrame({"flux_ujy": flux, "rms_ujy": 1.0, "distance_pc": 10.0})
    survey = occurrence.read_survey(table, false_alarm=0.1)
    with quietly():
        return occurrence.estimate(survey, "loguniform:1e13:1e14")


def test_fit_coverage_simulates_false_alarms_and_counts_its_detections(with_alarms):
    coverage = occurrence.fit_coverage(with_alarms, trials=3)
    means = coverage.table()[:7].mean(numeric_only=True)  # the last shape has more emitters
    assert means["detected"] == pytest.approx(300 * (0.1 + 0.9 * 0.2), abs=5)
    assert means["fixed_rate"] == pytest.approx(0.2, abs=0.02)
    assert means["fit_rate"] == pytest.approx(0.2, abs=0.02)
    assert list(coverage.data["detected"]) == list(coverage.table()["detected"].round(1))


def test_the_other_experiments_simulate_false_alarms(with_alarms):
    suite = suites_like(with_alarms.survey, with_alarms.prior)[0]
    sky = observe_fluxes(suite, np.random.default_rng(0), 100_000, np.array([0.2]))
    assert sky.detected.mean() == pytest.approx(0.28, abs=0.005)
    false_fluxes = sky.flux[sky.detected & ~sky.emits]
    assert false_fluxes.min() >= 4
    assert np.mean(false_fluxes > 16) == pytest.approx(4**-1.5, abs=0.015)

    outcomes = occurrence.self_prior(with_alarms, trials=20).table()
    assert list(outcomes["mean_rate"]) == pytest.approx([0.2] * 6, abs=0.02)

    # The curve takes them for real, so near the threshold it lies 8 points too high.
    counts = tally(replace(suite, snr=400.0), Experiment(objects=1000, rate=0.2, trials=20, seed=0))
    assert counts.coverage < 0.4
