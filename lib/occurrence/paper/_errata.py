"""What each fault in the paper's catalogue does to its rates."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

import pandas as pd

from occurrence._analysis.rates.estimate import estimate
from occurrence._analysis.rates.rates import Rates, require_rates
from occurrence._catalogue.background import errata_variants
from occurrence._catalogue.printed import printed
from occurrence._common.errors import quietly
from occurrence._report.latex import Table, numbers, text
from occurrence._report.result import Result, Unanswered
from occurrence.paper._published import ANOTHER_SURVEY, catalogue_of, is_whole_catalogue

_HEADERS = {"all": r"All (\%)", "M": r"M (\%)", "L": r"L (\%)", "T/Y": r"T/Y (\%)"}


def errata(rates: Rates) -> Errata | Unanswered:
    """Recompute the catalogue's rates with each repair undone, and each report acted on, in turn.

    Parameters
    ----------
    rates : Rates
        What `estimate` gives for the whole of `read_catalogue`. Their prior is used.

    Returns
    -------
    Errata or Unanswered
        A row of rates for each version of the catalogue, and the reason for each erratum. For
        another survey, or a part of the catalogue, it only says that it does not apply.

    Examples
    --------
    >>> import occurrence
    >>> rates = occurrence.estimate(occurrence.read_catalogue(), "km")
    >>> round(float(occurrence.paper.errata(rates).table()["all"][0]), 3)
    0.206
    """
    require_rates(rates, by_component=True)
    if not is_whole_catalogue(rates.survey):
        return Unanswered(ANOTHER_SURVEY)
    modes = {}
    for name, variant in errata_variants(rates.survey, catalogue_of(rates.survey)).items():
        with quietly():
            modes[name] = estimate(variant, rates.prior, by="group").table()["mode"]
    return Errata(pd.DataFrame(modes).T.rename_axis(columns=None), rates.provenance)


@dataclass(frozen=True, eq=False, repr=False)
class Errata(Result):
    """The rates of each version of the catalogue: what `errata` returns."""

    _modes: pd.DataFrame  # a row for each version, and a column for each sample
    provenance: dict[str, Any]

    def table(self) -> pd.DataFrame:
        """Give the occurrence rates, unrounded, as fractions.

        Returns
        -------
        pandas.DataFrame
            A row for each version of the ``catalogue``, with the rates of ``all`` its objects and
            of its ``m``, ``l`` and ``ty`` dwarfs.
        """
        table = self._modes.rename(columns={"M": "m", "L": "l", "T/Y": "ty"})
        return table.rename_axis("catalogue").reset_index()

    def _words(self) -> list[str]:
        words = []
        for erratum in printed("errata").itertuples():
            objects = erratum.name.replace("|", ", ") or "The L dwarfs"
            words.append(f"{objects} ({erratum.action}): {erratum.reason}")
        return words

    def _tables(self) -> list[Table]:
        percent = 100 * self._modes
        data = percent.rename_axis("Catalogue").reset_index()
        columns = [text("Catalogue", data["Catalogue"])]
        columns += [numbers(header, data[sample]) for sample, header in _HEADERS.items()]
        return [Table("errata", "The effect of the errata.", [columns], "", data.round(2))]
