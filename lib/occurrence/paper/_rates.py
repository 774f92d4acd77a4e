"""The paper's table of rates, and what its errata do to them."""

from collections.abc import Iterable
from typing import Any

import pandas as pd

from occurrence._analysis.arguments import require_survey
from occurrence._analysis.rates.by_prior import RatesByPrior
from occurrence._analysis.rates.result import Rates, estimate, require_rates
from occurrence._catalogue.observations import is_catalogue, printed
from occurrence._catalogue.observations import subsets as catalogue_subsets
from occurrence._catalogue.variants import errata_variants
from occurrence._common.errors import InputError, quietly
from occurrence._common.lookup import Lookup
from occurrence._method.distribution import Difference
from occurrence._report.latex import INTERVAL_NOTE, Table, asymmetric, numbers, plain_table, text
from occurrence._report.paths import DATA
from occurrence._report.result import Finding, Result
from occurrence._survey.survey import Survey
from occurrence.paper._data_tables import observations_table

GROUPS = {"m": "M", "l": "L", "ty": "T/Y"}
_PAIRS = {"p_m_gt_l": ("M", "L"), "p_ty_gt_m": ("T/Y", "M"), "p_ty_gt_l": ("T/Y", "L")}
_SAMPLES = {
    "all": "All",
    "no_k16": "No hand-picked",
    "late_l": "L4 on",
    "late_l_no_k16": "Both",
}
_ANOTHER = "This is about the paper's whole catalogue, and the survey here is another."
_NOT_OURS = Finding([_ANOTHER])
_KEYS = {
    "occurrence_rates": ["dataset", "prior"],
    "simulations": ["suite", "n", "theta_true"],
    "simulation_summary": ["suite", "n"],
}


def _has_every_object(survey: Survey) -> bool:
    return sorted(survey.objects["name"]) == sorted(printed("observations")["name"])


def _is_whole(survey: Survey) -> bool:
    return is_catalogue(survey) and _has_every_object(survey)


def require_catalogue(survey: Survey) -> None:
    """Refuse a survey that the published numbers do not describe."""
    require_survey(survey)
    if not _has_every_object(survey):
        raise InputError(f"{_ANOTHER} Give occurrence.read_catalogue().")


def subsets(survey: Survey) -> dict[str, Survey]:
    """The catalogue's four samples in the paper: all, no_k16, late_l and late_l_no_k16."""
    require_survey(survey)
    return Lookup(catalogue_subsets(survey))


def observations() -> Result:
    """The paper's table of observations, with its two repairs."""
    return Finding([], [observations_table()])


def errata(rates: Rates) -> Result:
    """The catalogue's rates with each repair undone, and each report acted on, in turn."""
    require_rates(rates)
    if not _is_whole(rates.survey):
        return _NOT_OURS
    modes, refused = {}, []
    for name, variant in errata_variants(rates.survey).items():
        try:
            with quietly():
                modes[name] = estimate(variant, rates.prior, by="group").table()["mode"]
        except InputError as error:  # false alarms need an rms, which a variant may drop
            refused.append(f"There is no row for {name}. {error}")
    data = 100 * pd.DataFrame(modes).T.rename_axis(index="Catalogue", columns=None)
    headers = r"Catalogue|All (\%)|M (\%)|L (\%)|T/Y (\%)"
    table = plain_table("errata", "The effect of the errata.", data.reset_index(), "", 1, headers)
    words = [
        f"{fault.name.replace('|', ', ') or 'The L dwarfs'} ({fault.action}): {fault.reason}"
        for fault in printed("errata").itertuples()
    ]
    return Finding(words + refused, [table], provenance=rates.provenance)


def rates_table(analyses: RatesByPrior) -> Result:
    """The rates of the paper's four samples, shown with the published values in brackets."""
    if not isinstance(analyses, RatesByPrior):
        raise InputError(
            f"This takes what compare_priors(survey, priors) returns, not a "
            f"{type(analyses).__name__}."
        )
    if not _is_whole(analyses[0].survey):
        return _NOT_OURS
    ours = rates_by_dataset(analyses[0].survey, [rates.prior for rates in analyses])
    cells = side_by_side("occurrence_rates", ours)
    headers = GROUPS | {key: f"P({a} > {b})" for key, (a, b) in _PAIRS.items()}
    grid = ours.set_index(_KEYS["occurrence_rates"])[list(headers)].map("{:.1f}".format)
    for cell in cells[cells["column"].isin(headers)].itertuples():
        grid.loc[(cell.dataset, cell.prior), cell.column] += f" ({cell.published})"
    shown = grid.rename(_SAMPLES, level=0).rename(columns=headers)
    shown = shown.rename_axis(["Sample", "Prior"]).reset_index()
    if cells.empty:
        words = "The paper has no rates under this prior."
        return Finding([words], [_table(ours)], None, analyses.provenance, shown)
    largest = cells["gap"].abs().groupby(cells["column"].str.startswith("p_")).max()
    words = (
        f"Rates and their errors differ from print by up to {largest[False]:.1f} points, and "
        f"probabilities by up to {largest[True]:.1f}."
    )
    return Finding([words], [_table(ours)], None, analyses.provenance, shown)


def rates_by_dataset(survey: Survey, priors: Iterable[Any] = ("km", "uniform")) -> pd.DataFrame:
    """The paper's table of rates, in per cent."""
    rows = []
    for dataset, sample in subsets(survey).items():
        for prior in priors:
            with quietly():
                rates = estimate(sample, prior, by="group")
            values: dict[str, float] = {}
            for key, group in GROUPS.items():
                mode, (low, high) = rates[group].mode, rates[group].interval()
                values |= {key: mode, f"{key}_minus": mode - low, f"{key}_plus": high - mode}
            for key, (a, b) in _PAIRS.items():
                values[key] = Difference(rates[a], rates[b]).probability_positive
            percent = {key: 100 * value for key, value in values.items()}
            rows.append({"dataset": dataset, "prior": rates.label} | percent)
    return pd.DataFrame(rows)


def side_by_side(name: str, ours: pd.DataFrame) -> pd.DataFrame:
    """Published, ours and the gap for every cell that both tables have."""
    keys = _KEYS[name]
    published = pd.read_csv(DATA / f"{name}.csv").melt(
        keys, var_name="column", value_name="published"
    )
    mine = ours.round({"theta_true": 6}).melt(keys, var_name="column", value_name="ours")
    both = published.merge(mine, on=[*keys, "column"])
    return both.assign(gap=both["ours"] - both["published"])


def _table(data: pd.DataFrame) -> Table:
    samples = {
        "all": "All",
        "no_k16": "No K16",
        "late_l": "Late L",
        "late_l_no_k16": "Late L, no K16",
    }
    columns = [
        text("Sample", data["dataset"].map(samples)),
        text("Prior", data["prior"], share=0.2),
    ]
    for key, label in GROUPS.items():
        parts = data[key], data[f"{key}_minus"], data[f"{key}_plus"]
        columns.append(asymmetric(label, *parts, span=r"Occurrence rate (\%)"))
    for key, (a, b) in _PAIRS.items():
        columns.append(numbers(f"{a} $>$ {b}", data[key], span=r"Probability (\%)"))
    notes = (
        f"{INTERVAL_NOTE} ``No K16'' drops four objects that Kao et al. (2016) chose for other "
        "signs of aurorae. ``Late L'' keeps L dwarfs from L4 on."
    )
    caption = "Occurrence rates of quiescent radio emission, by spectral type."
    return Table(
        "occurrence_rates", caption, [columns], notes, data.round(2), list(data["dataset"])
    )
