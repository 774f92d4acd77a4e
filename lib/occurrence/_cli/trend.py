"""`occurrence trend`: whether the rate or the luminosity changes with a column."""

from pathlib import Path

import click

from occurrence._analysis.relation.fitting import fit_relation
from occurrence._analysis.relation.result import Relation
from occurrence._analysis.trend.fitting import fit_trend
from occurrence._analysis.trend.result import Trend
from occurrence._cli import options as shared
from occurrence._cli.output import described_survey, print_json, print_result, write_result
from occurrence._common.errors import InputError


@click.command()
@shared.survey_argument
@click.option(
    "--against", required=True, metavar="COLUMN", help="Numbers, or spectral types such as L4."
)
@click.option("--log", is_flag=True, help="Take the column's log10, as for a power law.")
@click.option("--all-emit", is_flag=True, help="Fix the rate at 1: censored regression.")
@click.option(
    "--prior",
    metavar="SPEC",
    help=f"Fit the rate alone, under this luminosity prior: {shared.PRIOR_HELP}",
)
@shared.survey_options
@shared.seed_option
@shared.json_option
@shared.figure_option
@shared.table_option
def trend(
    against: str,
    log: bool,
    all_emit: bool,
    prior: str | None,
    seed: int,
    as_json: bool,
    figures: tuple[Path, ...],
    tables: tuple[Path, ...],
    **reading: object,
) -> None:
    """How the rate and the luminosity change with a column of TABLE or the paper's catalogue."""
    if all_emit and prior is not None:
        raise InputError("--all-emit fixes the rate, and --prior the luminosities. Give only one.")
    survey = described_survey(reading | {"prior": prior})  # its unit may bear on the reading
    has_own_completeness = survey.flux_unit is None

    result: Relation | Trend
    if prior is not None or (has_own_completeness and not all_emit):
        result = fit_trend(survey, against, prior, log=log, seed=seed)
    else:
        result = fit_relation(survey, against, log=log, all_emit=all_emit, seed=seed)

    write_result(result, tables, figures, inputs=[prior, *reading.values()])
    if as_json:
        print_json(result.to_dict())
    else:
        print_result(result)
