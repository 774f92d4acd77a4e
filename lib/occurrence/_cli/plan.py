"""`occurrence plan`: what to observe next."""

from pathlib import Path

import click

from occurrence._analysis.planning import plan as planning
from occurrence._cli import options as shared
from occurrence._cli import output


@click.command()
@shared.survey_argument
@click.option("--rms", required=True, help='The noise after one hour, such as "2 uJy".')
@click.option("--hours", required=True, type=float, help="The budget, overheads included.")
@click.option("--overhead", default=0.25, show_default=True, help="Hours lost on each target.")
@click.option(
    "--candidates",
    metavar="TABLE",
    help="Names and distances to choose from.  [default: the survey's non-detections]",
)
@click.option(
    "--candidate-column",
    "candidate_columns",
    metavar="ROLE=NAME[:UNIT]",
    multiple=True,
    help="--column, for those.",
)
@click.option("--prior", metavar="SPEC", help=f"{shared.PRIOR_HELP}  [default: km]")
@output.prior_label_option
@shared.survey_options
@shared.seed_option
@shared.json_option
@shared.table_option
@output.caption_option
@output.label_option
def plan(
    rms: str,
    hours: float,
    overhead: float,
    candidates: str | None,
    candidate_columns: tuple[str, ...],
    prior: str | None,
    prior_label: str | None,
    seed: int,
    as_json: bool,
    tables: tuple[Path, ...],
    caption: str | None,
    label: str | None,
    **reading: object,
) -> None:
    """What to observe next, to narrow the rate in TABLE or in the paper's catalogue."""
    survey = output.described_survey(reading | {"prior": prior})  # its unit may bear on the reading
    best = planning.plan(
        survey,
        output.labelled_prior(survey, prior, prior_label),
        rms=rms,
        hours=hours,
        overhead=overhead,
        candidates=candidates,
        candidate_columns=candidate_columns,
        seed=seed,
    )
    inputs = [prior, candidates, *reading.values()]
    output.write_result(best, tables, figures=(), inputs=inputs, caption=caption, label=label)
    if as_json:
        fields = {name: value for name, value in vars(best).items() if not name.startswith("_")}
        output.print_json(fields | {"targets": best.targets.to_dict("records")})
    else:
        output.print_result(best)
