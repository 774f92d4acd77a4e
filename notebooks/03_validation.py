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
# # 3. Does the method work?
#
# We cannot know the true rate in the sky, but we can in a simulation. This notebook repeats the
# paper's validation: it makes surveys with a known rate, analyses them with the same code as the
# real one, and asks three questions. Is the answer right on average? How far off is a single
# survey? Do the intervals hold the truth as often as they claim?

# %% tags=["parameters"]
trials = 1000  # surveys for each suite, size and true rate; the paper has 1000
snr = 4.0  # the detection threshold, in σ
seed = 0
out = None  # the folder for figures/ and tables/

# %%
import matplotlib.pyplot as plt
import numpy as np
import occurrence
import pandas as pd
from occurrence import paper
from scipy import stats

report = occurrence.Report("validation", globals())
rng = np.random.default_rng(seed)

# %% [markdown]
# ## One simulated survey
#
# Each object gets a parallax, a parallax error and an rms from the mixtures of notebook 2. It emits
# with the true rate, at a luminosity from the prior. Its true parallax differs from the measured
# one by its error, and it is detected if its flux clears the threshold.

# %%
km = occurrence.make_prior("km")


def observe(true_rate, n):
    parallax, error, rms = paper.draw_targets(n, rng).to_numpy().T
    luminosity = (rng.random(n) < true_rate) * km.ppf(rng.random(n))
    true_parallax = rng.normal(parallax, error).clip(0)
    flux = luminosity * (true_parallax / 1000 / 3.0856776e18) ** 2 / (4 * np.pi) / 1e-29
    p = occurrence.completeness(rms, km, snr=snr, parallax=parallax, parallax_err=error)
    return flux >= snr * rms, p


# %% [markdown]
# The analysis sees only what an observer would: which objects were detected, and the completeness
# that their noise and measured parallaxes give.

# %%
detected, p = observe(true_rate=0.5, n=100)
report.say(
    f"Half of all objects emit, and {detected.sum()} of these 100 are detected. "
    f"The calculated rate is {occurrence.Posterior(detected, p).quote()}."
)

# %% [markdown]
# ## Many surveys
#
# The paper has six suites: three priors, each with noise like the literature's or with a low rms of
# 1–3 µJy. Each suite has four sizes and ten true rates, and is analysed with the prior that made
# it. The two named `low_lum` use the `low` prior.

# %%
validation = paper.validate(trials=trials, snr=snr, seed=seed)
simulations, summary = validation.simulations, validation.summary
report.table(validation)
validation

# %% [markdown]
# The paper's figure 3 shows every trial with 100 objects and the literature's noise. In each block,
# the top panel has histograms of the share of objects that emit, the share detected and the
# calculated rate. Below it is each trial's credible interval, one thin row a trial with a dot at
# its rate, sorted by its lower end. The last panel does the same for the detection rate and its
# bootstrap interval, which comes from resampling the survey's objects 1,000 times. A method works
# where its band straddles the vertical line.


# %%
shallow = validation.plot_trials("literature_km", "literature_uniform", "low_lum")
report.figure("figure3_trials", shallow)

# %% [markdown]
# The calculated rate is centred on the truth. The detection rate is far below it, and its narrow
# intervals give no hint of that. Figure 4 repeats the experiment with low noise: fewer emitters
# hide, and the two rates draw together.

# %%
deep = validation.plot_trials("low_rms_km", "low_rms_uniform", "low_lum_low_rms")
report.figure("figure4_trials_low_rms", deep)

# %% [markdown]
# ## Bias is not scatter
#
# The paper's tables measure accuracy by $\epsilon = |\theta - \bar\theta| / \theta$ and by the
# factor $f = \theta / \bar\theta$, where $\bar\theta$ is the **mean over trials**. (Its equations
# average trial by trial, but its printed values do not.) So $\epsilon$ is a bias. Here it is in per
# cent, averaged over the true rates, for the calculated rate and for the detection rate.


# %%
bias = summary.rename(columns={"eps_calc": "calculated", "eps_detect": "detection", "n": "objects"})
report.show(bias.pivot(index="suite", columns="objects", values=["calculated", "detection"]), 0)

