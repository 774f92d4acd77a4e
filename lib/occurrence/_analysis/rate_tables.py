"""Tables that any survey gets."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from occurrence._analysis.rates import Rates
from occurrence._method.distribution import Difference
from occurrence._report.latex import (
    Column,
    Table,
    asymmetric,
    escape,
    fixed,
    numbers,
    rate_macro,
    text,
)
from occurrence._survey.survey import distances_of

INTERVAL_NOTE = r"Rates are posterior modes with 68.3\% highest-density intervals."


def unit(name: str | None) -> str:
    return escape(name).replace("uJy", r"$\mu$Jy").replace("m2", "m$^2$").replace("c2", "c$^2$")


def rates_table(analyses: Sequence[Rates]) -> Table:
    data = pd.concat([r.table().reset_index().assign(prior=r._label) for r in analyses])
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
    priors = ", ".join(escape(rates._label, breakable=True) for rates in analyses)
    notes = (
        rf"{INTERVAL_NOTE} With no detection, the 95.5\% upper limit is given. "
        r"Detection rates have "
        rf"68.3\% bootstrap intervals. $\sum p$ is the summed completeness. Prior: {priors}."
    )
    caption = "Detection and occurrence rates."
    return Table("rates", caption, [columns], notes, data.round(2), list(data["prior"]))


def comparisons(analyses: Sequence[Rates]) -> pd.DataFrame:
    """In per cent."""
    rows = []
    for rates in analyses:
        for a, b in rates._pairs():
            delta = Difference(rates[a], rates[b])
            rows.append((rates._label, a, b, delta.probability_positive, *delta.interval()))
    frame = pd.DataFrame(rows, columns=["prior", "a", "b", "p_a_gt_b", "delta_low", "delta_high"])
    frame[list(frame)[3:]] *= 100
    return frame


def comparisons_table(analyses: Sequence[Rates]) -> Table:
    data = comparisons(analyses)
    span = r"$\theta_a - \theta_b$"
    columns = [
        text("Prior", data["prior"], share=0.2),
        text("$a$", data["a"], share=0.22),
        text("$b$", data["b"], share=0.22),
        numbers(r"$P(\theta_a > \theta_b)$", data["p_a_gt_b"]),
        numbers("from", data["delta_low"], span=span),
        numbers("to", data["delta_high"], span=span),
    ]
    notes = r"In per cent. The range is the 68.3\% highest-density interval."
    return Table("comparisons", "The groups compared.", [columns], notes, data.round(2))


def objects_table(rates: Rates) -> Table:
    survey = rates.survey
    data = survey.objects[["name", "detected", "flux", "rms"]].assign(
        distance_pc=distances_of(survey).nominal, completeness=rates["all"].completeness.round(4)
    )
    data[["flux", "rms", "distance_pc"]] = data[["flux", "rms", "distance_pc"]].map(
        lambda value: float(f"{value:.6g}")
    )

    def measured(header: str, name: str) -> list[Column]:
        if data[name].isna().all():
            return []
        cells = [_scientific(value) for value in data[name]]
        return [Column(header, cells)]

    flux_unit = f" ({unit(survey.flux_unit)})" if survey.flux_unit else ""
    columns = [
        text("Object", data["name"]),
        Column("Detected", ["yes" if found else "no" for found in data["detected"]], "c"),
        *measured("Signal", "flux"),
        *measured("rms", "rms"),
        *measured("$d$ (pc)", "distance_pc"),
        numbers("$p$", data["completeness"], 2),
    ]
    notes = (
        rf"One observation for each object, with its signal and rms{flux_unit}. The completeness "
        rf"$p$ is the chance of detecting an emitter. Prior: "
        rf"{escape(rates._label, breakable=True)}."
    )
    return Table("observations", "The observations.", [columns], notes, data)


def _scientific(value: float) -> str:
    if not np.isfinite(value):
        return "--"
    mantissa, _, power = f"{value:.4g}".partition("e")
    return rf"${mantissa}\times10^{{{int(power)}}}$" if power else f"${mantissa}$"


def rate_macros(analyses: Sequence[Rates], names: dict[str, str]) -> dict[str, str]:
    r"""\occRate and the like. Groups that `names` lacks are GroupA, GroupB… in order."""
    macros = {}
    for number, rates in enumerate(analyses):
        prior = "" if not number else names.get(rates._label, f"Prior{_letters(number)}")
        macros[f"occPrior{prior}"] = escape(rates._label)
        for i, (group, row) in enumerate(rates.table().iterrows()):
            key = "" if group == "all" else names.get(group, f"Group{_letters(i - 1)}")
            macros[f"occRate{key}{prior}"] = rate_macro(row["mode"], row["low"], row["high"])
            if not row["detected"]:
                macros[f"occUpperLimit{key}{prior}"] = f"{100 * row['upper_limit95']:.1f}"
            if not number:
                macros |= {f"occName{key}": escape(group)} if key else {}
                macros[f"occObjects{key}"] = f"{row['n']:.0f}"
                macros[f"occDetections{key}"] = f"{row['detected']:.0f}"
                macros[f"occDetectionRate{key}"] = rate_macro(
                    *row["detection_rate":"detection_high"]
                )
        keys = {g: names.get(g, f"Group{_letters(i)}") for i, g in enumerate(rates.groups)}
        for a, b in rates._pairs():  # both ways round, so that a rerun defines the same macros
            chance = 100 * Difference(rates[a], rates[b]).probability_positive
            macros[f"occChance{keys[a]}Above{keys[b]}{prior}"] = f"{chance:.0f}"
            macros[f"occChance{keys[b]}Above{keys[a]}{prior}"] = f"{100 - chance:.0f}"
    return macros


def _letters(number: int) -> str:
    """A macro's name holds only letters: 0 is A, and 26 is BA."""
    return (_letters(number // 26) if number >= 26 else "") + chr(ord("A") + number % 26)
