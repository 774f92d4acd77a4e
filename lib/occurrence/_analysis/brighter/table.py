"""The share brighter than L, as a table for a manuscript."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from occurrence._common import notation
from occurrence._report.escaping import escape
from occurrence._report.latex import Table, numbers, text


def share_table(
    name: str, curve: pd.DataFrame, luminosity_unit: str, remarks: Sequence[str] = ()
) -> Table:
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
        numbers("Known fainter", data["fainter"], 0),
    ]
    groups = list(data.get("group", ()))
    if groups:
        columns.insert(0, text("Sample", groups))

    notes = (
        f"$L$ is {escape(notation.in_unit(luminosity_unit))}. The share is the Kaplan--Meier "
        "estimate for left-censored data. The band includes distance errors, and assumes no "
        "luminosity function."
    )
    if remarks:
        notes += " " + escape(" ".join(remarks), breakable=True)
    caption = "The share of objects brighter than $L$."
    return Table(name, caption, [columns], notes, data.round(2), groups)
