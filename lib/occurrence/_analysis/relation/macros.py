r"""LaTeX macros for a relation's numbers. All begin \occRelation, so none is also a rate's."""

import numpy as np

from occurrence._analysis.relation.solution import Solution
from occurrence._analysis.relation.table import as_mathematics
from occurrence._report.escaping import escape
from occurrence._report.latex import probability_macro

_PARAMETERS = {
    "RateSlope": "rate_slope",
    "LuminositySlope": "luminosity_slope",
    "Intercept": "intercept",
    "Scatter": "scatter",
    "ScatterSlope": "scatter_slope",
}


def relation_macros(solution: Solution) -> dict[str, str]:
    """Each macro's LaTeX, by its name."""
    macros = {"Objects": str(len(solution.detected)), "Detections": str(solution.detected.sum())}

    def add(macro: str, name: str, scale: float = 1) -> None:
        if name in solution.draws:
            macros[macro] = rf"\ensuremath{{{as_mathematics(scale * solution.of(name))}}}"

    for macro, name in _PARAMETERS.items():
        add(macro, name)

    # Both ways round, so that a rerun has the same macros whichever way the slope goes.
    for what, slope in (("Rate", "rate_slope"), ("Luminosity", "luminosity_slope")):
        if slope in solution.draws:
            rises = float(np.mean(solution.of(slope) > 0))
            macros[f"Chance{what}Rises"] = probability_macro(rises)
            macros[f"Chance{what}Falls"] = probability_macro(1 - rises)

    for number, category in enumerate(solution.covariate.categories):
        group = f"Group{'AB'[number]}"
        objects, detections = solution.counts(number)
        macros[f"Name{group}"] = escape(category)
        macros[f"Objects{group}"] = str(objects)
        macros[f"Detections{group}"] = str(detections)
        add(f"Rate{group}", f"rate[{category}]", scale=100)
        add(f"Luminosity{group}", f"luminosity[{category}]")
        add(f"Scatter{group}", f"scatter[{category}]")
    add("RateDifference", "rate_difference", scale=100)
    return {f"occRelation{name}": value for name, value in macros.items()}
