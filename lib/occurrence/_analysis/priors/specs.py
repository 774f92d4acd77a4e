"""The ways to name a luminosity prior."""

import os
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any, Protocol

import numpy as np
from numpy.typing import ArrayLike

from occurrence._analysis.arguments import amount
from occurrence._analysis.fit.bounds import NOT_FIXED, FitBounds
from occurrence._catalogue.priors import NAMED_PRIORS
from occurrence._common.arrays import plain
from occurrence._common.errors import InputError, positive
from occurrence._common.quantities import as_numbers, unit_of
from occurrence._common.types import TableLike
from occurrence._method.completeness import chance_above
from occurrence._method.distances import DISTANCE_ROLES, Distances
from occurrence._method.priors import Polyline, Prior, fit_two_pieces
from occurrence._method.signals import FLUX_DENSITY, FRACTION, Signal
from occurrence._report.files import files_among
from occurrence._survey.columns.fading import luminosity_factor, signal_with_luminosity
from occurrence._survey.columns.units import factor, parse_unit, split_number
from occurrence._survey.luminosities import read_luminosities
from occurrence._survey.survey import Survey, suited_to


class ScipyDistribution(Protocol):
    """A continuous SciPy distribution with its parameters, of the older kind or the newer."""

    def pdf(self, x: ArrayLike, /) -> ArrayLike: ...


PriorSpec = Prior | FitBounds | ScipyDistribution | TableLike  # TableLike includes any text


@dataclass(frozen=True)
class _RandomVariable:
    """One of SciPy's newer distributions, under the older names."""

    variable: Any

    def sf(self, luminosity: ArrayLike) -> Any:
        return self.variable.ccdf(luminosity)

    def ppf(self, quantile: ArrayLike) -> Any:
        return self.variable.icdf(quantile)


def make_prior(spec: Any, *, unit: Any = None) -> Prior | FitBounds:
    """A luminosity prior from any of these:

    - `"km"`, `"uniform"` or `"low"`: the paper's, for radio emission from ultracool dwarfs;
    - `"uniform:LO:HI"` or `"loguniform:LO:HI"`, where a bound may carry a unit;
    - `"fit:LO"` or `"fit:LO:HI"`, to learn the luminosity function from the survey itself;
    - a SciPy distribution, as in `loguniform(1e12, 1e14)` or `Uniform(a=1e12, b=1e14)`;
    - a table of luminosities, to which two straight pieces are fitted as for `"km"`.

    Bare bounds and SciPy distributions are in `unit`, which is text or an astropy unit, or else
    in erg/s/Hz.
    """
    unit = _as_text(unit)
    prior = _from_spec(spec, unit)
    if unit and not _takes_unit(spec) and factor(unit, prior.unit) != 1:
        raise InputError(
            f"unit={unit!r} is for bare bounds and SciPy distributions, and the prior "
            f"{prior.label} has its own. Leave it out. A table gives its unit in its header."
        )
    return prior


def _as_text(unit: Any) -> str | None:
    if unit is None or isinstance(unit, str):
        return unit
    text = str(unit) or "fraction"
    if parse_unit(text) != unit:  # text is read in any letter case, so MW would become mW
        raise InputError(f"unit={text} cannot be used. Give one such as erg/s/Hz, W/Hz or erg/s.")
    return text


def _takes_unit(spec: Any) -> bool:
    if isinstance(spec, str):
        return ":" in spec and not files_among([spec])
    return not isinstance(spec, Prior | FitBounds | os.PathLike) and not hasattr(spec, "columns")


