"""The paper's 178 observations, their errata, and its subsets."""

import re
from collections.abc import Collection

import pandas as pd

from occurrence._common.errors import InputError
from occurrence._report.paths import DATA
from occurrence._survey.columns.properties import spectral_number
from occurrence._survey.survey import Survey

NAME = "the paper's catalogue"
# Picked by Kao et al. (2016) for other signs of aurorae, so not a fair draw.
K16 = (
    "2MASS J10430758+2225236",
    "2MASS J12373919+6526148",
    "2MASS J12545393-0122474",
    "SIMP J013656.5+093347.3",
)
_L0 = 10  # as `spectral_number` counts
_L4 = 14
_CHANGE = re.compile(r"(\w+)=([^;]*)")  # in an erratum's "flux_ujy=211.9;flux_err_ujy=8.2"


def printed(name: str) -> pd.DataFrame:
    """One of the tables in data/, as text, so that its digits stay as they were printed."""
    return pd.read_csv(DATA / f"{name}.csv", dtype="str", keep_default_na=False)


def repairs() -> list[str]:
    """The errata that are applied by default. The others are only reported."""
    errata = printed("errata")
    return list(errata["id"][errata["action"] == "repair"])


def observations(errata: Collection[str] | None = None) -> pd.DataFrame:
    """The table with the named errata applied: by default, the repairs."""
    if errata is None:
        errata = repairs()
    known = printed("errata").set_index("id")
    if not set(errata) <= set(known.index):
        raise InputError(f"The errata are {', '.join(known.index)}; got {errata!r}.")

    table = printed("observations")
    for erratum in known.loc[list(errata)].itertuples():
        # One erratum may change several objects: a | parts their names, and their values.
        names = erratum.name.split("|")
        for column, values in _CHANGE.findall(erratum.changes):
            for name, value in zip(names, values.split("|"), strict=True):
                table.loc[table["name"] == name, column] = value
    return table


def is_catalogue(survey: Survey) -> bool:
    """Whether this is the paper's catalogue, or a part of it."""
    return bool(survey.provenance["input"] == NAME)


def subsets(survey: Survey) -> dict[str, Survey]:
    """The paper's four samples: with and without the hand-picked dwarfs, and the early Ls."""
    hand_picked = survey.objects["name"].isin(K16).to_numpy()
    spectral_type = spectral_number(survey.column("spt"))
    not_early_l = (spectral_type < _L0) | (spectral_type >= _L4)
    return {
        "all": survey,
        "no_k16": survey[~hand_picked],
        "late_l": survey[not_early_l],
        "late_l_no_k16": survey[not_early_l & ~hand_picked],
    }
