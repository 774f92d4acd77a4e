"""Other readings of the paper's data."""

from dataclasses import replace

import pandas as pd

from occurrence._catalogue.observations import observations, printed, subsets
from occurrence._catalogue.priors import BRIGHT, FAINT, km, luminosities
from occurrence._common.errors import quietly
from occurrence._method.priors import Prior, fit_two_pieces
from occurrence._survey.background import Adopted
from occurrence._survey.survey import Survey


def lower_fluxes(survey: Survey) -> Survey | None:
    """Part or all of the catalogue with the erratum `quiescent_fluxes`, if that changes it."""
    printed_rows, lower = observations([]), observations(["quiescent_fluxes"])
    lower = lower[lower["flux_ujy"] != printed_rows["flux_ujy"]].set_index("name")
    objects = survey.objects.copy()
    rows = objects["name"].isin(lower.index) & objects["detected"]
    values = lower.loc[objects["name"][rows], ["flux_ujy", "flux_err_ujy"]].apply(pd.to_numeric)
    objects.loc[rows, "flux"] = values["flux_ujy"].to_numpy(float)
    objects.loc[rows, "rms"] = values["flux_err_ujy"].to_numpy(float)
    if "false_alarm" in objects:  # these are detections on the table's word, whatever their S/N
        objects.loc[rows, "false_alarm"] = 0.0
    changed = not objects["flux"].equals(survey.objects["flux"])
    return replace(survey, objects=objects) if changed else None


def errata_variants(survey: Survey) -> dict[str, Survey]:
    """The catalogue with each repair undone, and each report acted on, in turn."""
    errata = printed("errata").query("changes != ''")
    repairs = set(errata["id"][errata["action"] == "repair"])
    choices = {"repaired": repairs}
    choices |= {row.variant: repairs ^ {row.id} for row in errata.itertuples()}
    with quietly():
        return {
            label: survey.reread(source=observations(applied)) for label, applied in choices.items()
        }


def special_variations(
    survey: Survey, adopted: Adopted
) -> dict[tuple[str, str], tuple[Survey, Adopted | Prior]]:
    """By kind and label. Other ways to build `km` are variations on that prior alone."""
    _, *others = errata_variants(survey).items()
    cases: dict[tuple[str, str], tuple[Survey, Adopted | Prior]]
    cases = {("Errata", label): (variant, adopted) for label, variant in others}
    measured = luminosities()
    if adopted == km():
        wider = Prior("km", fit_two_pieces(measured["luminosity"], FAINT, 10**13.63))
        cases["Errata", "km refitted up to 13.63"] = survey, wider
    cases["Targets", "without the four hand-picked"] = subsets(survey)["no_k16"], adopted
    if adopted == km():
        medians = measured.groupby("name")["luminosity"].median()
        once = Prior("km", fit_two_pieces(medians, FAINT, BRIGHT))
        cases["Kaplan–Meier fit", "each object once, at its median"] = survey, once
    return cases
