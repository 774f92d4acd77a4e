"""What the cells of a table mean, and what is refused."""

import warnings

import numpy as np
import pandas as pd
import pytest
from occurrence import InputError, SurveyWarning, estimate, read_survey
from occurrence._common.options import speaking_to
from occurrence._report.paths import DATA
from scipy import stats


@pytest.fixture
def read(saved):
    """Rows are separated by `|`, and every object is at 10 pc unless the table says otherwise."""

    def survey(rows, **options):
        if "dist" not in rows and "parallax" not in rows:
            options.setdefault("distance", "10 pc")
        return read_survey(saved(rows.replace("|", "\n") + "\n"), **options)

    return survey


@pytest.mark.parametrize(
    ("rows", "detected", "rms"),
    [
        ("flux_ujy|50|<30", [1, 0], [np.nan, 10]),
        ("flux_ujy,limit_ujy|50,|,30|-99,60", [1, 0, 0], [np.nan, 10, 20]),
        ("flux_ujy,rms_ujy|40,10|39,10|-5,10|,7", [1, 0, 0, 0], [10, 10, 10, 7]),
        (
            "flux_mjy|1.2 ± 0.3|1.2+/-0.4|1.2 +or- 0.1|$1.2\\pm0.2$",
            [1, 0, 1, 1],
            [300, 400, 100, 200],
        ),
        ("flux_jy|(1.2 ± 0.1)e-3|1.2 (0.5)", [1, 0], [100, 5e5]),
        (
            "flux_ujy,limit_flag|50,0|30,1|60,TRUE|90,<|20,",
            [1, 0, 0, 0, 1],
            [np.nan, 10, 20, 30, np.nan],
        ),
        ("flux_ujy,upper limit|50,false|30,true", [1, 0], [np.nan, 10]),
        (
            "flux_ujy,e_flux,limit_ujy,is_limit|50,5,-1,0|-99,-99,30,1|-1,-1,60,1|999,99,90,1",
            [1, 0, 0, 0],
            [5, 10, 20, 30],
        ),
        (
            "flux_ujy,rms_ujy,detected|20,10,yes|90,10,no|30,,no|>50,,yes",
            [1, 0, 0, 1],
            [10, 10, 10, np.nan],
        ),
        ("flux_ujy,rms_ujy|<50,10|<30,", [0, 0], [10, 10]),
        ("flux_ujy,flux_err_ujy,limit_flag|5,10,1", [0], [10]),
        ('flux_ujy,rms_ujy|"1,200.5",10|"2,000",1000.0', [1, 0], [10, 1000]),
        ("flux_ujy;rms_ujy|1.200,5;10|2,5;1,5", [1, 0], [10, 1.5]),
        ("S (mJy),±|1,0.1|1,0.5", [1, 0], [100, 500]),
        (
            "flux_mjy|1.1±0.9e-1|5.2 ± 0.4×10^-2|1.2^{+0.9}_{-0.7}e-2|0.0012±3e-05|1e-1±2e-2",
            [0, 1, 0, 1, 1],
            [90, 4, 8, 0.03, 20],
        ),
        ("flux_jy|0.000270(40)|<3.0(-5)|<10^-5|<0.3^2", [1, 0, 0, 0], [40, 10, 10 / 3, 1e5]),
        ("log flux [uJy],e_logflux|2,0.1|<1,|2,0.2", [1, 0, 0], [23.02585, 10 / 3, 46.0517]),
        ("flux_ujy,e_flux (%)|200,10|50,40", [1, 0], [20, 20]),
    ],
)
def test_limits_as_people_write_them(read, rows, detected, rms):
    objects = read(rows).objects
    assert list(objects["detected"]) == detected
    assert list(objects["rms"]) == pytest.approx(rms, nan_ok=True)


