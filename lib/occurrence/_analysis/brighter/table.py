"""The share brighter than L, as a table for a manuscript."""

import numpy as np
import pandas as pd

from occurrence._analysis.brighter.caveats import has_distance_errors
from occurrence._analysis.notes import what_l_is
from occurrence._report.escaping import escape
from occurrence._report.latex import Table, numbers, text
from occurrence._survey.survey import Survey


def share_table(name: str, curve: pd.DataFrame, survey: Survey) -> Table:
    """`curve` has the columns of `brighter_than`, and may have one of groups."""
    data = curve.rename(columns={"luminosity": "log_luminosity"})
    data["log_luminosity"] = np.log10(curve["luminosity"])
    shares = ["share", "low", "high"]
    data[shares] = 100 * curve[shares]

    columns = [
        numbers(r"$\log_{10} L$", data["log_luminosity"], 2),
        numbers(r"Share (\%)", data["share"]),
        numbers("from", data["low"], span=r"68.3\% band"),
        numbers("to", data["high"], span=r"68.3\% band"),
        numbers("Known below", data["fainter"], 0),
    ]
    groups = list(data.get("group", ()))
    if groups:
        columns.insert(0, text("Sample", groups))

    quantity = escape(survey._quantity)
    notes = (
        f"$L$ is {escape(what_l_is(survey))}. The share is the Kaplan--Meier estimate for "
        f"left-censored data, and assumes no {quantity} function."
    )
    if has_distance_errors(survey):
        notes += " The band includes distance errors."
    caption = f"The share of objects whose {quantity} is above $L$."
    return Table(name, caption, [columns], notes, data.round(2), groups)
