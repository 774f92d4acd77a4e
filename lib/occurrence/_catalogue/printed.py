"""The paper's tables as they were printed, and the errata that mend them."""

import re
from collections.abc import Collection

import pandas as pd

from occurrence._common.errors import InputError
from occurrence._report.paths import DATA

_CHANGE = re.compile(r"(\w+)=([^;]*)")  # in an erratum's "flux_ujy=211.9;flux_err_ujy=8.2"


def printed(name: str) -> pd.DataFrame:
    """One of the tables in data/, as text, so that its digits stay as they were printed."""
    return pd.read_csv(DATA / f"{name}.csv", dtype="str", keep_default_na=False)


def repairs() -> list[str]:
    """The errata that are applied by default. The others are only reported."""
    errata = printed("errata")
    return list(errata["id"][errata["action"] == "repair"])


def observations_with(errata: Collection[str]) -> pd.DataFrame:
    """The paper's 178 observations, with the named errata applied."""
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
