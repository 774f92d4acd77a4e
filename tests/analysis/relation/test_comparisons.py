"""Adjusted columns, two groups and unresolved binaries, against likelihoods written here."""

import json
import re
import warnings

import numpy as np
import occurrence
import pandas as pd
import pytest
from matplotlib import pyplot
from mock_relations import MEAN, SCATTER, mock_table
from occurrence import AssumptionWarning, InputError, TableWarning, fit_relation, read_survey
from places import PUBLISHED
from scipy import optimize, special, stats


def mock(seed, n, **truth):
    return mock_table(np.random.default_rng(seed), n, **truth)


def errors_off(summary, truth):
    return abs(summary["median"] - truth) / ((summary["high"] - summary["low"]) / 2)


def most_likely(cost, start):
    """The maximum of a likelihood, and its errors from the curvature there."""
    best = optimize.minimize(
        cost, start, method="trust-constr", options={"initial_tr_radius": 0.05}
    ).x
    hessian = optimize.approx_fprime(best, lambda at: optimize.approx_fprime(at, cost, 1e-5), 1e-4)
    return best, np.sqrt(np.diag(np.linalg.inv(hessian)))


@pytest.mark.skipif(not PUBLISHED.is_dir(), reason="the published tables are not here")
def test_lupus_against_upper_sco_at_equal_stellar_mass(cli):
    path = PUBLISHED / "disk_dust_masses.csv"
    discs = pd.read_csv(path).query("region != 'Taurus'")
    log_mass = np.log10(discs["mstar_msun"]) - np.log10(discs["mstar_msun"]).mean()
    log_dust = np.log10(discs["mdust_mearth"])

    def cost(parameters):
        lupus, difference, slope, scatter = parameters
        dust = stats.norm(
            lupus + difference * (discs["region"] != "Lupus") + slope * log_mass, scatter
        )
        return -np.where(discs["detected"], dust.logpdf(log_dust), dust.logcdf(log_dust)).sum()

    best, errors = most_likely(cost, [0, 0, 1, 1])
    assert best == pytest.approx([0.46, -0.95, 1.88, 0.70], abs=0.006)  # as in docs/evidence.md

    words = [path, "--column=flux=mdust_mearth:earthMass", "--where=region != 'Taurus'", "--snr=3"]
    words += ["--against=region", "--adjust=log:mstar_msun", "--all-emit", "--json"]
    found = json.loads(cli("trend", *words).stdout)
    ours = [
        found["groups"]["Lupus"]["luminosity"],
        found["luminosity_slope"],
        found["adjusted"]["log:mstar_msun"]["luminosity_slope"],
        found["scatter"],
    ]
    for summary, value, error in zip(ours, best, errors, strict=True):
        assert summary["median"] == pytest.approx(value, abs=0.25 * error)
        assert (summary["high"] - summary["low"]) / 2 == pytest.approx(error, rel=0.1)


def test_the_whole_model_against_maximum_likelihood():
    """With so many objects the priors hardly count, and the posterior is nearly Gaussian."""
    rng = np.random.default_rng(0)
    n = 3000
    x = rng.normal(2, 1, n)
    z = x + rng.normal(-2, 1, n)
    m = rng.integers(1, 4, n)
    emits = rng.random((3, n)) < special.expit(-1.5 + 0.4 * x - 0.5 * z)
    each = rng.normal(0.2 * x + 0.1 * z, 0.4 * np.exp(0.2 * (x - 2)), (3, n))
    brightest = np.where(emits & (np.arange(3)[:, None] < m), each, -np.inf).max(axis=0)
    limit = rng.normal(-0.2, 0.3, n)
    detected = brightest > limit
    log_l = np.maximum(brightest, limit)

    def cost(parameters):
        a, b, b_z, c, d, d_z, scatter, w = parameters
        rate = special.expit(a + b * x + b_z * (z - z.mean()))
        emitters = stats.norm(
            c + d * x + d_z * (z - z.mean()), scatter * np.exp(w * (x - x.mean()))
        )
        fainter = 1 - rate * emitters.sf(log_l)
        measured = m * rate * emitters.pdf(log_l) * fainter ** (m - 1)
        return -np.log(np.where(detected, measured, fainter**m) + 1e-300).sum()

    best, errors = most_likely(cost, [-1.5, 0.4, -0.5, 0, 0.2, 0.1, 0.4, 0.2])
    table = pd.DataFrame({"x": x, "kind": z, "m": m, "L": 10**log_l, "detected": detected})
    survey = read_survey(table, columns={"flux": "L:erg/s", "components": "m"}, snr=3)
    relation = fit_relation(survey, "x", adjust="kind")
    names = ["rate_intercept", "rate_slope", "rate_slope[kind]", "intercept", "luminosity_slope"]
    draws = relation.draws[[*names, "luminosity_slope[kind]", "scatter", "scatter_slope"]]
    assert (abs(draws.median() - best) / errors).max() < 0.3
    assert list(draws.std()) == pytest.approx(errors, rel=0.12)
    assert "Each component" in repr(relation)


