"""A survey's occurrence rate, whole and by group."""

import json
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import combinations
from typing import Any

import numpy as np
import pandas as pd

from occurrence._analysis.arguments import require_survey
from occurrence._analysis.checks.assumptions import (
    TRY_FIT,
    require_depths,
    warn_of_assumptions,
    warn_of_prior,
)
from occurrence._analysis.checks.prior_check import Check, check_fluxes
from occurrence._analysis.fit.bounds import NOT_FIXED, FitBounds
from occurrence._analysis.fit.fitting import fit_samples
from occurrence._analysis.fit.joint_posterior import JointPosterior
from occurrence._analysis.priors.specs import prior_for, survey_for
from occurrence._analysis.rates.summaries import summarise
from occurrence._common.arrays import decimals
from occurrence._common.errors import InputError, PriorWarning, quietly, warn
from occurrence._common.lookup import Lookup
from occurrence._method.completeness import chance_above
from occurrence._method.distribution import Difference
from occurrence._method.posterior import Posterior
from occurrence._method.priors import Prior
from occurrence._report.latex import (
    INTERVAL_NOTE,
    Column,
    Table,
    asymmetric,
    escape,
    fixed,
    numbers,
    text,
)
from occurrence._report.paths import VERSION
from occurrence._report.result import Result
from occurrence._report.style import BLUE, COLUMN, DASHES, ORANGE, RATE, Axes, label, line, panel
from occurrence._survey.survey import Survey

MOST_COMPARED = 20  # groups; the pairs grow as the square
NOT_COMPARED = f"Over {MOST_COMPARED} groups are not compared. Pick some with --where."
MOST_DRAWN = 100