@pytest.mark.parametrize(
    ("header", "unit", "value"),
    [
        ("Flux [mJy]", "uJy", 1e3),
        ("S (μJy)", "uJy", 1),
        ("FLUX_MJY", "uJy", 1e3),
        ("flux/Jy", "uJy", 1e6),
        ("Peak flux (mJy/beam)", "uJy", 1e3),
        ("Flux (3 GHz) [mJy beam^-1]", "uJy", 1e3),
        ("Flux [erg  s^-1 cm^-2]", "erg/s/cm2", 1),
        ("Flux (10⁻¹⁵ erg/s/cm²)", "erg/s/cm2", 1e-15),
        ("Flux [W/m2]", "erg/s/cm2", 1e3),
        ("flux_erg_s_cm2", "erg/s/cm2", 1),
        ("F [Jy km/s]", "mJy km/s", 1e3),
        ("Depth (ppm)", "fraction", 1e-6),
        ("depth [%]", "fraction", 0.01),
    ],
)
def test_units(read, header, unit, value):
    survey = read(f"name,{header}|A,1")
    assert (survey.flux_unit, survey.objects["flux"][0]) == (
        unit,
        pytest.approx(value, rel=1e-9, abs=0),
    )


def test_line_fluxes_and_fractions_give_the_completeness_of_their_definitions(read):
    sphere = 4 * np.pi * (10 * 3.0856776e18) ** 2
    line = estimate(read("Flux [erg/s/cm2]|<3e-15"), "uniform:0:1e26 erg/s")["all"]
    assert line.completeness == pytest.approx([1 - 4e-15 * sphere / 1e26])
    depth = read("depth (%)|<3|8", distance=None)
    assert estimate(depth, "uniform:0%:10%")["all"].completeness[0] == pytest.approx(0.6)
    plain = read("name,tau|A,<0.03", distance=None, columns="flux=tau:fraction")
    assert estimate(plain, stats.uniform(0, 0.1))["all"].completeness == pytest.approx([0.6])
    with pytest.raises(InputError, match="wrong dimension"):
        estimate(depth, "uniform:0.1:1")  # per cent, or fractions?


@pytest.mark.parametrize(
    ("rows", "columns", "rms"),
    [
        ("flux_ujy,e_flux|50,5|30,", "limit_flag=e_flux:blank", [5, 10]),
        ("Limit,flux_ujy|,50|L,30", "limit_flag=Limit:L", [np.nan, 10]),
        ("flux_ujy,class|50,Sure|30,no", "detected=class:sure|likely", [np.nan, 10]),
        ("flux_ujy,S/N|50,10|10,1", "significance=S/N", [5, 10]),
        ("S_L [uJy],rms_L [uJy],S_C [uJy],rms [uJy]|300,50,9,5|60,50,9,5", "flux=S_L", [50, 50]),
        ("w4flux [uJy],w4sigflux|50,5|10,5", None, [5, 5]),
        ("lgS [uJy]|2|<1", "flux=#1", [np.nan, 10 / 3]),
        ("LGS flux [uJy]|50|<30", "flux=#1", [np.nan, 10]),
        ("Depth,Error|3.5,0.2|<0.3,", "flux=Depth:%", [0.002, 0.001]),
        ("Rate (ct/s)|0.2|<0.3", "flux=Rate:2e-12 erg/s/cm2", [np.nan, 2e-13]),
        ("log Lx (erg/s)|29|<27", "flux=#1", [np.nan, 1e27 / (4 * np.pi * 3.0856776e19**2) / 3]),
    ],
)
def test_one_option_mends_a_detection_and_a_limit(read, rows, columns, rms):
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        objects = read(rows, columns=columns).objects
    assert list(objects["detected"]) == [1, 0]
    assert list(objects["rms"]) == pytest.approx(rms, nan_ok=True, rel=1e-6, abs=0)


@pytest.mark.parametrize("placeholder", [-99, -1, 0])
def test_a_placeholder_is_no_significance(read, placeholder):
    with pytest.raises(InputError, match="placeholder"):
        read(f"flux_ujy,SN|50,10|30,{placeholder}", columns="significance=SN")
    rows = f"flux_ujy,SN,is_limit|50,10,0|30,{placeholder},1|-8,-1,0"
    objects = read(rows, columns="significance=SN").objects
    assert (list(objects["detected"]), list(objects["rms"])) == ([1, 0, 0], [5, 10, 8])


