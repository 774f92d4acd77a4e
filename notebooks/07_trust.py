# ---
# jupyter:
#   jupytext:
#     formats: ipynb,py:percent
#     notebook_metadata_filter: -jupytext.text_representation
#   kernelspec:
#     display_name: Python 3 (ipykernel)
#     language: python
#     name: python3
# ---

# %% [markdown]
# # 7. How far to trust a rate
#
# **This notebook is not in the paper.** A referee will ask how much of a rate is owed to its
# luminosity prior. We answer in three ways: change each assumption in turn, simulate what happens
# when the prior is built from detections, and measure something that needs no luminosity prior.
# [Notebook 10](10_fit.ipynb) then learns the luminosities from the survey itself.

# %% tags=["parameters"]
survey = None  # a table of your own; None for the paper's catalogue
prior = None  # the adopted luminosity prior; None for km
snr = 4.0  # the detection threshold, in σ
trials = 500  # simulated surveys in each experiment
out = None  # the folder for figures/ and tables/

# Further choices
prior_label = None  # what tables and figures call the prior
seed = 0

# How the table is read: see docs/tables.md
column = None  # which column plays which role, written as for --column
where = None  # a pandas query that selects rows
limit_sigma = 3.0  # the σ of the table's upper limits
distance = None  # one distance for every object, such as "150 pc"
quantity = None  # what to call the luminosity, such as "dust mass"
absorption = False  # True if signals are negative numbers
sheet = None  # which table, in a file that holds several
join = None  # a second table, with more columns for the same objects
join_sheet = None  # its sheet, if its file has several
header = None  # the line that holds the names, or "none"
blank = None  # a cell that means no value, such as -999
per = None  # a column to divide the signal by
repeats = "detection"  # which of an object's visits counts: "detection" or "deepest"
false_alarm = None  # the chance of detecting an object that does not emit, or "gaussian"

# %%
import numpy as np
import occurrence

report = occurrence.Report("trust", globals())
sample = occurrence.load_survey(report.parameters)
sample

# %% [markdown]
# ## How much data is there?
#
# An object that could never have been detected adds nothing. The **effective sample size**,
# $\sum p$, counts each object by its completeness.

# %%
named_prior = prior
if prior_label is not None:
    named_prior = occurrence.make_prior(prior or "km", label=prior_label)
rates = occurrence.estimate(sample, named_prior, seed=seed)
rates

# %% [markdown]
# ## One assumption at a time
#
# Each row of the figure changes one thing, and the grey band is the adopted 68.3% interval. A point
# outside the band marks an assumption that matters more than chance does. Read a faint-bound row
# against the row of its own shape. Moving that bound changes more than an assumption: it changes
# what counts as an emitter. Under a fixed prior, the row "Eddington bias" lets noise carry sources
# across the threshold ([notebook 11](11_assumptions.ipynb)).

# %%
moved = occurrence.sensitivity(rates)
report.figure("sensitivity", moved)
report.table(moved)
moved

# %% [markdown] tags=["paper"]
# The choice of targets is an assumption too. Four of them were picked for other signs of aurorae,
# so they are no fair draw from the population, and the row "Targets" leaves them out. Under `km`,
# the row "Kaplan–Meier fit" builds that prior again with one value for each object, the median of
# its measurements.

# %% [markdown]
# ## One object at a time
#
# Under a fixed prior, every sure detection brings the same factor, $\theta$, so leaving out any one
# of them has the same effect. Among the non-detections, the deepest matter most. The shift is in
# percentage points.

# %%
left_out = occurrence.influence(rates)
report.table(left_out)
left_out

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
rebuilt = occurrence.self_prior(rates, trials=trials)
report.table(rebuilt)
rebuilt

# %% [markdown] tags=["paper"]
# The paper's `km` prior is itself fitted to detections. This experiment therefore suggests that
# rates under `km` are too low, and their intervals too narrow. The cure is to let the limits teach
# the shape as well, which is what the joint fit of [notebook 10](10_fit.ipynb) does.

