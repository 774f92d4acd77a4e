"""What the notes of any table say of the survey behind it. All of it is plain text."""

from occurrence._analysis.arguments import has_multiples
from occurrence._common import notation
from occurrence._survey.survey import Survey


def on_threshold(survey: Survey) -> list[str]:
    """How objects and detections were counted. A table of verdicts has no threshold."""
    words = []
    if survey.flux_unit is not None or survey.objects["rms"].notna().any():
        words.append(f"The detection threshold is {survey.snr:g}σ.")
    if "false_alarm" in survey.objects:
        words.append("False alarms are allowed for.")
    return words + on_components(survey)


def on_components(survey: Survey) -> list[str]:
    """What the rate counts, if that is not objects."""
    if has_multiples(survey):
        return ["Each component of an unresolved system counts as a star of its own."]
    return []


def what_l_is(survey: Survey) -> str:
    """What follows "L is": its unit, and the quantity if the author has named one."""
    unit = notation.in_unit(survey._signal_for("A luminosity").luminosity_unit)
    if survey._quantity == "luminosity":
        return unit
    return f"the {survey._quantity}, {unit}"
