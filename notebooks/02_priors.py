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
# # 2. The priors
#
# To say what a non-detection rules out, we must assume how bright an emitter would be. That
# assumption, the luminosity prior, is the one that matters most in the method. This notebook builds
# priors from the known emitters as the paper does, and asks what each does to the rate and whether
# the data agree with it. It then fits the distributions of noise and distance error from which
# [notebook 3](03_validation.ipynb) draws its simulated surveys. Both follow any
# [data that you add](../docs/follow-up.md).

# %% tags=["parameters"]
add_observations = None  # a table of your own observations, to add to the paper's
add_luminosities = None  # a table of quiescent emitters, to add to those that km is fitted to
snr = 4.0  # the detection threshold, in σ
divisor = 5.0  # a mixture's bin is its narrowest σ over this
out = None  # the folder for figures/ and tables/

# %%
import warnings
from itertools import product

import numpy as np
import occurrence
import pandas as pd
from occurrence import paper
from scipy import stats

report = occurrence.Report("priors", globals())
catalogue = occurrence.load_survey(report.parameters)
catalogue

# %% [markdown]
# ## How bright are the known emitters?
#
# The paper collects the published measurements of quiescent emission, and any that you add join
# them. Each gives a luminosity, $L = 4\pi d^2 F$. We compute it afresh, as the printed logarithms
# have only one decimal.

# %%
emitters = paper.luminosities(catalogue)
measured = emitters.table()
distance = measured["distance_pc"] * 3.0856776e18  # cm
flux = measured["flux_ujy"] * 1e-29  # erg/s/cm²/Hz
L = 4 * np.pi * distance**2 * flux
L = L.fillna(10 ** measured["log_luminosity"])  # an added row may give only that

types = measured.groupby("name")["spt"].transform("first")
by_object = np.log10(L).groupby([measured["name"], types]).agg(["size", "min", "max"])
by_object.columns = ["Fluxes", "Faintest log L", "Brightest log L"]
report.show(by_object.rename_axis(["Object", "Type"]), digits=2)
report.table(emitters)
report.say(f"That is {len(L)} measurements of only {len(by_object)} objects. L is in erg s⁻¹ Hz⁻¹.")

# %% [markdown]
# ## The Kaplan–Meier prior
#
# The plainest prior says that unseen emitters are like the known ones. Their cumulative
# distribution is a staircase, at $i/n$ on the $i$-th faintest of $n$ measurements. The paper calls
# it a Kaplan–Meier estimate. That method can also use upper limits, but here they are left out on
# purpose: we want the luminosities *of emitters*, and to count a limit would be to assume that its
# object emits.
#
# That has two costs. Bright emitters are the easiest to find, so the known ones lean bright. And
# each measurement is a step, so an object counts as often as it was measured. [Notebook
# 7](07_trust.ipynb) measures both effects.
#
# The `km` prior smooths the staircase with two pieces that are straight in $L$. They are pinned to
# 0 at $10^{11.7}$ and to 1 at $10^{13.6}$ erg s⁻¹ Hz⁻¹, so only the break between them is free.

# %%
ordered = np.sort(L)
staircase = np.arange(1, len(L) + 1) / len(L)


def misfit(log_break, height):
    corners = 10 ** np.array([11.7, log_break, 13.6])
    model = np.interp(ordered, corners, [0, height, 1])
    return np.sum((model - staircase) ** 2)


trials = product(np.arange(11.71, 13.595, 0.01), np.arange(0, 1, 0.005))  # a break, and its height
log_break, height = min(trials, key=lambda trial: misfit(*trial))

# %%
km = occurrence.estimate(catalogue, "km").prior
assert np.sum((1 - km.sf(ordered) - staircase) ** 2) < 1.01 * misfit(log_break, height)
report.say(
    f"Least squares puts the break at log L = {log_break:.2f}, with {height:.0%} of emitters below "
    "it. The library makes the same fit, more finely, each time that it runs."
)

