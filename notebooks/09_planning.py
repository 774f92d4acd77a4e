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
# # 9. What to observe next
#
# **This notebook is not in the paper.** A time-allocation committee will ask what more hours would
# buy. We ask which of the undetected objects may be emitters, share out a budget of hours, and see
# what it would take to tell two groups apart. Last, we see how much those forecasts owe to what we
# assumed about the emitters' luminosities.

# %% tags=["parameters"]
survey = None  # a table of your own; None for the paper's catalogue
prior = None  # the luminosity prior; None for km
rms = None  # the noise in one hour; None for "2 uJy", or the median of your own survey
hours = 100.0  # the budget, overheads included
snr = 4.0  # the detection threshold, in σ
out = None  # the folder for figures/ and tables/

# Further choices
overhead = 0.25  # hours lost on each target
candidates = None  # a table of names and distances; None for the survey's non-detections
candidate_column = None  # roles in that table
by = None  # a column of groups; for the paper's catalogue, "group"
bins = None  # edges that divide the numbers in that column, such as "0,1,3"
prior_label = None  # what tables and figures call the prior
trials = 1000  # simulated futures for each forecast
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
import occurrence

report = occurrence.Report("planning", globals())
groups = by
if survey is None:
    groups = by or "group"
sample = occurrence.load_survey(report.parameters)
sample

# %% [markdown]
# ## The emitters that we missed
#
# A share $\theta$ of objects emit, and an emitter is detected with probability $p$, its
# completeness ([notebook 1](01_derivation.ipynb)). So an undetected object either does not emit,
# with probability $1-\theta$, or emits and was missed, with probability $\theta(1-p)$. By Bayes'
# rule it is an emitter with probability
#
# $$\frac{\theta\,(1-p)}{1 - \theta p},$$
#
# which we average over the posterior of $\theta$. A look that could see nothing ($p = 0$) leaves
# that chance at $\theta$, and a perfect one takes it to 0. The same split gives the distribution of
# the number missed.

# %%
named_prior = prior
if prior_label is not None:
    named_prior = occurrence.make_prior(prior or "km", label=prior_label)
rates = occurrence.estimate(sample, named_prior, by=groups, bins=bins, seed=seed)
targets = {"candidates": candidates, "candidate_columns": candidate_column}
follow_up = occurrence.FollowUp(rates, rms=rms, overhead=overhead, trials=trials, **targets)

missed = follow_up.missed()
report.figure("missed_emitters", missed)
report.data("emitter_probabilities", missed.data)
missed

# %% [markdown]
# ## Sharing out the hours
#
# Noise falls as $1/\sqrt{t}$. Suppose that a second look raises an object's completeness from $p_0$
# to $p_1$. A steady emitter that the first look missed is known to be faint, so the chance of a
# detection is not $\theta p_1$ but
#
# $$q = \frac{\theta\,(p_1 - p_0)}{1 - \theta p_0}.$$
#
# A new target has $p_0 = 0$. If the survey allows for false alarms, each look risks one afresh, and
# $q$ becomes $\alpha + (1 - \alpha)\,q$. Here $\alpha$ is the object's own chance of one, or the
# survey's mean for a new target.
#
# Which look is worth most? One whose outcome depends strongly on $\theta$. The measure of that is
# the **Fisher information**,
#
# $$I = \frac{(dq/d\theta)^2}{q\,(1-q)},$$
#
# which is roughly what the look adds to $1/\sigma_\theta^2$. An object that was already seen deeply
# has little more to tell, and a distant one needs many hours before it tells anything. Returns
# diminish on every target, so the plan gives each next hour, overheads included, to the one where
# it buys the most information.
#
# To forecast the interval, we simulate many **futures**. Each draws a true rate from today's
# posterior, observes the plan, and finds the new posterior.

# %%
plan = follow_up.plan(hours)
report.table(plan)
plan

# %% [markdown]
# ## Is the plan any better than a simple rule?
#
# We try two rivals on the same simulated futures. One gives all candidates equal time, and so
# gains nothing until the budget covers all their overheads. The other gives an hour each to the
# nearest, passing over any that an hour would not deepen, and shares out any time that is left.
# Lower is better. A lead can be real and still too small to matter: compare it with the width.

# %%
rivals = follow_up.strategies(hours)
report.figure("strategies", rivals)
report.table(rivals)
rivals

# %% [markdown]
# ## Telling two groups apart
#
# Take the groups with the highest and the lowest rate, $\theta_a$ and $\theta_b$, and suppose that
# today's most probable rates are the truth. How many hours of second looks give an even chance that
# $P(\theta_a > \theta_b)$ ends above 99%?

# %%
needs = follow_up.separation()
report.figure("separation", needs)

# %% [markdown]
# Hours can at best make every completeness 1. After that, the number of objects sets the limit. So
# the next question is how many **new** targets would do, in each group and at an hour each, if they
# lay at distances like those of the present ones.

# %%
report.table(needs)
needs

# %% [markdown]
# Such counts are hopeful. We picked the largest gap among noisy estimates, which tends to overstate
# the true one. If chance alone often makes a gap like today's, there may be none to find. And new
# targets will mostly be farther than the old.
#
# ## How much of this is the prior?
#
# Every forecast so far takes the luminosity prior as known. Yet a deeper look finds the emitters
# that were too faint before, and their number is just what today's data say least about. So we keep
# the plan's hours as they are, and forecast again under other priors: uniform in $L$ and uniform in
# $\log L$ between the same bounds, and the second with its faint bound ten times lower. Widths are
# those of the 68.3% interval, in percentage points.

# %%
forecasts = follow_up.over_priors(hours)
report.table(forecasts)
forecasts

# %% [markdown]
# In a proposal, quote the range. The last prior counts fainter objects as emitters, so its rate
# answers a wider question, and should be the higher for that reason alone.