def _from_spec(spec: Any, unit: str | None) -> Prior | FitBounds:
    if isinstance(spec, Prior | FitBounds):
        return spec
    if hasattr(spec, "ccdf") and hasattr(spec, "icdf"):
        name = getattr(spec, "__name__", type(spec).__name__)
        median = None if isinstance(spec, type) else spec.median()
        if median is None or np.ndim(median) or not np.isfinite(spec.pdf(median)):
            raise InputError(
                f"SciPy's {name} is no prior as it stands: give one continuous distribution with "
                "its parameters, as in Uniform(a=1e12, b=1e14)."
            )
        return Prior(f"SciPy {name}", _RandomVariable(spec), *_in_our_units(unit))
    if hasattr(spec, "sf") and hasattr(spec, "ppf"):
        if not hasattr(spec, "pdf") or callable(spec):
            raise InputError(
                "A SciPy prior must be continuous and frozen, as in loguniform(1e12, 1e14)."
            )
        parameters = [*getattr(spec, "args", ()), *getattr(spec, "kwds", {}).values()]
        if any(unit_of(parameter) is not None for parameter in parameters):
            raise InputError(
                "SciPy drops the unit of a Quantity. Give it bare numbers, and name their unit, "
                'as in make_prior(loguniform(1e5, 1e7), unit="W/Hz").'
            )
        name = getattr(getattr(spec, "dist", None), "name", "distribution")
        return Prior(f"SciPy {name}", spec, *_in_our_units(unit))
    if isinstance(spec, str):
        shape, *bounds = (part.strip() for part in spec.split(":"))
        if shape.lower() in NAMED_PRIORS and not bounds:
            return NAMED_PRIORS[shape.lower()]()
        if shape.lower() in ("uniform", "loguniform", "log-uniform") and len(bounds) == 2:
            logarithmic = shape.lower() != "uniform"
            ends, signal = _bounds(spec, bounds, unit, from_zero=not logarithmic)
            name = "log-uniform" if logarithmic else "uniform"
            return Prior(spec, Polyline(ends, logarithmic=logarithmic), signal, _shape=name)
        if shape.lower() == "fit" and len(bounds) in (1, 2):
            ends, signal = _bounds(spec, bounds, unit)
            return FitBounds(spec, (ends[0], ends[1] if len(ends) == 2 else np.inf), signal)
    is_file = isinstance(spec, str | os.PathLike) and os.path.isfile(Path(spec).expanduser())  # noqa: PTH113
    if not (is_file or hasattr(spec, "columns")):
        raise InputError(
            f"--prior {spec!r} is not km, uniform, low, uniform:LO:HI, loguniform:LO:HI, "
            "fit:LO[:HI] or a file of luminosities."
        )
    values, signal, source = read_luminosities(spec)
    fit = fit_two_pieces(values, float(values.min()), float(values.max()))
    return Prior(f"fit to {source['input']} ({source['sha256'][:8]})", fit, signal)


def _in_our_units(unit: str | None) -> tuple[Signal, float]:
    if not unit:
        return FLUX_DENSITY, 1.0
    signal = signal_with_luminosity(unit)
    if signal is None:
        raise InputError(
            f"--prior: {unit!r} is no unit, or has the wrong dimension for a luminosity. Use a "
            "flux times an area, such as erg/s/Hz, erg/s or Jy km/s pc2, or the unit of a signal "
            "that does not fade with distance, such as earthMass or %."
        )
    return signal, factor(unit, signal.luminosity_unit) or 1.0


def _parts(text: str, option: str) -> tuple[Any, str]:
    """A luminosity's number, and its unit if it has one."""
    parts = split_number(text)
    if parts is None:
        raise InputError(f"{option}: write each bound as a number, such as 1e12 or 10^12.")
    return parts


def luminosity_in(survey: Survey, given: Any) -> float:
    """In the signal's own unit of luminosity, which a bare number is taken to have."""
    signal = survey._signal_for("--above")
    if unit_of(given) is not None:
        return amount(given, "--above", signal.luminosity_unit)
    if not isinstance(given, str):
        given = as_numbers(given, "--above").tolist()
    number, unit = _parts(str(given), f"--above {given!r}")
    if signal == FRACTION and not unit and not _has_plain_fractions(survey):
        raise InputError(
            f'--above {given!r} needs its unit, as in "{given}%" or "{given} fraction".'
        )
    if (scale := luminosity_factor(unit, signal) if unit else 1) is None:
        raise InputError(f"--above {given!r}: give a unit like {signal.luminosity_unit}.")
    return scale * positive(number, "--above")


