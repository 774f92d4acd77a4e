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
# # 8. What the rate depends on
#
# **This notebook is not in the paper.** Splitting a sample into groups makes the result depend on
# where the edges fall, and one of several comparisons will often look interesting by chance. Here
# are two ways to ask whether the rate varies at all. Then we ask what those tests could have found
# in this survey, because finding nothing means little if nothing could have been found.

# %% tags=["parameters"]
survey = None  # a table of your own; None for the paper's catalogue
column = None  # which column plays which role, written as for --column
where = None  # a pandas query that selects rows
snr = 4.0  # the detection threshold, in σ
limit_sigma = 3.0  # the σ of the table's upper limits
distance = None  # one distance for every object, such as "150 pc"
absorption = False  # True if signals are negative numbers
sheet = None  # which table, in a file that holds several
join = None  # a second table, with more columns for the same names
join_sheet = None  # its sheet, if its file has several
header = None  # the line that holds the names, or "none"
blank = None  # a cell that means no value, such as -999
per = None  # a column to divide the signal by
repeats = "detection"  # of an object's rows, keep a "detection" if it has one, or the "deepest"
false_alarm = None  # the chance of detecting an object that does not emit, or "gaussian"
prior = None  # the luminosity prior; None for km
by = None  # a column of groups; for the paper's catalogue, "group"
bins = None  # edges that divide the numbers in that column, such as "0,1,3"
trend = None  # a column of numbers or spectral types; for the paper's catalogue, "spt"
scale = 1.0  # the σ of the prior on a trend's slope and curvature
trials = 1000  # simulated surveys for each figure of power
seed = 0
out = None  # the folder for figures/ and tables/

# %%
import occurrence

report = occurrence.Report("dependence", globals())
if survey is None:
    by, trend = by or "group", trend or "spt"
sample = occurrence.load_survey(report.parameters)
sample

# %% [markdown]
# ## One rate, or one for each group?
#
# The occurrence rate $\theta$ is the share of objects that emit. An emitter is detected with
# probability $p_i$, its completeness, which follows from its distance, its noise and a prior on the
# emitters' luminosities ([notebook 1](01_derivation.ipynb)). First, the rate of each group.

# %%
rates = occurrence.estimate(sample, prior, by=by, bins=bins, seed=seed)
rates

# %% [markdown]
# Separate rates always fit at least as well as a shared one, so a better fit proves nothing. The
# fair measure is a model's **evidence**: how probable it made these data before it saw them. That
# is its likelihood averaged over its prior. For $k$ detections, and one rate with a flat prior,
#
# $$Z = \int_0^1 \theta^k \prod_\text{undetected} (1 - \theta p_i) \, d\theta,$$
#
# leaving out the detections' own $p_i$, which every model shares. (A detection that has a chance
# $\alpha$ of being a false alarm gives $\alpha + (1 - \alpha)\,\theta p_i$ in place of $\theta$.)
# With a rate for each group, the evidence is the product of the groups' own.
#
# The ratio of two evidences is the **Bayes factor**. The richer model spreads its bets over more
# outcomes, so it loses unless the data need that freedom. It follows that the factor depends on
# the priors. Flat ones let the groups differ hugely, so a result in favour of one rate counts
# against large differences, and says little about small ones.
#
# ## A trend without bins
#
# Let the rate vary smoothly with some property $x$, scaled to $t$ with mean 0 and variance 1. Call
# a change of 1 in $t$ a **step**. To keep $\theta$ between 0 and 1, we model its log odds:
#
# $$\ln \frac{\theta(x)}{1 - \theta(x)} = a + b\,t + c\,(t^2 - 1).$$
#
# The likelihood is as before, with each object's own $\theta(x_i)$. A linear trend has $c = 0$, and
# a dip needs $c > 0$. The prior on $a$ is flat in $\theta$ when there is no trend. Those on $b$ and
# $c$ are Gaussians whose σ is the parameter `scale`: at 1, a step typically changes the odds by a
# factor of about $e$. We draw from the posterior by importance sampling, which also gives the
# evidence.

# %%
models = occurrence.compare_models(rates, trend, scale=scale)
report.figure("trend", models)

# %% [markdown]
# Three things can make such a curve wrong. Each brings a warning when the data show it.
#
# 1. **The trend is steeper than its prior allows.** With `scale` at 1, a rate that switches on
#    within half a step comes out as a gentle slope, in a band that misses the truth. Raise `scale`
#    until the curve stops changing. That has a price: a wider prior lowers the trend's evidence.
# 2. **One value of $x$ is stray**, such as 999 for "unknown". It sets the size of a step, and
#    squeezes all the other objects into a sliver of $t$, across which the rate can hardly change.
# 3. **The luminosity changes with $x$, and the rate does not.** We give all emitters one luminosity
#    prior. If they are brighter at large $x$, more of them are detected there, and the fit can only
#    read that as a higher rate. No count of detections can tell the two apart.
#
# Fluxes can, but not by a plain correlation of luminosity with $x$. If objects at large $x$ lie
# farther away, only the bright ones are seen there, and a correlation appears from nothing. So,
# after Efron and Petrosian, we compare each detection only with those that are at least as bright,
# and whose observations were deep enough to have caught it. If luminosity does not depend on $x$,
# its $x$ is a fair draw from theirs. The test sums how far each one's rank in $x$ is from that. It
# looks for a steady rise or fall, and would miss emitters that are faint only in the middle.
#
# ## The models side by side
#
# Each model's log Bayes factor against one rate. A positive value favours the richer model, and a
# value between $-1$ and 1 decides nothing.

# %%
report.table(models)
models

# %% [markdown]
# ## What could these tests have found?
#
# A test's **power** is how often it finds an effect that is really there. To measure it, we invent
# a truth, observe the same objects to the same depths many times over, and run the tests on each
# simulated survey. Each row below is one truth.

# %%
power = models.power(trials)
report.table(power)
power

# %% [markdown]
# The row with one rate for all shows how often chance alone passes each test. Where the rate does
# vary, a figure far under 100% means that this survey would often miss it, so a null result
# is little evidence against it. Where only the luminosities vary, every finding is a false one.

# %% [markdown] tags=["paper"]
# The paper asks whether the rate dips among the L dwarfs. With the default parameters, **this
# catalogue cannot tell.** If the groups' fitted rates were the truth, every test would usually miss
# the dip, and would usually prefer one rate, as it does here. The quadratic would usually miss it
# even if no L dwarf emitted at all. Nor is the gap between the groups a sign of a dip, since chance
# often makes one as large. [Notebook 9](09_planning.ipynb) asks what it would take to tell.
