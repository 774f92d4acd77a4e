"""The forms that a luminosity prior may take: a name, bounds, a SciPy distribution or a table."""

from __future__ import annotations

import math
import os
from dataclasses import replace
from typing import TYPE_CHECKING, TypeAlias, TypeGuard

from occurrence._analysis.fit.bounds import NOT_FIXED, FitBounds
from occurrence._analysis.priors import from_scipy
from occurrence._analysis.priors.bounds import read_bounds
from occurrence._analysis.priors.from_scipy import FrozenDistribution, RandomVariable
from occurrence._catalogue.priors import NAMED_PRIORS
from occurrence._common.errors import InputError
from occurrence._common.options import option
from occurrence._common.types import TableLike
from occurrence._method.priors import Polyline, Prior, fit_two_pieces
from occurrence._reader.luminosities import read_luminosities
from occurrence._report.files import files_among
from occurrence._units.units import factor, parse_unit

if TYPE_CHECKING:
    from astropy.units import UnitBase

# TableLike includes any text.
PriorSpec: TypeAlias = Prior | FitBounds | FrozenDistribution | RandomVariable | TableLike

NEEDS_A_BOUND = "A fit needs a faint bound, as its rate is the share of objects above that bound."


def make_prior(
    spec: PriorSpec, *, unit: str | UnitBase | None = None, label: str | None = None
) -> Prior | FitBounds:
    """Make a luminosity prior: how bright an object is, given that it emits.

    The prior decides what a non-detection rules out, and its faint end defines an emitter. So the
    rate depends on it, and should be quoted with it. Every function that takes a prior takes
    a `spec` too: call this one to look at a prior, or to give it a `unit` or a `label`.

    Parameters
    ----------
    spec : str, path, table, SciPy distribution or Prior
        One of these:

        ``"fit:LO"`` or ``"fit:LO:HI"``
            Learn the luminosity function from the survey itself. The rate is then the share of
            objects above LO. Choose this unless you know the luminosities from elsewhere. Given
            ``"fit"`` alone, `estimate` suggests a bound.
        ``"loguniform:LO:HI"`` or ``"uniform:LO:HI"``
            Flat in log L, or in L, between your bounds.
        ``"km"``, ``"uniform"`` or ``"low"``
            The paper's priors, for radio emission from ultracool dwarfs and nothing else. ``"km"``
            is fitted to the known emitters, from 10^11.7 to 10^13.6 erg/s/Hz. ``"uniform"`` is
            flat in L between the same bounds, and ``"low"`` from 10^11.7 to 10^12.7.
        A SciPy distribution of L
            Continuous, and with its parameters, as in ``loguniform(1e12, 1e14)`` or
            ``Uniform(a=1e12, b=1e14)``. Give it bare numbers, as SciPy drops their units.
        A table of known emitters
            A path, a DataFrame or an astropy Table, with fluxes and distances, or with a column
            ``luminosity`` or ``log_luminosity``. Its limits are left out. Two straight pieces are
            fitted to its cumulative distribution, as for ``"km"``.

        A bound is written as ``1e12`` or ``10^12``. It may carry a unit, which a bare bound beside
        it shares: ``"fit:1e28 erg/s"``, ``"loguniform:1e4:1e7 Jy km/s pc2"``, ``"uniform:1%:5%"``.
        A luminosity is 4πd² times the flux, or the signal itself if that does not fade.
    unit : str or astropy unit, optional
        The unit of bare bounds, or of a SciPy distribution. The default is erg/s/Hz.
    label : str, optional
        What tables, figures and prose call it, such as ``"Paper II"``. This is plain text, not
        LaTeX. A result's provenance still records what the prior was made from.

    Returns
    -------
    Prior or FitBounds
        A `Prior` has ``sf(L)``, the share of emitters brighter than L, and ``ppf``, ``bounds``,
        ``unit`` and ``label``. Its luminosities are converted to its own ``unit``. A fit gives
        `FitBounds`, which holds no distribution.

    Raises
    ------
    InputError
        If `spec` is none of these, or its unit is not one of a luminosity.

    See Also
    --------
    estimate : The occurrence rate under a prior.
    compare_priors : The same under several.

    Examples
    --------
    >>> import occurrence
    >>> prior = occurrence.make_prior("loguniform:1e27:1e30 erg/s")
    >>> prior.unit, round(float(prior.sf(1e29)), 3)
    ('erg/s', 0.333)

    From a SciPy distribution in another unit:

    >>> from scipy import stats
    >>> prior = occurrence.make_prior(stats.lognorm(1, scale=5e5), unit="W/Hz")
    >>> prior.unit, round(float(prior.sf(5e12)), 3)
    ('erg/s/Hz', 0.5)

    From a DataFrame of known emitters:

    >>> import pandas as pd
    >>> known = pd.DataFrame({"log_luminosity": [12.0, 12.3, 12.4, 12.8, 13.0]})
    >>> [f"{bound:.0e}" for bound in occurrence.make_prior(known).bounds]
    ['1e+12', '1e+13']
    """
    unit_name = _unit_as_text(unit)
    prior = _from_any_form(spec, unit_name)
    if unit_name and not _takes_unit(spec) and factor(unit_name, prior.unit) != 1:
        raise InputError(
            f"unit={unit_name!r} is for bare bounds and SciPy distributions, and the prior "
            f"{prior.label} has its own. Leave it out. A table gives its unit in its header."
        )
    if label is None:
        return prior
    name = str(label).strip()
    if not name:
        raise InputError("The prior's label is blank. Give it a name, or leave the label out.")
    return replace(prior, label=name, _first_label=prior._spec)