# %% [markdown]
# ## The share brighter than $L$
#
# A rate counts emitters down to the prior's faint bound, which most observations do not reach. One
# thing needs no such leap: the share of objects **brighter than a given luminosity**.
#
# A non-detection is fainter than its limit, so this is survival analysis, run from bright to faint.
# At each detected luminosity $L_j$, let $n_j$ objects be known to be no brighter, and $d_j$ of them
# be detected right there. A limit above $L_j$ is in neither count, as it could lie on either side.
# Then $1 - d_j/n_j$ estimates the chance that an object which has come this far is fainter still.
# To be fainter than $L$, it must pass every step above $L$, so
#
# $$\text{share brighter than } L = 1 - \prod_{L_j > L} \left(1 - \frac{d_j}{n_j}\right).$$
#
# This is the Kaplan–Meier estimate. Its one assumption is that an object's limit is unrelated to
# its luminosity. That fails if the promising targets were given the longer exposures.
#
# ### Where the band comes from
#
# Each step is a coin tossed $n_j$ times, so its chance has a Beta posterior, independent of the
# others. We draw all the steps and multiply, each time with new distances drawn from their errors.
#
# The hard part is the prior. Give every step a flat one, and each empty step adds a little
# imagined emission: the finer the steps, the brighter the sky. Give them none, and a stretch with
# no detection is held to be empty for certain, though only two objects may have been searched that
# deep. So we spend a fixed amount of prior on the whole curve: **half a detection** just above the
# $L$ in question, and **half an object** fainter than all. With no limits, that is exactly
# Jeffreys' interval for a fraction. With limits, the half detection counts for little where many
# objects are known to be fainter, and for much where few are. That is why the band opens upwards at
# the faint end, as it should.
#
# The dashed line is what the adopted prior and rate predict, or under a fit, the fitted function.

# %% [markdown] tags=["paper"]
# This curve uses the fluxes, and for six detections the paper's two tables
# [disagree](../data/README.md#errata). The dotted line takes the lower values.

# %%
curve = occurrence.check_prior(rates)
report.figure("brighter_than", curve)
report.table(curve)
curve

# %% [markdown]
# ### Is the band honest?
#
# The test is to simulate the survey under three luminosity functions that the estimator is not
# told, and count how often its 68.3% band holds the truth.
#
# The same surveys show how little it means when the dashed line strays from the band. The band is
# for one luminosity at a time, and the line has many at which to miss. The last column counts the
# surveys in which the line of the *true* prior falls under the band somewhere. To judge a prior,
# use the test against the fluxes, which comes with every rate under a fixed prior.

# %%
coverage = occurrence.band_coverage(rates, trials=trials)
report.figure("band_coverage", coverage)
coverage

# %% [markdown]
# ### What the curve does not undo
#
# Distance errors widen the band, but they also smear the curve, and nothing here unsmears it. More
# faint objects scatter up than bright ones scatter down, so the bright end reads high. Take
# luminosities spread evenly over two dex, and distances with errors of 20%.

# %%
rng = np.random.default_rng(seed)
true = 10 ** rng.uniform(-2, 0, 200_000)  # in units of the brightest
measured = true / rng.normal(1, 0.2, true.size) ** 2
report.say(
    f"Above 0.8 of the greatest luminosity lie {np.mean(true > 0.8):.1%} of the objects, but "
    f"{np.mean(measured > 0.8):.1%} seem to. Above a tenth of it, the figures are "
    f"{np.mean(true > 0.1):.0%} and {np.mean(measured > 0.1):.0%}."
)

# %% [markdown]
# So quote a rate with its prior and the prior's range. Beside it, quote the share brighter than a
# luminosity that many of your observations reach: that will outlive the prior.
# `occurrence brighter` gives it for each group, and tests whether two groups differ.
