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
# # 11. What the method assumes
#
# **This notebook is not in the paper.** The likelihood of [notebook 1](01_derivation.ipynb) takes
# seven things for granted: the threshold is sharp, an error is only noise, every detection is real,
# each object is looked at once, the threshold is known, each object is single, and the targets are
# a fair draw. Real surveys break them all. We break them here one at a time, to see what goes wrong
# and what to do. One more assumption, the luminosity prior, has [notebook 10](10_fit.ipynb) to
# itself.

# %% tags=["parameters"]
trials = 1000  # simulated surveys in each experiment
seed = 0
out = None  # the folder for figures/ and tables/

# %%
import numpy as np
import occurrence
import pandas as pd
from occurrence import paper
from scipy.stats import lognorm, norm

report = occurrence.Report("assumptions", globals())
catalogue = occurrence.read_catalogue()

# %% [markdown]
# ## A survey with nothing wrong
#
# Our simulated surveys have the noise and the distances of the paper's catalogue. Each object emits
# with probability 20%, with a luminosity from the `km` prior, and the analysis is told that prior.
# `shine` gives every object's true flux, in units of its noise, and `look` adds that noise.

# %%
rng, km, objects = np.random.default_rng(seed), occurrence.make_prior("km"), catalogue.objects
rms = objects["rms"].to_numpy()
pc = (1000 / objects["parallax"]).fillna(objects["distance"]).fillna(objects["distance_max"])
one_sigma = (4 * np.pi * (3.0857e18 * pc) ** 2 * 1e-29 * rms).to_numpy()  # in erg/s/Hz


def shine(rate=0.2, shape=(trials, 178)):
    return (rng.random(shape) < rate) * km.ppf(rng.random(shape)) / np.resize(one_sigma, shape)


def look(flux):
    return flux + rng.normal(size=flux.shape)


# %% [markdown]
# `judge` analyses a batch of surveys. It gives their mean rate, and how often the 68.3% interval
# holds the truth. A sound method has 20 and about 68.


# %%
def judge(detected, snr=4, truth=0.2, used=True, **more):
    p = np.resize(occurrence.completeness(rms, km, snr=snr, distance=pc), detected.shape)
    return score(occurrence.Posterior(detected & used, p * used, **more), truth)


def score(posterior, truth):
    low, high = posterior.interval()
    return 100 * posterior.mode.mean(), round(100 * np.mean((low <= truth) & (truth <= high)))


def show(cases, digits=1):
    columns = ["Survey and analysis", "Mean rate (%)", "Interval holds the truth (%)"]
    report.show(
        pd.DataFrame([(name, *row) for name, row in cases.items()], columns=columns), digits
    )


show({"one look at 4σ": judge(look(shine()) >= 4)})

# %% [markdown]
# ## Noise at the threshold: Eddington bias
#
# The method takes the threshold to be sharp: an emitter is seen if its *true* flux reaches 4σ. But
# noise lifts some fainter ones over it, and drops some brighter ones under it. That does no harm
# only if the two numbers are alike. Count them in the surveys above, and in a cluster: 1,000
# objects at one distance and depth, of which 30% emit. Their luminosities are lognormal, 0.3 dex
# wide, and the threshold lies 0.4 dex above the median.

# %%
narrow = lognorm(0.3 * np.log(10), scale=4 / 10**0.4)  # the flux, in units of the noise
cluster = (rng.random((trials, 1000)) < 0.3) * narrow.rvs((trials, 1000), rng)

rows = []
for name, flux in {"the catalogue, under km": shine(), "the cluster": cluster}.items():
    above, seen = flux >= 4, look(flux) >= 4
    lifted, dropped = np.sum(seen & ~above), np.sum(above & ~seen)
    rows.append((name, 100 * lifted / above.sum(), 100 * dropped / above.sum()))
report.show(pd.DataFrame(rows, columns=["For 100 above the threshold", "Lifted", "Dropped"]))

