"""The numbers that the paper quotes in its text."""

from __future__ import annotations

import pandas as pd

from occurrence._analysis.rates.estimate import estimate
from occurrence._common.errors import quietly
from occurrence._method.factors import Mixture
from occurrence._report.paths import DATA
from occurrence._survey.survey import Survey
from occurrence.paper._published import require_catalogue

H_ALPHA = {"L": (67, 195), "L4–L8": (7, 75), "T": (3, 42)}  # Pineda et al. (2016): found, observed


def quoted(survey: Survey) -> pd.DataFrame:
    """Recompute the numbers in the paper's text, beside the published ones.

    Parameters
    ----------
    survey : Survey
        What `read_catalogue` returns. Another survey, or a part of this one, is refused. With added
        data, the published numbers are the earlier result, and a gap is what has changed since.

    Returns
    -------
    pandas.DataFrame
        A row for each ``quantity``, with its ``published`` value, ``ours``, and the ``gap``, which
        is ours less the published. Rates are in per cent, as printed.

    Examples
    --------
    >>> import occurrence
    >>> table = occurrence.paper.quoted(occurrence.read_catalogue()).set_index("quantity")
    >>> round(float(table.loc["rate, km (%)", "ours"]), 1)
    20.6
    """
    require_catalogue(survey)
    with quietly():
        km = estimate(survey, "km", by="group").table()
        uniform = estimate(survey, "uniform").table()
    rms = survey._rms
    ours = {
        "objects": len(survey),
        "L dwarfs": km.loc["L", "n"],
        "rate, km (%)": 100 * km.loc["all", "mode"],
        "rate, uniform (%)": 100 * uniform.loc["all", "mode"],
        "detection rate (%)": 100 * km.loc["all", "detection_rate"],
        "KS p, two components": Mixture.fit(rms, components=2).ks_pvalue(rms),
        "KS p, one component": Mixture.fit(rms, components=1).ks_pvalue(rms),
    }
    for group, rate in km["detection_rate"].drop("all").items():
        ours[f"detection rate, {group} (%)"] = 100 * rate
    for types, (found, observed) in H_ALPHA.items():
        ours[f"Hα fraction, {types} (%)"] = 100 * found / observed

    table = pd.read_csv(DATA / "quoted.csv")
    table["ours"] = table["quantity"].map(ours)
    table["gap"] = table["ours"] - table["published"]
    return table
