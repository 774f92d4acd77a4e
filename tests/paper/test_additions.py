"""Observations and luminosities added to the paper's catalogue."""

import pickle
import re
import warnings

import numpy as np
import occurrence
import pandas as pd
import pytest
from occurrence import DATA, InputError, PriorWarning, paper, read_catalogue
from scipy import optimize

OBSERVATIONS = DATA / "made_up_observations.csv"
LUMINOSITIES = DATA / "made_up_luminosities.csv"
LIMIT_45 = "2MASS J04151954-0935066"  # a T8 at 174.34 mas, with a limit of 45 µJy
TVLM = "TVLM 513-46546"  # detected, at 308 ± 16 µJy


@pytest.fixture(scope="module")
def enlarged():
    return read_catalogue(add_observations=OBSERVATIONS, add_luminosities=LUMINOSITIES)


@pytest.fixture
def adding(saved):
    def read(text, option="add_observations", **options):
        return read_catalogue(**{option: saved(text, "new.csv")}, **options)

    return read


def row(survey, name):
    return survey.objects.set_index("name").loc[name]


def test_the_account_lists_every_added_row(enlarged):
    added, replaced, passed_over, refitted = enlarged.description.splitlines()[-4:]
    assert re.findall(r"Made-up (\d)", added) == list("12345678")
    assert replaced.count("2MASS") == 3
    assert "2MASS J15074769-1627386 (detected)" in replaced
    assert passed_over.endswith("2MASS J23062928-0502285 (row 5).")
    assert "36 luminosities" in refitted
    assert "paper's" not in enlarged.description + enlarged.provenance["input"]
    assert enlarged.column("group").value_counts().to_dict() == {"M": 84, "L": 76, "T/Y": 26}


@pytest.mark.parametrize(
    ("name", "cells", "detected", "rms"),
    [
        (LIMIT_45, ",,9", False, 3),  # deeper
        (LIMIT_45, ",,90", False, 15),  # shallower
        (LIMIT_45, "200,30,", True, 30),  # a detection beats any limit
        (LIMIT_45, "-2,4,", False, 4),
        (LIMIT_45, "<6,,", False, 2),
        (LIMIT_45, "40 ± 5,,", True, 5),
        (TVLM, ",,3", True, 16),  # and so does the paper's
        (TVLM, "250,5,", True, 5),
    ],
)
def test_the_policy_decides_between_old_and_new(adding, catalogue, name, cells, detected, rms):
    survey = adding(f"name,flux_ujy,flux_err_ujy,upper_limit_ujy\n{name},{cells}\n")
    assert len(survey) == 178
    assert (row(survey, name)["detected"], row(survey, name)["rms"]) == (detected, rms)
    assert row(survey, name)["parallax"] == row(catalogue, name)["parallax"]
    assert list(survey.objects["name"]) == list(catalogue.objects["name"])


@pytest.mark.parametrize(
    "name", ["tvlm513-46546", "TVLM 513−46546", "2MASS J15010818+2250020", " TVLM  513-46546 "]
)
def test_an_object_under_another_name_counts_once(adding, name):
    survey = adding(f"name,flux_ujy,flux_err_ujy\n{name},250,5\n")
    assert (len(survey), row(survey, TVLM)["flux"]) == (178, 250)


def test_a_new_object_needs_its_type_and_distance_only_once(adding):
    survey = adding("Name;SpT;Distance_pc;upper_limit_ujy\nNew;T2;7,5;30\nnew;;;4,5\n")
    assert list(row(survey, "New")[["distance", "rms"]]) == [7.5, 1.5]
    assert survey.column("group").iloc[-1] == "T/Y"
    assert np.isfinite(paper.mixtures(catalogue=survey).table()["mean"]).all()


def test_a_dataframe_serves_and_its_other_columns_are_named():
    frame = pd.DataFrame({"name": [LIMIT_45], "upper_limit_ujy": [9.0], "date": ["May"]})
    survey = read_catalogue(add_observations=frame)
    assert row(survey, LIMIT_45)["rms"] == 3
    assert survey.description.endswith("not used: date.")