@dataclass(frozen=True, eq=False, repr=False)
class Rates(Result):
    """What `estimate` returns. `rates["all"]` is the whole sample's `Posterior`.

    As with a dict, `len`, `in` and iteration go by the names: "all", and then each group's.
    """

    survey: Survey
    prior: Prior | FitBounds | None  # None where the survey has its own completeness
    by: str | None
    posteriors: dict[str, Posterior]
    seed: int

    def __getitem__(self, group: str) -> Posterior:
        return self.posteriors[group]

    def __iter__(self) -> Iterator[str]:
        return iter(self.posteriors)

    def __len__(self) -> int:
        return len(self.posteriors)

    def __contains__(self, group: object) -> bool:
        return group in self.posteriors

    @property
    def groups(self) -> dict[str, Posterior]:
        """The posteriors without the whole sample's."""
        return Lookup({name: self[name] for name in self if name != "all"})

    @property
    def label(self) -> str:
        """The prior's name."""
        return self.prior.label if self.prior else "own completeness"

    @property
    def _title(self) -> str:
        """The prior as a caption or a legend has it."""
        return self.prior._title if self.prior else self.label

    @cached_property
    def provenance(self) -> dict[str, Any]:  # type: ignore[override]
        parameters = {"prior": self.label, "by": self.by, "seed": self.seed, "version": VERSION}
        return self.survey.provenance | parameters

    @cached_property
    def differences(self) -> dict[tuple[str, str], Difference]:
        """θa − θb for every two of up to 20 groups, with the higher rate as a."""
        groups = self.groups if len(self.groups) <= MOST_COMPARED else {}
        pairs = (sorted(pair, key=lambda g: -self[g].mode) for pair in combinations(groups, 2))
        return Lookup({(a, b): Difference(self[a], self[b]) for a, b in pairs})

    @cached_property
    def _check(self) -> Check | None:
        if self.prior is None or isinstance(self.prior, FitBounds):
            return None
        return check_fluxes(self.survey._observations("A check"), self.prior)

    @cached_property
    def _lower(self) -> "Rates | None":
        if (lower := self.survey._lower_fluxes) is None:
            return None
        with quietly():  # only a fit's groups depend on the fluxes
            by = self.by if isinstance(self.prior, FitBounds) else None
            return estimate(lower, self.prior, by=by, seed=self.seed)

    @cached_property
    def _rows(self) -> dict[str, dict[str, Any]]:
        return summarise(self.posteriors, self.seed)

    def to_dict(self) -> dict[str, Any]:
        """Everything, as `occurrence rate --json` prints it. Rates are fractions."""
        groups = json.loads(json.dumps(self._rows))  # a copy, and quicker than deepcopy
        for name, posterior in self.posteriors.items():
            if isinstance(posterior, JointPosterior):
                function = posterior.luminosity_function()
                groups[name]["luminosity_function"] = function.to_dict("records")
        comparisons = [
            {"a": a, "b": b, "p_a_gt_b": d.probability_positive, "delta_hdi68": list(d.interval())}
            for (a, b), d in self.differences.items()
        ]
        check = self._check and {"n": self._check.n, "p": self._check.p}
        record = {"prior": self.label, "prior_check": check, "provenance": self.provenance}
        return {"groups": groups, "comparisons": comparisons} | record

    def table(self) -> pd.DataFrame:
        """A row for each group, with the ends of the 68.3% intervals. Rates are fractions."""
        frame = pd.DataFrame.from_dict(self._rows, orient="index")
        frame[["low", "high"]] = frame["hdi68"].tolist()
        frame[["detection_low", "detection_high"]] = frame["detection68"].tolist()
        columns = "n detected effective_size detection_rate detection_low detection_high"
        columns += " mode low high upper_limit95"
        return frame[columns.split()].rename_axis("group")

    def _shown(self) -> pd.DataFrame:
        def percent(value: float) -> str:
            return f"{100 * value:.{digits}f}"

        rows, table = [], self.table()
        digits = decimals((table["high"] - table["low"]).min())
        for row in table.itertuples():
            rate = f"{percent(row.mode)}%", f"{percent(row.low)} to {percent(row.high)}%"
            if not row.mode:
                rate = f"< {percent(row.upper_limit95)}%", "95.5% limit"
            counts = f"{row.n:,}", f"{row.detected:,}", f"{percent(row.detection_rate)}%"
            rows.append((row.Index, *counts, *rate))
        headers = "Group|Objects|Detected|Detection rate|Occurrence rate|68.3% interval"
        return pd.DataFrame(rows, columns=headers.split("|"))

    def _words(self) -> list[str]:
        words = _chances(self)
        if len(self.groups) > MOST_COMPARED:
            words = [NOT_COMPARED]
        size = self["all"].effective_size
        words.append(f"Prior: {self.label}. Effective sample size: {size:,.1f}.")
        return words + flux_words(self)

    def _tables(self) -> list[Table]:
        return [rates_table([self])]

    def _draw(self, ax: Axes) -> Axes:
        if len(self.groups) > len(DASHES):
            return self._draw_rows(ax)
        axes, shown = panel(ax, COLUMN, 2.4), self.groups or self.posteriors
        for i, (name, posterior) in enumerate(shown.items()):
            x = np.r_[0, np.linspace(posterior.ppf(1e-6), posterior.ppf(1 - 1e-6), 300), 1]
            axes.plot(100 * x, posterior.pdf(x) / 100, label=label(name, 20), **line(i))
            x = np.linspace(*posterior.interval(), 100)
            shade = {"color": line(i)["color"], "alpha": 0.2, "lw": 0}
            axes.fill_between(100 * x, posterior.pdf(x) / 100, **shade)
        stop = min(115 * max(posterior.ppf(0.999) for posterior in shown.values()), 100)
        axes.set(xlabel=RATE, ylabel="Density (per %)", xlim=(0, round(stop, 6)), ylim=0)
        axes.set_title(f"Prior: {label(self.label, 44)}" if self.prior else "")
        axes.legend()
        return axes

    def _draw_rows(self, ax: Axes) -> Axes:
        """Too many curves tangle, so each group gets a row."""
        table = 100 * self.table()
        table = table[table["n"].rank(method="first", ascending=False) <= MOST_DRAWN]
        axes, rows = panel(ax, COLUMN + 0.6, 1.1 + 0.15 * len(table)), np.arange(len(table))
        axes.hlines(rows, table["low"], table["high"], color=BLUE)
        axes.plot(table["mode"], rows, "o", color=BLUE, label="occurrence", clip_on=False)
        axes.plot(table["detection_rate"], rows, "x", c=ORANGE, label="detection", clip_on=False)
        part = f" ({len(table)} largest samples)" if len(table) < len(self.posteriors) else ""
        axes.set(xlabel="Rate (%)", xlim=(0, 100), ylim=(len(table) - 0.5, -0.5))
        axes.set_title(label(self.label, 36) + part, pad=18)
        axes.set_yticks(rows, [label(name) for name in table.index])
        axes.legend(loc="lower center", bbox_to_anchor=(0.5, 1), ncols=2, borderaxespad=0)
        return axes


def estimate(survey: Survey, prior: Any = None, *, by: str | None = None, seed: int = 0) -> Rates:
    """The occurrence rate of the whole survey, and of each group in the column `by`.

    `prior` is anything that `make_prior` takes, and `"km"` if left out. With `"fit:LO"`, each group
    has a luminosity function of its own. `seed` is that of the bootstrap, and of a fit.
    """
    require_survey(survey)
    survey = survey_for(survey, prior)
    samples: dict[str, Any] = {"all": slice(None)} | ({} if by is None else survey.groups(by))
    if survey.flux_unit is None and prior is not None:
        warn("The prior is not used, as the table has its own completeness column.", PriorWarning)
    chosen = None if survey.flux_unit is None else prior_for(survey, prior)
    if isinstance(chosen, FitBounds):
        posteriors = fit_samples(survey, chosen, samples, seed)
    else:
        if chosen is None:
            p = survey.objects["completeness"].to_numpy()
        else:
            p = chance_above(survey.snr * survey._rms, survey._distances, chosen)
        require_depths(survey, p)
        detected, alpha = survey.detected, survey._false_alarm
        posteriors = {
            name: Posterior(detected[i], p[i], false_alarm=alpha[i]) for name, i in samples.items()
        }
    rates = Rates(survey, chosen, None if by is None else str(by), Lookup(posteriors), seed)
    if chosen and prior is None and not survey._background.suits_default_prior:
        warn(
            "No --prior was given, so this uses km, which describes radio emission from ultracool "
            f"dwarfs. For anything else, give your own: the rate depends on it. {TRY_FIT}",
            PriorWarning,
        )
    if not isinstance(chosen, FitBounds):
        warn_of_prior(survey, chosen, posteriors["all"].completeness, rates._check)
    warn_of_assumptions(survey, chosen, posteriors, samples)
    return rates


