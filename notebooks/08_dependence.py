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
# are two ways to ask whether the rate varies at all.

# %% tags=["parameters"]
survey = None  # a table of your own; None for the paper's catalogue
column = None  # which column plays which role, written as for --column
where = None  # a pandas query that selects rows
snr = 4.0  # the detection threshold, in σ
limit_sigma = 3.0  # the σ of the table's upper limits
distance = None  # one distance for every object, such as "150 pc"
absorption = False  # True if signals are negative numbers
sheet = None  # which table, in a file that holds several
prior = None  # the luminosity prior; None for km
by = None  # a column of groups; for the paper's catalogue, "group"
trend = None  # a column of numbers or spectral types; for the paper's catalogue, "spt"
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
# A model's **evidence** is its likelihood averaged over its prior. For one rate with a flat prior,
#
# $$Z = \int_0^1 \theta^k \prod_\text{undetected} (1 - \theta p_i) \, d\theta,$$
#
# leaving out the detections' own $p_i$, which every model shares. With a rate for each group, the
# evidence is the product of the groups' own. The ratio of the two is the **Bayes factor**. It
# charges the richer model for all the rates that it allowed and the data did not need.

# %%
rates = occurrence.estimate(sample, prior, by=by, seed=seed)
rates

# %% [markdown]
# A Bayes factor depends on its priors. Flat ones let the groups differ hugely, so a result in
# favour of one rate counts against large differences, and says little about small ones.
#
# ## A trend without bins
#
# Let the rate vary smoothly with some property $x$, scaled to $t$ with mean 0 and variance 1:
#
# $$\theta(x) = \frac{1}{1 + e^{-[a + b\,t + c\,(t^2 - 1)]}}.$$
#
# The likelihood is as before, with each object's own $\theta(x_i)$. A linear trend has $c = 0$, and
# a dip needs $c > 0$.
#
# **The priors.** $a$ has a logistic distribution, which is flat in $\theta$ when there is no trend.
# $b$ and $c$ have unit Gaussians: a step of one standard deviation in $x$ typically changes the
# odds by a factor of about $e$. We draw from the posterior by importance sampling, which also gives
# the evidence.

# %%
models = occurrence.compare_models(rates, trend)
report.figure("trend", models)

# %% [markdown]
# ## The models side by side
#
# Each model's log Bayes factor against one rate. A positive value favours the richer model, and a
# value between $-1$ and 1 decides nothing.

# %%
report.table(models)
models

# %% [markdown] tags=["paper"]
# A quadratic can only describe a broad dip, so a narrow one among the L dwarfs is not ruled out.
