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
# # 10. When nobody knows the luminosity function
#
# **This notebook is not in the paper.** The paper's method must be told how bright the emitters
# are. Outside a well-studied field that is a guess, and the interval takes no account of the guess
# being wrong. Yet the survey has measured luminosities of its own, and limits on many more. Here we
# let them teach the shape while we infer the rate.

# %% tags=["parameters"]
survey = None  # a table of your own; None for the paper's catalogue
prior = None  # fit:LO, or a fixed prior whose bounds the fit takes over; None for km
snr = 4.0  # the detection threshold, in σ
trials = 100  # simulated surveys for each true shape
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
import matplotlib.pyplot as plt
import numpy as np
import occurrence
import pandas as pd
from occurrence import paper
from scipy.special import softmax

report = occurrence.Report("fit", globals())

# %% [markdown]
# ## Why a fixed prior fails
#
# Start with a made-up survey, whose answer we know. Of 500 objects, 20% emit, somewhere in the two
# dex above a faint bound. We cut that range into 20 bins, and write $f_j$ for the share of emitters
# in bin $j$. Most of them are faint, and most of the observations are too shallow to see those.

# %%
rng = np.random.default_rng(seed)
x = np.arange(20) / 10  # where each bin starts, in dex above the faint bound


def power_law(slope):
    return softmax(slope * np.log(10) * x)


bins = rng.choice(20, 500, p=power_law(-0.5))
log_l = np.where(rng.random(500) < 0.2, x[bins] + rng.random(500) / 10, -np.inf)
limit = rng.normal(0.8, 0.5, 500)
detected = log_l > limit
visible = ((x + 0.1 - limit[:, None]) * 10).clip(0, 1)  # the part of each bin above each limit

# %% [markdown]
# An object's completeness is the share of emitters that lie above its limit, so it depends on $f$.
# Try the true shape, and two guesses that would raise no eyebrow.

# %%
slopes = {"true shape": -0.5, "flat in log L": 0, "flat in L": 1}
completeness = {name: (visible @ power_law(slope)).clip(0, 1) for name, slope in slopes.items()}
fixed = {name: occurrence.Posterior(detected, p) for name, p in completeness.items()}
report.show(pd.DataFrame([(n, p.quote()) for n, p in fixed.items()], columns=["Prior", "Rate"]))

# %% [markdown]
# A prior that is too bright takes every non-detection for a deep one, and so finds few hidden
# emitters. Its interval is narrow all the same. A larger survey would only narrow it further, about
# the wrong value.
#
# ## The joint likelihood
#
# So far a detection has brought the factor $\theta p$: it emits, and was bright enough. Now use
# *how* bright it was. An object found in bin $j$ brings $\theta f_j$, and a non-detection brings
# what it always did:
#
# $$P(\theta, f \mid \text{data}) \propto P(f) \prod_\text{detected} \theta f_j
# \prod_\text{undetected} \bigl(1 - \theta\, p[f]\bigr).$$
#
# Both products are needed. The first alone would fit $f$ to the bright end, which is the bias of
# [notebook 7](07_trust.ipynb). The second says how many objects were searched at each depth, and so
# how much a faint detection, or the lack of one, should count.
#
# Two things remain to be chosen.
#
# **A faint bound.** Emitters that no observation could see cost the likelihood nothing, so with no
# bound any rate up to 100% would do. With one, $\theta$ has a plain meaning: the share of objects
# above it. A detection under the bound is then an object known *not* to count.
#
# **A prior on the shape**, $P(f)$. It should admit any luminosity function that an astronomer would
# find ordinary, and no ragged ones. We take $\ln f$ to be a power law of unknown slope,
# $-0.2 \pm 0.8$ dex per dex, plus smooth wiggles: a Gaussian process with $\sigma = 1.5$ and a
# length of half a dex. Where the observations reach, the data overrule it. Where they do not, it
# carries the curve on, with growing doubt, and that doubt widens the interval.
#
# The rate's posterior is the average over $f$. So draw shapes from their prior, and add up their
# likelihoods.

# %%
wiggles = 1.5**2 * np.exp(-(((x[:, None] - x) / 0.5) ** 2) / 2) + 1e-6 * np.eye(20)
slope = rng.normal(-0.2, 0.8, (10_000, 1))
ln_f = slope * np.log(10) * x + rng.normal(size=(10_000, 20)) @ np.linalg.cholesky(wiggles).T
f = softmax(ln_f, axis=1)

theta = np.linspace(0.005, 0.6, 60)
found, p = np.log(f[:, bins[detected]]).sum(1), f @ visible[~detected].T
ln_likelihood = [found + detected.sum() * np.log(t) + np.log1p(-t * p).sum(1) for t in theta]
joint = softmax(ln_likelihood).sum(1) / (theta[1] - theta[0])

# %% [markdown]
# The library fits the same model. It also carries the noise on each flux and the error of each
# distance, and aims its draws, since for thousands of detections hardly one shape from the prior
# would fit. Give it this survey, with limits so sharp that noise plays no part, and the two should
# agree.

# %%
table = pd.DataFrame({"flux": np.where(detected, log_l, limit), "limit_flag": ~detected})
sharp = {"columns": {"flux": "flux:dex(erg/s)"}, "snr": 1000, "limit_sigma": 1000}
library = occurrence.estimate(occurrence.read_survey(table, **sharp), "fit:1:100 erg/s")["all"]

figure, ax = plt.subplots()
fine = np.linspace(0, 0.6, 400)
for name, posterior in fixed.items():
    ax.plot(100 * fine, posterior.pdf(fine) / 100, label=f"fixed: {name}")
