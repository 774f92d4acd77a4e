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
# # 4. The occurrence rate of a real survey
#
# This notebook goes from a table of observations to an occurrence rate, for the whole sample and
# for groups within it. It reads the catalogue of Kao & Shkolnik and any
# [data that you add](../docs/follow-up.md) to it, unless `survey` names a table of your own. The
# method is derived in [notebook 1](01_derivation.ipynb).

# %% tags=["parameters"]
survey = None  # a table of your own; None for the paper's catalogue
prior = None  # a luminosity prior, "fit:LO", or a list; for the paper's catalogue, km and uniform
by = None  # a column that splits the sample; for the paper's catalogue, "group"
snr = 4.0  # the detection threshold, in σ
out = None  # the folder for figures/ and tables/

# Further choices
add_observations = None  # a table of your own observations, to add to the paper's
add_luminosities = None  # a table of quiescent emitters, to add to those that km is fitted to
bins = None  # edges that divide the numbers in the column `by`, such as "0,1,3"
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
import warnings

import occurrence
import pandas as pd
from occurrence import paper

report = occurrence.Report("application", globals())
is_catalogue = survey is None and where is None

priors = prior
groups = by
if survey is None:
    priors = prior or ["km", "uniform"]
    groups = by or "group"
if prior_label is not None:
    priors = occurrence.make_prior(prior or "km", label=prior_label)

# %% [markdown]
# ## The observations
#
# An object is detected if its flux reaches `snr` times its noise. An upper limit becomes a noise
# level when we divide it by `limit_sigma`.
#
# The likelihood takes the objects to be independent, so each may count only once. Repeat visits are
# not independent, as observers return to what they have detected. The paper's **inclusion policy**
# keeps an object's lowest-rms detection if it has one, and otherwise its lowest-rms observation.
# That gives an object with many visits many chances, which can raise the rate. With `repeats =
# "deepest"`, the deepest visit is kept whatever it showed. [Notebook 11](11_assumptions.ipynb)
# compares the two, and says when to set `false_alarm`.

# %%
sample = occurrence.load_survey(report.parameters)
sample

# %% [markdown] tags=["paper"]
# The paper's catalogue has been through that policy already, and through some cuts before it. It
# admits only single objects of type M7 or later, observed by an interferometer at 4–10 GHz.
# Observations that you add go through the policy too, but the cuts are yours to make. Here are both
# steps at work on a made-up observing log. A shows where the two policies part: its deepest visit
# saw nothing.

# %% tags=["paper"]
log = pd.DataFrame(
    [
        ("A", "L2", False, True, 6.0, "<9", None),
        ("A", "L2", False, True, 8.5, "120", 15),
        ("B", "T6", False, True, 6.0, "<45", None),
        ("B", "T6", False, True, 6.0, "<12", None),
        ("B", "T6", False, False, 5.0, "900", 150),
        ("C", "M5", False, True, 6.0, "300", 10),
        ("D", "L0", True, True, 6.0, "200", 10),
        ("E", "M8", False, True, 1.4, "<60", None),
    ],
    columns=["name", "spt", "binary", "interferometer", "frequency_ghz", "flux_ujy", "rms_ujy"],
)
ultracool = log["spt"].str.match("M[7-9]|[LTY]")
in_band = log["frequency_ghz"].between(4, 10)
log["admitted"] = ultracool & ~log["binary"] & log["interferometer"] & in_band

# %% tags=["paper"]
shown = log.set_axis(
    ["Object", "Type", "Binary", "Array", "GHz", "Flux (µJy)", "rms (µJy)", "Admitted"], axis=1
)
with warnings.catch_warnings(action="ignore"):  # about A
    for policy, title in {"detection": "Paper keeps", "deepest": "Deepest"}.items():
        kept = occurrence.read_survey(
            log.reset_index(), where="admitted", distance="10 pc", repeats=policy
        )
        shown[title] = log.index.astype(str).isin(kept.column("index"))
report.show(shown)

