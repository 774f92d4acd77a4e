"""A campaign of simulated surveys: its targets and priors, and the running of its trials."""

from __future__ import annotations

import os
from collections.abc import Callable, Iterable
from concurrent.futures import Executor, ThreadPoolExecutor
from contextlib import ExitStack
from dataclasses import replace

import numpy as np
import pandas as pd
from threadpoolctl import threadpool_limits

from occurrence._analysis.arguments import amount, each, require_survey, stated_amount
from occurrence._analysis.priors.forms import PriorSpec, make_fixed_prior
from occurrence._analysis.priors.matching import fixed_prior_for, read_to_suit
from occurrence._catalogue.catalogue import PUBLISHED
from occurrence._catalogue.population import RATES, SIZES, population
from occurrence._common.errors import InputError, positive, whole
from occurrence._common.options import option
from occurrence._common.types import Amount, Quantity
from occurrence._method.signals import FLUX_DENSITY
from occurrence._method.simulation import blocks_of, check_size, run_blocks
from occurrence._method.suites import Population, Resampled, Suite
from occurrence._survey.survey import Survey

Progress = Callable[[int, int], None] | None

_USUAL_SNR = 4


def simulate(
    *,
    sizes: Iterable[int] = SIZES,
    rates: Iterable[float] = RATES,
    prior: PriorSpec = "km",
    infer_prior: PriorSpec | None = None,
    rms: Amount | Iterable[Amount] | None = None,
    distance: str | Quantity | None = None,
    like: Survey | None = None,
    trials: int = 1000,
    snr: float | None = None,
    seed: int = 0,
    executor: Executor | None = None,
    progress: Progress = None,
) -> pd.DataFrame:
    """Simulate surveys with known rates, and see how well the method recovers them.

    Each trial draws its targets, lets each emit with the true rate, and analyses the detections
    with the same code as a real survey. As in the paper, two measures of bias compare the true
    rate θ with the mean of an estimate over the trials, ⟨θ⟩::

        ε = |θ − ⟨θ⟩| / θ        f = θ / ⟨θ⟩

    Parameters
    ----------
    sizes : list of int, default (10, 20, 50, 100)
        The numbers of objects in a survey.
    rates : list of float, default (0.1, 0.2, … 1.0)
        The true rates, as fractions.
    prior : str, Prior, SciPy distribution or table, default "km"
        The emitters' true luminosities: anything that `make_prior` takes, but for a fit. It must
        be in erg/s/Hz, or convert to that, unless `like` is given.
    infer_prior : str, Prior, SciPy distribution or table, optional
        The prior that the analysis assumes. The default is the true one.
    rms : float, str, Quantity or a pair of these, optional
        One noise level, or two between which it is uniform, as in ``5``, ``"5 uJy"`` or
        ``(1, 3)``. Bare numbers are in µJy. The default is noise like the paper's catalogue's.
    distance : str or Quantity, optional
        One exact distance, with its unit, as in ``"10 pc"``. The default is parallaxes and errors
        like the catalogue's.
    like : Survey, optional
        A survey to imitate, in place of `rms` and `distance`. Targets are drawn from its objects,
        each with its noise, its distance and its chance of a false alarm.
    trials : int, default 1000
        The number of surveys for each size and rate.
    snr : float, optional
        The detection threshold, in σ. The default is that of `like`, or else 4.
    seed : int, default 0
        It alone fixes the result, whoever does the work.
    executor : concurrent.futures.Executor, optional
        Does the work, as a Dask client's ``get_executor()`` can. The default is a thread on each
        core.
    progress : callable, optional
        Is called as ``progress(done, total)`` after each block of trials.

    Returns
    -------
    pandas.DataFrame
        A row for each size and true rate. All but ``n`` and the factors f are in per cent. In the
        names, ``calc`` is the occurrence rate (the posterior's mode), and ``detect`` the plain
        detection rate, which has each of these columns too but for the scatter.

        ``n``, ``theta_true``
            The size and the true rate.
        ``theta_emit``, ``theta_calc``
            The means of the share of objects that emit, and of the estimate.
        ``calc_minus``, ``calc_plus``
            The mean reach of the 68.3% interval, below and above.
        ``calc_scatter``
            The standard deviation of the estimate, which is the error of one survey.
        ``eps_calc``, ``f_calc``, ``f_calc_minus``, ``f_calc_plus``
            The bias, as ε and as f, with the interval carried over to f.
        ``calc_covers_true_68``, ``calc_covers_emit_68``, and the same for 95 and 99
            How often that interval holds the true rate, or the trial's own share of emitters.

    Examples
    --------
    >>> import occurrence
    >>> table = occurrence.simulate(sizes=[100], rates=[0.2])
    >>> table[["theta_true", "theta_detect", "theta_calc", "calc_scatter"]].round()
       theta_true  theta_detect  theta_calc  calc_scatter
    0        20.0           7.0        20.0           7.0
    """
    if infer_prior is None:
        infer_prior = prior
    if like is None:
        suite = _suite_like_catalogue(prior, infer_prior, rms, distance, snr)
    else:
        like = require_survey(like)
        if rms is not None or distance is not None:
            raise InputError(
                "A survey to imitate sets the rms and distances: give one or the other."
            )
        suite = _suite_like_survey(like, prior, infer_prior, snr)
    table = run_suites([suite], sizes, rates, trials, seed, executor, progress)
    return table.drop(columns="suite")


