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
# # 1. From a detection rate to an occurrence rate
#
# Point a radio telescope at a hundred ultracool dwarfs and you may detect seven. Do seven per cent
# of them emit? No: some of the other ninety-three were too far away, or were observed too briefly,
# for their emission to clear the noise. The detection rate describes the survey as much as the
# objects.
#
# Ultracool dwarfs are the stars and brown dwarfs of spectral type M7 and later. We count their
# *quiescent* radio emission: the steady glow, and not the flares.
#
# This notebook derives the correction of Kao & Shkolnik
# ([arXiv:2306.16460](https://arxiv.org/abs/2306.16460)), one idea at a time. We write each step in
# a few lines of NumPy, and then check the library against it.

# %% tags=["parameters"]
prior = "uniform"  # the luminosities of emitters, in erg/s/Hz; notebook 2 explains the choices
snr = 4.0  # the detection threshold, in σ
dwarf = "2MASS J09293364+3429527"  # the catalogue object whose completeness we draw
seed = 0
out = None  # the folder for figures/ and tables/

# %%
import numpy as np
import occurrence
import pandas as pd
from occurrence import paper
from scipy import stats

report = occurrence.Report("derivation", globals())

# %% [markdown]
# ## A perfect survey
#
# Let each object emit with probability $\theta$, the **occurrence rate**. If we could see every
# emitter, $k$ detections among $N$ objects would be coin flips. With a flat prior on $\theta$,
#
# $$P(\theta \mid \text{data}) \propto \theta^k \, (1-\theta)^{N-k},$$
#
# which is a Beta distribution that peaks at $k/N$. Take 4 detections among 20 objects.

# %%
theta = np.linspace(0, 1, 2001)
detected = np.arange(20) < 4


def normalised(density):
    return density / np.trapezoid(density, theta)


perfect = normalised(theta**4 * (1 - theta) ** 16)
assert np.allclose(perfect, stats.beta(5, 17).pdf(theta))
report.say(f"The posterior peaks at {theta[perfect.argmax()]:.0%}, the detection rate.")

# %% [markdown]
# ## An imperfect survey
#
# Now suppose that we would detect object $i$, if it emitted, only with probability $p_i$: its
# **completeness**. A detection takes two things, emitting and being seen, and so has probability
# $\theta p_i$. A non-detection is everything else:
#
# $$P(\theta \mid \text{data}) \propto \prod_\text{detected} \theta p_i
# \prod_\text{undetected} (1 - \theta p_i).$$
#
# That is the whole method. Here it is as code, for the same survey with $p = 0.5$ throughout.


# %%
def posterior(detected, p):
    chance = theta[:, None] * p
    return normalised(np.where(detected, chance, 1 - chance).prod(axis=1))


half_blind = occurrence.Posterior(detected, 0.5)
assert np.allclose(half_blind.pdf(theta), posterior(detected, 0.5))
report.say(
    f"If we miss half of the emitters, the most probable rate doubles to {half_blind.mode:.0%}."
)

# %% [markdown]
# `occurrence.Posterior` computes the same thing without a fixed grid, so that it stays accurate for
# a million objects. The rate that we quote is its mode, with the shortest interval that holds 68.3%
# of the probability.
#
# ## What a non-detection teaches
#
# Add ten more non-detections to that survey. If they are deep, each multiplies the posterior by
# nearly $1-\theta$, and pulls the rate down. If they are shallow, the factor is nearly 1. At
# $p = 0$ they change nothing, although a detection rate would count them in full.


# %%
def with_ten_more(p):
    return occurrence.Posterior(np.r_[detected, [False] * 10], np.r_[[0.5] * 20, [p] * 10])


cases = {
    "4 of 20, with p = 0.5": half_blind,
    "and 10 deep non-detections (p = 0.95)": with_ten_more(0.95),
    "or 10 shallow ones (p = 0.05)": with_ten_more(0.05),
}
curves = pd.DataFrame({name: case.pdf(theta) / 100 for name, case in cases.items()}, 100 * theta)
axes = curves.plot(xlabel=r"Occurrence rate $\theta$ (%)", ylabel="Posterior density (per %)")
report.figure("non_detections", axes)
report.say("The three modes are " + ", ".join(f"{c.mode:.0%}" for c in cases.values()) + ".")

# %% [markdown]
# A detection's own $p_i$ is a constant factor, which drops out when we normalise. So a detection
# needs no noise estimate: only the non-detections do.
#
# ## Completeness
#
# An emitter of luminosity $L$ at distance $x$ is detected if its flux $L / 4\pi x^2$ reaches `snr`
# times the rms noise. We know neither $L$ nor, exactly, $x$. So we average over both:
#
# $$p = \int P(x) \; P\!\left(L \ge \mathrm{snr} \cdot 4\pi x^2 \cdot \mathrm{rms}\right) dx.$$
#
# The second factor comes from a **luminosity prior**, the distribution of $L$ among emitters. The
# first is a Gaussian in parallax where there is one, or else a Gaussian in distance, or else
# uniform over a range. Take one real dwarf from the paper's catalogue.

# %%
catalogue = occurrence.read_catalogue(snr=snr)
objects = catalogue.objects.set_index("name")
if dwarf not in objects.index:
    raise occurrence.InputError(f"No dwarf is named {dwarf!r}. See data/observations.csv.")
one = objects.loc[dwarf]

