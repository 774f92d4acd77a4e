"""Our numbers in the shape of the paper's, and the gaps between them.

Published values are only ever compared against: nothing is computed from them.
"""

import numpy as np
import pandas as pd

from occurrence._analysis.rates.result import estimate
from occurrence._catalogue.priors import luminosities
from occurrence._common.errors import InputError, quietly
from occurrence._method.factors import Mixture
from occurrence._report.latex import Table, plain_table
from occurrence._report.paths import DATA
from occurrence._report.result import Finding, Result
from occurrence._survey.survey import Survey
from occurrence.paper._rates import rates_by_dataset, require_catalogue, side_by_side
from occurrence.paper._validation import Validation

H_ALPHA = {"L": (67, 195), "L4–L8": (7, 75), "T": (3, 42)}  # Pineda et al. (2016): found, observed
_QUANTITIES = {
    "rates and errors": r"theta_|(m|l|ty|calc|detect)(_minus|_plus)?$",
    "probabilities": "p_",
    "bias ε": "eps_",
    "factor f": "f_",
    "credible coverage": "calc_covers",
    "bootstrap coverage": "detect_covers",
}
_NUMBERED = {
    "summary": "2: simulations",
    "rates": "3: rates",
    "literature_km": "A2: km",
    "literature_uniform": "A3: uniform",
    "low_rms_km": "A4: km, low rms",
    "low_rms_uniform": "A5: uniform, low rms",
    "low_lum": "A6: low",
    "low_lum_low_rms": "A7: low, low rms",
}


def scoreboard(catalogue: Survey, validation: Validation) -> Result:
    """Each of the paper's ten tables against ours: the rms gap, and the cell with the largest."""
    require_catalogue(catalogue)
    if not isinstance(validation, Validation):
        raise InputError("The scoreboard's validation is what paper.validate() returns.")
    cells = _every_cell(catalogue, validation)
    board = _gaps(cells, ["table", "quantity"]).reset_index()
    notes = (
        "The published value, ours and their gap are those of the cell where the gap is largest."
    )
    table = plain_table("scoreboard", "The paper against this work.", board, notes, 2)
    columns = _gaps(cells, ["table", "column"]).round(2).reset_index()
    tables = [table, Table("scoreboard_cells", "", [], "", columns)]
    largest = board.set_index("table")["gap"].abs()
    words = (
        f"In the two tables of data, the largest gaps are {largest['luminosities']:.2f} in log L "
        f"(table 1) and {largest['observations']:.2f} pc in distance (table A1). Both are printed "
        "to one decimal."
    )
    return Finding([words], tables, None, validation.provenance, _at_a_glance(board))


def _at_a_glance(board: pd.DataFrame) -> pd.DataFrame:
    """A row for each table of results, and a column for each kind of quantity."""
    cells = board["rms gap"].map("{:.1f}".format) + board["gap"].abs().map(" ({:.1f})".format)
    grid = board.assign(cell=cells).pivot(index="table", columns="quantity", values="cell")
    grid = grid.loc[list(_NUMBERED), list(_QUANTITIES)].fillna("").rename(_NUMBERED)
    grid.columns = [name[0].upper() + name[1:] for name in grid]
    return grid.rename_axis("Table").reset_index()


def _every_cell(survey: Survey, validation: Validation) -> pd.DataFrame:
    """`side_by_side` for all ten tables. In the two of data, what is derived is recomputed."""
    measured, observed = luminosities(), pd.read_csv(DATA / "observations.csv")
    derived = {
        ("luminosities", "log L"): (measured["log_luminosity"], np.log10(measured["luminosity"])),
        ("observations", "distance"): (observed["distance_pc"], 1000 / observed["parallax_mas"]),
    }
    parts = [
        pd.DataFrame({"table": table, "column": column, "published": theirs, "ours": ours})
        for (table, column), (theirs, ours) in derived.items()
    ]
    parts.append(side_by_side("occurrence_rates", rates_by_dataset(survey)).assign(table="rates"))
    parts.append(side_by_side("simulation_summary", validation.summary).assign(table="summary"))
    parts.append(
        side_by_side("simulations", validation.simulations).rename(columns={"suite": "table"})
    )
    cells = pd.concat(parts, ignore_index=True)
    kinds = [cells["column"].str.match(pattern) for pattern in _QUANTITIES.values()]
    quantity = np.select(kinds, list(_QUANTITIES), cells["column"])
    return cells.assign(quantity=quantity, gap=cells["ours"] - cells["published"]).dropna(
        subset="gap"
    )


def _gaps(cells: pd.DataFrame, by: list[str]) -> pd.DataFrame:
    """For each kind of cell: the rms gap, and the cell where the gap is largest."""
    cells = cells.iloc[np.argsort(pd.factorize(cells[by[0]])[0], kind="stable")]
    sizes = cells.assign(size=cells["gap"].abs().round(6)).groupby(by, sort=False)["size"]
    worst = cells.loc[sizes.idxmax()].set_index(by)[["published", "ours", "gap"]]
    worst.insert(0, "rms gap", sizes.apply(lambda size: (size**2).mean() ** 0.5))
    worst.insert(0, "cells", sizes.size())
    return worst


def quoted(survey: Survey) -> pd.DataFrame:
    """The numbers in the paper's text, published and ours."""
    require_catalogue(survey)
    with quietly():
        km, uniform = (estimate(survey, prior, by="group").table() for prior in ("km", "uniform"))
    ours = {"objects": len(survey), "L dwarfs": km["n"]["L"]}
    ours |= {
        "rate, km (%)": 100 * km["mode"]["all"],
        "rate, uniform (%)": 100 * uniform["mode"]["all"],
    }
    for group, rate in km["detection_rate"].items():
        ours["detection rate (%)" if group == "all" else f"detection rate, {group} (%)"] = (
            100 * rate
        )
    for words, components in (("two components", 2), ("one component", 1)):
        fit = Mixture.fit(survey._rms, components=components)
        ours[f"KS p, {words}"] = fit.ks_pvalue(survey._rms)
    ours |= {f"Hα fraction, {name} (%)": 100 * k / n for name, (k, n) in H_ALPHA.items()}
    table = pd.read_csv(DATA / "quoted.csv")
    table["ours"] = table["quantity"].map(ours)
    return table.assign(gap=table["ours"] - table["published"])
