"""Errors that include a share for calibration. benchmarks/assumptions.py measures more surveys."""

import numpy as np
import pandas as pd
import pytest
from mock_errors import SOUND, calibrated_survey, is_warned, sound_survey
from occurrence import SurveyWarning, estimate, read_survey
from occurrence._analysis.assumptions.calibration import find_calibration


def observed(share, linear=False, size=1000, faintest=1):
    rng = np.random.default_rng(1)
    true = (rng.random(size) < 0.3) * 5 * 10 ** rng.uniform(np.log10(faintest), 2.3, size)
    flux = rng.normal(true, 5)
    error = 5 + share * np.abs(flux) if linear else np.hypot(5, share * flux)
    return pd.DataFrame({"flux_ujy": flux, "flux_err_ujy": error, "distance_pc": 10.0})


@pytest.mark.parametrize("linear", [False, True])
@pytest.mark.parametrize("share", [0.05, 0.1, 0.2, 0.3, 0.5])
def test_the_share_and_the_hidden_detections_are_found(share, linear):
    table = observed(share, linear)
    survey = read_survey(table)
    found = find_calibration(survey)
    assert (found.share, found.linear) == (pytest.approx(share, rel=0.02), linear)
    hidden = (table["flux_ujy"] >= 4 * 5) & ~survey.detected
    assert found.hidden.sum() == pytest.approx(hidden.sum(), rel=0.02)


@pytest.mark.parametrize("prior", ["loguniform:1.2e13:1.2e14", "fit:1e13"])
def test_a_rate_warns_and_the_cure_works(prior):
    table = observed(0.3, size=200, faintest=20)
    emitters = (table["flux_ujy"] > 20).sum()
    with pytest.warns(
        SurveyWarning, match=f"30% .* calibration.* {emitters} more.*columns={{.rms.:"
    ):
        estimate(read_survey(table), prior)
    cured = read_survey(table.assign(noise=5.0), columns="rms=noise:uJy")
    assert cured.detected.sum() == emitters
    assert find_calibration(cured) is None


def test_a_share_that_hides_nothing_gets_no_warning():
    assert not is_warned(read_survey(observed(0.1, faintest=20)))
    table = observed(0.3)
    assert not is_warned(read_survey(table.assign(detected=table["flux_ujy"] >= 20)))


@pytest.mark.parametrize("kind", SOUND)
def test_sound_surveys_get_no_warning(kind):
    rng = np.random.default_rng(0)
    assert not any(is_warned(sound_survey(kind, rng)) for _ in range(20))


def test_the_catalogue_shows_no_share(catalogue):
    assert find_calibration(catalogue) is None


@pytest.mark.parametrize("linear", [False, True])
def test_most_varied_surveys_that_lose_detections_are_warned(linear):
    rng = np.random.default_rng(0)
    trials = [calibrated_survey(share, linear, 200, rng) for share in [0.2, 0.3] * 15]
    assert np.mean([is_warned(survey) for survey, hidden in trials if hidden]) > 0.85
