"""The share of objects brighter than L, which needs no luminosity prior."""

from dataclasses import dataclass, replace
from itertools import combinations
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from occurrence._analysis.arguments import amount, each, require_survey
from occurrence._analysis.brighter.kaplan_meier import (
    drawn_range,
    kaplan_meier,
    median,
    rank_tests,
    share_curve,
    tied,
)
from occurrence._analysis.checks.calibration import warn_of_calibration
from occurrence._analysis.fit.fitting import MOST_GROUPS
from occurrence._analysis.priors.specs import luminosity_in
from occurrence._analysis.rates.result import MOST_COMPARED, NOT_COMPARED
from occurrence._common.arrays import LEVELS, Array, as_levels
from occurrence._common.errors import AssumptionWarning, InputError, listing, warn, whole
from occurrence._report.latex import Table, escape, numbers, text, unit
from occurrence._report.paths import VERSION
from occurrence._report.result import Result
from occurrence._report.style import DASHES, Axes, label, line, luminosity_label, panel
from occurrence._survey.survey import Survey

_PURPOSE = "The share brighter than L"


def brighter_than(
    survey: Survey, luminosities: ArrayLike | None = None, *, level: float = 0.683, seed: int = 0
) -> pd.DataFrame:
    """The share of all objects above each luminosity, with a central credible band.

    `share` is the Kaplan–Meier estimate at nominal distances; `low` and `high` carry the distance
    errors too. `fainter` counts the objects known to be fainter: where there is none, no
    observation reaches, and the rest is NaN. A limit stands at the survey's `snr` times its rms.
    """
    require_survey(survey)
    if luminosities is not None:
        luminosities = [_luminosity(survey, given) for given in each(luminosities, "luminosities")]
    level = as_levels(level).item()
    return _shares(survey, luminosities, level, seed, is_count=False)


def _luminosity(survey: Survey, given: Any) -> float:
    """Here a bare number is in the signal's own unit, even beside a column in per cent."""
    luminosity_unit = survey._signal_for(_PURPOSE).luminosity_unit
    return amount(given, f"A luminosity, in {luminosity_unit},", luminosity_unit)


def _shares(
    survey: Survey, luminosities: ArrayLike | None, level: float, seed: int, *, is_count: bool
) -> pd.DataFrame:
    """A plain count, with no limits in it, holds under the faintest object too."""
    signal, (flux, _) = survey._signal_for(_PURPOSE), placed(survey)
    grid = None if luminosities is None else np.atleast_1d(np.asarray(luminosities, dtype=float))
    rng = np.random.default_rng(seed)
    curve = pd.DataFrame(
        share_curve(flux, survey.detected, survey._distances, signal, grid, rng, level=level)
    )
    curve.loc[(curve["fainter"] == 0) & (not is_count), "share":"high"] = np.nan
    return curve


def placed(survey: Survey) -> tuple[Array, Array]:
    """A detection's flux or a non-detection's threshold, and the same as a luminosity."""
    seen = survey._observations(_PURPOSE)
    if (unplaced := seen.detected & np.isnan(seen.luminosity)).any():
        raise InputError(
            "A luminosity needs a positive flux and distance, and one is missing for the detection "
            f"{listing(survey.objects['name'][unplaced])}. Name its column with --column, give "
            "one for all with --distance, or leave it out with --where."
        )
    flux = np.where(seen.detected, seen.flux, seen.snr * seen.rms)
    return flux, tied(np.where(seen.detected, seen.luminosity, seen.depth))


def round_luminosities(survey: Survey) -> Array:
    """Steps of a half or a tenth of a dex, across what the survey reaches."""
    first, last = np.log10(drawn_range(placed(survey)[1], survey.detected))
    step = 0.5 if last - first > 1.5 else 0.1
    return np.asarray(10 ** (step * np.arange(np.ceil(first / step), last / step)))


