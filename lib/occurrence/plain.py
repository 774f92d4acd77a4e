"""The method of Kao & Shkolnik (arXiv:2306.16460) on one page, to read or to copy.

An object emits with probability θ. An emitter is detected with probability p, its completeness: an
average over its distance x, and over a prior on its luminosity L. With a flat prior on θ::

    p = ∫ P(x) · P(L ≥ snr · 4π x² · rms) dx
    P(θ | data) ∝ Π_detected θ p · Π_undetected (1 − θ p)
"""

import numpy as np
from scipy.special import softmax
from scipy.stats.distributions import rv_frozen

__all__ = ["completeness", "rate"]

Values = list[float] | np.ndarray  # one for each object
CM_PER_PC = 3.0856775814913674e18
CGS_PER_MICROJANSKY = 1e-29
GRID = (np.arange(200_000) + 0.5) / 200_000  # the middles of equal steps from 0 to 1


def completeness(
    rms: float, prior: rv_frozen, place: rv_frozen, *, parallax: bool = False, snr: float = 4.0
) -> float:
    """The chance p of detecting one object, if it emits.

    Parameters
    ----------
    rms : float
        The noise of the observation, in µJy.
    prior : scipy.stats distribution
        The luminosities of emitters, in erg/s/Hz. A `Prior` will do too.
    place : scipy.stats distribution
        The distance in pc: ``norm(value, error)``, or ``uniform(nearest, width)`` for a range.
    parallax : bool, default False
        Whether `place` is of the parallax, in mas, instead.
    snr : float, default 4
        The threshold of detection, in units of the rms.

    Returns
    -------
    float
        The completeness, from 0 to 1.

    Examples
    --------
    >>> from occurrence.plain import completeness
    >>> from scipy.stats import norm, uniform
    >>> round(completeness(20, uniform(0, 4e13), norm(50, 5), parallax=True), 4)
    0.0878
    """
    x = place.ppf(GRID)  # equally likely places, so the integral is a mean
    if parallax:
        x = 1000 / x
    faintest = snr * 4 * np.pi * (x * CM_PER_PC) ** 2 * rms * CGS_PER_MICROJANSKY
    bright_enough = np.where(x <= 0, 0, prior.sf(faintest))  # a negative x is out of reach
    return float(bright_enough.mean())


def rate(detected: Values, p: Values, level: float = 0.683) -> tuple[float, float, float]:
    """The most probable rate θ, and its highest-density interval.

    Parameters
    ----------
    detected : array_like of bool
        Whether each object was detected.
    p : array_like
        Each object's completeness.
    level : float, default 0.683
        The probability within the interval.

    Returns
    -------
    tuple of float
        The mode, and the low and high ends of the interval: fractions, to about 10⁻⁵.

    Examples
    --------
    >>> from occurrence.plain import rate
    >>> [round(value, 3) for value in rate([True, False, False, False], [1, 1, 1, 0])]
    [0.333, 0.144, 0.57]
    """
    if not (0 < level < 1 and np.isin(detected, [0, 1]).all()):
        raise ValueError("detected takes True or False, and level a fraction such as 0.683.")
    theta = GRID
    log_likelihood = np.zeros_like(theta)
    for is_detected, p_object in zip(np.asarray(detected), np.asarray(p), strict=True):
        if is_detected:
            log_likelihood += np.log(theta)  # its p is a constant factor, which cancels
        elif 0 <= p_object <= 1:
            log_likelihood += np.log(1 - theta * p_object)
        else:
            raise ValueError(f"A non-detection needs a completeness from 0 to 1, not {p_object}.")
    posterior = softmax(log_likelihood)  # exp, divided by its sum

    # Take the most probable rates first, until they hold enough of the probability.
    order = np.argsort(-posterior, kind="stable")
    last = np.searchsorted(posterior[order].cumsum(), level)
    inside = theta[order[: last + 1]]
    return float(inside[0]), float(inside.min()), float(inside.max())
