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
# # 6. Your own survey
#
# The method serves for any steady signal. This notebook takes an untidy table of X-ray fluxes to an
# occurrence rate. **The table is made up**: its stars do not exist, and its numbers are not for
# citing. [Reading your table](../docs/tables.md) says what to do if yours is misread.

# %% tags=["parameters"]
prior = "loguniform:1e27:1e30 erg/s"  # the X-ray luminosities of active stars
fit = "fit:1e27 erg/s"  # or learn them, from this luminosity up
snr = 3.0  # the detection threshold, in σ
out = None  # the folder for figures/ and tables/

# %%
import occurrence

report = occurrence.Report("own_survey", globals())
path = occurrence.DATA / "made_up_xray.csv"
print(path.read_text(encoding="utf-8"))

# %% [markdown]
# It has a title, semicolons and decimal commas, limits and errors inside the flux column, a star
# that was observed twice, and a note at the end. None of that needs editing. Try to read it.

# %%
try:
    occurrence.read_survey(path, snr=snr)
except occurrence.InputError as error:
    print(error)

# %% [markdown]
# There are two fluxes, and the reader will not guess which we mean. Python's `columns` is the
# command line's `--column`.
#
# ## See it before you trust it
#
# A rate is only as good as the reading of the table, so look at that first. It needs no prior. In a
# terminal, this is `occurrence show`.

# %%
survey = occurrence.read_survey(path, columns={"flux": "Soft flux"}, snr=snr)
survey.preview()

# %% [markdown]
# Check three things: that each column has the right role and unit, that the counts are those you
# expect, and that the rows were read as they were written. A wrong unit often shows best in a
# picture. Each arrow starts at the faintest luminosity that its observation could have detected.

# %%
report.figure("made_up_survey", survey.plot())

# %% [markdown]
# The arrows climb with distance. A far star could be as luminous as some of the near detections and
# still be missed, which is why the share detected falls short of the share that emit.

# %% [markdown]
# ## How bright are the emitters?
#
# A rate needs the emitters' luminosity function. The default prior describes radio emission from
# ultracool dwarfs, and would be refused here, as it has the wrong dimension.
#
# Unless a deeper survey has measured that function for objects like yours, **fit it**. You give
# only the luminosity from which a star counts as active, and the interval then includes your
# ignorance of the shape. Choose a luminosity that some of your observations reach: you are warned
# of any group that is too far away for it. [Notebook 10](10_fit.ipynb) shows how the fit works, and
# how badly a guessed prior can fail.

# %%
fitted = occurrence.estimate(survey, fit, by="Age")
fitted

# %% [markdown]
# The effective sample size is the summed completeness: the size of a perfect survey that would
# expect as many detections.
#
# The default parameters draw a warning, and you should take it at its word. These young stars are
# too far away for the survey to see a luminosity of $10^{27}$ erg/s, so a rate that counts them
# from there rests on a guess. The examples at the end count from $10^{28}$ erg/s, which both groups
# can support. No old star is seen above that, so their rate becomes an upper limit.
#
# If you do know the function, give it as a fixed prior, which is then tested against
# your detections' fluxes. Never build it from this survey's detections alone: they are the bright
# end, and [notebook 7](07_trust.ipynb) shows the bias that follows.

# %%
rates = occurrence.estimate(survey, prior, by="Age")
report.figure("made_up_xray", rates)
rates

# %% [markdown]
# One prior for all takes the two groups' emitters to be equally bright. If the young stars were
# only brighter, more of them would be detected too. So a difference between groups draws a warning
# unless it survives giving each its own luminosities. [Notebook 8](08_dependence.ipynb) tells the
# two causes apart.
#
# ## The same from a terminal
#
# ```sh
# occurrence show data/made_up_xray.csv --column "flux=Soft flux" --snr 3 --figure survey.pdf
# occurrence rate data/made_up_xray.csv --column "flux=Soft flux" --snr 3 \
#     --prior "fit:1e28 erg/s" --by Age --figure rate.pdf --table rate.tex
# ```
#
# Notebooks 4 and 7 to 10 take the same options as parameters:
#
# ```sh
# occurrence run application trust -p survey data/made_up_xray.csv -p column "flux=Soft flux" \
#     -p snr 3 -p prior "fit:1e28 erg/s" -p by Age --out results
# ```
#
# Before you publish, go down the checklist that ends [notebook 11](11_assumptions.ipynb).
