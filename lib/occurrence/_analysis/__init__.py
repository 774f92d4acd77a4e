"""From a survey to a result, with a folder for each question.

Each folder imports only from those before it in this list::

    sampling/      How does one draw from a posterior of several parameters?
    fit/           What are the rate and the luminosity function, if no prior is assumed?
    priors/        Which luminosity prior does the user mean, and what completeness does it give?
    assumptions/   Which of the method's assumptions does the survey break?
    relation/      Is it the rate that changes with a property, such as mass, or the luminosity?
    rates/         What share of the objects emit? The paper's own question: start at estimate.py
    simulation/    How well would a campaign of such surveys recover its rate?
    brighter/      What share of the objects are brighter than a given luminosity?
    trend/         Under one luminosity prior, what shape has a change in the rate, and is it real?
    checks/        How far can a rate be trusted?
    planning/      Which objects should be observed next, and for how long?
    sweep/         How do the rates of several runs differ?

priors/, rates/ and simulation/ apply the paper's mathematics, which is in `_method`. The others go
past the paper. Under them all, `arguments.py` checks the arguments that they share, and `notes.py`
words what their tables say of a survey.

To add a question, give it a folder, and a place in this list. docs/developing.md has the steps.
"""
