"""The catalogue as a survey, with all that the paper knows of it."""

import hashlib
import inspect
from collections.abc import Collection, Mapping
from dataclasses import replace
from typing import Any, ClassVar

from occurrence._catalogue import variants
from occurrence._catalogue.observations import NAME, observations
from occurrence._method.priors import Prior
from occurrence._survey.background import Adopted, Background
from occurrence._survey.columns.units import split_number
from occurrence._survey.read import read_survey, survey_from
from occurrence._survey.source import open_source
from occurrence._survey.survey import Survey


class _CatalogueBackground(Background):
    suits_default_prior = True
    macro_names: ClassVar[Mapping[str, str]] = {
        "M": "M",
        "L": "L",
        "T/Y": "TY",
        "uniform": "Uniform",
        "km": "Km",
        "low": "Low",
    }
    one_hour_rms = "2 uJy"
    telescopes: ClassVar[Mapping[str, str]] = {
        "VLA, 3 µJy": "3 uJy",
        "VLA, 1 µJy": "1 uJy",
        "ngVLA, 0.22 µJy": "0.22 uJy",
    }
    with_lower_fluxes = (
        "With the lower fluxes that the paper's table of luminosities gives (an erratum)"
    )

    def lower_fluxes(self, survey: Survey) -> Survey | None:
        return variants.lower_fluxes(survey)

    def variations(
        self, survey: Survey, adopted: Adopted
    ) -> dict[tuple[str, str], tuple[Survey, Adopted | Prior]]:
        return variants.special_variations(survey, adopted)


def read_catalogue(*, errata: Collection[str] | None = None, **options: Any) -> Survey:
    """The paper's ultracool dwarfs. It takes the options of `read_survey`.

    `errata` names the rows of data/errata.csv to apply. The default is the two repairs.
    """
    table = observations(errata)
    digest = hashlib.sha256(table.to_csv(index=False, lineterminator="\n").encode()).hexdigest()
    label = f"{NAME}, {'repaired' if errata is None else f'with errata {sorted(errata)}'}"
    source = replace(open_source(table), name=NAME, sha256=digest, label=label)
    return survey_from(replace(source, background=_CatalogueBackground()), **options)


def load_survey(parameters: Mapping[str, Any]) -> Survey:
    """The table that a notebook's parameter `survey` names, or else the paper's catalogue.

    Its other parameters serve as the options of `read_survey`, with `column` for `columns`.
    """
    given = {"columns": parameters.get("column"), **parameters}
    _, *names = inspect.signature(read_survey).parameters
    options = {name: given[name] for name in names if name in given}
    source = parameters.get("survey")
    if source is None:
        return read_catalogue(**options)
    return survey_from(source, prior_unit=_unit_of_prior(parameters.get("prior")), **options)


def _unit_of_prior(spec: object) -> str | None:
    """The unit of a prior's bounds, which can spare a table the distances that it lacks."""
    if isinstance(spec, list | tuple) and spec:
        spec = spec[0]
    if not isinstance(spec, str):
        return None
    _, *bounds = spec.split(",")[0].split(":")
    for bound in bounds:
        parts = split_number(bound)
        if parts and parts[1]:
            return parts[1]
    return None
