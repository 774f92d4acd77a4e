"""The catalogue behind a survey, with its other readings, to see how far each moves a result."""

import hashlib
from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import ClassVar

import pandas as pd

from occurrence._catalogue.account import account_of, warn_of_outliers
from occurrence._catalogue.catalogue import ADDED_ROW, BRIGHT, FAINT, PUBLISHED, Catalogue
from occurrence._catalogue.printed import observations_with, printed, repairs
from occurrence._common.errors import quietly
from occurrence._method.priors import Prior, fit_two_pieces
from occurrence._reader.source import Source, open_source
from occurrence._survey.properties import spectral_number
from occurrence._survey.survey import Adopted, Background, Survey

_NAME = "the paper's catalogue"
_REPAIRED = "repaired"  # the label of the catalogue as it is read by default
# This erratum lowers the fluxes of detections. It is applied after the verdicts, as it leaves
# two fluxes with no error, which would pass any threshold.
_LOWER_FLUXES = "quiescent_fluxes"
# Picked by Kao et al. (2016) for other signs of aurorae, so not a fair draw.
K16 = (
    "2MASS J10430758+2225236",
    "2MASS J12373919+6526148",
    "2MASS J12545393-0122474",
    "SIMP J013656.5+093347.3",
)
_L4 = 14  # as `spectral_number` counts


@dataclass(frozen=True, eq=False)
class CatalogueBackground(Background):
    """The catalogue's own variants and words. `Background` says what each is for."""

    catalogue: Catalogue

    suits_default_prior = True
    known_poor_parallaxes = ("WISE J140518.39+553421.3", "WISEP J173835.53+273258.9")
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

    def finished(self, survey: Survey) -> Survey:
        if self.catalogue.added_luminosities is not None:
            warn_of_outliers(self.catalogue)
        provenance = survey.provenance | self.catalogue.record
        account = account_of(survey, self.catalogue)
        survey = replace(survey, description=account, provenance=provenance)
        if _LOWER_FLUXES in self.catalogue.applied_errata:
            return self.lower_fluxes(survey) or survey
        return survey

    def own_prior(self, prior: Prior) -> Prior:
        """With added luminosities, km is the refitted one, under whatever label it comes."""
        if prior._distribution != PUBLISHED.km._distribution:
            return prior
        return replace(prior, _distribution=self.catalogue.km._distribution)

    def lower_fluxes(self, survey: Survey) -> Survey | None:
        corrected = observations_with([_LOWER_FLUXES])
        lower = corrected[corrected["flux_ujy"] != printed("observations")["flux_ujy"]]

        objects = survey.objects.copy()
        affected = objects["name"].isin(lower["name"]) & objects["detected"]
        if self.catalogue.added_observations is not None:  # errata are of the paper's rows only
            affected &= survey.column(ADDED_ROW) == ""
        lower = lower.set_index("name").loc[objects["name"][affected]]
        objects.loc[affected, "flux"] = pd.to_numeric(lower["flux_ujy"]).to_numpy(float)
        objects.loc[affected, "rms"] = pd.to_numeric(lower["flux_err_ujy"]).to_numpy(float)
        if "false_alarm" in objects:  # these are detections on the table's word, whatever their S/N
            objects.loc[affected, "false_alarm"] = 0.0

        if objects["flux"].equals(survey.objects["flux"]):
            return None
        return replace(survey, objects=objects)

    def variations(
        self, survey: Survey, adopted: Adopted
    ) -> dict[tuple[str, str], tuple[Survey, Adopted | Prior]]:
        """Other ways to build `km` are variations on that prior alone."""
        measured = self.catalogue.luminosities
        uses_km = isinstance(adopted, Prior) and adopted._spec == "km"
        cases: dict[tuple[str, str], tuple[Survey, Adopted | Prior]] = {}
        for label, variant in errata_variants(survey, self.catalogue).items():
            if label != _REPAIRED:
                cases["Errata", label] = (variant, adopted)
        if uses_km:
            wider = Prior("km", fit_two_pieces(measured["luminosity"], FAINT, 10**13.63))
            cases["Errata", "km refitted up to 13.63"] = (survey, wider)
        cases["Targets", "without the four hand-picked"] = (subsets(survey)["no_k16"], adopted)
        if uses_km:  # the paper counts every measurement, so a dwarf often observed weighs more
            medians = measured.groupby("name")["luminosity"].median()
            once = Prior("km", fit_two_pieces(medians, FAINT, BRIGHT))
            cases["Kaplan–Meier fit", "each object once, at its median"] = (survey, once)
        return cases


def catalogue_behind(survey: Survey) -> Catalogue | None:
    """The catalogue that a survey was read from, or None for a table of the user's own."""
    background = survey._background
    return background.catalogue if isinstance(background, CatalogueBackground) else None


def source_of(catalogue: Catalogue) -> Source:
    """The catalogue's cells, ready for the reader, under its own name and with its background."""
    text = catalogue.observations.to_csv(index=False, lineterminator="\n")
    table = catalogue.observations
    if _LOWER_FLUXES in catalogue.applied_errata:
        others = tuple(name for name in catalogue.applied_errata if name != _LOWER_FLUXES)
        table = replace(catalogue, errata=others).observations

    name = _NAME
    state = _REPAIRED if catalogue.errata is None else f"with errata {sorted(catalogue.errata)}"
    label = f"{_NAME}, {state}"
    if catalogue.additions:
        files = " and ".join(addition.name for addition in catalogue.additions.values())
        name = f"the catalogue enlarged by {files}"
        label = name if catalogue.errata is None else f"{name}, {state}"
    return replace(
        open_source(table),
        name=name,
        sha256=hashlib.sha256(text.encode()).hexdigest(),
        label=label,
        background=CatalogueBackground(catalogue),
    )


def errata_variants(survey: Survey, catalogue: Catalogue) -> dict[str, Survey]:
    """The repaired catalogue, and then with each repair undone, or report acted on, in turn."""
    by_default = set(repairs())
    applied = {_REPAIRED: by_default}
    for erratum in printed("errata").itertuples():
        if erratum.changes:
            applied[erratum.variant] = by_default.symmetric_difference({erratum.id})

    variants = {}
    with quietly():
        for label, errata in applied.items():
            source = source_of(replace(catalogue, errata=tuple(sorted(errata))))
            variants[label] = survey.reread(source=source)
    return variants


def subsets(survey: Survey) -> dict[str, Survey]:
    """With and without the hand-picked dwarfs, and with and without the early Ls."""
    hand_picked = survey.objects["name"].isin(K16).to_numpy()
    is_l = (survey.column("group") == "L").to_numpy()
    not_early_l = ~is_l | (spectral_number(survey.column("spt")) >= _L4)
    return {
        "all": survey,
        "no_k16": survey[~hand_picked],
        "late_l": survey[not_early_l],
        "late_l_no_k16": survey[not_early_l & ~hand_picked],
    }
