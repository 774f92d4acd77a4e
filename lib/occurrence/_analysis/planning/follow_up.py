"""The questions of a proposal: what a survey missed, and what more hours would buy."""

from dataclasses import KW_ONLY, dataclass
from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from occurrence._analysis.arguments import amount
from occurrence._analysis.checks.sensitivity import reshaped
from occurrence._analysis.fit.bounds import NOT_FIXED, FitBounds
from occurrence._analysis.planning.candidates import FUTURES, Candidates, candidates_for
from occurrence._analysis.planning.plan import best_plan
from occurrence._analysis.planning.separation import Contest, extremes, new_targets, separate
from occurrence._analysis.rates.result import Rates, estimate, require_rates
from occurrence._common.arrays import Array
from occurrence._common.errors import TableWarning, quietly, warn
from occurrence._common.errors import whole as whole_number
from occurrence._method.posterior import Posterior
from occurrence._method.priors import Prior
from occurrence._report.latex import escape, plain_table
from occurrence._report.result import Finding, Result
from occurrence._report.style import PAGE, Axes, Figure, canvas, curves

_NO_NOISE = Finding(
    ["This needs fluxes and noise, and the table has its own completeness instead."]
)


@dataclass(frozen=True, eq=False)
class FollowUp:
    """More observations of the survey behind `rates`. The options are those of `plan`.

    Without `rms`, an hour reaches the survey's median noise, or 2 µJy for the paper's catalogue.
    Each forecast rests on `trials` simulated futures or more.
    """

    rates: Rates
    _: KW_ONLY
    rms: str | None = None
    overhead: float = 0.25
    candidates: Any = None
    candidate_columns: Any = None
    trials: int = 1000

    def __post_init__(self) -> None:
        require_rates(self.rates)
        overhead = amount(self.overhead, "overhead", "h", or_zero=True)
        object.__setattr__(self, "overhead", overhead)
        object.__setattr__(self, "trials", whole_number(self.trials, "trials"))

    @property
    def _one_hour(self) -> Any:
        if self._has_rms:
            return self.rms
        survey = self.rates.survey
        typical = f"{survey.objects['rms'].median():.3g} {survey.flux_unit}"
        return survey._background.one_hour_rms or typical

    @property
    def _has_rms(self) -> bool:
        return self.rms is not None and str(self.rms) != ""

    @property
    def _refusal(self) -> Result | None:
        """Why there can be no forecast."""
        if isinstance(self.rates.prior, FitBounds):
            return Finding([NOT_FIXED])
        return None if self.rates.prior else _NO_NOISE

    def _candidates(self, rates: Rates) -> Candidates:
        return candidates_for(rates, self._one_hour, self.candidates, self.candidate_columns)

    def missed(self) -> Result:
        """Each object's chance of being an emitter, and how many emitters were missed."""
        whole, objects = self.rates["all"], self.rates.survey.objects
        chance, missed = whole.emitter_probability(), whole.missed_emitters()
        low, middle, high, last = np.searchsorted(missed.cumsum(), [0.1585, 0.5, 0.8415, 0.9995])
        words = (
            f"Beside its {whole.detected.sum()} detections, the survey probably missed about "
            f"{middle} emitters ({low} to {high}, at 68.3%)."
        )
        if isinstance(self.rates.prior, FitBounds):
            words += " Here an emitter is an object above the fit's faint bound."
        data = objects[["name", "detected"]].assign(emitter_probability=chance)
        caption, headers = "Each object's chance of emitting.", "Object|Detected|Chance"
        table = plain_table("emitter_probabilities", caption, data, "", 2, headers)

        draw = partial(_draw_missed, whole, chance, missed[: last + 1])
        return Finding([words], [table], draw, self.rates.provenance, 0)

    def plan(self, hours: float) -> Result:
        """The `Plan` for these hours."""
        if self._refusal:
            return self._refusal
        options = {key: vars(self)[key] for key in ("overhead", "candidates", "candidate_columns")}
        rates = estimate(self.rates.survey, self.rates.prior, seed=self.rates.seed)
        futures = max(self.trials, FUTURES)
        return best_plan(rates, rms=self._one_hour, hours=hours, futures=futures, **options)

    def strategies(self, hours: float) -> Result:
        """The plan against two simple rules, on the same futures, for budgets around `hours`."""
        if self._refusal:
            return self._refusal
        hours = amount(hours, "hours", "h")
        options = self._candidates(self.rates)
        budgets = pd.Index(hours * np.array([0.1, 0.3, 1, 3, 10]), name="Hours")
        rules = options.allocate, options.equal_time, options.nearest_first
        widths = partial(options.widths, seed=self.rates.seed, trials=4 * self.trials)
        futures = {
            name: 100 * np.array([widths(rule(budget, self.overhead)) for budget in budgets])
            for name, rule in zip(("Plan", "Equal time", "Nearest first"), rules, strict=True)
        }
        words = []
        for rival in ("Equal time", "Nearest first"):
            lead = futures[rival] - futures["Plan"]
            clear = lead.mean(1) > 2 * lead.std(1) / np.sqrt(lead.shape[1]) + 1e-9
            words.append(
                f"Against {rival.lower()}, the plan's lead runs from {lead.mean(1).min():.2f} to "
                f"{lead.mean(1).max():.2f} points. It is over twice the noise of the simulation "
                f"at {clear.sum()} of the {len(budgets)} budgets."
            )
        means = pd.DataFrame({name: values.mean(1) for name, values in futures.items()}, budgets)
        note = r"The expected width of the 68.3\% interval, in points."
        table = plain_table("strategies", "Three ways to spend time.", means.reset_index(), note, 2)
        draw = partial(curves, means, "Expected width of the interval (points)")
        return Finding(words, [table], draw, self.rates.provenance, 0)

    def separation(self) -> Result:
        """The hours or new targets that would tell the highest group from the lowest."""
        if self._refusal:
            return self._refusal
        if self.candidates is not None:
            warn(
                "The candidates are not used to separate groups, as they belong to none.",
                TableWarning,
            )
        telescopes = dict(self.rates.survey._background.telescopes)
        if self._has_rms or not telescopes:
            telescopes = {str(self._one_hour): self._one_hour}
        return separate(self.rates, telescopes, self.overhead, self.trials)

    def over_priors(self, hours: float) -> Result:
        """The forecasts for the same plan, if the luminosities follow some other prior."""
        if self._refusal:
            return self._refusal
        rates, prior = self.rates, self.rates.prior
        assert isinstance(prior, Prior)
        overhead, futures = self.overhead, max(self.trials, FUTURES)
        spent = self._candidates(rates).allocate(amount(hours, "hours", "h"), overhead)
        priors = {
            f"{prior.label} (adopted)": prior,
            "uniform": reshaped(prior, logarithmic=False),
            "log-uniform": reshaped(prior, logarithmic=True),
            "log-uniform, 1 dex fainter": reshaped(prior, logarithmic=True, faint_dex=-1),
        }
        pair, rows = extremes(rates) if len(rates.groups) > 1 else None, []
        settings: dict[str, Any] = {"overhead": overhead, "trials": self.trials, "seed": rates.seed}
        for name, other in priors.items():
            with quietly():
                then = estimate(rates.survey, other, by=rates.by, seed=rates.seed)
                options = self._candidates(then)
            now, chance = options.now, partial(options.detection_chance, options.after(spent))
            row = {
                "Prior": name,
                "Rate (%)": 100 * now.mode,
                "Missed emitters": now.emitter_probability()[~now.detected].sum(),
                "New detections": now.average(chance).sum(),
                "Width now": 100 * np.ptp(now.interval()),
                "Width after": 100 * options.widths(spent, rates.seed, futures).mean(),
            }
            if pair:
                contest = Contest.between(then, *pair, self._one_hour, **settings)
                row["New targets in each group"] = new_targets(contest)
            rows.append(row)
        data = pd.DataFrame(rows)
        found, after = data["New detections"], data["Width after"]
        words = [
            f"Over these priors, the plan gives {found.min():.1f} to {found.max():.1f} detections, "
            f"and leaves an interval {after.min():.1f} to {after.max():.1f} points wide."
        ]
        if pair:
            words.append(
                f"The new targets, at {self._one_hour} in an hour, give an even chance of putting "
                f"{pair[0]} above {pair[1]} with probability 99%."
            )
        note = (
            r"Widths are those of the 68.3\% interval, in points. The priors share their bounds, "
            "but for the faint one of the last. " + escape(" ".join(words[1:]))
        )
        caption, headers = "The forecasts under other priors.", "|".join(map(escape, data))
        table = plain_table("forecasts", caption, data, note, 1, headers)
        return Finding(words, [table], None, rates.provenance)


def _draw_missed(whole: Posterior, chance: Array, missed: Array, _: Axes) -> Figure:
    figure, (left, right) = canvas(PAGE, 2.4, columns=2)
    hidden, shown = ~whole.detected, 100 * missed
    left.plot(whole.completeness[hidden], 100 * chance[hidden], "o", alpha=0.5, mew=0)
    left.set(xlabel="Completeness $p$ of a non-detection", ylim=0)
    left.set_ylabel("Chance that it emits (%)")
    right.stairs(shown, np.arange(len(shown) + 1) - 0.5, fill=True, alpha=0.7)
    right.set(xlabel="Emitters that the survey missed", ylabel="Probability (%)")
    return figure
