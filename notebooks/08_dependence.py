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
# # 8. What the rate depends on
#
# **This notebook is not in the paper.** Suppose that more objects are detected at high mass than at
# low. Do more of them emit, or are the emitters brighter? We first learn to tell the two apart, in
# surveys whose answer we know, and to compare two groups fairly. Then we ask a real survey, and
# find out what it could have found, because finding nothing means little if nothing could have been
# found.

# %% tags=["parameters"]
survey = None  # a table of your own; None for the paper's catalogue
trend = None  # a column of numbers, types or two categories; for the paper's catalogue, "spt"
by = None  # a column of groups; for the paper's catalogue, "group"
prior = None  # the luminosity prior; None for km
snr = 4.0  # the detection threshold, in σ
out = None  # the folder for figures/ and tables/

# Further choices
log = False  # True to take that column's logarithm
adjust = None  # a column to hold fixed in the joint fit, such as "log:mass", or a list of them
same_scatter = False  # True to give the joint fit one scatter for all objects
all_emit = False  # True to fix the rate at 1 in the joint fit
bins = None  # edges that divide the numbers in that column, such as "0,1,3"
scale = 1.0  # the σ of the prior on a trend's slope and curvature
prior_label = None  # what tables and figures call the prior
trials = 1000  # simulated surveys for each figure of power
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
import matplotlib.pyplot as plt
import numpy as np
import occurrence
import pandas as pd
from scipy.optimize import minimize
from scipy.special import expit
from scipy.stats import norm

report = occurrence.Report("dependence", globals())

# %% [markdown]
# ## Two surveys that look alike
#
# Here are two made-up surveys of 800 objects, which are the same whatever the parameters above.
# Each object has a property $x$ from 0 to 1, and is observed to a threshold near $10^{28}$ erg/s.
#
# - In the first, **more objects emit** at large $x$, and the emitters are alike everywhere.
# - In the second, 90% emit everywhere, and **the emitters are brighter** at large $x$.

# %%
rng = np.random.default_rng(1)
x = rng.random(800)
log_threshold = rng.normal(28, 0.15, 800)


def observe(rate, mean):
    """A table of detections and limits, for emitters that scatter by 0.4 dex about their mean."""
    emits = rng.random(800) < rate
    log_l = rng.normal(mean, 0.4, 800)
    detected = emits & (log_l >= log_threshold)
    seen = np.where(detected, log_l, log_threshold)
    return pd.DataFrame({"x": x, "detected": detected, "log_l": seen})


tables = {
    "more emit": observe(rate=expit(-2 + 4 * x), mean=28.6),
    "brighter": observe(rate=0.9, mean=27.5 + 1.0 * x),
}

figure, axes = plt.subplots(figsize=(3.4, 2.3))
for name, table in tables.items():
    fifths = table.groupby(pd.cut(x, 5), observed=True).mean()
    axes.plot(fifths["x"], 100 * fifths["detected"], marker="o", label=name)
axes.set(xlabel="$x$", ylabel="Detected (%)", xlim=(0, 1), ylim=(0, 100))
axes.legend()
report.figure("alike_detections", figure)

# %% [markdown]
# No count of detections can tell them apart. Nor will a line through the detected luminosities do,
# since the threshold has cut off the faint ones, and flattens any slope.
#
# ## Fit both
#
# Let an object emit with probability $\theta$, whose log odds are linear in $x$. Let an emitter's
# $\log L$ be normal, with a mean $\mu$ that is linear in $x$, and a scatter $\sigma$:
#
# $$\ln \frac{\theta}{1 - \theta} = a + b\,x, \qquad \mu = \mu_0 + m\,x.$$
#
# A detection tells us that the object emits, and at what luminosity. A non-detection is as in
# [notebook 1](01_derivation.ipynb), but its completeness $p$, the chance that an emitter reaches
# its threshold, now follows from $\mu$ and $\sigma$:
#
# $$P(\text{data}) = \prod_\text{detected} \theta\; \mathcal{N}(\log L \mid \mu, \sigma^2)
#   \prod_\text{undetected} (1 - \theta\,p).$$
#
# With $\theta = 1$ this is censored regression, the usual way to fit a line through upper limits.
# It takes only a few lines to find the most likely values.


# %%
def minus_log_likelihood(parameters, table):
    a, b, mu_0, m, scatter = parameters
    rate = expit(a + b * table["x"])
    emitters = norm(mu_0 + m * table["x"], scatter)
    if_detected = rate * emitters.pdf(table["log_l"])
    if_missed = 1 - rate * emitters.sf(table["log_l"])
    return -np.log(np.where(table["detected"], if_detected, if_missed) + 1e-300).sum()


bounds = [(-9, 9), (-9, 9), (26, 30), (-3, 3), (0.1, 2)]
best = {}
for name, table in tables.items():
    best[name] = minimize(minus_log_likelihood, [0, 0, 28, 0, 0.5], args=table, bounds=bounds).x
best = pd.DataFrame(best, index=["a", "b", "mu_0", "m", "scatter"]).T.rename_axis("survey")
report.show(best[["mu_0", "m", "scatter"]])

# %% [markdown]
# The luminosity's true slope $m$ is 0 in the first survey and 1 in the second, and the fit tells
# them apart. To say how surely, and what the rate does, we need the posterior. `fit_relation` draws
# from it. It also lets the scatter change with $x$, and counts the errors of fluxes and distances
# where a table has them.

