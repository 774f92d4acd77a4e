"""How `fit/`, `relation/` and `trend/` draw from a posterior: find its `peak`, then `sampler`.

Each gives a function from parameters, a row for each draw, to ln (prior × likelihood).
"""
