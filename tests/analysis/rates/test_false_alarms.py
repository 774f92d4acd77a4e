"""Detections that may be noise, or background sources."""

import warnings

import numpy as np
import occurrence
import pandas as pd
import pytest
from occurrence import InputError, Posterior, SurveyWarning
from scipy import stats

PRIOR = "loguniform:1e13:1e14"


def noisy_table(n, rate, seed, background=0.0):
    """Emitters are at 8 to 80 times the noise of the nearest half, and too far for the rest."""
    rng = np.random.default_rng(seed)
    pc = np.where(np.arange(n) % 2, 10.0, 1000.0)
    flux = (rng.random(n) < rate) * 10 ** rng.uniform(13, 14, n) / (1.1965e9 * pc**2)
    flux += 10 * rng.normal(size=n) + (rng.random(n) < background) * 40 * (1 + rng.pareto(1.5, n))
    return pd.DataFrame({"flux_ujy": flux, "rms_ujy": 10.0, "distance_pc": pc})


def warnings_of(table, prior=PRIOR, **options):
    with warnings.catch_warnings(record=True) as said:
        warnings.simplefilter("always", SurveyWarning)
        occurrence.estimate(occurrence.read_survey(table, **options), prior)
    return [str(warning.message) for warning in said]


@pytest.mark.parametrize("seed", range(12))
def test_against_the_likelihood_on_a_grid(seed):
    rng = np.random.default_rng(seed)
    n = [3, 30, 300][seed % 3]
    p = rng.random(n) * (rng.random(n) < 0.9)
    alpha = rng.choice([0, 1e-13, 1e-4, 0.05, 0.5], n) if seed % 2 else np.full(n, 0.2)
    detected = rng.random(n) < alpha + (1 - alpha) * [0, 0.3, 1, 0.05][seed % 4] * p
    theta = (np.arange(20000)[:, None] + 0.5) / 20000
    chance = alpha + (1 - alpha) * theta * p
    each = np.where(detected, chance, 1 - chance)
    weights = np.exp((log := np.log(each).sum(1)) - log.max())
    weights /= weights.sum()

    posterior = Posterior(detected, p, false_alarm=alpha)
    assert posterior.mode == pytest.approx(theta[weights.argmax(), 0], abs=1e-4)
    densest = np.argsort(-weights)
    inside = theta[densest[weights[densest].cumsum() <= 0.683], 0]
    assert posterior.interval() == pytest.approx((inside.min(), inside.max()), abs=2e-4)
    seen = alpha + (1 - alpha) * p
    emits = weights @ (theta * np.where(detected, seen, 1 - seen) / each)
    assert posterior.emitter_probability() == pytest.approx(emits, abs=1e-5)
    missed = posterior.missed_emitters()
    assert missed @ np.arange(len(missed)) == pytest.approx(emits[~detected].sum(), rel=1e-4)


def test_evidence_and_batches():
    detected, alpha = np.array([[1, 1, 0, 0], [1, 0, 0, 0]]), np.full((2, 4), 0.25)
    theta = np.linspace(0, 1, 20001)
    seen = 0.25 + 0.75 * theta

    def evidence(k, n):
        return np.trapezoid(seen**k * (1 - seen) ** (n - k), theta)

    groups = [Posterior(row, 1.0, false_alarm=0.25) for row in detected]
    expected = evidence(3, 8) / evidence(2, 4) / evidence(1, 4)
    assert occurrence.bayes_factor(groups) == pytest.approx(expected)
    assert Posterior(detected, 1.0, false_alarm=alpha).mode == pytest.approx([1 / 3, 0])
    assert groups[1].quote().startswith("under")


@pytest.mark.parametrize(("background", "option"), [(0, "gaussian"), (0.01, 0.01135)])
def test_the_interval_holds_the_truth_once_they_are_allowed_for(background, option):
    held = []
    for seed in range(200):
        table = noisy_table(10_000, 0.004, seed, background)
        surveys = (occurrence.read_survey(table, snr=3, false_alarm=f) for f in (None, option))
        ends = (occurrence.estimate(survey, PRIOR)["all"].interval() for survey in surveys)
        held.append([low <= 0.004 <= high for low, high in ends])
    plain, mended = np.mean(held, axis=0)
    assert plain < 0.2
    assert 0.6 <= mended <= 0.8


def test_the_option_and_a_column_add_up_and_reach_groups_and_fits(rate, saved):
    table = noisy_table(20_000, 0.01, 0, 0.01).assign(beam=0.01, half=lambda t: t.index // 10_000)
    survey = occurrence.read_survey(
        table, snr=3, false_alarm="gaussian", columns={"false_alarm": "beam"}
    )
    assert survey.objects["false_alarm"][0] == pytest.approx(1 - 0.99 * stats.norm.cdf(3))
    words = saved(table.to_csv(index=False)), "--snr", 3, "--by", "half"
    mends = "--false-alarm", "gaussian", "--column", "false_alarm=beam"
    for prior in (PRIOR, "fit:1e13"):
        assert rate(*words, "--prior", prior)["all"]["hdi99"][0] > 0.01
        for group in rate(*words, *mends, "--prior", prior).values():
            assert group["hdi99"][0] < 0.01 < group["hdi99"][1] < 0.025


def test_one_warning_where_they_matter_and_none_elsewhere():
    large = noisy_table(100_000, 0.001, 0)
    (said,) = warnings_of(large, snr=3)
    assert 'false_alarm="gaussian"' in said
    assert warnings_of(large, snr=3, false_alarm="gaussian") == []
    assert warnings_of(large, snr=5) == []
    assert "their chance is too high" in warnings_of(large, snr=3, false_alarm=0.135)[0]
    assert warnings_of(noisy_table(20_000, 0.01, 0, 0.01), false_alarm="1%") == []
    assert sum(bool(warnings_of(noisy_table(300, 0.2, seed), snr=3)) for seed in range(200)) <= 10


def test_pure_noise_is_a_survey_whose_answer_is_a_limit(cli, saved):
    for seed in range(40):
        survey = occurrence.read_survey(noisy_table(2000, 0, seed), snr=3, false_alarm="gaussian")
        assert occurrence.estimate(survey, PRIOR)["all"].interval(0.997)[0] < 1e-3
    table = noisy_table(2000, 0, 0).assign(flux_ujy=lambda t: 35.0 * (t.index == 1))
    words = "--snr", 3, "--false-alarm", "gaussian", "--prior", PRIOR
    assert "95.5% limit" in cli("rate", saved(table.to_csv(index=False)), *words).stdout


@pytest.mark.parametrize("given", ["beam", 1, -0.1, "nan", True])
def test_what_is_no_probability_is_refused(given):
    with pytest.raises(InputError, match="`false_alarm` takes"):
        occurrence.read_catalogue(false_alarm=given)


@pytest.mark.parametrize("prior", [PRIOR, "fit:1e13"])
def test_a_detection_then_needs_its_depth(saved, prior):
    path = saved("name,flux_ujy,distance_pc\na,90,10\nb,<30,10\n")
    with pytest.raises(InputError, match="Give those of a"):
        occurrence.estimate(occurrence.read_survey(path, false_alarm=0.01), prior)
