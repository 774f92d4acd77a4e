"""The survey that a notebook or a command is to work on: the user's own, or else the paper's."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

from occurrence._catalogue.read import open_catalogue
from occurrence._common.errors import InputError
from occurrence._common.options import in_terminal, speaking_to
from occurrence._reader.options import OPTION_NAMES, ReadingOptions
from occurrence._reader.steps import survey_from
from occurrence._survey.survey import Survey
from occurrence._units.units import split_number

ADDITIONS = ("add_observations", "add_luminosities")


def load_survey(parameters: Mapping[str, Any]) -> Survey:
    """Read the table that a notebook's parameters name, or else the paper's catalogue.

    Parameters
    ----------
    parameters : dict
        The notebook's parameters, such as ``report.parameters``. ``survey`` is the table, or None
        for the catalogue, which ``add_observations`` and ``add_luminosities`` may enlarge. Those
        named after options of `read_survey` serve as such, with ``column`` for ``columns``. The
        unit of ``prior`` settles whether a flux on an area, such as erg/s/cm2, fades with
        distance. Any others are ignored.

    Returns
    -------
    Survey
        One observation for each object.

    See Also
    --------
    read_survey : The options, and how a table is read.

    Examples
    --------
    >>> import occurrence
    >>> occurrence.load_survey({"survey": None, "where": "group == 'M'", "seed": 0})
    <Survey of 82 objects, 4 detected>
    """
    with speaking_to("terminal" if in_terminal() else "notebook"):
        options = _reading_options(parameters)
        table = parameters.get("survey")
        added = {name: parameters[name] for name in ADDITIONS if parameters.get(name) is not None}
        if table is None:
            return survey_from(open_catalogue(**added), options)
        if added:
            raise InputError(
                f"{' and '.join(added)} can enlarge only the paper's catalogue, and survey names "
                "another table. Leave one out."
            )
        return survey_from(table, options, _unit_of_prior(parameters.get("prior")))


def _reading_options(parameters: Mapping[str, object]) -> ReadingOptions:
    given = {name: parameters[name] for name in OPTION_NAMES if name in parameters}
    given.setdefault("columns", parameters.get("column"))
    return ReadingOptions().updated(given)


def _unit_of_prior(spec: object) -> str | None:
    """The unit of a prior's bounds, which can spare a table the distances that it lacks.

    Of several priors the first counts, so "uniform:1:10 W/m2, km" gives W/m2.
    """
    if isinstance(spec, list | tuple) and spec:
        spec = spec[0]
    if not isinstance(spec, str):
        return None
    first_prior = spec.split(",")[0]
    bounds = first_prior.split(":")[1:]
    for bound in bounds:
        number_and_unit = split_number(bound)
        if number_and_unit is None:
            continue
        _, unit = number_and_unit
        if unit:
            return unit
    return None