# %% [markdown]
# Under a prior as wide as `km`, few emitters lie near the threshold. Noise adds a few per cent to
# the detections, which is lost in the interval of 178 objects. In the cluster it adds over a
# quarter, as far more lie just under the threshold than just over it, and the rate is too high by
# as much. The mend is to put the noise in the completeness. With $\Phi$ the normal distribution
# function,
#
# $$p = \int f(L)\, \Phi\!\left(\frac{\text{flux}(L)}{\text{rms}} - 4\right) dL.$$

# %%
detected = look(cluster) >= 4
completeness = {
    "true rate 30%: a sharp threshold": narrow.sf(4),
    "true rate 30%: with noise": narrow.expect(lambda flux: norm.cdf(flux - 4)),
}
show({name: score(occurrence.Posterior(detected, p), 0.3) for name, p in completeness.items()})

# %% [markdown]
# **What to do.** Read the row "Eddington bias" of `sensitivity` ([notebook 7](07_trust.ipynb)),
# which is this rate, averaged over each distance too. You are warned when it differs from the sharp
# one by over half of the 68.3% interval's half-width. Quote it then, or fit the luminosity
# function: a fit has the noise in it already. A wide prior is no cure in a very large survey, as
# the interval shrinks and the bias does not.
#
# ## Errors that include calibration
#
# Many tables add a share $c$ of each flux to its error, for the doubt in the flux scale. That doubt
# has no bearing on whether a source is there. But flux / error can then never pass $1 / c$, so from
# $c = 25\%$ nothing reaches 4σ, however bright. A source that is lost in this way counts as a
# non-detection, and a shallow one, as its error is taken for its noise.

# %%
seen = look(shine())
errors = {"noise alone": np.ones_like(seen)}
errors |= {f"{c:.0%} in quadrature": np.hypot(1, c * seen) for c in (0.05, 0.1, 0.2, 0.3)}
errors |= {f"{c:.0%} added linearly": 1 + c * np.abs(seen) for c in (0.05, 0.1)}
cases = {}
for name, error in errors.items():
    p = occurrence.completeness(error * rms, km, distance=pc)
    cases[name] = score(occurrence.Posterior(seen >= 4 * error, p), 0.2)
show(cases)

# %% [markdown]
# The sign of it is that error / flux levels off among the brightest sources, where noise alone
# would let it go on falling. The library looks for that. Give it the first of these surveys, with
# 30% in its errors, and then with a column of the noise beside them.

# %%
error = errors["30% in quadrature"][0]
table = pd.DataFrame({"flux_ujy": seen[0] * rms, "flux_err_ujy": error * rms, "distance_pc": pc})
tables = {"errors alone": table, "with an rms column": table.assign(rms_ujy=rms)}
rows = []
for name, given in tables.items():
    survey = occurrence.read_survey(given)
    rows.append((name, survey.detected.sum(), occurrence.estimate(survey, km)["all"].quote()))
report.show(pd.DataFrame(rows, columns=["Table", "Detected", "Rate"]))

# %% [markdown]
# **What to do.** Give the thermal noise alone, with `--column rms=NAME`, or take the share out of
# the errors. The warning needs several bright sources, and
# [often misses](../docs/evidence.md#calibration-errors) a small share or a small survey, so read
# what the table's authors say of their errors.
#
# ## False alarms
#
# The paper counts a detection from 4σ. Its reason is that the noise in an interferometer's image is
# not Gaussian: 3σ is only tentative there, while at 4σ, trials on real images give under 1% of
# false positives. Among a few hundred targets, Gaussian noise would hardly ever reach it.
#
# A large survey of a rare signal is another matter. Noise passes 3σ once in 740 tries. If an object
# that does not emit is detected with probability $\alpha$, then
#
# $$P(\text{detected}) = \alpha + (1 - \alpha)\, \theta p.$$
#
# A detection's own completeness now matters. Where no emitter could have been seen, it must be a
# false alarm. Take 20,000 targets at 3σ, and a true rate of 0.5%.

