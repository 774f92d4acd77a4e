"""What goes into a manuscript needs no edits by hand."""

import json
import re
import subprocess
import warnings

import numpy as np
import occurrence
import pandas as pd
import pytest
from matplotlib import pyplot
from occurrence._common import notation
from occurrence._common.errors import noting_caveats, quietly, warn
from scipy import stats
from tex import PROSE, compile_document, figure, pages

pytestmark = pytest.mark.filterwarnings("ignore::occurrence.SurveyWarning")


@pytest.fixture(autouse=True)
def no_figures_left_open():
    yield
    pyplot.close("all")


@pytest.fixture(scope="module")
def rates(catalogue):
    return occurrence.estimate(catalogue, "km", by="group")


def survey_of(flux, **options):
    table = pd.DataFrame({"flux_ujy": flux, "rms_ujy": 5.0, "distance_pc": 10.0})
    table["kind"] = np.repeat(["a", "b"], len(flux) // 2)
    return occurrence.read_survey(table, **options)


def printed(result):
    """The table without the record at its head, or its hints for breaking lines."""
    return result.to_latex().partition("\n")[2].replace(r"\allowbreak{}", "")


def drawn_words(drawing):
    texts = drawing.figure.findobj(lambda artist: hasattr(artist, "get_text"))
    return " ".join(" ".join(text.get_text() for text in texts).split())


def test_two_tables_their_figures_and_a_paragraph_take_two_pages(cli, tmp_path):
    body = PROSE
    for name, *words in (["rate", "--by", "group"], ["trend", "--against", "spt"]):
        files = ["--table", tmp_path / f"{name}.tex", "--figure", tmp_path / f"{name}.pdf"]
        assert cli(name, *words, *files).exit_code == 0
        body += rf"\input{{{name}}}" + figure(name)
    assert compile_document("mnras", body, tmp_path) == []
    assert pages(tmp_path) <= 2


@pytest.mark.parametrize("kind", ["mnras", "aastex631-twocolumn", "aastex701-twocolumn"])
def test_a_table_in_one_column_keeps_its_size(kind, rates, tmp_path):
    shares = occurrence.brighter(rates.survey, [1e12, 1e13], by="group")
    body = "".join(result.to_latex() for result in (rates, occurrence.refit(rates), shares))
    assert body.count(r"\begin{table}") == 3
    shrunk = r"\ifdim\width>\linewidth\errmessage{Shrunk}\fi\ifdim\width>"
    assert compile_document(kind, PROSE + body.replace(r"\ifdim\width>", shrunk), tmp_path) == []


def test_the_tallest_figure_of_rates_fits_a_column(catalogue):
    analyses = occurrence.compare_priors(catalogue, "fit:3e12", by="spt", bins=[7, 9, 12, 20, 35])
    width, height = analyses.plot().get_size_inches()
    assert len(analyses[0].differences) == 6
    assert width <= 3.4
    assert height <= 8.3


def test_a_table_spans_the_page_if_it_must_or_is_asked_to(rates):
    two = occurrence.compare_priors(rates.survey, ["km", "loguniform:1e12:4e13"])
    assert r"\begin{table*}" in two.to_latex()
    assert r"\begin{table}" in two.to_latex(wide=False)
    assert r"\begin{table*}" in rates.to_latex(wide=True)


def test_the_authors_caption_and_label(rates, tmp_path):
    latex = rates.to_latex(tmp_path / "a.tex", caption=r"At $4\sigma$.", label="tab:my_own")
    assert r"\caption{At $4\sigma$.\label{tab:my_own}}" in latex
    with pytest.raises(occurrence.InputError, match="cannot be a label"):
        rates.to_latex(tmp_path / "b.tex", label="50%")
    assert not (tmp_path / "b.tex").exists()


@pytest.mark.parametrize("command", ["rate", "brighter", "plan --rms 2uJy --hours 3"])
def test_commands_take_a_caption_and_a_label(command, cli, tmp_path):
    words = [*command.split(), "--caption", "$x$", "--label", "tab:x", "--table"]
    assert cli(*words, tmp_path / "a.tex").exit_code == 0
    assert r"\caption{$x$\label{tab:x}}" in (tmp_path / "a.tex").read_text()
    assert "--table FILE.tex" in cli(*words, tmp_path / "a.csv").stderr


@pytest.mark.parametrize("spec", ["uniform", "loguniform:1e12:4e13", "fit:1e12"])
def test_a_label_names_the_prior_and_the_record_keeps_what_it_is(spec, catalogue):
    named = occurrence.estimate(catalogue, occurrence.make_prior(spec, label="Paper_II"))
    assert named["all"].mode == occurrence.estimate(catalogue, spec)["all"].mode
    assert r"Prior: Paper\_II." in printed(named)
    assert "Prior: Paper_II" in drawn_words(named.plot())
    assert (named.provenance["prior"], named.provenance["prior_label"]) == (spec, "Paper_II")


def test_a_labelled_prior_keeps_its_macros(catalogue):
    both = occurrence.compare_priors(catalogue, ["km", occurrence.make_prior("uniform", label="U")])
    assert both.macros()["occPriorUniform"] == "U"
    assert both["U"] is both[1]


def test_a_prior_from_a_table_has_its_hash_only_in_the_record(cli, saved, tmp_path):
    known = saved("log_luminosity\n12\n12.3\n12.4\n12.8\n14\n", "lum.csv")
    for name, title in ([], "fit to 5 values from"), (["--prior-label", "Ours"], "Ours."):
        done = cli("rate", "--prior", known, *name, "--json", "--table", tmp_path / "a.tex")
        digest = re.search(r"lum.csv \((\w{8})\)", json.loads(done.stdout)["provenance"]["prior"])
        table = (tmp_path / "a.tex").read_text().partition("\n")[2]
        assert f"Prior: {title}" in table
        assert digest[1] not in table
    assert "with --prior" in cli("rate", "--prior-label", "Ours").stderr


OF_A_FIT = {
    "rates": lambda fit: fit,
    "function": occurrence.luminosity_function,
    "brighter": lambda fit: occurrence.brighter(fit.survey),
    "check_prior": occurrence.check_prior,
    "band_coverage": lambda fit: occurrence.band_coverage(fit, trials=2),
}


@pytest.mark.parametrize("make", OF_A_FIT.values(), ids=OF_A_FIT)
def test_the_quantity_takes_the_place_of_luminosity(make):
    survey = survey_of(np.geomspace(1, 300, 20), quantity="dust_mass")
    result = make(occurrence.estimate(survey, "fit:3e12"))
    table = re.sub(r"\\label\{.*?\}", "", printed(result))
    figure = drawn_words(result.plot())
    assert r"dust\_mass" in table
    assert "dust_mass" in figure.lower()
    assert "luminosit" not in f"{table} {figure} {result}".lower()


def test_a_symbol_keeps_its_case():
    names = ["dust mass", "v sin i", "pH", "γ-ray power", "line-flux"]
    expected = ["Dust mass", "v sin i", "pH", "γ-ray power", "Line-flux"]
    assert [notation.capitalised(name) for name in names] == expected


def test_rates_give_macros(rates):
    assert rates.macros()["occRate"] == r"\ensuremath{20.6^{+6.0}_{-5.1}}"
    assert rates.macros()["occChanceMAboveL"] == "83"


def test_a_posterior_and_a_difference_draw_themselves():
    a = occurrence.Posterior([True] * 8 + [False] * 12, 1)
    b = occurrence.Posterior([True] * 3 + [False] * 37, 1)
    _, axes = pyplot.subplots()
    assert a.plot(axes, label="young") is axes
    x, density = axes.lines[0].get_data()
    assert density == pytest.approx(stats.beta(9, 13).pdf(x / 100) / 100, rel=1e-6)
    b.plot(axes)
    assert axes.get_ylim()[1] > axes.lines[1].get_ydata().max()

    x, density = occurrence.Difference(a, b).plot().lines[0].get_data()
    assert np.average(x, weights=density) == pytest.approx(100 * (9 / 22 - 4 / 42), abs=0.01)
    with pytest.raises(occurrence.InputError, match="batch"):
        occurrence.Posterior([[True], [False]], 1).plot()


def test_a_figure_of_several_panels_draws_its_main_one_on_given_axes(rates):
    several = occurrence.compare_priors(rates.survey, ["km", "low"])
    models = occurrence.compare_models(rates, "spt")
    for result in (several, models, occurrence.FollowUp(rates).missed()):
        figure, axes = pyplot.subplots()
        assert result.plot(axes) is axes
        assert axes.has_data()
        assert figure.axes == [axes]
        assert len(result.plot().axes) > 1


def test_notes_explain_only_what_the_table_holds(rates):
    assert "upper limit" not in printed(rates)
    empty = printed(occurrence.estimate(survey_of([3.0] * 10), "km"))
    assert "upper limit" in empty
    assert "modes" not in empty
    assert "distance errors" in printed(occurrence.brighter(rates.survey))
    assert "distance errors" not in printed(occurrence.brighter(survey_of([3.0, 50.0])))
    verdicts = pd.DataFrame({"detected": [1, 0], "completeness": 1.0})
    assert "threshold" not in printed(occurrence.estimate(occurrence.read_survey(verdicts)))


def test_notes_state_the_threshold_and_a_rejected_prior_whatever_the_filters(catalogue):
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        rejected = occurrence.estimate(catalogue, "uniform")
    for result in (rejected, occurrence.sensitivity(rejected), occurrence.influence(rejected)):
        notes = printed(result)
        assert "The detection threshold is 4" in notes
        assert "The fluxes reject the prior uniform" in notes
        assert "fit:LO" not in notes
    accepted = printed(occurrence.estimate(catalogue.reread(snr=5), "km"))
    assert "The detection threshold is 5" in accepted
    assert "reject" not in accepted


@pytest.mark.parametrize(
    ("columns", "options", "caveat"),
    [
        ({"flux_ujy": [15, 3] * 10, "detected": [1, 0] * 10}, {}, "makes the rate too high"),
        ({"flux_ujy": [30, 3] * 10, "name": np.repeat(list("abcdefghij"), 2)}, {}, "best of"),
        ({"flux_ujy": ["200", "<15"] * 10}, {"snr": 2}, "limits may hide a signal"),
    ],
)
def test_notes_carry_the_warnings_of_the_reading(columns, options, caveat):
    table = pd.DataFrame(columns).assign(rms_ujy=5.0, distance_pc=10.0)
    survey = occurrence.read_survey(table, **options)
    for result in (occurrence.estimate(survey, "km"), occurrence.brighter(survey)):
        assert caveat in printed(result)
        assert not re.search("snr|repeats|Give", printed(result))


@pytest.mark.parametrize(
    "analyse",
    [
        lambda survey: occurrence.fit_relation(survey, "mass"),
        lambda survey: occurrence.fit_trend(survey, "mass", "km"),
        lambda survey: occurrence.compare_models(occurrence.estimate(survey, "km"), "mass"),
    ],
    ids=["relation", "trend", "models"],
)
def test_the_readings_warnings_come_first_and_once(analyse):
    table = pd.DataFrame({"flux_ujy": [15, 3, 90, 2, 40, 1] * 4, "detected": [1, 0] * 12})
    survey = occurrence.read_survey(table.assign(rms_ujy=5.0, distance_pc=10.0, mass=range(24)))
    (caveat,) = survey._caveats
    result = analyse(survey)
    assert result._main_table().caveats[0] == caveat
    assert printed(result).count("makes the rate too high") == 1


def test_a_caveat_is_a_warnings_finding_without_its_cure():
    with noting_caveats() as caveats:
        warn("It is 0.5 too low. Give more.", occurrence.AssumptionWarning)
        warn("A column went unused.", occurrence.TableWarning)
        warn("Left out: a. Fill it in.", occurrence.TableWarning, caveat="One was left out.")
        with quietly():
            warn("Of another survey.", occurrence.PriorWarning)
    assert caveats == ["It is 0.5 too low.", "One was left out."]


def test_a_fit_counts_the_detections_above_its_bound():
    # At 10 pc, 100 µJy is 1.2e13 erg/s/Hz. The one detection of group b is under the bound.
    flux = [300.0] * 3 + [40.0] * 4 + [3.0] * 3 + [40.0] + [3.0] * 9
    fit = occurrence.estimate(survey_of(flux), "fit:1.2e13", by="kind")
    assert list(fit.table()["detected"]) == [8, 7, 1]
    assert list(fit.table()["detected_above"]) == list(fit.data["detected_above"]) == [3, 3, 0]
    assert fit.to_dict()["groups"]["a"]["detected_above"] == 3
    assert fit.macros()["occDetectionsAboveGroupB"] == "0"
    assert re.search(r"all +20 +8 +3 ", str(fit))
    assert "b & 10 & 1 & 0 &" in printed(fit)
    assert "no detection" not in printed(fit)
    assert "Occurrence" not in str(fit) + printed(fit)
    for drawing in (fit.plot(), fit["all"].plot()):
        assert drawing.get_xlabel() == "Share above 1.2 × 10¹³ erg s⁻¹ Hz⁻¹ (%)"


@pytest.mark.parametrize(
    ("chance", "digits", "words"),
    [
        (1, 1, "> 99.9%"),
        (0.9996, 0, "> 99.9%"),
        (0.9994, 1, "99.9%"),
        (0.997, 0, "99.7%"),
        (0.833, 0, "83%"),
        (0.003, 0, "0.3%"),
        (0.0004, 1, "< 0.1%"),
        (-1e-16, 0, "< 0.1%"),
    ],
)
def test_a_probability_is_never_rounded_to_a_certainty(chance, digits, words):
    assert notation.probability(chance, digits) == words


def test_a_near_certainty_reads_alike_in_text_tables_macros_and_figures(tmp_path):
    survey = survey_of([90.0] * 90 + [3.0] * 100 + [90.0] * 10)
    analyses = occurrence.compare_priors(survey, "low", by="kind")
    assert "P(a > b) > 99.9%" in str(analyses[0])
    assert "with probability > 99.9%" in str(analyses)
    assert "P(a > b) > 99.9%" in drawn_words(analyses.plot())
    assert r"P(a $>$ b) $>$ 99.9\%" in printed(analyses)
    comparisons = analyses._tables()[1]
    assert "& $>$ 99.9 &" in comparisons.latex({})
    assert comparisons.data["p_a_gt_b"][0] == 100

    above = analyses.macros()["occChanceGroupAAboveGroupB"]
    below = analyses.macros()["occChanceGroupBAboveGroupA"]
    assert compile_document("article", rf"A {above}\% and ${below}\%$.", tmp_path) == []
    page = subprocess.check_output(["pdftotext", "test.pdf", "-"], cwd=tmp_path, text=True)
    assert "A > 99.9% and < 0.1%." in page
