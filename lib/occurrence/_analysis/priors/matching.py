"""Matching a prior, or a single luminosity, to the kind of signal that a survey measures."""

import math
from collections.abc import Iterable
from contextlib import suppress
from dataclasses import replace

from occurrence._analysis.arguments import amount
from occurrence._analysis.fit.bounds import NOT_FIXED, FitBounds
from occurrence._analysis.fit.fitting import suggested_bound
from occurrence._analysis.priors.bounds import number_and_unit
from occurrence._analysis.priors.forms import (
    NEEDS_A_BOUND,
    PriorSpec,
    is_fit_without_bound,
    make_prior,
    require_fixed,
)
from occurrence._common.arrays import Array
from occurrence._common.errors import InputError, positive
from occurrence._common.options import option
from occurrence._common.quantities import as_numbers, unit_of
from occurrence._method.priors import Prior
from occurrence._method.signals import FLUX_DENSITY, FRACTION, Signal
from occurrence._survey.survey import Survey
from occurrence._units.fading import luminosity_factor

_LARGEST_RATIO = 1e9  # well under any luminosity in erg/s/Hz


def read_to_suit(survey: Survey, spec: PriorSpec | None) -> Survey:
    """The survey itself, unless the prior's unit shows that its signal is of another kind.

    A unit such as erg/s/cm2 may be of a flux at the telescope, which fades with distance, or of one
    at the source. If the prior implies the other reading, the table is read again, with a warning.
    An analysis takes this step first. It is the only place where data flows back to the reader.
    """
    if spec is None or not survey._fading_is_open or is_fit_without_bound(spec):
        return survey
    return survey._suited_to(make_prior(spec).unit)


def prior_for(
    survey: Survey, spec: PriorSpec | None, groups: Iterable[Array] = ()
) -> Prior | FitBounds:
    """The prior that `spec` names, in the survey's unit of luminosity. None means km.

    A fit with no bound is refused, with a bound that suits the survey and each of its `groups`.
    """
    signal = survey._signal_for("A luminosity prior")
    if is_fit_without_bound(spec):
        raise InputError(f"{NEEDS_A_BOUND} {_suggest_fit(survey, signal, groups)}")
    prior = make_prior("km" if spec is None else spec)
    if isinstance(prior, Prior):
        prior = survey._background.own_prior(prior)
    if _means_fractions(prior, signal, survey):
        prior = replace(prior, signal=FRACTION)
    if prior.signal == signal:
        return prior
    scale = luminosity_factor(prior.unit, signal)
    if scale is None:
        raise InputError(_wrong_dimension(prior, signal))
    return prior._converted(signal, scale)


def fixed_prior_for(survey: Survey, spec: PriorSpec | None) -> Prior:
    """`prior_for`, for the questions that a fitted luminosity function cannot answer."""
    if is_fit_without_bound(spec):
        raise InputError(NOT_FIXED)
    return require_fixed(prior_for(survey, spec))


def luminosity_in(survey: Survey, given: object) -> float:
    """A value of `above` in the survey's unit of luminosity, which a bare number has."""
    name = option("above")
    signal = survey._signal_for(name)
    if unit_of(given) is not None:
        return amount(given, name, signal.luminosity_unit)
    if not isinstance(given, str):
        given = as_numbers(given, name).tolist()

    as_typed = option("above", str(given))
    number, unit = number_and_unit(str(given), as_typed)
    if not unit:
        if signal.luminosity_unit == "fraction" and not survey._has_plain_fractions:
            raise InputError(f'{as_typed} needs its unit, as in "{given}%" or "{given} fraction".')
        return positive(number, name)
    scale = luminosity_factor(unit, signal)
    if scale is None:
        raise InputError(f"{as_typed}: give a unit like {signal.luminosity_unit}.")
    return scale * positive(number, name)


def _suggest_fit(survey: Survey, signal: Signal, groups: Iterable[Array]) -> str:
    """A sentence with a fit to paste, which extrapolates for neither the survey nor any group."""
    bound = suggested_bound(survey)
    for members in groups:
        with suppress(InputError):  # a group with no luminosities has no say
            bound = max(bound, suggested_bound(survey[members]))
    spec = f"fit:{bound:g} {signal.luminosity_unit}".replace("e+", "e")
    return f"This survey can support {option('prior', spec)}."


def _means_fractions(prior: Prior | FitBounds, signal: Signal, survey: Survey) -> bool:
    """Bare bounds are in erg/s/Hz, but small ones are fractions if the signal is."""
    if signal.luminosity_unit != "fraction" or prior.signal != FLUX_DENSITY:
        return False
    brightest = max(bound for bound in prior.bounds if math.isfinite(bound))
    if survey._is_ratio:
        return brightest <= _LARGEST_RATIO
    return brightest <= 1 and survey._has_plain_fractions


def _wrong_dimension(prior: Prior | FitBounds, signal: Signal) -> str:
    name = "fit" if isinstance(prior, FitBounds) else "loguniform"
    bounds = "LO%:HI%" if signal == FRACTION else f"LO:HI {signal.luminosity_unit}"
    return (
        f"The prior {prior.label} has the wrong dimension: it is in {prior.unit}, and this "
        f"survey's {signal.name} needs one in {signal.luminosity_unit}. "
        f"Give {option('prior', f'{name}:{bounds}')}. If you do not know the luminosities, "
        f"{option('prior', 'fit')} suggests a fit of them."
    )