# %% [markdown]
# ## The rate
#
# Each object's completeness $p$ is the chance that we would have detected it, had it been an
# emitter. With $k$ detections, the posterior of the rate is
#
# $$P(\theta \mid \text{data}) \propto \theta^k \prod_\text{undetected} (1 - \theta p_i).$$
#
# We quote its mode, and the shortest interval that holds 68.3% of it. If `by` names a column, each
# group in it gets its own posterior. The sum of the completeness is the size of a perfect survey
# that would expect as many detections.
#
# The completeness rests on a luminosity prior, so a fixed prior is checked against the fluxes of
# the detections. A small p-value there means that they are too faint or too bright for it.

# %%
analyses = occurrence.compare_priors(sample, priors, by=groups, bins=bins, seed=seed)
analyses

# %% [markdown] tags=["paper"]
# A prior that fails the check draws a warning. With the paper's own data and its threshold of 4σ,
# `uniform` does. It puts most emitters near its bright end, and those detections are fainter. So it
# overrates what the non-detections could have seen, and its rate is likely too low. A pass means
# little for `km`, which was fitted to largely the same objects. [Notebook 2](02_priors.ipynb)
# explains the check, and [notebook 10](10_fit.ipynb) does without a fixed prior.

# %% [markdown]
# ## Comparing groups
#
# Two overlapping intervals do not say how likely it is that one rate is the higher. For that we
# need the posterior of the difference $\Delta\theta = \theta_a - \theta_b$. The groups are
# independent, so
#
# $$P(\Delta\theta) = \int P_a(\theta + \Delta\theta) \, P_b(\theta) \, d\theta,$$
#
# and $P(\theta_a > \theta_b)$ is its area above zero. In the figure, shading marks the 68.3%
# intervals, and for a difference also 95.5% and 99.7%. A fitted prior adds a last row, with the
# luminosity function that it found.
#
# Read such a probability with care. If two large groups have the same true rate, it is equally
# likely to come out anywhere from 0 to 100%. So one or the other leads at 90% in one survey of
# five, and more groups give more chances. Nor does a value near 50% show that two rates are alike,
# unless the posterior of $\Delta\theta$ is narrow.

# %%
report.figure("figure6_rates" if is_catalogue else "rates", analyses)

# %% [markdown] tags=["paper"]
# ## Errata in the paper's catalogue
#
# We keep the paper's table as printed, and list its faults separately. Some are repaired on
# loading, as the published rates cannot be recovered otherwise. The rest are only reported. To see
# what each one does, undo a repair or act on a report, one at a time. The rates are for the first
# prior. An erratum never changes a row that you added.

# %% tags=["paper"]
paper.errata(analyses[0])

# %% [markdown] tags=["paper"]
# ## The rates of four samples
#
# The paper repeats the calculation on three subsets of its catalogue, which [notebook
# 5](05_discussion.ipynb) discusses. One drops four objects that Kao et al. (2016) picked for other
# signs of aurorae, one keeps L dwarfs only from L4 on, and one does both. We do the same. Each
# cell is in per cent, with the published value in brackets.

# %% tags=["paper"]
recomputed = paper.rates_table(analyses)
report.table(recomputed)
recomputed

# %% [markdown]
# ## For a manuscript
#
# The tables go to `tables/`, as LaTeX and as CSV. `tables/numbers.tex` defines a macro for each
# headline number, such as `\occRate`, so that the text of a manuscript can follow a rerun.

# %%
report.table(analyses)
report.table(paper.observations(sample) if is_catalogue else analyses.objects())
for rates in reversed(list(analyses)):  # only a fit has this table, and the first one's is kept
    report.table(occurrence.luminosity_function(rates))
report.numbers(analyses.macros())

# %% [markdown]
# An interval here allows for chance, and not for a wrong completeness. Before you quote a rate, see
# in [notebook 7](07_trust.ipynb) how much of it is owed to the assumptions, and go through the
# checklist in [notebook 11](11_assumptions.ipynb). If you cannot defend a fixed prior, fit one with
# `prior = "fit:LO"`, as [notebook 10](10_fit.ipynb) explains. With `prior = "fit"` alone, the run
# stops and suggests a bound LO that your survey can support.
