"""Occurrence rates from detections and upper limits, after Kao & Shkolnik (arXiv:2306.16460).

The names below are the public interface; docs/api.md describes them.
"""

from occurrence._beyond.brightness import brighter_than
from occurrence._beyond.planning import plan
from occurrence._beyond.trend import fit_trend
from occurrence._campaign import simulate
from occurrence._errors import InputError, SurveyWarning
from occurrence._method.bootstrap import DetectionRate
from occurrence._method.comparison import Difference, bayes_factor
from occurrence._method.posterior import Posterior
from occurrence._paper.catalogue import read_catalogue
from occurrence._prior_spec import completeness, make_prior
from occurrence._rates import VERSION, estimate
from occurrence._read_survey import read_survey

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
