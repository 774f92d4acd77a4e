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
column = None  # which column plays which role, written as for --column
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
rates = occurrence.estimate(sample, prior, seed=seed)
rates

# %% [markdown]
# ## One assumption at a time
#
# Each row of the figure changes one thing, and the grey band is the adopted 68.3% interval. A point
# outside the band marks an assumption that matters more than chance does. Read a faint-bound row
# against the row of its own shape. Moving that bound changes more than an assumption: it changes
# what counts as an emitter.

# %%
moved = occurrence.sensitivity(rates)
report.figure("sensitivity", moved)
report.table(moved)
moved

# %% [markdown] tags=["paper"]
# The last row fits the `km` prior again with one value for each object, the median of its
# measurements.

# %% [markdown]
# ## One object at a time
#
# Every detection brings the same factor, $\theta$, so leaving out any one of them has the same
# effect. Among the non-detections, the deepest matter most. The shift is in percentage points.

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
# object's limit is unrelated to its luminosity. The dashed line is what the adopted prior and rate
# predict.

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

# %%
coverage = occurrence.band_coverage(rates, trials=trials)
report.figure("band_coverage", coverage)
coverage

# %% [markdown]
# So quote a rate with its prior and the prior's range. Beside it, quote the share brighter than a
# luminosity that many of your observations reach: that will outlive the prior.
