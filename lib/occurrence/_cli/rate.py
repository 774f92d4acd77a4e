"""`occurrence rate`."""

from typing import Any

import click

from occurrence._analysis.rates.by_prior import RatesByPrior
from occurrence._analysis.rates.result import estimate
from occurrence._cli import options as shared
from occurrence._cli import tell
from occurrence._report.paths import VERSION


@click.command()
@shared.survey_argument
@click.option(
    "--prior",
    metavar="SPEC",
    help=f"{shared.PRIOR_HELP} Or fit:LO[:HI], to learn it from the fluxes.  [default: km]",
)
@click.option("--by", metavar="COLUMN", help="Also give a rate for each group in this column.")
@shared.survey_options
@shared.seed_option
@shared.json_option
@shared.figure_option
@shared.table_option
def rate(by: str | None, seed: int, as_json: bool, **options: Any) -> None:
    """The occurrence rate in TABLE, or in the paper's catalogue."""
    survey = shared.described_survey(options)
    rates = estimate(survey, options["prior"], by=by, seed=seed)
    shared.write_result(RatesByPrior([rates], rates.provenance), **options)
    if as_json:
        return shared.print_json(rates.to_dict())
    tell(
        f"\n{rates}\noccurrence {VERSION}, input {survey.provenance['sha256'][:12]}, detections "
        f"at {survey.snr:g}σ, limits at {survey.provenance['limit_sigma']:g}σ.",
        err=False,
    )