# %%
detected = look(shine(0.005, (min(trials, 200), 20_000))) >= 3
cases = {
    "every detection taken as real": judge(detected, 3, 0.005),
    "false alarms allowed for": judge(detected, 3, 0.005, false_alarm=norm.sf(3)),
}
show(cases, digits=2)

# %% [markdown]
# **What to do.** Give `--false-alarm gaussian`. If your noise has heavier tails, or a background
# source can fall in the beam, measure $\alpha$ at blank positions and give that, as one number or
# as a column. Without the option, you are warned when Gaussian noise alone would matter.
#
# ## Repeat visits and variability
#
# Near and promising objects are observed again and again, so the paper keeps one observation of
# each: its deepest detection if it has one, and otherwise its deepest limit. But then an object has
# had several chances to be detected, while its completeness is that of one. Noise gives it fresh
# chances even if it is steady, and variability gives it more.

# %%
steady = look(np.repeat([shine()], 5, axis=0)) >= 4
varying = look(shine() * 10 ** rng.normal(0, 0.15, (3, trials, 178))) >= 4
cases = {
    "5 visits, steady: any detection": judge(steady.any(0)),
    "5 visits, steady: one visit, whatever it showed": judge(steady[0]),
    "3 visits, varying by 0.15 dex: any detection": judge(varying.any(0)),
    "3 visits, varying by 0.15 dex: one visit": judge(varying[0]),
}
show(cases)

# %% [markdown]
# **What to do.** Give `--repeats deepest`, which keeps the deepest visit whatever it showed. You
# are warned when the choice matters to your table. For a source that switches on and off, the rate
# is then the share of objects that are on at any one time.
#
# A source also varies with frequency, and a luminosity prior holds for one band. Little is known of
# these dwarfs' spectra, so the paper keeps only observations from 4 to 10 GHz, which limits the
# harm that a slope could do. It also keeps only interferometers, as a single dish is confused by
# background sources. Select such rows with `--where`.
#
# ## Thresholds
#
# Completeness is the chance of passing `snr`. It is wrong if the table's detections were decided
# by another threshold, as often happens in a compilation.

# %%
seen = look(shine())
cases = {
    "detections from 3σ, analysed at 4σ": judge(seen >= 3),
    "detections from 3σ, cut again at 4σ": judge(seen >= 4),
    "detections from 5σ, analysed at 4σ": judge(seen >= 5),
    "detections from 5σ, analysed at 5σ": judge(seen >= 5, snr=5),
}
show(cases)

# %% [markdown]
# **What to do.** Set `--snr` to the survey's own threshold. Or, if every row has a flux and an
# error, set the flags aside with `--column detected=`, and let one threshold decide. You are warned
# when the fluxes show that the table's threshold was another, but a few dozen detections beside
# bare limits cannot show it. Check `--limit-sigma` too.
#
# ## Binaries
#
# An unresolved pair has two chances to hold an emitter, and shines with the sum of both. The paper
# leaves binaries out for that reason: they need a likelihood of their own, which it defers to a
# companion paper. Let each of a system's $m$ stars emit with probability $\theta$. The system is
# missed only if every one of them is, so
#
# $$P(\text{undetected}) = (1 - \theta p)^m, \qquad P(\text{detected}) = 1 - (1 - \theta p)^m.$$
#
# For $m = 1$ that is the paper's likelihood. It neglects two faint stars that pass the threshold
# only together. The simulation does add their fluxes, and each star emits with probability 20%.

# %%
cases = {}
for share in (0.2, 0.5):
    double = rng.random((trials, 178)) < share
    detected = look(shine() + double * shine()) >= 4
    cases[f"{share:.0%} binaries, counted as single"] = judge(detected)
    cases[f"{share:.0%} binaries, left out"] = judge(detected, used=~double)
    cases[f"{share:.0%} binaries, by component"] = judge(detected, components=1 + double)
show(cases)

