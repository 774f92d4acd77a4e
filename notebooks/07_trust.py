# ---
# jupyter:
#   jupytext:
#     formats: ipynb,py:percent
#   kernelspec:
#     display_name: Python 3
#     language: python
#     name: python3
# ---

# %% [markdown]
# # 7. How far to trust a rate
#
# **This notebook is not in the paper.** A referee will ask how much of a rate is owed to its
# luminosity prior. We answer in three ways: change each assumption in turn, simulate what happens
# when the prior is built from detections, and measure something that needs no luminosity prior.

# %% tags=["parameters"]
survey = None  # a table of your own; None for the paper's catalogue
column = None  # roles, such as "flux=S:mJy, name=Star"
where = None  # a pandas query that selects rows
snr = 4.0  # the detection threshold, in σ
limit_sigma = 3.0  # the σ of the table's upper limits
distance = None  # one distance for every object, such as "150 pc"
absorption = False  # True if signals are negative numbers
sheet = None  # which table, in a file that holds several
prior = None  # the adopted luminosity prior; None for km
trials = 500  # simulated surveys in each experiment
seed = 0
out = None  # the folder for figures/ and tables/

# %%
import numpy as np
import occurrence
import pandas as pd
from occurrence._analysis import experiments, figures, sensitivity, tables
from occurrence._catalogue.variants import special_variations
from occurrence._report.notebook import Report, describe, literal, percent, say, show

report = Report("trust", globals())
sample = report.read_survey()
describe(sample)

# %% [markdown]
# ## How much data is there?
#
# An object that could never have been detected adds nothing. The **effective sample size**,
# $\sum p$, counts each object by its completeness.

# %%
rates = occurrence.estimate(sample, prior)
whole, adopted = rates["all"], rates.prior
say(
    f"The rate is {percent(whole)}. The {len(sample):,} objects have an effective size of "
    f"{whole.effective_size:,.1f}."
)

# %% [markdown]
# ## One assumption at a time
#
# Each row of the figure changes one thing, and the grey band is the adopted 68.3% interval. A point
# outside the band marks an assumption that matters more than chance does. Read a faint-bound row
# against the row of its own shape. Moving that bound changes more than an assumption: it changes
# what counts as an emitter.

# %%
cases = {("Adopted", rates._label): (sample, adopted)}
cases |= sensitivity.variations(rates, report.read_survey)
if survey is None:
    cases |= special_variations(adopted, report.read_survey)
moved = sensitivity.rates_under(cases)

report.figure("sensitivity", figures.sensitivity(moved))
report.table(tables.sensitivity_table(moved))

# %%
low, high = whole.interval()
spans = moved[1:].groupby("kind", sort=False)["mode"].agg(["min", "max"])
say(
    f"Chance alone allows {low:.0%} to {high:.0%}. The other rows give:"
    if len(spans)
    else "The table has its own completeness, so there is no prior to vary.",
    "\n".join(f"- {kind}: {a:.0%}" + f" to {b:.0%}" * (a < b) for kind, (a, b) in spans.iterrows()),
)

# %% [markdown] tags=["paper"]
# The last row fits the `km` prior again with one value for each object, the median of its
# measurements.

# %% [markdown]
# ## One object at a time
#
# Every detection brings the same factor, $\theta$, so leaving out any one of them has the same
# effect. Among the non-detections, the deepest matter most. The shift is in percentage points.

# %%
influence = sensitivity.leave_one_out(rates)
influence["shift"] *= 100
influence.columns = ["Left out", "Completeness", "Shift"]
show(influence, digits=2)
note = "The shift of the mode, in percentage points, when one object is left out."
report.table(tables.plain_table("influence", "The objects that matter most.", influence, note, 2))

# %% [markdown]
# ## A prior built from detections
#
# It is tempting to fit the prior to the detected objects. But they are the bright end. A prior that
# is too bright makes the non-detections look deeper than they were, and the rate comes out too low.
# The validation in notebook 3 cannot show this, as it analyses with the true prior.
#
# So we simulate surveys with this one's distances and noise, at a round rate near its own. We
# analyse each twice: with the true prior, and with two straight pieces fitted to its own
# detections. Even the second is told the true bounds.

# %%
truth = float(np.clip(float(f"{whole.mode:.1g}"), 0.05, 0.9))
size = min(len(sample), 1000)  # a larger survey would only take longer to show the same

