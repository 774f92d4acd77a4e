"""`occurrence brighter`."""

from pathlib import Path
from typing import Any

import click

from occurrence._analysis.brighter import brighter as shares_of
from occurrence._catalogue.observations import load_survey
from occurrence._cli import options as shared
from occurrence._cli import tell


@click.command()
@click.argument("source", metavar="[TABLE]", required=False)
@click.option("--above", metavar="L", multiple=True, help="A luminosity, perhaps with its unit.")
@click.option("--by", metavar="COLUMN", help="Also give each group in this column, and test them.")
@shared.survey_options
@shared.seed_option
@shared.json_option
@shared.figure_option
@shared.table_option
def brighter(
    source: str | None,
    above: tuple[str, ...],
    by: str | None,
    seed: int,
    as_json: bool,
    figures: tuple[Path, ...],
    tables: tuple[Path, ...],
    **options: Any,
) -> None:
    """The share of objects brighter than L, with no model, in TABLE or the paper's catalogue."""
    survey = load_survey(options | {"survey": source})
    tell(survey.description)
    shares = shares_of(survey, above or None, by=by, seed=seed)
    shared.write_result(shares, [source, options["join"]], tables, figures)
    if as_json:
        return shared.print_json(shares.to_dict())
    tell(f"\n{shares}", err=False)
