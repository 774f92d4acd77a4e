"""Recomputing the paper: its tables and figures, and ours beside its published numbers.

Notebooks 1 to 5 use it, as ``from occurrence import paper``. ``H_ALPHA`` holds the counts of Hα
emitters that the paper's discussion takes from Pineda et al. (2016), as (found, observed).
"""

from occurrence.paper._errata import Errata, errata
from occurrence.paper._luminosities import Luminosities, luminosities
from occurrence.paper._mixtures import Mixtures, constant_factors, draw_targets, mixtures
from occurrence.paper._observations import ObservationTable, observations, subsets
from occurrence.paper._quoted import H_ALPHA, quoted
from occurrence.paper._rates import SampleRates, rates_table
from occurrence.paper._scoreboard import Scoreboard, scoreboard
from occurrence.paper._validation import Validation, validate

__all__ = [
    "H_ALPHA",
    "Errata",
    "Luminosities",
    "Mixtures",
    "ObservationTable",
    "SampleRates",
    "Scoreboard",
    "Validation",
    "constant_factors",
    "draw_targets",
    "errata",
    "luminosities",
    "mixtures",
    "observations",
    "quoted",
    "rates_table",
    "scoreboard",
    "subsets",
    "validate",
]