def _suite_like_catalogue(
    prior: PriorSpec, infer_prior: PriorSpec, rms: object, distance: object, snr: float | None
) -> Suite:
    true_prior = make_fixed_prior(prior)
    assumed_prior = make_fixed_prior(infer_prior)
    if true_prior.signal != FLUX_DENSITY or assumed_prior.signal != FLUX_DENSITY:
        raise InputError(
            f"With an rms in µJy, priors are in erg/s/Hz. Or imitate a survey: {option('like')}."
        )
    targets: Population = population(PUBLISHED)
    if distance is not None:
        targets = replace(targets, distance=stated_amount(distance, option("distance"), "pc"))
    if rms is not None:
        targets = replace(targets, rms=_rms_range(rms))
    snr = positive(_USUAL_SNR if snr is None else snr, option("snr"))
    return Suite("campaign", targets, true_prior, assumed_prior, snr)


def _rms_range(rms: object) -> tuple[float, float]:
    """The lowest and highest noise, in µJy."""
    name = option("rms")
    ends = [amount(end, name, "uJy") for end in each(rms, name)]
    if len(ends) not in (1, 2) or ends[0] > ends[-1]:
        raise InputError(f"{name} takes one value or a low and a high one, not {rms!r}.")
    return ends[0], ends[-1]


def _suite_like_survey(
    survey: Survey, prior: PriorSpec, infer_prior: PriorSpec, snr: float | None
) -> Suite:
    survey = read_to_suit(survey, prior)
    true_prior = fixed_prior_for(survey, prior)
    assumed_prior = fixed_prior_for(survey, infer_prior)
    targets = targets_like(survey, false_alarms=True)
    snr = positive(survey.snr if snr is None else snr, option("snr"))

    # A command reads the survey at its own threshold, so only Python can get here.
    alarms_are_noise = str(survey.provenance["false_alarm"]).strip().lower() == "gaussian"
    if alarms_are_noise and snr != survey.snr:
        raise InputError(
            f"This survey's false alarms are those of noise at {survey.snr:g}σ. For another "
            f"threshold, give like=survey.reread(snr={snr:g})."
        )
    return Suite("campaign", targets, true_prior, assumed_prior, snr)


def targets_like(survey: Survey, *, false_alarms: bool = False) -> Resampled:
    """Targets to be drawn from those objects of a survey that have an rms and a distance."""
    signal = survey._signal_for("A simulation")
    known = ~np.isnan(signal.luminosity(survey._rms, survey._distances.nominal))
    if not known.any():
        raise InputError("No object has both an rms and a distance, so there is none to imitate.")
    false_alarm = survey._false_alarm[known] if false_alarms else None
    return Resampled(survey._rms[known], survey._distances[known], false_alarm)


def run_suites(
    suites: Iterable[Suite],
    sizes: Iterable[int] = SIZES,
    rates: Iterable[float] = RATES,
    trials: int = 1000,
    seed: int = 0,
    executor: Executor | None = None,
    progress: Progress = None,
) -> pd.DataFrame:
    """The table that `simulate` describes, for several suites, with a column for their names."""
    suites = list(suites)
    sizes, rates = _checked_grid(sizes, rates)
    trials = whole(trials, "trials")
    seed = whole(seed, "seed", least=0)
    check_size(sizes, len(suites) * len(rates) * trials)

    blocks = []
    for suite in suites:
        for size in sizes:
            for rate in rates:
                blocks.extend(blocks_of(suite, size, rate, trials, seed))

    with ExitStack() as stack:
        stack.enter_context(threadpool_limits(1))  # the blocks already fill the cores
        if executor is None:
            executor = stack.enter_context(ThreadPoolExecutor(local_cores()))
        totals = run_blocks(blocks, executor, progress)

    means = pd.DataFrame.from_dict(totals, orient="index") / trials
    return _accuracy_table(means.rename_axis(["suite", "n", "theta_true"]).reset_index())


def _checked_grid(sizes: object, rates: object) -> tuple[list[int], list[float]]:
    """The sizes and the true rates as numbers, each once."""
    counts = [whole(size, "A size") for size in each(sizes, "sizes")]
    fractions = [positive(rate, "A true rate", or_zero=True) for rate in each(rates, "rates")]
    if not counts or not fractions or max(fractions) > 1:
        raise InputError("Give at least one size, and true rates from 0 to 1 (0.2 is 20%).")
    return list(dict.fromkeys(counts)), list(dict.fromkeys(fractions))


def local_cores() -> int:
    """The cores that this process may use, which on a cluster are fewer than the machine has."""
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1


def _accuracy_table(means: pd.DataFrame) -> pd.DataFrame:
    """The means over trials in per cent, with the scatter and the paper's ε and f added.

    From the true rate θ and the mean of an estimate, ⟨θ⟩::

        ε = |θ − ⟨θ⟩| / θ        f = θ / ⟨θ⟩

    The mean is over the trials, so both measure bias, and not the error of one survey.
    """
    table = means.set_index(["suite", "n"])
    variance = table.pop("calc_square") - table["theta_calc"] ** 2
    table["calc_scatter"] = variance.clip(lower=0) ** 0.5
    table = 100 * table

    truth = table["theta_true"].replace(0, np.nan)
    for estimate in ("calc", "detect"):
        mean = table[f"theta_{estimate}"]
        factor = truth / mean.replace(0, np.nan)
        table[f"eps_{estimate}"] = 100 * (truth - mean).abs() / truth
        table[f"f_{estimate}"] = factor
        table[f"f_{estimate}_minus"] = factor * table[f"{estimate}_minus"] / mean
        table[f"f_{estimate}_plus"] = factor * table[f"{estimate}_plus"] / mean

    coverage = [column for column in table if "_covers_" in column]
    others = [column for column in table if column not in coverage]
    return table[others + coverage].reset_index()
