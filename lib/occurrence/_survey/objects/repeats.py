"""Several rows for an object: which is kept, and whether they agree."""

import numpy as np
import pandas as pd

from occurrence._common.arrays import Array
from occurrence._common.errors import AssumptionWarning, TableWarning, listing, warn
from occurrence._method.distances import Distances
from occurrence._method.policy import among_deepest, pick_deepest, pick_observations
from occurrence._survey.columns.cells import count_distinct
from occurrence._survey.columns.continuation import DITTOS
from occurrence._survey.columns.rows import Rows
from occurrence._survey.objects.measurements import Measurements

POLICIES = {
    "detection": "its lowest-rms detection, or else its lowest-rms observation",
    "deepest": "its deepest observation, whatever that showed; ties are drawn by lot",
}
# A flux's error grows with the flux, and a limit is rounded: closer depths than this are a tie.
_SAME_DEPTH = 0.19


def one_row_each(
    rows: Rows, seen: Measurements, rms: Array, repeats: str, snr: float
) -> tuple[Array, Array]:
    """Each row's object as a number, and the rows that the inclusion policy keeps."""
    names, notes = rows.names, rows.table.notes
    if not seen.observed.any():
        rows.refuse("flux", ~seen.observed, "no row has a flux or a limit. Check --column flux")
    if not seen.observed.all():
        blank = listing(names[~seen.observed].replace("", "(no name)"))
        notes.append(f"Set aside, having no flux, limit or rms: {blank}.")
        warn(
            f"Left out as unobserved, having no flux, limit or rms: {blank}. If these are "
            "non-detections, they need limits, or the rate will be too high.",
            TableWarning,
        )
    rows.check(
        "name",
        seen.observed & np.asarray(names.isin((*DITTOS, "...", "…", "--"))),
        "the row has no name, so it may or may not continue the object above. Fill it in, give "
        "another column with --column name=NAME, or count every row with --column name=",
    )
    observed = np.flatnonzero(seen.observed)
    if "name" not in rows.roles or count_distinct(names) == len(rows):
        return np.arange(len(rows)), observed

    objects, labels = pd.factorize(names)
    whose, detected, rms = objects[observed], seen.detected[observed], rms[observed]
    tolerance = _SAME_DEPTH if seen.inferred_depth[observed].any() else 1e-9
    if repeats == "deepest":
        kept = observed[_deepest(whose, labels, detected, rms, tolerance)]
    else:
        kept = observed[pick_observations(whose, detected, rms)]
        shallowest = np.where(np.isnan(rms), seen.flux[observed] / snr, rms)
        _warn_if_lucky(whose, labels, detected, among_deepest(whose, shallowest, tolerance))
    if len(kept) < len(observed):
        notes.append(
            f"Set aside by the inclusion policy: {len(observed) - len(kept):,} of the rows of "
            f"{listing(labels[np.bincount(whose, minlength=len(labels)) > 1])}. Each object keeps "
            f"{POLICIES[repeats]}."
        )
    return objects, kept


def _deepest(whose: Array, labels: pd.Index, detected: Array, rms: Array, within: float) -> Array:
    deepest = among_deepest(whose, rms, within)
    unranked = np.isnan(rms) & (np.bincount(whose, ~detected)[whose] > 0)
    if unranked.any():
        # Only detections lack a depth, so to rank them anywhere is to choose by the outcome.
        deepest[:] = True
        names = listing(labels[np.unique(whose[unranked])])
        warn(
            f"--repeats deepest cannot rank the visits to {names}, as a detection has no depth. "
            "So every object's visit was drawn by lot, which is fair but wastes depth. Give each "
            "row's noise with --column rms=NAME.",
            TableWarning,
        )
    # Drawn from the name and the visit's number, a lot is the same whatever else is in the table.
    visit = pd.Series(whose).groupby(whose).cumcount().to_numpy().astype(np.uint64)
    lots = pd.util.hash_array(pd.util.hash_array(labels.to_numpy())[whose] + visit)
    return pick_deepest(whose, deepest, lots)


def _warn_if_lucky(whose: Array, labels: pd.Index, detected: Array, deepest: Array) -> None:
    """Where the best of several tries adds over a third of the count's own error to it."""
    found = np.bincount(whose, detected) > 0
    lucky = found * np.bincount(whose, deepest & ~detected) / np.bincount(whose, deepest).clip(1)
    if lucky.sum() > np.sqrt(found.sum() * (1 - found.mean())) / 3:
        warn(
            "Counted as detected, though a visit about as deep or deeper missed them: "
            f"{listing(labels[np.flatnonzero(lucky)])}. Keeping the best of several tries raises "
            f"the rate, here by about {lucky.sum():.2g} of {found.sum():,} detections. "
            "--repeats deepest keeps the deepest visit, whatever it showed.",
            AssumptionWarning,
        )


def warn_of_namesakes(rows: Rows, distances: Distances, objects: Array) -> None:
    """Rows a quarter apart in distance, beyond 3σ, are more likely two objects than one."""
    pc = distances.nominal
    sample = np.empty(len(objects))
    sample[objects] = pc
    if (pc == sample[objects]).all():  # the usual case, and quick to see
        return
    pc[np.isinf(pc)] = np.nan
    room = 1 + 3 * np.abs(distances.at(1.0, 1.0) / pc - 1)
    least, most = np.zeros(len(objects)), np.full(len(objects), np.inf)
    np.fmax.at(least, objects, pc / room)
    np.fmin.at(most, objects, pc * room)
    if (apart := (least > 1.25 * most)[objects]).any():
        warn(
            f"Rows with the same {rows.roles['name'].header!r} count as one object, but their "
            f"distances disagree: {listing(rows.names[apart].unique())}. If they are different "
            "objects, give another column with --column name=NAME, or count every row with "
            "--column name=.",
            TableWarning,
        )


def share_distances(distances: Distances, objects: Array) -> Distances:
    """Tables often give an object's distance on only one of its rows."""
    known = ~np.isnan(distances.nominal)
    if known.all():
        return distances
    own = np.arange(len(objects))
    donor = np.full(objects.max() + 1, -1)
    donor[objects[known][::-1]] = own[known][::-1]
    return distances[np.where(known | (donor[objects] < 0), own, donor[objects])]
