"""From Python: units and masks are kept, options are used, and results act as objects do."""

import copy
import pickle
import re
from itertools import combinations

import astropy.units as u
import numpy as np
import occurrence
import pandas as pd
import pytest
from astropy.table import Column, MaskedColumn
from astropy.utils.masked import Masked
from matplotlib import pyplot
from occurrence import FollowUp, InputError, Posterior, paper
from occurrence._method.errors import positive, whole
from occurrence._report.latex import escape
from occurrence._report.result import has_figure
from occurrence._report.style import render, styled
from scipy import stats
from test_latex import compile_document

pytestmark = pytest.mark.filterwarnings("ignore::occurrence.SurveyWarning")
WATTS = u.W / u.Hz  # 10⁷ erg/s/Hz
SMALL = {"sizes": [20], "rates": [0.5], "trials": 20}


@pytest.fixture(scope="module")
def rates(catalogue):
    return occurrence.estimate(catalogue, "km", by="group")


@pytest.fixture(scope="module")
def fitted(catalogue):
    return occurrence.estimate(catalogue, "fit:1e12", by="group")


@pytest.mark.parametrize(
    "luminosity",
    [
        1e6 * WATTS,
        [1e6] * WATTS,
        [1e6 * WATTS],
        1 * u.MW / u.Hz,
        6 * u.dex(WATTS),
        Column([1e6], unit=WATTS),
        MaskedColumn([1e6], unit=WATTS),
        Masked([1e6] * WATTS),
        pd.Series([1e6 * WATTS], dtype=object),
        pd.Series([1e6] * WATTS),
        np.ma.array([1e6] * WATTS),
    ],
    ids=lambda value: type(value).__name__,
)
def test_a_luminosity_keeps_its_unit(luminosity, catalogue):
    assert occurrence.make_prior("uniform:0:4e13").sf(luminosity) == pytest.approx(0.75)
    curve = occurrence.brighter_than(catalogue, luminosity)
    assert curve["luminosity"][0] == pytest.approx(1e13)
    table = occurrence.brighter(catalogue, luminosity).table()
    assert table["luminosity"][0] == pytest.approx(1e13)


def test_a_line_luminosity_and_a_fraction_keep_their_units():
    line = occurrence.make_prior("uniform:0:4 Jy km/s pc2")
    assert line.sf(1 * u.Jy * u.km / u.s * u.pc**2) == pytest.approx(0.75)
    assert occurrence.make_prior("uniform:0%:4%").sf(1 * u.percent) == pytest.approx(0.75)


FRACTIONS = {
    "Prior.ppf": lambda rates, x: rates.prior.ppf(x),
    "pdf": lambda rates, x: rates["all"].pdf(x),
    "cdf": lambda rates, x: rates["all"].cdf(x),
    "ppf": lambda rates, x: rates["all"].ppf(x),
    "interval": lambda rates, x: rates["all"].interval(x),
    "upper_limit": lambda rates, x: rates["all"].upper_limit(x),
    "Difference.pdf": lambda rates, x: rates.differences["M", "L"].pdf(x),
    "Difference.cdf": lambda rates, x: rates.differences["M", "L"].cdf(x),
    "bootstrap": lambda rates, x: occurrence.DetectionRate([1, 0] * 50).interval(x),
    "completeness": lambda rates, x: Posterior([1] + [0] * 9, x).mode,
    "false_alarm": lambda rates, x: Posterior([1, 1, 0], 0.9, false_alarm=x).mode,
    "brighter_than": lambda rates, x: occurrence.brighter_than(rates.survey, 1e13, level=x).low[0],
    "simulate": lambda rates, x: occurrence.simulate(**SMALL | {"rates": [x]}).theta_calc[0],
    "fit.pdf": lambda rates, x: occurrence.refit(rates)["all"].pdf(x),
}


@pytest.mark.parametrize("call", FRACTIONS.values(), ids=FRACTIONS)
def test_a_percentage_is_a_percentage(call, rates):
    assert call(rates, 25 * u.percent) == pytest.approx(call(rates, 0.25))
    for wrong in (0.25 * u.m, np.ma.array(0.25, mask=True), Masked(0.25, mask=True), pd.NA):
        with pytest.raises(InputError):
            call(rates, wrong)


@pytest.mark.parametrize(
    "detected",
    [
        np.ma.array([True, True, False], mask=[0, 1, 0]),
        MaskedColumn([True, True, False], mask=[0, 1, 0]),
        pd.Series([True, pd.NA, False], dtype="boolean"),
        [True, np.ma.masked, False],
    ],
)
def test_a_masked_verdict_is_refused_by_name(detected):
    with pytest.raises(InputError, match="detected has masked or missing"):
        Posterior(detected, 1.0)
    with pytest.raises(InputError, match="detected has masked or missing"):
        occurrence.DetectionRate(detected)


def test_only_a_detections_completeness_may_be_masked():
    p = np.ma.array([0.3, 1, 1], mask=[1, 0, 0])
    posterior = Posterior([True, False, False], p)
    assert (posterior.mode, posterior.effective_size) == pytest.approx((1 / 3, 3))
    with pytest.raises(InputError, match="masked"):
        Posterior([False, True, False], p)


