"""A survey's occurrence rate, whole and by group."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import combinations
from typing import Any

import numpy as np
import pandas as pd

from occurrence._analysis.priors import prior_for
from occurrence._analysis.rate_warnings import warn_if_shallow, warn_of_unexplained
from occurrence._catalogue.observations import is_catalogue
from occurrence._method.arrays import LEVELS
from occurrence._method.bootstrap import DetectionRate
from occurrence._method.completeness import chance_above
from occurrence._method.distribution import Difference
from occurrence._method.errors import warn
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
from occurrence._survey.survey import Survey, distances_of, rms_of

MOST_COMPARED = 20  # groups; the pairs grow as the square
MOST_DRAWN = 100


@dataclass(frozen=True, eq=False, repr=False)
class Rates(Result):
    """What `estimate` returns. `rates["all"]` is the whole sample's `Posterior`."""

    survey: Survey
    prior: Prior | None  # None where the survey has its own completeness
    by: str | None
    posteriors: dict[str, Posterior]
    seed: int

    def __getitem__(self, group: str) -> Posterior:
        return self.posteriors[group]

    @property
    def groups(self) -> dict[str, Posterior]:
        """The posteriors without the whole sample's."""
        return {name: posterior for name, posterior in self.posteriors.items() if name != "all"}

    @property
    def label(self) -> str:
        """The prior's name."""
        return self.prior.label if self.prior else "own completeness"

    @cached_property
    def provenance(self) -> dict[str, Any]:  # type: ignore[override]
        parameters = {"prior": self.label, "by": self.by, "seed": self.seed, "version": VERSION}
        return self.survey.provenance | parameters

    @cached_property
    def differences(self) -> dict[tuple[str, str], Difference]:
        """θa − θb for every two of up to 20 groups, with the higher rate as a."""
        groups = self.groups if len(self.groups) <= MOST_COMPARED else {}
        pairs = (sorted(pair, key=lambda g: -self[g].mode) for pair in combinations(groups, 2))
        return {(a, b): Difference(self[a], self[b]) for a, b in pairs}

    def to_dict(self) -> dict[str, Any]:
        """Everything, as `occurrence rate --json` prints it. Rates are fractions."""
        groups = {}
        for name, posterior in self.posteriors.items():
            detection = DetectionRate(posterior.detected, seed=self.seed)
            ends = np.transpose(posterior.interval([*LEVELS.values()])).tolist()
            groups[name] = {
                "n": len(posterior.detected),
                "detected": int(posterior.detected.sum()),
                "mode": posterior.mode,
                **{f"hdi{level}": pair for level, pair in zip(LEVELS, ends, strict=True)},
                "upper_limit95": posterior.upper_limit(),
                "effective_size": posterior.effective_size,
                "detection_rate": detection.rate,
                "detection68": list(detection.interval()),
            }
        comparisons = [
            {"a": a, "b": b, "p_a_gt_b": d.probability_positive, "delta_hdi68": list(d.interval())}
            for (a, b), d in self.differences.items()
        ]
        record = {"prior": self.label, "provenance": self.provenance}
        return {"groups": groups, "comparisons": comparisons} | record

    def table(self) -> pd.DataFrame:
        """A row for each group, with the ends of the 68.3% intervals. Rates are fractions."""
        frame = pd.DataFrame.from_dict(self.to_dict()["groups"], orient="index")
        frame[["low", "high"]] = frame["hdi68"].tolist()
        frame[["detection_low", "detection_high"]] = frame["detection68"].tolist()
        columns = "n detected effective_size detection_rate detection_low detection_high"
        columns += " mode low high upper_limit95"
        return frame[columns.split()].rename_axis("group")

    def _shown(self) -> pd.DataFrame:
        def percent(value: float) -> str:
            return f"{100 * value:.{1 if value >= 0.01 or not value else 3}f}"

        rows = []
        for row in self.table().itertuples():
            rate = f"{percent(row.mode)}%", f"{percent(row.low)} to {percent(row.high)}%"
            if not row.detected:
                rate = f"< {percent(row.upper_limit95)}%", "95.5% limit"
            counts = f"{row.n:,}", f"{row.detected:,}", f"{percent(row.detection_rate)}%"
            rows.append((row.Index, *counts, *rate))
        headers = "Group|Objects|Detected|Detection rate|Occurrence rate|68.3% interval"
        return pd.DataFrame(rows, columns=headers.split("|"))

    def _words(self) -> list[str]:
        words = [
            f"P({a} > {b}) = {d.probability_positive:.1%}" for (a, b), d in self.differences.items()
        ]
        if len(self.groups) > MOST_COMPARED:
            words = [f"Over {MOST_COMPARED} groups are not compared. Pick some with --where."]
        size = self["all"].effective_size
        return [*words, f"Prior: {self.label}. Effective sample size: {size:,.1f}."]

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

    `prior` is anything that `make_prior` takes, and `"km"` if left out. `seed` is the bootstrap's.
    """
    groups = {} if by is None else survey.groups(by)
    if survey.flux_unit is None:
        if prior is not None:
            warn("The prior is not used, as the table has its own completeness column.")
        chosen, p = None, survey.objects["completeness"].to_numpy()
    else:
        chosen = prior_for(survey, prior)
        p = chance_above(survey.snr * rms_of(survey), distances_of(survey), chosen)
        if prior is None and not is_catalogue(survey):
            warn(
                "No --prior was given, so this uses km, which describes radio emission from "
                "ultracool dwarfs. For anything else, give your own: the rate depends on it."
            )
    warn_of_unexplained(survey, chosen, p)

    posteriors = {"all": Posterior(survey.detected, p)}
    posteriors |= {name: Posterior(survey.detected[i], p[i]) for name, i in groups.items()}
    warn_if_shallow(posteriors)
    return Rates(survey, chosen, None if by is None else str(by), posteriors, seed)


def rates_table(analyses: Sequence[Rates]) -> Table:
    data = pd.concat([r.table().reset_index().assign(prior=r.label) for r in analyses])
    rates = list(data.loc[:, "detection_rate":"upper_limit95"])
    data[rates] = 100 * data[rates]
    detection, mode = data["detection_rate"], data["mode"]
    occurrence = asymmetric(r"Occurrence (\%)", mode, mode - data["low"], data["high"] - mode)
    cells = [
        cell if found else f"$<${fixed(limit)} & "
        for cell, found, limit in zip(
            occurrence.cells, data["detected"], data["upper_limit95"], strict=True
        )
    ]
    below, above = detection - data["detection_low"], data["detection_high"] - detection
    columns = [
        text("Sample", data["group"], share=0.22),
        *[text("Prior", data["prior"], share=0.16)] * (len(analyses) > 1),
        numbers("$N$", data["n"], 0),
        numbers("Detected", data["detected"], 0),
        numbers(r"$\sum p$", data["effective_size"]),
        asymmetric(r"Detection (\%)", detection, below, above),
        Column(occurrence.header, cells, occurrence.align),
    ]
    priors = ", ".join(escape(rates.label, breakable=True) for rates in analyses)
    notes = (
        rf"{INTERVAL_NOTE} With no detection, the 95.5\% upper limit is given. "
        r"Detection rates have "
        rf"68.3\% bootstrap intervals. $\sum p$ is the summed completeness. Prior: {priors}."
    )
    caption = "Detection and occurrence rates."
    return Table("rates", caption, [columns], notes, data.round(2), list(data["prior"]))
