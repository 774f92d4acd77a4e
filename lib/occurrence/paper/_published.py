"""The published numbers, and the surveys that they describe.

Published values are only ever compared against: nothing is computed from them.
"""

import pandas as pd

from occurrence._analysis.arguments import require_survey
from occurrence._catalogue.observations import is_catalogue, printed
from occurrence._common.errors import InputError
from occurrence._report.paths import DATA
from occurrence._survey.survey import Survey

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


def is_whole_catalogue(survey: Survey) -> bool:
    return is_catalogue(survey) and _has_every_object(survey)


def require_catalogue(survey: Survey) -> None:
    """Refuse a survey that the published numbers do not describe."""
    require_survey(survey)
    if not _has_every_object(survey):
        raise InputError(f"{ANOTHER_SURVEY} Give occurrence.read_catalogue().")


def _has_every_object(survey: Survey) -> bool:
    return sorted(survey.objects["name"]) == sorted(printed("observations")["name"])
