"""`occurrence plan`."""

from pathlib import Path
from typing import Any

import click

from occurrence._analysis.plan import candidates_for, make_plan
from occurrence._analysis.rates import VERSION
from occurrence._catalogue.observations import load
from occurrence._cli import shared
from occurrence._report.files import file_hash, files_among, write_files


@click.command()
@click.argument("source", metavar="[TABLE]", required=False)
@click.option("--rms", required=True, help='The noise after one hour, such as "2 uJy".')
@click.option("--hours", required=True, type=float, help="The budget, overheads included.")
@click.option("--overhead", default=0.25, show_default=True, help="Hours lost on each target.")
@click.option(
    "--candidates",
    metavar="TABLE",
    help="Names and distances to choose from.  [default: the survey's non-detections]",
)
@click.option(
    "--candidate-column", metavar="ROLE=NAME[:UNIT]", multiple=True, help="--column, for those."
)
@click.option("--prior", metavar="SPEC", help=f"{shared.PRIOR_HELP}  [default: km]")
@shared.survey_options
@shared.seed_option
@shared.json_option
@shared.table_option
def plan(
    source: str | None,
    rms: str,
    hours: float,
    overhead: float,
    candidates: str | None,
    candidate_column: tuple[str, ...],
    prior: str | None,
    seed: int,
    as_json: bool,
    tables: tuple[Path, ...],
    **options: Any,
) -> None:
    """What to observe next, to narrow the rate in TABLE or in the paper's catalogue."""
    shared.check_suffixes(tables, "--table", ".tex", ".csv")
    survey = load(source, **options)
    shared.tell(survey.description)
    choices = candidates_for(survey, prior, rms, candidates, candidate_column)
    best = make_plan(choices, hours, overhead, seed)
    missed = float(choices.now.emitter_probability()[~survey.detected].sum())

    record = survey.provenance | {"prior": choices.prior.label, "rms": rms, "hours": hours}
    record |= {"overhead": overhead, "seed": seed, "version": VERSION}
    record["candidates_sha256"] = file_hash(*files_among([candidates])) if candidates else None
    if tables:
        from occurrence._analysis.tables import plan_table

        files = shared.table_files(tables, plan_table(best), record)
        write_files(files, files_among([source, prior, candidates]))
    if as_json:
        more = {"targets": best.targets.to_dict("records"), "expected_missed": missed}
        shared.print_json(vars(best) | more | {"provenance": record})
        return
    click.echo()
    shared.print_table(
        ["Object", "Hours", "Completeness\nbefore", "Completeness\nafter", "Chance of\ndetection"],
        (
            (name, f"{time:.2f}", *(f"{value:.0%}" for value in rest))
            for name, time, *rest in best.targets.itertuples(index=False)
        ),
    )
    click.echo(
        f"\nThe survey has probably missed about {missed:.0f} emitters (prior: "
        f"{choices.prior.label}).\n"
        f"{len(best.targets)} targets take {best.hours_used:.1f} hours with overheads, and should "
        f"give {best.expected_detections:.1f} detections.\n"
        f"The 68.3% interval is {100 * best.width_now:.1f} points wide now, and should become "
        f"{100 * best.expected_width:.1f}."
    )
