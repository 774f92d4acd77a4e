"""How far can a rate be trusted? These checks are run only when they are asked for.

    sensitivity      the rate with one assumption changed at a time
    influence        the rate with one object left out at a time
    self_prior       the bias of a prior that is built from a survey's own detections
    band_coverage    how often the band of the share brighter than L holds the truth
    fit_coverage     how often a fit, and a fixed prior, hold the truth

The last three simulate surveys like the user's, with `mock_surveys`.
"""
