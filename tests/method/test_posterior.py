import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from occurrence import DetectionRate, Difference, InputError, Posterior, bayes_factor
from reference import BetaMixture
from scipy import integrate, stats

LEVELS = [0.683, 0.955, 0.997]
chances = st.one_of(st.sampled_from([0.0, 1.0]), st.floats(1e-6, 1))
surveys = st.lists(st.tuples(st.booleans(), chances), min_size=1, max_size=60).map(
    lambda objects: tuple(map(np.array, zip(*objects, strict=True)))
)


def binomial(k, n):
    return Posterior(np.arange(n) < k, 1.0)


@pytest.mark.parametrize(
    ("k", "n"),
    [
        (0, 1),
        (1, 1),
        (2, 63),
        (4, 20),
        (0, 10**6),
        (1, 10**6),
        (200_000, 10**6),
        (10**6 - 1, 10**6),
    ],
)
def test_a_complete_survey_is_a_beta_distribution(k, n):
    ours, beta = binomial(k, n), stats.beta(k + 1, n - k + 1)
    quantiles = np.array([0.001, 0.1, 0.5, 0.9, 0.999])
    rates = beta.ppf(quantiles)
    assert ours.mode == pytest.approx(k / n, rel=1e-9)
    assert ours.mean == pytest.approx(beta.mean(), abs=1e-4 * beta.std())
    assert ours.ppf(quantiles) == pytest.approx(rates, abs=1e-3 * beta.std())
    assert ours.cdf(rates) == pytest.approx(quantiles, abs=1e-6)
    assert ours.pdf(rates) == pytest.approx(beta.pdf(rates), rel=1e-6)
    low, high = ours.interval(LEVELS)
    assert beta.cdf(high) - beta.cdf(low) == pytest.approx(LEVELS, abs=1e-6)


@given(surveys)
def test_matches_the_exact_beta_mixture(survey):
    ours, exact = Posterior(*survey), BetaMixture(*survey)
    assert ours.mode == pytest.approx(exact.mode, abs=1e-8)
    assert ours.log_evidence == pytest.approx(np.log(exact.evidence), abs=1e-7)
    assert ours.missed_emitters() == pytest.approx(exact.weights, abs=1e-10)
    for level in LEVELS:
        assert ours.interval(level) == pytest.approx(exact.interval(level), abs=1e-5)


@pytest.mark.parametrize(("k", "n"), [(1, 30), (2, 30), (29, 30)])
@pytest.mark.parametrize("level", [0.01, 0.9999, 0.999999])
def test_extreme_levels(k, n, level):
    exact = BetaMixture(np.arange(n) < k, np.ones(n))
    assert binomial(k, n).interval(level) == pytest.approx(exact.interval(level), abs=2e-3)


@given(surveys, st.sampled_from([0.0, 0.3, np.nan]))
def test_only_non_detections_need_a_completeness_and_zero_changes_nothing(survey, other):
    detected, p = survey
    changed = Posterior(np.r_[detected, False], np.r_[np.where(detected, other, p), 0])
    assert changed.interval() == pytest.approx(Posterior(detected, p).interval(), abs=1e-9)


@given(surveys, st.floats(0.01, 1))
def test_a_detection_raises_the_rate_and_a_non_detection_lowers_it(survey, p_new):
    detected, p = survey
    more, fewer = (Posterior(np.r_[detected, new], np.r_[p, p_new]) for new in (True, False))
    assert fewer.mean < Posterior(detected, p).mean < more.mean


@given(surveys)
def test_intervals_nest_around_a_mode_no_lower_than_the_detection_rate(survey):
    posterior = Posterior(*survey)
    low, high = posterior.interval(LEVELS)
    assert (np.diff([*low[::-1], posterior.mode, *high]) >= -1e-12).all()
    assert posterior.mode >= survey[0].mean() - 1e-9
    log_density = np.log(posterior.pdf(np.linspace(0.05, 0.95, 30)))
    assert (np.diff(log_density, 2) < 1e-9).all()


@given(surveys)
def test_emitter_probabilities_add_up_to_the_mean_number_missed(survey):
    weights = BetaMixture(*survey).weights
    total = Posterior(*survey).emitter_probability().sum() - survey[0].sum()
    assert total == pytest.approx(weights @ np.arange(len(weights)), abs=1e-4)


