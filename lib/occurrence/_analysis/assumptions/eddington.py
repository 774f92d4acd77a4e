"""The rate with noise at the threshold, which the paper's sharp threshold leaves out.

    p = ∫ P(x) ∫ f(L) Φ(flux(L, x) / rms − snr) dL dx

Noise of z σ lets a source be seen down to 1 − z / snr of the threshold, whatever its rms and its
distance. So this is the sharp completeness for a prior of L / (1 − z / snr): one convolution in
ln L, after which the usual integral over the distance serves.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike
from scipy.fft import irfft, next_fast_len, rfft
from scipy.special import ndtr

from occurrence._analysis.arguments import components_of
from occurrence._common.arrays import Array, decimals
from occurrence._common.errors import AssumptionWarning, warn
from occurrence._common.options import option
from occurrence._method.completeness import chance_above
from occurrence._method.posterior import Posterior
from occurrence._method.priors import Prior
from occurrence._survey.survey import Survey

_SIGMAS = 6.0  # of noise, either way
_STEP = 0.01  # of the grid in ln L, in σ at the threshold
_MOST_STEPS = 2**15
_KNOTS = np.array([1e-8, 0.02, 0.5, 0.98, 1 - 1e-4, 1 - 1e-7])  # as quantiles
_MOST_EXACT = 20_000  # objects; a larger survey is judged from a sample
_SAMPLE = 2000
_STRATA = 255  # of completeness, for that sample
_MOST_GROUPS = 20


@dataclass(frozen=True)
class _Survival:
    """P(L ≥ luminosity), tabulated in ln L."""

    log_luminosity: Array
    above: Array

    def sf(self, luminosity: ArrayLike) -> Array:
        with np.errstate(divide="ignore"):
            return np.asarray(np.interp(np.log(luminosity), self.log_luminosity, self.above))

    def ppf(self, quantile: Array) -> Array:
        return np.asarray(np.exp(np.interp(quantile, 1 - self.above, self.log_luminosity)))


class _BlurredPrior(Prior):
    """Noise has smoothed its kinks away, so a few knots do."""

    @cached_property
    def knots(self) -> Array:
        return np.unique(self.ppf(1 - self.sf(0.0) * (1 - _KNOTS)))


@dataclass(frozen=True)
class _Shift:
    """The most probable rate with either threshold, and half of the sharp one's 68.3% interval."""

    sharp: float
    noisy: float
    half_width: float


def noisy_posterior(survey: Survey, prior: Prior) -> Posterior:
    """The posterior of the rate, with Gaussian noise on every flux.

    Parameters
    ----------
    survey : Survey
        A survey with fluxes and noise.
    prior : Prior
        A fixed prior for its signal. A fit allows for the noise already.

    Returns
    -------
    Posterior
        That of the whole survey.
    """
    p = _completeness(survey, _blurred(prior, survey.snr), slice(None))
    return Posterior(
        survey.detected, p, false_alarm=survey._false_alarm, components=components_of(survey)
    )


def warn_of_eddington_bias(
    survey: Survey,
    prior: Prior,
    posteriors: dict[str, Posterior],
    groups: dict[str, Array] | None = None,
) -> None:
    """Warn, once, if noise moves a rate by over half of its 68.3% interval's half-width.

    Parameters
    ----------
    survey, prior
        As for `noisy_posterior`.
    posteriors : dict of Posterior
        With the sharp threshold, for "all" and for each group.
    groups : dict of arrays, optional
        The positions of each group's objects. The 20 largest are checked if the whole passes.
    """
    blurred = _blurred(prior, survey.snr)
    members = {name: rows for name, rows in (groups or {}).items() if name != "all"}
    largest = sorted(members, key=lambda name: -len(members[name]))[:_MOST_GROUPS]
    members["all"] = np.arange(len(survey))
    for name in ["all", *largest]:
        shift = _shift(survey, blurred, posteriors[name], members[name])
        if abs(shift.noisy - shift.sharp) > shift.half_width / 2:
            _warn_of_shift(name, shift)
            return


def _warn_of_shift(name: str, shift: _Shift) -> None:
    digits = decimals(abs(shift.noisy - shift.sharp))
    whose = "the rate"
    cure = "Quote that rate, whose interval is a row of sensitivity (notebook 7)"
    if name != "all":
        whose = f"the rate of the group {name}"
        cure = (
            f"Select each group with {option('where')} for its interval in sensitivity (notebook 7)"
        )
    outcome = f"{whose} is {shift.noisy:.{digits}%} and not {shift.sharp:.{digits}%}"
    warn(
        "Eddington bias: noise carries sources across the threshold, which this method takes to be "
        f"sharp. With that noise, {outcome}. {cure}, or give {option('prior', 'fit:LO')}, which "
        "allows for the noise.",
        AssumptionWarning,
        caveat=f"With the noise at the threshold allowed for (Eddington bias), {outcome}.",
    )


