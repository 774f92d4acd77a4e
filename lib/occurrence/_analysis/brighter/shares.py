"""The Kaplan–Meier curve of a survey: from its fluxes and limits to a table of shares."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from occurrence._analysis.arguments import amount, each, require_survey
from occurrence._analysis.brighter.kaplan_meier import drawn_range, share_curve, tied
from occurrence._common.arrays import Array, as_levels
from occurrence._common.errors import InputError, listing
from occurrence._common.options import option
from occurrence._common.types import Amount
from occurrence._survey.survey import Survey

PURPOSE = "The share brighter than L"  # as a refusal names it


def brighter_than(
    survey: Survey,
    luminosities: Amount | Sequence[Amount] | ArrayLike | None = None,
    *,
    level: float = 0.683,
    seed: int = 0,
) -> pd.DataFrame:
    """Tabulate the share of all objects above each luminosity, with no model.

    This is the Kaplan–Meier estimate for left-censored data. If d objects are detected at a
    luminosity, and n are known to be no brighter than that::

        share(L) = 1 − Π (1 − d / n)    over the detected luminosities above L

    A limit stands at the survey's ``snr`` times its rms.

    Parameters
    ----------
    survey : Survey
        Every detection needs a flux and, if its signal fades, a distance.
    luminosities : float, str, Quantity or a sequence of them, optional
        A bare number is in the signal's own unit of luminosity, such as erg/s/Hz, and is a
        fraction even beside a column in per cent. The default is 60 values, even in log L, from
        the deepest observation to just past the brightest detection.
    level : float, default 0.683
        The probability that the central credible band holds.
    seed : int, default 0
        For the draws that give the band.

    Returns
    -------
    pandas.DataFrame
        A row for each ``luminosity``. ``share`` is the estimate at nominal distances, as a
        fraction, and its band from ``low`` to ``high`` carries the distance errors too.
        ``fainter`` counts the objects known to be fainter: where there is none, no observation
        reaches, and the share and its band are NaN.

    See Also
    --------
    brighter : The same for groups, with tests, a figure and a table for print.

    Examples
    --------
    >>> import occurrence
    >>> survey = occurrence.read_catalogue()
    >>> occurrence.brighter_than(survey, [1e12, 1e13])["share"].round(3).tolist()
    [0.278, 0.069]
    """
    survey = require_survey(survey)
    grid = None
    if luminosities is not None:
        unit = luminosity_unit(survey)
        name = f"A luminosity, in {unit},"
        grid = np.array([amount(given, name, unit) for given in each(luminosities, "luminosities")])
    return blank_where_unreached(shares_of(survey, grid, as_levels(level).item(), seed))


def shares_of(survey: Survey, grid: Array | None, level: float, seed: int) -> pd.DataFrame:
    """The columns of `brighter_than`, even where no observation reaches."""
    signal = survey._signal_for(PURPOSE)
    _require_luminosities(survey)
    observations = survey._observations(PURPOSE)
    flux = np.where(survey.detected, observations.flux, observations.snr * observations.rms)
    rng = np.random.default_rng(seed)
    curve = share_curve(flux, survey.detected, survey._distances, signal, grid, rng, level=level)
    return pd.DataFrame(curve)


def blank_where_unreached(curve: pd.DataFrame) -> pd.DataFrame:
    """With no shares where no object is known to be fainter."""
    curve = curve.copy()
    curve.loc[curve["fainter"] == 0, ["share", "low", "high"]] = np.nan
    return curve


def luminosity_unit(survey: Survey) -> str:
    """That of the survey's signal. A survey with no fluxes is refused."""
    return survey._signal_for(PURPOSE).luminosity_unit


def censored_luminosities(survey: Survey) -> Array:
    """A detection's luminosity or a non-detection's threshold, at the nominal distance."""
    _require_luminosities(survey)
    observations = survey._observations(PURPOSE)
    return tied(np.where(observations.detected, observations.luminosity, observations.depth))


def round_luminosities(survey: Survey) -> Array:
    """Steps of a half or a tenth of a dex, across what the survey reaches."""
    first, last = np.log10(drawn_range(censored_luminosities(survey), survey.detected))
    step = 0.5 if last - first > 1.5 else 0.1
    return np.asarray(10 ** (step * np.arange(np.ceil(first / step), last / step)))


def _require_luminosities(survey: Survey) -> None:
    observations = survey._observations(PURPOSE)
    unplaced = observations.detected & np.isnan(observations.luminosity)
    if unplaced.any():
        raise InputError(
            "A luminosity needs a positive flux and distance, and one is missing for the detection "
            f"{listing(survey.objects['name'][unplaced])}. Name its column with "
            f"{option('columns')}, give one for all with {option('distance')}, or leave it out "
            f"with {option('where')}."
        )
