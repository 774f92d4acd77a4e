"""A common slip names its cure, and an option is used or refused."""

import re

import occurrence
import pandas as pd
import pytest
from occurrence import FollowUp, InputError, paper

pytestmark = pytest.mark.filterwarnings("ignore::occurrence.SurveyWarning")


@pytest.fixture(scope="module")
def rates(catalogue):
    return occurrence.estimate(catalogue, "km", by="group")


TAKE_A_SURVEY = [
    occurrence.estimate,
    occurrence.brighter,
    occurrence.brighter_than,
    lambda survey: occurrence.compare_priors(survey, "km"),
    lambda survey: occurrence.fit_trend(survey, "spt"),
    lambda survey: occurrence.plan(survey, rms="2 uJy", hours=1),
    lambda survey: occurrence.simulate(like=survey),
    lambda survey: paper.scoreboard(survey, None),
    paper.quoted,
    paper.subsets,
]
TAKE_RATES = [
    occurrence.refit,
    occurrence.sensitivity,
    occurrence.influence,
    occurrence.check_prior,
    occurrence.luminosity_function,
    occurrence.compare_models,
    occurrence.self_prior,
    occurrence.band_coverage,
    occurrence.fit_coverage,
    FollowUp,
    paper.errata,
    lambda rates: occurrence.Difference(rates, rates),
]


@pytest.mark.parametrize("call", TAKE_A_SURVEY)
def test_what_is_no_survey_names_its_cure(call, rates):
    for slip, cure in (("a.csv", "read_survey"), (rates.table(), "read_survey"), (rates, "rates.")):
        with pytest.raises(InputError, match=re.escape(cure)):
            call(slip)


@pytest.mark.parametrize("call", TAKE_RATES)
def test_what_is_no_rates_names_its_cure(call, catalogue):
    for slip in (catalogue, "a.csv"):
        with pytest.raises(InputError, match="estimate"):
            call(slip)


def test_other_slips_name_their_cures(rates):
    with pytest.raises(InputError, match=r"groups\.values"):
        occurrence.bayes_factor(rates.groups)
    with pytest.raises(InputError, match=r"survey\.detected"):
        occurrence.DetectionRate(rates.survey)
    with pytest.raises(InputError, match="compare_priors"):
        paper.rates_table(rates)


def test_a_simulation_has_the_false_alarms_of_its_survey():
    """Every emitter is seen, so α + (1 − α) θ of the objects are detected."""
    table = pd.DataFrame({"flux_ujy": [90, 0, 0], "rms_ujy": 0.01, "distance_pc": 10})
    like = occurrence.read_survey(table, false_alarm=0.2)
    row = occurrence.simulate(like=like, sizes=400, rates=0.3, trials=200).iloc[0]
    assert row["theta_detect"] == pytest.approx(44, abs=0.6)
    assert row["theta_calc"] == pytest.approx(30, abs=0.7)
    with pytest.raises(InputError, match="reread"):
        occurrence.simulate(like=like.reread(false_alarm="gaussian"), snr=2)


@pytest.mark.parametrize(
    "words",
    [
        ["--false-alarm", "0.2"],
        ["--limit-sigma", "5"],
        ["--repeats", "deepest"],
        ["--absorption"],
        ["--workers", "1", "--scheduler", "unused"],
    ],
)
def test_simulate_refuses_an_option_that_it_cannot_use(words, cli):
    result = cli("simulate", *words)
    assert result.exit_code == 1
    assert words[0] in result.stderr


def test_other_options_are_used_or_refused(rates):
    with pytest.raises(InputError, match="give `candidates`"):
        occurrence.plan(rates.survey, rms="2 uJy", hours=1, candidate_columns={"name": "id"})
    with pytest.warns(occurrence.SurveyWarning, match="scale is not used"):
        occurrence.compare_models(rates, scale=2)
    few, many = (FollowUp(rates, trials=trials).plan(10) for trials in (2000, 3000))
    assert few.expected_width != many.expected_width


def test_part_of_the_catalogue_is_not_the_papers(catalogue):
    part = catalogue[catalogue.column("group") == "M"]
    analyses = occurrence.compare_priors(part, "km")
    assert "whole catalogue" in repr(paper.rates_table(analyses))
    assert "whole catalogue" in repr(paper.errata(analyses[0]))
    with pytest.raises(InputError, match="whole catalogue"):
        paper.quoted(part)
    with pytest.raises(InputError, match="whole catalogue"):
        paper.scoreboard(part, None)
    assert len(paper.subsets(part)["late_l"]) == 82


def test_a_candidates_column_that_a_plan_cannot_use_is_named(rates):
    candidates = pd.DataFrame({"name": ["new"], "distance_pc": [5], "stars": [2]})
    options = {"candidates": candidates, "candidate_columns": {"components": "stars"}}
    with pytest.warns(occurrence.TableWarning, match="gives components, which is not used"):
        occurrence.plan(rates.survey, rms="2 uJy", hours=1, **options)
