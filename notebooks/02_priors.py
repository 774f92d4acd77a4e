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
# # 2. The priors
#
# To say what a non-detection rules out, we must assume how bright an emitter would be. That
# assumption, the luminosity prior, is the one that matters most in the method. This notebook builds
# the paper's priors from the known emitters. It then fits the distributions of noise and distance
# error from which notebook 3 draws its simulated surveys.

# %% tags=["parameters"]
divisor = 5.0  # a mixture's bin is its narrowest σ over this
snr = 4.0  # the detection threshold, in σ
out = None  # the folder for figures/ and tables/

# %%
import numpy as np
import occurrence
import pandas as pd
from occurrence import paper

report = occurrence.Report("priors", globals())

# %% [markdown]
# ## How bright are the known emitters?
#
# The paper collects the published measurements of quiescent emission. Each gives a luminosity,
# $L = 4\pi d^2 F$. We compute it afresh, as the printed logarithms have only one decimal.

# %%
measured = pd.read_csv(occurrence.DATA / "quiescent_luminosities.csv")
L = 4 * np.pi * (measured["distance_pc"] * 3.0856776e18) ** 2 * measured["flux_ujy"] * 1e-29

by_object = np.log10(L).groupby([measured["name"], measured["spt"]])
report.show(by_object.agg(measurements="size", faintest="min", brightest="max"), digits=2)
report.table(paper.luminosities())
report.say(f"There are {len(L)} measurements of {by_object.ngroups} objects, in log erg/s/Hz.")

# %% [markdown]
# ## The Kaplan–Meier prior
#
# The Kaplan–Meier estimate of a CDF can allow for upper limits, but here they are left out on
# purpose. We want the luminosities *of emitters*, and to count a limit would be to assume that its
# object emits. Without limits the estimate is a staircase, at $i/n$ on the $i$-th faintest of $n$.
# Each measurement is a step, so an object that was measured seven times counts seven times.
# Notebook 7 tries counting it once.
#
# The `km` prior smooths the staircase with two pieces that are straight in $L$. They are pinned to
# 0 at $10^{11.7}$ and to 1 at $10^{13.6}$ erg/s/Hz, so that only the break between them is free.

# %%
ordered, staircase = np.sort(L), np.arange(1, len(L) + 1) / len(L)


def misfit(log_break, height):
    model = np.interp(ordered, 10 ** np.array([11.7, log_break, 13.6]), [0, height, 1])
    return np.sum((model - staircase) ** 2)


trials = [(b, h) for b in np.arange(12, 13.5, 0.01) for h in np.arange(0, 1, 0.005)]
log_break, height = min(trials, key=lambda trial: misfit(*trial))

# %%
km = occurrence.make_prior("km")
assert abs(1 - km.sf(10**log_break) - height) < 0.01
report.say(
    f"Least squares puts the break at log L = {log_break:.2f}, with {height:.0%} of emitters below "
    "it. The library makes the same fit, more finely, each time that it runs."
)

# %% [markdown]
# ## Two simpler priors
#
# The `uniform` prior has the same bounds, and is flat **in $L$**, not in $\log L$. The `low` prior
# is flat from $10^{11.7}$ to $10^{12.7}$, about the range of the T dwarfs above. The figure, the
# paper's figure 1, shows `km` and `uniform`. Its density is per dex, so that area is probability,
# and a piece that is flat in $L$ rises.

# %%
report.figure("figure1_luminosities", paper.luminosities())

# %% [markdown]
# `km` has more faint emitters than `uniform`. Faint emitters are easier to miss, so each
# non-detection says less, and the rate comes out higher. Here is what four priors make of the same
# catalogue. The sum of the completeness, $\sum p$, is the size of a perfect survey that would
# expect as many detections.

# %%
catalogue = occurrence.read_catalogue(snr=snr)
rows = {}
for name in ["uniform", "km", "loguniform:10^11.7:10^13.6", "low"]:
    p = occurrence.completeness(
        catalogue.objects["rms"], name, snr=snr, **catalogue.objects.loc[:, "parallax":]
    )
    median = np.log10(occurrence.make_prior(name).ppf(0.5))
    rate = occurrence.Posterior(catalogue.detected, p).mode
    rows[name] = {"median log L": median, "Σp": p.sum(), "rate (%)": 100 * rate}
report.show(pd.DataFrame(rows).T.rename_axis("prior"))

# %% [markdown]
# The data are the same in each row, so the spread is all assumption. A rate means little unless its
# prior is quoted with it, and it counts only emitters within that prior's range.
# [Notebook 7](07_trust.ipynb) takes this further.
#
# ## Noise and distance errors
#
# The catalogue joins many surveys, so its noise levels do not follow one bell curve. We fit
# mixtures of Gaussians to $\ln \mathrm{rms}$, and add components until the Bayesian information
# criterion,
#
# $$\mathrm{BIC} = (\text{parameters}) \times \ln(\text{points}) - 2 \ln (\text{likelihood}),$$
#
# stops falling. Parallaxes and their errors get the same treatment. An error on a photometric
# distance becomes a parallax error first, as $\sigma_\varpi = \sigma_d / d^2$.

# %%
mixtures = paper.mixtures(divisor)
mixtures

# %% [markdown]
# Both tests are generous, as each model was fitted to the data that test it. The fits stop at
# scikit-learn's default tolerance. The likelihood is nearly flat there, so the second decimal is
# not meaningful. Next is the paper's figure 2.

# %%
report.figure("figure2_mixtures", mixtures)

# %% [markdown]
# ## Does the bin width matter?
#
# A density is not a probability. The paper gets $P(\mathrm{rms})$ by integrating the mixture over a
# bin, one fifth as wide as the narrowest component's $\sigma$. That choice is arbitrary, so we put
# both mixtures' factors into the likelihood, and vary it.

# %%
theta = np.arange(1, 10_000) / 10_000
log_posterior = np.log(occurrence.estimate(catalogue, km)["all"].pdf(theta))

check = []
for d in range(1, 11):
    log_factor = np.nansum(np.log(paper.constant_factors(d)[["P(rms)", "P(σ_d)"]]))
    check.append((d, round(log_factor), 100 * theta[np.argmax(log_posterior + log_factor)]))
report.show(pd.DataFrame(check, columns=["divisor", "ln of the factors", "rate (%)"]))

# %% [markdown]
# The likelihood moves by hundreds of e-folds, and the rate does not move at all, for the reason
# that notebook 1 gave. The mixtures matter only as a source of realistic surveys, with which the
# [next notebook](03_validation.ipynb) tests the method.