def test_errata_touch_only_the_papers_rows(adding):
    text = f"name,flux_ujy,flux_err_ujy,upper_limit_ujy\n{TVLM},250,5,\n"
    text += "2MASS J11395113-3159214,,,12\n2MASSI J0030300-145033,,,6\n"
    every = pd.read_csv(DATA / "errata.csv")["id"].tolist()
    survey = adding(text, errata=every)
    assert row(survey, TVLM)["flux"] == 250
    assert row(survey, "SIMP J013656.5+093347.3")["flux"] == 11.5
    assert row(survey, "2MASS J11395113-3159214")["rms"] == 4
    assert (len(survey), row(survey, "2MASS J00303013-1450333")["rms"]) == (177, 2)


def test_variations_keep_the_added_rows(enlarged):
    rates = occurrence.estimate(enlarged, "km")
    errata = paper.errata(rates).table().set_index("catalogue")["all"]
    assert errata["repaired"] == errata["six fluxes from the luminosity table"] == rates["all"].mode
    assert occurrence.sensitivity(rates).table()["mode"].notna().all()
    for again in (enlarged.reread(snr=5), pickle.loads(pickle.dumps(enlarged))):
        assert len(again) == 186
        assert occurrence.estimate(again, "km").prior == rates.prior


def test_km_is_refitted_as_a_general_optimiser_would(enlarged):
    paper_rows = pd.read_csv(DATA / "quiescent_luminosities.csv")
    flux = np.append(paper_rows["flux_ujy"], [41.0, 96.0, 33.5])
    pc = np.append(paper_rows["distance_pc"], 1000 / np.array([135.2332, 71.42, 102.6]))
    x = np.sort(4 * np.pi * (pc * 3.0856776e18) ** 2 * flux * 1e-29)

    def model(x, log_break, height):
        return np.interp(x, 10 ** np.array([11.7, log_break, 13.6]), [0, height, 1])

    best, _ = optimize.curve_fit(model, x, np.arange(1, 37) / 36, [12.72, 0.45])
    for spec in (None, "km", "KM", occurrence.make_prior("km", label="Ours")):
        refitted = occurrence.estimate(enlarged, spec).prior
        assert 1 - refitted.sf(x) == pytest.approx(model(x, *best), abs=1e-4)
    assert abs(refitted.sf(x) - occurrence.make_prior("km").sf(x)).max() > 0.005


def test_a_luminosity_outside_the_bounds_is_warned_of_and_the_bounds_stay(adding):
    with pytest.warns(PriorWarning, match=r"outside the bounds.*Bright \(14\.20\)\."):
        survey = adding("name,log_luminosity\nBright,14.2\nUsual,12.2\n", "add_luminosities")
    assert "km miss 1 of the added" in occurrence.estimate(survey).to_latex()
    assert occurrence.estimate(survey).prior.bounds == pytest.approx((10**11.7, 10**13.6))
    assert list(paper.luminosities(survey).table()["log_luminosity"][-2:]) == [14.2, 12.2]


def test_the_made_up_files_draw_no_warning():
    with warnings.catch_warnings(action="error"):
        read_catalogue(add_observations=OBSERVATIONS, add_luminosities=LUMINOSITIES)


def test_the_validation_draws_from_the_enlarged_catalogue(adding):
    rows = [f"Deep {i},L{i % 10},{90 + i},{1 + i / 50},{0.3 + i / 500}" for i in range(180)]
    survey = adding("\n".join(["name,spt,parallax_mas,parallax_err_mas,upper_limit_ujy", *rows]))
    drawn = paper.draw_targets(4000, catalogue=survey)["rms"]
    assert np.mean(drawn < 0.5) == pytest.approx(180 / 358, abs=0.03)

    def detected(validation):
        return validation.simulations.query("suite == 'literature_km'")["theta_detect"].mean()

    deep = paper.validate(trials=3, catalogue=survey)
    assert detected(deep) > 1.5 * detected(paper.validate(trials=3))
    with pytest.raises(InputError, match="nothing added"):
        paper.scoreboard(read_catalogue(), deep)