def _blurred(prior: Prior, snr: float) -> Prior:
    """The prior of L / (1 − z / snr), for noise z that does not pass the threshold by itself."""
    faint, bright = np.log(prior.bounds)
    least_gain = -np.log(1 + _SIGMAS / snr)
    most_gain = -np.log(max(1 - _SIGMAS / snr, 1e-5))
    step = max(_STEP / snr, (bright - faint + most_gain - least_gain) / _MOST_STEPS)

    # A cell is centred on the median, so that a prior narrower than a cell stays in its place.
    median = np.log(prior.ppf(1 - prior.sf(0.0) / 2))
    edges = median + _edges(faint - median, bright - median, step)
    emitters = -np.diff(prior.sf(np.exp(edges)))
    gains = _edges(least_gain, most_gain, step)
    noise = np.diff(ndtr(snr * (1 - np.exp(-gains)))) / ndtr(snr)

    cells = len(emitters) + len(noise) - 1
    padded = next_fast_len(cells, real=True)
    masses = irfft(rfft(emitters, padded) * rfft(noise, padded), padded)[:cells].clip(0)
    above = np.append(masses[::-1].cumsum()[::-1], 0).clip(0, 1)
    log_luminosity = edges[0] + gains[0] + step * (np.arange(cells + 1) + 0.5)
    return _BlurredPrior(prior.label, _Survival(log_luminosity, above), prior.signal)


def _edges(low: float, high: float, step: float) -> Array:
    """Of cells that cover this range, one of them centred on zero."""
    return np.asarray(step * (np.arange(np.floor(low / step) - 1, np.ceil(high / step) + 1) + 0.5))


def _completeness(survey: Survey, blurred: Prior, rows: Array | slice) -> Array:
    threshold = survey.snr * survey._rms[rows]
    by_signal = chance_above(threshold, survey._distances[rows], blurred)
    # Noise alone passes the threshold too. Leave out as much of that as false alarms hold already.
    by_noise = ndtr(-survey.snr)
    counted = np.minimum(survey._false_alarm[rows], by_noise)
    uncounted = (by_noise - counted) / (1 - counted)
    return np.asarray(uncounted + (1 - uncounted) * by_signal).clip(0, 1)


def _shift(survey: Survey, blurred: Prior, sharp: Posterior, rows: Array) -> _Shift:
    if len(rows) <= _MOST_EXACT or sharp._has_multiples:
        p = _completeness(survey, blurred, rows)
    else:
        p = _completeness_from_a_sample(survey, blurred, sharp, rows)
    noisy = Posterior(sharp.detected, p, false_alarm=sharp.false_alarm, components=sharp.components)
    low, high = sharp.interval()
    return _Shift(sharp.mode, noisy.mode, (high - low) / 2)


def _completeness_from_a_sample(
    survey: Survey, blurred: Prior, sharp: Posterior, rows: Array
) -> Array:
    """Each object gains as much from the noise as a sampled one of like completeness does."""
    order, sizes = _runs_of_like_objects(sharp)
    picked = order[sizes.cumsum() - (sizes + 1) // 2]  # the middle of each run
    gains = _completeness(survey, blurred, rows[picked]) - sharp.completeness[picked]
    p = np.array(sharp.completeness)
    p[order] += np.repeat(np.nan_to_num(gains), sizes)
    return p.clip(0, 1)


def _runs_of_like_objects(sharp: Posterior) -> tuple[Array, Array]:
    """The objects in order of outcome and completeness, and the sizes of short runs of them."""
    p = np.fmax(sharp.completeness, 0, dtype=np.float32)  # a sure detection may have none
    p /= max(p.max(), 1e-30)
    strata = np.ceil(_STRATA * np.sqrt(p)).astype(np.uint16)
    strata += sharp.detected * np.uint16(_STRATA + 1)
    order = np.argsort(strata, kind="stable")

    ends_of_strata = np.bincount(strata).cumsum()
    even_steps = np.arange(0, len(p), len(p) // _SAMPLE)
    return order, np.diff(np.union1d(even_steps, ends_of_strata))
