"""The faint bound that is offered when a fit is given none."""

import warnings

import numpy as np
import occurrence
import pandas as pd
import pytest
from occurrence._analysis.fit.fitting import suggested_bound
from occurrence._common.errors import quietly

SPREAD = np.geomspace(5, 50, 40)
TABLES = {
    "all detected": {"flux_ujy": 20 * SPREAD, "flux_err_ujy": 2, "distance_pc": SPREAD},
    "no errors": {"depth (%)": [0.3, 1, 4, 9]},
    "none detected": {"flux_ujy": "<30", "distance_pc": SPREAD},
    "no distance": {"flux_ujy": ["90", "70", "<30", "<40"], "distance_pc": [None, 12, 10, 20]},
    "none placed": {"flux_ujy": ["90", "<30", "<40"], "distance_pc": [None, 10, 20]},
    "one far fainter": {"flux_ujy": ["0.01"] + ["900", "<30"] * 30, "distance_pc": 10},
    "a luminosity": {"L (erg/s)": ["3e28", "<1e28", "8e29", "<4e27", "2e30"]},
}


def survey_of(kind):
    columns = {"flux": "L (erg/s)"} if kind == "a luminosity" else None
    with quietly():
        return occurrence.read_survey(pd.DataFrame(TABLES[kind]), columns=columns)


@pytest.mark.parametrize("kind", ["catalogue", *TABLES])
def test_the_bound_is_round_is_no_extrapolation_and_counts_most_detections(kind, catalogue):
    survey = catalogue if kind == "catalogue" else survey_of(kind)
    bound = suggested_bound(survey)
    assert float(f"{bound:.0e}") == bound

    observations = survey._observations("A fit")
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        occurrence.estimate(survey, f"fit:{bound:g} {observations.signal.luminosity_unit}")
    assert not [warning for warning in caught if "extrapolation" in str(warning.message)]
    assert (observations.luminosity < bound).sum() <= 0.1 * survey.detected.sum()


def test_the_bound_is_just_under_the_faintest_detection():
    assert suggested_bound(survey_of("a luminosity")) == 2e28
