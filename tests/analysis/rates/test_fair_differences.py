"""Rates of unresolved binaries, and the check of a difference between groups."""

import warnings

import numpy as np
import occurrence
import pandas as pd
import pytest
from mock_relations import MEAN, SCATTER, mock_table
from occurrence import AssumptionWarning, InputError, estimate, read_survey
from occurrence._analysis.rates import differences
from scipy import stats

PRIOR = stats.lognorm(SCATTER * np.log(10), scale=10**MEAN)
STARS = {"components": "multiplicity"}


def mock(seed, n, **truth):
    return mock_table(np.random.default_rng(seed), n, **truth)


def said_by(job):
    with warnings.catch_warnings(record=True) as raised:
        warnings.simplefilter("always")
        result = job()
    return result, " ".join(str(warning.message) for warning in raised)


def test_binaries_emit_as_two_single_stars_would():
    table = mock(0, 1500, rate=0.3, binaries=1)
    as_systems = estimate(read_survey(table), PRIOR, by="multiplicity")
    assert as_systems.differences["2", "1"].probability_positive > 0.999

    rates = estimate(read_survey(table, columns=STARS), PRIOR, by="multiplicity")
    for posterior in rates.posteriors.values():
        low, high = posterior.interval(0.997)
        assert low < 0.3 < high
    assert "Each component" in repr(rates)
    assert "Each component" in rates.to_latex()
    assert "Nothing else" not in repr(rates)
    assert "counts as one object" in occurrence.brighter(rates.survey).to_latex()


def test_the_command_counts_components_beside_a_completeness(rate, saved):
    """One of four binaries is seen, so 1 − (1 − θ)² is a quarter."""
    path = saved("detected,completeness,m\n1,1,2\n0,1,2\n0,1,2\n0,1,2\n")
    assert rate(path, "--column=components=m")["all"]["mode"] == pytest.approx(1 - 0.75**0.5)


def test_a_detected_binary_needs_its_depth():
    table = pd.DataFrame({"name": ["a", "b"], "flux_ujy": ["90", "<30"], "multiplicity": 2})
    with pytest.raises(InputError, match=r"With several components.*Give those of a\."):
        estimate(read_survey(table, columns=STARS, distance="10 pc"), "km")


OF_SYSTEMS = {
    "fit": lambda rates: occurrence.refit(rates),
    "brighter": lambda rates: occurrence.brighter(rates.survey),
    "plan": lambda rates: occurrence.plan(rates.survey, "km", rms="1 uJy", hours=5),
    "missed": lambda rates: occurrence.FollowUp(rates).missed(),
    "influence": occurrence.influence,
    "check_prior": occurrence.check_prior,
    "self_prior": lambda rates: occurrence.self_prior(rates, trials=2),
    "power": lambda rates: occurrence.compare_models(rates).power(50),
}


@pytest.mark.parametrize("analysis", OF_SYSTEMS.values(), ids=OF_SYSTEMS)
def test_an_analysis_that_cannot_count_components_says_so_and_counts_systems(analysis):
    table = mock(0, 60, binaries=1)
    by_component = estimate(read_survey(table, columns=STARS), "km", by="age")
    result, said = said_by(lambda: analysis(by_component))
    assert said.count("cannot use the components column") == 1
    plain, said = said_by(lambda: analysis(estimate(read_survey(table), "km", by="age")))
    assert "components" not in said
    pd.testing.assert_frame_equal(result.table(), plain.table())


def test_sensitivity_counts_components_in_every_row():
    rates = estimate(read_survey(mock(0, 200, rate=0.2, binaries=1), columns=STARS), PRIOR)
    table = occurrence.sensitivity(rates).table()
    noisy = table[table.eq("Eddington bias").any(axis=1)]
    assert noisy["mode"].item() == pytest.approx(rates["all"].mode, rel=0.05)


def test_a_difference_in_luminosity_is_not_believed_of_the_rate():
    survey = read_survey(mock(0, 600, two_groups=True, luminosity_slope=0.5))
    with pytest.warns(AssumptionWarning, match="young over old may be in the luminosity"):
        rates = estimate(survey, PRIOR, by="age")
    assert "may be in the luminosity" in rates.to_latex()


def test_a_difference_in_the_rate_survives_and_says_that_nothing_was_held_fixed():
    survey = read_survey(mock(0, 1200, two_groups=True, rate=0.38, rate_slope=1.8))
    rates, said = said_by(lambda: estimate(survey, PRIOR, by="age"))
    assert "may be in" not in said
    assert "Nothing else was held fixed" in rates.to_latex()
    for result in (rates, occurrence.compare_priors(survey, [PRIOR], by="age")):
        assert "use fit_relation(survey, 'age'), with `adjust`" in repr(result)


def test_a_group_with_too_few_detections_cannot_confirm_a_difference():
    table = mock(0, 200, two_groups=True)
    table.loc[table["age"] == "old", "flux_ujy"] = 0
    with pytest.warns(AssumptionWarning, match="too few detections to fit that of old"):
        estimate(read_survey(table), PRIOR, by="age")


def test_nothing_is_fitted_unless_a_difference_is_called(catalogue, monkeypatch):
    monkeypatch.delattr(differences, "own_rate")
    assert "held fixed" not in repr(estimate(catalogue, "km", by="group"))


def test_merging_alike_objects_does_not_move_a_groups_own_rate(monkeypatch):
    survey = read_survey(mock(0, 1500, binaries=1), columns=STARS)

    def quantiles():
        draws = differences.own_rate(survey, np.arange(1500), np.random.default_rng(0))
        return np.quantile(draws, [0.16, 0.5, 0.84])

    merged = quantiles()
    monkeypatch.setattr(differences, "_merged", lambda points: points)
    assert merged == pytest.approx(quantiles(), abs=0.003)
    assert merged[1] == pytest.approx(0.5, abs=0.07)