def test_published_values_are_the_earlier_result_and_are_not_scored(enlarged):
    text = repr(paper.rates_table(occurrence.compare_priors(enlarged, "km")))
    assert "(25)" in text
    assert "earlier result" in text
    assert "differ from print" not in text
    with pytest.raises(InputError, match="nothing added"):
        paper.scoreboard(enlarged, paper.validate(trials=1))


def test_the_table_has_the_kept_rows_and_a_users_text_stays_text(adding):
    survey = adding(
        "name,upper_limit_ujy,flux_ref,note\n"
        "2MASS J11395113-3159214,12,ThisWork,50% of $time\n"
        "TWA 5B,9,Smith & Jones_2027 (in prep.),\n"
        f"{LIMIT_45},900,Unused,\n"
    )
    table = paper.observations(survey)
    latex = table.to_latex()
    assert len(table.table()) == 178
    assert r"3159214$^{\dagger,h}$ & M9 & 20.13 & $\,\pm\,$0.25 & 49.7" in latex
    assert r"TWA 5B$^{\dagger,c}$" in latex
    assert r"$^{h}$50\% of \$time" in latex
    assert "~ThisWork;" in latex
    assert r"~Smith \& Jones\_2027 (in prep.);" in latex
    assert "printed in mJy" not in latex
    assert "Unused" not in latex


HEAD = "name,spt,group,parallax_mas,flux_ujy,flux_err_ujy,upper_limit_ujy\nOK,L1,,50,,,9\n"


@pytest.mark.parametrize(
    ("line", "cure"),
    [
        ("New,,,50,,,9", "spectral type, in spt"),
        ("New,L2,,,,,9", "parallax_mas, distance_pc"),
        ("2MASS J04151954-093506,,,,,,9", f"if you mean {LIMIT_45}"),
        ("New,brown,,50,,,9", "no spectral type like L4"),
        ("New,M4,,50,,,9", "starts at M7"),
        ("New,L2,young,50,,,9", "M, L or T/Y"),
        ("New,L2,,50,,,", "no measurement"),
        ("New,L2,,50,80,,", "Give flux_err_ujy"),
        ("New,L2,,50,80,-4,", "must be positive"),
        ("New,L2,,50,,,0", "must be positive"),
        ("New,L2,,-50,,,9", "must be positive"),
        ("New,L2,,50,>80,4,", "lower limit"),
        ("New,L2,,50,lots,4,", "flux_ujy"),
        (",L2,,50,,,9", "no name"),
    ],
)
def test_a_bad_observation_is_refused_by_its_row(adding, line, cure):
    with pytest.raises(InputError, match=rf"^new\.csv: Row 3\b.*{re.escape(cure)}"):
        adding(f"{HEAD}{line}\n")


@pytest.mark.parametrize(
    ("line", "cure"),
    [
        ("New,80,", "parallax_mas or distance_pc"),
        (f"{TVLM},<80,", "detected flux"),
        (f"{TVLM},-3,", "detected flux"),
        (f"{TVLM},,", "no measurement"),
        (f"{TVLM},,5e12", "no log10"),
    ],
)
def test_a_bad_luminosity_is_refused_by_its_row(adding, line, cure):
    with pytest.raises(InputError, match=rf"^new\.csv: Row 3\b.*{cure}"):
        adding(f"name,flux_ujy,log_luminosity\n{TVLM},99,\n{line}\n", "add_luminosities")


def test_a_copy_of_the_papers_own_table_is_refused():
    for option, name in {
        "observations": "observations",
        "luminosities": "quiescent_luminosities",
    }.items():
        with pytest.raises(InputError, match=r"Row 2 .*only your new rows"):
            read_catalogue(**{f"add_{option}": DATA / f"{name}.csv"})


def test_additions_need_names_and_the_papers_catalogue(adding):
    with pytest.raises(InputError, match="no column 'name'"):
        adding("star,upper_limit_ujy\nA,9\n")
    with pytest.raises(InputError, match="Leave one out"):
        occurrence.load_survey({"survey": OBSERVATIONS, "add_observations": OBSERVATIONS})