if one.parallax > 0:
    parallax = stats.norm(one.parallax, one.parallax_err)
    x = np.geomspace(*1000 / parallax.ppf([1 - 1e-6, 1e-6]).clip(one.parallax / 20), 4001)
    where_it_is = parallax.pdf(1000 / x) * 1000 / x**2
elif one.distance > 0:
    x = one.distance + one.distance_err * np.linspace(-4.5, 4.5, 4001)
    where_it_is = stats.norm(one.distance, one.distance_err).pdf(x)
else:
    x = np.linspace(one.distance_min, one.distance_max, 4001)
    where_it_is = np.ones_like(x) / np.ptp(x)

# %% [markdown]
# At each distance, the noise sets the faintest luminosity that we could have seen, and the prior
# says what share of emitters is brighter than that.

# %%
luminosities = occurrence.make_prior(prior)
cm_per_pc, cgs_per_ujy = 3.0856776e18, 1e-29

faintest = snr * 4 * np.pi * (x * cm_per_pc) ** 2 * one.rms * cgs_per_ujy
bright_enough = luminosities.sf(faintest)
p = np.trapezoid(where_it_is * bright_enough, x)

curves = {"Share bright enough": bright_enough, "Density (per pc)": where_it_is}
top, bottom = pd.DataFrame(curves, x).plot(subplots=True, legend=False, xlabel="True distance (pc)")
bottom.fill_between(x, where_it_is * bright_enough, alpha=0.4, lw=0)
top.set(ylabel="Share of emitters\nbright enough", ylim=(0, 1.05), title=dwarf)
bottom.set(ylabel="Where it may be\n(per pc)", ylim=0)
report.figure("completeness", top)

# %%
library = occurrence.completeness(one.rms, luminosities, snr=snr, **one["parallax":].to_dict())
report.say(
    f"With an rms of {one.rms:.1f} µJy, the shaded area is {p:.4f}, and the library gives "
    f"{library:.4f}. Had {dwarf} been emitting, that is the chance that we would know."
)

# %% [markdown]
# ## Three more factors
#
# The paper's likelihood is that of the whole observation, so each object also brings the
# probability of its distance, of its distance error and of its noise:
#
# $$P(D_i \mid \theta) = P(d_i) \, P(\sigma_{d,i}) \, P(\mathrm{rms}_i) \times
# \begin{cases} \theta p_i & \text{if detected} \\ 1 - \theta p_i & \text{if not.} \end{cases}$$
#
# $P(\mathrm{rms})$ and $P(\sigma_d)$ are read from Gaussian mixtures, which notebook 2 fits. For
# $P(d)$, scatter objects through space as a Poisson process of density $n$. Split the survey's
# volume $V_\text{tot}$ into a shell $V_\text{in}$, within $3\sigma$ of the measured distance, and
# the rest. The two counts are independent and Poisson, with means $nV_\text{in}$ and
# $nV_\text{out}$. Given that there are $m$ objects in all, the chance that $j$ are in the shell is
#
# $$\frac{\text{Poisson}(j; nV_\text{in}) \; \text{Poisson}(m-j; nV_\text{out})}
# {\text{Poisson}(m; nV_\text{tot})} = \binom{m}{j} q^j (1-q)^{m-j},
# \qquad q = \frac{V_\text{in}}{V_\text{tot}}.$$
#
# The unknown density has cancelled, and each object is in the shell with probability
# $P(d) = V_\text{in}/V_\text{tot}$. We can try it: fill a cube at random, and count.

# %%
rng = np.random.default_rng(seed)
radii = np.linalg.norm(rng.uniform(-25, 25, (rng.poisson(400_000), 3)), axis=1)
in_shell = np.mean(abs(radii[radii < 25] - 15) < 3)
report.say(
    f"Of the objects within 25 pc, {in_shell:.3f} lie between 12 and 18 pc. "
    f"The ratio of the volumes is {(18**3 - 12**3) / 25**3:.3f}."
)

# %% [markdown]
# ## They cancel
#
# None of the three depends on $\theta$. To see it happen, compute the full likelihood of the real
# catalogue, in logarithms. A parallax under $3\sigma$ has a shell that runs to infinity, so we cut
# shells at the volume's edge. An object with only a range of distances has no $P(\sigma_d)$.

# %%
log_factors = np.log(paper.constant_factors()).sum()
report.show(log_factors.to_frame("Σ ln").rename_axis("factor"), digits=0)

# %%
short = occurrence.estimate(catalogue, luminosities)["all"]
inner = theta[1:-1]
chance = inner[:, None] * short.completeness.clip(1e-300)
log_full = np.log(np.where(catalogue.detected, chance, 1 - chance)).sum(axis=1)
log_full += log_factors.sum()

full = normalised(np.r_[0, np.exp(log_full - log_full.max()), 0])
assert np.allclose(full[1:-1], short.pdf(inner), rtol=1e-3)
report.say(
    f"The three factors scale the likelihood by e<sup>{log_factors.sum():.0f}</sup>, at "
    f"every rate alike. With them the posterior peaks at {theta[full.argmax()]:.1%}, and without "
    f"them at {short.mode:.1%}."
)

# %% [markdown]
# So a posterior needs just two things of each object: whether it was detected, and its
# completeness. The completeness needs a luminosity prior, which is the subject of the
# [next notebook](02_priors.ipynb).
