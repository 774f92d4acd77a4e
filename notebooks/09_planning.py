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
# # 9. What to observe next
#
# **This notebook is not in the paper.** A time-allocation committee will ask what more hours would
# buy. We ask which of the undetected objects may be emitters, share out a budget of hours, and see
# what it would take to tell two groups apart.

# %% tags=["parameters"]
survey = None  # a table of your own; None for the paper's catalogue
column = None  # which column plays which role, written as for --column
where = None  # a pandas query that selects rows
snr = 4.0  # the detection threshold, in σ
limit_sigma = 3.0  # the σ of the table's upper limits
distance = None  # one distance for every object, such as "150 pc"
absorption = False  # True if signals are negative numbers
sheet = None  # which table, in a file that holds several
prior = None  # the luminosity prior; None for km
by = None  # a column of groups; for the paper's catalogue, "group"
rms = None  # the noise in one hour; None for "2 uJy", or the median of your own survey
hours = 100.0  # the budget, overheads included
overhead = 0.25  # hours lost on each target
candidates = None  # a table of names and distances; None for the survey's non-detections
candidate_column = None  # roles in that table
trials = 1000  # simulated futures for each forecast
seed = 0
out = None  # the folder for figures/ and tables/

# %%
import occurrence

report = occurrence.Report("planning", globals())
if survey is None:
    by = by or "group"
sample = occurrence.load_survey(report.parameters)
sample

# %% [markdown]
# ## The emitters that we missed
#
# An undetected object either does not emit, with probability $1-\theta$, or emits and was missed,
# with probability $\theta(1-p)$. By Bayes' rule it is an emitter with probability
#
# $$\frac{\theta\,(1-p)}{1 - \theta p},$$
#
# which we average over the posterior of $\theta$. The same split gives the exact distribution of
# the number missed.

# %%
rates = occurrence.estimate(sample, prior, by=by, seed=seed)
options = {"overhead": overhead, "candidates": candidates, "candidate_columns": candidate_column}
follow_up = occurrence.FollowUp(rates, rms=rms, trials=trials, **options)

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
# A new target has $p_0 = 0$. The outcome carries Fisher information $(dq/d\theta)^2 / [q(1-q)]$
# about the rate. The plan spends each hour, overheads included, where it buys the most information.
# We then simulate futures, with rates drawn from today's posterior, to forecast the interval.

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

# %%
rivals = follow_up.strategies(hours)
report.figure("strategies", rivals)
report.table(rivals)
rivals

# %% [markdown]
# ## Telling two groups apart
#
# Take the groups with the highest and the lowest rate, and suppose that today's modes are the
# truth. How many hours of second looks give an even chance that $P(\theta_a > \theta_b)$ ends above
# 99%?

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
# Such counts are hopeful. The largest gap among several noisy estimates tends to overstate the true
# one, and new targets will mostly be farther than the old.
