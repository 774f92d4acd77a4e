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
# # 5. What the rates mean
#
# The paper draws several conclusions from its rates. This notebook turns each argument into a
# computation, and ends with a scoreboard of the published numbers against ours.

# %% tags=["parameters"]
prior = "km"  # the luminosity prior for the arguments; figure 7 and the scoreboard use the paper's
snr = 4.0  # the detection threshold, in σ
trials = 1000  # for the scoreboard's rerun of the validation
seed = 0
out = None  # the folder for figures/ and tables/

# %%
import numpy as np
import occurrence
import pandas as pd
from occurrence import paper

report = occurrence.Report("discussion", globals())
catalogue = occurrence.read_catalogue(snr=snr)
rates = occurrence.estimate(catalogue, prior, by="group")

# %% [markdown]
# ## Quiescent emission and flares
#
# Aurorae make bright, periodic radio flares, and objects that flare also seem to glow steadily. If
# the two always went together, their rates would agree. Route (2017) models the population, and
# infers that 4.6% of ultracool dwarfs flare. How much of our posterior lies that low?

# %%
below = rates["all"].cdf(0.046)
report.say(
    f"The quiescent rate is {rates['all'].quote()}. The probability that it is under 4.6% is "
    + (f"{below:.2%}." if below >= 1e-4 else "less than 0.01%.")
)

# %% [markdown]
# A different prior can narrow the gap, but only so far. The lowest rate that any prior can give
# comes from taking every emitter to be bright enough to see, which is the detection rate.

# %%
floor = occurrence.Posterior(catalogue.detected, 1.0)
report.say(
    f"That floor is {floor.quote()}, and lies above 4.6% with probability "
    f"{1 - floor.cdf(0.046):.0%}."
)

# %% [markdown]
# So perhaps not every quiescent emitter is auroral, or some have magnetic fields too weak to flare
# at the frequencies searched. But 4.6% is treated here as exact, and it rests on a luminosity prior
# of its own, borrowed from stellar flares.
#
# ## Do L dwarfs emit less often?
#
# The L dwarfs have a lower rate than the warmer M dwarfs and the cooler T and Y dwarfs. Three
# choices bear on that dip, and each can be tried.
#
# **Some targets were hand-picked.** Kao et al. (2016) chose theirs for other signs of aurorae, and
# detected most of them. `no_k16` drops those four objects.
#
# **Early L dwarfs may be like M dwarfs,** with chromospheres of their own. `late_l` keeps L dwarfs
# only from L4 on.
#
# **T dwarfs may be fainter.** Those in the luminosity table are, so we give the T/Y group the
# `low` prior. Expect a warning: the catalogue has one far brighter T dwarf, which it counts as a
# detection although the luminosity table leaves it out.


# %%
def dip(m, el, ty):
    chances = [occurrence.Difference(other, el).probability_positive for other in (m, ty)]
    return 100 * np.array([m.mode, el.mode, ty.mode, *chances])


samples, tests = paper.subsets(catalogue), {}
for name, sample in samples.items():
    tests[name] = dip(*occurrence.estimate(sample, prior, by="group").groups.values())

coolest = catalogue[catalogue.column("group") == "T/Y"]
tests["fainter T/Y prior"] = dip(rates["M"], rates["L"], occurrence.estimate(coolest, "low")["all"])

tests = pd.DataFrame(tests, ["M", "L", "T/Y", "P(M > L)", "P(T/Y > L)"]).T.rename_axis(
    "in per cent"
)
report.show(tests)

# %%
chances = tests[["P(M > L)", "P(T/Y > L)"]].to_numpy()
report.say(
    f"The probability that L dwarfs lie below a neighbouring group runs from {chances.min():.0f}% "
    f"to {chances.max():.0f}%. Dropping the hand-picked objects takes the T/Y rate from "
    f"{tests['T/Y']['all']:.0f}% to {tests['T/Y']['no_k16']:.0f}%, and the fainter prior takes it "
    f"to {tests['T/Y']['fainter T/Y prior']:.0f}%. Keeping only late L dwarfs takes their rate "
    f"from {tests['L']['all']:.0f}% to {tests['L']['late_l']:.0f}%. With a handful of detections "
    "in each group, the dip is suggestive at most. Notebook 8 tests it without bins."
)

# %% [markdown]
# The paper's figure 7 shows the `late_l` sample, in which L means L4 and later.

# %%
late = occurrence.compare_priors(samples["late_l"], ["km", "uniform"], by="group")
report.figure("figure7_late_l", late.plot(bootstrap=False))

# %% [markdown]
# ## Hα emission
#
# In the coolest dwarfs, Hα emission is thought to be auroral too, so its rate should be like the
# radio rate. Pineda et al. (2016) give the counts below. They carry no correction for depth, so we
# take $p = 1$ and they are lower bounds. Our late L dwarfs run to L9.5, a little past their L8.

# %%
counterparts = [
    ("L", "all", "L"),
    ("L4–L8", "late_l", "L"),
    ("L4–L8", "late_l_no_k16", "L"),
    ("T", "all", "T/Y"),
    ("T", "no_k16", "T/Y"),
]
rows = []
for types, sample, group in counterparts:
    found, observed = paper.H_ALPHA[types]
    h_alpha = occurrence.Posterior(np.arange(observed) < found, 1.0)
    radio = occurrence.estimate(samples[sample], prior, by="group")[group]
    higher = f"{occurrence.Difference(radio, h_alpha).probability_positive:.0%}"
    rows.append((types, f"{found}/{observed}", h_alpha.quote(), sample, radio.quote(), higher))
