"""`python tests/benchmarks/relation_coverage.py [SURVEYS [WORKERS]]`: for docs/evidence.md."""

import sys
import warnings
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from pathlib import Path

import numpy as np
import occurrence
import pandas as pd
from occurrence._analysis.relation.words import doubts, least_change_found
from scipy import special, stats
from threadpoolctl import threadpool_limits

sys.path.insert(0, str(Path(__file__).parents[1]))
from mock_relations import MEAN, SCATTER, mock_table

OBJECTS = 300
BRIGHTER = {"luminosity_slope": 1.0, "depth_slope": 1.0}
COMMONER = {"rate_slope": 3.0, "depth_slope": 1.0}  # from 18% to 82%
BY_TYPE = {"rate_slope_in_kind": 1.0}
ONE_GROUP_BRIGHTER = {"two_groups": True, "luminosity_slope": 0.4}
ADJUSTED = {"adjust": "kind"}
ONE_SCATTER = {"same_scatter": True}
BY_COMPONENT = {"columns": {"components": "multiplicity"}}

# Each row of a table: its truth, and the options of its fit.
FAIR = {
    "the rate follows type: adjusted": (BY_TYPE, ADJUSTED),
    "the rate follows type: not adjusted": (BY_TYPE, {}),
    "the same in two groups: adjusted": (BY_TYPE | {"two_groups": True}, ADJUSTED),
    "one group is brighter": (ONE_GROUP_BRIGHTER, {}),
    "the scatter doubles": ({"widening": 2.0}, {}),
    "the scatter doubles: one scatter": ({"widening": 2.0}, ONE_SCATTER),
    "binaries: by component": ({"binaries": 0.8}, BY_COMPONENT),
    "binaries: as single": ({"binaries": 0.8}, {}),
}
POWER = {
    "the rate rises": ({"rate_slope": 3.0}, {}),
    "the rate rises: one scatter": ({"rate_slope": 3.0}, ONE_SCATTER),
    "the rate rises: 100 objects": ({"rate_slope": 3.0, "n": 100}, {}),
    "the rate rises: depths follow x": (COMMONER, {}),
    "the luminosity rises": ({"luminosity_slope": 1.0}, {}),
    "the luminosity rises: 100 objects": ({"luminosity_slope": 1.0, "n": 100}, {}),
    "the luminosity rises: depths follow x": (BRIGHTER, {}),
}
MISFITS = {
    "skewed, to the bright side": ({"luminosity_slope": 1.0, "skew": 5.0}, {}),
    "skewed, to the faint side": ({"luminosity_slope": 1.0, "skew": -5.0}, {}),
    "a curved mean": ({"luminosity_slope": 1.0, "curvature": 0.5}, {}),
    "errors in x": ({"luminosity_slope": 1.0, "x_error": 0.2}, {}),
}
GROUPS = {
    "one group is brighter": ONE_GROUP_BRIGHTER,
    "60% against 20%": {
        "two_groups": True,
        "n": 1200,
        "rate": special.expit(special.logit([0.2, 0.6]).mean()),
        "rate_slope": np.ptp(special.logit([0.2, 0.6])),
    },
}
RATE_ALONE = {
    "the luminosity, by 0.5 dex": {"luminosity_slope": 0.5},
    "the rate": {"rate_slope": 3.0},
    "nothing": {},
}
SLOPES = ("rate_slope", "luminosity_slope")
RIGHT_PRIOR = stats.lognorm(SCATTER * np.log(10), scale=10**MEAN)  # at the middle of x


def surveyed(rng, truth, columns=None):
    return occurrence.read_survey(mock_table(rng, **({"n": OBJECTS} | truth)), columns=columns)


def fitted(rng, truth, columns=None, **options):
    against = "age" if truth.get("two_groups") else "x"
    return occurrence.fit_relation(surveyed(rng, truth, columns), against, **options)._solution