def test_further_epochs_continue_the_object_above(read):
    rows = "name,kind,dist_pc,flux_ujy|A,M,5,<60|,,,50|B†,L,8,<60|'',,8,<30|B,L,,<90|Stack,,,9"
    survey = read(rows, where="kind != 'T'")
    assert survey.objects[["name", "distance"]].to_numpy().tolist() == [["A", 5], ["B", 8]]
    assert (list(survey.column("kind")), survey.objects["rms"][1]) == (["M", "L"], 10)


def test_absorption(read):
    objects = read("flux_ujy,rms_ujy|-50,5|3,5|>-30,|<60,", absorption=True).objects
    assert list(objects["detected"]) == [1, 0, 0, 0]
    assert list(objects["rms"]) == [5, 5, 10, 20]


def test_own_completeness_needs_nothing_else(read):
    survey = read("name,detected,completeness (%)|A,1,|B,0,50|B,0,100|C,0,100", distance=None)
    assert estimate(survey)["all"].mode == pytest.approx(1 / 3)


def test_where_comes_before_the_inclusion_policy(read):
    rows = (
        "Name,Band,flux_ujy,rms_ujy,dist [kpc]|A,C,100,20,0.01|A,C,100,10,|A,C,1,1,|A,X,100,5,"
        "|B,C,<60,,0.02|B,C,<30,,|007,X,<3,,0.03"
    )
    assert list(read(rows).objects["rms"]) == [5, 10, 1]
    survey = read(rows, where="band == 'C' and not `dist [kpc]` > 1")
    assert survey.objects[["rms", "distance"]].to_numpy().tolist() == [[10, 10], [10, 20]]
    for words in ("7 rows in, 2 objects out", "`where`: 2 rows", "policy: 3 of the rows of A, B"):
        assert words in survey.description
    assert list(read(rows, where="Name == '007'").objects["name"]) == ["007"]


def test_a_group_named_all_does_not_replace_the_whole(read):
    table = estimate(read("kind,flux_ujy|all,50|,<30|x,<30"), "km", by="Kind").table()
    assert table["n"].to_dict() == {"all": 3, "all (group)": 1, "(blank)": 1, "x": 1}


