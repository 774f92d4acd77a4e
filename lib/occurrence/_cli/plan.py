"""`occurrence plan`: what to observe next."""

from pathlib import Path

import click

from occurrence._analysis.planning import plan as planning
from occurrence._cli import options as shared
from occurrence._cli.output import described_survey, print_json, print_result, write_result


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
@shared.survey_options
@shared.seed_option
@shared.json_option
@shared.table_option
def plan(
    rms: str,
    hours: float,
    overhead: float,
    candidates: str | None,
    candidate_columns: tuple[str, ...],
    prior: str | None,
    seed: int,
    as_json: bool,
    tables: tuple[Path, ...],
    **reading: object,
) -> None:
    """What to observe next, to narrow the rate in TABLE or in the paper's catalogue."""
    survey = described_survey(reading | {"prior": prior})  # its unit may bear on the reading
    best = planning.plan(
        survey,
        prior,
        rms=rms,
        hours=hours,
        overhead=overhead,
        candidates=candidates,
        candidate_columns=candidate_columns,
        seed=seed,
    )
    write_result(best, tables, figures=(), inputs=[prior, candidates, *reading.values()])
    if as_json:
        fields = {name: value for name, value in vars(best).items() if not name.startswith("_")}
        print_json(fields | {"targets": best.targets.to_dict("records")})
    else:
        print_result(best)
