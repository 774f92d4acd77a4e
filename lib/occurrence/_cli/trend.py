"""`occurrence trend`: whether the rate or the luminosity changes with a column."""

from pathlib import Path

import click

from occurrence._analysis.relation.fitting import fit_relation
from occurrence._analysis.relation.result import Relation
from occurrence._analysis.trend.fitting import fit_trend
from occurrence._analysis.trend.result import Trend
from occurrence._cli import options as shared
from occurrence._cli import output
from occurrence._common.errors import InputError


@click.command()
@shared.survey_argument
@click.option(
    "--against",
    required=True,
    metavar="COLUMN",
    help="Numbers, spectral types such as L4, or two categories.",
)
@click.option("--log", is_flag=True, help="Take the column's log10, as for a power law.")
@click.option(
    "--adjust",
    multiple=True,
    metavar="COLUMN",
    help="Hold another column fixed, or with log:COLUMN its log10. It may be repeated.",
)
@click.option("--same-scatter", is_flag=True, help="Fit one scatter, not one that changes with x.")
@click.option("--all-emit", is_flag=True, help="Fix the rate at 1: censored regression.")
@click.option(
    "--prior",
    metavar="SPEC",
    help=f"Fit the rate alone, under this luminosity prior: {shared.PRIOR_HELP}",
)
@output.prior_label_option
@shared.survey_options
@shared.seed_option
@shared.json_option
@shared.figure_option
@shared.table_option
@output.caption_option
@output.label_option
def trend(
    against: str,
    log: bool,
    adjust: tuple[str, ...],
    same_scatter: bool,
    all_emit: bool,
    prior: str | None,
    prior_label: str | None,
    seed: int,
    as_json: bool,
    figures: tuple[Path, ...],
    tables: tuple[Path, ...],
    caption: str | None,
    label: str | None,
    **reading: object,
) -> None:
    """How the rate and the luminosity change with a column of TABLE or the paper's catalogue."""
    if all_emit and prior is not None:
        raise InputError("--all-emit fixes the rate, and --prior the luminosities. Give only one.")
    if prior is not None and (adjust or same_scatter):
        raise InputError("--adjust and --same-scatter need the luminosities fitted. Drop --prior.")
    survey = output.described_survey(reading | {"prior": prior})  # its unit may bear on the reading
    adopted = output.labelled_prior(survey, prior, prior_label)
    has_own_completeness = survey.flux_unit is None
    needs_luminosities = all_emit or same_scatter or bool(adjust)

    result: Relation | Trend
    if prior is not None or (has_own_completeness and not needs_luminosities):
        result = fit_trend(survey, against, adopted, log=log, seed=seed)
    else:
        result = fit_relation(
            survey,
            against,
            adjust=adjust,
            same_scatter=same_scatter,
            log=log,
            all_emit=all_emit,
            seed=seed,
        )

    output.write_result(result, tables, figures, [prior, *reading.values()], caption, label)
    if as_json:
        output.print_json(result.to_dict())
    else:
        output.print_result(result)