if adopted:
    worlds = experiments.worlds(sample, adopted)
    rebuilt = pd.concat(experiments.self_prior(w, size, truth, trials, seed) for w in worlds)
    rebuilt.columns = ["Luminosities", "Prior", "Mean rate", "68.3 holds", "95.5 holds"]
    rebuilt[list(rebuilt)[2:]] *= 100
    show(rebuilt)
    note = f"In per cent. {trials:,} surveys of {size:,} objects, at a rate of {100 * truth:.0f}."
    report.table(
        tables.plain_table("self_prior", "A prior rebuilt from detections.", rebuilt, note)
    )

# %%
if adopted:
    own = rebuilt[rebuilt["Prior"] == "rebuilt"]
    means, holds = own["Mean rate"], own["68.3 holds"]
    say(
        f"Each survey has {size:,} objects and a true rate of {truth:.0%}. With a rebuilt prior, "
        f"the mean result is {means.min():.0f}% to {means.max():.0f}%, and the 68.3% interval "
        f"holds the truth in {holds.min():.0f}% to {holds.max():.0f}% of surveys."
    )
else:
    say("This experiment and the next need fluxes, and the table has its own completeness instead.")

# %% [markdown] tags=["paper"]
# The paper's `km` prior is itself fitted to detections. This experiment therefore suggests that
# rates under `km` are too low, and their intervals too narrow. It does not give a correction, since
# the size of the bias depends on the true luminosities.

# %% [markdown]
# ## The share brighter than $L$
#
# Why not fit the rate and the luminosity function together? Because emitters fainter than the
# survey can see trade off against the rate, without limit. What the data do fix is the share of
# objects **brighter than a given luminosity**.
#
# A non-detection is fainter than its limit, so this is survival analysis, run from bright to faint.
# At each detected luminosity, let $n$ objects be known to be no brighter, and $d$ of them be
# detected right there. Then
#
# $$\text{share brighter than } L = 1 - \prod_{L_j > L} \left(1 - \frac{d_j}{n_j}\right).$$
#
# Each factor has an independent Beta posterior, so a band needs no Markov chain. We draw the
# factors directly, and with each draw a new set of distances from their errors. The band's prior is
# half a detection at $L$ and half an object fainter than all. The method does assume that an
# object's limit is unrelated to its luminosity.

# %%
can_draw = bool(adopted) and np.isfinite(sample.luminosities()[sample.detected]).all()
if can_draw:
    curve = occurrence.brighter_than(sample, seed=seed)
    predicted = {adopted.label: whole.mode * adopted.sf(curve["luminosity"])}
    report.figure("brighter_than", figures.brightness(curve, adopted.unit, predicted))
elif adopted:
    say(
        "Some detection has no flux or no distance, and so no luminosity. We cannot draw the curve."
    )

# %%
if can_draw:
    first, last = np.log10(curve["luminosity"].iloc[[0, -1]])
    step = 0.5 if last - first > 1.5 else 0.1
    marks = 10 ** (step * np.arange(np.ceil(first / step), last / step))
    table = tables.brightness_table(
        occurrence.brighter_than(sample, marks, seed=seed), adopted.unit
    )
    report.table(table)
    headers = ["log L", "share (%)", "from", "to", "known to be fainter"]
    show(table.data.set_axis(headers, axis=1))
    say(
        f"The curve stops at log L = {first:.1f} ({literal(adopted.unit)}), as no observation "
        "reaches deeper. Near that end few objects are known to be fainter, so the band opens "
        "upwards: the estimate itself cannot rise without a detection. The dashed line is what the "
        "adopted prior and rate predict. Where it falls below the band, the data hint at more "
        "emitters than that, but see how few objects the faint end rests on."
    )

# %% [markdown]
# ### Is the band honest?
#
# The test is to simulate the survey under three luminosity functions that the estimator is not
# told, and count how often its 68.3% band holds the truth.

# %%
if can_draw:
    coverage = pd.concat(experiments.band_coverage(w, size, truth, trials, seed) for w in worlds)
    report.figure("band_coverage", figures.band_coverage(coverage, adopted.unit))
    totals = coverage.groupby("truth", sort=False)[["held", "drawn"]].sum()
    shares = (f"{held / drawn:.0%} ({literal(name)})" for name, (held, drawn) in totals.iterrows())
    say(
        f"Over the range drawn, the band holds the truth on average in {', '.join(shares)} of "
        "surveys. The figure shows where it does worse.",
        "So quote a rate with its prior and the prior's range. Beside it, quote the share brighter "
        "than a luminosity that many of your observations reach: that will outlive the prior.",
    )
else:
    say("With no curve, there is no band to test.")
