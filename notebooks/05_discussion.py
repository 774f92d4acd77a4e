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
# # 5. What the rates mean
#
# The paper draws several conclusions from its rates. This notebook turns each argument into a
# computation, which follows any [data that you add](../docs/follow-up.md). It ends with a
# scoreboard, which checks that the published numbers follow from the paper's own data.

# %% tags=["parameters"]
add_observations = None  # a table of your own observations, to add to the paper's
add_luminosities = None  # a table of quiescent emitters, to add to those that km is fitted to
prior = "km"  # the luminosity prior for the arguments; figure 7 has km and uniform
snr = 4.0  # the detection threshold, in σ
trials = 1000  # simulated surveys, for the dip and for the scoreboard's rerun of the validation
seed = 0
out = None  # the folder for figures/ and tables/

# %%
import warnings

import numpy as np
import occurrence
import pandas as pd
from occurrence import paper

report = occurrence.Report("discussion", globals())
catalogue = occurrence.load_survey(report.parameters)
rates = occurrence.estimate(catalogue, prior, by="group")
catalogue

# %% [markdown]
# Two doubts about the sample come up in several arguments, and the paper has a subset for each.
#
# - **Some targets were hand-picked.** Kao et al. (2016) chose theirs for other signs of aurorae,
#   and detected most of them. One subset drops those four objects.
# - **Early L dwarfs may be like M dwarfs,** with chromospheres of their own. Another keeps L dwarfs
#   only from L4 on.

# %%
samples = paper.subsets(catalogue)
names = {
    "all": "All",
    "no_k16": "No hand-picked",
    "late_l": "L4 on",
    "late_l_no_k16": "L4 on, no hand-picked",
}
subsets = {}
with warnings.catch_warnings(action="ignore"):  # they would repeat those of the whole catalogue
    for key, name in names.items():
        subsets[name] = occurrence.estimate(samples[key], prior, by="group")

# %% [markdown]
# ## Quiescent emission and flares
#
# Aurorae make bright, periodic radio flares, and objects that flare also seem to glow steadily. If
# the two always went together, their rates would agree. Route (2017) models the population, and
# infers that 4.6% of ultracool dwarfs flare. Is the quiescent rate higher?
#
# The answer depends on the luminosity prior, but only so far. The lowest rate that any prior can
# give comes from taking every emitter to be bright enough to see, which is the detection rate.

# %%
own_prior = f"{prior} prior" if prior in ("km", "uniform", "low") else "Your prior"
rows = []
for name in ["All", "No hand-picked"]:
    ours = subsets[name]["all"]
    floor = occurrence.Posterior(ours.detected, 1.0)
    for assumed, rate in {own_prior: ours, "Every emitter seen": floor}.items():
        rows.append((name, assumed, rate.quote(), report.probability(rate.cdf(0.046))))
headers = ["Sample", "Assuming", "Quiescent rate", "Chance that it is under 4.6%"]
report.show(pd.DataFrame(rows, columns=headers))

# %% [markdown]
# The last row is the most cautious, and whatever the others add to it is owed to the choice of
# targets or to the prior. If the gap is real, perhaps not every quiescent emitter is auroral, or
# some have magnetic fields too weak to flare at the frequencies searched. But 4.6% is treated here
# as exact, and it rests on a luminosity prior of its own, borrowed from stellar flares.
#
# ## Do L dwarfs emit less often?
#
# The paper finds a lower rate for L dwarfs than for the warmer M dwarfs or the cooler T and Y
# dwarfs. Does that dip survive in the subsets?
#
# It also asks what follows if T dwarfs are fainter, as the three in its table of luminosities are.
# So we give the T/Y group the `low` prior. But the paper has a fourth detected T dwarf, far
# brighter than that prior allows, so we try it with and without any detection that is too bright.


# %%
def dip(m_dwarfs, l_dwarfs, ty_dwarfs):
    return {
        "M": m_dwarfs.mode,
        "L": l_dwarfs.mode,
        "T/Y": ty_dwarfs.mode,
        "P(M > L)": occurrence.Difference(m_dwarfs, l_dwarfs).probability_positive,
        "P(T/Y > L)": occurrence.Difference(ty_dwarfs, l_dwarfs).probability_positive,
    }


tests = {name: dip(subset["M"], subset["L"], subset["T/Y"]) for name, subset in subsets.items()}

coolest = catalogue[catalogue.column("group") == "T/Y"]
too_bright = coolest.detected & (coolest.luminosities() > occurrence.make_prior("low").bounds[1])
faint = {"Faint T/Y": coolest, "Faint T/Y, none too bright": coolest[~too_bright]}
with warnings.catch_warnings(action="ignore"):  # about the bright ones
    for name, some in faint.items():
        tests[name] = dip(rates["M"], rates["L"], occurrence.estimate(some, "low")["all"])

tests = pd.DataFrame(tests).T
modes = tests[["M", "L", "T/Y"]]
chances = tests[["P(M > L)", "P(T/Y > L)"]]
report.show(modes.map("{:.1%}".format).join(chances.map(report.probability)).rename_axis("Sample"))

