"""Is a trend in the rate, or in the luminosity? Only the joint model of both can say."""

from dataclasses import dataclass

from occurrence._analysis.relation.covariate import Covariate
from occurrence._analysis.relation.fitting import relation_of, why_not
from occurrence._analysis.relation.slopes import direction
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
    rate: int = 0
    luminosity: int = 0

    @property
    def is_rate(self) -> bool:
        """Whether it is the rate that changes, and not the luminosity."""
        return self.rate != 0 and self.luminosity == 0


def find_cause(survey: Survey, covariate: Covariate, seed: int) -> Cause:
    """Fit both. A fit that is in doubt cannot vouch for a change in the rate."""
    caveat = f"A luminosity that changes with {covariate.name} would look like a rate that does."
    obstacle = why_not(survey, covariate)
    if obstacle is not None:
        return Cause([f"{caveat} {obstacle}"])

    relation = relation_of(survey, covariate, all_emit=False, seed=seed)
    in_doubt = doubts(relation, with_cures=False)
    words = " ".join([caveat, "So both were fitted together.", verdict(relation), *in_doubt])
    rate = 0 if in_doubt else direction(relation._draws_of("rate_slope"))
    return Cause([words], rate, direction(relation._draws_of("luminosity_slope")))


def warn_of_cause(cause: Cause, slope: Array, name: str) -> None:
    """Where the luminosity changes, or where a `slope` looks real and may not be the rate's."""
    cure = f"Leave out {option('prior')}" if in_terminal() else "Use fit_relation"
    if cause.luminosity:
        way, bias = ("brighter", "rise") if cause.luminosity > 0 else ("fainter", "fall")
        warn(
            f"Emitters get {way} as {name} rises. The trend takes them all to share one luminosity "
            f"prior, so that alone makes the rate seem to {bias}. {cure} to fit both.",
            AssumptionWarning,
        )
    elif direction(slope, _LOOKS_REAL) not in (0, cause.rate):
        warn(
            f"The trend in {name} may be in the rate or in the luminosity: this survey cannot tell "
            f"them apart. Quote it as one in the rate only if you know that all emitters share "
            "the luminosity prior.",
            AssumptionWarning,
        )
