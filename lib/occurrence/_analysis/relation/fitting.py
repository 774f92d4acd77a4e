"""From a survey and one of its columns to a `Relation`."""

from __future__ import annotations

from dataclasses import replace

import numpy as np
import pandas as pd

from occurrence._analysis.arguments import require_survey
from occurrence._analysis.checks.calibration import warn_of_calibration
from occurrence._analysis.relation.covariate import (
    Covariate,
    read_covariate,
    standardised,
    warn_of_strays,
)
from occurrence._analysis.relation.luminosities import model_of
from occurrence._analysis.relation.misfits import find_misfits
from occurrence._analysis.relation.model import LUMINOSITY, RATE, scatter_of
from occurrence._analysis.relation.peak import find_peak
from occurrence._analysis.relation.result import Relation
from occurrence._analysis.relation.sampler import sample
from occurrence._analysis.relation.words import doubts
from occurrence._common.arrays import Array
from occurrence._common.errors import AssumptionWarning, InputError, warn, whole
from occurrence._common.options import column_option, in_terminal, option
from occurrence._report.paths import VERSION
from occurrence._report.progress import progress_bar
from occurrence._survey.options import as_switch
from occurrence._survey.survey import Survey

FEWEST_DETECTIONS = 5
_LONG_FIT = 5000  # objects, from which a fit takes seconds


def fit_relation(
    survey: Survey, column: str, *, log: bool = False, all_emit: bool = False, seed: int = 0
) -> Relation:
    """Fit how the rate, and how the emitters' luminosity, change with one of the table's columns.

    More detections at large x may mean more emitters there, or brighter ones. This fits both, and
    needs no luminosity prior. An object emits with probability θ, and an emitter's log10 L is
    normal, with a mean μ and a scatter σ::

        ln [θ / (1 − θ)] = rate_intercept + rate_slope × x
        μ = intercept + luminosity_slope × x

        P(data) = ∏_detected θ · N(log L | μ, σ² + error²) · ∏_undetected (1 − θ p)

    Here p is the chance that an emitter reaches the object's threshold. The error is that of the
    flux and the distance, where the table has them. Errors on x are not used.

    Parameters
    ----------
    survey : Survey
        From `read_survey` or `read_catalogue`. Five detections or more need a luminosity.
    column : str
        The name of x. It holds numbers or spectral types (M7 is 7, L0 is 10, T0 is 20), and no
        limits. Objects with no value are left out, with a warning.
    log : bool, default False
        Whether x is the column's log10, as for a power law.
    all_emit : bool, default False
        Whether to fix θ at 1. That is censored regression, as in ASURV. To take limits as they are
        printed, read the survey with ``snr`` equal to ``limit_sigma``.
    seed : int, default 0
        Of the posterior's draws.

    Returns
    -------
    Relation
        Print it to learn which of the two changes. It has ``table()``, ``plot()`` and
        ``to_latex()``.

    Raises
    ------
    InputError
        If there are too few detections, or the column is constant or holds limits.

    Warns
    -----
    AssumptionWarning
        If the luminosities are curved, skewed or of changing scatter, or the fit has not converged.

    See Also
    --------
    fit_trend : The rate alone, where all emitters share a known luminosity prior.

    Notes
    -----
    The priors count x in its own standard deviations, and L from the detections' mean logarithm,
    so that no unit matters. The rate at the mean x is flat from 0 to 1. The slopes are 0 ± 2 ln
    odds and 0 ± 2 dex in a standard deviation, μ at the mean x is 0 ± 2 dex, and σ is lognormal
    about 0.5 dex, within a factor of e.

    Examples
    --------
    Luminosities that rise as the square of the mass, cut off by limits:

    >>> import numpy as np
    >>> import occurrence
    >>> import pandas as pd
    >>> rng = np.random.default_rng(0)
    >>> mass = rng.uniform(0.2, 2, 200)
    >>> luminosity = 1e29 * mass**2 * 10 ** rng.normal(0, 0.3, 200)
    >>> cells = np.where(luminosity > 5e28, luminosity.astype(str), "<5e28")
    >>> table = pd.DataFrame({"mass": mass, "Lx": cells})
    >>> survey = occurrence.read_survey(table, columns={"flux": "Lx:erg/s"}, snr=3)
    >>> relation = occurrence.fit_relation(survey, "mass", log=True, all_emit=True)
    >>> relation.table().loc["luminosity_slope", ["median", "low", "high"]].round(1).tolist()
    [1.9, 1.8, 2.0]
    """
    require_survey(survey)
    seed = whole(seed, "seed", least=0)
    survey._signal_for("A relation")
    covariate = read_covariate(survey, column, log=log)
    obstacle = why_not(survey, covariate)
    if obstacle is not None:
        raise InputError(
            f"{obstacle} Give the detections' fluxes and distances with {column_option('flux')} "
            f"and {column_option('distance')}, widen {option('where')}, or assume a luminosity "
            f"prior and fit the rate alone, with {_rate_alone()}."
        )
    warn_of_strays(survey, covariate)
    warn_of_calibration(survey)

    relation = relation_of(survey, covariate, all_emit=as_switch(all_emit, "all_emit"), seed=seed)
    for doubt in doubts(relation):
        warn(doubt, AssumptionWarning)
    return relation