# %% [markdown]
# But you have one survey, not the mean of many. Its scatter, here in percentage points, is far
# larger than the bias.

# %%
literature = simulations[simulations["suite"] == "literature_km"]
by_size = literature.pivot(index="theta_true", columns="n").rename_axis(columns=[None, "Objects"])
_, (left, right) = plt.subplots(1, 2, figsize=(7, 2.5), sharey=True)
bias = by_size["theta_calc"].sub(by_size.index, axis=0)
bias.plot(
    ax=left, title="Bias of the mean of many surveys", xlabel="True rate (%)", ylabel="Points"
)
by_size["calc_scatter"].plot(
    ax=right, title="Scatter of one survey", xlabel="True rate (%)", legend=False
)
report.figure("bias_and_scatter", left)

# %%
fifth = literature[literature["theta_true"].round() == 20].set_index("n")
scatter = ", ".join(f"{s:.0f} points for {n} objects" for n, s in fifth["calc_scatter"].items())
report.say(f"At a true rate of 20%, with the `km` prior, one survey scatters by {scatter}.")

# %% [markdown]
# Small surveys are biased low at high rates, because a mode cannot pass 100%. The table's worst
# case, `low_lum` with ten objects, is low at every rate: such a survey expects less than one
# detection, and with none its mode is 0. Quote a limit then, and not the mode.
#
# ## Do the intervals hold the truth?
#
# A 68.3% interval should hold the true rate in about 68.3% of surveys. The paper's figure 5 checks
# that, and also asks about $\theta_\text{emit}$, the share of the survey's own objects that emit.
# Grey lines mark the three levels. An end that equals the truth counts as holding it.

# %%
report.figure("figure5_coverage", validation)

credible, bootstrap = summary[["calc_covers_true_68", "detect_covers_true_68"]].mean()
report.say(
    f"Over all the suites, the 68.3% credible interval holds the true rate {credible:.0f}% of the "
    f"time. The bootstrap interval on the detection rate holds it {bootstrap:.0f}% of the time."
)

# %% [markdown]
# ## A sharper test
#
# At a fixed true rate, a credible interval's coverage need only be near its level. There is a test
# with an exact answer, which is not in the paper. Draw the true rate from its prior, anew for each
# survey. If the posterior is right, the truth is then just one more draw from it, so the posterior
# CDF at the truth must be uniform.
#
# A test is only worth something if it can fail. So we also give it the plain detection rate, which
# is the posterior that takes every $p$ to be 1.

# %%
ranks = []
for truth in rng.random(2 * trials):
    detected, p = observe(truth, n=50)
    ranks.append([occurrence.Posterior(detected, c).cdf(truth) for c in (p, 1.0)])
ranks = pd.DataFrame(ranks, columns=["occurrence rate", "detection rate"])

ordered = ranks.apply(np.sort).set_axis(np.linspace(0, 1, len(ranks)))
axes = ordered.plot(xlabel="Share of surveys", ylabel="Posterior CDF at the true rate")
axes.axline((0, 0), slope=1, color="0.8", ls="-", lw=4, zorder=0)
report.figure("calibration", axes)

# %%
for name, values in ranks.items():
    test = stats.kstest(values, "uniform")
    verdict = "passes" if test.pvalue > 0.001 else "fails"
    chance = f"p = {test.pvalue:.2f}" if test.pvalue >= 0.01 else "p < 0.01"
    report.say(
        f"The {name} {verdict}: it strays from uniform by up to {test.statistic:.2f} ({chance})."
    )

# %%
report.numbers(
    {
        "occSimulatedSurveys": f"{len(simulations) * trials:,}".replace(",", "{,}"),
        "occCredibleCoverage": f"{credible:.0f}",
        "occBootstrapCoverage": f"{bootstrap:.0f}",
        "occScatterOfHundred": f"{fifth['calc_scatter'][100]:.0f}",
    }
)

# %% [markdown]
# All of this shows that the posterior is right **when its luminosity prior is right**, because each
# survey was analysed with the prior that made it. [Notebook 7](07_trust.ipynb) drops that comfort.
# First, [the real data](04_application.ipynb).
