"""What became of the rows that were added to the catalogue."""

import numpy as np
import pandas as pd

from occurrence._catalogue.catalogue import ADDED_ROW, BRIGHT, FAINT, Catalogue, is_added
from occurrence._common.errors import PriorWarning, listing, warn
from occurrence._survey.survey import Survey


def account_of(survey: Survey, catalogue: Catalogue) -> str:
    """The reader's account of the catalogue, and then a line for each kind of change."""
    # The columns' roles are ours, and need no checking.
    lines = [line for line in survey.description.splitlines() if not line.startswith("Columns:")]
    if catalogue.added_observations is not None:
        lines = [line for line in lines if "inclusion policy" not in line]  # told in full below
        lines += _fates(survey, catalogue.observations)
    if catalogue.added_luminosities is not None:
        added = catalogue.added_luminosities.cells
        lines.append(
            f"The prior km is refitted to {len(catalogue.luminosities):,} luminosities, with "
            f"{len(added):,} added: {', '.join(added['name'].unique())}."
        )
    for addition in catalogue.additions.values():
        if addition.unused:
            lines.append(f"Columns of {addition.name} not used: {', '.join(addition.unused)}.")
    return "\n".join(lines)


def _fates(survey: Survey, observations: pd.DataFrame) -> list[str]:
    """Each added row is a new object, or replaces the paper's row, or is passed over."""
    added = observations[is_added(observations)]
    added = added[added["name"].isin(survey.objects["name"])]  # `where` may have left some out
    is_kept = added[ADDED_ROW].isin(survey.column(ADDED_ROW))
    was_known = added["name"].isin(observations["name"][~is_added(observations)])
    is_detected = added["name"].isin(survey.objects["name"][survey.detected])

    kept = added["name"].mask(is_detected, added["name"] + " (detected)")
    fates = {
        "Added": kept[is_kept & ~was_known],
        "Replaced by your observation": kept[is_kept & was_known],
        "Passed over, as the inclusion policy prefers another observation": (
            added["name"] + " (row " + added[ADDED_ROW] + ")"
        )[~is_kept],
    }
    return [f"{fate}: {', '.join(names) or 'none'}." for fate, names in fates.items()]


def warn_of_outliers(catalogue: Catalogue) -> None:
    """Of added luminosities that `km` cannot reach, as its bounds stay the paper's."""
    added = catalogue.luminosities[is_added(catalogue.luminosities)]
    outside = added[~added["luminosity"].between(FAINT, BRIGHT)]
    if outside.empty:
        return
    names = [f"{row.name} ({np.log10(row.luminosity):.2f})" for row in outside.itertuples()]
    warn(
        f"Added luminosities lie outside the bounds of km, log L = {np.log10(FAINT):g} to "
        f"{np.log10(BRIGHT):g}, and are fitted as if at the nearer bound: {listing(names)}. Check "
        "their units. If they are right, a rate of such emitters needs a wider prior.",
        PriorWarning,
        caveat=f"The bounds of the prior km miss {len(names):,} of the added luminosities.",
    )