@pytest.mark.parametrize(
    ("rows", "options", "message"),
    [
        ("name,flux|A,5", {}, "'flux'.*no unit.*--column"),
        ("name,flux_mjy,rms|A,5,1", {}, "'rms'.*no unit.*--column"),
        ("name,flux [K]|A,5", {}, "'K'.*--column"),
        ("name,flux [MJy]|A,5", {}, "MJy.*--column"),
        ("name,flux_ujy,parallax|A,<5,3", {}, "'parallax'.*no unit"),
        ("name,flux [W/m2],limit [W],dist_pc|A,1,,5|B,,1,", {}, "luminosity needs the dist"),
        ("name,flux_ujy|A,5|B,<10^2", {}, "not a number"),
        ("name,Flux [uJy],Flux [uJy]|A,1,2", {}, "flux=#3"),
        ("id,name,flux_ujy|1,A,5|2,,<5", {}, "Row 3.*no name"),
        ("name,flux_ujy,flux_mjy|A,5,5", {}, "ambiguous.*--column"),
        ("name,S [mJy],S [mJy]|A,5,5", {"columns": "flux=S"}, "ambiguous.*#2.*#3"),
        ("name,radio,rms_ujy|A,50,1", {}, "no column of fluxes.*'radio'"),
        ("name,flux_ujy,rms_ujy|A,5,1|B,5,-2", {}, r"Row 3 \(B\), column 'rms_ujy'.*positive"),
        ("name,flux_ujy,rms_ujy|A,5,0", {}, "Row 2.*positive"),
        ("name,flux_ujy,detected|A,5,1|B,,0", {}, r"Row 3 \(B\).*limit=NAME"),
        ("name,flux_ujy|A,<0", {}, "Row 2.*positive limit"),
        ("name,flux_ujy,dist_pc|A,5,|B,<5,", {}, r"Row 3 \(B\), column 'dist_pc'.*--distance"),
        ("name,flux_ujy,dist_pc|A,<5,-3", {}, "Row 2.*must be positive"),
        ("name,flux_ujy,dist_pc|A,<5,>3", {}, "Row 2.*no distance"),
        ("name,flux_ujy|A,>5", {}, r"Row 2 \(A\), column 'flux_ujy'.*lower limit.*--where"),
        ("name,flux_ujy,limit_flag|A,5,>", {}, "lower limit"),
        ("name,flux_ujy,limit_flag|A,5,maybe", {}, "'maybe'.*not a yes or a no"),
        ("name,flux_ujy|A,-99", {}, "wrong sign"),
        ("name,flux_ujy,rms_ujy|A,-50,1", {}, "--absorption"),
        ("name,flux_ujy|A,inf|B,5", {}, "infinite"),
        ("name,flux_ujy|A,12 3|B,5", {}, "not a number"),
        ('name,flux_ujy|A,"1,200"', {}, "decimals or thousands"),
        ("name;flux_ujy|A;1,5|B;1.200", {}, "mixes"),
        ("name,flux_ujy,dist_pc|A,5,8|,<5,9", {}, "Row 3.*no name"),
        ("name,detected,completeness|A,0,80", {}, "from 0 to 1"),
        ("name,flux_ujy|A,5", {"columns": "flx=flux_ujy"}, "Did you mean flux"),
        ("name,flux_ujy|A,5", {"where": "nope > 1"}, "no column 'nope'.*'flux_ujy'"),
        ("name,flux_ujy|A,5", {"where": "flux_ujy > 9"}, "keeps none"),
        ("name,flux_ujy|A,5", {"where": "flux_ujy >"}, "pandas query"),
        ("name,flux_ujy|A,5", {"distance": "150"}, "with its unit"),
        ("name,flux_ujy|A,5", {"snr": "nan"}, "--snr"),
        ("name,flux_ujy", {}, "no header with rows"),
    ],
)
def test_refusals_name_the_cause_and_the_cure(read, rows, options, message):
    with speaking_to("terminal"), pytest.raises(InputError, match=message):
        read(rows, **options)


@pytest.mark.parametrize(
    ("rows", "prior", "message"),
    [
        ("name,flux_mjy|A,500|B,<1", None, "cannot explain 1 of 1 detections: A.*ultracool"),
        ("name,flux_ujy|A,50|B,<30", None, "No --prior"),
        ("name,flux_ujy,parallax_mas|A,<30,20 ± 10", "km", "under 3σ.*: A"),
        ("name,flux_ujy|A,<30|B,<40|C,<0.03|D,<35", "km", "another unit.*: C"),
        ("name,flux_mjy|A,<30|B,<30", "km", "too shallow"),
        ("name,flux_ujy|A,50|B,...", "km", "unobserved.*: B"),
        ("name,flux_ujy|Sz 1,50|sz1,<30", "km", "case, spacing"),
        ("name,flux_ujy|Sz 1,50|Sz 1*,<30", "km", "count apart: Sz 1, Sz 1"),
        ("name,flux_ujy,e_flux|A,50,5|B,30,", "km", "lack the error.*B.*limit_flag=e_flux:blank"),
        ("name,flux_ujy,f_flux|A,50,|B,30,u", "km", "'f_flux' was not used"),
        ("name,flux_ujy,notes|A,50,|B,30,upper limit", "km", "'notes' was not used"),
        ("name,flux_ujy,S/N|A,50,9|B,30,1", "km", "significance=S/N"),
        ("name,flux_ujy,rms (3σ) [uJy]|A,50,30", "km", "was read as 1σ"),
        ("# Upper limits are 5 sigma.|name,flux_ujy|A,<30", "km", "says 5σ limits"),
        ("name,flux_ujy|A,5|,<5", "km", "the object above: A"),
        ("name,flux_mjy|A,1.1±0.9e-1", "km", "two ways"),
        ("name,flux_ujy,flag|A,50,0|B,30,1", "km", "'flag' was not used"),
        ("name,flux_ujy,5sigma limit [uJy]|A,,50", "km", "--limit-sigma"),
    ],
)
def test_warnings(read, rows, prior, message):
    with speaking_to("terminal"), pytest.warns(SurveyWarning, match=message):
        estimate(read(rows), prior)


