"""How a rate moves when its assumptions do."""

from contextlib import suppress
from functools import partial

import numpy as np
import pandas as pd

from occurrence._analysis.checks.eddington import noisy_posterior
from occurrence._analysis.fit.bounds import FitBounds
from occurrence._analysis.fit.joint_posterior import JointPosterior, mean_function
from occurrence._analysis.priors.specs import require_fixed
from occurrence._analysis.rates.result import Rates, estimate, require_rates
from occurrence._common.arrays import Array
from occurrence._common.errors import InputError, quietly
from occurrence._method.posterior import Posterior
from occurrence._method.priors import Polyline, Prior, fit_two_pieces
from occurrence._report.latex import INTERVAL_NOTE, Table, asymmetric, plain_table, text
from occurrence._report.result import Finding, Result
from occurrence._report.style import BLUE, GREY, RATE, Axes, bars, label, panel
from occurrence._survey.survey import Survey


def reshaped(prior: Prior, *, logarithmic: bool, faint_dex: float = 0) -> Prior:
    """A uniform or log-uniform prior with the same bounds, or with the faint one moved."""
    faint, bright = prior.bounds
    shape = Polyline((faint * 10**faint_dex, bright), logarithmic=logarithmic)
    return Prior("log-uniform" if logarithmic else "uniform", shape, prior.signal)


def refitted(prior: Prior, luminosities: Array) -> Prior:
    """Two straight pieces through these luminosities, pinned to the same bounds."""
    return Prior("refitted", fit_two_pieces(luminosities, *prior.bounds), prior.signal)


def fixed_prior(rates: Rates) -> Prior | None:
    """The prior itself, or for a fit, the mean of the functions that it found."""
    if rates.prior and isinstance(whole := rates["all"], JointPosterior):
        return Prior("as fitted", mean_function(whole), rates.prior.signal)
    return require_fixed(rates.prior) if rates.prior else None


def _variations(
    survey: Survey, adopted: Prior | FitBounds, prior: Prior
) -> dict[tuple[str, str], tuple[Survey, Prior | FitBounds]]:
    """By kind and label. `prior` is the fixed form of the `adopted` one."""
    shapes = [reshaped(prior, logarithmic=logarithmic) for logarithmic in (False, True)]
    cases: dict[tuple[str, str], tuple[Survey, Prior | FitBounds]]
    cases = {("Prior's shape", shape.label): (survey, shape) for shape in shapes}
    readings = {"this survey's detections": survey, "their lower fluxes": survey._lower_fluxes}
    for name, reading in readings.items():
        found = reading.luminosities()[reading.detected] if reading else np.array([])
        if np.isfinite(found).sum() >= 3:
            own = refitted(prior, found[np.isfinite(found)])
            cases["Prior's shape", f"fit to {name}"] = survey, own
    for logarithmic in (False, True):
        for dex in (-1, -0.5, 0.5):
            if prior.bounds[0] * 10**dex < prior.bounds[1]:
                moved = reshaped(prior, logarithmic=logarithmic, faint_dex=dex)
                way = f"{abs(dex):g} dex {'fainter' if dex < 0 else 'brighter'}"
                cases["Faint bound", f"{moved.label}, {way}"] = survey, moved
    for kind, option, values in (
        ("Threshold", "snr", (3, 4, 5)),
        ("Limits", "limit_sigma", (2, 3, 4, 5)),
    ):
        for value in (value for value in values if value != survey.provenance[option]):
            choice = f"detect at {value}σ" if option == "snr" else f"read as {value}σ"
            try:
                cases[kind, choice] = survey.reread(**{option: value}), adopted
            except InputError:  # a detection with no distance has become a non-detection
                continue
    return cases | survey._background.variations(survey, adopted)