def test_two_groups_differ_only_until_they_are_compared_at_one_type():
    survey = read_survey(mock(0, 1200, two_groups=True, rate_slope_in_kind=1))
    naive = repr(fit_relation(survey, "age"))
    assert "The rate is higher for young than for old" in naive
    assert "Nothing else was held fixed: `adjust`" in naive

    with warnings.catch_warnings(action="error"):
        fair = fit_relation(survey, "age", adjust=["kind"])
    assert "cannot tell whether the rate or the luminosity differs" in repr(fair)
    assert "Held fixed: kind, at its mean" in repr(fair)
    found = fair.to_dict()
    assert list(found["groups"]) == ["old", "young"]
    assert errors_off(found["adjusted"]["kind"]["rate_slope"], 1) < 3
    for group in found["groups"].values():
        assert group["n"] == 600
        assert errors_off(group["rate"], 0.5) < 3
        assert errors_off(group["luminosity"], MEAN) < 3
        assert errors_off(group["scatter"], SCATTER) < 3


def test_a_scatter_that_changes_is_fitted_unless_one_is_asked_for():
    survey = read_survey(mock(0, 1500, widening=3))
    assert errors_off(fit_relation(survey, "x").to_dict()["scatter_slope"], np.log(3)) < 3
    for one in ("same_scatter", "all_emit"):
        assert fit_relation(survey[:200], "x", **{one: True}).to_dict()["scatter_slope"] is None


def test_categories_types_and_logarithms_are_numbers_by_other_names():
    table = mock(0, 200, luminosity_slope=1)
    subclass = np.resize(np.arange(10), 200)
    is_late = table["other"] > table["other"][0]
    words = table.assign(a=[f"L{n}" for n in subclass], b=10 ** table["kind"])
    words["c"] = np.where(is_late, "full", "none")
    numbers = table.assign(a=10 + subclass, b=table["kind"], c=1 * is_late)
    first = fit_relation(read_survey(words), "x", adjust=["a", "log:b", "c"])
    second = fit_relation(read_survey(numbers), "x", adjust=["a", "b", "c"])
    assert list(first.to_dict()["adjusted"]) == ["a", "log:b", "c=full"]
    assert first.table().to_numpy() == pytest.approx(second.table().to_numpy(), abs=0.05)


def test_each_of_several_categories_is_measured_against_the_first():
    offsets = {"north": 0.0, "south": 0.5, "east": -0.3, "west": 0.2, "deep": 1.0}
    rng = np.random.default_rng(0)
    table = pd.DataFrame({"x": rng.random(400), "field": list(offsets) * 80, "detected": 1})
    log_l = table["field"].map(offsets) + rng.normal(0, 0.2, 400)
    survey = read_survey(table.assign(L=10**log_l), columns={"flux": "L:erg/s"})
    adjusted = fit_relation(survey, "x", adjust="field", all_emit=True).to_dict()["adjusted"]
    means = log_l.groupby(table["field"]).mean()
    for field in list(offsets)[1:]:
        found = adjusted[f"field={field}"]["luminosity_slope"]["median"]
        assert found == pytest.approx(means[field] - means["north"], abs=0.01)


