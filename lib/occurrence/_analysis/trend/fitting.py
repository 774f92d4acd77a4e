"""From a survey, one of its columns and a luminosity prior to a `Trend`."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from occurrence._analysis.arguments import components_of, require_survey
from occurrence._analysis.priors.forms import PriorSpec
from occurrence._analysis.priors.matching import read_to_suit
from occurrence._analysis.rates.estimate import fixed_estimate
from occurrence._analysis.relation.covariate import (
    among_complete,
    read_against,
    strays,
    warn_of_strays,
)
from occurrence._analysis.trend.cause import Cause, find_cause, warn_of_cause
from occurrence._analysis.trend.logistic import TrendModel, is_shrunk
from occurrence._analysis.trend.result import Trend
from occurrence._common.errors import InputError, PriorWarning, noting_caveats, positive, warn
from occurrence._common.options import in_terminal, option
from occurrence._survey.survey import Survey


def fit_trend(
    survey: Survey,
    column: str,
    prior: PriorSpec | None = None,
    *,
    degree: int = 1,
    scale: float = 1.0,
    seed: int = 0,
    log: bool = False,
) -> Trend:
    """Fit the rate as a logistic function, linear or quadratic, of one of the table's columns.

    All emitters share one luminosity prior, and an object emits with probability θ::

        ln [θ / (1 − θ)] = a + b t + c (t² − 1),    t = (x − mean x) / sd x

    If the survey has ``components``, θ is the rate of each unresolved star.

    A luminosity that changes with x looks the same, so `fit_relation` is asked which it is. There
    is a warning if it finds that the luminosity changes, or cannot put a trend down to the rate.
    There is also one if the prior on b or c holds the trend back, or if a value of x is stray.

    Parameters
    ----------
    survey : Survey
        From `read_survey` or `read_catalogue`.
    column : str
        The name of x. It holds numbers or spectral types (M7 is 7, L0 is 10, T0 is 20), and no
        limits. Objects with no value are left out, with a warning.
    prior : str, Prior or array_like, optional
        The luminosity prior, in any form that `make_prior` takes but a fit. The default is
        ``"km"``. A survey that has its own completeness needs none.
    degree : {0, 1, 2}, default 1
        A constant rate (a), a linear trend (a and b) or a quadratic one (a, b and c).
    scale : float, default 1
        The σ of the Gaussian priors on b and c, in ln odds for each standard deviation of the
        column, from 0.01 to 100. The prior on a is flat in θ.
    seed : int, default 0
        Of the posterior's draws.
    log : bool, default False
        Whether x is the column's log10.

    Returns
    -------
    Trend
        The draws, with the rate and its band at any x.

    See Also
    --------
    fit_relation : The rate and the luminosity together, with no luminosity prior.

    Examples
    --------
    >>> import occurrence
    >>> survey = occurrence.read_catalogue()
    >>> trend = occurrence.fit_trend(survey, "spt", "km", degree=2)
    >>> round(trend.probability_dip, 1)
    0.4
    """
    if degree not in (0, 1, 2):
        raise InputError(f"degree is 0 (constant), 1 (linear) or 2 (quadratic), not {degree!r}.")
    (trend,) = fit_trends(
        survey, column, prior, degrees=[int(degree)], scale=scale, seed=seed, log=log
    )
    return trend


def fit_trends(
    survey: Survey,
    column: str,
    prior: PriorSpec | None,
    *,
    degrees: Sequence[int],
    scale: float,
    seed: int,
    log: bool = False,
) -> list[Trend]:
    """A trend of each degree. They share one search for the cause, and one set of warnings."""
    require_survey(survey, by_component=True)
    scale = positive(scale, "scale")
    if not 0.01 <= scale <= 100:
        raise InputError(f"scale lies from 0.01 (all but flat) to 100 (a step), not {scale:g}.")
    survey = read_to_suit(survey, prior)
    with noting_caveats() as caveats:
        trends = _trends_of(survey, column, prior, degrees, scale, seed, log)
    return [replace(trend, _caveats=(*survey._caveats, *caveats)) for trend in trends]


def _trends_of(
    survey: Survey,
    column: str,
    prior: PriorSpec | None,
    degrees: Sequence[int],
    scale: float,
    seed: int,
    log: bool,
) -> list[Trend]:
    (covariate,) = among_complete(survey, [read_against(survey, column, log=log)])
    if covariate.categories:
        command = "occurrence rate" if in_terminal() else "estimate"
        raise InputError(
            f"{column!r} holds labels, and a trend in the rate alone needs numbers or spectral "
            f"types. To compare its groups, give {option('by', column)} to {command}."
        )
    x = covariate.x
    if len(np.unique(x)) <= max(degrees):
        raise InputError(f"{column!r} has too few different values for a trend. Compare groups.")

    rates = fixed_estimate(survey, prior, seed)
    detected = survey.detected[covariate.known]
    p = rates["all"].completeness[covariate.known]
    alpha = rates["all"].false_alarm[covariate.known]
    components = components_of(survey)[covariate.known]
    cause = Cause([], survey._quantity)
    if max(degrees) > 0:
        cause = find_cause(survey, covariate, seed)

    trends = []
    for degree in degrees:
        model = TrendModel(x, p, alpha, components, degree, scale)
        coefficients, log_evidence = model.fit(detected, seed)
        options = {
            "trend": str(column),
            "degree": degree,
            "scale": scale,
            "log": covariate.is_logarithm,
        }
        record = rates.provenance | options
        trends.append(
            Trend(x, detected, coefficients, log_evidence, record, covariate, cause, rates)
        )

    if strays(x).any():
        warn_of_strays(survey, covariate, option("log", True))
    elif any(is_shrunk(trend.coefficients, scale) for trend in trends):
        warn(
            f"The trend in {column} is steeper than its prior allows, so it comes out too gentle, "
            f"and its band is wrong. Raise scale from {scale:g} to {min(5 * scale, 100):g}, say.",
            PriorWarning,
        )
    slopes = [trend.coefficients[:, 1] for trend in trends if trend._degree > 0]
    if slopes and survey._signal is not None:
        warn_of_cause(cause, slopes[0], covariate.name)
    return trends
