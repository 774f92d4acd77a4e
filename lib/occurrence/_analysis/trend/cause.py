"""Is a trend in the rate, or in the luminosity? Only the joint model of both can say."""

from dataclasses import dataclass

from occurrence._analysis.relation.covariate import Covariate
from occurrence._analysis.relation.design import Design
from occurrence._analysis.relation.slopes import direction
from occurrence._analysis.relation.solution import solve, why_not
from occurrence._analysis.relation.words import doubts, verdict
from occurrence._common.arrays import Array
from occurrence._common.errors import AssumptionWarning, warn
from occurrence._common.options import in_terminal, option
from occurrence._survey.survey import Survey

_LOOKS_REAL = 0.95  # a trend this sure of its sign will be believed


@dataclass(frozen=True)
class Cause:
    """What the joint model finds. A direction is +1, −1, or 0 where it finds no change."""

    words: list[str]
    quantity: str  # what the survey calls the luminosity
    rate: int = 0
    luminosity: int = 0

    @property
    def is_rate(self) -> bool:
        """Whether it is the rate that changes, and not the luminosity."""
        return self.rate != 0 and self.luminosity == 0


def find_cause(survey: Survey, covariate: Covariate, seed: int) -> Cause:
    """Fit both. A fit that is in doubt cannot vouch for a change in the rate."""
    quantity = survey._quantity
    caveat = f"A {quantity} that changes with {covariate.name} would look like a rate that does."
    obstacle = why_not(survey, covariate)
    if obstacle is not None:
        return Cause([f"{caveat} {obstacle}"], quantity)

    solution = solve(survey, Design(covariate), seed)
    in_doubt = doubts(solution)
    words = " ".join([caveat, "So both were fitted together.", verdict(solution), *in_doubt])
    rate = 0 if in_doubt else solution.direction("rate_slope")
    return Cause([words], quantity, rate, solution.direction("luminosity_slope"))


def warn_of_cause(cause: Cause, slope: Array, name: str) -> None:
    """Where the luminosity changes, or where a `slope` looks real and may not be the rate's."""
    cure = f"Leave out {option('prior')}" if in_terminal() else "Use fit_relation"
    quantity = cause.quantity
    if cause.luminosity:
        way, bias = ("brighter", "rise") if cause.luminosity > 0 else ("fainter", "fall")
        finding = (
            f"Emitters get {way} as {name} rises. The trend takes them all to share one {quantity} "
            f"prior, so that alone makes the rate seem to {bias}."
        )
        warn(f"{finding} {cure} to fit both.", AssumptionWarning, caveat=finding)
    elif direction(slope, _LOOKS_REAL) not in (0, cause.rate):
        warn(
            f"The trend in {name} may be in the rate or in the {quantity}: this survey cannot tell "
            f"them apart. Quote it as one in the rate only if you know that all emitters share "
            f"the {quantity} prior.",
            AssumptionWarning,
        )
