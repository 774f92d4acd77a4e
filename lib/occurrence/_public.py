"""The public interface: every name that `occurrence` offers, loaded when one is first used."""

from typing import TYPE_CHECKING

import occurrence.paper as paper
from occurrence._analysis.brighter.prior_check import PriorCheck, check_prior
from occurrence._analysis.brighter.result import Brighter, brighter
from occurrence._analysis.brighter.shares import brighter_than
from occurrence._analysis.checks.band_coverage import BandCoverage, band_coverage
from occurrence._analysis.checks.fit_coverage import FitCoverage, fit_coverage
from occurrence._analysis.checks.influence import Influence, influence
from occurrence._analysis.checks.self_prior import SelfPrior, self_prior
from occurrence._analysis.checks.sensitivity import Sensitivity, sensitivity
from occurrence._analysis.fit.bounds import FitBounds
from occurrence._analysis.planning.follow_up import FollowUp
from occurrence._analysis.planning.plan import Plan, plan
from occurrence._analysis.priors.completeness import completeness
from occurrence._analysis.priors.forms import make_prior
from occurrence._analysis.rates.by_prior import RatesByPrior, compare_priors
from occurrence._analysis.rates.estimate import estimate, refit
from occurrence._analysis.rates.luminosity_function import LuminosityFunction, luminosity_function
from occurrence._analysis.rates.rates import Rates
from occurrence._analysis.relation.fitting import fit_relation
from occurrence._analysis.relation.result import Relation
from occurrence._analysis.simulation.campaign import simulate
from occurrence._analysis.sweep.result import Sweep, gather
from occurrence._analysis.trend.bayes_factors import Models, bayes_factor, compare_models
from occurrence._analysis.trend.fitting import fit_trend
from occurrence._analysis.trend.result import Trend
from occurrence._catalogue.load import load_survey
from occurrence._catalogue.read import read_catalogue
from occurrence._common.errors import (
    AssumptionWarning,
    InputError,
    PriorWarning,
    SurveyWarning,
    TableWarning,
)
from occurrence._method.bootstrap import DetectionRate
from occurrence._method.difference import Difference
from occurrence._method.posterior import Posterior
from occurrence._method.priors import Prior
from occurrence._reader.preview import Preview
from occurrence._reader.read import read_survey
from occurrence._report.notebook import Report
from occurrence._report.paths import DATA, VERSION
from occurrence._report.result import Result, Unanswered
from occurrence._survey.survey import Survey

if TYPE_CHECKING:  # __init__.py loads it only on request
    import occurrence.plain as plain

__version__ = VERSION
__all__ = [
    "DATA",
    "AssumptionWarning",
    "BandCoverage",
    "Brighter",
    "DetectionRate",
    "Difference",
    "FitBounds",
    "FitCoverage",
    "FollowUp",
    "Influence",
    "InputError",
    "LuminosityFunction",
    "Models",
    "Plan",
    "Posterior",
    "Preview",
    "Prior",
    "PriorCheck",
    "PriorWarning",
    "Rates",
    "RatesByPrior",
    "Relation",
    "Report",
    "Result",
    "SelfPrior",
    "Sensitivity",
    "Survey",
    "SurveyWarning",
    "Sweep",
    "TableWarning",
    "Trend",
    "Unanswered",
    "band_coverage",
    "bayes_factor",
    "brighter",
    "brighter_than",
    "check_prior",
    "compare_models",
    "compare_priors",
    "completeness",
    "estimate",
    "fit_coverage",
    "fit_relation",
    "fit_trend",
    "gather",
    "influence",
    "load_survey",
    "luminosity_function",
    "make_prior",
    "paper",
    "plain",
    "plan",
    "read_catalogue",
    "read_survey",
    "refit",
    "self_prior",
    "sensitivity",
    "simulate",
]
