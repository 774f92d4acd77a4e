"""From a survey and one of its columns to a `Relation`."""

from __future__ import annotations

from collections.abc import Sequence

from occurrence._analysis.arguments import each, require_survey
from occurrence._analysis.assumptions.calibration import warn_of_calibration
from occurrence._analysis.relation.covariate import warn_of_strays
from occurrence._analysis.relation.design import Design, read_design
from occurrence._analysis.relation.result import Relation
from occurrence._analysis.relation.solution import solve, why_not
from occurrence._analysis.relation.words import doubts
from occurrence._common.errors import AssumptionWarning, InputError, noting_caveats, warn, whole
from occurrence._common.options import column_option, in_terminal, option
from occurrence._common.typed import as_switch
from occurrence._report.paths import VERSION
from occurrence._survey.survey import Survey


def fit_relation(
    survey: Survey,
    column: str,
    *,
    adjust: str | Sequence[str] | None = (),
    same_scatter: bool = False,
    log: bool = False,
    all_emit: bool = False,
    seed: int = 0,
) -> Relation:
    """Fit how the rate, and how the emitters' luminosity, change with one of the table's columns.

    More detections at large x may mean more emitters there, or brighter ones. This fits both, and
    needs no luminosity prior. An object emits with probability θ, and an emitter's log10 L is
    normal, with a mean μ and a scatter σ::

        ln [θ / (1 − θ)] = rate_intercept + rate_slope × x
        μ = intercept + luminosity_slope × x
        σ = scatter × exp[scatter_slope × (x − mean x)]

        P(data) = ∏_detected θ · N(log L | μ, σ² + error²) · ∏_undetected (1 − θ p)

    Here p is the chance that an emitter reaches the object's threshold. The error is that of the
    flux and the distance, where the table has them. Errors on x are not used. Each adjusted
    column adds a slope of its own to the first two lines. If the survey has ``components``, θ and
    L are those of each unresolved star, and an object is as bright as its brightest.

    Parameters
    ----------
    survey : Survey
        From `read_survey` or `read_catalogue`. Five detections or more need a luminosity.
    column : str
        The name of x. It holds numbers or spectral types (M7 is 7, L0 is 10, T0 is 20), and no
        limits. Or it holds two categories, and x is 0 for the first in the table and 1 for the
        second. Objects with no value are left out, with a warning.
    adjust : str or sequence of str, optional
        Other columns to hold fixed, in both the rate and the luminosity. Each holds numbers,
        spectral types or categories, and ``"log:mass"`` is the log10 of the column ``mass``.
    same_scatter : bool, default False
        Whether one scatter serves at every x. That finds a real change more often, but takes a
        scatter that changes for a trend.
    log : bool, default False
        Whether x is the column's log10, as for a power law.
    all_emit : bool, default False
        Whether to fix θ at 1. That is censored regression, as in ASURV, and has one scatter.
        To take limits as they are printed, read the survey with ``snr`` equal to ``limit_sigma``.
    seed : int, default 0
        Of the posterior's draws.

    Returns
    -------
    Relation
        Print it to learn which of the two changes. It has ``table()``, ``plot()``,
        ``to_latex()`` and ``macros()``.

    Raises
    ------
    InputError
        If there are too few detections, a column is constant or holds limits, or x has more than
        two categories.

    Warns
    -----
    AssumptionWarning
        If the luminosities do not follow the model, if objects that differ in x overlap little in
        the adjusted columns, or if the fit has not converged.

    See Also
    --------
    fit_trend : The rate alone, where all emitters share a known luminosity prior.

    Notes
    -----
    The priors count each column in its own standard deviations, and L from the detections' mean
    logarithm, so that no unit matters. At the columns' means, the rate is flat from 0 to 1, μ is
    0 ± 2 dex, and σ is lognormal about 0.5 dex, within a factor of e. In a standard deviation, the
    slopes are 0 ± 2 ln odds, 0 ± 2 dex, and 0 ± 0.5 in ln σ.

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
    >>> round(relation.to_dict()["luminosity_slope"]["median"], 1)
    1.9
    """
    require_survey(survey, by_component=True)
    seed = whole(seed, "seed", least=0)
    all_emit = as_switch(all_emit, "all_emit")
    same_scatter = as_switch(same_scatter, "same_scatter")
    held = [] if adjust is None else list(dict.fromkeys(map(str, each(adjust, "adjust"))))
    survey._signal_for("A relation")

    with noting_caveats() as caveats:
        design = read_design(survey, column, held, log=log)
        _check(survey, design)
        solution = solve(survey, design, seed, all_emit=all_emit, same_scatter=same_scatter)
        for doubt, cure in doubts(solution).items():
            warn(f"{doubt} {cure}", AssumptionWarning, caveat=doubt)

    lower = None
    if (other := survey._lower_fluxes) is not None:
        lower = solve(other, design, seed, all_emit=all_emit, same_scatter=same_scatter)

    record = survey.provenance | {
        "against": design.covariate.column,
        "log": design.covariate.is_logarithm,
        "adjust": held,
        "same_scatter": same_scatter,
        "all_emit": all_emit,
        "seed": seed,
        "version": VERSION,
    }
    all_caveats = (*survey._caveats, *caveats)
    return Relation(solution.draws, solution.effective_draws, record, solution, lower, all_caveats)


def _check(survey: Survey, design: Design) -> None:
    """Refuse a survey that cannot be fitted, and warn of what would mislead the fit."""
    obstacle = why_not(survey, design.covariate)
    if obstacle is not None:
        raise InputError(
            f"{obstacle} Give the detections' fluxes and distances with {column_option('flux')} "
            f"and {column_option('distance')}, widen {option('where')}, or assume a luminosity "
            f"prior and fit the rate alone, with {_rate_alone()}."
        )
    warn_of_strays(survey, design.covariate, option("log", True))
    for held in design.adjusted:
        warn_of_strays(survey, held, option("adjust", f"log:{held.column}"))
    warn_of_calibration(survey)


def _rate_alone() -> str:
    return option("prior") if in_terminal() else "fit_trend"