def test_a_sound_survey_gets_no_warning(read):
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        assert estimate(read("name,flux_ujy|A,50|B,<9|C,<12"), "km")["all"].mode > 1 / 3


def test_the_papers_own_slip_is_caught():
    with pytest.warns(SurveyWarning, match="mJy for µJy: 2MASS J11395113-3159214"):
        read_survey(DATA / "observations.csv")


def test_a_prior_in_the_wrong_dimension(read):
    survey = read("flux [erg/s/cm2]|<1e-15")
    message = r"wrong dimension.*--prior.*erg/s"
    with speaking_to("terminal"), pytest.raises(InputError, match=message):
        estimate(survey)


def warnings_of(read, rows, **options):
    with warnings.catch_warnings(record=True) as raised:
        warnings.simplefilter("always")
        read(rows, **options)
    return [str(warning.message) for warning in raised]


@pytest.mark.parametrize(
    ("rows", "columns", "words"),
    [
        ("flux_ujy,upp_lim|90,0|30,1", None, ["Every object", '{"limit_flag": "upp_lim"}']),
        ("flux_ujy,q,T,s|90,a,1.5,x|30,b,2.5,x|20,a,1.5,x", None, ["could be 'q': give"]),
        ("flux_ujy,detected|90,1|30,|20,0", None, ["'detected' is blank: row 3."]),
        ("objid,flux_ujy,dist_pc|0,<9,12|0,<8,25|1,90,9", None, ["'objid'", "disagree: 0."]),
        ("id,M (Msun),dist_pc|A,<9,12|A,<8,25", "flux=M", ["distances disagree: A."]),
        ("S_C (uJy),Flux (uJy),e_Flux|90,9,1", "flux=S_C", ["Every object"]),
        ("S (uJy),x,bkg_rms (uJy)|90,1,9|<9,1,3", "flux=S", ['{"flux_err": "bkg_rms (uJy)"}']),
        ("flux_ujy,e_flux,kind|90,9,det|80,9,UL", None, ['{"limit_flag": "kind:TEXT"}']),
        ("flux_ujy,err_lo,err_hi|90,9,9|<9,,", None, ['{"flux_err": "err_lo"}']),
        ("flux_ujy,nsigma|90,|<9,5", None, ['{"limit_sigma": "nsigma"}']),
        ("flux_ujy,rms_ujy|90,9|8,", None, ["lack the rms that other fluxes have: row 3."]),
        ("flux_ujy|90|(30)|<9", None, ["marked as in '(30)': row 3."]),
        ("flux_ujy|90|30^a|<9", None, ["marked as in '30^a': row 3."]),
        ("S (uJy),x,3sigma (uJy)|90,1,9|8,1,9", "flux=S", ['{"limit": "3sigma (uJy)"}']),
    ],
)
def test_what_may_have_been_lost_gets_one_warning(read, rows, columns, words):
    (message,) = warnings_of(read, rows, columns=columns)
    assert [word for word in words if word not in message] == []


@pytest.mark.parametrize(
    "rows",
    [
        "S (mJy),vel_sigma,vel_sigma_ul,teff_err|9,3,,50|<3,,4,60",
        "S (mJy),binary_flag,v_err (km/s),X (mJy),X_err (mJy)|9,0,1,2,1|<3,1,1,2,1",
        "S (mJy),is_limit|9,0|3,0",
        "S (mJy),e_S,l_X,X,age_flag|9,1,<,2,UL|3,1,,2,",
        "S (mJy),rms (mJy)|9,|,1|<3,1",
        "S (mJy)|1.2×10^3|<3^a",
        "S (mJy),e_S,detected|9,1,|3,1,",
        "name,S (mJy),dist_pc|A,<9,12|A,<8,13|B,<9,10 ± 3|B,<8,20|C,<9,|C,<8,30",
    ],
)
def test_what_cannot_bear_on_the_flux_gets_none(read, rows):
    assert warnings_of(read, rows, columns="flux=S") == []


