"""`make bench`: every figure in docs/performance.md, measured side by side in one run.

Each job has a process to itself, so that its peak memory is its own.
"""

import json
import os
import subprocess
import sys
import tempfile
import time
import warnings
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import baseline
import numpy as np
import occurrence
import openpyxl
import pandas as pd
from fit_coverage import catalogue
from occurrence._analysis.checks.mock_surveys import observe
from occurrence._analysis.fit.joint_posterior import JointPosterior, likelihood_rows
from occurrence._analysis.fit.shape_prior import ShapePrior
from occurrence._analysis.relation.luminosities import model_of
from occurrence._analysis.relation.model import LUMINOSITY, RATE, WIDENING
from occurrence._analysis.relation.solution import _in_own_units
from occurrence._analysis.simulation.campaign import local_cores, run_suites
from occurrence._catalogue.population import RATES, SIZES, suites
from occurrence._catalogue.priors import BRIGHT, FAINT
from relation_coverage import mock_table
from threadpoolctl import threadpool_limits

LEVELS = [0.683, 0.955, 0.997]
QUANTILES = [0.1585, 0.5, 0.8415]


def best_of(repeats, job, clock=time.perf_counter):
    """The least time, which is the one that other work on the machine disturbed least."""
    times = []
    for _ in range(repeats):
        start = clock()
        result = job()
        times.append(clock() - start)
    return min(times), result


def cpu_time_of(repeats, job):
    with threadpool_limits(1):
        return best_of(repeats, job, time.process_time)


def sky_of(suite, n):
    return suite.observe(np.random.default_rng(0), n, np.array([0.2]))


def time_baseline():
    seconds = {}
    for name, suite in suites().items():
        sky = sky_of(suite, 2000)
        arrays = sky.detected, sky.threshold, sky.distances.parallax, sky.distances.parallax_err
        seconds[name], _ = best_of(
            3, lambda a=arrays, s=suite: baseline.by_quad_and_grid(*a, s.prior)
        )
    return {name: total / 2000 for name, total in seconds.items()}


def time_validation(threads):
    six = suites().values()
    with ThreadPoolExecutor(int(threads)) as pool:
        return best_of(2, lambda: run_suites(six, executor=pool))[0]


def time_catalogue():
    known = occurrence.estimate(occurrence.read_catalogue())["all"]

    def ours():
        posterior = occurrence.Posterior(known.detected, known.completeness)
        return posterior.mode, posterior.interval(LEVELS)

    results = {"ours": best_of(500, ours)[0]}
    data = known.detected.sum(), known.completeness[~known.detected]
    for name, sampler in (("emcee", baseline.by_emcee), ("PyMC", baseline.by_pymc)):
        seconds, draws = best_of(2, lambda sampler=sampler: sampler(*data))  # the first compiles
        gap = np.abs(np.quantile(draws, QUANTILES) - known.ppf(QUANTILES)).max()
        results[name] = seconds, gap
    return results


def time_survey(n):
    sky = sky_of(suites()["literature_km"], int(n))
    place = {"parallax": sky.distances.parallax, "parallax_err": sky.distances.parallax_err}
    detected, rms = sky.detected, sky.threshold / 4

    def job():
        posterior = occurrence.Posterior(detected, occurrence.completeness(rms, "km", **place))
        return posterior.mode, posterior.interval(LEVELS)

    return best_of(7, job)[0]


def time_fit():
    """We start from the fluxes and distances, and PyMC from our table of likelihoods."""
    seen, shape = catalogue(), ShapePrior(FAINT, BRIGHT)

    def ours():
        posterior = JointPosterior(seen, FAINT, BRIGHT)
        return posterior, posterior.mode, posterior.interval(LEVELS)

    seconds, (fit, *_) = cpu_time_of(30, ours)
    _, rows, counts, _ = likelihood_rows(seen, shape.edges)
    theirs, (draws, worth) = cpu_time_of(2, lambda: baseline.fit_by_pymc(shape, rows, counts))
    gap = np.abs(np.quantile(draws, QUANTILES) - fit.ppf(QUANTILES)).max()
    return seconds, fit.effective_draws, theirs, worth, gap