# %% [markdown]
# Leaving the binaries out is sound too, but it wastes them, and it cannot ask whether a star in a
# binary emits more often than one on its own. Here are 5,000 objects, of which half are binaries
# whose stars are just like the single ones.

# %%
n = 5000
stars = np.repeat([1, 2], n // 2)
kinds = np.where(stars == 2, "binary", "single")
seen = look(shine(shape=n) + (stars == 2) * shine(shape=n))
noise = np.resize(rms, n)
table = pd.DataFrame({"flux_ujy": seen * noise, "rms_ujy": noise, "kind": kinds, "stars": stars})
table["distance_pc"] = np.resize(pc, n)

rows = []
for name, columns in {"each system": None, "each component": {"components": "stars"}}.items():
    rates = occurrence.estimate(occurrence.read_survey(table, columns=columns), km, by="kind")
    rows.append((name, rates["single"].quote(), rates["binary"].quote()))
report.show(pd.DataFrame(rows, columns=["Rate of", "Single", "Binary"]))

# %% [markdown]
# A binary is nearly twice as likely to be detected, and that says nothing about its stars. Only the
# second row compares like with like. Any warnings here are true of this made-up survey: two
# emitters together can outshine the prior's bright bound, and 5,000 objects are enough for
# Eddington bias to show.
#
# **What to do.** Give the number of stars in each row, with `--column components=NAME`. That serves
# under a fixed prior and in a trend, but not in a fit of the luminosity function. No warning can
# find the binaries that you do not know of, so call the result a rate of *systems*, unless the
# sample has been searched for companions.
#
# ## Chosen targets
#
# The rate describes whatever population the targets were drawn from. Suppose that a tenth of them
# were added because some other sign made them likely emitters, and that 80% of those do emit.

# %%
picked = rng.random((trials, 178)) < 0.1
detected = look(shine(np.where(picked, 0.8, 0.2))) >= 4
show({"all targets": judge(detected), "without the picked": judge(detected, used=~picked)})

# %% [markdown]
# **What to do.** Nothing in the fluxes reveals this, so go back to how each target came to be
# observed, and give the rate with and without the picked ones. The rate without them is itself too
# low if they were skimmed from the very population that the rest were drawn from. The paper's
# catalogue has four such targets.

# %%
samples = paper.subsets(catalogue)
rates = [occurrence.estimate(samples[name], "km")["all"].quote() for name in ("all", "no_k16")]
report.say("With them its rate is {}, and without them {}.".format(*rates))

# %% [markdown]
# ## Before you publish a rate
#
# 1. **Read the account** of what was read: the columns, their units, and the numbers of objects and
#    detections. Settle every warning.
# 2. **Say what counts as an emitter.** A rate is a share above a faint bound. Quote the bound, and
#    choose one that some of your observations reach.
# 3. **Fit the luminosity function**, unless a deeper survey has measured it. If you fix it, name
#    it, and show how the rate moves with it ([notebook 7](07_trust.ipynb)).
# 4. **Give a figure that needs no model** as well: the share above a luminosity that most of your
#    observations reach, from `occurrence brighter`.
# 5. **Match the threshold** to the table's own, and the limits' σ to what its authors meant.
# 6. **Decide detections by the noise alone.** Find out whether the errors include a share for
#    calibration, and if they do, give an `rms` column.
# 7. **Look for Eddington bias** under a fixed prior, most of all a narrow one. If noise at the
#    threshold moves the rate, quote the rate with noise.
# 8. **Count the false alarms** that noise and background sources should give. Allow for them if
#    they rival the square root of your number of detections.
# 9. **Keep one visit** to each object, chosen without looking at what it showed, and one band.
# 10. **Say whether it is a rate of stars or of systems.**
# 11. **Say how the targets were chosen**, and give the rate without any that were picked to emit.
# 12. **Before you report that groups do not differ**, find how often your survey would have seen
#     a difference. Before you report that they do, hold fixed what else differs between them
#     ([notebook 8](08_dependence.ipynb)).
