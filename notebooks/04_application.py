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
# # 4. The occurrence rate of a real survey
#
# This notebook goes from a table of observations to an occurrence rate, for the whole sample and
# for groups within it. It reads the catalogue of Kao & Shkolnik, unless `survey` names a table of
# your own. The method is derived in notebook 1.

# %% tags=["parameters"]
survey = None  # a table of your own; None for the paper's catalogue
column = None  # roles, such as "flux=S:mJy, name=Star"
where = None  # a pandas query that selects rows
snr = 4.0  # the detection threshold, in σ
limit_sigma = 3.0  # the σ of the table's upper limits
distance = None  # one distance for every object, such as "150 pc"
absorption = False  # True if signals are negative numbers
sheet = None  # which table, in a file that holds several
prior = None  # a luminosity prior, or a list; for the paper's catalogue, km and uniform
by = None  # a column that splits the sample; for the paper's catalogue, "group"
seed = 0
out = None  # the folder for figures/ and tables/

# %%
import occurrence
import pandas as pd
from occurrence._analysis import rate_tables as tables
from occurrence._analysis.rate_figures import rates_figure
from occurrence._catalogue import observations as catalogue
from occurrence._catalogue.variants import errata_variants
from occurrence._cli.parameters import several
from occurrence._method.errors import quietly
from occurrence._report.notebook import Report, describe, literal, percent, say, show
from occurrence.paper import _published as published
from occurrence.paper import _tables as paper_tables

report = Report("application", globals())
is_paper = survey is None and where is None
if survey is None:
    prior, by = prior or ["km", "uniform"], by or "group"

# %% [markdown]
# ## The observations
#
# An object is detected if its flux reaches `snr` times its noise. An upper limit becomes a noise
# level when we divide it by `limit_sigma`.
#
# The likelihood takes the objects to be independent, so each may count only once. Repeat visits are
# not independent, as observers return to what they have detected. The **inclusion policy** keeps an
# object's lowest-rms detection if it has one, and otherwise its lowest-rms observation.

# %%
sample = report.read_survey()
describe(sample)

# %% [markdown] tags=["paper"]
# The paper's catalogue has been through that policy already, and through some cuts before it. It
# admits only single objects of type M7 or later, observed by an interferometer at 4–10 GHz. Here
# are both steps at work on a made-up observing log.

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
if is_paper:
    admitted = catalogue.eligible(log)
    kept = occurrence.read_survey(log[admitted].assign(row=log.index[admitted]), distance="10 pc")
    show(log.assign(admitted=admitted, kept=log.index.astype(str).isin(kept.column("row"))))

# %% [markdown] tags=["paper"]
# ### Errata in the paper's catalogue
#
# We keep the paper's table as printed, and list its faults separately. Two are repaired on loading.
# The rest are only reported, as the published rates rest on them as they stand.

# %% tags=["paper"]
errata = catalogue.printed("errata").set_index("id")
if is_paper:
    show(errata[["name", "action", "reason"]])

# %% [markdown] tags=["paper"]
# To see what each one does, undo a repair or act on a report, one at a time. The table gives the
# rates in per cent, under the first prior.

# %% tags=["paper"]
if is_paper:
    modes = {}
    for label, variant in errata_variants(report.read_survey).items():
        with quietly():
            rates = occurrence.estimate(variant, several(prior)[0], by="group")
        modes[label] = 100 * rates.table()["mode"]
    show(pd.DataFrame(modes).T.rename_axis(index="catalogue", columns=None))

# %% [markdown]
# ## The whole sample
#
# Each object's completeness $p$ is the chance that we would have detected it, had it been an
# emitter. With $k$ detections, the posterior of the rate is
#
# $$P(\theta \mid \text{data}) \propto \theta^k \prod_\text{undetected} (1 - \theta p_i).$$
#
# We quote its mode, and the shortest interval that holds 68.3% of it.

# %%
analyses = [occurrence.estimate(sample, one, by=by, seed=seed) for one in several(prior)]

