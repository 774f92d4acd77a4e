"""`python tests/benchmarks/assumptions.py [FOLDER]`: the figures in docs/evidence.md.

FOLDER may hold the published tables that tests/test_published_surveys.py reads.
"""

import sys
import tempfile
import warnings
from pathlib import Path
from unittest.mock import patch

import numpy as np
import occurrence
import pandas as pd
from occurrence._analysis.assumptions.calibration import find_calibration
from run import best_of, write_csv

sys.path.append(str(Path(__file__).parents[1]))
from mock_errors import SOUND, calibrated_survey, is_warned, sound_survey

PUBLISHED = [
    ("asurv_galaxies.csv", "flux=log_L_IR:erg/s"),
    ("disk_dust_masses.csv", "flux=mdust_mearth"),
    ("cataclysmic_variables.csv", "flux=Radio Flux"),
    ("lupus_continuum.mrt", "flux=FCont"),
    ("lupus_continuum.mrt", "flux=MDust"),
    ("lupus_gas.mrt", "flux=F13CO"),
    ("lupus_gas.mrt", "flux=F18CO"),
    ("weta.csv", None),
]


def real_surveys(folder):
    for snr in (3, 4, 5):
        yield occurrence.read_catalogue().reread(snr=snr)
        if folder is not None:
            for name, columns in PUBLISHED:
                path = Path(folder, name)
                yield occurrence.read_survey(path, columns=columns, snr=snr, distance="150 pc")


def false_warnings(folder):
    print("| sound surveys | number | warned |\n|---|---|---|")
    for index, kind in enumerate(SOUND):
        rng = np.random.default_rng([1, index])
        warned = [is_warned(sound_survey(kind, rng)) for _ in range(250)]
        print(f"| {kind} | {len(warned)} | {sum(warned)} |", flush=True)
    warned = [is_warned(survey) for survey in real_surveys(folder)]
    print(f"| real tables, at 3σ, 4σ and 5σ | {len(warned)} | {sum(warned)} |")


def power():
    rng, rows = np.random.default_rng(2), []
    for share in (0.05, 0.1, 0.2, 0.3, 0.5):
        for added in ("in quadrature", "linearly"):
            for size in (30, 200, 2000):
                for _ in range(50):
                    survey, hidden = calibrated_survey(share, added == "linearly", size, rng)
                    found = find_calibration(survey)
                    row = {"share": share, "added": added, "size": size, "hidden": hidden}
                    row["warned"] = found is not None and found.hidden.any()
                    if row["warned"] and hidden:
                        row["share found"] = found.share / share
                        row["count found"] = found.hidden.sum() / hidden
                    rows.append(row)
    trials = pd.DataFrame(rows)
    changed = trials[trials["hidden"] > 0]
    print("\nWarned, of the surveys whose count was changed:")
    counts = changed.groupby(["share", "added", "size"])["warned"].agg(["sum", "size"])
    print((counts["sum"].astype(str) + " of " + counts["size"].astype(str)).unstack())
    unchanged = trials["warned"][trials["hidden"] == 0]
    print(f"Warned, of those whose count was not: {unchanged.sum()} of {len(unchanged)}")
    print("As a ratio to the truth:")
    print(trials[["share found", "count found"]].quantile([0.05, 0.95]).round(2))


def speed():
    with tempfile.TemporaryDirectory() as folder:
        write_csv(Path(folder, "million.csv"))
        survey = occurrence.read_survey(Path(folder, "million.csv"))
    rates = occurrence.estimate(occurrence.read_catalogue(), "km")
    jobs = {
        "estimate on 10⁶ rows": lambda: occurrence.estimate(survey, "km"),
        "sensitivity of the catalogue": lambda: occurrence.sensitivity(rates),
    }
    for name, job in jobs.items():
        checked, bare = [], []
        for _ in range(9):
            checked.append(best_of(1, job)[0])
            with patch("occurrence._analysis.rates.estimate.warn_of_assumptions"):
                bare.append(best_of(1, job)[0])
        print(f"{name}: {min(checked):.3f} s, and {min(bare):.3f} s without the checks")


if __name__ == "__main__":
    warnings.simplefilter("ignore", occurrence.SurveyWarning)
    false_warnings(sys.argv[1] if len(sys.argv) > 1 else None)
    power()
    speed()
