"""Trends on the surveys that could mislead them, and the power of their tests."""

import re
import warnings

import nbformat
import numpy as np
import occurrence
import pandas as pd
import pytest
from occurrence._analysis.relation.covariate import strays
from occurrence._analysis.trend import logistic as method
from occurrence._analysis.trend.reruns import Reruns
from occurrence._common.errors import quietly
from scipy import special, stats


@pytest.fixture
def quick(monkeypatch):
    """A tenth of the draws, for the tests that fit many surveys."""
    monkeypatch.setattr(method, "DRAWS", 4000)


def survey_of(options=None, **columns):
    with quietly():
        return occurrence.read_survey(pd.DataFrame(columns), **options or {})


def counted(rng, x, rate, alpha=0.0):
    p = rng.uniform(0.3, 1, len(x))
    found = rng.random(len(x)) < alpha + (1 - alpha) * rate * p
    return {"name": [f"s{i}" for i in range(len(x))], "detected": found, "completeness": p}


def fitted(survey, *prior, **options):
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        trend = occurrence.fit_trend(survey, "x", *prior, **options)
    return trend, " ".join(str(warning.message) for warning in caught)


def holds(trend, x, truth):
    band = trend.band(x)
    return np.mean((band["low"] <= truth) & (truth <= band["high"]))


def test_a_steep_trend_is_warned_of_and_a_wider_prior_holds_it(quick):
    rng, at, runs = np.random.default_rng(0), np.array([-0.5, 0.5]), []
    for _ in range(100):
        x = rng.normal(size=200)
        survey = survey_of(x=x, **counted(rng, x, special.expit(5 * x)))
        fits = fitted(survey), fitted(survey, scale=5)
        runs.append([(holds(t, at, special.expit(5 * at)), "steeper" in said) for t, said in fits])
    (narrow, warned), (wide, warned_still) = np.mean(runs, 0)
    assert narrow < 0.4
    assert warned > 0.95
    assert 0.6 < wide < 0.8
    assert warned_still < 0.1


@pytest.mark.parametrize(("n", "slope"), [(12, 0), (40, 1), (200, 0), (200, 1), (5000, 2.5)])
def test_sound_trends_are_quiet(quick, n, slope):
    rng, said = np.random.default_rng(1), []
    for degree in [1, 2] * (1 if n > 1000 else 15):
        x = rng.normal(size=n)
        survey = survey_of(x=x, **counted(rng, x, special.expit(slope * x - 0.5)))
        said.append(fitted(survey, degree=degree)[1])
    assert np.mean([bool(re.search("steeper|Far from", words)) for words in said]) < 0.05


def test_the_scale_reaches_the_evidence():
    rng, grid = np.random.default_rng(0), np.linspace(-12, 12, 241)
    x = rng.normal(size=40)
    table = counted(rng, x, special.expit(2 * x))
    rate = special.expit(grid[:, None, None] + grid[:, None] * (x - x.mean()) / x.std())
    likelihood = np.where(table["detected"], rate, 1 - rate * table["completeness"]).prod(2)
    line = stats.logistic.pdf(grid) @ likelihood @ stats.norm(0, 3).pdf(grid) * 0.1
    flat = stats.logistic.pdf(grid) @ likelihood[:, 120]
    rates = occurrence.estimate(survey_of(x=x, **table))
    factors = occurrence.compare_models(rates, "x", scale=3).data["ln Bayes factor"]
    assert factors[1] == pytest.approx(np.log(line / flat), abs=0.03)
    for scale in (0, -1, "wide", 1e300):
        with pytest.raises(occurrence.InputError, match="scale"):
            occurrence.fit_trend(rates.survey, "x", scale=scale)


def test_a_stray_value_is_named_and_its_cure_works(quick):
    rng, at, runs = np.random.default_rng(0), np.array([3.0, 7.0]), []
    for _ in range(100):
        x = rng.uniform(0, 10, 200)
        table = counted(rng, x, special.expit((x - 5) / 3)) | {"x": np.r_[999, x[1:]]}
        spoilt, said = fitted(survey_of(**table))
        cured, said_after = fitted(survey_of({"where": "x < 999"}, **table))
        assert re.search(r"s0 \(999\).*`where`", said)
        assert "Far from" not in said_after
        runs.append([holds(trend, at, special.expit((at - 5) / 3)) for trend in (spoilt, cured)])
    before, after = np.mean(runs, 0)
    assert before < 0.2
    assert 0.6 < after < 0.8


def test_what_counts_as_stray():
    rng = np.random.default_rng(0)
    assert strays(np.r_[rng.uniform(7, 30, 100), [-999] * 40]).sum() == 40
    for sound, most in ((rng.normal, 0.01), (rng.uniform, 0.01), (rng.exponential, 0.08)):
        for n in (10, 30, 1000):
            assert np.mean([strays(sound(size=n)).any() for _ in range(1000)]) < most
    for few in ([0] * 99 + [1], [0] * 97 + [1, 2, 3], [1, 2, 3]):
        assert not strays(np.array(few, float)).any()


def test_a_trend_allows_for_false_alarms(quick):
    """They are commoner at large x, as in a crowded field, and the rate is constant."""
    rng, at, runs = np.random.default_rng(0), np.array([-1.0, 1.0]), []
    for _ in range(100):
        x = rng.normal(size=400)
        alpha = 0.3 * special.expit(2 * x)
        table = counted(rng, x, 0.2, alpha) | {"x": x}
        surveys = survey_of(**table), survey_of({"columns": "false_alarm=a"}, **table, a=alpha)
        runs.append([holds(fitted(survey)[0], at, 0.2) for survey in surveys])
    ignored, allowed = np.mean(runs, 0)
    assert ignored < 0.35
    assert 0.6 < allowed < 0.8
    plain = occurrence.estimate(surveys[1])["all"].log_evidence
    assert fitted(surveys[1], degree=0)[0].log_evidence == pytest.approx(plain, abs=0.03)


