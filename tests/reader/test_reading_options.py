"""The reader's options: how they are checked, kept, recorded and named in a cure."""

import inspect
import warnings

import numpy as np
import pandas as pd
import pytest
from astropy import units as u
from occurrence import (
    AssumptionWarning,
    InputError,
    SurveyWarning,
    load_survey,
    read_catalogue,
    read_survey,
)
from occurrence._common.options import speaking_to
from occurrence._reader.options import ReadingOptions
from occurrence._report.paths import DATA
from scipy import stats


def table(**more):
    return pd.DataFrame({"name": ["A", "B"], "flux_ujy": ["90 ± 5", "<30"], **more})


def test_the_signature_and_the_dataclass_have_the_same_options_and_defaults():
    parameters = dict(inspect.signature(read_survey).parameters)
    del parameters["source"]
    defaults = {name: parameter.default for name, parameter in parameters.items()}
    assert vars(ReadingOptions().updated(defaults)) == vars(ReadingOptions())
    assert list(defaults) == list(vars(ReadingOptions()))


def test_the_provenance_has_its_keys_in_order():
    stars = pd.DataFrame({"name": ["A", "B"], "kind": ["M", "L"]})
    options = {"snr": "5", "absorption": "no", "repeats": " Deepest", "false_alarm": "1%"}
    survey = read_survey(table(), columns="flux=flux_ujy", distance="10 pc", join=stars, **options)
    other = read_survey(stars.assign(flux_ujy=5)).provenance
    assert list(survey.provenance)[:2] == ["input", "sha256"]
    assert list(survey.provenance)[-1] == "join_sha256"
    assert list(survey.provenance.items())[2:-1] == [
        ("column", {"flux": "flux_ujy"}),
        ("where", None),
        ("snr", 5.0),
        ("limit_sigma", 3.0),
        ("distance", "10 pc"),
        ("absorption", False),
        ("sheet", None),
        ("repeats", "deepest"),
        ("false_alarm", "1%"),
        ("header", None),
        ("blank", None),
        ("per", None),
        ("join_sheet", None),
        ("quantity", None),
        ("join", other["input"]),
    ]
    assert list(other)[-1] == "join"


def test_an_unknown_option_is_refused_by_name(catalogue):
    message = "'limit_sigmas' is not an option.*Did you mean 'limit_sigma'.*columns, where, snr"
    with pytest.raises(InputError, match=message):
        catalogue.reread(limit_sigmas=5)
    with pytest.raises(InputError, match=message):
        read_catalogue(limit_sigmas=5)


@pytest.mark.parametrize(
    ("name", "value"),
    [
        ("snr", 0),
        ("limit_sigma", "three"),
        ("distance", 10),
        ("absorption", "maybe"),
        ("repeats", "first"),
        ("false_alarm", 1),
        ("false_alarm", "often"),
        ("quantity", " "),
        ("quantity", 5),
    ],
)
def test_a_changed_option_is_checked(catalogue, name, value):
    with pytest.raises(InputError, match=f"^`{name}` (must be|takes)"):
        catalogue.reread(**{name: value})


def test_the_quantity_is_named_by_the_user():
    assert read_survey(table(dist_pc=10))._quantity == "luminosity"
    survey = read_survey(table(dist_pc=10), quantity=" dust  mass in $")
    assert survey.provenance["quantity"] == "dust mass in $"
    assert survey[:1].reread(snr=5)._quantity == "dust mass in $"
    assert "L is the dust mass in $." in repr(survey.preview())
    assert survey.plot().get_ylabel().startswith(r"Dust mass in \$ $L$ (erg")


def test_components_are_read_only_when_they_are_named():
    binaries = table(dist_pc=10, components=["2", "1.0"])
    assert "components" not in read_survey(binaries).objects
    survey = read_survey(binaries, columns="components=components")
    assert survey.objects["components"].dtype.kind == "i"
    assert list(survey.objects["components"]) == [2, 1]
    assert list(survey[1:].reread(snr=5).objects["components"]) == [1]


@pytest.mark.parametrize("cell", ["", "0", "-1", "1.5", ">2", "2 ± 1"])
def test_components_are_whole_numbers_from_one(cell):
    with pytest.raises(InputError, match=r"Row 2 .*'n'.*whole number.*2 for a binary\.$"):
        read_survey(table(dist_pc=10, n=["1", cell]), columns="components=n")


def test_gaussian_false_alarms_follow_a_new_threshold():
    survey = read_survey(table(dist_pc=10), false_alarm="gaussian").reread(snr=3)
    assert list(survey.objects["false_alarm"]) == pytest.approx([stats.norm.sf(3)] * 2)