def time_large_fit(n):
    rng = np.random.default_rng(0)
    targets = catalogue()[rng.integers(178, size=int(n))]
    seen = observe(targets, occurrence.make_prior("uniform"), 0.21, rng)
    seconds, _ = cpu_time_of(3, lambda: JointPosterior(seen, FAINT, BRIGHT).interval(LEVELS))
    return seconds, int(seen.detected.sum())


def relation_of(n):
    """The job of fitting one, with two adjusted columns."""
    table = mock_table(np.random.default_rng(0), n, luminosity_slope=1, rate_slope_in_kind=1)
    survey = occurrence.read_survey(table)
    return lambda: occurrence.fit_relation(survey, "x", adjust=["kind", "other"])


def time_relation():
    """We start from the survey, and test for misfits too. PyMC starts from our logarithms."""
    seconds, ours = cpu_time_of(10, relation_of(300))
    design = ours._solution.design
    seen = ours._solution.survey._observations("A benchmark")
    centre = np.nanmean(np.log10(seen.luminosity))
    model = model_of(seen, design.matrix, np.ones(300), centre, RATE + LUMINOSITY + WIDENING)
    theirs, (draws, worth) = cpu_time_of(2, lambda: baseline.relation_by_pymc(model))

    gaps = _in_own_units(draws, design, centre).quantile(QUANTILES) - ours.draws.quantile(QUANTILES)
    gap = (gaps.abs() / ours.draws.std()).max(axis=None)
    return seconds, ours.effective_draws, theirs, worth, gap


def time_large_relation(n):
    return cpu_time_of(1, relation_of(int(n)))[0]


def write_csv(path):
    sky = sky_of(suites()["literature_km"], 10**6)
    rms = sky.threshold / 4
    table = {
        "name": [f"MOCK J{i:014d}" for i in range(len(rms))],
        "group": np.resize(["M", "L", "T/Y"], len(rms)),
        "parallax_mas": sky.distances.parallax,
        "parallax_err_mas": sky.distances.parallax_err,
        "flux_ujy": np.where(sky.detected, sky.flux, np.nan),
        "flux_err_ujy": np.where(sky.detected, rms, np.nan),
        "upper_limit_ujy": np.where(sky.detected, np.nan, 3 * rms),
    }
    pd.DataFrame(table).to_csv(path, index=False, float_format="%.6g")


def time_reading(path):
    ours = best_of(5, lambda: occurrence.estimate(occurrence.read_survey(path)).to_dict())[0]
    return best_of(5, lambda: pd.read_csv(path))[0], ours


def time_workbooks(folder):
    """A workbook of 100 rows, alone and with one more cell at each far edge of its sheet."""
    strays = {"none": None, "row": "A1048576", "column": "XFD2", "formatted": "XFD1048576"}
    seconds = {}
    for name, place in strays.items():
        book = openpyxl.Workbook()
        book.active.append(["name", "flux_ujy", "rms_ujy", "distance_pc"])
        for i in range(100):
            book.active.append([f"MOCK {i}", i, 5, 10])
        if name == "formatted":
            book.active[place].number_format = "0.0"
        elif place:
            book.active[place] = "Note: checked"
        path = Path(folder, f"{name}.xlsx")
        book.save(path)
        seconds[name], _ = best_of(20, lambda path=path: occurrence.read_survey(path))
    return seconds


def measure(*command):
    """A process's output, its wall time, and its peak memory in GiB."""
    start = time.perf_counter()
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL) as process:
        output = process.stdout.read()
        _, status, usage = os.wait4(process.pid, 0)
    if status:
        sys.exit(f"This failed: {' '.join(command)}")
    gib = usage.ru_maxrss / (2**30 if sys.platform == "darwin" else 2**20)
    return output, time.perf_counter() - start, gib


def job(function, *arguments):
    output, _, gib = measure(sys.executable, __file__, function.__name__, *map(str, arguments))
    return json.loads(output.splitlines()[-1]), gib