# %%
relations = {}
for name, table in tables.items():
    # These limits are the thresholds themselves, so snr is the same as their σ.
    made_up = occurrence.read_survey(table, columns={"flux": "log_l:dex(erg/s)"}, snr=3)
    relations[name] = occurrence.fit_relation(made_up, "x")

report.figure("relation_more_emit", relations["more emit"])
relations["more emit"]

# %%
report.figure("relation_brighter", relations["brighter"])
relations["brighter"]

# %% [markdown]
# Compare the top panels. In the first survey, the detections stand clear of the threshold at every
# $x$, so the objects that were missed are dark, and not just faint. In the second, the detections
# sink into the threshold at small $x$, which is the sign of many more just under it.
#
# That is also the method's weak point. Where most emitters are hidden, only the assumed normal
# shape says how many there are, and the rate's band is wide. So **trust the slopes more than the
# rate's level**. There is a warning if the data show a curved mean or a skew.
# `help(occurrence.fit_relation)` gives the priors, and [the manual](../docs/evidence.md#trends)
# says how often the intervals hold the truth.
#
# ## A fair comparison
#
# Do young stars emit more often than old ones? Here are 400 of each, made up so that **age does
# nothing**. The rate depends on spectral type alone, and rises from late M to L. But the young
# stars of this sample are mostly of later type than the old, as can happen when each group is
# found by a different search.

# %%
age = np.repeat(["old", "young"], 400)
spt = np.where(age == "old", 9, 12) + rng.normal(0, 2, 800)  # M9 is 9, and L2 is 12
stars = observe(rate=expit(0.5 * (spt - 10.5)), mean=28.6).assign(age=age, spt=spt)
stars = occurrence.read_survey(stars, columns={"flux": "log_l:dex(erg/s)"}, snr=3)
occurrence.fit_relation(stars, "age")

# %% [markdown]
# The difference is sure, and it is a true fact about these two samples. But it is not owed to age.
# A fair question is whether a young star differs from an old one **of the same type**. To ask it,
# let $x$ be 0 for the old and 1 for the young, and give the spectral type $z$ slopes of its own:
#
# $$\ln \frac{\theta}{1 - \theta} = a + b\,x + b_z\,z, \qquad \mu = \mu_0 + m\,x + m_z\,z.$$
#
# The likelihood is the same as before. Within each group, stars of different types show what type
# does, which sets $b_z$ and $m_z$. Only the difference that is left over goes to $b$ and $m$.

# %%
fair = occurrence.fit_relation(stars, "age", adjust="spt")
report.figure("fair_comparison", fair)
fair

# %% [markdown]
# At one type, what is left of the gap is no more than chance often makes. The rest has gone to the
# slope in type, whose true value is 0.5. This works because the groups overlap in type. If they did
# not, the fit could only extend its lines beyond the data, and it would warn of that. Nor can it
# allow for a cause that is in no column, so a difference that survives is still no proof that age
# is its cause.
#
# ## Ask the survey
#
# Now the survey that the parameters name, which by default is the paper's catalogue.

# %%
groups = by
against = trend
if survey is None:
    groups = by or "group"
    against = trend or "spt"
sample = occurrence.load_survey(report.parameters)
sample

# %%
relation = None
if against is None:
    print("Give trend, the name of a column, to fit the rate and the luminosity against it.")
else:
    try:
        relation = occurrence.fit_relation(
            sample,
            against,
            adjust=adjust,
            same_scatter=same_scatter,
            log=log,
            all_emit=all_emit,
            seed=seed,
        )
    except occurrence.InputError as reason:  # such as too few detections; the rest can still run
        print(reason)
    else:
        report.figure("relation", relation)
        report.table(relation)
        report.numbers(relation.macros())
        if "groups" in relation.to_dict():  # two categories, which the rest takes as groups
            groups = groups or against
            against = None
relation

# %% [markdown] tags=["paper"]
# With the default parameters, **twelve detections cannot tell whether either changes** from late M
# to Y. They leave the change in luminosity uncertain by over a dex either way. They say
# almost nothing of the rate, not even its level, because nothing here fixes how many emitters are
# too faint to see. To say more, we must assume more. The rest of this notebook does as the paper
# does, and gives all emitters one known luminosity prior.

# %% [markdown]
# ## One rate, or one for each group?
#
# Each object's completeness $p_i$ now follows from its distance, its noise and the luminosity
# prior. First, the rate of each group. Beware that groups depend on where their edges fall, and
# that one of several comparisons will often look interesting by chance. From here on, nothing else
# is held fixed.

# %%
named_prior = prior
if prior_label is not None:
    named_prior = occurrence.make_prior(prior or "km", label=prior_label)
rates = occurrence.estimate(sample, named_prior, by=groups, bins=bins, seed=seed)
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
models = occurrence.compare_models(rates, against, scale=scale, log=log)
report.figure("trend", models)

# %% [markdown]
# Such a curve can mislead. If **the luminosity changes with $x$, and the rate does not**, as in the
# second made-up survey, one prior for all can only read that as a change in the rate. So the result
# speaks of "the rate or the luminosity" unless the joint fit has put the change down to the rate.
# It also warns if the trend is steeper than `scale` allows, or if a stray value of $x$, such as 999
# for "unknown", sets the size of a step.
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
# the dip. The quadratic would usually miss it even if no L dwarf emitted at all. Nor is the gap
# between the groups a sign of a dip, since chance often makes one as large.
# [Notebook 9](09_planning.ipynb) asks what it would take to tell.