ax.plot(100 * fine, library.pdf(fine) / 100, "k-", label="fit: the library")
ax.plot(100 * theta, joint / 100, "k.", label="fit: the cell above")
ax.axvline(20, color="0.6", lw=0.6, ls="-")
ax.set(xlabel=r"Share above the bound, $\theta$ (%); the truth is 20", ylabel="Density (per %)")
ax.legend()
report.figure("fixed_and_fit", figure)

# %% [markdown]
# The fit is wider than the posterior that was told the true shape. That width is the price of not
# knowing it.
#
# ## What a fit does not mend: calibration errors
#
# The fit knows one number for each object's noise: its `rms` or, failing that, its error. That
# number sets the threshold, and is the Gaussian scatter of the flux. So a share for calibration in
# the errors is taken for noise, and hides detections from a fit as it does from a fixed prior
# ([notebook 11](11_assumptions.ipynb)). Observe the same survey with noise, at 4σ, and add such a
# share to its errors in quadrature.

# %%
noise = 10**limit / 4
flux = rng.normal(10**log_l, noise)
tables = {
    "noise alone": {"flux_err": noise},
    "with 20% for calibration": {"flux_err": np.hypot(noise, 0.2 * flux)},
    "with 30%": {"flux_err": np.hypot(noise, 0.3 * flux)},
    "with 30%, and an rms column": {"flux_err": np.hypot(noise, 0.3 * flux), "rms": noise},
}
rows = []
for name, errors in tables.items():
    table = pd.DataFrame({"flux": flux, **errors})
    noisy = occurrence.read_survey(table, columns={role: f"{role}:erg/s" for role in table})
    rate = occurrence.estimate(noisy, "fit:1:100 erg/s")["all"]
    rows.append((name, noisy.detected.sum(), rate.quote()))
headers = ["Errors", "Detected", "Share above the bound; the truth is 20%"]
report.show(pd.DataFrame(rows, columns=headers))

# %% [markdown]
# An `rms` column restores the first row exactly, because the errors are then not used at all. The
# fit has no term for the doubt in the flux scale. If that scale is wrong for the whole survey,
# every luminosity is off by the same factor, and so is the faint bound that the rate refers to.
# (With depths as unequal as these, the warning can overstate how many detections are hidden.)
#
# ## A real survey

# %%
sample = occurrence.load_survey(report.parameters)
sample

# %% [markdown]
# `estimate(sample, "fit:LO")` is all that a fit takes. To compare like with like, we start from the
# adopted prior, and fit between its bounds.

# %%
named_prior = prior
if prior_label is not None:
    named_prior = occurrence.make_prior(prior or "km", label=prior_label)
adopted = occurrence.estimate(sample, named_prior, seed=seed)
adopted

# %%
fit = occurrence.refit(adopted)
fit

# %% [markdown]
# Here is the function that it found, with its 68.3% band. The ticks are the detections. The thin
# line is the share of targets that were searched deeply enough to see each luminosity: where it is
# near zero, the curve is the prior's and not the data's.

# %%
function = occurrence.luminosity_function(fit)
report.figure("luminosity_function", function)
report.table(function)
function

# %% [markdown]
# Summed from the bright end, the function is the share of objects brighter than $L$. Notebook 7
# measured that with no model at all. The two should agree where many observations reach. Further
# down, the curve with no model can only stay flat, while the fit goes on rising.

# %%
report.figure("fit_and_curve", occurrence.check_prior(fit))

# %% [markdown] tags=["paper"]
# ### What the paper's catalogue says
#
# Two things now matter that hardly did before. One is the fluxes themselves: for six of the twelve
# detections, the paper's two tables give different values from the same reference. (Two of the
# lower values are under 4σ. We keep them as detections, and leave out their errors.) The other is
# the four targets that were picked for other signs of aurorae, since they have some of the deepest
# observations and the faintest detections.

# %% tags=["paper"]
repairs = ["mjy_limit", "missing_flux"]
rows = []
for fluxes, errata in {"as printed": repairs, "lower": [*repairs, "quiescent_fluxes"]}.items():
    samples = paper.subsets(occurrence.read_catalogue(errata=errata))
    for targets, key in {"all": "all", "without the four": "no_k16"}.items():
        km = occurrence.estimate(samples[key], "km", seed=seed)
        rows.append((fluxes, targets, km["all"].quote(), occurrence.refit(km)["all"].quote()))
headers = ["Fluxes", "Targets", "Rate under km", "Fitted share above the bound"]
report.show(pd.DataFrame(rows, columns=headers))

# %% [markdown] tags=["paper"]
# Every fitted interval is much wider than that of `km`, and the four fits differ from one another
# by about as much as one interval's width. As printed, the catalogue is consistent with the paper's
# rate, but it is the prior that makes that rate precise. What the data fix by themselves is the
# bright end.

# %% [markdown]
# ## Does the interval hold the truth?
#
# We simulate surveys with this one's depths and distances, with noise on every flux, under
# luminosity functions that neither analysis is told. The prior on the shape was settled before the
# last three of them were chosen. "Warned" is how often the test against the fluxes rejects the
# fixed prior.

# %%
coverage = occurrence.fit_coverage(adopted, trials=trials)
report.figure("fit_coverage", coverage)
report.table(coverage)
coverage

# %% [markdown]
# Read the fixed prior's "holds" beside its "warned". A small survey can seldom expose a wrong
# prior, so the lack of a warning is no licence to trust one. The manual has the same test
# [at other sizes and rates](../docs/evidence.md#the-fit), and says
# [what a fit cannot do](../docs/fit.md#what-it-cannot-do).