say(
    f"Of {len(sample):,} objects, {sample.detected.sum():,} are detected: "
    f"{sample.detected.mean():.1%}."
)
for rates in analyses:
    whole = rates["all"]
    source = (
        f"the prior {literal(rates.prior.label)}" if rates.prior else "the table's completeness"
    )
    say(
        f"With {source}, the occurrence rate is **{percent(whole)}**. The completeness adds up to "
        f"{whole.effective_size:,.1f}, which is the size of a perfect survey that would expect as "
        f"many detections. For {(whole.completeness < 0.001).sum():,} objects it is under 0.001."
    )

# %% [markdown]
# ## Groups
#
# If `by` names a column, each group in it gets its own posterior. Rates are in per cent.

# %%
table = tables.rates_table(analyses)
headers = {"n": "objects", "detection_rate": "detection rate", "mode": "occurrence rate"}
headers |= {"detected": "detected", "low": "from", "high": "to"}
shown = ["n", "detected", "detection_rate", "mode", "low", "high"]
show(table.data.set_index(["prior", "group"])[shown].rename(columns=headers))

# %% [markdown]
# Two overlapping intervals do not say how likely it is that one rate is the higher. For that we
# need the posterior of the difference $\Delta\theta = \theta_a - \theta_b$. The groups are
# independent, so
#
# $$P(\Delta\theta) = \int P_a(\theta + \Delta\theta) \, P_b(\theta) \, d\theta,$$
#
# and $P(\theta_a > \theta_b)$ is its area above zero. In the figure, shading marks the 68.3%
# intervals, and for a difference also 95.5% and 99.7%.

# %%
report.figure("figure6_rates" if is_paper else "rates", rates_figure(analyses))

# %%
pairs = tables.comparisons(analyses)
if len(pairs):
    report.table(tables.comparisons_table(analyses))
    best = pairs.loc[pairs["p_a_gt_b"].idxmax()]
    say(
        f"The clearest difference is that of {literal(best['a'])} over {literal(best['b'])}, with "
        f"probability {best['p_a_gt_b']:.1f}% ({literal(best['prior'])}). "
        + ("That is a hint at most." if best["p_a_gt_b"] < 97.5 else "")
    )
else:
    say("Groups are compared in pairs when there are from 2 to 20 of them.")

# %% [markdown] tags=["paper"]
# ## The paper's table of rates
#
# The paper repeats the calculation on three subsets of its catalogue, which notebook 5 discusses.
# `no_k16` drops four objects that were chosen for other signs of aurorae, and `late_l` keeps L
# dwarfs only from L4 on. Each cell has our value, with the published one in brackets.

# %% tags=["paper"]
if is_paper:
    ours = published.rates_by_dataset(sample, several(prior))
    report.table(paper_tables.occurrence_rates_table(ours))
    cells = published.side_by_side("occurrence_rates", ours)
if is_paper and len(cells):
    cells["both"] = [f"{row.ours:.1f} ({row.published})" for row in cells.itertuples()]
    grid = cells.pivot(index=["dataset", "prior"], columns="column", values="both")
    show(grid[["m", "l", "ty", "p_m_gt_l", "p_ty_gt_m", "p_ty_gt_l"]].rename_axis(columns=None))
    largest = cells["gap"].abs().groupby(cells["column"].str.startswith("p_")).max()
    say(
        f"Rates and their errors differ from print by up to {largest[False]:.1f} points, and "
        f"probabilities by up to {largest[True]:.1f}."
    )

# %% [markdown]
# ## For a manuscript
#
# The tables go to `tables/`, as LaTeX and as CSV. `tables/numbers.tex` defines a macro for each
# headline number, such as `\occRate`, so that the text of a manuscript can follow a rerun.

# %%
report.table(table)
report.table(paper_tables.observations_table() if is_paper else tables.objects_table(analyses[0]))
report.numbers(tables.rate_macros(analyses, paper_tables.MACRO_NAMES if survey is None else {}))

# %% [markdown]
# An interval here allows for chance, and not for a wrong completeness. Before you quote a rate, see
# in notebook 7 how much of it is owed to the assumptions.
