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
# # 1. From a detection rate to an occurrence rate
#
# Point a radio telescope at a hundred ultracool dwarfs and you may detect seven. Do seven per cent
# of them emit? No: some of the other ninety-three were too far away, or were observed too briefly,
# for their emission to clear the noise. The detection rate describes the survey as much as the
# objects.
#
# This notebook derives the correction of Kao & Shkolnik
# ([arXiv:2306.16460](https://arxiv.org/abs/2306.16460)), one idea at a time. We write each step in
# a few lines of NumPy, and then check the library against it. The finished method is on one page in
# [`occurrence.plain`](../lib/occurrence/plain.py), which needs only NumPy and SciPy, so you can
# copy it into a project of your own.
#
# ## Why count radio emitters?
#
# Ultracool dwarfs are the stars and brown dwarfs of spectral type M7 and later. Across that range,
# magnetic activity turns from a star's into something like Jupiter's, and radio waves show it in
# two ways.
#
# - **Aurorae** give bright, circularly polarised pulses that repeat as the dwarf rotates. They come
#   out near the electron cyclotron frequency, so a pulse at a few GHz means a field of kilogauss.
# - **Quiescent emission** is a fainter glow that lasts for years. It is put down to fast electrons
#   trapped in the field, and images of one nearby dwarf show them in radiation belts.
#
# A glow takes both a strong field and a supply of electrons, and one quiet dwarf cannot say which
# it lacks. A population can say more: if the share that glows changes with temperature, age or
# spin, that points to what drives the dynamo or fills the belts. We count the glow and not the
# pulses, because a pulse is beamed and brief, and is seen only with luck. Missing the glow is just
# a matter of depth, and for that we can correct.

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
# Let each object emit with probability $\theta$, the **occurrence rate**. It belongs to the
# population: the share of emitters in any one sample scatters about it. If we could see every
# emitter, $k$ detections among $N$ objects would be coin flips. With every rate from 0 to 1 equally
# likely beforehand, the posterior is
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
# Twenty objects seen half of the time are worth ten seen perfectly. In general the survey has an
# **effective size** of $\sum p_i$, and the rate is roughly $k / \sum p_i$ in place of $k/N$.
#
# `occurrence.Posterior` computes the posterior without a fixed grid, so that it stays accurate for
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
    all_detected = np.append(detected, np.full(10, False))
    all_p = np.append(np.full(20, 0.5), np.full(10, p))
    return occurrence.Posterior(all_detected, all_p)


deep = with_ten_more(0.95)
shallow = with_ten_more(0.05)
cases = {
    "4 of 20, with p = 0.5": half_blind,
    "and 10 deep non-detections (p = 0.95)": deep,
    "or 10 shallow ones (p = 0.05)": shallow,
}
curves = pd.DataFrame({name: case.pdf(theta) / 100 for name, case in cases.items()}, 100 * theta)
axes = curves.plot(xlabel=r"Occurrence rate $\theta$ (%)", ylabel="Posterior density (per %)")
report.figure("non_detections", axes)
report.say(
    f"From {half_blind.mode:.0%}, the deep ones take the rate to {deep.mode:.0%}, and the shallow "
    f"to {shallow.mode:.0%}."
)

# %% [markdown]
# The $p_i$ of a *detection* does not matter. It multiplies the posterior by the same amount at
# every $\theta$, and drops out when we normalise. However lucky we were to see that object, it is
# one emitter. The correction comes wholly from the non-detections: from how many could be hiding
# one.
#
# ## Completeness
#
# Where does $p$ come from? An emitter of luminosity $L$ at distance $x$ is detected if its flux, $L
# / 4\pi x^2$, reaches `snr` times the rms noise. So each observation has a faintest luminosity that
# it could have seen,
#
# $$L_\text{min}(x) = \mathrm{snr} \cdot 4\pi x^2 \cdot \mathrm{rms}.$$
#
# We do not know how bright an undetected object would be if it emitted. We have to assume a
# distribution of $L$ among emitters, the **luminosity prior**. The completeness is then the share
# of that distribution above $L_\text{min}$. Here it is for an rms of 10 µJy.

# %%
luminosities = occurrence.make_prior(prior)
cm_per_pc = 3.0856776e18
cgs_per_ujy = 1e-29


