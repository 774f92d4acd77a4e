"""`occurrence brighter`."""

from typing import Any

import click

from occurrence._analysis.brighter.result import brighter as shares_of
from occurrence._cli import options as shared
from occurrence._cli import tell


@click.command()
@shared.survey_argument
@click.option("--above", metavar="L", multiple=True, help="A luminosity, perhaps with its unit.")
@click.option("--by", metavar="COLUMN", help="Also give each group in this column, and test them.")
@shared.survey_options
@shared.seed_option
@shared.json_option
@shared.figure_option
@shared.table_option
def brighter(above: tuple[str, ...], by: str | None, as_json: bool, **options: Any) -> None:
    """The share of objects brighter than L, with no model, in TABLE or the paper's catalogue."""
    shares = shares_of(shared.described_survey(options), above or None, by=by, seed=options["seed"])
    shared.write_result(shares, **options)
    if as_json:
        return shared.print_json(shares.to_dict())
    tell(f"\n{shares}", err=False)