def require_rates(rates: object) -> None:
    """Refuse anything but Rates, and say how to get them."""
    if isinstance(rates, Rates):
        return
    if isinstance(rates, Survey):
        cure = "Estimate them first: rates = occurrence.estimate(survey, prior)."
    else:
        cure = (
            "Give what estimate(read_survey(table), prior) returns, or one item of what "
            "compare_priors returns."
        )
    raise InputError(f"This takes Rates, not a {type(rates).__name__}. {cure}")


def fixed_estimate(survey: Survey, prior: Any, seed: int) -> Rates:
    """For the questions that a fitted luminosity function cannot answer."""
    require_survey(survey)
    survey = survey_for(survey, prior)
    if survey.flux_unit and isinstance(prior_for(survey, prior), FitBounds):
        raise InputError(NOT_FIXED)
    return estimate(survey, prior, seed=seed)


def refit(rates: Rates) -> Rates:
    """The same analysis with the luminosity function fitted, between the bounds of its prior.

    Rates that are fitted already, or that have no fluxes to fit, come back as they are.
    """
    require_rates(rates)
    if (prior := rates.prior) is None or isinstance(prior, FitBounds):
        return rates
    name = f"fit:{prior.bounds[0]:.3g}:{prior.bounds[1]:.3g} {prior.unit}"
    bounds = FitBounds(name, prior.bounds, prior.signal)
    return estimate(rates.survey, bounds, by=rates.by, seed=rates.seed)


def flux_words(rates: Rates) -> list[str]:
    """What the detections' fluxes did: teach a fit, or test a fixed prior."""
    if (prior := rates.prior) is None or not (rates._check or isinstance(prior, FitBounds)):
        return []
    words = str(rates._check)
    if isinstance(prior, FitBounds):
        words = f"A fitted rate is the share of objects above {prior.bounds[0]:.3g} {prior.unit}."
    if other := rates._lower:
        groups = "".join(f"; {name} {p.quote()}" for name, p in other.groups.items())
        answer = f"the rate is {other['all'].quote()}{groups}"
        answer = other._check.verdict if other._check else answer
        words += f" {rates.survey._background.with_lower_fluxes}, {answer}."
    return [words]


def _chances(rates: Rates) -> list[str]:
    pairs = rates.differences.items()
    return [f"P({a} > {b}) = {delta.probability_positive:.1%}" for (a, b), delta in pairs]


def rates_table(analyses: Sequence[Rates]) -> Table:
    data = pd.concat([r.table().reset_index().assign(prior=r.label) for r in analyses])
    rates = list(data.loc[:, "detection_rate":"upper_limit95"])
    n = decimals((data["high"] - data["low"]).min())
    data[rates] = 100 * data[rates]
    detection, mode = data["detection_rate"], data["mode"]
    occurrence = asymmetric(r"Occurrence (\%)", mode, mode - data["low"], data["high"] - mode, n)
    cells = [
        cell if found else f"$<${fixed(limit, n)} & "
        for cell, found, limit in zip(occurrence.cells, mode, data["upper_limit95"], strict=True)
    ]
    below, above = detection - data["detection_low"], data["detection_high"] - detection
    columns = [
        text("Sample", data["group"], share=0.22),
        *[text("Prior", data["prior"], share=0.16)] * (len(analyses) > 1),
        numbers("$N$", data["n"], 0),
        numbers("Detected", data["detected"], 0),
        numbers(r"$\sum p$", data["effective_size"]),
        asymmetric(r"Detection (\%)", detection, below, above, n),
        Column(occurrence.header, cells, occurrence.align),
    ]
    priors = ", ".join(escape(rates.label, breakable=True) for rates in analyses)
    fitted = (
        escape(word) for r in analyses if isinstance(r.prior, FitBounds) for word in flux_words(r)
    )
    notes = (
        rf"{INTERVAL_NOTE} With no detection, the 95.5\% upper limit is given. "
        r"Detection rates have "
        rf"68.3\% bootstrap intervals. $\sum p$ is the summed completeness. Prior: {priors}."
    )
    caption, notes = "Detection and occurrence rates.", " ".join([notes, *fitted])
    for analysis in analyses:
        if analysis.differences:
            under = f"With the prior {analysis.label}, " if len(analyses) > 1 else ""
            chances = "; ".join(_chances(analysis))
            notes += " " + escape(f"{under}{chances}.", breakable=True)
    return Table("rates", caption, [columns], notes, data.round(n + 1), list(data["prior"]))
