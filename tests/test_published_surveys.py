"""Real tables, as their authors saved them. They are not ours to ship, so these tests may skip."""

from pathlib import Path

import occurrence
import pytest
from astropy.table import Table, join

FOLDER = Path(__file__).parents[2] / "shared" / "surveys"
pytestmark = pytest.mark.skipif(not FOLDER.is_dir(), reason="the published tables are not here")
LUPUS = "--snr", 3, "--distance", "150 pc"


@pytest.mark.parametrize("columns", [[], ["--column=flux=FCont"], ["--column=rms=e_FCont"]])
def test_lupus_continuum(rate, columns):
    path = FOLDER / "lupus_continuum.mrt"
    whole = rate(path, *LUPUS, "--prior", "loguniform:1e16:1e19", *columns)["all"]
    assert (whole["n"], whole["detected"]) == (89, 62)
    assert [whole["mode"], *whole["hdi68"]] == pytest.approx([0.7633, 0.7090, 0.8144], abs=1e-4)


def test_lupus_joined_to_its_distances():
    tables = (
        Table.read(FOLDER / f"lupus_{n}.mrt", format="ascii.cds") for n in ("continuum", "stars")
    )
    survey = occurrence.read_survey(join(*tables, keys="Name"), snr=3)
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
    whole = rate(FOLDER / name, *LUPUS, "--prior", prior, "--column", columns)["all"]
    assert (whole["n"], whole["detected"]) == counts


def test_cataclysmic_variables(cli, rate):
    options = FOLDER / "cataclysmic_variables.csv", "--column", "flux=Radio Flux", "--by", "MCV"
    counts = {name: (group["detected"], group["n"]) for name, group in rate(*options).items()}
    assert counts == {"all": (40, 47), "True": (28, 28), "False": (12, 19)}
    told = cli("rate", *options).stderr
    assert "59 rows in" in told
    assert "cannot explain 40 of 40" in told
