"""Other readings of the paper's data."""

from occurrence._catalogue.observations import observations, printed
from occurrence._catalogue.priors import BRIGHT, FAINT, luminosities
from occurrence._method.errors import quietly
from occurrence._method.priors import Prior, fit_two_pieces
from occurrence._survey.survey import Survey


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
    survey: Survey, adopted: Prior
) -> dict[tuple[str, str], tuple[Survey, Prior]]:
    _, *others = errata_variants(survey).items()
    measured = luminosities()
    once = measured.groupby("name")["luminosity"].median()
    wider = fit_two_pieces(measured["luminosity"], FAINT, 10**13.63)
    return {("Errata", label): (variant, adopted) for label, variant in others} | {
        ("Errata", "km refitted up to 13.63"): (survey, Prior("km", wider)),
        ("Kaplan–Meier fit", "each object once, at its median"): (
            survey,
            Prior("km", fit_two_pieces(once, FAINT, BRIGHT)),
        ),
    }
