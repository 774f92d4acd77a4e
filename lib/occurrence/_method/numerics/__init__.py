"""How the method's integrals, peaks and intervals are computed: one algorithm a file.

In the order in which a survey meets them::

    quadrature.py    the completeness integral, from kink to kink of the prior
    mode.py          the peak of the likelihood, by Newton's method
    chebyshev.py     the posterior near its peak, from 44 values of the likelihood
    curves.py        the CDF and quantiles of densities on a grid
    intervals.py     their highest-density intervals
    convolution.py   the density of a difference

The validation analyses 240,000 surveys, so most arrays here hold one survey a row.
"""
