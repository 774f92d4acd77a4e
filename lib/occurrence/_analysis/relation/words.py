"""What is said of a relation: which of the two changes, and what could have been found."""

import numpy as np
from scipy.special import expit, logit

from occurrence._analysis.notes import on_components, what_l_is
from occurrence._analysis.relation.model import PRIOR_WIDTHS
from occurrence._analysis.relation.slopes import least_found
from occurrence._analysis.relation.solution import Solution
from occurrence._common import notation
from occurrence._common.arrays import central, decimals
from occurrence._common.errors import listing
from occurrence._common.options import option

_VERBS = {1: "rises", -1: "falls"}
_SIDES = {1: "higher", -1: "lower"}
_MISFITS = {
    "curvature": "its mean is curved",
    "widening": "its scatter changes",
    "skew": "its scatter is skewed",
}
_WHOLE_RANGE = 9.0  # ln odds: a rate that goes from 1% to 99%


def relation_words(solution: Solution, lower: Solution | None) -> list[str]:
    """The verdict, the size of each change, and any doubts. `lower` has other fluxes."""
    words = [verdict(solution), *on_what_is_fixed(solution)]
    is_found = solution.direction("rate_slope") or solution.direction("luminosity_slope")
    if is_found and not solution.design.adjusted:
        words.append(f"Nothing else was held fixed: {option('adjust')} allows for other columns.")
    words.append(_on_luminosity(solution))
    if solution.has_rate:
        words.append(_on_rate(solution))
    if lower is not None:
        opening = solution.survey._background.with_lower_fluxes
        again = verdict(lower)
        words.append(f"{opening}: {again[0].lower()}{again[1:]}")
    return [*words, on_units(solution), *on_components(solution.survey), *doubts(solution)]


def on_what_is_fixed(solution: Solution) -> list[str]:
    """The adjusted columns, if there are any."""
    values = []
    for held in solution.design.adjusted:
        if held.categories:
            values.append(f"{held.name}, at the sample's own mix")
        else:
            origin = ", where M0 is 0" if held.source.ticks else ""
            values.append(f"{held.name}, at its mean of {notation.number(held.x.mean())}{origin}")
    return [f"Held fixed: {'; '.join(values)}."] if values else []


def on_units(solution: Solution) -> str:
    """What x and L are."""
    covariate = solution.covariate
    if covariate.categories:
        first, second = covariate.categories
        words = f"A difference is {second} minus {first}."
    else:
        x = "x"
        if covariate.name != "x":
            x += f", which is {covariate.name}"
        if covariate.source.ticks:
            x += " (M0 is 0)"
        words = f"Slopes are for a unit of {x}."
    return f"{words} L is {what_l_is(solution.survey)}."


def verdict(solution: Solution) -> str:
    """Which of the two changes, at 95%."""
    covariate = solution.covariate
    quantity = solution.survey._quantity
    if covariate.categories:
        first, second = covariate.categories
        ways = {sign: f"is {side}" for sign, side in _SIDES.items()}
        where = f"for {second} than for {first}"
        changes = f"differs between {first} and {second}"
        change = "difference"
    else:
        ways = _VERBS
        where = f"with {covariate.name}"
        changes = f"changes {where}"
        change = "change"

    rate = ways.get(solution.direction("rate_slope"))
    luminosity = ways.get(solution.direction("luminosity_slope"))
    if not solution.has_rate:
        if luminosity:
            return f"If every object emits, the {quantity} {luminosity} {where}."
        return f"This survey cannot tell whether the {quantity} {changes}."
    if rate and luminosity:
        return f"The rate {rate} {where}, and the {quantity} {luminosity}."
    if rate:
        return f"The rate {rate} {where}. No {change} in the {quantity} is found, at 95%."
    if luminosity:
        return f"The {quantity} {luminosity} {where}. No {change} in the rate is found, at 95%."
    return f"This survey cannot tell whether the rate or the {quantity} {changes}."


def doubts(solution: Solution) -> dict[str, str]:
    """Each reason why the fit may not be trusted, and its cure."""
    name = solution.covariate.name
    cures = {}
    if not solution.has_converged:
        doubt = (
            f"The fit has not converged: its draws are worth only {solution.effective_draws:.0f} "
            "independent ones, so its intervals are rough."
        )
        cures[doubt] = f"See whether another {option('seed')} gives the same."
    if solution.design.extrapolates:
        held = listing([held.name for held in solution.design.adjusted])
        doubt = (
            f"Objects that differ in {name} overlap little in {held}, so the fit extrapolates: it "
            "rests on the lines' being straight where there are no data."
        )
        cures[doubt] = f"Keep to the range that they share, if any, with {option('where')}."
    if solution.misfits:
        doubt = (
            f"The {solution.survey._quantity} does not follow the model against {name}: "
            f"{_MISFITS[solution.misfits[0]]} (p < 0.01)."
        )
        if solution.has_rate:
            doubt += " That can shift the rate, and make a false trend in it."
        cures[doubt] = (
            f"Look at the figure, and fit parts of the sample with {option('where')}, or compare "
            "them in brighter, which has no model."
        )
    return cures


def least_change_found(solution: Solution, slope: str) -> float:
    """Across the range of x, the change that a survey like this would find half the time."""
    x = solution.covariate.x
    prior_width = PRIOR_WIDTHS["b" if slope == "rate_slope" else "d"] / x.std()
    return least_found(solution.of(slope), prior_width) * float(np.ptp(x))


def _on_luminosity(solution: Solution) -> str:
    covariate = solution.covariate
    change = solution.of("luminosity_slope") * np.ptp(covariate.x)
    median, low, high = central(change).round(2) + 0.0  # adding zero turns −0.0 into 0.0
    size = f"{median:+.2f} dex ({low:+.2f} to {high:+.2f})".replace("-", "−")
    span = "Across the whole range"
    if covariate.categories:
        span = f"From {' to '.join(covariate.categories)}"
    words = f"{span}, the emitters' mean {solution.survey._quantity} changes by {size}."
    least = least_change_found(solution, "luminosity_slope")
    if np.isinf(least):
        return f"{words} No change, however large, would have been found."
    return f"{words} A change under {notation.number(least, 2)} dex would usually be missed."


def _on_rate(solution: Solution) -> str:
    x = solution.covariate.x
    first, last = central(solution.rate(np.array([x.min(), x.max()]))).T
    words = f"The rate goes from {_quoted(*first)} to {_quoted(*last)}."
    least = least_change_found(solution, "rate_slope")
    if least > _WHOLE_RANGE:
        words += " This survey would usually miss even a very large change in the rate."
    else:
        middle = np.median(logit(solution.rate(np.array([x.min() + np.ptp(x) / 2]))))
        low, high = expit([middle - least / 2, middle + least / 2])
        ends = [notation.probability(end, _digits(high - low)) for end in (low, high)]
        words += (
            f" If the true rate went from {ends[0]} to {ends[1]}, a survey like this one would "
            "find that change half the time. It would usually miss a smaller one."
        )
    quantity = solution.survey._quantity
    return f"{words} The rate's level is right only if the emitters' {quantity} is lognormal."


def _quoted(median: float, low: float, high: float) -> str:
    digits = _digits(high - low)
    return f"{median:.{digits}%} ({100 * low:.{digits}f}–{high:.{digits}%})"


def _digits(width: float) -> int:
    """Of a per cent: none, unless that would hide a range of rates this wide."""
    return 0 if width > 0.05 else min(decimals(width), 3)
