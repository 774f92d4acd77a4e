"""Other readings of the paper's data, to see how far each moves a result."""

from dataclasses import replace

import pandas as pd

from occurrence._catalogue.observations import observations, printed, repairs, subsets
from occurrence._catalogue.priors import BRIGHT, FAINT, km, luminosities
from occurrence._common.errors import quietly
from occurrence._method.priors import Prior, fit_two_pieces
from occurrence._survey.background import Adopted
from occurrence._survey.survey import Survey

_REPAIRED = "repaired"  # the label of the catalogue as it is read by default


def lower_fluxes(survey: Survey) -> Survey | None:
    """Part or all of the catalogue with the erratum `quiescent_fluxes`, if that changes it."""
    as_printed = observations([])
    corrected = observations(["quiescent_fluxes"])
    lower = corrected[corrected["flux_ujy"] != as_printed["flux_ujy"]].set_index("name")

    objects = survey.objects.copy()
    affected = objects["name"].isin(lower.index) & objects["detected"]
    lower = lower.loc[objects["name"][affected]]
    objects.loc[affected, "flux"] = pd.to_numeric(lower["flux_ujy"]).to_numpy(float)
    objects.loc[affected, "rms"] = pd.to_numeric(lower["flux_err_ujy"]).to_numpy(float)
    if "false_alarm" in objects:  # these are detections on the table's word, whatever their S/N
        objects.loc[affected, "false_alarm"] = 0.0

    if objects["flux"].equals(survey.objects["flux"]):
        return None
    return replace(survey, objects=objects)


def errata_variants(survey: Survey) -> dict[str, Survey]:
    """The repaired catalogue, and then with each repair undone, or report acted on, in turn."""
    by_default = set(repairs())
    applied = {_REPAIRED: by_default}
    for erratum in printed("errata").itertuples():
        if erratum.changes:
            applied[erratum.variant] = by_default.symmetric_difference({erratum.id})

    variants = {}
    with quietly():
        for label, errata in applied.items():
            variants[label] = survey.reread(source=observations(errata))
    return variants


def special_variations(
    survey: Survey, adopted: Adopted
) -> dict[tuple[str, str], tuple[Survey, Adopted | Prior]]:
    """By kind and label. Other ways to build `km` are variations on that prior alone."""
    uses_km = adopted == km()
    cases: dict[tuple[str, str], tuple[Survey, Adopted | Prior]] = {}
    for label, variant in errata_variants(survey).items():
        if label != _REPAIRED:
            cases["Errata", label] = (variant, adopted)
    if uses_km:
        cases["Errata", "km refitted up to 13.63"] = (survey, _km_with_wider_bound())
    cases["Targets", "without the four hand-picked"] = (subsets(survey)["no_k16"], adopted)
    if uses_km:
        cases["Kaplan–Meier fit", "each object once, at its median"] = (survey, _km_of_medians())
    return cases


def _km_with_wider_bound() -> Prior:
    measured = luminosities()["luminosity"]
    return Prior("km", fit_two_pieces(measured, FAINT, 10**13.63))


def _km_of_medians() -> Prior:
    """The paper counts every measurement, so a dwarf that was often observed weighs more."""
    medians = luminosities().groupby("name")["luminosity"].median()
    return Prior("km", fit_two_pieces(medians, FAINT, BRIGHT))
