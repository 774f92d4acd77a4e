"""A campaign of simulated surveys, summarised as the paper's tables are."""

import os
from collections.abc import Callable, Iterable
from concurrent.futures import Executor, ThreadPoolExecutor
from contextlib import ExitStack
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd
from threadpoolctl import threadpool_limits

from occurrence._analysis.arguments import amount, each, require_survey, stated_amount
from occurrence._analysis.priors.specs import make_prior, prior_for, require_fixed, survey_for
from occurrence._catalogue.population import RATES, SIZES, population
from occurrence._common.errors import InputError, positive, whole
from occurrence._method.signals import FLUX_DENSITY
from occurrence._method.simulation import (
    Population,
    Resampled,
    Suite,
    blocks_of,
    check_size,
    run_blocks,
)
from occurrence._survey.survey import Survey

Progress = Callable[[int, int], None] | None


def local_cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def simulate(
    *,
    sizes: Iterable[int] = SIZES,
    rates: Iterable[float] = RATES,
    prior: Any = "km",
    infer_prior: Any = None,
    rms: float | tuple[float, float] | None = None,
    distance: str | None = None,
    like: Survey | None = None,
    trials: int = 1000,
    snr: float | None = None,
    seed: int = 0,
    executor: Executor | None = None,
    progress: Progress = None,
) -> pd.DataFrame:
    """Simulate `trials` surveys for each size and true rate, and summarise them in per cent.

    Emitters come from `prior`, and are analysed with `infer_prior` if that is given. Targets are
    like the paper's, with `rms` in µJy (one value, or uniform between two) and one `distance` if
    those are given; or they are drawn from the survey `like`. That brings its false alarms too.
    The work goes to `executor`, or to a thread on each core, and `progress(done, total)` hears of
    it. The seed alone fixes the result. An rms may be a Quantity, or text such as "5 uJy".
    """
    specs = (prior, prior if infer_prior is None else infer_prior)
    targets: Population | Resampled
    if like is not None:
        require_survey(like)
        if rms is not None or distance is not None:
            raise InputError(
                "A survey to imitate sets the rms and distances: give one or the other."
            )
        like = survey_for(like, prior)
        truth, assumed = (require_fixed(prior_for(like, spec)) for spec in specs)
        targets = targets_like(like, false_alarms=True)
    else:
        truth, assumed = (require_fixed(make_prior(spec)) for spec in specs)
        if {truth.signal, assumed.signal} != {FLUX_DENSITY}:
            raise InputError(
                "With an rms in µJy, priors are in erg/s/Hz. Or imitate a survey: --like."
            )
        targets = population()
        if distance is not None:
            targets = replace(targets, distance=stated_amount(distance, "--distance", "pc"))
        if rms is not None:
            ends = [amount(end, "--rms", "uJy") for end in each(rms, "--rms")]
            if len(ends) not in (1, 2) or ends[0] > ends[-1]:
                raise InputError(f"--rms takes one value or a low and a high one, not {rms!r}.")
            targets = replace(targets, rms=(ends[0], ends[-1]))
    snr = positive((like.snr if like is not None else 4) if snr is None else snr, "--snr")
    if like is not None and snr != like.snr and _alarms_follow_threshold(like):
        raise InputError(
            f"This survey's false alarms are those of noise at {like.snr:g}σ. For another "
            f"threshold, give like=survey.reread(snr={snr:g})."
        )
    suite = Suite("campaign", targets, truth, assumed, snr)
    return run_suites([suite], sizes, rates, trials, seed, executor, progress).drop(columns="suite")


def _alarms_follow_threshold(survey: Survey) -> bool:
    return str(survey.provenance["false_alarm"]).strip().lower() == "gaussian"


def targets_like(survey: Survey, *, false_alarms: bool = False) -> Resampled:
    signal = survey._signal_for("A simulation")
    known = ~np.isnan(signal.luminosity(survey._rms, survey._distances.nominal))
    if not known.any():
        raise InputError("No object has both an rms and a distance, so there is none to imitate.")
    alpha = survey._false_alarm[known] if false_alarms else None
    return Resampled(survey._rms[known], survey._distances[known], alpha)


def run_suites(
    suites: Iterable[Suite],
    sizes: Iterable[int] = SIZES,
    rates: Iterable[float] = RATES,
    trials: int = 1000,
    seed: int = 0,
    executor: Executor | None = None,
    progress: Progress = None,
) -> pd.DataFrame:
    sizes = [whole(n, "A size") for n in each(sizes, "sizes")]
    rates = [positive(rate, "A true rate", or_zero=True) for rate in each(rates, "rates")]
    sizes, rates = list(dict.fromkeys(sizes)), list(dict.fromkeys(rates))
    if not sizes or not rates or max(rates) > 1:
        raise InputError("Give at least one size, and true rates from 0 to 1 (0.2 is 20%).")
    trials, seed = whole(trials, "trials"), whole(seed, "seed", least=0)
    suites = list(suites)
    check_size(sizes, len(suites) * len(rates) * trials)
    blocks = [
        block
        for suite in suites
        for n in sizes
        for rate in rates
        for block in blocks_of(suite, n, rate, trials, seed)
    ]
    with ExitStack() as stack:
        stack.enter_context(threadpool_limits(1))  # the blocks already fill the cores
        if executor is None:
            executor = stack.enter_context(ThreadPoolExecutor(local_cores()))
        totals = run_blocks(blocks, executor, progress)
    means = pd.DataFrame.from_dict(totals, orient="index") / trials
    return _as_table(means.rename_axis(["suite", "n", "theta_true"]).reset_index())


def _as_table(means: pd.DataFrame) -> pd.DataFrame:
    """ε and f compare the mean over trials with the truth, so they measure bias."""
    table = means.set_index(["suite", "n"])
    scatter = (table.pop("calc_square") - table["theta_calc"] ** 2).clip(lower=0) ** 0.5
    table = 100 * table.assign(calc_scatter=scatter)
    truth = table["theta_true"].replace(0, np.nan)
    for name in ("calc", "detect"):
        mean = table[f"theta_{name}"]
        table[f"eps_{name}"] = 100 * (truth - mean).abs() / truth
        table[f"f_{name}"] = f = truth / mean.replace(0, np.nan)
        for side in ("minus", "plus"):
            table[f"f_{name}_{side}"] = f * table[f"{name}_{side}"] / mean
    covers = [column for column in table if "_covers_" in column]
    return table[[*table.columns.drop(covers), *covers]].reset_index()
