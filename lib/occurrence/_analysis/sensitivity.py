"""How a rate moves when its assumptions do."""

from collections.abc import Callable

import numpy as np
import pandas as pd

from occurrence._analysis.rates import Rates, estimate
from occurrence._method.arrays import Array
from occurrence._method.errors import InputError, quietly
from occurrence._method.posterior import Posterior
from occurrence._method.priors import Polyline, Prior, fit_two_pieces
from occurrence._survey.survey import Survey

Variations = dict[tuple[str, str], tuple[Survey, Prior | None]]  # by kind and label


def reshaped(prior: Prior, *, logarithmic: bool, faint_dex: float = 0) -> Prior:
    """A uniform or log-uniform prior with the same bounds, or with the faint one moved."""
    faint, bright = prior.bounds
    shape = Polyline((faint * 10**faint_dex, bright), logarithmic=logarithmic)
    return Prior("log-uniform" if logarithmic else "uniform", shape, prior.signal)


def refitted(prior: Prior, luminosities: Array) -> Prior:
    """Two straight pieces through these luminosities, pinned to the same bounds."""
    return Prior("refitted", fit_two_pieces(luminosities, *prior.bounds), prior.signal)


def variations(rates: Rates, reread: Callable[..., Survey]) -> Variations:
    """`reread(snr=5)` reads the same survey with an option changed."""
    survey, prior = rates.survey, rates.prior
    cases: Variations = {}
    if prior is None:
        return cases
    shapes = [reshaped(prior, logarithmic=logarithmic) for logarithmic in (False, True)]
    cases |= {("Prior's shape", shape.label): (survey, shape) for shape in shapes}
    found = survey.luminosities()[survey.detected]
    if np.isfinite(found).sum() >= 3:
        own = refitted(prior, found[np.isfinite(found)])
        cases["Prior's shape", "fit to this survey's detections"] = survey, own
    for logarithmic in (False, True):
        for dex in (-1, -0.5, 0.5):
            if prior.bounds[0] * 10**dex < prior.bounds[1]:
                moved = reshaped(prior, logarithmic=logarithmic, faint_dex=dex)
                cases[
                    "Faint bound",
                    f"{moved.label}, {abs(dex):g} dex {'fainter' if dex < 0 else 'brighter'}",
                ] = survey, moved
    for kind, option, values in (
        ("Threshold", "snr", (3, 4, 5)),
        ("Limits", "limit_sigma", (2, 3, 4, 5)),
    ):
        for value in (value for value in values if value != survey.provenance[option]):
            label = f"detect at {value}σ" if option == "snr" else f"read as {value}σ"
            try:
                with quietly():
                    cases[kind, label] = reread(**{option: value}), prior
            except InputError:  # a detection with no distance has become a non-detection
                continue
    return cases


def rates_under(cases: Variations) -> pd.DataFrame:
    rows = []
    for (kind, label), (survey, prior) in cases.items():
        with quietly():
            posterior = estimate(survey, prior)["all"]
        rows.append((kind, label, posterior.mode, *posterior.interval()))
    return pd.DataFrame(rows, columns=["kind", "label", "mode", "low", "high"])


def leave_one_out(rates: Rates, most: int = 8) -> pd.DataFrame:
    """The shift in the mode without one object. All detections shift it alike, so one is shown."""
    whole, names = rates["all"], rates.survey.objects["name"]
    missed = np.flatnonzero(~whole.detected)
    deepest = missed[np.argsort(-whole.completeness[missed].round(6), kind="stable")[:most]]
    rows = []
    for i in [*np.flatnonzero(whole.detected)[:1], *deepest]:
        without = Posterior(np.delete(whole.detected, i), np.delete(whole.completeness, i))
        name, p = (
            ("any detection", np.nan) if whole.detected[i] else (names[i], whole.completeness[i])
        )
        rows.append((name, p, without.mode - whole.mode))
    return pd.DataFrame(rows, columns=["name", "completeness", "shift"])