def why_not(survey: Survey, covariate: Covariate) -> str | None:
    """A sentence on why no relation can be fitted to this survey, or None if one can."""
    if survey._signal is None:
        return "A table with its own completeness has no luminosities to fit."
    luminosities = survey._observations("A relation").luminosity[covariate.known]
    count = np.count_nonzero(~np.isnan(luminosities))
    if count < FEWEST_DETECTIONS:
        return (
            f"Too few detections have a luminosity to fit a relation: {count}, where it needs "
            f"{FEWEST_DETECTIONS}."
        )
    return None


def relation_of(survey: Survey, covariate: Covariate, *, all_emit: bool, seed: int) -> Relation:
    """The fit, with no checks and no warnings. It is repeated on any second set of fluxes."""
    relation = _fitted(survey, covariate, all_emit, seed)
    lower = survey._lower_fluxes
    if lower is None:
        return relation
    return replace(relation, _lower=_fitted(lower, covariate, all_emit, seed))


def _fitted(survey: Survey, covariate: Covariate, all_emit: bool, seed: int) -> Relation:
    seen = survey._observations("A relation")[covariate.known]
    x = covariate.x
    centre = float(np.nanmean(np.log10(seen.luminosity)))
    names = LUMINOSITY if all_emit else RATE + LUMINOSITY
    model = model_of(seen, standardised(x, x), centre, names)

    with progress_bar("Fitting", shown=len(x) >= _LONG_FIT) as progress:
        peak = find_peak(model, start=np.zeros(len(names)))
        misfits = find_misfits(model, peak)
        draws, effective = sample(model, peak.place, np.random.default_rng(seed), progress)

    in_own_units = _in_own_units(dict(zip(names, draws.T, strict=True)), x, centre)
    options = {
        "against": covariate.column,
        "log": covariate.is_logarithm,
        "all_emit": all_emit,
        "seed": seed,
        "version": VERSION,
    }
    return Relation(
        in_own_units, effective, survey.provenance | options, survey, covariate, misfits
    )


def _in_own_units(draws: dict[str, Array], x: Array, centre: float) -> pd.DataFrame:
    """From the model's t, and dex from the `centre`, to x and log10 L."""
    columns = {}
    if "a" in draws:
        columns["rate_slope"] = draws["b"] / x.std()
        columns["rate_intercept"] = draws["a"] - columns["rate_slope"] * x.mean()
    columns["luminosity_slope"] = draws["d"] / x.std()
    columns["intercept"] = centre + draws["c"] - columns["luminosity_slope"] * x.mean()
    columns["scatter"] = scatter_of(draws["ln_scatter"])
    return pd.DataFrame(columns)


def _rate_alone() -> str:
    return option("prior") if in_terminal() else "fit_trend"