def share_table(name: str, curve: pd.DataFrame, luminosity_unit: str, more: str = "") -> Table:
    data = curve.assign(**(100 * curve[["share", "low", "high"]]))
    data = data.assign(luminosity=np.log10(data["luminosity"]))
    data = data.rename(columns={"luminosity": "log_luminosity"})
    groups = list(data.get("group", ()))
    columns = [
        *[text("Sample", groups)] * bool(groups),
        numbers(r"$\log_{10} L$", data["log_luminosity"], 2),
        numbers(r"Share (\%)", data["share"]),
        numbers("from", data["low"], span=r"68.3\% band"),
        numbers("to", data["high"], span=r"68.3\% band"),
        numbers("Known fainter", data["fainter"], 0),
    ]
    notes = (
        f"$L$ is in {unit(luminosity_unit)}. The share is the Kaplan--Meier estimate for "
        "left-censored data. The band includes distance errors, and assumes no luminosity "
        f"function. {escape(more, breakable=True)}"
    )
    caption = "The share of objects brighter than $L$."
    return Table(name, caption, [columns], notes.strip(), data.round(2), groups)


def caveats(survey: Survey, above: Array, *, advice: bool = True) -> list[str]:
    """Where the limits stand, and what else bears on the shares above these luminosities."""
    snr, printed = survey.snr, survey.provenance["limit_sigma"]
    words = [f"Non-detections stand at the threshold, {snr:g}σ."]
    if snr != printed:
        words[0] += f" That is {snr / printed:.3g} times a {printed:g}σ limit."
    if snr != printed and advice:
        words.append(f"To have such limits as printed, give --snr {printed:g}.")
    distances = survey[survey.detected]._distances
    errors = np.abs(distances.at(1.0, 0.84) / distances.nominal - 1)
    if survey._signal_for(_PURPOSE).fades and np.mean(np.r_[errors > 0.1, False]) > 0.25:
        words.append(
            "Many distances are uncertain by over 10%. The curve does not undo that scatter, so "
            "its bright end reads high. A fit undoes much of it, but poor parallaxes bias "
            "a fit too."
        )
    if (lower := survey._lower_fluxes) and len(above):
        shares = brighter_than(lower, above).dropna().itertuples()
        pairs = (f"{row.share:.1%} above 10^{np.log10(row.luminosity):.4g}" for row in shares)
        opening = survey._background.with_lower_fluxes
        words.append(f"{opening}, the shares of all objects are {', '.join(pairs)}.")
    return words


@dataclass(frozen=True, eq=False, repr=False)
class Brighter(Result):
    """What `brighter` returns."""

    _samples: dict[str, Survey]
    _table: pd.DataFrame
    provenance: dict[str, Any]

    def table(self) -> pd.DataFrame:
        """The columns of `brighter_than`, for each group and luminosity. Shares are fractions."""
        return self._table.copy()

    def to_dict(self) -> dict[str, Any]:
        """Everything, as `occurrence brighter --json` prints it. None is what no data fix."""
        groups, table = {}, self._table.astype(object).where(self._table.notna(), None)
        for name, sample in self._samples.items():
            middle = median(placed(sample)[1], sample.detected)
            groups[name] = {
                "n": len(sample),
                "detected": int(sample.detected.sum()),
                "median": None if np.isnan(middle) else middle,
                "above": table[table["group"] == name].drop(columns="group").to_dict("records"),
            }
        record = {"unit": self._unit, "provenance": self.provenance}
        return {"groups": groups, "comparisons": self._comparisons()} | record

    @property
    def _unit(self) -> str:
        return self._samples["all"]._signal_for(_PURPOSE).luminosity_unit

    def _comparisons(self) -> list[dict[str, Any]]:
        _, *groups = self._samples
        rows: list[dict[str, Any]] = []
        for a, b in combinations(groups if len(groups) <= MOST_COMPARED else (), 2):
            pair = self._samples[a], self._samples[b]
            values, detected = np.hstack([(placed(s)[1], s.detected) for s in pair])
            tests = rank_tests(values, detected == 1, np.arange(len(values)) < len(pair[0]))
            rows.append({"a": a, "b": b})
            for test, (z, p) in tests.items():
                rows[-1] |= {f"{test}_z": z, f"{test}_p": p}
        return rows

    def _words(self) -> list[str]:
        return [f"L is in {self._unit}.", *self._notes(advice=True)]

    def _notes(self, *, advice: bool) -> list[str]:
        """`advice` on options has no place in print."""
        found = self.to_dict()
        medians = [f"{g} {r['median']:.3g}" for g, r in found["groups"].items() if r["median"]]
        words = [
            f"Medians, where the data fix them: {listing(medians, MOST_COMPARED + 1) or 'none'}.",
            *caveats(self._samples["all"], self._table["luminosity"].unique(), advice=advice),
        ]
        if self._table["share"].isna().any():
            words.append("A share is blank where no observation reaches so deep.")
        if len(self._samples) > MOST_COMPARED + 1:
            words.append(NOT_COMPARED if advice else "So many groups are not compared.")
        tests = "{a} against {b}: logrank p = {logrank_p:.3g}, Gehan p = {gehan_p:.3g}."
        words += [tests.format(**row) for row in found["comparisons"]]
        if found["comparisons"] and self._samples["all"]._lower_fluxes:
            others = {name: part._lower_fluxes or part for name, part in self._samples.items()}
            again = (tests.format(**row) for row in replace(self, _samples=others)._comparisons())
            words.append(" ".join(["With those lower fluxes,", *again]))
        return words

    def _tables(self) -> list[Table]:
        notes = self._notes(advice=False)
        return [share_table("brighter", self._table, self._unit, " ".join(notes))]

    def _draw(self, ax: Axes) -> Axes:
        axes, (_, *groups) = panel(ax), self._samples
        largest = sorted(groups, key=lambda g: -len(self._samples[g]))[: len(DASHES)]
        for i, name in enumerate([g for g in groups if g in largest] or ["all"]):
            draw_curve(axes, self._samples[name], self.provenance["seed"], label(name, 20), i)
        axes.set_title(f"The {len(largest)} largest groups" * (len(largest) < len(groups)))
        axes.set_ylim(0)
        axes.legend()
        return axes


