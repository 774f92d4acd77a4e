"""The paper's table 3: the rate of each spectral type, in each of its four samples."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import pandas as pd

from occurrence._analysis.notes import on_threshold
from occurrence._analysis.priors.forms import PriorSpec
from occurrence._analysis.rates.by_prior import RatesByPrior
from occurrence._analysis.rates.estimate import estimate
from occurrence._analysis.rates.rates import Rates
from occurrence._analysis.rates.tables import PRIOR_SHARE
from occurrence._common import notation
from occurrence._common.errors import InputError, quietly
from occurrence._method.difference import Difference
from occurrence._report.latex import INTERVAL_NOTE, Table, asymmetric, probabilities, text
from occurrence._report.result import Result, Unanswered
from occurrence._survey.survey import Survey
from occurrence.paper._observations import subsets
from occurrence.paper._published import (
    ANOTHER_SURVEY,
    SNR,
    is_enlarged,
    is_whole_catalogue,
    side_by_side,
)

_KEYS = ["dataset", "prior"]
_GROUPS = {"m": "M", "l": "L", "ty": "T/Y"}
_PAIRS = {"p_m_gt_l": ("M", "L"), "p_ty_gt_m": ("T/Y", "M"), "p_ty_gt_l": ("T/Y", "L")}
_SHOWN_SAMPLES = {
    "all": "All",
    "no_k16": "No hand-picked",
    "late_l": "L4 on",
    "late_l_no_k16": "Both",
}
_PRINTED_SAMPLES = {
    "all": "All",
    "no_k16": "No K16",
    "late_l": "Late L",
    "late_l_no_k16": "Late L, no K16",
}


def rates_table(analyses: RatesByPrior) -> SampleRates | Unanswered:
    """Recompute the paper's table of rates, for each of its four samples.

    Parameters
    ----------
    analyses : RatesByPrior
        What `compare_priors` gives for the whole of `read_catalogue`. Their priors are used.

    Returns
    -------
    SampleRates or Unanswered
        Table 3, which shows the published values in brackets. For another survey, or a part of
        the catalogue, it only says that it does not apply.

    Examples
    --------
    >>> import occurrence
    >>> analyses = occurrence.compare_priors(occurrence.read_catalogue(), "km")
    >>> table = occurrence.paper.rates_table(analyses).table()
    >>> table.loc[0, ["m", "l", "ty"]].astype(float).round(3).tolist()
    [0.255, 0.139, 0.29]
    """
    if not isinstance(analyses, RatesByPrior):
        raise InputError(
            "This takes what compare_priors(survey, priors) returns, not a "
            f"{type(analyses).__name__}."
        )
    catalogue = analyses[0].survey
    if not is_whole_catalogue(catalogue):
        return Unanswered(ANOTHER_SURVEY)
    fractions = _sample_rates(catalogue, [rates.prior for rates in analyses])
    return SampleRates(fractions, analyses, analyses.provenance)


def rates_by_dataset(catalogue: Survey) -> pd.DataFrame:
    """The table as the paper has it: under its own two priors, and in per cent."""
    return _in_percent(_sample_rates(catalogue, ["km", "uniform"]))


def _sample_rates(catalogue: Survey, priors: Sequence[PriorSpec | None]) -> pd.DataFrame:
    rows = []
    for dataset, sample in subsets(catalogue).items():
        for prior in priors:
            with quietly():
                rates = estimate(sample, prior, by="group")
            rows.append({"dataset": dataset, "prior": rates._spec, **_numbers_of(rates)})
    return pd.DataFrame(rows)


def _numbers_of(rates: Rates) -> dict[str, float]:
    """One row's rates, errors and probabilities."""
    row: dict[str, float] = {}
    for key, group in _GROUPS.items():
        mode = rates[group].mode
        low, high = rates[group].interval()
        row[key] = mode
        row[f"{key}_minus"] = mode - low
        row[f"{key}_plus"] = high - mode
    for key, (a, b) in _PAIRS.items():
        row[key] = Difference(rates[a], rates[b]).probability_positive
    return row


