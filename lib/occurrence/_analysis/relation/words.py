"""What is said of a relation: which of the two changes, and what could have been found."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np
from scipy.special import expit, logit

from occurrence._analysis.relation.model import PRIOR_WIDTHS
from occurrence._analysis.relation.slopes import direction, least_found
from occurrence._common import notation
from occurrence._common.arrays import central, decimals
from occurrence._common.options import option

if TYPE_CHECKING:
    from occurrence._analysis.relation.result import Relation

_VERBS = {1: "rises", -1: "falls"}
_MISFITS = {
    "curvature": "their mean is curved",
    "widening": "their scatter changes along it",
    "skew": "their scatter is skewed",
}
_WHOLE_RANGE = 9.0  # ln odds: a rate that goes from 1% to 99%


def relation_words(relation: Relation) -> list[str]:
    """The verdict, the size of each change, and any doubts."""
    words = [verdict(relation), _on_luminosity(relation)]
    if relation._has_rate:
        words.append(_on_rate(relation))
    if relation._lower is not None:
        opening = relation._survey._background.with_lower_fluxes
        again = verdict(relation._lower)
        words.append(f"{opening}: {again[0].lower()}{again[1:]}")
    return [*words, on_units(relation), *doubts(relation, with_cures=False)]


def on_units(relation: Relation) -> str:
    """What x and L are."""
    x = "x"
    if relation._covariate.name != "x":
        x += f", which is {relation._covariate.name}"
    if relation._covariate.source.ticks:
        x += " (M0 is 0)"
    return f"Slopes are for a unit of {x}, and L is {notation.in_unit(relation._unit)}."


def verdict(relation: Relation) -> str:
    """Which of the two changes, at 95%."""
    name = relation._covariate.name
    luminosity = direction(relation._draws_of("luminosity_slope"))
    if not relation._has_rate:
        if luminosity:
            return f"If every object emits, the luminosity {_VERBS[luminosity]} with {name}."
        return f"This survey cannot tell whether the luminosity changes with {name}."

    rate = direction(relation._draws_of("rate_slope"))
    if rate and luminosity:
        return f"The rate {_VERBS[rate]} with {name}, and the luminosity {_VERBS[luminosity]}."
    if rate:
        return f"The rate {_VERBS[rate]} with {name}. No change in the luminosity is found, at 95%."
    if luminosity:
        way = _VERBS[luminosity]
        return f"The luminosity {way} with {name}. No change in the rate is found, at 95%."
    return f"This survey cannot tell whether the rate or the luminosity changes with {name}."


def doubts(relation: Relation, *, with_cures: bool = True) -> list[str]:
    """Why the fit may not be trusted. A warning has the cures too."""
    words = []
    if not relation._has_converged:
        doubt = (
            f"The fit has not converged: its draws are worth only {relation.effective_draws:.0f} "
            "independent ones, so its intervals are rough."
        )
        if with_cures:
            doubt += f" See whether another {option('seed')} gives the same."
        words.append(doubt)
    if relation._misfits:
        doubt = (
            f"The luminosities do not follow the model against {relation._covariate.name}: "
            f"{_MISFITS[relation._misfits[0]]} (p < 0.01)."
        )
        if relation._has_rate:
            doubt += " That can shift the rate, and make a false trend in it."
        if with_cures:
            doubt += (
                f" Look at the figure, and fit parts of the range with {option('where')}, or "
                f"compare {option('bins')} in brighter, which has no model."
            )
        words.append(doubt)
    return words


def chance(probability: float) -> str:
    """In per cent. Draws cannot show that anything is certain."""
    if probability > 0.995:
        return "> 99%"
    if probability < 0.005:
        return "< 1%"
    return f"{probability:.0%}"


def least_change_found(relation: Relation, slope: str) -> float:
    """Across the range of x, the change that a survey like this would find half the time."""
    x = relation._covariate.x
    prior_width = PRIOR_WIDTHS["b" if slope == "rate_slope" else "d"] / x.std()
    return least_found(relation._draws_of(slope), prior_width) * float(np.ptp(x))


def _on_luminosity(relation: Relation) -> str:
    x = relation._covariate.x
    change = relation._draws_of("luminosity_slope") * np.ptp(x)
    median, low, high = central(change)
    size = f"{median:+.2f} dex ({low:+.2f} to {high:+.2f})".replace("-", "−")
    words = f"Across the whole range, the emitters' mean luminosity changes by {size}."
    least = least_change_found(relation, "luminosity_slope")
    if np.isinf(least):
        return f"{words} No change, however large, would have been found."
    return f"{words} A change under {notation.number(least, 2)} dex would usually be missed."


def _on_rate(relation: Relation) -> str:
    x = relation._covariate.x
    first, last = central(relation._rate(np.array([x.min(), x.max()]))).T
    words = f"The rate goes from {_quoted(*first)} to {_quoted(*last)}."
    least = least_change_found(relation, "rate_slope")
    if least > _WHOLE_RANGE:
        words += " About this level, hardly any change in it could have been found."
    else:
        middle = np.median(logit(relation._rate(np.array([x.min() + np.ptp(x) / 2]))))
        low, high = expit([middle - least / 2, middle + least / 2])
        digits = _digits(high - low)
        change = f"from {low:.{digits}%} to {high:.{digits}%}"
        words += f" To be found half the time, a change would have to be as large as {change}."
    return f"{words} Its level rests on the luminosities' being lognormal."


def _quoted(median: float, low: float, high: float) -> str:
    digits = _digits(high - low)
    return f"{median:.{digits}%} ({100 * low:.{digits}f}–{high:.{digits}%})"


def _digits(width: float) -> int:
    """Of a per cent: none, unless that would hide a range of rates this wide."""
    return 0 if width > 0.05 else min(decimals(width), 3)