def _bounds(
    spec: str, bounds: list[str], unit: str | None, *, from_zero: bool = False
) -> tuple[tuple[float, ...], Signal]:
    """One bound or two. A bare one has the other's unit."""
    parts, values, signals = [_parts(bound, f"--prior {spec!r}") for bound in bounds], [], []
    for number, own_unit in parts:
        signal, scale = _in_our_units(own_unit or parts[-1][1] or parts[0][1] or unit)
        values.append(scale * positive(number, "A bound of --prior", or_zero=from_zero))
        signals.append(signal)
    values[0] *= factor(signals[0].luminosity_unit, signal.luminosity_unit) or np.nan
    if len(values) == 2 and not values[0] < values[1]:
        raise InputError(
            f"--prior {spec!r}: give the faint bound first, and both in one dimension."
        )
    return tuple(values), signal


def _has_plain_fractions(survey: Survey) -> bool:
    """Beside a column in per cent, a bare number could be in either."""
    units = (column.unit for column in survey._rows.roles.values())
    return all(factor(unit, "fraction") in (1, None) for unit in units)


def require_fixed(prior: Prior | FitBounds) -> Prior:
    """For the questions that a fitted luminosity function cannot answer."""
    if isinstance(prior, FitBounds):
        raise InputError(NOT_FIXED)
    return prior


def survey_for(survey: Survey, spec: Any) -> Survey:
    """The survey, read again if the prior's unit shows that its signal is of the other kind."""
    if spec is None or not survey._rows.could_be_either:
        return survey
    return suited_to(survey, make_prior(spec).unit)


def prior_for(survey: Survey, spec: Any) -> Prior | FitBounds:
    """The prior that `spec` names, once we know that it fits the survey's kind of signal."""
    signal = survey._signal_for("A luminosity prior")
    prior = make_prior("km" if spec is None else spec)
    if (
        signal == FRACTION
        and prior.signal == FLUX_DENSITY
        and max(filter(np.isfinite, prior.bounds)) <= 1
    ):
        prior = replace(prior, signal=FRACTION) if _has_plain_fractions(survey) else prior
    scale = luminosity_factor(prior.unit, signal) if prior.signal != signal else 1.0
    if scale is None:
        example = "LO%:HI%" if signal == FRACTION else f"LO:HI {signal.luminosity_unit}"
        raise InputError(
            f"The prior {prior.label} has the wrong dimension: it is in {prior.unit}, and this "
            f"survey's {signal.name} needs one in {signal.luminosity_unit}. "
            f'Give --prior "{"fit" if isinstance(prior, FitBounds) else "loguniform"}:{example}".'
        )
    return prior if prior.signal == signal else prior._converted(signal, scale)


def completeness(rms: ArrayLike, prior: Any, *, snr: float = 4, **distance: ArrayLike) -> Any:
    """The chance of detecting an emitter: p = ∫ P(x) · P(L ≥ snr · 4πx² · rms) dx.

    `rms` is in µJy for a prior in erg/s/Hz. The distance comes as `parallax` and `parallax_err`
    in mas, `distance` and `distance_err` in pc, or `distance_min` and `distance_max` in pc.
    A `redshift` beside them gives the luminosity its factor of 1 + z. All of them broadcast,
    with NaN or a mask where an object is placed in another way.
    """
    prior = require_fixed(make_prior(prior))
    if set(distance) - {*DISTANCE_ROLES, "redshift"}:
        raise InputError(f"Give the distance as {', '.join(DISTANCE_ROLES)}; got {list(distance)}.")
    units = {role: "mas" if "parallax" in role else "pc" for role in distance}
    if "redshift" in distance:
        units["redshift"] = "fraction"
    given: dict[str, Any] = {"rms": rms, **distance}
    for name, unit in (units | {"rms": prior.signal.flux_unit}).items():
        given[name] = as_numbers(given[name], name, parse_unit(unit), blanks=True)
    noise, *arrays = np.broadcast_arrays(*given.values())
    flat = {role: values.ravel() for role, values in zip(distance, arrays, strict=True)}
    if "redshift" in flat:
        flat["redshift"] = np.nan_to_num(flat["redshift"])
    if not (noise > 0).all() or any((v < 0).any() for r, v in flat.items() if r != "parallax"):
        raise InputError(
            "Each rms must be given and positive, and a distance or an error must not be negative."
        )
    p = chance_above(
        positive(snr, "snr") * noise.ravel(), Distances.of((noise.size,), **flat), prior
    )
    if np.isnan(p).any():
        raise InputError("Each object needs a parallax, a distance, or a range from near to far.")
    return plain(p.reshape(noise.shape))
