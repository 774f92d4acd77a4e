"""The rates as numbers, as print, and in messages."""

import numpy as np
import occurrence
import pytest
from matplotlib import pyplot
from occurrence import InputError

PRIORS = ["fit:1e12", "loguniform:6.25e11:4e13"]
TITLES = [
    "fitted above 10¹² erg s⁻¹ Hz⁻¹",
    "log-uniform from 6.25 × 10¹¹ to 4 × 10¹³ erg s⁻¹ Hz⁻¹",
]


@pytest.fixture(scope="module")
def analyses(catalogue):
    return occurrence.compare_priors(catalogue, PRIORS, by="group")


def test_the_table_has_the_numbers_unrounded(analyses):
    table = analyses.table()
    assert list(table["prior"]) == list(analyses.data["prior"]) == list(np.repeat(PRIORS, 4))
    assert list(table["mode"]) == [rates[name].mode for rates in analyses for name in rates]
    assert list((100 * table["high"]).round(2)) == list(analyses.data["high"])


def test_the_objects_have_their_completeness_unrounded(catalogue):
    objects = occurrence.compare_priors(catalogue, "km").objects()
    distances = catalogue.objects.loc[:, "parallax":]
    expected = occurrence.completeness(catalogue.objects["rms"], "km", **distances)
    assert list(objects.table()["completeness"]) == list(expected)
    assert list(objects.data["completeness"]) == list(expected.round(4))


def test_a_prior_reads_as_print(analyses):
    assert all(title in repr(analyses) for title in TITLES)
    assert analyses.macros()["occPrior"] == "fitted above 10$^{12}$ erg s$^{-1}$ Hz$^{-1}$"
    tables = [*analyses._tables(), *analyses.objects()._tables()]
    printed = [repr(analyses), repr(analyses[0]), *[table.latex({}) for table in tables]]
    for typed in ("fit:", "loguniform", "e+1", "erg/s"):
        assert not any(typed in text for text in printed)


@pytest.mark.parametrize("by", [None, "spt"])
@pytest.mark.parametrize("prior", [PRIORS[1], occurrence.DATA / "quiescent_luminosities.csv"])
def test_a_long_title_is_whole_and_within_the_figure(catalogue, prior, by):
    analyses = occurrence.compare_priors(catalogue, prior, by=by)
    figure = analyses.plot()
    figure.draw_without_rendering()
    title = figure.axes[0].title
    assert "".join(title.get_text().split()) == "".join(f"Prior: {analyses[0]._title}".split())
    box = title.get_tightbbox(figure.canvas.get_renderer())
    assert 0 < box.x0 < box.x1 < figure.bbox.x1
    pyplot.close(figure)


@pytest.mark.parametrize("prior", ["km", "fit:1e12"])
@pytest.mark.parametrize("seed", [-1, 1.5, "one"])
def test_a_bad_seed_is_refused_at_once(catalogue, prior, seed):
    with pytest.raises(InputError, match="seed must be"):
        occurrence.estimate(catalogue, prior, seed=seed)


def test_a_cure_is_worded_for_its_reader(catalogue, cli):
    with pytest.raises(InputError, match='Give prior="loguniform:LO:HI erg/s/Hz"'):
        occurrence.estimate(catalogue, "uniform:1:2 erg/s")
    refused = cli("rate", "--prior", "uniform:1:2 erg/s")
    assert 'Give --prior "loguniform:LO:HI erg/s/Hz"' in refused.stderr
    assert "Pick some with `where`" in repr(occurrence.estimate(catalogue, by="spt"))
    assert "Pick some with --where" in cli("rate", "--by", "spt").stdout
