"""The share brighter than L and its band, against lifelines and closed forms."""

import numpy as np
import occurrence
import pandas as pd
import pytest
from scipy import stats


def survey_of(**columns):
    return occurrence.read_survey(pd.DataFrame(columns))


def test_share_brighter_matches_lifelines(catalogue):
    from lifelines import KaplanMeierFitter

    objects = catalogue.objects
    flux = objects["flux"].where(objects["detected"], 4 * objects["rms"])
    logs = np.log10(1.1964952e9 * catalogue._distances.nominal**2 * flux)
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


def test_the_band_holds_its_own_estimate(catalogue):
    curve = occurrence.brighter_than(catalogue)
    assert curve["share"].between(curve["low"], curve["high"]).all()