# %% [markdown]
# ## Two simpler priors
#
# The `uniform` prior has the same bounds, and is flat **in $L$**, not in $\log L$. The `low` prior
# is flat from $10^{11.7}$ to $10^{12.7}$, about the range of the paper's T dwarfs. The figure
# follows the paper's figure 1, and shows `km` and `uniform`. Its density is per dex, so that area
# is probability, and a piece that is flat in $L$ rises. Two such pieces can give `km` two peaks,
# which are no evidence of two kinds of emitter.

# %%
report.figure("figure1_luminosities", emitters)

# %% [markdown]
# ## What the prior does to the rate
#
# Faint emitters are easier to miss. So the more of them a prior has, the less each non-detection
# says, and the higher the rate comes out. Here is what four priors make of the same catalogue. The
# last is not in the paper: it has the bounds of `uniform`, and is flat in $\log L$.

# %%
distances = catalogue.objects.loc[:, "parallax":]
found = catalogue.luminosities()[catalogue.detected]
priors = {
    "uniform": occurrence.make_prior("uniform"),
    "km": km,
    "low": occurrence.make_prior("low"),
    "flat in log L": occurrence.make_prior("loguniform:10^11.7:10^13.6"),
}

rows = {}
for name, prior in priors.items():
    p = occurrence.completeness(catalogue.objects["rms"], prior, snr=snr, **distances)
    rows[name] = {
        "Median log L": np.log10(prior.ppf(0.5)),
        "Effective size": p.sum(),
        "Rate (%)": 100 * occurrence.Posterior(catalogue.detected, p).mode,
        "Detections above its range": (found > prior.bounds[1]).sum(),
    }
effects = pd.DataFrame.from_dict(rows, "index").rename_axis("Prior")
report.show(effects)

# %% [markdown]
# The data are the same in each row, so the spread is all assumption. A rate means little unless its
# prior is quoted with it.
#
# The prior's two ends play different parts. Its faint end *defines* an emitter: an undetected
# object that glows more faintly counts as quiet, and the lower that end, the more emitters there is
# room to hide. Its bright end is a claim that nothing is brighter, and the formula does not enforce
# it. Every detection counts as an emitter, whatever its luminosity. So the rate is that of emitters
# within the prior's range only if the detections lie within it too.

# %%
impossible = effects.loc["low", "Detections above its range"]
if impossible:
    report.say(
        f"The `low` row counts {impossible} of {len(found)} detections that its own prior says "
        "cannot exist, and then corrects for missed emitters as if all were faint. Its "
        f"{effects.loc['low', 'Rate (%)']:.0f}% is therefore not the rate of anything. The other "
        "priors end at log L = 13.6, and the brightest detection is at "
        f"{np.log10(found.max()):.2f}."
    )

# %% [markdown]
# ## Do the fluxes agree with the prior?
#
# The rate uses only *whether* each object was detected, which leaves the fluxes free to test the
# prior. We cannot just compare the detections with it, since the faint emitters were missed. So
# take one detection, and ask: of the emitters that this very observation could have seen, what
# share would be brighter than the one that it saw?
#
# $$u = \frac{P(L \ge L_\text{seen})}{P(L \ge L_\text{min})}.$$
#
# If the prior is right, $u$ is uniform from 0 to 1. If the prior is too bright, real detections sit
# nearer their thresholds than it expects, and $u$ piles up near 1. A Kolmogorov–Smirnov test puts a
# p-value on that.


# %%
def ranks(survey, prior):
    L_seen = survey.luminosities()
    L_min = L_seen * snr * survey.objects["rms"] / survey.objects["flux"]
    u = prior.sf(L_seen) / prior.sf(L_min).clip(1e-300)
    return u[survey.detected & ~np.isnan(u)]