def _in_percent(fractions: pd.DataFrame) -> pd.DataFrame:
    percent = 100 * fractions.set_index(_KEYS)
    return percent.reset_index()


@dataclass(frozen=True, eq=False, repr=False)
class SampleRates(Result):
    """The rates of the paper's four samples: what `rates_table` returns."""

    _fractions: pd.DataFrame
    _analyses: RatesByPrior  # of the whole sample
    provenance: dict[str, Any]

    def table(self) -> pd.DataFrame:
        """Give the rates and probabilities, unrounded, as fractions.

        Returns
        -------
        pandas.DataFrame
            A row for each ``dataset`` and ``prior``. ``m``, ``l`` and ``ty`` are the rates of the
            spectral types, and ``m_minus`` and ``m_plus`` the reach of a 68.3% interval.
            ``p_m_gt_l`` is the probability that the M dwarfs' rate is above the L dwarfs'.
        """
        return self._fractions.copy()

    @property
    def _titles(self) -> dict[str, str]:
        return {rates._spec: rates._title for rates in self._analyses}

    def _published_cells(self) -> pd.DataFrame:
        return side_by_side("occurrence_rates", _in_percent(self._fractions))

    def _words(self) -> list[str]:
        cells = self._published_cells()
        if cells.empty:
            return ["The paper has no rates under this prior."]
        survey = self._analyses[0].survey
        if is_enlarged(survey):
            return ["In brackets is the earlier result of Kao & Shkolnik, without the added data."]
        if survey.snr != SNR:
            return [f"In brackets is the paper's result, for a threshold of {SNR}σ."]
        gaps = cells["gap"].abs()
        is_probability = cells["column"].isin(_PAIRS)
        return [
            f"Rates and their errors differ from print by up to {gaps[~is_probability].max():.1f} "
            f"points, and probabilities by up to {gaps[is_probability].max():.1f}."
        ]

    def _shown(self) -> pd.DataFrame:
        headers = _GROUPS | {key: f"P({a} > {b})" for key, (a, b) in _PAIRS.items()}
        percent = _in_percent(self._fractions).set_index(_KEYS)
        shown = percent[list(_GROUPS)].map("{:.1f}".format)
        for key in _PAIRS:
            shown[key] = [notation.probability(p).removesuffix("%") for p in self._fractions[key]]
        for cell in self._published_cells().itertuples():
            if cell.column in headers:
                shown.loc[(cell.dataset, cell.prior), cell.column] += f" ({cell.published})"
        shown = shown.rename(_SHOWN_SAMPLES, level="dataset").rename(self._titles, level="prior")
        return shown.rename(columns=headers).rename_axis(["Sample", "Prior"]).reset_index()

    def _tables(self) -> list[Table]:
        data = _in_percent(self._fractions)
        columns = [
            text("Sample", data["dataset"].map(_PRINTED_SAMPLES)),
            text("Prior", data["prior"].map(self._titles), share=PRIOR_SHARE),
        ]
        is_fitted = [rates._is_fitted for rates in self._analyses]
        span = r"Share above the bound (\%)" if all(is_fitted) else r"Occurrence rate (\%)"
        for key, group in _GROUPS.items():
            minus = data[f"{key}_minus"]
            plus = data[f"{key}_plus"]
            columns.append(asymmetric(group, data[key], minus, plus, span=span))
        for key, (a, b) in _PAIRS.items():
            columns.append(probabilities(f"{a} $>$ {b}", self._fractions[key], r"Probability (\%)"))
        caption = "Occurrence rates of quiescent radio emission, by spectral type."
        notes = (
            f"{INTERVAL_NOTE} ``No K16'' drops four objects that Kao et al. (2016) chose for other "
            "signs of aurorae. ``Late L'' keeps L dwarfs from L4 on."
        )
        if any(is_fitted):
            notes += " A fitted rate is the share of objects above the fit's lower bound."
        gaps = list(data["dataset"])
        table = Table("occurrence_rates", caption, [columns], notes, data.round(2), gaps)
        threshold = on_threshold(self._analyses[0].survey)
        return [table.noting(threshold, self._analyses._main_table().caveats)]
