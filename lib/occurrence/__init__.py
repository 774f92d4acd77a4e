"""Occurrence rates from detections and upper limits, after Kao & Shkolnik (arXiv:2306.16460).

A detection rate undercounts, since some emitters were too faint or too far to be seen. This
library corrects for each object's depth and distance. It needs a table with a row for each object,
and a prior on the luminosities of emitters: here log-uniform from 10¹² to 10¹⁴ erg s⁻¹ Hz⁻¹.

>>> import occurrence
>>> import pandas as pd
>>> table = pd.DataFrame({"flux_uJy": [310, 95, 4, -6, 11, 2], "rms_uJy": [9, 8, 10, 9, 12, 8],
...                       "distance_pc": [9, 12, 6, 15, 20, 11]})
>>> rates = occurrence.estimate(occurrence.read_survey(table), "loguniform:1e12:1e14")
>>> rates["all"].quote()
'53.1% (30.8–77.7%)'

A result prints itself, and has ``table()``, ``plot()`` and ``to_latex()``. Rates are fractions in
attributes. An argument may be an astropy Quantity, which is converted to the unit that it needs.
For more, ask for help on any name below, as in ``help(occurrence.read_survey)``.

The rate of a survey::

    read_survey          a file, DataFrame or astropy Table becomes a Survey, of fluxes or ratios
    Survey               its preview() and plot() show how the table was read
    read_catalogue       the paper's 178 ultracool dwarfs and any that you add, as a Survey
    estimate             the rate, of the whole survey or by group
    make_prior           the forms that a luminosity prior may take

The method, piece by piece::

    plain                all of it on one page, to read or to copy
    completeness         the chance of detecting an object, if it emits
    Posterior            the rate, from detections and completeness
    Difference           one rate less another
    DetectionRate        detections over objects, uncorrected

How far to trust a rate::

    compare_priors       the rate under several priors
    gather               the rates of several runs of a notebook, in one table
    check_prior          whether the detections' fluxes agree with the prior
    refit                the rate with the luminosity function fitted too
    sensitivity          how the rate moves with each choice
    influence            how it moves with each object
    simulate             its bias and scatter, in simulated surveys
    self_prior, fit_coverage, band_coverage
                         simulations that test fitted priors and their intervals

Other questions::

    luminosity_function  how bright the emitters are
    brighter, brighter_than
                         the share above a luminosity, with no prior
    fit_relation         whether it is the rate or the luminosity that changes with a property
    fit_trend            the rate alone against a property, under a luminosity prior
    bayes_factor, compare_models
                         the evidence for one rate, a rate for each group, or a trend
    plan, FollowUp       what to observe next, and what it would gain

What these return, for annotations and for help::

    Result               what every result can do
    Rates, RatesByPrior, Preview, Sweep, PriorCheck, Sensitivity, Influence, SelfPrior,
    FitCoverage, BandCoverage, LuminosityFunction, Brighter, Relation, Trend, Models, Plan
    Unanswered           the reason why a survey cannot answer, in place of any of them

`paper` recomputes the paper's tables and figures. `load_survey` and `Report` serve the notebooks.
Bad input raises `InputError`, and suspect input gives a `SurveyWarning`.
"""

from importlib import import_module
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from occurrence._public import *  # noqa: F403


def __getattr__(name: str) -> object:
    """The library loads when it is first used, so that `occurrence --help` need not wait."""
    if name == "plain":  # apart from the rest, which does without the slow import of scipy.stats
        return import_module("occurrence.plain")
    describes_package = name in ("__all__", "__version__")
    if describes_package or not name.startswith("_"):
        public = import_module("occurrence._public")
        # While it is still loading, it has no __all__.
        if describes_package or name in getattr(public, "__all__", ()):
            return getattr(public, name)
    raise AttributeError(f"module 'occurrence' has no attribute {name!r}")


def __dir__() -> list[str]:
    """The public names, for help() and for tab completion."""
    return list(import_module("occurrence._public").__all__)
