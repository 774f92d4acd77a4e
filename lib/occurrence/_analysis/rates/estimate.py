"""From a survey to its occurrence rate: survey → prior → completeness → posterior → warnings."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from occurrence._analysis.arguments import as_systems, require_survey
from occurrence._analysis.assumptions.warnings import try_fit, warn_of_assumptions, warn_of_prior
from occurrence._analysis.fit.bounds import FitBounds
from occurrence._analysis.fit.fitting import fit_samples
from occurrence._analysis.priors.forms import PriorSpec
from occurrence._analysis.priors.matching import fixed_prior_for, prior_for, read_to_suit
from occurrence._analysis.rates.differences import warn_of_differences
from occurrence._analysis.rates.posteriors import WHOLE, completeness_of, groups_of, posteriors_of
from occurrence._analysis.rates.rates import Rates, require_rates
from occurrence._common.arrays import Array
from occurrence._common.errors import Lookup, PriorWarning, noting_caveats, warn, whole
from occurrence._common.options import option
from occurrence._method.priors import Prior
from occurrence._survey.bins import Bins
from occurrence._survey.survey import Survey


def estimate(
    survey: Survey,
    prior: PriorSpec | None = None,
    *,
    by: str | None = None,
    bins: Bins | None = None,
    seed: int = 0,
) -> Rates:
    """Estimate the occurrence rate: the share of a survey's objects that emit, seen or not.

    An object's completeness p is the chance that it would have been detected, had it been an
    emitter. That follows from its noise, its distance and the luminosity `prior`. With
    k detections, and a flat prior on the rate θ, the posterior is::

        P(θ | data) ∝ θᵏ · ∏ (1 − θ pᵢ),   over the undetected objects i

    If the survey has ``components``, θ is the rate of each unresolved star, and an object of m
    stars is missed with probability (1 − θ p)^m. A fit cannot do that, and says so.

    Parameters
    ----------
    survey : Survey
        What `read_survey` makes of a file, a DataFrame or an astropy Table.
    prior : str, Prior, SciPy distribution or table, optional
        How bright the emitters are. The rate depends on it, so quote the two together.

        ``"fit:LO"``, as in ``"fit:1e28 erg/s"``
            Learn the luminosity function from the survey's own fluxes. The rate is then the share
            of objects above LO. Choose this unless you know the luminosities from elsewhere.
            ``"fit"`` alone is refused with a bound that the survey can support, ready to paste.
        ``"loguniform:LO:HI"`` or ``"uniform:LO:HI"``, as in ``"loguniform:1e27:1e30 erg/s"``
            Flat in log L, or in L, between your bounds.
        ``"km"``, ``"uniform"`` or ``"low"``
            The paper's priors, for radio emission from ultracool dwarfs and nothing else.
        A SciPy distribution of L, or a table of known emitters
            See `make_prior`.

        Bounds with no unit are in erg/s/Hz. The default is ``"km"``, which draws a warning for any
        survey but the paper's. A table with its own completeness column needs no prior.
    by : str, optional
        A column of the table. Each of its values is a group, which gets a rate of its own, and in
        a fit a luminosity function of its own. It must not come from the flux, as L_X / L_bol
        does: for the share above such a ratio, see `per` in `read_survey`, and `brighter`.
    bins : list of float, str or Quantity, optional
        Edges that divide the numbers in `by` into groups, such as ``[0, 1, 3]``.
    seed : int, default 0
        Seeds a fit, and the bootstrap of the plain detection rate.

    Returns
    -------
    Rates
        Print it for a summary. ``rates["all"]`` is the whole sample's `Posterior`, with its
        ``mode``, ``interval()`` and ``upper_limit()`` as fractions, and ``rates[name]`` is a
        group's. It also has ``table()``, ``plot()`` and ``to_latex()``.

    Raises
    ------
    InputError
        If the prior cannot be read, or has the wrong dimension for the survey's signal.

    Warns
    -----
    PriorWarning
        If the detections' fluxes contradict the prior, or a fit reaches far under the data.
    AssumptionWarning
        If the survey breaks an assumption of the method, or is too shallow to give a rate. Also if
        two groups differ under a fixed prior, but not once each has its own luminosities.

    See Also
    --------
    make_prior : All the forms of a prior.
    compare_priors : The same survey under several priors.
    brighter : The share of objects above a luminosity, with no prior.

    Examples
    --------
    Each object needs a flux and its noise, or an upper limit (3σ by default), and a distance.
    The headers give the units.

    >>> import occurrence
    >>> import pandas as pd
    >>> table = pd.DataFrame(
    ...     {
    ...         "name": ["a", "b", "c", "d", "e", "f"],
    ...         "flux_ujy": [120, 45, "<30", "<15", "<60", "<24"],
    ...         "rms_ujy": [10, 6, None, None, None, None],
    ...         "distance_pc": [10, 8, 12, 9, 20, 6],
    ...     }
    ... )
    >>> survey = occurrence.read_survey(table)
    >>> rates = occurrence.estimate(survey, "loguniform:1e12:1e14 erg/s/Hz")
    >>> rates["all"].quote()
    '48.0% (27.2–70.9%)'
    >>> rates.table().reset_index()[["group", "n", "detected", "mode", "low", "high"]].round(2)
      group  n  detected  mode   low  high
    0   all  6         2  0.48  0.27  0.71
    """
    require_survey(survey, by_component=True)
    if not isinstance(seed, np.random.Generator | None):  # which the bootstrap takes too
        seed = whole(seed, "seed", least=0)
    by = None if by is None else str(by)

    survey = read_to_suit(survey, prior)  # from here on, nothing goes back to the table's reading
    with noting_caveats() as caveats:
        rates = _rates_of(survey, prior, by, bins, seed)
    return replace(rates, _caveats=(*survey._caveats, *caveats))


def _rates_of(
    survey: Survey, prior: PriorSpec | None, by: str | None, bins: Bins | None, seed: int
) -> Rates:
    edges = survey._edges(by, bins)
    groups = groups_of(survey, by, edges)
    samples = WHOLE | groups
    adopted = _adopted_prior(survey, prior, groups)

    if isinstance(adopted, FitBounds):  # a fit finds the completeness along with the rate
        survey = as_systems(survey)
        posteriors = fit_samples(survey, adopted, samples, seed)
    else:
        completeness = completeness_of(survey, adopted)
        posteriors = posteriors_of(survey, completeness, samples)
    rates = Rates(survey, adopted, by, Lookup(posteriors), seed, edges)

    if prior is None and adopted is not None:
        _warn_of_default_prior(survey)
    _warn_of_doubts(rates, groups)
    return rates


def _warn_of_doubts(rates: Rates, groups: dict[str, Array]) -> None:
    """Of the prior, of the method's assumptions, and of a difference between groups."""
    survey, prior = rates.survey, rates.prior
    if not isinstance(prior, FitBounds):
        warn_of_prior(survey, prior, rates["all"].completeness, rates._check)
    warn_of_assumptions(survey, prior, rates.posteriors, groups)
    if rates.by is not None and isinstance(prior, Prior):
        warn_of_differences(survey, rates.by, rates.groups, groups)


