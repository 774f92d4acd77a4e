"""What the notes of any table say of the survey behind it. All of it is plain text."""

from occurrence._common import notation
from occurrence._survey.survey import Survey


def on_threshold(survey: Survey) -> list[str]:
    """What counted as a detection. A table of verdicts and completeness has no threshold."""
    words = []
    if survey.flux_unit is not None or survey.objects["rms"].notna().any():
        words.append(f"The detection threshold is {survey.snr:g}σ.")
    if "false_alarm" in survey.objects:
        words.append("False alarms are allowed for.")
    return words


def what_l_is(survey: Survey) -> str:
    """What follows "L is": its unit, and the quantity if the author has named one."""
    unit = notation.in_unit(survey._signal_for("A luminosity").luminosity_unit)
    if survey._quantity == "luminosity":
        return unit
    return f"the {survey._quantity}, {unit}"