with warnings.catch_warnings(action="ignore"):  # they would repeat those of the first reading
    lower = occurrence.read_catalogue(
        errata=["mjy_limit", "missing_flux", "quiescent_fluxes"],
        add_observations=add_observations,
        snr=snr,
    )
rows = {}
for name, prior in priors.items():
    u = ranks(catalogue, prior)
    rows[name] = {
        "Median u": f"{np.median(u):.2f}",
        "p-value": stats.kstest(u, "uniform").pvalue,
        "p-value with the lower fluxes": stats.kstest(ranks(lower, prior), "uniform").pvalue,
    }
checks = pd.DataFrame.from_dict(rows, "index").rename_axis("Prior")
report.show(checks, digits=4)

# %%
fails = checks["p-value"] < 0.01
rejected = ", ".join(f"`{name}`" for name in checks.index[fails])
passing = effects.loc[~fails, "Rate (%)"]
allowed = ", ".join(f"{rate:.0f}% for `{name}`" for name, rate in passing.items())
report.say(
    f"Rejected at p < 0.01: {rejected or 'none'}. "
    f"The fewer the detections, the more wrong a prior must be to fail, and here there are "
    f"{len(found)}. The rates under those that pass: {allowed or 'none'}."
)

# %% [markdown]
# A pass means least for `km`, which was fitted to largely the same objects. The fluxes have a doubt
# of their own: for some detections the paper's two tables [disagree](../data/README.md#errata), and
# the last column takes the lower values. And no such test can see emitters that are fainter than
# every threshold. The library runs this check, with the errors of flux and distance added, on every
# rate that has a fixed prior, and warns if it fails. [Notebook 10](10_fit.ipynb) goes on to learn
# the luminosities from the survey itself.
#
# ## Noise and distance errors
#
# To simulate a realistic survey, we need the distributions of its noise and its distances. The
# catalogue joins many surveys, so its noise levels do not follow one bell curve. We fit mixtures of
# Gaussians to $\ln \mathrm{rms}$, and add components until the Bayesian information criterion,
#
# $$\mathrm{BIC} = (\text{parameters}) \times \ln(\text{points}) - 2 \ln (\text{likelihood}),$$
#
# stops falling. Parallaxes and their errors get the same treatment. An error on a photometric
# distance becomes a parallax error first, as $\sigma_\varpi = \sigma_d / d^2$.

# %%
mixtures = paper.mixtures(divisor, catalogue=catalogue)
mixtures

# %% [markdown]
# Both tests are generous, as each model was fitted to the data that test it. The fits stop at
# scikit-learn's default tolerance. The likelihood is nearly flat there, so the second decimal is
# not meaningful. The figure follows the paper's figure 2.

# %%
report.figure("figure2_mixtures", mixtures)

# %% [markdown]
# The paper also takes its factors $P(\mathrm{rms})$ and $P(\sigma_d)$ from these mixtures, by
# integrating over a bin one fifth as wide as the narrowest component's $\sigma$. That width is
# arbitrary, but the factors cancel, as [notebook 1](01_derivation.ipynb) showed.

# %%
theta = np.arange(1, 10_000) / 10_000
log_posterior = np.log(occurrence.estimate(catalogue, km)["all"].pdf(theta).clip(1e-300))
log_factors = []
modes = []
for bins_per_sigma in range(1, 11):
    factors = paper.constant_factors(bins_per_sigma, catalogue=catalogue)
    log_factor = np.nansum(np.log(factors[["P(rms)", "P(σ_d)"]]))
    log_factors.append(log_factor)
    modes.append(theta[np.argmax(log_posterior + log_factor)])
assert min(modes) == max(modes)
report.say(
    f"From a bin of σ to one of σ/10, the likelihood changes by a factor of "
    f"e<sup>{np.ptp(log_factors):.0f}</sup>, and the `km` rate stays at {modes[0]:.1%}."
)

# %% [markdown]
# The mixtures matter only as a source of realistic surveys, with which the
# [next notebook](03_validation.ipynb) tests the method.
