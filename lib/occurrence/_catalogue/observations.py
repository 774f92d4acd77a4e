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


def printed(name: str) -> pd.DataFrame:
    """One of the tables in data/, as text, so that its digits stay as they were printed."""
    return pd.read_csv(DATA / f"{name}.csv", dtype="str", keep_default_na=False)


def observations(errata: Collection[str] | None = None) -> pd.DataFrame:
    """The table with the named errata applied: by default, those marked as repairs."""
    table, known = printed("observations"), printed("errata").set_index("id")
    errata = list(known.index[known["action"] == "repair"]) if errata is None else errata
    if set(errata) - set(known.index):
        raise InputError(f"The errata are {', '.join(known.index)}; got {errata!r}.")
    for erratum in known.loc[list(errata)].itertuples():
        for column, values in re.findall(r"(\w+)=([^;]*)", erratum.changes):
            for name, value in zip(erratum.name.split("|"), values.split("|"), strict=True):
                table.loc[table["name"] == name, column] = value
    return table


def is_catalogue(survey: Survey) -> bool:
    return bool(survey.provenance["input"] == NAME)


def subsets(survey: Survey) -> dict[str, Survey]:
    """The catalogue's four samples in the paper: all, no_k16, late_l and late_l_no_k16."""
    fair = ~survey.objects["name"].isin(K16).to_numpy()
    number = spectral_number(survey.column("spt"))
    late = (number < 10) | (number >= 14)
    masks = {"no_k16": fair, "late_l": late, "late_l_no_k16": late & fair}
    return {"all": survey} | {name: survey[mask] for name, mask in masks.items()}
