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
column = None  # roles, such as "flux=S:mJy, name=Star"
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
import numpy as np
import occurrence
import pandas as pd
from occurrence._analysis import figures, tables
from occurrence._analysis.plan import candidates_for, make_plan
from occurrence._analysis.separation import Contest, even_chance
from occurrence._report.notebook import Report, describe, literal, say, show

report = Report("planning", globals())
sample = report.read_survey()
describe(sample)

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
rates = occurrence.estimate(sample, prior, by=by or ("group" if survey is None else None))
whole = rates["all"]
chance, missed = whole.emitter_probability(), whole.missed_emitters()

report.figure("missed_emitters", figures.hidden_emitters(whole, missed))
each = sample.objects[["name", "detected"]].assign(emitter_probability=chance.round(3))
report.data("emitter_probabilities", each)
low, middle, high = np.searchsorted(missed.cumsum(), [0.1585, 0.5, 0.8415])
say(
    f"Beside its {sample.detected.sum()} detections, the survey probably missed about {middle} "
    f"emitters ({low} to {high}, at 68.3%)."
)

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
can_plan = rates.prior is not None
if can_plan:
    typical = f"{sample.objects['rms'].median():.3g} {sample.flux_unit}"
    one_hour = rms or ("2 uJy" if survey is None else typical)
    options = candidates_for(sample, prior, one_hour, candidates, candidate_column)
    plan = make_plan(options, hours, overhead, seed)
    report.table(tables.plan_table(plan))
    say(
        f"With an rms of {literal(one_hour)} in an hour, the plan spends "
        f"{plan.hours_used:.0f} hours "
        f"on {len(plan.targets)} of {len(options.names)} candidates, and expects "
        f"{plan.expected_detections:.1f} detections. The 68.3% interval should narrow from "
        f"{100 * plan.width_now:.1f} to {100 * plan.expected_width:.1f} points. The likeliest "
        "detections come first:"
    )
    show(plan.targets.head(8), digits=2)
else:
    say("A plan needs fluxes and noise, and the table has its own completeness instead.")

# %% [markdown]
# ## Is the plan any better than a simple rule?
#
# We try two rivals on the same simulated futures. One gives all candidates equal time, and so
# gains nothing until the budget covers all their overheads. The other gives an hour each to the
# nearest, passing over any that an hour would not deepen, and shares out any time that is left.

# %%
if can_plan:
    rules = {
        "Plan": options.allocate,
        "Equal time": options.equal_time,
        "Nearest first": options.nearest_first,
    }
    budgets = pd.Index(hours * np.array([0.1, 0.3, 1, 3, 10]), name="Hours")
    futures = {
        name: 100 * np.array([options.widths(rule(b, overhead), seed, 4 * trials) for b in budgets])
        for name, rule in rules.items()
    }
    widths = pd.DataFrame({name: values.mean(1) for name, values in futures.items()}, budgets)
    report.figure("strategies", figures.curves(widths, "Expected width of the interval (points)"))
    note = r"The expected width of the 68.3\% interval, in points."
    report.table(
        tables.plain_table("strategies", "Three ways to spend time.", widths.reset_index(), note, 2)
    )

# %%
if can_plan:
    for rival in ("Equal time", "Nearest first"):
        lead = futures[rival] - futures["Plan"]
        clear = lead.mean(1) > 2 * lead.std(1) / np.sqrt(lead.shape[1]) + 1e-9
        unclear = ", ".join(f"{budget:g}" for budget in budgets[~clear])
        say(
            f"Against {rival.lower()}, the plan's lead runs from {lead.mean(1).min():.2f} to "
            f"{lead.mean(1).max():.2f} points. "
            + (f"At {unclear} hours it is not" if unclear else "At every budget it is")
            + " ahead by more than twice the noise of the simulation."
        )

# %% [markdown]
# ## Telling two groups apart
#
# Take the groups with the highest and the lowest rate, and suppose that today's modes are the
# truth. How many hours of second looks give an even chance that $P(\theta_a > \theta_b)$ ends above
# 99%?

# %%
telescopes = {"VLA, 3 µJy": "3 uJy", "VLA, 1 µJy": "1 uJy", "ngVLA, 0.22 µJy": "0.22 uJy"}
ranked = sorted(rates.groups, key=lambda name: -rates[name].mode)
can_compare = can_plan and len(ranked) > 1
if can_compare:
    a, b = ranked[0], ranked[-1]
    today = occurrence.Difference(rates[a], rates[b]).probability_positive
    can_compare = today <= 0.99
    verdict = "" if can_compare else " That is past 99% already, so no more hours are needed."
    say(f"Today, {literal(a)} is above {literal(b)} with probability {today:.1%}.{verdict}")
else:
    say("This needs fluxes, and `by` set to a column with two groups or more.")

# %%
if can_compare:
    if survey is not None or rms is not None:
        telescopes = {one_hour: one_hour}
    contests = {
        name: Contest.between(rates, a, b, noise, overhead=overhead, trials=trials, seed=seed)
        for name, noise in telescopes.items()
    }
    spent = pd.Index([10, 30, 100, 300, 1000, 3000], name="Hours")
    odds = pd.DataFrame(
        {n: [100 * c.with_hours(h) for h in spent] for n, c in contests.items()}, spent
    )
    report.figure("separation", figures.curves(odds, "Chance of passing 99% (%)", mark=50))

# %% [markdown]
# Hours can at best make every completeness 1. After that, the number of objects sets the limit. So
# the next question is how many **new** targets would do, in each group and at an hour each, if they
# lay at distances like those of the present ones.

# %%
if can_compare:
    ceiling = next(iter(contests.values())).with_hours(np.inf)
    needs = []
    for name, contest in contests.items():
        time = even_chance(contest.with_hours, 100_000) if ceiling >= 0.5 else None
        new = even_chance(contest.with_new_targets, 2000)
        cost = "" if new is None else f"{2 * new * (1 + overhead):.0f}"
        needs.append((name, "no number" if time is None else str(time), new or "over 2000", cost))
    needs = pd.DataFrame(
        needs, columns=["Telescope", "Hours on these", "Or new, a group", "Their hours"]
    )
    note = r"For an even chance that one group's rate is above the other's with probability 99\%."
    report.table(tables.plain_table("separation", "What it would take.", needs.astype(str), note))
    show(needs)
    say(
        f"With unlimited time on today's targets, the chance of showing that {literal(a)} is above "
        f"{literal(b)} is {ceiling:.0%}."
        + " **No number of hours on these targets gives an even chance.**"
        * (ceiling < 0.5),
        f"Each chance comes from {trials:,} simulated futures, and is uncertain by up to "
        f"{50 / trials**0.5:.1f} points, so the counts are rough. They are also hopeful: the "
        "largest gap among several noisy estimates tends to overstate the true one, and new "
        "targets will mostly be farther than the old.",
    )