report.show(
    pd.DataFrame(rows, columns=["type", "counts", "Hα", "sample", "radio", "P(radio > Hα)"])
)

# %% [markdown]
# The Hα fraction of all L dwarfs includes early types whose Hα is chromospheric, so the late L
# dwarfs are the fair comparison. The hand-picked objects raise both radio rates, so the rows
# without them are the safer ones.
#
# ## Age and rotation
#
# Brown dwarfs cool and spin up as they age, and fast rotators are detected more often. Spectral
# type may therefore stand in for age or rotation. The catalogue has neither, so we cannot compute
# this one. [Notebook 8](08_dependence.ipynb) fits a rate against any such column in your own table.
#
# ## Deeper telescopes
#
# The VLA reaches an rms of 1–3 µJy in an hour, and the planned ngVLA 0.22 µJy. What would an hour
# on every object in the catalogue do for its completeness?

# %%
placed = catalogue.objects.loc[:, "parallax":]
noise = {"as observed": catalogue.objects["rms"], "VLA, 3 µJy": 3, "VLA, 1 µJy": 1, "ngVLA": 0.22}
depth = {}
for name, rms in noise.items():
    p = occurrence.completeness(rms, prior, snr=snr, **placed)
    depth[name] = [p.sum(), 100 * p.mean(), rates["all"].mode * p.sum()]
depth = pd.DataFrame(depth, ["Σp", "emitters seen (%)", "detections expected"]).T
report.show(depth.rename_axis("rms"), digits=0)

# %% [markdown]
# Once $\sum p$ nears the number of objects, depth has no more to give, and only new targets help.
# [Notebook 9](09_planning.ipynb) works out how many.
#
# ## Other uses
#
# Nothing in the likelihood is special to radio emission. It serves for any steady emission or
# absorption, as [notebook 6](06_own_survey.ipynb) shows. Radigan et al. (2014) use a like argument
# for the variability of brown dwarfs, with completeness from injected signals and no distances. A
# `completeness` column does the same here.
#
# ## Scoreboard
#
# Last, each of the paper's ten tables against our recomputation. Each row gives the rms gap over
# its cells, and the cell where the gap is largest. `tables/scoreboard_cells.csv` has the same for
# every column of every table.

# %%
validation = paper.validate(trials=trials, snr=snr, seed=seed)
board = paper.scoreboard(catalogue, validation)
report.table(board)
report.show(board.data.set_index(["table", "quantity"]), digits=2)

# %% [markdown]
# And the numbers that the paper quotes in its text.

# %%
report.show(paper.quoted(catalogue).set_index("quantity"), digits=2)

# %% [markdown]
# ### The disagreements
#
# These explanations are for the default parameters.
#
# - **Luminosities and distances** agree to the rounding of the print.
# - **Rates** are printed as whole numbers. We use 178 objects, two of them repaired, where the text
#   counts 179; the missing L dwarf may be why the probabilities come out about a point lower. The
#   whole-sample `km` rate rounds to 21%, against a published 20%.
# - **Simulated rates and credible coverage** differ mostly by chance. With 1,000 trials a row, two
#   honest runs differ by about 2 points in a 68% coverage, and the worst of 240 cells by three
#   times that. ε and f divide by small rates, which magnifies the same noise.
# - **`low_lum`** differs by more than chance: we detect about a tenth fewer emitters. Only the
#   nearest and deepest objects can show such faint ones, so this suite rests on the tails of the
#   fitted mixtures, and the paper does not print its fits.
# - **Bootstrap coverage** has the largest gaps. A bootstrap interval's end is a fraction such as
#   3/10, and often equals the true rate exactly. We count that as inside. The gaps are largest at
#   true rates of 30% and 70%, as the table below shows, which suggests that rounding put those ends
#   outside in print. The conclusion, that these intervals fail, is the same.
# - **The Kolmogorov–Smirnov p** is printed as 1.0, which we cannot reproduce. Both values accept
#   the mixture and reject a single lognormal.
# - **The T dwarfs' Hα fraction** is printed as 8.8%, but its counts, 3 of 42, make 7.1%.

# %%
keys = ["suite", "n", "theta_true"]
printed = pd.read_csv(occurrence.DATA / "simulations.csv", index_col=keys)
gaps = (validation.simulations.round(6).set_index(keys) - printed).filter(like="detect_covers_true")
by_rate = (gaps**2).mean(axis=1).groupby("theta_true").mean() ** 0.5
report.show(
    by_rate.rename(round)
    .to_frame("rms gap")
    .T.rename_axis("true rate (%)")
    .rename_axis(columns=None)
)

# %%
report.numbers(
    {
        "occDipChanceLeast": f"{chances.min():.0f}",
        "occDipChanceMost": f"{chances.max():.0f}",
        "occRateTYFaintPrior": f"{tests['T/Y']['fainter T/Y prior']:.1f}",
    }
)
