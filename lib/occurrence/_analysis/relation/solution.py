"""The model fitted to one survey, in the survey's own units."""

from dataclasses import dataclass, replace

import numpy as np
import pandas as pd
from scipy.special import expit

from occurrence._analysis.arguments import components_of
from occurrence._analysis.relation.covariate import Covariate
from occurrence._analysis.relation.design import Design
from occurrence._analysis.relation.luminosities import FEWEST_DETECTIONS, model_of
from occurrence._analysis.relation.misfits import find_misfits
from occurrence._analysis.relation.model import LUMINOSITY, RATE, WIDENING, Parameters, scatter_of
from occurrence._analysis.relation.slopes import direction, summary
from occurrence._analysis.sampling.peak import find_peak
from occurrence._analysis.sampling.sampler import ENOUGH, sample
from occurrence._common.arrays import Array
from occurrence._report.progress import progress_bar
from occurrence._survey.survey import Survey

_LONG_FIT = 5000  # objects, from which a fit takes seconds
_KEPT = 4000  # draws of equal weight


@dataclass(frozen=True)
class Solution:
    """Draws from the posterior, and what they are of. `Relation` explains their columns."""

    survey: Survey
    design: Design
    draws: pd.DataFrame
    effective_draws: float
    misfits: tuple[str, ...]

    @property
    def covariate(self) -> Covariate:
        """The column x."""
        return self.design.covariate

    @property
    def detected(self) -> Array:
        """For each object that was fitted."""
        return np.asarray(self.survey.detected[self.covariate.known])

    @property
    def has_rate(self) -> bool:
        """False if every object was taken to emit."""
        return "rate_slope" in self.draws

    @property
    def has_converged(self) -> bool:
        """Whether the draws are worth enough independent ones."""
        return self.effective_draws >= ENOUGH

    def of(self, name: str) -> Array:
        """One parameter's draws."""
        return np.asarray(self.draws[name])

    def direction(self, slope: str) -> int:
        """+1 or −1 if a slope is real at 95%, and 0 if it is not, or was not fitted."""
        return direction(self.of(slope)) if slope in self.draws else 0

    def summaries(self) -> dict[str, dict[str, float]]:
        """The median, interval and chance of a plus sign of all that is quoted."""
        return {name: summary(self.of(name)) for name in self.draws if name != "rate_intercept"}

    def counts(self, category: int) -> tuple[int, int]:
        """How many objects a group has, and how many detections."""
        detected = self.detected[self.covariate.x == category]
        return len(detected), int(detected.sum())

    def rate(self, x: Array) -> Array:
        """θ, with a row for each draw and a column for each x."""
        change = np.outer(self.of("rate_slope"), x)
        return np.asarray(expit(self.of("rate_intercept")[:, None] + change))

    def mean(self, x: Array) -> Array:
        """The emitters' mean log10 L, with a row for each draw and a column for each x."""
        change = np.outer(self.of("luminosity_slope"), x)
        return np.asarray(self.of("intercept")[:, None] + change)

    def scatter(self, x: Array) -> Array:
        """σ, with a row for each draw and a column for each x."""
        slope = self.draws.get("scatter_slope", [0.0])
        change = np.outer(slope, x - self.covariate.x.mean())
        return np.asarray(self.of("scatter")[:, None] * np.exp(change))


def why_not(survey: Survey, covariate: Covariate) -> str | None:
    """A sentence on why no relation can be fitted to this survey, or None if one can."""
    if survey._signal is None:
        return "A table with its own completeness has no luminosities to fit."
    luminosities = survey._observations("A relation").luminosity[covariate.known]
    count = np.count_nonzero(~np.isnan(luminosities))
    if count < FEWEST_DETECTIONS:
        return (
            f"Too few detections have a {survey._quantity} to fit a relation: {count}, where it "
            f"needs {FEWEST_DETECTIONS}."
        )
    return None


def solve(
    survey: Survey, design: Design, seed: int, *, all_emit: bool = False, same_scatter: bool = False
) -> Solution:
    """The fit, with no checks and no warnings."""
    names: tuple[str, ...]
    if all_emit:
        names = LUMINOSITY
    elif same_scatter:
        names = RATE + LUMINOSITY
    else:
        names = RATE + LUMINOSITY + WIDENING

    known = design.covariate.known
    seen = survey._observations("A relation")[known]
    centre = float(np.nanmean(np.log10(seen.luminosity)))
    model = model_of(seen, design.matrix, components_of(survey)[known], centre, names)

    # Many emitters that are mostly too faint to see look much like a few that are bright. So the
    # posterior is a ridge along the rate's level, which is the first parameter.
    rng = np.random.default_rng(seed)
    with progress_bar("Fitting", shown=known.sum() >= _LONG_FIT) as progress:
        peak = find_peak(model.log_posterior, start=np.zeros(model.size))
        misfits = find_misfits(model, peak)
        draws = sample(model.log_posterior, peak, rng, is_ridge=True, progress=progress)

    table = _in_own_units(model.named(draws.resampled(_KEPT)), design, centre)
    solution = Solution(survey, design, table, draws.effective, misfits)
    if design.covariate.categories:
        return replace(solution, draws=table.assign(**_of_groups(solution)))
    return solution


def _in_own_units(parameters: Parameters, design: Design, centre: float) -> pd.DataFrame:
    """From standardised columns, and dex from the `centre`, to the table's own and log10 L."""
    x = design.covariate.x
    draws = {}
    if "a" in parameters:
        draws["rate_slope"] = parameters["b"][:, 0] / x.std()
        draws["rate_intercept"] = parameters["a"][:, 0] - draws["rate_slope"] * x.mean()
    draws["luminosity_slope"] = parameters["d"][:, 0] / x.std()
    draws["intercept"] = centre + parameters["c"][:, 0] - draws["luminosity_slope"] * x.mean()
    draws["scatter"] = scatter_of(parameters["ln_scatter"][:, 0])
    if "widening" in parameters:
        draws["scatter_slope"] = parameters["widening"][:, 0] / x.std()

    for column, term in enumerate(design.terms, start=1):
        if "a" in parameters:
            draws[f"rate_slope[{term.key}]"] = parameters["b"][:, column] / term.step
        draws[f"luminosity_slope[{term.key}]"] = parameters["d"][:, column] / term.step
    return pd.DataFrame(draws)


def _of_groups(solution: Solution) -> dict[str, Array]:
    """Draws of each group's own values, and of the differences that are not slopes."""
    both = np.array([0, 1])
    pairs = {"luminosity": solution.mean(both), "scatter": solution.scatter(both)}
    if solution.has_rate:
        pairs = {"rate": solution.rate(both)} | pairs

    draws = {}
    first, second = solution.covariate.categories
    for name, pair in pairs.items():
        draws[f"{name}[{first}]"] = pair[:, 0]
        draws[f"{name}[{second}]"] = pair[:, 1]
    for name in ("rate", "scatter"):
        if f"{name}_slope" in solution.draws:
            draws[f"{name}_difference"] = pairs[name][:, 1] - pairs[name][:, 0]
    return draws
