"""Results act as Python objects do, and are drawn within their canvas."""

import copy
import pickle

import occurrence
import pytest
from matplotlib import pyplot
from occurrence import FollowUp, InputError, paper
from occurrence._drawing.style import render, styled

pytestmark = pytest.mark.filterwarnings("ignore::occurrence.SurveyWarning")


@pytest.fixture(scope="module")
def rates(catalogue):
    return occurrence.estimate(catalogue, "km", by="group")


@pytest.fixture(scope="module")
def fitted(catalogue):
    return occurrence.estimate(catalogue, "fit:1e12", by="group")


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
    "preview": lambda rates: rates.survey.preview(),
    "relation": lambda rates: occurrence.fit_relation(rates.survey, "spt"),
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
    if restored._has_figure:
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