def sensitivity(rates: Rates) -> Result:
    """The whole sample's rate with one assumption changed at a time."""
    require_rates(rates)
    rows = [("Adopted", rates.label, rates["all"])]
    with quietly():
        prior = fixed_prior(rates)
        cases = _variations(rates.survey, rates.prior, prior) if rates.prior and prior else {}
        for key, case in cases.items():
            with suppress(InputError):  # with false alarms, a variant may lack a detection's rms
                rows.append((*key, estimate(*case, seed=rates.seed)["all"]))
    if rates.prior and not isinstance(rates.prior, FitBounds):  # a fit allows for the noise already
        noisy = noisy_posterior(rates.survey, rates.prior)
        rows.append(("Eddington bias", "with noise at the threshold", noisy))
    data = pd.DataFrame(
        [(kind, choice, *(100 * np.r_[p.mode, p.interval()])) for kind, choice, p in rows],
        columns=["kind", "label", "mode", "low", "high"],
    )
    mode, words = data["mode"], [f"Chance alone allows {data.low[0]:.0f}% to {data.high[0]:.0f}%."]
    for kind, modes in data[1:].groupby("kind", sort=False)["mode"]:
        ends = dict.fromkeys(f"{end:.0f}%" for end in (modes.min(), modes.max()))
        words.append(f"{kind}: {' to '.join(ends)}.")
    if prior and isinstance(rates.prior, FitBounds):
        faint, bright = prior.bounds
        words.append(
            f"The fixed shapes span {faint:.2g} to {bright:.2g} {prior.unit}, as the fit did."
        )
    columns = [
        text("Assumption", data["kind"]),
        text("Choice", data["label"], share=0.45),
        asymmetric(r"Rate (\%)", mode, mode - data["low"], data["high"] - mode),
    ]
    notes = f"{INTERVAL_NOTE} Each row changes the adopted analysis in one way."
    caption = "The occurrence rate under other assumptions."
    table = Table("sensitivity", caption, [columns], notes, data.round(2), list(data["kind"]))
    return Finding(words, [table], partial(_draw, data), rates.provenance, 0)


def _draw(cases: pd.DataFrame, ax: Axes) -> Axes:
    axes = panel(ax, 5.2, 0.8 + 0.17 * len(cases))
    rows = np.arange(len(cases)) + 0.6 * pd.factorize(cases["kind"])[0]
    axes.axvspan(cases["low"][0], cases["high"][0], color="0.92", lw=0)
    axes.axvline(cases["mode"][0], color=GREY, lw=0.6)
    axes.hlines(rows, cases["low"], cases["high"], color=BLUE)
    axes.plot(cases["mode"], rows, "o", color=BLUE)
    axes.set_yticks(rows, [label(choice, 40) for choice in cases["label"]])
    for first, kind in cases["kind"].drop_duplicates().items():
        axes.text(1.02, rows[first], kind, transform=axes.get_yaxis_transform(), va="center")
    axes.set(xlabel=RATE, xlim=0, ylim=(rows[-1] + 0.8, -0.8))
    return axes


def influence(rates: Rates) -> Result:
    """The shift in the mode without one object. All detections shift it alike, so one is shown."""
    require_rates(rates)
    if isinstance(rates.prior, FitBounds):
        return Finding(
            ["This takes a fixed prior. In a fit, every flux moves the rate its own way."]
        )
    whole, names = rates["all"], rates.survey.objects["name"]
    found, alpha = np.flatnonzero(whole.detected), whole.false_alarm
    doubt = alpha[found] / np.fmax(whole.completeness[found], 1e-100)
    missed = np.flatnonzero(~whole.detected)
    deepest = missed[np.argsort(-whole.completeness[missed].round(6), kind="stable")[:8]]
    rows = []
    for i in [*found[np.argsort(doubt, kind="stable")[:1]], *deepest]:
        rest = np.arange(len(alpha)) != i
        without = Posterior(whole.detected[rest], whole.completeness[rest], false_alarm=alpha[rest])
        which = "the surest detection" if doubt.any() else "any detection"
        name, p = (which, np.nan) if whole.detected[i] else (names[i], whole.completeness[i])
        rows.append((name, p, 100 * (without.mode - whole.mode)))
    data = pd.DataFrame(rows, columns=["Left out", "Completeness", "Shift"])
    note = "The shift of the mode, in percentage points, when one object is left out."
    table = plain_table("influence", "The objects that matter most.", data, note, 2)
    draw = partial(bars, data.set_index("Left out")["Shift"], "Shift of the rate (points)")
    return Finding([], [table], draw, rates.provenance)
