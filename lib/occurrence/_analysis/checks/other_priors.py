"""Other luminosity priors within the bounds of the adopted one."""

from occurrence._analysis.fit.joint_posterior import JointPosterior
from occurrence._analysis.rates.rates import Rates
from occurrence._common.arrays import Array
from occurrence._method.priors import Polyline, Prior, fit_two_pieces

NO_FLUXES = "This needs fluxes, and the table has its own completeness instead."


def fixed_prior(rates: Rates) -> Prior | None:
    """The prior itself, or for a fit, the mean of the functions that it found."""
    if isinstance(rates.prior, Prior):
        return rates.prior
    whole = rates["all"]
    if rates.prior is not None and isinstance(whole, JointPosterior):
        return Prior("as fitted", whole._mean_function(), rates.prior.signal)
    return None


def reshaped(prior: Prior, *, logarithmic: bool, faint_dex: float = 0) -> Prior:
    """A uniform or log-uniform prior with the same bounds, or with the faint one moved."""
    faint, bright = prior.bounds
    distribution = Polyline((faint * 10**faint_dex, bright), logarithmic=logarithmic)
    name = "log-uniform" if logarithmic else "uniform"
    return Prior(name, distribution, prior.signal)


def refitted(prior: Prior, luminosities: Array) -> Prior:
    """Two straight pieces through these luminosities, pinned to the same bounds."""
    faint, bright = prior.bounds
    return Prior("refitted", fit_two_pieces(luminosities, faint, bright), prior.signal)