def test_later_edits_to_the_roles_change_nothing():
    columns = {"distance": "near:pc"}
    survey = read_survey(table(near=10, far=20), columns=columns)
    columns["distance"] = "far:pc"
    survey.provenance["column"]["distance"] = "far:pc"
    assert list(survey.reread(snr=5).objects["distance"]) == [10, 10]


def test_a_cure_is_worded_for_its_reader():
    with pytest.raises(InputError, match=r' columns=\{"distance": "NAME:pc"\}.* distance="150 pc"'):
        read_survey(table())
    with pytest.raises(InputError, match=r' column=\{"distance": "NAME:pc"\}.* distance="150 pc"'):
        load_survey({"survey": table()})
    in_a_terminal = '--column distance=NAME:pc.* --distance "150 pc"'
    with speaking_to("terminal"), pytest.raises(InputError, match=in_a_terminal):
        load_survey({"survey": table()})


@pytest.mark.parametrize(
    ("cells", "options", "cure"),
    [
        ({"flux_ujy": [">5"]}, {}, 'columns={"detected": "NAME"}; else leave the row out with `wh'),
        ({"flux_ujy": [-50], "rms_ujy": [1]}, {}, "Give absorption=True if"),
        ({"flux_ujy": ["<5"]}, {"snr": 2}, "snr=2 is under the 3σ"),
        ({"flux_ujy": [5], "limit_flag": ["x"]}, {}, 'the column with columns={"limit_flag": ""}'),
        ({"detected": [0], "completeness": [80]}, {}, 'columns={"completeness": "NAME:%"}'),
    ],
)
def test_from_python_a_cure_is_an_argument(cells, options, cure):
    with warnings.catch_warnings(), pytest.raises((InputError, SurveyWarning)) as raised:
        warnings.simplefilter("error")
        read_survey(pd.DataFrame(cells), distance="10 pc", **options)
    assert cure in str(raised.value)
    assert "--" not in str(raised.value)


def test_the_catalogues_poor_parallaxes_pass_in_silence_and_a_users_get_a_warning():
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        catalogue = read_catalogue()
        again = catalogue.reread(limit_sigma=2)
    with pytest.warns(SurveyWarning) as raised:
        own = read_survey(DATA / "observations.csv")
    (warning,) = [warning for warning in raised if "parallax under 3σ" in str(warning.message)]
    assert warning.category is AssumptionWarning
    assert "under 3σ" not in catalogue.description
    assert "Columns:" not in catalogue.description
    assert again.description == catalogue.description
    assert "under 3σ" not in own.description


@pytest.mark.parametrize("blank", [-999 * u.uJy, [-999 * u.uJy], [-999] * u.uJy, np.array(-999)])
def test_a_blank_may_be_a_quantity(blank):
    cells = pd.DataFrame({"flux_ujy": [90, -999], "rms_ujy": 5, "dist_pc": 10})
    assert list(read_survey(cells, blank=blank).objects["flux"].isna()) == [False, True]


@pytest.mark.parametrize("mark", ["blank", "77.7"])
def test_a_blank_holds_in_a_column_with_two_roles(mark):
    cells = pd.DataFrame({"flux_ujy": [90, 300], "e_flux": [5, 77.7], "dist_pc": 10})
    objects = read_survey(cells, blank=77.7, columns={"limit_flag": f"e_flux:{mark}"}).objects
    assert list(objects["detected"]) == [True, False]
    assert list(objects["rms"]) == [5, 100]


def test_an_object_picked_twice_is_named(catalogue):
    with pytest.warns(AssumptionWarning, match="more than once") as caught:
        assert len(catalogue[[0, -len(catalogue), 1]]) == 3
    assert f": {catalogue.objects['name'][0]}. " in str(caught[0].message)


def test_an_option_given_twice_is_named(cli):
    words = ["--snr", "3", "--snr=5", "--blank", "nan", "--blank", "na", "--json", "--json"]
    warnings = [line for line in cli("show", *words).stderr.splitlines() if "once" in line]
    assert warnings == ["Warning: --snr is given more than once, and only the last counts."]


@pytest.mark.parametrize("rows", ["flux_ujy\n90\n<30\n", "flux_ujy,dist_pc\n90,10\n<30,\n"])
def test_show_tells_of_a_missing_distance(cli, saved, tmp_path, rows):
    result = cli("show", saved(rows), "--figure", tmp_path / "survey.png")
    assert result.exit_code == 0
    assert "no distance" in result.stdout
    assert "Warning: No rate can be had yet. Row 3" in result.stderr
    assert cli("rate", saved(rows)).exit_code == 1