def main():
    print("| job | time | memory | ratio | target |\n|---|---|---|---|---|")

    def row(name, seconds, gib=None, ratio="", target=""):
        shown = f"{seconds:.3g} s" if seconds > 0.01 else f"{1000 * seconds:.3g} ms"
        memory = f"{gib:.2f} GiB" if gib else ""
        print(f"| {name} | {shown} | {memory} | {ratio} | {target} |", flush=True)

    each, _ = job(time_baseline)
    row("baseline, for one object", np.mean(list(each.values())))
    scaled = sum(each.values()) * sum(SIZES) * len(RATES) * 1000
    for threads in sorted({local_cores(), 1}, reverse=True):
        seconds, gib = job(time_validation, threads)
        target = "400×, under 1 GiB" if threads == local_cores() else ""
        ratio = f"{scaled / seconds:,.0f}× the baseline's speed"
        noun = "threads" if threads > 1 else "thread"
        row(f"240,000 trials, {threads} {noun}", seconds, gib, ratio, target)

    results, _ = job(time_catalogue)
    ours = results.pop("ours")
    row("the catalogue's mode and intervals", ours)
    for name, (seconds, gap) in results.items():
        ratio = f"{seconds / ours:,.0f}× slower; quantiles within {100 * gap:.2f} points"
        row(f"the same by {name}", seconds, None, ratio, "1,000×, agreeing")

    (small, _), (large, gib) = job(time_survey, 10**5), job(time_survey, 10**6)
    row("one survey of 10⁵ objects", small)
    ratio = f"{each['literature_km'] * 1e6 / large:,.0f}× the baseline's speed"
    ratio += f"; {large / small:.1f}× the time of 10⁵"
    row("one survey of 10⁶ objects", large, gib, ratio, "200×, under 1 GiB; at most 12×")

    (ours, worth, theirs, their_worth, gap), _ = job(time_fit)
    row("the catalogue's joint fit", ours, None, f"{worth:,.0f} effective draws")
    ratio = f"{theirs / ours:,.0f}× slower; {their_worth:,.0f} effective draws; "
    row("the same by PyMC", theirs, None, f"{ratio}quantiles within {100 * gap:.1f} points", "50×")
    ((small, few), _), ((large, many), gib) = (job(time_large_fit, n) for n in (10**4, 10**5))
    row(f"a joint fit of 10⁴ objects, {few:,} detected", small)
    ratio, target = f"{large / small:.1f}× the time of 10⁴", "under 1 GiB; at most 12×"
    row(f"a joint fit of 10⁵ objects, {many:,} detected", large, gib, ratio, target)

    (ours, worth, theirs, their_worth, gap), _ = job(time_relation)
    row(
        "a relation of 300 objects, with two adjusted columns",
        ours,
        None,
        f"{worth:,.0f} effective draws",
    )
    lead = (worth / ours) / (their_worth / theirs)
    ratio = f"{lead:,.0f}× fewer effective draws a second; quantiles within {gap:.2f}σ"
    row("the same by PyMC", theirs, None, ratio, "100×")
    (small, small_gib), (large, gib) = (job(time_large_relation, n) for n in (10**4, 10**5))
    row("a relation of 10⁴ objects", small, small_gib)
    ratio = f"{large / small:.1f}× the time of 10⁴"
    row("a relation of 10⁵ objects", large, gib, ratio, "under 1 GiB; at most 12×")

    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "million.csv")
        job(write_csv, path)
        (pandas_alone, ours_alone), _ = job(time_reading, path)
        script = "import sys, pandas; pandas.read_csv(sys.argv[1])"
        reading = min(measure(sys.executable, "-c", script, str(path))[1] for _ in range(5))
        command = str(Path(sys.executable).with_name("occurrence")), "rate", str(path), "--json"
        seconds, gib = min(measure(*command)[1:] for _ in range(5))
    row("`pandas.read_csv` on 10⁶ rows, as a process", reading)
    ratio = f"{seconds / reading:.1f}× that time"
    row("`occurrence rate` on them", seconds, gib, ratio, "at most 8×, under 2 GiB")
    row("`pandas.read_csv`, without start-up", pandas_alone)
    ratio = f"{ours_alone / pandas_alone:.1f}× that time"
    row("the work of `occurrence rate`, without start-up", ours_alone, None, ratio)

    with tempfile.TemporaryDirectory() as folder:
        seconds, gib = job(time_workbooks, folder)
    alone = seconds.pop("none")
    row("reading a workbook of 100 rows", alone)
    slowest = max(seconds.values())
    ratio = f"{slowest / alone:.1f}× that time"
    row("the same with a stray cell at the sheet's edge", slowest, gib, ratio, "at most 3×")


if __name__ == "__main__":
    warnings.simplefilter("ignore")
    if len(sys.argv) > 1:
        print(json.dumps(globals()[sys.argv[1]](*sys.argv[2:])))
    else:
        main()