def refit(rates: Rates) -> Rates:
    """Repeat an analysis with the luminosity function fitted, between the bounds of its prior.

    The two rates then count the same emitters, so their gap is owed to the prior's shape.

    Parameters
    ----------
    rates : Rates
        What `estimate` returns.

    Returns
    -------
    Rates
        Of the same survey and groups. Rates that are fitted already, or that have no fluxes to
        fit, come back as they are.

    Examples
    --------
    >>> import occurrence
    >>> rates = occurrence.estimate(occurrence.read_catalogue(), "loguniform:1e12:4e13")
    >>> occurrence.refit(rates).label
    'fit:1e+12:4e+13 erg/s/Hz'
    """
    require_rates(rates, by_component=True)
    prior = rates.prior
    if not isinstance(prior, Prior):
        return rates
    faint, bright = prior.bounds
    bounds = FitBounds(f"fit:{faint:.3g}:{bright:.3g} {prior.unit}", prior.bounds, prior.signal)
    return estimate(rates.survey, bounds, by=rates.by, bins=rates.bins, seed=rates.seed)


def fixed_estimate(survey: Survey, prior: PriorSpec | None, seed: int) -> Rates:
    """`estimate`, for the questions that a fitted luminosity function cannot answer."""
    require_survey(survey, by_component=True)
    survey = read_to_suit(survey, prior)
    if survey.flux_unit is not None:
        fixed_prior_for(survey, prior)  # refuses a fit, before it is run
    return estimate(survey, prior, seed=seed)


def _adopted_prior(
    survey: Survey, spec: PriorSpec | None, groups: dict[str, Array]
) -> Prior | FitBounds | None:
    """None for a survey that has its own completeness."""
    if survey.flux_unit is not None:
        return prior_for(survey, spec, groups.values())
    if spec is not None:
        message = "The prior is not used, as the table has its own completeness column."
        warn(message, PriorWarning, caveat="")
    return None


def _warn_of_default_prior(survey: Survey) -> None:
    if survey._background.suits_default_prior:
        return
    warn(
        f"No {option('prior')} was given, so this uses km, which describes radio emission from "
        f"ultracool dwarfs. For anything else, give your own: the rate depends on it. {try_fit()}",
        PriorWarning,
        caveat="The prior km describes radio emission from ultracool dwarfs, and nothing else.",
    )