def test_power_matches_fitting_each_survey_on_its_own(catalogue, quick):
    reruns = Reruns(occurrence.estimate(catalogue, by="group"), 60)
    x = occurrence.fit_trend(catalogue, "spt").x
    detected = reruns.observe(np.where((x >= 10) & (x < 20), 0, 0.3) * reruns.p)
    ours = np.transpose([reruns.favour_groups(detected), *reruns.find_trends(detected, x, 1)])
    theirs, bar = [], np.log(3)
    for found in detected:
        table = {"detected": found, "completeness": reruns.p, "kind": catalogue.column("group")}
        rates = occurrence.estimate(survey := survey_of(x=x, **table), by="kind")
        flat, line, curve = (fitted(survey, degree=degree)[0] for degree in range(3))
        lead = curve.log_evidence - max(flat.log_evidence, line.log_evidence)
        groups = occurrence.bayes_factor(rates.groups.values()) < 1 / 3
        slope = line.log_evidence - flat.log_evidence > bar
        theirs.append([groups, slope, lead > bar and curve.probability_dip > 0.5])
    assert 0.1 < np.mean(theirs, 0)[2] < 0.9
    assert (ours != theirs).sum() <= 2


def test_the_power_of_two_groups_in_closed_form():
    found = np.r_[np.arange(20) < 10, np.arange(20) < 4]
    survey = survey_of(detected=found, completeness=1.0, kind=[*"a" * 20, *"b" * 20])
    power = occurrence.compare_models(occurrence.estimate(survey, by="kind")).power(4000)
    i, j = np.mgrid[:21, :21]
    apart = special.beta(i + 1, 21 - i) * special.beta(j + 1, 21 - j)
    favoured = apart > 3 * special.beta(i + j + 1, 41 - i - j)
    chances = [
        stats.binom(20, a).pmf(i) * stats.binom(20, b).pmf(j)
        for a, b in ((0.35, 0.35), (0.5, 0.2), (0.5, 0))
    ]
    expected = [100 * chance[favoured].sum() for chance in chances]
    assert list(power.data["Groups (%)"]) == pytest.approx(expected, abs=2.5)  # 3σ
    by_chance = float(re.search(r"today in (\d+)%", repr(power))[1])
    gap = np.abs(i - j)  # a gap of 6 is about as sure as today's, and may fall on either side
    assert 100 * chances[0][gap > 6].sum() - 1 < by_chance < 100 * chances[0][gap > 5].sum() + 1


@pytest.mark.parametrize(
    "table",
    [
        {"detected": [1, 0, 1, 0, 0, 1], "completeness": 0.9},
        {"detected": [1] * 6, "completeness": 1.0},
        {"flux_ujy": ["<30"] * 6, "distance_pc": 10},
        {"flux_ujy": ["50", "<30", "60", "<900", "<45", "<50"], "distance_pc": 10},
    ],
    ids=["own completeness", "all detected", "none detected", "detections with no rms"],
)
def test_power_on_bare_surveys(table, quick):
    survey = survey_of(**table, x=[1, 2, 3, None, 5, 6], kind=[*"aaaaab"])
    for by in ("kind", None):
        with quietly():
            power = occurrence.compare_models(occurrence.estimate(survey, by=by), "x").power(50)
        assert "nan" not in repr(power).lower()
        assert ("simulated surveys" in repr(power)) == survey.detected.any()


def test_the_catalogue_cannot_tell_of_a_dip(catalogue):
    """What notebook 8 says in words."""
    power = occurrence.compare_models(occurrence.estimate(catalogue, by="group"), "spt").power()
    _, as_fitted, no_l_dwarfs, *_ = power.data.to_dict("records")
    assert max(as_fitted["Groups (%)"], as_fitted["Dip (%)"]) < 20
    assert as_fitted["Dip (%)"] < no_l_dwarfs["Dip (%)"] < 40


def test_the_notebooks_say_what_a_fit_cannot_do(cli, tmp_path):
    given = "-p", "prior", "fit:1e12", "-p", "false_alarm", "gaussian", "-p", "trials", 5
    result = cli("run", 8, 9, *given, "--out", tmp_path)
    assert result.exit_code == 0, result.stderr
    for path in (tmp_path / "notebooks").iterdir():
        outputs = [cell.get("outputs") for cell in nbformat.read(path, 4).cells]
        assert "need a fixed luminosity prior" in str(outputs)
    assert (tmp_path / "tables/emitter_probabilities.csv").exists()


def test_tables_hold_the_numbers_unrounded(catalogue, quick):
    trend = occurrence.fit_trend(catalogue, "spt", degree=2)
    assert list(trend.table()["median"]) == pytest.approx(np.median(trend.coefficients, axis=0))
    assert list(trend.table()["low"].round(3)) == list(trend.data["From"])

    rates = occurrence.estimate(catalogue, by="group")
    models = occurrence.compare_models(rates, "spt")
    factors = models.table().set_index("model")["ln_bayes_factor"]
    for_one_rate = occurrence.bayes_factor(rates.groups.values())
    assert factors["a rate for each group"] == pytest.approx(-np.log(for_one_rate))
    assert list(factors.round(2)) == list(models.data["ln Bayes factor"])

    power = models.power(30)
    assert list(power.table()) == ["truth", "groups", "slope", "dip"]
    assert list(100 * power.table()["slope"]) == pytest.approx(power.data["Slope (%)"], abs=0.005)