def test_single_numbers_drop_no_unit():
    assert positive(50 * u.percent, "x") == 0.5
    for wrong in (4 * u.s, Column([4], unit="s"), np.ma.masked, Masked(4, mask=True)):
        with pytest.raises(InputError, match="x must be"):
            whole(wrong, "x")


def test_a_prior_takes_an_astropy_unit_or_refuses_it():
    prior = occurrence.make_prior("loguniform:1e5:1e7", unit=WATTS)
    assert prior.bounds == pytest.approx((1e12, 1e14))
    for spec in ("km", pd.DataFrame({"luminosity": [1e5, 1e6, 1e7]})):
        with pytest.raises(InputError, match="has its own"):
            occurrence.make_prior(spec, unit=WATTS)
    with pytest.raises(InputError, match="SciPy drops"):
        occurrence.make_prior(stats.uniform(1e5 * WATTS, scale=1e6 * WATTS))


def test_noise_and_distance_keep_their_units():
    expected = occurrence.simulate(**SMALL, rms=5, distance="20 pc")
    for rms in (0.005 * u.mJy, "5 uJy", [5e-6, 5e-6] * u.Jy, ("5 uJy", 0.005 * u.mJy)):
        table = occurrence.simulate(**SMALL, rms=rms, distance=0.02 * u.kpc)
        pd.testing.assert_frame_equal(table, expected)
    p = occurrence.completeness([0.01 * u.mJy / u.beam], "uniform", distance=[0.01 * u.kpc])
    assert p == pytest.approx([0.890999], abs=1e-6)


def test_times_keep_their_units(rates):
    expected = occurrence.plan(rates.survey, "km", rms="2 uJy", hours=12, overhead=0.5)
    options = {"rms": 0.002 * u.mJy, "overhead": 30 * u.min}
    plans = [
        occurrence.plan(rates.survey, "km", hours=0.5 * u.day, **options),
        FollowUp(rates, **options).plan("720 min"),
    ]
    for plan in plans:
        pd.testing.assert_frame_equal(plan.targets, expected.targets)
    ours, plain = FollowUp(rates, trials=5, **options), FollowUp(rates, trials=5, overhead=0.5)
    pd.testing.assert_frame_equal(ours.strategies(0.5 * u.day).data, plain.strategies(12).data)


def test_a_trend_refuses_a_unit(catalogue):
    trend = occurrence.fit_trend(catalogue, "spt", "km")
    for call in (trend.rate, trend.band):
        with pytest.raises(InputError, match="x takes bare numbers"):
            call([10] * u.Gyr)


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
    with pytest.raises(InputError, match="give --candidates"):
        occurrence.plan(rates.survey, rms="2 uJy", hours=1, candidate_columns={"name": "id"})
    with pytest.raises(InputError, match="takes no ax"):
        FollowUp(rates).missed().plot(pyplot.subplots()[1])
    pyplot.close("all")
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


def test_results_are_containers(rates):
    assert (len(rates), list(rates)) == (4, ["all", "M", "L", "T/Y"])
    assert "M" in rates
    assert "T" not in rates
    for container in (rates, rates.groups, rates.posteriors, rates.differences):
        with pytest.raises(KeyError, match="T/Y"):
            container["T"]
    analyses = occurrence.compare_priors(rates.survey, ["km", "uniform"])
    assert len(analyses) == 2
    assert "km" in analyses
    assert analyses["uniform"] is analyses[1]
    with pytest.raises(KeyError, match="uniform"):
        analyses["low"]


def test_hasattr_says_what_a_result_lacks(fitted):
    assert not hasattr(fitted["all"], "log_evidence")
    assert not hasattr(occurrence.compare_models(fitted), "data")
    with pytest.raises(InputError, match="no evidence"):
        occurrence.bayes_factor(fitted.groups.values())


RESULTS = {
    "rates": lambda rates: rates,
    "by_prior": lambda rates: occurrence.compare_priors(rates.survey, [rates.prior], by="group"),
    "brighter": lambda rates: occurrence.brighter(rates.survey, by="group"),
    "check_prior": occurrence.check_prior,
    "function": occurrence.luminosity_function,
    "models": lambda rates: occurrence.compare_models(rates, "spt"),
    "influence": occurrence.influence,
    "missed": lambda rates: FollowUp(rates).missed(),
    "plan": lambda rates: FollowUp(rates).plan(10),
    "strategies": lambda rates: FollowUp(rates, trials=5).strategies(10),
}
OF_A_FIXED_PRIOR = {
    "sensitivity": occurrence.sensitivity,
    "trend": lambda rates: occurrence.fit_trend(rates.survey, "spt", "km"),
    "power": lambda rates: occurrence.compare_models(rates).power(5),
    "self_prior": lambda rates: occurrence.self_prior(rates, trials=2),
    "band_coverage": lambda rates: occurrence.band_coverage(rates, trials=2),
    "fit_coverage": lambda rates: occurrence.fit_coverage(rates, trials=1),
    "separation": lambda rates: FollowUp(rates, rms="2 uJy", trials=5).separation(),
    "errata": paper.errata,
    "luminosities": lambda _: paper.luminosities(),
    "mixtures": lambda _: paper.mixtures(),
    "validation": lambda _: paper.validate(trials=1),
}


