"""What a manuscript needs beside the rates: comparisons, observations and macros."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from occurrence._analysis.rates.result import Rates
from occurrence._common.arrays import decimals
from occurrence._report.latex import Column, Table, escape, numbers, rate_macro, text, unit


def comparisons_table(analyses: Sequence[Rates]) -> Table:
    rows = [
        (rates.label, a, b, *(100 * np.r_[delta.probability_positive, delta.interval()]))
        for rates in analyses
        for (a, b), delta in rates.differences.items()
    ]
    data = pd.DataFrame(rows, columns=["prior", "a", "b", "p_a_gt_b", "delta_low", "delta_high"])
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
        distance_pc=survey._distances.nominal, completeness=rates["all"].completeness.round(4)
    )
    data[["flux", "rms", "distance_pc"]] = data[["flux", "rms", "distance_pc"]].map(
        lambda value: float(f"{value:.6g}")
    )

    def measured(header: str, name: str) -> list[Column]:
        if data[name].isna().all():
            return []
        cells = [_scientific(value) for value in data[name]]
        return [Column(header, cells, plain=list(data[name].astype(object).fillna("")))]

    flux_unit = f" ({unit(survey.flux_unit)})" if survey.flux_unit else ""
    columns = [
        text("Object", data["name"]),
        text("Detected", np.where(data["detected"], "yes", "no")),
        *measured("Signal", "flux"),
        *measured("rms", "rms"),
        *measured("$d$ (pc)", "distance_pc"),
        numbers("$p$", data["completeness"], 2),
    ]
    notes = (
        rf"One observation for each object, with its signal and rms{flux_unit}. The completeness "
        rf"$p$ is the chance of detecting an emitter. Prior: "
        rf"{escape(rates.label, breakable=True)}."
    )
    return Table("observations", "The observations.", [columns], notes, data)


def _scientific(value: float) -> str:
    if not np.isfinite(value):
        return "--"
    mantissa, _, power = f"{value:.4g}".partition("e")
    return rf"${mantissa}\times10^{{{int(power)}}}$" if power else f"${mantissa}$"


def rate_macros(analyses: Sequence[Rates]) -> dict[str, str]:
    r"""\occRate and the like. A user's groups are GroupA, GroupB… in order."""
    macros, names = {}, analyses[0].survey._background.macro_names
    for number, rates in enumerate(analyses):
        prior = "" if not number else names.get(rates.label, f"Prior{_letters(number)}")
        macros[f"occPrior{prior}"] = escape(rates.label)
        for i, (group, row) in enumerate(rates.table().iterrows()):
            key = "" if group == "all" else names.get(group, f"Group{_letters(i - 1)}")
            macros[f"occRate{key}{prior}"] = rate_macro(row["mode"], row["low"], row["high"])
            if not row["mode"]:
                limit = row["upper_limit95"]
                macros[f"occUpperLimit{key}{prior}"] = f"{100 * limit:.{decimals(limit)}f}"
            if not number:
                macros |= {f"occName{key}": escape(group)} if key else {}
                macros[f"occObjects{key}"] = f"{row['n']:.0f}"
                macros[f"occDetections{key}"] = f"{row['detected']:.0f}"
                macros[f"occDetectionRate{key}"] = rate_macro(
                    *row["detection_rate":"detection_high"]
                )
        keys = {g: names.get(g, f"Group{_letters(i)}") for i, g in enumerate(rates.groups)}
        for (a, b), delta in rates.differences.items():
            chance = 100 * delta.probability_positive  # both ways, so a rerun has the same macros
            macros[f"occChance{keys[a]}Above{keys[b]}{prior}"] = f"{chance:.0f}"
            macros[f"occChance{keys[b]}Above{keys[a]}{prior}"] = f"{100 - chance:.0f}"
    return macros


def _letters(number: int) -> str:
    """A macro's name holds only letters: 0 is A, and 26 is BA."""
    return (_letters(number // 26) if number >= 26 else "") + chr(ord("A") + number % 26)