# %%
least = chances.min(axis=None)
most = chances.max(axis=None)
report.say(
    "The probability that L dwarfs lie below a neighbouring group runs from "
    f"{report.probability(least, 0)} to {report.probability(most, 0)}. Dropping the hand-picked "
    f"objects takes the T/Y rate from {modes['T/Y']['All']:.0%} to "
    f"{modes['T/Y']['No hand-picked']:.0%}, and the fainter prior takes it to "
    f"{modes['T/Y']['Faint T/Y']:.0%}. Keeping only late L dwarfs takes their rate from "
    f"{modes['L']['All']:.0%} to {modes['L']['L4 on']:.0%}."
)

# %% [markdown]
# These rows share most of their objects, so their agreement is not fresh evidence. What we need is
# how often chance alone makes such a dip. Measure a dip by the lesser of its two probabilities, and
# observe the catalogue many times over, with each object's own completeness.

# %%
rng = np.random.default_rng(seed)


def simulated_dips(true_rates):
    """For each group and survey, the lesser of its chances of lying below the other two."""
    simulated = {}
    for name, rate in true_rates.items():
        p = np.tile(rates[name].completeness, (trials, 1))
        detected = rng.random(p.shape) < rate * p
        simulated[name] = occurrence.Posterior(detected, p)

    dips = {}
    for name, group in simulated.items():
        others = [other for other in simulated.values() if other is not group]
        below = [occurrence.Difference(other, group).probability_positive for other in others]
        dips[name] = np.min(below, axis=0)
    return pd.DataFrame(dips)


# %%
observed = chances.loc["All"].min()
one_rate = dict.fromkeys(rates.groups, rates["all"].mode)
own_rates = {name: group.mode for name, group in rates.groups.items()}
by_chance = simulated_dips(one_rate) >= observed
in_any_group = by_chance.any(axis=1)
if_real = simulated_dips(own_rates)["L"] >= 0.95

if in_any_group.mean() < 0.05:
    verdict = "Chance alone seldom makes such a dip, so this is evidence of a real one."
else:
    verdict = "So this catalogue does not establish a dip. Nor does that rule one out."
report.say(
    f"The dip measures {report.probability(observed, 0)}. With one true rate for all types, the L "
    f"dwarfs dip as clearly in {by_chance['L'].sum():,} of {trials:,} surveys. But a dip in any "
    f"group would have caught the eye, and there is one in {in_any_group.sum():,}.",
    f"If the three fitted rates were the true ones, the dip would reach 95% in "
    f"{if_real.sum():,} of {trials:,} surveys. {verdict}",
)

# %% [markdown]
# [Notebook 8](08_dependence.ipynb) tries without bins, and [notebook 9](09_planning.ipynb) asks
# what it would take to be sure. The figure follows the paper's figure 7, and shows the subset in
# which L means L4 and later.

# %%
with warnings.catch_warnings(action="ignore"):  # notebook 4 explains the one about `uniform`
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
    ("L", "All", "L"),
    ("L4–L8", "L4 on", "L"),
    ("L4–L8", "L4 on, no hand-picked", "L"),
    ("T", "All", "T/Y"),
    ("T", "No hand-picked", "T/Y"),
]
rows = []
for types, sample, group in counterparts:
    k, n = paper.H_ALPHA[types]
    h_alpha = occurrence.Posterior(np.arange(n) < k, 1.0)
    radio = subsets[sample][group]
    excess = occurrence.Difference(radio, h_alpha)
    low, high = excess.interval(0.955)
    span = f"{100 * low:+.0f} to {100 * high:+.0f}".replace("-", "−")
    chance = report.probability(excess.probability_positive, 0)
    rows.append((types, f"{k}/{n} = {k / n:.0%}", sample, f"{radio.mode:.0%}", span, chance))
headers = ["Types", "Hα", "Radio sample", "Radio", "Radio − Hα (points)", "P(radio > Hα)"]
report.show(pd.DataFrame(rows, columns=headers))

# %% [markdown]
# The Hα fraction of all L dwarfs includes early types whose Hα is chromospheric, so the late L
# dwarfs are the fair comparison, and the rows without hand-picked objects are the safer ones. The
# differences are 95.5% intervals. Where one holds zero, look at its width before you call the rates
# alike: it may rest on a few radio detections. And a radio rate above the Hα fraction may only mean
# that the Hα survey missed some.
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
noise = {"As observed": catalogue.objects["rms"], "VLA, 3 µJy": 3, "VLA, 1 µJy": 1, "ngVLA": 0.22}
depth = {}
for name, rms in noise.items():
    p = occurrence.completeness(rms, rates.prior, snr=snr, **placed)
    depth[name] = {
        "Effective size": p.sum(),
        "Emitters seen (%)": 100 * p.mean(),
        "Detections expected": rates["all"].mode * p.sum(),
    }
report.show(pd.DataFrame(depth).T.rename_axis("Noise"), digits=0)