def said_by(job):
    with warnings.catch_warnings(record=True) as raised:
        warnings.simplefilter("always")
        result = job()
    return result, " ".join(str(warning.message) for warning in raised)


def outcome(seed, truth, options):
    """What one survey's joint fit says."""
    solution = fitted(np.random.default_rng(seed), truth, **options)
    low, high = np.quantile(solution.rate(np.array([0.5])), [0.1585, 0.8415])
    row = {"level holds": low <= 0.5 <= high}
    summaries = solution.summaries()
    for slope in SLOPES:
        ends = summaries[slope]
        row[f"{slope} holds"] = ends["low"] <= truth.get(slope, 0) <= ends["high"]
    row |= {f"{slope} real": solution.direction(slope) != 0 for slope in SLOPES}
    warned = bool(doubts(solution))
    row |= {f"{slope} unwarned": row[f"{slope} real"] and not warned for slope in SLOPES}
    return row | {"warned": warned, "unconverged": not solution.has_converged}


def group_outcome(seed, truth):
    """Whether `estimate` calls a difference, and whether its own check of that lets it pass."""
    survey = surveyed(np.random.default_rng(seed), truth)
    rates, said = said_by(lambda: occurrence.estimate(survey, RIGHT_PRIOR, by="age"))
    (difference,) = rates.differences.values()
    called = difference.probability_positive > 0.975
    passes = called and "not in the rate" not in said
    return {"called": called, "passes the check": passes, "no warning at all": called and not said}


def binary_outcome(seed):
    """Whether the interval of a rate under the right prior holds the truth."""
    row = {}
    for name, columns in (("as single", None), ("by component", BY_COMPONENT["columns"])):
        survey = surveyed(np.random.default_rng(seed), {"binaries": 0.8}, columns)
        low, high = occurrence.estimate(survey, RIGHT_PRIOR)["all"].interval()
        row[name] = low <= 0.5 <= high
    return row


def claim_outcome(seed):
    """Whether a change is found, if it is as large as a survey with none said it could find."""
    rng = np.random.default_rng(seed)
    unchanging = fitted(rng, {})
    row = {}
    for slope in SLOPES:
        least = least_change_found(unchanging, slope)
        if least < 9:
            row[slope] = fitted(rng, {slope: least}).direction(slope) != 0
    return row


def trend_outcome(seed, truth):
    """Whether `fit_trend` finds a rise, and whether it warns."""
    survey = surveyed(np.random.default_rng(seed), truth)
    trend, said = said_by(lambda: occurrence.fit_trend(survey, "x", RIGHT_PRIOR))
    warned = "luminosity prior" in said
    found = trend.probability_rising > 0.95
    return {"found": found, "warned": warned, "unwarned": found and not warned}


def quiet_worker():
    warnings.simplefilter("ignore", occurrence.SurveyWarning)
    threadpool_limits(1)


def main(surveys=400, workers=None):
    def fits(table):
        return {name: partial(outcome, truth=t, options=o) for name, (t, o) in table.items()}

    tables = [
        {name: partial(group_outcome, truth=truth) for name, truth in GROUPS.items()},
        fits(FAIR),
        fits(POWER),
        {"a rate with binaries holds": binary_outcome},
        fits(MISFITS),
        {"found at the stated size": claim_outcome},
        {name: partial(trend_outcome, truth=truth) for name, truth in RATE_ALONE.items()},
    ]
    with ProcessPoolExecutor(workers, initializer=quiet_worker) as pool:
        for number, table in enumerate(tables):
            for row, (name, job) in enumerate(table.items()):
                seeds = [[number, row, survey] for survey in range(surveys)]
                shares = pd.DataFrame(pool.map(job, seeds, chunksize=10)).astype(float).mean()
                if row == 0:
                    print(f"\n| | {' | '.join(shares.index)} |")
                cells = [f"{100 * share:.1f}" for share in shares]
                print(f"| {name} | {' | '.join(cells)} |", flush=True)


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