def faintest(x, rms):
    return snr * 4 * np.pi * (x * cm_per_pc) ** 2 * rms * cgs_per_ujy


x = np.array([3, 10, 20, 30])
reach = {"Distance (pc)": x, "Faintest log L (erg/s/Hz)": np.log10(faintest(x, 10))}
report.show(pd.DataFrame(reach).assign(Completeness=luminosities.sf(faintest(x, 10))), digits=2)

# %% [markdown]
# The same observation can be a stern test of a near object, and no test at all of a far one.
#
# ## An uncertain distance
#
# We do not know $x$ exactly either, so we average over where the object may be:
#
# $$p = \int P(x) \; P\!\left(L \ge L_\text{min}(x)\right) dx.$$
#
# $P(x)$ is a Gaussian in parallax where there is one, or else a Gaussian in distance, or else
# uniform over a range. The average matters most where the distance is poor: two Y dwarfs in the
# paper's catalogue have a parallax under $3\sigma$. Take one real dwarf from that catalogue.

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
# The top panel is the share of emitters that we would see at each distance, and the curve below is
# $P(x)$. Their product is shaded, and its area is $p$.

# %%
bright_enough = luminosities.sf(faintest(x, one.rms))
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
# ## The whole catalogue
#
# Do that for every object, and we have the catalogue's occurrence rate. The paper gives it for a
# threshold of 4σ, under the priors `uniform` and `km`.

# %%
p = occurrence.completeness(objects["rms"], luminosities, snr=snr, **objects.loc[:, "parallax":])
rate = occurrence.Posterior(catalogue.detected, p)
report.say(
    f"Of {len(p)} dwarfs, {catalogue.detected.sum()} were detected at {snr:g}σ, or "
    f"{catalogue.detected.mean():.1%}. But the effective size is only {p.sum():.0f}, and with the "
    f"`{luminosities.label}` prior the occurrence rate is {rate.quote()}."
)

# %% [markdown]
# The one-page version, which sums over a fine grid as we have done here, agrees.

# %%
mode, low, high = occurrence.plain.rate(catalogue.detected, p)
assert np.allclose([mode, low, high], [rate.mode, *rate.interval()], atol=1e-4)
report.say(f"`occurrence.plain.rate` gives {mode:.1%}, from {low:.1%} to {high:.1%}.")

# %% [markdown]
# ## Three factors that cancel
#
# The paper's likelihood also multiplies in, for each object, the probability of its distance, of
# its distance error and of its noise: $P(d) \, P(\sigma_d) \, P(\mathrm{rms})$. The last two come
# from fits in [notebook 2](02_priors.ipynb). The first is $V_\text{in}/V_\text{tot}$, the share of
# the survey's volume within $3\sigma$ of the measured distance, since objects scattered by a
# Poisson process are as likely to be in one place as another, whatever their density. None of the
# three depends on $\theta$, so they should change nothing. We check both claims.

# %%
rng = np.random.default_rng(seed)
radii = np.linalg.norm(rng.uniform(-25, 25, (rng.poisson(400_000), 3)), axis=1)
in_shell = np.mean(abs(radii[radii < 25] - 15) < 3)

log_factors = np.log(paper.constant_factors()).sum().sum()
chance = (theta[:, None] * p.clip(1e-200)).clip(1e-300, 1 - 1e-15)  # no logarithm of 0
log_full = np.log(np.where(catalogue.detected, chance, 1 - chance)).sum(axis=1) + log_factors
full = normalised(np.exp(log_full - log_full.max()))
assert np.allclose(full, rate.pdf(theta), rtol=1e-3)

report.say(
    f"Of random objects within 25 pc, {in_shell:.3f} lie from 12 to 18 pc, and that shell has "
    f"{(18**3 - 12**3) / 25**3:.3f} of the volume. The three factors scale the catalogue's "
    f"likelihood by e<sup>{log_factors:.0f}</sup>, at every rate alike. The posterior peaks at "
    f"{theta[full.argmax()]:.1%} with them, and at {rate.mode:.1%} without."
)

# %% [markdown]
# So a posterior needs just two things of each object: whether it was detected, and its
# completeness. We took every detection to be real, and every target to be a single object, fairly
# chosen and observed once. [Notebook 11](11_assumptions.ipynb) shows what happens when they are
# not. The largest assumption is the luminosity prior, which is the subject of the [next
# notebook](02_priors.ipynb).
