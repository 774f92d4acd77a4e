"""The paper's 178 observations, their errata, and its subsets."""

import hashlib
import inspect
import re
from collections.abc import Collection, Mapping
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from occurrence._common.arrays import Array
from occurrence._common.errors import InputError
from occurrence._report.paths import DATA
from occurrence._survey.columns.units import split_number
from occurrence._survey.read import read_survey, survey_from
from occurrence._survey.source import open_source
from occurrence._survey.survey import Survey

NAME = "the paper's catalogue"
# Picked by Kao et al. (2016) for other signs of aurorae, so not a fair draw.
K16 = (
    "2MASS J10430758+2225236",
    "2MASS J12373919+6526148",
    "2MASS J12545393-0122474",
    "SIMP J013656.5+093347.3",
)
SPECTRAL_CLASSES = "OBAFGKMLTY"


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


def read_catalogue(*, errata: Collection[str] | None = None, **options: Any) -> Survey:
    """The paper's ultracool dwarfs. It takes the options of `read_survey`.

    `errata` names the rows of data/errata.csv to apply. The default is the two repairs.
    """
    table = observations(errata)
    digest = hashlib.sha256(table.to_csv(index=False, lineterminator="\n").encode()).hexdigest()
    label = f"{NAME}, {'repaired' if errata is None else f'with errata {sorted(errata)}'}"
    source = replace(open_source(table), name=NAME, sha256=digest, label=label)
    return survey_from(source, **options)


def load_survey(parameters: Mapping[str, Any]) -> Survey:
    """The table that a notebook's parameter `survey` names, or else the paper's catalogue.

    Its other parameters serve as the options of `read_survey`, with `column` for `columns`.
    """
    given = {"columns": parameters.get("column"), **parameters}
    _, *names = inspect.signature(read_survey).parameters
    options = {name: given[name] for name in names if name in given}
    source = parameters.get("survey")
    if source is None:
        return read_catalogue(**options)
    return survey_from(source, prior_unit=_unit_of_prior(parameters.get("prior")), **options)


def _unit_of_prior(spec: object) -> str | None:
    """The unit of a prior's bounds, which can spare a table the distances that it lacks."""
    if isinstance(spec, list | tuple) and spec:
        spec = spec[0]
    if not isinstance(spec, str):
        return None
    _, *bounds = spec.split(",")[0].split(":")
    for bound in bounds:
        parts = split_number(bound)
        if parts and parts[1]:
            return parts[1]
    return None


def is_catalogue(survey: Survey) -> bool:
    return bool(survey.provenance["input"] == NAME)


def spectral_number(types: pd.Series) -> Array:
    """M7 is 7, L0 is 10, T0 is 20 and Y0 is 30. A range such as L3-L6 counts as its start."""
    parts = types.str.extract(rf"^(?:e?sd|d)?([{SPECTRAL_CLASSES}])\s?(\d(?:\.\d+)?)")
    tens = parts[0].map({letter: 10 * (i - 6) for i, letter in enumerate(SPECTRAL_CLASSES)})
    return np.asarray(tens.astype(float) + parts[1].astype(float))


def subsets(survey: Survey) -> dict[str, Survey]:
    """The catalogue's four samples in the paper: all, no_k16, late_l and late_l_no_k16."""
    fair = ~survey.objects["name"].isin(K16).to_numpy()
    number = spectral_number(survey.column("spt"))
    late = (number < 10) | (number >= 14)
    masks = {"no_k16": fair, "late_l": late, "late_l_no_k16": late & fair}
    return {"all": survey} | {name: survey[mask] for name, mask in masks.items()}
