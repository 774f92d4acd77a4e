"""The mathematics of Kao & Shkolnik (arXiv:2306.16460), on NumPy arrays.

Each object emits with probability θ. If it emits, we detect it with probability p::

    p = ∫ P(x) · P(L ≥ snr · 4π x² · rms) dx                    completeness.py
    P(data | θ) = Π_detected θ p · Π_undetected (1 − θ p)       likelihood.py

`occurrence/plain.py` has just that, on one page. This folder is the same method made fast and
general, and `estimate` calls it through `_analysis/rates/posteriors.py`. Read it in this order; the
numbers are those of the paper's equations.

The rate of one sample::

    likelihood.py        1–15     the likelihood of θ
    posterior.py                  the posterior of θ under a flat prior: `Posterior`
    summaries.py                  its quantiles and highest-density intervals
    hidden_emitters.py            which of the undetected objects emit, and how many
    multiples.py                  past the paper: objects of several unresolved stars

Each object's completeness::

    completeness.py      16–18    p, the chance of detecting an emitter
    signals.py           6        from a flux and a distance to a luminosity
    distances.py         19, 20   P(x): a Gaussian in parallax or in distance, or a range
    priors.py            21, 22   P(L): the luminosities of emitters

The rest of the paper::

    factors.py           23–28    P(d), P(rms) and P(σ_d), which cancel in the posterior
    difference.py        31       the difference of two rates
    policy.py                     which observation of an object counts
    bootstrap.py                  the plain detection rate, to compare with
    suites.py                     how a survey is simulated
    simulation.py                 many simulated surveys, and how often the intervals hold

One folder holds no astronomy that is not stated above, and can be skipped::

    numerics/                     computes these integrals, peaks and intervals

Imports run one way. The likelihood, signals and priors come first, then `numerics/`, which works on
them, and then the completeness, the posterior and all that uses those.
"""
