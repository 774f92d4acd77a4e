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
# # 3. Does the method work?
#
# We cannot know the true rate in the sky, but we can in a simulation. This notebook repeats the
# paper's validation: it makes surveys with a known rate, analyses them with the same code as the
# real one, and asks three questions. Is the answer right on average? How far off is a single
# survey? Do the intervals hold the truth as often as they claim?

# %% tags=["parameters"]
add_observations = None  # a table of your own observations, to add to the paper's
add_luminosities = None  # a table of quiescent emitters, to add to those that km is fitted to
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
catalogue = occurrence.load_survey(report.parameters)
catalogue

# %% [markdown]
# ## One simulated survey
#
# Each object gets a parallax, a parallax error and an rms from the mixtures of [notebook
# 2](02_priors.ipynb). It emits with the true rate, at a luminosity from the prior. Its true
# parallax differs from the measured one by its error, and it is detected if its flux clears the
# threshold.

# %%
km = occurrence.estimate(catalogue, "km").prior


def observe(true_rate, n):
    parallax, error, rms = paper.draw_targets(n, rng, catalogue=catalogue).to_numpy().T
    emits = rng.random(n) < true_rate
    luminosity = np.where(emits, km.ppf(rng.random(n)), 0)
    true_parallax = rng.normal(parallax, error).clip(0)
    flux = luminosity * (true_parallax / 1000 / 3.0856776e18) ** 2 / (4 * np.pi) / 1e-29  # µJy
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
# it. We compare two estimates of the truth: the **calculated rate**, which is the posterior's mode,
# and the plain detection rate.

# %%
validation = paper.validate(trials=trials, snr=snr, seed=seed, catalogue=catalogue)
simulations = validation.simulations
report.table(validation)
report.say(f"That was {len(simulations) * trials:,} surveys.")

# %% [markdown]
# The figure follows the paper's figure 3, and shows every trial with 100 objects and the
# literature's noise. It has a block of three panels for each prior (down) and true rate (across).
#
# - **Histogram**: over all trials, the share of objects that emit, the share detected, and the
#   calculated rate.
# - **Credible**: each trial is one thin row, with a dot at its calculated rate and shading for its
#   intervals. The rows are sorted, so they merge into a band.
# - **Bootstrap**: the same for the detection rate, whose intervals come from resampling the
#   survey's objects 1,000 times.
#
# A method works where the vertical line, the truth, crosses the darkest shading in about two rows
# of three.

# %%
shallow = validation.plot_trials("literature_km", "literature_uniform", "low_lum")
report.figure("figure3_trials", shallow)

# %% [markdown]
# On average the calculated rate finds the truth. But the more emitters hide, as they do under the
# `low` prior, the more a single survey scatters, and the further the detection rate falls below the
# truth. Its narrow intervals give no hint of that. Figure 4 repeats the experiment with a noise of
# 1–3 µJy. Where fewer emitters hide, the two rates draw together.

# %%
deep = validation.plot_trials("low_rms_km", "low_rms_uniform", "low_lum_low_rms")
report.figure("figure4_trials_low_rms", deep)

# %% [markdown]
# ## Bias is not scatter
#
# The paper's tables measure accuracy by $\epsilon = |\theta - \bar\theta| / \theta$ and by the
# factor $f = \theta / \bar\theta$, where $\bar\theta$ is the **mean over trials**. (Its equations
# average trial by trial, but its printed values do not.) So $\epsilon$ is a bias: it says how well
# very many surveys would agree with the truth *between them*.

# %%
validation

# %% [markdown]
# But you have one survey, not the mean of many. Its scatter, here in percentage points, is what
# limits you, and at most rates it is far larger than the bias.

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
scatters = fifth["calc_scatter"].items()
scatter = ", ".join(f"{points:.0f} points for {n} objects" for n, points in scatters)
report.say(f"At a true rate of 20%, with the `km` prior, one survey scatters by {scatter}.")