def draw_steps(axes: Axes, survey: Survey, span: Array, name: str, number: int) -> None:
    steps, shares = kaplan_meier(placed(survey)[1], survey.detected)
    x = np.sort(np.r_[span[[0, -1]], steps[:: len(steps) // 1000 + 1]].clip(span[0], span[-1]))
    y = 100 * shares[np.searchsorted(steps, x, "right")]
    axes.plot(x, y, label=name, ds="steps-post", **line(number))


def draw_curve(axes: Axes, survey: Survey, seed: int, name: str, number: int) -> Array:
    """The Kaplan–Meier curve in its 68.3% band. Returns the luminosities drawn."""
    x, _, low, high, _ = brighter_than(survey, seed=seed).T.to_numpy()
    axes.fill_between(x, 100 * low, 100 * high, fc=line(number)["color"], alpha=0.2)
    draw_steps(axes, survey, x, name, number)
    axes.set(xlabel=luminosity_label(survey._signal_for(_PURPOSE).luminosity_unit), xscale="log")
    axes.set_ylabel("Share of objects brighter (%)")
    return np.asarray(x)


def brighter(
    survey: Survey, above: Any = None, *, by: str | None = None, seed: int = 0
) -> Brighter:
    """The share of objects `above` each luminosity, with no model, whole and for each group.

    Each two groups are compared by the logrank and Gehan tests. A luminosity is text with a unit,
    as in `"1e6 W/Hz"`, or is in the unit that the result shows. Left out, they are round numbers.
    """
    require_survey(survey)
    groups = {} if by is None else survey.groups(by)
    if len(groups) > MOST_GROUPS:
        raise InputError(f"This takes up to {MOST_GROUPS:,} groups. Pick some with --where.")
    given = each(above, "--above")
    grid = (
        round_luminosities(survey) if above is None else [luminosity_in(survey, v) for v in given]
    )
    warn_of_calibration(survey)
    if "false_alarm" in survey.objects:
        warn(
            "A curve with no model takes every detection as real. Raise --snr, or use a fit.",
            AssumptionWarning,
        )
    record = {"by": by, "seed": whole(seed, "seed", least=0), "version": VERSION}
    samples = {"all": survey} | {name: survey[i] for name, i in groups.items()}
    curves = {
        name: _shares(part, grid, LEVELS["68"], seed, is_count=bool(part.detected.all()))
        for name, part in samples.items()
    }
    table = pd.concat(curves, names=["group"]).reset_index(0).reset_index(drop=True)
    return Brighter(samples, table, survey.provenance | record)