def test_one_emitter_probability_in_closed_form():
    # ∫θ(1 − p) dθ / ∫(1 − θp) dθ = (1 − p) / (2 − p)
    assert Posterior([False], [0.5]).emitter_probability() == pytest.approx([1 / 3])


def test_no_detection_gives_an_upper_limit():
    posterior = binomial(0, 20)
    assert posterior.upper_limit(0.95) == pytest.approx(1 - 0.05 ** (1 / 21), abs=1e-6)
    assert (posterior.mode, posterior.interval()[0]) == (0, 0)
    assert Posterior([False], [0]).interval() == pytest.approx((0, 0.683))


def test_a_batch_equals_its_surveys_one_by_one():
    rng = np.random.default_rng(0)
    p = rng.random((40, 12))
    detected = rng.random(p.shape) < p * rng.random((40, 1))
    singly = [Posterior(*survey).interval(LEVELS) for survey in zip(detected, p, strict=True)]
    together = np.stack(Posterior(detected, p).interval(LEVELS), axis=1)
    assert together == pytest.approx(np.array(singly), abs=1e-7)


def test_draws_follow_the_posterior_and_the_seed():
    draws = binomial(4, 20).draw(20_000, seed=1)
    assert stats.kstest(draws, stats.beta(5, 17).cdf).pvalue > 0.01
    assert (draws == binomial(4, 20).draw(20_000, seed=1)).all()


@pytest.mark.parametrize(
    "counts",  # Newton's method strays on the last, so bisection finds its interval
    [(4, 20, 2, 30), (0, 3, 5, 5), (1, 5, 3000, 10_000), (0, 9, 0, 4), (0, 16, 0, 2)],
)
def test_difference_matches_quadrature(counts):
    k_a, n_a, k_b, n_b = counts
    a, b = stats.beta(k_a + 1, n_a - k_a + 1), stats.beta(k_b + 1, n_b - k_b + 1)
    delta = Difference(binomial(k_a, n_a), binomial(k_b, n_b))

    def average(function, shift):
        return integrate.quad(lambda q: function(b.ppf(q) + shift), 0, 1, limit=200)[0]

    assert delta.probability_positive == pytest.approx(average(a.sf, 0), abs=1e-5)
    low, high = delta.interval()
    assert average(a.cdf, high) - average(a.cdf, low) == pytest.approx(0.683, abs=1e-4)
    assert delta.pdf(low) == pytest.approx(average(a.pdf, low), rel=1e-3)
    assert delta.pdf(low) == pytest.approx(delta.pdf(high), rel=1e-2)


def test_a_differences_quantiles_run_from_minus_one_to_one():
    quantiles = Difference(binomial(2, 30), binomial(20, 30)).ppf([0, 0.01, 0.99, 1])
    assert quantiles[[0, -1]].tolist() == [-1, 1]
    assert (np.diff(quantiles) > 0).all()


def test_bayes_factor_in_closed_form():
    from scipy.special import beta

    expected = beta(11, 41) / (beta(9, 13) * beta(3, 29))
    assert bayes_factor([binomial(8, 20), binomial(2, 30)]) == pytest.approx(expected, rel=1e-6)


@pytest.mark.parametrize(("k", "n"), [(12, 178), (0, 10), (10, 10), (3000, 10_000)])
def test_bootstrap_matches_real_resampling(k, n):
    detected = np.arange(n) < k
    resampled = np.random.default_rng(0).choice(detected, (2000, n)).mean(1)
    ours = DetectionRate(detected, resamples=2000)
    assert ours.rate == k / n
    step = max(1 / n, resampled.std() / 5) * (0 < k < n)
    assert ours.interval() == pytest.approx(
        np.quantile(resampled, [0.1585, 0.8415]), abs=1.01 * step
    )


@pytest.mark.parametrize(
    "survey", [([0, 1], [0.5]), ([0], [1.5]), ([0], [np.nan]), ([2], [0.5]), (["no"], [0.5])]
)
def test_refusals(survey):
    with pytest.raises(InputError):
        Posterior(*survey)