# %% [markdown]
# Small surveys are biased low at high rates, because a mode cannot pass 100%: unlucky surveys fall
# short, and lucky ones cannot make up for them. The cap matters at every rate once a survey is so
# shallow that a single detection takes the mode to 100%.

# %%
worst = simulations.query("suite == 'low_lum' and n == 10 and theta_true == 100").iloc[0]
report.say(
    f"Take ten objects with the `low` prior and the literature's noise. Even if all of them emit, "
    f"a survey expects {worst['theta_detect'] / 10:.1f} detections, and the mean calculated "
    f"rate is {worst['theta_calc']:.0f}%. With no detection, quote a limit and not the mode."
)

# %% [markdown]
# ## Do the intervals hold the truth?
#
# A 68.3% interval should hold the true rate in about 68.3% of surveys. As in the paper's figure 5,
# we check that, and also ask about $\theta_\text{emit}$, the share of the survey's own objects that
# emit. That is an easier target, as the sample's own luck is then no error. Grey lines mark the
# three levels. An end that equals the truth counts as holding it.

# %%
report.figure("figure5_coverage", validation)

credible = validation.summary["calc_covers_true_68"].mean()
bootstrap = validation.summary["detect_covers_true_68"].mean()
held = simulations["calc_covers_true_68"]
poorest = simulations.loc[simulations["calc_covers_true_99"].idxmin()]
report.say(
    f"Over all the suites, the 68.3% credible interval holds the true rate {credible:.0f}% of the "
    f"time. The bootstrap interval on the detection rate holds it {bootstrap:.0f}% of the time.",
    f"That is an average. For one suite, size and true rate, the credible interval's figure runs "
    f"from {held.min():.0f}% to {held.max():.0f}%. Even the 99.7% interval falls to "
    f"{poorest['calc_covers_true_99']:.0f}%, for {poorest['n']} objects at a true rate of "
    f"{poorest['theta_true']:.0f}%.",
)

# %% [markdown]
# ## A sharper test
#
# That spread is no bug. A credible interval promises its level on average over the prior on
# $\theta$, and not at each true rate. This suggests a test with an exact answer, which is not in
# the paper. Draw the true rate from its flat prior, anew for each survey, and note how much of that
# survey's posterior lies below it. If the posterior is right, the truth is just one more draw from
# it: it lands in the lowest tenth in a tenth of surveys, and so on. Sorted, those values lie on the
# diagonal.
#
# A test is only worth something if it can fail. So we also give it two wrong posteriors: one whose
# every $p$ is a tenth too low, and the plain detection rate, which takes every $p$ to be 1.

# %%
ranks = []
for truth in rng.random(2 * trials):
    detected, p = observe(truth, n=50)
    ranks.append(
        {
            "occurrence rate": occurrence.Posterior(detected, p).cdf(truth),
            "rate with p a tenth low": occurrence.Posterior(detected, 0.9 * p).cdf(truth),
            "detection rate": occurrence.Posterior(detected, 1.0).cdf(truth),
        }
    )
ranks = pd.DataFrame(ranks)

ordered = ranks.apply(np.sort).set_axis(np.linspace(0, 1, len(ranks)))
axes = ordered.plot(xlabel="Share of surveys", ylabel="Posterior CDF at the true rate")
axes.axline((0, 0), slope=1, color="0.8", ls="-", lw=4, zorder=0)
report.figure("calibration", axes)

# %%
for name, values in ranks.items():
    test = stats.kstest(values, "uniform")
    verdict = "passes" if test.pvalue > 0.001 else "fails"
    report.say(f"The {name} {verdict}: it strays from the diagonal by up to {test.statistic:.2f}.")
report.say(f"Chance allows up to {stats.kstwo.isf(0.001, len(ranks)):.2f}, in 999 runs of 1,000.")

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
# survey was analysed with the prior that made it. [Notebook 7](07_trust.ipynb) drops that comfort,
# and [notebook 10](10_fit.ipynb) fits the prior. Nor did these surveys have false alarms, repeat
# visits or binaries, which [notebook 11](11_assumptions.ipynb) adds. First, [the real
# data](04_application.ipynb).
