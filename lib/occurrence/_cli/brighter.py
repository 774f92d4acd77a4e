"""`occurrence brighter`: the share of objects above a luminosity, with no model."""

from pathlib import Path

import click

from occurrence._analysis.brighter.result import brighter as shares_of
from occurrence._cli import options as shared
from occurrence._cli import output


@click.command()
@shared.survey_argument
@click.option("--above", metavar="L", multiple=True, help="A luminosity, perhaps with its unit.")
@click.option("--by", metavar="COLUMN", help="Also give each group in this column, and test them.")
@shared.bins_option
@shared.survey_options
@shared.seed_option
@shared.json_option
@shared.figure_option
@shared.table_option
@output.caption_option
@output.label_option
def brighter(
    above: tuple[str, ...],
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
    """The share of objects brighter than L, with no model, in TABLE or the paper's catalogue."""
    survey = output.described_survey(reading)
    shares = shares_of(survey, above or None, by=by, bins=bins, seed=seed)
    output.write_result(shares, tables, figures, reading.values(), caption, label)
    if as_json:
        output.print_json(shares.to_dict())
    else:
        output.print_result(shares)