@pytest.mark.parametrize(
    ("rows", "rms", "parallax_err"),
    [
        ("flux_ujy,parallax_mas,Error (uJy)|90,50,5", 5, np.nan),
        ("flux_ujy,parallax_mas,Error (uJy),Error (mas)|90,50,5,2", 5, 2),
        ("flux_ujy,parallax_mas,Error|90,50,5", np.nan, 5),
        ("flux_ujy,Other (mJy),Error (uJy),parallax_mas|90,1,5,50", np.nan, np.nan),
    ],
)
def test_an_error_goes_to_the_nearest_value_of_its_dimension(read, rows, rms, parallax_err):
    found = read(rows).objects.loc[0, ["rms", "parallax_err"]]
    assert list(found) == pytest.approx([rms, parallax_err], nan_ok=True)


def test_an_overflow_is_refused_in_our_own_words(read):
    with pytest.raises(InputError, match="too large"):
        read("flux_jy|1e308|<1")


def test_groups_come_in_order_of_first_appearance(read):
    groups = read("g,flux_ujy|b,<1|a,<1|b,<1|c,<1|a,<1").groups("g")
    assert [(g, list(i)) for g, i in groups.items()] == [("b", [0, 2]), ("a", [1, 4]), ("c", [3])]


def test_a_per_cent_sign_in_every_cell_is_a_unit_and_in_some_is_refused(read):
    found = read("detected,completeness|1,90%|0,50%|0,0.5%").objects["completeness"]
    assert list(found) == pytest.approx([0.9, 0.5, 0.005])
    with pytest.raises(InputError, match="give the unit"):
        read("detected,completeness|1,90%|0,0.5")


def test_a_pair_of_errors_is_averaged_as_in_a_cell(read):
    found = read("Flux (uJy),E_Flux,e_Flux|50,20,10").objects.loc[0]
    in_one_cell = read("Flux (uJy)|50^{+20}_{-10}").objects.loc[0]
    assert found["rms"] == in_one_cell["rms"] == 15


@pytest.mark.parametrize(
    "columns",
    [
        "['flux=a [x]:mJy', 'distance=dist:kpc']",
        "[flux=a [x]:mJy, distance=dist:kpc]",
        "{flux: 'a [x]:mJy', distance: 'dist:kpc'}",
    ],
)
def test_roles_as_papermill_delivers_a_list_or_a_mapping(read, columns):
    found = read("a [x],dist|2,3", columns=columns).objects.loc[0, ["flux", "distance"]]
    assert list(found) == pytest.approx([2000, 3000])


@pytest.mark.parametrize(
    ("columns", "others"),
    [
        ("parallax=p:mas", {"p": 100, "Dist": 7, "e_Dist": 1}),
        ("parallax=p:mas", {"p": 100, "Dist [pc]": 7, "Distance [kpc]": 7}),
        ("distance=r:pc", {"r": 10, "Plx": 3, "e_Plx": 1}),
        ("flux_err=u", {"u": 5, "rms": 1, "noise": 2, "distance_pc": 10}),
        ("rms=u:uJy", {"u": 10, "e_flux": 1, "flux_err": 2, "distance_pc": 10}),
    ],
)
def test_a_column_that_an_option_has_made_needless_cannot_stop_the_run(columns, others):
    survey = read_survey(pd.DataFrame({"flux_ujy": ["90", "<30"]} | others), columns=columns)
    p = estimate(survey, "uniform")["all"].completeness[1]
    assert p == pytest.approx(0.890999, abs=1e-6)
    assert list(survey.detected) == [True, False]
    assert "Not used as the" in survey.description


def test_a_distance_that_the_signal_does_not_need_cannot_stop_the_run():
    table = pd.DataFrame({"L [erg/s]": ["90", "<30"], "Dist": 7})
    assert read_survey(table, columns="flux=L").flux_unit == "erg/s"
