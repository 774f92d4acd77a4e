"""The experiments on a rate's prior, against closed forms and known truths."""

import numpy as np
import occurrence
import pandas as pd
import pytest
from occurrence._analysis.checks import experiments


def survey_of(**columns):
    return occurrence.read_survey(pd.DataFrame(columns))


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
