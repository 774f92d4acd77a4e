"""Recomputing the paper: its tables and figures, and ours beside its published numbers."""

from occurrence.paper._priors import constant_factors, luminosities, mixtures
from occurrence.paper._rates import errata, observations, rates_table, subsets
from occurrence.paper._scoreboard import H_ALPHA, quoted, scoreboard
from occurrence.paper._validation import Validation, draw_targets, validate

__all__ = [
    "H_ALPHA", "Validation", "constant_factors", "draw_targets", "errata", "luminosities",
    "mixtures", "observations", "quoted", "rates_table", "scoreboard", "subsets", "validate",
]  # fmt: skip
