"""The four samples that the paper takes from its catalogue."""

from occurrence._survey.properties import spectral_number
from occurrence._survey.survey import Survey

# Picked by Kao et al. (2016) for other signs of aurorae, so not a fair draw.
K16 = (
    "2MASS J10430758+2225236",
    "2MASS J12373919+6526148",
    "2MASS J12545393-0122474",
    "SIMP J013656.5+093347.3",
)
_L4 = 14  # as `spectral_number` counts


def subsets(survey: Survey) -> dict[str, Survey]:
    """With and without the hand-picked dwarfs, and with and without the early Ls."""
    hand_picked = survey.objects["name"].isin(K16).to_numpy()
    is_l = (survey.column("group") == "L").to_numpy()
    not_early_l = ~is_l | (spectral_number(survey.column("spt")) >= _L4)
    return {
        "all": survey,
        "no_k16": survey[~hand_picked],
        "late_l": survey[not_early_l],
        "late_l_no_k16": survey[not_early_l & ~hand_picked],
    }
