"""All that the paper knows of its catalogue, beyond the table."""

from collections.abc import Mapping
from typing import ClassVar

from occurrence._catalogue import variants
from occurrence._method.priors import Prior
from occurrence._survey.background import Adopted, Background
from occurrence._survey.survey import Survey


class CatalogueBackground(Background):
    """The catalogue's own variants and words. `Background` says what each is for."""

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

    def account(self, survey: Survey) -> str:
        """Without the columns' roles, which are ours and need no checking."""
        lines = survey.description.splitlines()
        return "\n".join(line for line in lines if not line.startswith("Columns:"))

    def lower_fluxes(self, survey: Survey) -> Survey | None:
        return variants.lower_fluxes(survey)

    def variations(
        self, survey: Survey, adopted: Adopted
    ) -> dict[tuple[str, str], tuple[Survey, Adopted | Prior]]:
        return variants.special_variations(survey, adopted)
