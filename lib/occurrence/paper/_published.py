"""The published numbers, and the surveys that they describe.

Published values are only ever compared against: nothing is computed from them.
"""

import pandas as pd

from occurrence._analysis.arguments import require_survey
from occurrence._catalogue.background import catalogue_behind
from occurrence._catalogue.catalogue import PUBLISHED, Catalogue
from occurrence._catalogue.printed import printed
from occurrence._common.errors import InputError
from occurrence._report.paths import DATA
from occurrence._survey.survey import Survey

SNR = 4  # the paper's threshold
ANOTHER_SURVEY = "This is about the paper's whole catalogue, and the survey here is another."
_ROW_KEYS = {
    "occurrence_rates": ["dataset", "prior"],
    "simulations": ["suite", "n", "theta_true"],
    "simulation_summary": ["suite", "n"],
}


def side_by_side(name: str, ours: pd.DataFrame) -> pd.DataFrame:
    """Published, ours and the gap, for every cell that ours shares with a table in data/."""
    keys = _ROW_KEYS[name]
    published = pd.read_csv(DATA / f"{name}.csv")
    published = published.melt(keys, var_name="column", value_name="published")
    ours = ours.round({"theta_true": 6})  # a key, so it must match exactly
    ours = ours.melt(keys, var_name="column", value_name="ours")
    cells = published.merge(ours, on=[*keys, "column"])
    return cells.assign(gap=cells["ours"] - cells["published"])


def catalogue_of(survey: Survey | None) -> Catalogue:
    """The data behind what `read_catalogue` returned. With no survey, the paper's own."""
    if survey is None:
        return PUBLISHED
    require_survey(survey, by_component=True)
    catalogue = catalogue_behind(survey)
    if catalogue is None:
        raise InputError(f"{ANOTHER_SURVEY} Give occurrence.read_catalogue().")
    return catalogue


def is_whole_catalogue(survey: Survey) -> bool:
    """Whether it is the catalogue, enlarged or not, with no object left out."""
    catalogue = catalogue_behind(survey)
    if catalogue is None:
        return False
    return set(survey.objects["name"]) >= set(catalogue.observations["name"])


def is_enlarged(survey: Survey) -> bool:
    """Whether observations or luminosities were added, so that the published numbers are old."""
    catalogue = catalogue_behind(survey)
    return catalogue is not None and bool(catalogue.additions)


def require_catalogue(survey: Survey) -> None:
    """Refuse a survey that lacks some of the paper's objects, or is not of them at all."""
    require_survey(survey, by_component=True)
    has_same_objects = sorted(survey.objects["name"]) == sorted(printed("observations")["name"])
    if not has_same_objects and not is_whole_catalogue(survey):
        raise InputError(f"{ANOTHER_SURVEY} Give occurrence.read_catalogue().")
