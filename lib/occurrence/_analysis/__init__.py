"""From a survey to a result, with a folder for each question.

============  ==============================================================================
rates/        What share of the objects emit? The paper's own question: start at estimate.py
priors/       Which luminosity prior does the user mean, and what completeness does it give?
simulation/   How well would a campaign of such surveys recover its rate?
fit/          What are the rate and the luminosity function, if no prior is assumed?
brighter/     What share of the objects are brighter than a given luminosity?
relation/     Is it the rate that changes with a property, such as mass, or the luminosity?
trend/        Under one luminosity prior, what shape has that change, and is it real?
sweep/        How do the rates of several runs differ?
planning/     Which objects should be observed next, and for how long?
checks/       How far can a rate be trusted, and which assumptions does the survey break?
============  ==============================================================================

The first three apply the paper's mathematics, which is in `_method`. The others go past the paper.
`arguments.py` checks the arguments that they all share, and `sampling/` draws from a posterior
of several parameters.

To add a question, give it a folder here. docs/developing.md has the steps.
"""
