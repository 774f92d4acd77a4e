"""Tables that are not in the paper."""

import numpy as np
import pandas as pd

from occurrence._analysis.plan import Plan
from occurrence._analysis.rate_tables import INTERVAL_NOTE, unit
from occurrence._report.latex import Table, asymmetric, numbers, text


def plain_table(name: str, caption: str, frame: pd.DataFrame, notes: str, digits: int = 1) -> Table:
    """A frame as it stands. Its headers, like the caption and notes, are our own LaTeX."""
    columns = [
        numbers(header, cells, digits if cells.dtype.kind == "f" else 0)
        if cells.dtype.kind in "fi"
        else text(header, cells)
        for header, cells in frame.items()
    ]
    return Table(name, caption, [columns], notes, frame.round(digits + 1))


def sensitivity_table(cases: pd.DataFrame) -> Table:
    data = cases.assign(**(100 * cases[["mode", "low", "high"]]))
    mode = data["mode"]
    columns = [
        text("Assumption", data["kind"]),
        text("Choice", data["label"], share=0.45),
        asymmetric(r"Rate (\%)", mode, mode - data["low"], data["high"] - mode),
    ]
    notes = f"{INTERVAL_NOTE} Each row changes the adopted analysis in one way."
    caption = "The occurrence rate under other assumptions."
    return Table("sensitivity", caption, [columns], notes, data.round(2), list(data["kind"]))


def brightness_table(curve: pd.DataFrame, luminosity_unit: str) -> Table:
    data = curve.assign(**(100 * curve[["share", "low", "high"]]))
    data.insert(0, "log_luminosity", np.log10(data.pop("luminosity")))
    columns = [
        numbers(r"$\log_{10} L$", data["log_luminosity"], 2),
        numbers(r"Share (\%)", data["share"]),
        numbers("from", data["low"], span=r"68.3\% band"),
        numbers("to", data["high"], span=r"68.3\% band"),
        numbers("Known fainter", data["fainter"], 0),
    ]
    notes = (
        f"$L$ is in {unit(luminosity_unit)}. The share is the Kaplan--Meier estimate "
        "for left-censored "
        "data. The band includes distance errors, and assumes no luminosity function."
    )
    caption = "The share of objects brighter than $L$."
    return Table("brighter_than", caption, [columns], notes, data.round(2))


def plan_table(plan: Plan) -> Table:
    data = plan.targets
    columns = [
        text("Object", data["name"]),
        numbers("Hours", data["hours"], 2),
        numbers("before", data["completeness_before"], 2, span="Completeness"),
        numbers("after", data["completeness_after"], 2, span="Completeness"),
        numbers("Chance of detection", data["detection_chance"], 2),
    ]
    notes = (
        f"With overheads, the plan takes {plan.hours_used:.1f} hours and expects "
        rf"{plan.expected_detections:.1f} detections. The 68.3\% interval, now "
        f"{100 * plan.width_now:.1f} points wide, is expected to be "
        f"{100 * plan.expected_width:.1f}."
    )
    return Table("plan", "What to observe next.", [columns], notes, data.round(3))
