"""`occurrence rate`: the occurrence rate in a table."""

from pathlib import Path

import click

from occurrence._analysis.rates.by_prior import RatesByPrior
from occurrence._analysis.rates.estimate import estimate
from occurrence._cli import options as shared
from occurrence._cli import output, tell
from occurrence._report.paths import VERSION


@click.command()
@shared.survey_argument
@click.option(
    "--prior",
    metavar="SPEC",
    help=f"{shared.PRIOR_HELP} Or fit:LO[:HI], to learn it from the fluxes.  [default: km]",
)
@output.prior_label_option
@click.option("--by", metavar="COLUMN", help="Also give a rate for each group in this column.")
@shared.bins_option
@shared.survey_options
@shared.seed_option
@shared.json_option
@shared.figure_option
@shared.table_option
@output.caption_option
@output.label_option
def rate(
    prior: str | None,
    prior_label: str | None,
    by: str | None,
    bins: str | None,
    seed: int,
    as_json: bool,
    figures: tuple[Path, ...],
    tables: tuple[Path, ...],
    caption: str | None,
    label: str | None,
    **reading: object,
) -> None:
    """The occurrence rate in TABLE, or in the paper's catalogue."""
    survey = output.described_survey(reading | {"prior": prior})  # its unit may bear on the reading
    adopted = output.labelled_prior(survey, prior, prior_label)
    rates = estimate(survey, adopted, by=by, bins=bins, seed=seed)
    for_print = RatesByPrior([rates], rates.provenance)  # whose figure has the differences too
    output.write_result(for_print, tables, figures, [prior, *reading.values()], caption, label)
    if as_json:
        output.print_json(rates.to_dict())
        return

    output.print_result(rates)
    digest = survey.provenance["sha256"][:12]
    record = f"occurrence {VERSION}, input {digest}"
    if rates.prior is not None:  # a table's own completeness needs no threshold
        limit_sigma = survey.provenance["limit_sigma"]
        record += f", detections at {survey.snr:g}σ, limits at {limit_sigma:g}σ"
    tell(f"{record}.", err=False)
