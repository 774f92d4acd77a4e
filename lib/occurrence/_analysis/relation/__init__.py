"""Is it the rate that changes with a property, or the luminosity?

`fitting` holds the steps: read the `covariate`, put the `luminosities` into the `model`, find its
`peak`, run the `sampler`, and look for `misfits`. The `result` has its `words` and its `figure`.
"""
