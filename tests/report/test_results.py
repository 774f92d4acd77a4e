"""Every result shows itself, draws itself and makes a table."""

import re
import warnings

import matplotlib
import occurrence
import pandas as pd
import pytest
from matplotlib import font_manager, pyplot
from occurrence._drawing.style import luminosity_label, styled

AWKWARD = r"<b>*a*</b> $x^$ [b](http://c)"
RESULTS = {
    "rates": lambda rates: rates,
    "trend": lambda rates: occurrence.fit_trend(rates.survey, "age", "km"),
    "preview": lambda rates: rates.survey.preview(),
    "plan": lambda rates: occurrence.plan(rates.survey, "km", rms="1 uJy", hours=5),
    "sensitivity": occurrence.sensitivity,
    "influence": occurrence.influence,
    "check_prior": occurrence.check_prior,
    "fit": occurrence.refit,
    "brighter": lambda rates: occurrence.brighter(rates.survey, 5e12, by="kind"),
    "check_fit": lambda rates: occurrence.check_prior(occurrence.refit(rates)),
    "function": lambda rates: occurrence.luminosity_function(occurrence.refit(rates)),
    "fit_coverage": lambda rates: occurrence.fit_coverage(rates, trials=1),
    "self_prior": lambda rates: occurrence.self_prior(rates, trials=3),
    "band_coverage": lambda rates: occurrence.band_coverage(rates, trials=3),
    "strategies": lambda rates: occurrence.FollowUp(rates, trials=5).strategies(10),
}


@pytest.fixture(scope="module")
def rates():
    table = {"name": [f"{AWKWARD}{i}" for i in range(12)], "kind": [AWKWARD, "_b"] * 6}
    table |= {"flux_ujy": ["50", "<30", "<60", "90", "<45", "<50"] * 2, "age": range(12)}
    survey = occurrence.read_survey(pd.DataFrame(table), distance="10 pc")
    return occurrence.estimate(survey, "km", by="kind")


@pytest.mark.parametrize("make", RESULTS.values(), ids=RESULTS)
def test_shown_drawn_and_tabulated(make, rates, tmp_path):
    result, style = make(rates), dict(matplotlib.rcParams)
    assert isinstance(result, occurrence.Result)
    assert 0 < len(repr(result)) < 5000
    tags = set(re.findall(r"<(\w+)", result._repr_html_()))
    assert tags <= {"div", "p", "table", "thead", "tbody", "tr", "th", "td"}

    figure, axes = pyplot.subplots()
    assert result.plot(ax=axes) is axes
    assert axes.has_data()
    assert axes.get_xlabel()
    figure.savefig(tmp_path / "drawn.png")
    assert result.plot().figure is not figure
    pyplot.close("all")
    assert dict(matplotlib.rcParams) == style

    latex = result.to_latex(tmp_path / "table.tex")
    assert latex == (tmp_path / "table.tex").read_text()
    assert rates.survey.provenance["sha256"] in latex
    assert re.search(r"\\begin\{(tabular|longtable)\}", latex)


def test_what_is_shown_is_what_was_computed(catalogue):
    rates = occurrence.estimate(catalogue, "km", by="group")
    assert "<td>15.5 to 26.6%</td>" in rates._repr_html_()
    assert r"20.6 & ${}^{+6.0}_{-5.1}$" in rates.to_latex()
    x, density = rates.plot().lines[0].get_data()
    assert x[density.argmax()] == pytest.approx(25.5, abs=0.3)
    pyplot.close("all")
    assert "178 objects out, 12 detected" in catalogue._repr_mimebundle_()[0]["text/html"]


def test_a_question_that_a_survey_cannot_answer_says_why():
    survey = occurrence.read_survey(pd.DataFrame({"detected": [1, 0], "completeness": [1, 0.5]}))
    plan = occurrence.FollowUp(occurrence.estimate(survey)).plan(10)
    assert "own completeness" in repr(plan)
    for wanted in (plan.plot, plan.to_latex):
        with pytest.raises(occurrence.InputError, match="own completeness"):
            wanted()


class _Undrawable(occurrence.Result):
    _has_figure = False

    def _words(self):
        return ["Nothing was detected."]

    def _draw(self, ax):
        raise AssertionError("There is nothing to draw.")


def test_a_result_may_lack_its_figure(tmp_path):
    with pytest.raises(occurrence.InputError, match=r"no figure of this\. Nothing was detected"):
        _Undrawable().plot()
    with matplotlib.rc_context(), warnings.catch_warnings():
        occurrence.Report("mine", {"out": tmp_path}).figure("none", _Undrawable())
    assert list(tmp_path.iterdir()) == []


def test_the_font_has_every_symbol_of_our_notation():
    assert luminosity_label("erg/s/Hz") == "Luminosity $L$ (erg s⁻¹ Hz⁻¹)"
    with styled():
        glyphs = font_manager.get_font(font_manager.findfont(None)).get_charmap()
    assert [symbol for symbol in "⁰¹²³⁴⁵⁶⁷⁸⁹⁻×−µÅ☉⊕∞" if ord(symbol) not in glyphs] == []


def test_a_part_of_a_survey_is_reread_as_that_part(catalogue):
    cool = catalogue[catalogue.column("group") == "T/Y"].reread(limit_sigma=6)
    expected = occurrence.read_catalogue(where="group == 'T/Y'", limit_sigma=6)
    pd.testing.assert_frame_equal(cool.objects, expected.objects)


def test_a_rare_signal_keeps_its_digits():
    table = pd.DataFrame({"detected": [1] * 400 + [0] * 399_600, "completeness": 1.0})
    analyses = occurrence.compare_priors(occurrence.read_survey(table), None)
    assert analyses[0]["all"].quote() == "0.100% (0.095–0.105%)"  # ±√400 in 400,000
    assert "0.095 to 0.105%" in repr(analyses)
    assert r"0.100 & ${}^{+0.005}_{-0.005}$" in analyses.to_latex()
    assert analyses.macros()["occRate"] == r"\ensuremath{0.100^{+0.005}_{-0.005}}"
