"""How a rate moves when its assumptions do."""

from __future__ import annotations

from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd

from occurrence._analysis.assumptions.eddington import noisy_posterior
from occurrence._analysis.checks.other_priors import fixed_prior, refitted, reshaped
from occurrence._analysis.fit.bounds import FitBounds
from occurrence._analysis.rates.estimate import estimate
from occurrence._analysis.rates.rates import Rates, require_rates
from occurrence._common import notation
from occurrence._common.errors import InputError, quietly
from occurrence._drawing.style import BLUE, GREY, RATE, label, panel
from occurrence._method.posterior import Posterior
from occurrence._method.priors import Prior
from occurrence._report.latex import INTERVAL_NOTE, Table, asymmetric, text
from occurrence._report.result import Result
from occurrence._survey.survey import Survey

if TYPE_CHECKING:
    from matplotlib.axes import Axes

# Each analysis to run, by the kind of assumption that it changes and by the choice made.
Variations = dict[tuple[str, str], tuple[Survey, Prior | FitBounds]]


def sensitivity(rates: Rates) -> Sensitivity:
    """Find the whole sample's rate again, with one assumption changed at a time.

    It changes the prior's shape and its faint bound, the detection threshold and the σ of the
    limits, and under a fixed prior it adds the noise at the threshold (Eddington bias). The
    paper's catalogue also gets a row for each erratum.

    Parameters
    ----------
    rates : Rates
        The adopted analysis, from `estimate`.

    Returns
    -------
    Sensitivity
        A result with a row for each choice. Its figure sets them against the adopted interval.

    Examples
    --------
    >>> import occurrence
    >>> rates = occurrence.estimate(occurrence.read_catalogue(), "km")
    >>> modes = occurrence.sensitivity(rates).table().set_index("label")["mode"]
    >>> modes[["km", "uniform", "log-uniform"]].round(2).tolist()
    [0.21, 0.15, 0.28]
    """
    require_rates(rates, by_component=True)
    posteriors = {("Adopted", rates.label): rates["all"]}
    prior = fixed_prior(rates)
    if rates.prior is not None and prior is not None:
        with quietly():
            variations = _other_priors(rates.survey, prior)
            variations |= _other_readings(rates.survey, rates.prior)
            variations |= rates.survey._background.variations(rates.survey, rates.prior)
            posteriors |= _run(variations, rates.seed)
    if isinstance(rates.prior, Prior):  # a fit allows for the noise already
        noisy = noisy_posterior(rates.survey, rates.prior)
        posteriors["Eddington bias", "with noise at the threshold"] = noisy

    rows = []
    for (kind, choice), posterior in posteriors.items():
        low, high = posterior.interval()
        rows.append((kind, choice, posterior.mode, low, high))
    numbers = pd.DataFrame(rows, columns=["kind", "label", "mode", "low", "high"])
    return Sensitivity(numbers, rates, prior, rates.provenance)


def _other_priors(survey: Survey, prior: Prior) -> Variations:
    variations: Variations = {}
    for logarithmic in (False, True):
        other = reshaped(prior, logarithmic=logarithmic)
        variations["Prior's shape", other.label] = survey, other

    readings = {"this survey's detections": survey, "their lower fluxes": survey._lower_fluxes}
    for name, reading in readings.items():
        if reading is None:
            continue
        luminosities = reading.luminosities()[reading.detected]
        luminosities = luminosities[np.isfinite(luminosities)]
        if len(luminosities) >= 3:
            variations["Prior's shape", f"fit to {name}"] = survey, refitted(prior, luminosities)

    faint, bright = prior.bounds
    shifts = {-1: "1 dex fainter", -0.5: "0.5 dex fainter", 0.5: "0.5 dex brighter"}
    for logarithmic in (False, True):
        for dex, shift in shifts.items():
            if faint * 10**dex < bright:
                moved = reshaped(prior, logarithmic=logarithmic, faint_dex=dex)
                variations["Faint bound", f"{moved.label}, {shift}"] = survey, moved
    return variations


def _other_readings(survey: Survey, adopted: Prior | FitBounds) -> Variations:
    changes = {}
    for snr in (3, 4, 5):
        if snr != survey.snr:
            changes["Threshold", f"detect at {snr}σ"] = {"snr": snr}
    for limit_sigma in (2, 3, 4, 5):
        if limit_sigma != survey.provenance["limit_sigma"]:
            changes["Limits", f"read as {limit_sigma}σ"] = {"limit_sigma": limit_sigma}

    variations: Variations = {}
    for key, change in changes.items():
        try:
            variations[key] = survey.reread(**change), adopted
        except InputError:  # a detection with no distance has become a non-detection
            continue
    return variations


