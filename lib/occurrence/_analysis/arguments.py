"""The arguments of the public functions: amounts with units, and the common slips.

Each `name` is what a refusal calls the argument.
"""

from collections.abc import Iterable
from dataclasses import replace

import numpy as np

from occurrence._common.arrays import Array
from occurrence._common.errors import AssumptionWarning, InputError, listing, positive, warn
from occurrence._common.quantities import as_numbers, unit_of
from occurrence._method.likelihood import NO_ALARM
from occurrence._survey.survey import Survey
from occurrence._units.units import parse_quantity, parse_unit


def require_survey(survey: object, *, by_component: bool = False) -> Survey:
    """Refuse anything but a Survey. An analysis keeps its components only if it asks to."""
    if isinstance(survey, Survey):
        return survey if by_component else as_systems(survey)
    if isinstance(getattr(survey, "survey", None), Survey):
        cure = "Give rates.survey."
    else:
        cure = "Read the table first: survey = occurrence.read_survey(table)."
    raise InputError(f"This takes a Survey, not a {type(survey).__name__}. {cure}")


def components_of(survey: Survey) -> Array:
    """How many unresolved stars each object holds: one, unless the table says."""
    return np.broadcast_to(survey.objects.get("components", 1), len(survey))


def has_multiples(survey: Survey) -> bool:
    """Whether any object is known to hold several unresolved stars."""
    return bool((components_of(survey) > 1).any())


def as_systems(survey: Survey) -> Survey:
    """The survey without its numbers of components, and a warning if they would have mattered."""
    if not has_multiples(survey):
        return survey
    warn(
        "This analysis cannot use the components column, so it counts each unresolved system as "
        "one object. Only a trend, and a rate under a fixed prior or the table's own completeness, "
        "count each component.",
        AssumptionWarning,
        caveat="Each unresolved system counts as one object.",
    )
    return replace(survey, objects=survey.objects.drop(columns="components"))


def require_depths(survey: Survey, depth: Array) -> None:
    """Refuse a detection whose completeness does not cancel, if nothing says how deep it was."""
    reasons = {
        "false alarms": survey._false_alarm >= NO_ALARM,
        "several components": components_of(survey) > 1,
    }
    for reason, applies in reasons.items():
        unknown = np.isnan(depth) & applies
        if unknown.any():
            raise InputError(
                f"With {reason}, a detection needs an rms and a distance, or a completeness, as a "
                f"non-detection does. Give those of {listing(survey.objects['name'][unknown])}."
            )


def amount(value: object, name: str, unit: str, *, or_zero: bool = False) -> float:
    """A positive number in `unit`, from a Quantity, text such as "5 uJy", or a bare number."""
    if unit_of(value) is not None:
        value = as_numbers(value, name, parse_unit(unit)).tolist()
    elif isinstance(value, str) and not _is_number(value):
        value = parse_quantity(value, unit, name)
    return positive(value, name, or_zero=or_zero)


def stated_amount(value: object, name: str, unit: str) -> float:
    """An `amount` that must state its unit, as a bare number could mean too many things."""
    if unit_of(value) is None:
        return parse_quantity(value, unit, name)
    return amount(value, name, unit)


def each(values: object, name: str) -> list[object]:
    """One value or several, as a list. Each keeps the unit of the column that it came from."""
    unit = unit_of(values)
    if unit is not None:
        numbers = as_numbers(values, name, unit).ravel()
        return [number * unit for number in numbers]
    if isinstance(values, str) or not isinstance(values, Iterable):
        return [values]
    if getattr(values, "ndim", 1) == 0:  # such an array claims to be iterable, and is not
        return [as_numbers(values, name).item()]
    return list(values)


def _is_number(text: str) -> bool:
    try:
        float(text)
    except ValueError:
        return False
    return True
