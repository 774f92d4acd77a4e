"""Is it the rate that changes with a property, or the luminosity?

`fitting` holds the steps. Read the `design`, which is the `covariate` x and any columns to hold
fixed. Then find the `solution`: put the `luminosities` into the `model`, draw from its posterior,
and look for `misfits`. The `result` has its `words`, `table`, `macros` and `figure`.

`rates/differences.py` uses the same model, to check a difference between two groups.
"""
