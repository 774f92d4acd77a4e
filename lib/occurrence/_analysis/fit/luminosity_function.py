"""The luminosity function behind a rate: as fitted, and beside the curve that needs no model."""

from functools import partial

import numpy as np
import pandas as pd

from occurrence._analysis.brighter.result import (
    brighter_than,
    caveats,
    draw_curve,
    draw_steps,
    round_luminosities,
    share_table,
)
from occurrence._analysis.fit.bounds import FitBounds
from occurrence._analysis.fit.joint_posterior import JointPosterior
from occurrence._analysis.rates.result import Rates, require_rates
from occurrence._method.priors import Prior
from occurrence._report.latex import Table, numbers, text, unit
from occurrence._report.result import Finding, Result
from occurrence._report.style import (
    DASHES,
    GREY,
    ORANGE,
    Axes,
    label,
    line,
    luminosity_label,
    panel,
)

NO_LUMINOSITIES = "This needs a flux and a distance for each detection, which the table lacks."


def has_luminosities(rates: Rates) -> bool:
    survey = rates.survey
    return bool(rates.prior and np.isfinite(survey.luminosities()[survey.detected]).all())


def check_prior(rates: Rates) -> Result:
    """The share brighter than L by a rate and its prior, or by a fit, beside `brighter_than`."""
    require_rates(rates)
    if (prior := rates.prior) is None or not has_luminosities(rates):
        return Finding([NO_LUMINOSITIES])
    survey, marks = rates.survey, round_luminosities(rates.survey)
    table = share_table("brighter_than", brighter_than(survey, marks, seed=rates.seed), prior.unit)
    words = (
        f"L is in {prior.unit}. The curve stops where no observation reaches deeper. Near that end "
        "few objects are known to be fainter, so the band opens upwards: the estimate itself "
        "cannot rise without a detection."
    )

    draw = partial(_draw_check, rates, prior)
    return Finding([words, *caveats(survey, marks)], [table], draw, rates.provenance)


def luminosity_function(rates: Rates) -> Result:
    """The function that a fit found, with its band, over the detections and the survey's depth."""
    require_rates(rates)
    fits = {g: p for g, p in rates.posteriors.items() if isinstance(p, JointPosterior)}
    if rates.prior is None or not fits:
        return Finding(
            ["No luminosity function was fitted. That takes fluxes, and a prior fit:LO."]
        )
    curves = {name: fit.luminosity_function().set_index("luminosity") for name, fit in fits.items()}
    data = 100 * pd.concat({g: c[:: len(c) // 10 + 1] for g, c in curves.items()}, names=["group"])
    data = data.reset_index().assign(luminosity=lambda rows: np.log10(rows["luminosity"]))
    columns = [text("Sample", data["group"]), numbers(r"$\log_{10} L$", data["luminosity"], 2)]
    for header, names in (
        (r"Brighter (\%)", ("share", "low", "high")),
        (r"Per dex (\%)", ("per_dex", "per_dex_low", "per_dex_high")),
    ):
        ends = zip(("median", "from", "to"), names, strict=True)
        columns += [numbers(end, data[name], span=header) for end, name in ends]
    notes = (
        f"$L$ is in {unit(rates.prior.unit)}. Shares are of all objects, with central 68.3\\% "
        "intervals. The share per dex is that of the bin which starts at $L$."
    )
    data = data.rename(columns={"luminosity": "log_luminosity"}).round(2)
    caption = "The fitted luminosity function."
    table = Table("luminosity_function", caption, [columns], notes, data, list(data["group"]))
    words = f"L is in {rates.prior.unit}. Shares are of all objects, with 68.3% intervals."
    words += " They are medians, and so can differ from the rate, which is a mode."
    return Finding([words], [table], partial(_draw_function, rates, curves), rates.provenance)


def _per_dex(curve: pd.DataFrame) -> tuple[pd.Index, pd.DataFrame]:
    """In per cent, with the middle of each bin."""
    return curve.index * np.sqrt(curve.index[1] / curve.index[0]), 100 * curve


def _draw_function(rates: Rates, curves: dict[str, pd.DataFrame], ax: Axes) -> Axes:
    axes, seen = panel(ax), rates.survey._observations("A fit")
    shown = list(rates.groups) if 0 < len(rates.groups) <= len(DASHES) else ["all"]
    for i, name in enumerate(shown):
        x, curve = _per_dex(curves[name])
        band = curve["per_dex_low"], curve["per_dex_high"]
        axes.fill_between(x, *band, fc=line(i)["color"], alpha=0.2)
        axes.plot(x, curve["per_dex"], label=label(name, 20), **line(i))
    if len(shown) == 1 and (lower := rates._lower):
        other = lower["all"]
        assert isinstance(other, JointPosterior)
        middles, curve = _per_dex(other.luminosity_function().set_index("luminosity"))
        axes.plot(middles, curve["per_dex"], label="with the lower fluxes", **line(3))
    found = np.unique(seen.luminosity[seen.luminosity > 0])
    found = found[:: len(found) // 500 + 1]
    rug = {"transform": axes.get_xaxis_transform(), "color": "black", "label": "detections"}
    axes.plot(found, np.full(len(found), 0.035), "|", ms=7, **rug)
    axes.set(xlabel=luminosity_label(seen.signal.luminosity_unit), xscale="log", yscale="log")
    top = 1.5 * axes.dataLim.y1
    bottom = max(50 * min(curves[name]["per_dex_low"].min() for name in shown), top / 1e5)
    axes.set(ylabel="Objects per dex (%)", ylim=[float(f"{y:.2g}") for y in (bottom, top)])
    axes.yaxis.set_major_formatter("{x:g}")
    axes.yaxis.set_minor_formatter(lambda y, _: f"{y:g}" * (f"{y:e}"[0] == "3"))

    depth = axes.twinx()
    reached = (
        100
        * np.searchsorted(np.sort(seen.depth), x, "right")
        / np.isfinite(seen.depth).sum().clip(1)
    )
    depth.plot(x, reached, color=GREY, lw=0.8, ls="-", label="depth")
    depth.set(ylabel="Targets searched to $L$ (%)", ylim=(0, 102))
    depth.spines["right"].set_visible(True)
    handles = [*axes.get_legend_handles_labels()[0], *depth.lines]
    axes.legend(handles=handles, loc="lower center", bbox_to_anchor=(0.5, 1), ncols=3)
    return axes


def _draw_check(rates: Rates, prior: Prior | FitBounds, ax: Axes) -> Axes:
    survey, whole = rates.survey, rates["all"]
    x = draw_curve(axes := panel(ax), survey, rates.seed, "Kaplan–Meier, no model", 0)
    if lower := survey._lower_fluxes:
        draw_steps(axes, lower, x, "the same, lower fluxes", 3)
    if isinstance(whole, JointPosterior):
        fit = 100 * whole.luminosity_function().set_index("luminosity")
        axes.fill_between(fit.index, fit["low"], fit["high"], fc=ORANGE, alpha=0.2)
        axes.plot(fit["share"], label="fit", **line(1))
    else:
        assert isinstance(prior, Prior)
        name = f"rate × prior ({label(prior.label)})"
        axes.plot(x, 100 * whole.mode * prior.sf(x), label=name, **line(1))
    axes.set_ylim(0)
    axes.legend(title="Bands hold 68.3%", title_fontsize=7)
    return axes