def test_rows_with_no_value_are_named_and_left_out():
    table = mock(0, 100).assign(name=[f"star {n}" for n in range(100)])
    table.loc[3, "kind"] = np.nan
    table.loc[7, "age"] = "--"
    with pytest.warns(TableWarning) as said:
        relation = fit_relation(read_survey(table), "age", adjust="kind")
    said = " ".join(str(warning.message) for warning in said)
    assert "no age: star 7." in said
    assert "no kind: star 3." in said
    assert relation.to_dict()["n"] == 98
    assert "Left out, having no kind: 1" in relation.to_latex()


@pytest.mark.parametrize("against", ["age", "x"])
def test_too_little_overlap_is_warned_of(against):
    table = mock(0, 200)
    table["mass"] = table["x"] + 0.03 * table["other"]
    with pytest.warns(AssumptionWarning, match="overlap little in other, mass, so the fit extrap"):
        relation = fit_relation(read_survey(table), against, adjust=["other", "mass"])
    assert "extrapolates" in relation.to_latex()


@pytest.mark.parametrize(
    ("against", "options", "message"),
    [
        ("age", {"log": True}, "log=True needs numbers"),
        ("x", {"adjust": "log:kind"}, 'adjust="log:kind" needs positive numbers'),
        ("x", {"adjust": "x"}, "cannot be held fixed while"),
        ("x", {"adjust": "label"}, "60 categories, and at most 12"),
        ("x", {"adjust": "site"}, "'site' has too few different values"),
        ("x", {"adjust": "nothing"}, "`adjust`.*nothing"),
        ("x", {"adjust": "slip"}, "holds 'bad'"),
    ],
)
def test_a_column_that_cannot_serve_is_refused(against, options, message):
    labels = [f"star {n}" for n in range(60)]
    table = mock(0, 60).assign(label=labels, site="north", slip=["bad", *map(str, range(59))])
    with pytest.raises(InputError, match=message):
        fit_relation(read_survey(table), against, **options)


def test_of_three_categories_the_error_says_how_to_choose_two():
    survey = read_survey(mock(0, 150).assign(**{"the field": ["a", "b's", "c"] * 50}))
    with pytest.raises(InputError, match="3 categories") as refusal:
        fit_relation(survey, "the field")
    where = json.loads(re.search(r'where=(".*")', str(refusal.value))[1])
    groups = fit_relation(survey.reread(where=where), "the field").to_dict()["groups"]
    assert list(groups) == ["a", "b's"]
    with pytest.raises(InputError, match='by="age" to estimate'):
        occurrence.fit_trend(survey, "age", "km")


def test_a_comparison_is_ready_for_a_manuscript(cli, saved, tmp_path):
    table = mock(0, 600, two_groups=True, luminosity_slope=1)
    table["age"] = table["age"].replace("young", "$y_1 & 5%")
    path = saved(table.to_csv(index=False))
    words = ["--against=age", "--adjust=kind", "--quantity=radio power", "--caption=My $x$"]
    result = cli("trend", path, *words, "--label=tab:mine", "--table", tmp_path / "a.tex", "--json")
    survey = read_survey(path, quantity="radio power")
    relation = fit_relation(survey, "age", adjust="kind")
    found = relation.to_dict()
    assert json.loads(result.stdout) == found

    latex = (tmp_path / "a.tex").read_text()
    for part in (r"\begin{table}", r"\caption{My $x$\label{tab:mine}}", "threshold is 4", "99.9"):
        assert part in latex
    assert r"\$y\_1 \& 5\%" in latex
    assert "luminosity" not in repr(relation) + latex.split("\n", 1)[1]

    macros = relation.macros()
    assert all(name.isalpha() for name in macros)
    assert not set(macros) & set(occurrence.estimate(survey, "km", by="age").macros())
    rate = float(re.match(r"\\ensuremath\{([\d.]+)\^", macros["occRelationRateGroupA"])[1])
    assert rate == pytest.approx(100 * found["groups"]["old"]["rate"]["median"], abs=0.5)
    assert macros["occRelationChanceLuminosityRises"] == r"\ensuremath{> 99.9}"

    _, axes = pyplot.subplots()
    assert relation.plot(axes) is axes
    assert axes.get_ylabel().startswith("Radio power")
    relation.plot().savefig(tmp_path / "both.png")
    pyplot.close("all")
    assert "Drop --prior" in cli("trend", path, "--against=x", "--adjust=kind", "--prior=km").stderr
