"""Real tables, as their authors saved them. They are not ours to ship, so these tests may skip."""

import occurrence
import pytest
from places import PUBLISHED

pytestmark = pytest.mark.skipif(not PUBLISHED.is_dir(), reason="the published tables are not here")
LUPUS = "--snr", 3, "--distance", "150 pc"


@pytest.mark.parametrize("columns", [[], ["--column=flux=FCont"], ["--column=rms=e_FCont"]])
def test_lupus_continuum(rate, columns):
    path = PUBLISHED / "lupus_continuum.mrt"
    whole = rate(path, *LUPUS, "--prior", "loguniform:1e16:1e19", *columns)["all"]
    assert (whole["n"], whole["detected"]) == (89, 62)
    assert [whole["mode"], *whole["hdi68"]] == pytest.approx([0.7633, 0.7090, 0.8144], abs=1e-4)


def test_lupus_joined_to_its_distances():
    survey = occurrence.read_survey(
        PUBLISHED / "lupus_continuum.mrt", join=PUBLISHED / "lupus_stars.mrt", snr=3
    )
    whole = occurrence.estimate(survey, "loguniform:1e16:1e19")["all"]
    assert [whole.mode, *whole.interval()] == pytest.approx([0.8247, 0.7664, 0.8793], abs=1e-4)


@pytest.mark.parametrize(
    ("name", "columns", "counts"),
    [
        ("lupus_gas.mrt", "flux=F13CO", (89, 36)),
        ("lupus_gas.mrt", "flux=F18CO", (89, 11)),
        ("lupus_gas_excerpt.tex", "flux=F13CO", (10, 7)),
        ("lupus_gas_excerpt.tex", r"flux=$F_{\rm 13CO}$", (10, 7)),
    ],
)
def test_lupus_gas(rate, name, columns, counts):
    prior = "loguniform:1e4:1e7 Jy km/s pc2"
    whole = rate(PUBLISHED / name, *LUPUS, "--prior", prior, "--column", columns)["all"]
    assert (whole["n"], whole["detected"]) == counts


def test_cataclysmic_variables(cli, rate):
    options = PUBLISHED / "cataclysmic_variables.csv", "--column", "flux=Radio Flux", "--by", "MCV"
    counts = {name: (group["detected"], group["n"]) for name, group in rate(*options).items()}
    assert counts == {"all": (40, 47), "True": (28, 28), "False": (12, 19)}
    told = cli("rate", *options).stderr
    assert "59 rows in" in told
    assert "cannot explain 40 of 40" in told


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize(
    ("name", "options", "counts"),
    [
        ("asurv_galaxies.csv", {"columns": "flux=log_L_IR:erg/s"}, (12, 7)),
        ("disk_dust_masses.csv", {"columns": "flux=mdust_mearth"}, (325, 58 + 108 + 53)),
        ("lupus_continuum.mrt", {"columns": "flux=MDust", "snr": 3}, (89, 62)),
        ("lupus_gas.mrt", {"columns": "flux=F13CO", "snr": 3, "distance": "150 pc"}, (89, 36)),
        ("cataclysmic_variables.csv", {"columns": "flux=Radio Flux"}, (47, 40)),
        ("weta.csv", {}, (72, 35)),
    ],
)
def test_read_without_a_warning(name, options, counts):
    survey = occurrence.read_survey(PUBLISHED / name, **options)
    assert (len(survey), survey.detected.sum()) == counts


def test_the_weta_as_presence_has_them(rate):
    groups = rate(PUBLISHED / "weta.csv", "--by", "browsed")
    modes = [groups[name]["mode"] for name in ("all", "True", "False")]
    assert modes == pytest.approx([0.6166, 0.7594, 0.4810], abs=2e-4)