def _run(variations: Variations, seed: int) -> dict[tuple[str, str], Posterior]:
    posteriors = {}
    for key, (survey, prior) in variations.items():
        try:
            posteriors[key] = estimate(survey, prior, seed=seed)["all"]
        except InputError:  # with false alarms, a variant may lack a detection's rms
            continue
    return posteriors


@dataclass(frozen=True, eq=False, repr=False)
class Sensitivity(Result):
    """The rate under each other assumption, as `sensitivity` returns it."""

    _numbers: pd.DataFrame
    _rates: Rates  # the adopted analysis
    _fixed: Prior | None  # the adopted prior, or the mean function of a fit
    provenance: dict[str, Any]

    def table(self) -> pd.DataFrame:
        """Give the rates unrounded, with the adopted one first.

        Returns
        -------
        pandas.DataFrame
            The ``kind`` of assumption, the ``label`` of the choice, and the rate's ``mode`` with
            the ``low`` and ``high`` ends of its 68.3% interval, as fractions.
        """
        return self._numbers.copy()

    def _in_per_cent(self) -> pd.DataFrame:
        rows = self.table()
        rows[["mode", "low", "high"]] *= 100
        return rows

    def _choices(self) -> list[str]:
        """The labels, with the adopted prior as print has it."""
        choices = list(self._numbers["label"])
        choices[0] = self._rates._title
        return choices

    def _words(self) -> list[str]:
        rows = self._in_per_cent()
        adopted = rows.iloc[0]
        words = [f"Chance alone allows {adopted['low']:.0f}% to {adopted['high']:.0f}%."]
        for kind, modes in rows[1:].groupby("kind", sort=False)["mode"]:
            lowest = f"{modes.min():.0f}%"
            highest = f"{modes.max():.0f}%"
            if lowest == highest:
                words.append(f"{kind}: {lowest}.")
            else:
                words.append(f"{kind}: {lowest} to {highest}.")
        if self._rates._is_fitted and self._fixed is not None:
            span = notation.span(*self._fixed.bounds, self._fixed.unit, digits=2)
            words.append(f"The fixed shapes span {span}, as the fit did.")
        return words + self._on_bound()

    def _on_bound(self) -> list[str]:
        prior = self._rates.prior
        if not isinstance(prior, FitBounds):
            return []
        return [
            f"Each rate is the share of objects above the faint bound, which is "
            f"{prior._faint_bound} unless the row moves it."
        ]

    def _shown(self) -> pd.DataFrame:
        return pd.DataFrame()  # the figure has the rows, and the words sum them up

    def _tables(self) -> list[Table]:
        rows = self._in_per_cent()
        mode = rows["mode"]
        columns = [
            text("Assumption", rows["kind"]),
            text("Choice", self._choices(), share=0.45),
            asymmetric(r"Rate (\%)", mode, mode - rows["low"], rows["high"] - mode),
        ]
        caption = "The occurrence rate under other assumptions."
        notes = f"{INTERVAL_NOTE} Each row changes the adopted analysis in one way."
        table = Table("sensitivity", caption, [columns], notes, rows.round(2), list(rows["kind"]))
        return [self._rates._noted(table.noting(self._on_bound()))]

    def _draw(self, ax: Axes | None) -> Axes:
        rows = self._in_per_cent()
        adopted = rows.iloc[0]
        kind_number, _ = pd.factorize(rows["kind"])
        heights = np.arange(len(rows)) + 0.6 * kind_number

        axes = panel(ax, 5.2, 0.8 + 0.17 * len(rows))
        axes.axvspan(adopted["low"], adopted["high"], color="0.92", lw=0)
        axes.axvline(adopted["mode"], color=GREY, lw=0.6)
        axes.hlines(heights, rows["low"], rows["high"], color=BLUE)
        axes.plot(rows["mode"], heights, "o", color=BLUE)

        axes.set_yticks(heights, [label(choice, 60) for choice in self._choices()])
        beside = axes.get_yaxis_transform()
        for first, kind in rows["kind"].drop_duplicates().items():
            axes.text(1.02, heights[first], kind, transform=beside, va="center")
        name = "Share above the faint bound (%)" if self._rates._is_fitted else RATE
        axes.set(xlabel=name, xlim=0, ylim=(heights[-1] + 0.8, -0.8))
        return axes
