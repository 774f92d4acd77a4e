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
column = None  # roles, such as "flux=S:mJy, name=Star"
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
import numpy as np
import occurrence
import pandas as pd
from occurrence._analysis import figures
from occurrence._analysis.tables import plain_table
from occurrence._analysis.trend import prior_dip_chance
from occurrence._catalogue.observations import spectral_number
from occurrence._report.notebook import Report, describe, literal, say, show

report = Report("dependence", globals())
if survey is None:
    by, trend = by or "group", trend or "spt"
sample = report.read_survey()
describe(sample)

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
rates = occurrence.estimate(sample, prior, by=by)
one_rate = rates["all"].log_evidence
log_evidence = {"one rate": one_rate}

if len(rates.groups) > 1:
    log_evidence["a rate for each group"] = sum(g.log_evidence for g in rates.groups.values())
    factor = occurrence.bayes_factor(rates.groups.values())
    side = "one shared rate" if factor > 1 else "a rate for each group"
    odds = np.exp(min(abs(one_rate - log_evidence["a rate for each group"]), 700))
    strength = (
        "next to nothing" if odds < 3 else "modest evidence" if odds < 20 else "strong evidence"
    )
    say(f"The data favour {side}, by {odds:.2g} to 1. That is {strength}.")
else:
    say("Set `by` to a column with two groups or more for this comparison.")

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
if trend is not None:
    fits = {
        name: occurrence.fit_trend(sample, trend, prior, degree=degree, seed=seed)
        for name, degree in (("linear", 1), ("quadratic", 2))
    }
    spectral = np.isfinite(spectral_number(sample.column(trend))).any()
    report.figure("trend", figures.trends(fits, trend, spectral=spectral))
else:
    say("Set `trend` to a numeric column to fit one.")

# %%
if trend is not None:
    line, curve = fits.values()
    say(
        f"Under the linear model, the rate rises with {literal(trend)} with probability "
        f"{line.probability_rising:.0%}. Under the quadratic one, it has a "
        "minimum inside the range "
        f"with probability {curve.probability_dip:.0%}, against {prior_dip_chance(curve.x):.0%} "
        "before any data."
    )
    ends = np.quantile(curve.coefficients, [0.5, 0.1585, 0.8415], axis=0).T
    coefficients = pd.DataFrame(ends, columns=["Median", "From", "To"]).assign(Term=[*"abc"])
    coefficients = coefficients[["Term", "Median", "From", "To"]]
    note = (
        rf"$\mathrm{{logit}}\,\theta = a + bt + c(t^2-1)$, where $t = (x - {curve.x.mean():.4g}) / "
        rf"{curve.x.std():.4g}$. The intervals are central, and hold 68.3\%."
    )
    report.table(plain_table("trend", "The quadratic trend.", coefficients, note, 2))
    show(coefficients, digits=2)

# %% [markdown]
# ## The models side by side
#
# Each model's log Bayes factor against one rate. A positive value favours the richer model, and a
# value between $-1$ and 1 decides nothing.

# %%
log_factors = {name: value - one_rate for name, value in log_evidence.items()}
if trend is not None:
    # Objects that lack the property are out of the trends, so compare like with like.
    constant = occurrence.fit_trend(sample, trend, prior, degree=0, seed=seed).log_evidence
    log_factors |= {f"{name} trend": fit.log_evidence - constant for name, fit in fits.items()}

models = pd.DataFrame({"Model": list(log_factors), "ln Bayes factor": list(log_factors.values())})
report.table(plain_table("models", "The evidence for each model.", models, "Against one rate."))
show(models)

# %% tags=["paper"]
if survey is None and trend == "spt":
    supported = curve.probability_dip > 0.9 and log_factors["quadratic trend"] > 1
    say(
        "Without bin edges, the catalogue "
        + ("supports a dip." if supported else "gives no real support to a dip among the L dwarfs.")
        + " A quadratic can only describe a broad dip, so a narrow one is not ruled out."
    )
