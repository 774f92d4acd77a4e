"""`occurrence plan`."""

from typing import Any

import click

from occurrence._analysis.planning import plan as planning
from occurrence._cli import options as shared
from occurrence._cli import tell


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
def plan(as_json: bool, **options: Any) -> None:
    """What to observe next, to narrow the rate in TABLE or in the paper's catalogue."""
    survey = shared.described_survey(options)
    own = ["prior", "rms", "hours", "overhead", "candidates", "candidate_columns", "seed"]
    best = planning.plan(survey, **{name: options[name] for name in own})
    shared.write_result(best, **options)
    if as_json:
        fields = {name: value for name, value in vars(best).items() if name[0] != "_"}
        return shared.print_json(fields | {"targets": best.targets.to_dict("records")})
    tell(f"\n{best}", err=False)