def make_fixed_prior(spec: PriorSpec) -> Prior:
    """`make_prior`, for the questions that a fitted luminosity function cannot answer."""
    if is_fit_without_bound(spec):
        raise InputError(NOT_FIXED)
    return require_fixed(make_prior(spec))


def require_fixed(prior: Prior | FitBounds) -> Prior:
    """Refuse a fit."""
    if isinstance(prior, FitBounds):
        raise InputError(NOT_FIXED)
    return prior


def is_fit_without_bound(spec: object) -> bool:
    """Whether this is "fit", or "fit:LO" copied from the manual as it stands."""
    if not isinstance(spec, str) or _is_table(spec):
        return False
    return spec.replace(" ", "").lower() in ("fit", "fit:", "fit:lo", "fit:lo:hi")


def _from_any_form(spec: PriorSpec, unit: str | None) -> Prior | FitBounds:
    if isinstance(spec, Prior | FitBounds):
        return spec
    if from_scipy.is_random_variable(spec):
        return from_scipy.from_random_variable(spec, unit)
    if from_scipy.is_frozen_distribution(spec):
        return from_scipy.from_frozen_distribution(spec, unit)
    if isinstance(spec, str):
        prior = _from_text(spec, unit)
        if prior is not None:
            return prior
    if _is_table(spec):
        return _from_table(spec)
    given = option("prior", spec) if isinstance(spec, str) else f"The prior {spec!r}"
    raise InputError(
        f"{given} is not km, uniform, low, uniform:LO:HI, loguniform:LO:HI, fit:LO[:HI] or a file "
        "of luminosities."
    )


def _from_text(spec: str, unit: str | None) -> Prior | FitBounds | None:
    """The prior that a name and its bounds describe. None for other text, which may be a path."""
    if is_fit_without_bound(spec):
        raise InputError(
            f"{NEEDS_A_BOUND} Write it after a colon, with its unit, as in "
            '"fit:1e12 erg/s/Hz". Given a survey, estimate(survey, "fit") suggests one.'
        )
    name, *written = spec.split(":")
    name = name.strip().lower()

    if name in NAMED_PRIORS and not written:
        return NAMED_PRIORS[name]()
    if name == "uniform" and len(written) == 2:
        bounds, signal = read_bounds(spec, written, unit, from_zero=True)
        return Prior(spec, Polyline(bounds), signal, _shape="uniform")
    if name in ("loguniform", "log-uniform") and len(written) == 2:
        bounds, signal = read_bounds(spec, written, unit)
        return Prior(spec, Polyline(bounds, logarithmic=True), signal, _shape="log-uniform")
    if name == "fit" and len(written) in (1, 2):
        bounds, signal = read_bounds(spec, written, unit)
        bright = bounds[1] if len(bounds) == 2 else math.inf
        return FitBounds(spec, (bounds[0], bright), signal)
    return None


def _is_table(spec: object) -> TypeGuard[TableLike]:
    if isinstance(spec, str | os.PathLike):
        # Unlike Path.is_file, this does not fail on text that is too long for a path.
        return os.path.isfile(os.path.expanduser(spec))  # noqa: PTH111, PTH113
    return hasattr(spec, "columns")


def _from_table(table: TableLike) -> Prior:
    luminosities, signal, source = read_luminosities(table)
    faint = float(luminosities.min())
    bright = float(luminosities.max())
    label = f"fit to {source['input']} ({source['sha256'][:8]})"
    shape = f"fit to {len(luminosities):,} values"
    return Prior(label, fit_two_pieces(luminosities, faint, bright), signal, _shape=shape)


def _unit_as_text(unit: str | UnitBase | None) -> str | None:
    if unit is None or isinstance(unit, str):
        return unit
    text = str(unit) or "fraction"
    if parse_unit(text) != unit:  # text is read in any letter case, so mpc would become Mpc
        raise InputError(f"unit={text} cannot be used. Give one such as erg/s/Hz, W/Hz or erg/s.")
    return text


def _takes_unit(spec: PriorSpec) -> bool:
    """Bounds and SciPy distributions do. A named prior and a table have their own."""
    if isinstance(spec, str):
        return ":" in spec and not files_among([spec])
    return not isinstance(spec, Prior | FitBounds | os.PathLike) and not hasattr(spec, "columns")
