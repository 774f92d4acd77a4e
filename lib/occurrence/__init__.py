"""Occurrence rates from detections and upper limits, after Kao & Shkolnik (arXiv:2306.16460).

The names below are the public interface; docs/api.md describes them.
"""

from occurrence._analysis.campaign import simulate
from occurrence._analysis.luminosities import brighter_than
from occurrence._analysis.plan import plan
from occurrence._analysis.priors import completeness, make_prior
from occurrence._analysis.rates import VERSION, estimate
from occurrence._analysis.trend import fit_trend
from occurrence._catalogue.observations import read_catalogue
from occurrence._method.bootstrap import DetectionRate
from occurrence._method.distribution import Difference
from occurrence._method.errors import InputError, SurveyWarning
from occurrence._method.posterior import Posterior, bayes_factor
from occurrence._survey.read import read_survey

__version__ = VERSION
__all__ = [
    "DetectionRate",
    "Difference",
    "InputError",
    "Posterior",
    "SurveyWarning",
    "bayes_factor",
    "brighter_than",
    "completeness",
    "estimate",
    "fit_trend",
    "make_prior",
    "plan",
    "read_catalogue",
    "read_survey",
    "simulate",
]
