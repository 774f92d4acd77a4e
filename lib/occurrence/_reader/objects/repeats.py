"""Several rows for an object: which one is kept."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from occurrence._common.arrays import Array
from occurrence._common.errors import AssumptionWarning, TableWarning, listing, warn
from occurrence._common.options import column_option, option
from occurrence._method.policy import among_deepest, pick_deepest, pick_observations
from occurrence._reader.cells import count_distinct
from occurrence._reader.columns.continuation import DITTOS
from occurrence._reader.columns.rows import Rows
from occurrence._reader.objects.measurements import Measurements

POLICIES = {
    "detection": "its lowest-rms detection, or else its lowest-rms observation",
    "deepest": "its deepest observation, whatever that showed; ties are drawn by lot",
}
_NO_NAME = (*DITTOS, "...", "…", "--")
# A flux's error grows with the flux, and a limit is rounded: closer depths than this are a tie.
_SAME_INFERRED_DEPTH = 0.19
_SAME_STATED_DEPTH = 1e-9


@dataclass(frozen=True)
class _Visits:
    """The rows that were observed. Each is a visit to an object."""

    whose: Array  # each visit's object, as a position in `names`
    names: pd.Index
    detected: Array
    flux: Array
    rms: Array
    tolerance: float  # depths that differ by a smaller share are a tie

    def count(self, chosen: Array) -> Array:
        """How many of each object's visits are among those chosen."""
        return np.bincount(self.whose, chosen)


def one_row_each(
    rows: Rows, measured: Measurements, rms: Array, repeats: str, snr: float
) -> tuple[Array, Array]:
    """Each row's object as a number, and the positions of the rows that the policy keeps.

    `rms` ranks the rows: the lowest is the deepest.
    """
    _check_observed(rows, measured.observed)
    _check_named(rows, measured.observed)
    observed = np.flatnonzero(measured.observed)
    if "name" not in rows.roles or count_distinct(rows.names) == len(rows):
        return np.arange(len(rows)), observed

    object_of_row, names = pd.factorize(rows.names)
    is_inferred = measured.inferred_depth[observed].any()
    visits = _Visits(
        whose=object_of_row[observed],
        names=names,
        detected=measured.detected[observed],
        flux=measured.flux[observed],
        rms=rms[observed],
        tolerance=_SAME_INFERRED_DEPTH if is_inferred else _SAME_STATED_DEPTH,
    )
    if repeats == "deepest":
        picked = _pick_deepest(visits)
    else:
        picked = pick_observations(visits.whose, visits.detected, visits.rms)
        _warn_if_lucky(visits, snr)

    n_set_aside = len(observed) - len(picked)
    if n_set_aside:
        revisited = np.bincount(visits.whose, minlength=len(names)) > 1
        rows.table.notes.append(
            f"Set aside by the inclusion policy: {n_set_aside:,} of the rows of "
            f"{listing(names[revisited])}. Each object keeps {POLICIES[repeats]}."
        )
    return object_of_row, observed[picked]


def _check_observed(rows: Rows, observed: Array) -> None:
    if not observed.any():
        cause = f"no row has a flux or a limit. Name their column with {column_option('flux')}"
        rows.refuse("flux", ~observed, cause)
    if observed.all():
        return
    unobserved = listing(rows.names[~observed].replace("", "(no name)"))
    rows.table.notes.append(f"Set aside, having no flux, limit or rms: {unobserved}.")
    warn(
        f"Left out as unobserved, having no flux, limit or rms: {unobserved}. If these are "
        "non-detections, they need limits, or the rate will be too high.",
        TableWarning,
        caveat=f"Left out as unobserved, having no flux, limit or rms: {unobserved}.",
    )


def _check_named(rows: Rows, observed: Array) -> None:
    rows.check(
        "name",
        observed & np.asarray(rows.names.isin(_NO_NAME)),
        "the row has no name, so it may or may not continue the object above. Fill it in, give "
        f"another column with {column_option('name')}, or count every row with "
        f"{column_option('name', '')}",
    )


def _pick_deepest(visits: _Visits) -> Array:
    """Each object's deepest visit, chosen so that the outcome plays no part."""
    eligible = among_deepest(visits.whose, visits.rms, visits.tolerance)
    ever_missed = visits.count(~visits.detected) > 0
    unranked = np.isnan(visits.rms) & ever_missed[visits.whose]
    if unranked.any():
        # Only detections lack a depth, so to rank them anywhere is to choose by the outcome.
        eligible[:] = True
        names = listing(visits.names[np.unique(visits.whose[unranked])])
        warn(
            f"{option('repeats', 'deepest')} cannot rank the visits to {names}, as a detection "
            "has no depth. So every object's visit was drawn by lot, which is fair but wastes "
            f"depth. Give each row's noise with {column_option('rms')}.",
            TableWarning,
        )
    return pick_deepest(visits.whose, eligible, _lots(visits))


def _lots(visits: _Visits) -> Array:
    """From the name and the visit's number, so a lot is the same whatever else is in the table."""
    visit_number = pd.Series(visits.whose).groupby(visits.whose).cumcount().to_numpy()
    name_hash = pd.util.hash_array(visits.names.to_numpy())
    return np.asarray(pd.util.hash_array(name_hash[visits.whose] + visit_number.astype(np.uint64)))


def _warn_if_lucky(visits: _Visits, snr: float) -> None:
    """Where the best of several tries adds over a third of the count's own error to it."""
    # A detection with no noise went at least deep enough to show its flux.
    rms = np.where(np.isnan(visits.rms), visits.flux / snr, visits.rms)
    deepest = among_deepest(visits.whose, rms, visits.tolerance)

    found = visits.count(visits.detected) > 0
    share_missed = visits.count(deepest & ~visits.detected) / visits.count(deepest).clip(1)
    luck = np.where(found, share_missed, 0.0)  # the chance that one deepest visit had missed it
    binomial_error = np.sqrt(found.sum() * (1 - found.mean()))
    if luck.sum() > binomial_error / 3:
        warn(
            "Counted as detected, though a visit about as deep or deeper missed them: "
            f"{listing(visits.names[np.flatnonzero(luck)])}. Keeping the best of several tries "
            f"raises the rate, here by about {luck.sum():.2g} of {found.sum():,} detections. "
            f"{option('repeats', 'deepest')} keeps the deepest visit, whatever it showed.",
            AssumptionWarning,
            caveat="Keeping the best of several visits raises the rate, by about "
            f"{luck.sum():.2g} of {found.sum():,} detections.",
        )