def past_the_edge(figure):
    """How far, in inches, anything is drawn outside the canvas."""
    with styled():
        drawn = figure.get_tightbbox()
    return max(*-drawn.min, *(drawn.max - figure.get_size_inches()))


@pytest.mark.parametrize(
    ("name", "prior"),
    [(name, "rates") for name in RESULTS | OF_A_FIXED_PRIOR] + [(n, "fitted") for n in RESULTS],
)
def test_a_result_is_copied_whole_and_drawn_within_its_canvas(name, prior, request):
    result = (RESULTS | OF_A_FIXED_PRIOR)[name](request.getfixturevalue(prior))
    restored = pickle.loads(pickle.dumps(result))
    assert repr(restored) == repr(copy.deepcopy(result)) == repr(result)
    if has_figure(restored):
        figure = restored.plot().figure
        render(figure, "png", {})
        assert past_the_edge(figure) < 0.005
        pyplot.close(figure)


@pytest.mark.parametrize("prior", ["km", "uniform", "fit:1e12"])
@pytest.mark.parametrize("by", [None, "group"])
def test_the_rate_figure_keeps_its_labels(prior, by, catalogue, tmp_path):
    analyses = occurrence.compare_priors(catalogue, prior, by=by)
    ours = analyses.plot()
    render(ours, "png", {})
    assert past_the_edge(ours) < 0.005
    users = analyses[0].plot().figure  # saved outside our style
    users.savefig(tmp_path / "rate.png")
    assert users.get_tightbbox().x0 > 0
    pyplot.close("all")


def test_the_parts_of_a_result_are_pickled_too(rates, fitted):
    bootstrap = occurrence.DetectionRate(rates.survey.detected)
    for part in (rates["M"], fitted["M"], rates.differences, rates.prior, bootstrap):
        assert repr(pickle.loads(pickle.dumps(part))) == repr(part)


@pytest.mark.parametrize("groups", [6, 20])
def test_a_manuscripts_table_has_every_comparison(groups, tmp_path):
    names = [f"protostellar --{letter}" for letter in "abcdefghijklmnopqrst"[:groups]]
    flux = np.random.default_rng(0).uniform(1, 90, 20 * groups)
    table = pd.DataFrame({"flux_ujy": flux, "rms_ujy": 5.0, "distance_pc": 10.0, "g": names * 20})
    survey = occurrence.read_survey(table)
    shares = occurrence.brighter(survey, [5e12], by="g").to_latex()
    rates = occurrence.estimate(survey, "loguniform:1e12:1e13", by="g").to_latex()
    for a, b in combinations(names, 2):
        assert escape(f"{a} against {b}: logrank") in shares
        assert escape(f"P({a} > {b})") in rates or escape(f"P({b} > {a})") in rates
    assert not re.search(r"\w\\allowbreak\{\}\w", (shares + rates).replace(r"\_", ""))
    assert compile_document("article", shares + rates, tmp_path) == []


def test_a_line_breaks_only_between_words():
    assert escape("Non-detections, incomprehensibly", breakable=True).count("allowbreak") == 0
    broken = escape("loguniform:1.5e-12:1e14", breakable=True)
    assert broken.split(r"\allowbreak{}") == ["loguniform:", "1.5e-12:", "1e14"]


@pytest.mark.parametrize(("kind", "fit_bias"), [("distance", 0), ("parallax", 0.025)])
def test_a_fit_undoes_much_scatter_but_poor_parallaxes_bias_it(kind, fit_bias):
    """Errors are 20%. A fifth of the objects are over 10²⁸ erg/s, and none is over 10^28.5."""
    rng, n = np.random.default_rng(0), 30_000
    pc, luminosity = rng.uniform(30, 150, n), 10 ** rng.uniform(26, 28.5, n)
    scatter = rng.normal(1, 0.2, n)
    if kind == "distance":  # the truth scatters about the given distance, as the method assumes
        table = {"distance_pc": pc, "distance_err_pc": 0.2 * pc}
        pc = pc * scatter
    else:  # a measurement scatters about the truth
        table = {"Plx (mas)": 1000 / pc * scatter, "e_Plx (mas)": 200 / pc}
    flux = luminosity / (4 * np.pi * (3.0857e18 * pc) ** 2) + 1e-15 * rng.normal(size=n)
    table |= {"flux (erg/s/cm2)": flux, "rms (erg/s/cm2)": 1e-15}
    survey = occurrence.read_survey(pd.DataFrame(table))

    curve = occurrence.brighter(survey, 10**28.5)
    assert curve.table()["share"][0] > 0.025
    assert "poor parallaxes bias a fit too" in repr(curve)
    fit = occurrence.estimate(survey, "fit:1e28 erg/s")["all"]
    function = fit.luminosity_function()
    assert np.interp(28.5, np.log10(function["luminosity"]), function["share"]) < 0.015
    assert fit.mode == pytest.approx(0.2 + fit_bias, abs=0.01)