# %% [markdown]
# Once the effective size, $\sum p$, nears the number of objects, only new targets help, and
# [notebook 9](09_planning.ipynb) works out how many. That holds for emitters within the prior. A
# deeper survey may also find fainter ones, of which this table knows nothing.
#
# ## Other uses
#
# Nothing in the likelihood is special to radio emission. It serves for any steady emission or
# absorption, as [notebook 6](06_own_survey.ipynb) shows. Radigan et al. (2014) use a like argument
# for the variability of brown dwarfs, with completeness from injected signals and no distances. A
# `completeness` column does the same here.

# %%
if add_observations is not None or add_luminosities is not None:
    report.say("## Then and now", "The earlier result of Kao & Shkolnik, and with the added data.")
    quoted = (
        paper.quoted(catalogue).set_index("quantity").filter(regex="objects|dwarfs|rate", axis=0)
    )
    then_and_now = quoted[["published", "ours"]].set_axis(["Earlier", "Now"], axis=1)
    report.show(then_and_now.rename_axis("Quantity"), digits=0)

# %% [markdown]
# ## Scoreboard
#
# Last, a check of this code against the paper. **From here on we use the paper's own data and its
# threshold of 4σ**, whatever the parameters above. First come its ten tables against our
# recomputation. Each cell gives the rms gap, with the largest gap in brackets. All but $f$ are in
# percentage points. `tables/scoreboard_cells.csv` has the same for every column of every table.

# %%
as_published = occurrence.read_catalogue()
validation = paper.validate(trials=trials, seed=seed)
board = paper.scoreboard(as_published, validation)
report.table(board)
board

# %% [markdown]
# And the numbers that the paper quotes in its text.

# %%
report.show(paper.quoted(as_published).rename(columns=str.capitalize), digits=2)

# %% [markdown]
# ### The disagreements
#
# Two are quick. The **Kolmogorov–Smirnov p** is printed as 1.0, which we cannot reproduce, though
# both values accept the mixture. The **T dwarfs' Hα fraction** is printed as 8.8%, which its
# counts, 3 of 42, do not give.
#
# **Rates** are printed as whole numbers, and our probabilities run a little low. The text counts
# one more L dwarf than the table lists. Could that be why? Add one, as deep a non-detection as can
# be.


# %%
def with_one_more(posterior):
    return occurrence.Posterior([*posterior.detected, False], [*posterior.completeness, 1])


km = occurrence.estimate(as_published, "km", by="group")
whole = with_one_more(km["all"])
before = occurrence.Difference(km["M"], km["L"]).probability_positive
after = occurrence.Difference(km["M"], with_one_more(km["L"])).probability_positive
report.say(
    f"With `km`, the whole sample goes from {km['all'].mode:.1%} to {whole.mode:.1%}, and "
    f"P(M > L) from {report.probability(before)} to {report.probability(after)}. In print they "
    "are 20% and 84%, so it may be. But P(T/Y > M) is low too, and no L dwarf can change that."
)

# %% [markdown]
# **Simulations** differ by chance, and $\epsilon$ and $f$ divide by small rates, which magnifies
# the noise. To see whether chance is all, add up each suite's detections.

# %%
keys = ["suite", "n", "theta_true"]
printed = pd.read_csv(occurrence.DATA / "simulations.csv", index_col=keys)
ours = validation.simulations.round(6).set_index(keys)
sizes = printed.index.to_frame()["n"]
our_count = (ours["theta_detect"] * sizes / 100).groupby("suite").sum()
their_count = (printed["theta_detect"] * sizes / 100).groupby("suite").sum()
gap = (our_count / their_count - 1).abs()
worst = gap.idxmax()

per_trial = 1 / trials + 1 / 1000  # the variances of our mean and the paper's add
coverage_noise = np.sqrt(0.683 * 0.317 * per_trial)
count_noise = np.sqrt(per_trial / their_count[worst])
report.say(
    f"Two honest runs differ by {100 * coverage_noise:.1f} points rms in a 68.3% coverage. Our "
    f"count of detections differs from the paper's by up to {gap[worst]:.1%}, in the suite "
    f"`{worst}`, where chance would give {count_noise:.1%}."
)

# %% [markdown]
# Any excess may come from the mixtures, whose fits the paper does not print. The `low_lum` suite
# (table A6) depends on them most, as only the nearest and deepest objects can show its faint
# emitters.
#
# **Bootstrap coverage** has the largest gaps, which
# [rounding in the paper's code would explain](../docs/paper.md#bootstrap-coverage). The conclusion,
# that bootstrap intervals fail, is the same either way. [The map of the paper](../docs/paper.md)
# says where each of its equations, figures and tables is made.

# %%
report.numbers(
    {
        "occDipChanceLeast": report.probability(least, 0, macro=True),
        "occDipChanceMost": report.probability(most, 0, macro=True),
        "occRateTYFaintPrior": f"{100 * modes['T/Y']['Faint T/Y']:.1f}",
    }
)
