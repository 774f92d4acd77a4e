"""`python tests/benchmarks/relation_coverage.py [SURVEYS]`: the tables in docs/trends.md."""

import sys
import warnings
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from itertools import product
from pathlib import Path

import numpy as np
import occurrence
import pandas as pd
from occurrence._analysis.relation.slopes import direction
from occurrence._analysis.relation.words import least_change_found
from scipy import stats
from threadpoolctl import threadpool_limits

sys.path.insert(0, str(Path(__file__).parents[1]))
from mock_relations import MEAN, SCATTER, mock_table

SIZES = (100, 500)
DEPTHS = {"differ": 0.0, "follow x": 1.0}  # their change across x, in dex
CHANGES = {"luminosity": {"luminosity_slope": 1.0}, "rate": {"rate_slope": 3.0}}
MISFITS = {
    "skewed, to the bright side": {"skew": 5.0},
    "skewed, to the faint side": {"skew": -5.0},
    "a curved mean": {"curvature": 0.5},
    "a scatter that doubles": {"widening": 2.0},
}
SLOPES = ("rate_slope", "luminosity_slope")
RIGHT_PRIOR = stats.lognorm(SCATTER * np.log(10), scale=10**MEAN)  # at the middle of x


def fitted(rng, n, truth):
    return occurrence.fit_relation(occurrence.read_survey(mock_table(rng, n, **truth)), "x")


def outcome(seed, n, truth):
    """What one survey's joint fit says."""
    relation = fitted(np.random.default_rng(seed), n, truth)
    table = relation.table()
    low, high = np.quantile(relation._rate(np.array([0.5])), [0.1585, 0.8415])
    row = {
        "level holds": low <= 0.5 <= high,
        "warned": bool(relation._misfits),
        "unconverged": not relation._has_converged,
    }
    for slope in SLOPES:
        row[f"{slope} holds"] = table["low"][slope] <= truth.get(slope, 0) <= table["high"][slope]
        row[f"{slope} real"] = direction(relation._draws_of(slope)) != 0
    row["unwarned rate"] = row["rate_slope real"] and not row["warned"]
    return row


def claim_outcome(seed, n):
    """Whether a change is found, if it is as large as a survey with none said it could find."""
    rng = np.random.default_rng(seed)
    unchanging = fitted(rng, n, {})
    row = {}
    for slope in SLOPES:
        least = least_change_found(unchanging, slope)
        if least < 9:
            row[slope] = direction(fitted(rng, n, {slope: least})._draws_of(slope)) != 0
    return row


def trend_outcome(seed, n, truth):
    """Whether `fit_trend` finds a rise, and whether it warns."""
    survey = occurrence.read_survey(mock_table(np.random.default_rng(seed), n, **truth))
    with warnings.catch_warnings(record=True) as raised:
        warnings.simplefilter("always")
        trend = occurrence.fit_trend(survey, "x", RIGHT_PRIOR)
    warned = any("luminosity prior" in str(warning.message) for warning in raised)
    found = trend.probability_rising > 0.95
    return {"found": found, "warned": warned, "unwarned": found and not warned}


def quiet_worker():
    warnings.simplefilter("ignore", occurrence.SurveyWarning)
    threadpool_limits(1)


def main(surveys):
    pool = ProcessPoolExecutor(initializer=quiet_worker)
    rows = iter(range(1000))

    def print_row(labels, columns, job, surveys=surveys):
        row = next(rows)
        seeds = [[row, survey] for survey in range(surveys)]
        shares = pd.DataFrame(pool.map(job, seeds, chunksize=10)).astype(float).mean()
        cells = [*map(str, labels), *(f"{100 * shares[column]:.0f}" for column in columns)]
        print(f"| {' | '.join(cells)} |", flush=True)

    columns = [f"{slope} {test}" for test in ("holds", "real") for slope in SLOPES]
    print("what changes, objects, depths,", ", ".join([*columns, "warned", "unconverged"]))
    for change, n, depths in product(CHANGES, SIZES, DEPTHS):
        truth = CHANGES[change] | {"depth_slope": DEPTHS[depths]}
        job = partial(outcome, n=n, truth=truth)
        print_row([change, n, depths], [*columns, "warned", "unconverged"], job)

    columns = ["level holds", *columns[:3], "warned", "unwarned rate"]
    print("\nmisfit, objects,", ", ".join(columns))
    for misfit, n in product(MISFITS, SIZES):
        truth = CHANGES["luminosity"] | MISFITS[misfit]
        print_row([misfit, n], columns, partial(outcome, n=n, truth=truth))

    print("\nobjects, found at the stated size:", ", ".join(SLOPES))
    for n in SIZES:
        print_row([n], SLOPES, partial(claim_outcome, n=n))

    columns = ["found", "warned", "unwarned"]
    print("\nfit_trend: truth, objects,", ", ".join(columns))
    truths = {f"luminosity, {dex} dex": {"luminosity_slope": dex} for dex in (0.5, 1.0)}
    truths |= {"rate": CHANGES["rate"], "nothing": {}}
    for name, n in product(truths, (100, 200, 500)):
        print_row([name, n], columns, partial(trend_outcome, n=n, truth=truths[name]), surveys // 2)


if __name__ == "__main__":
    main(int(sys.argv[1]) if len(sys.argv) > 1 else 400)
