"""`occurrence rate`."""

from pathlib import Path
from typing import Any

import click

from occurrence._analysis.rates import MOST_COMPARED, estimate
from occurrence._catalogue.observations import load
from occurrence._cli import shared
from occurrence._report.files import files_among, write_files


@click.command()
@click.argument("source", metavar="[TABLE]", required=False)
@click.option("--prior", metavar="SPEC", help=f"{shared.PRIOR_HELP}  [default: km]")
@click.option("--by", metavar="COLUMN", help="Also give a rate for each group in this column.")
@shared.survey_options
@shared.seed_option
@shared.json_option
@click.option(
    "--figure", "figures", type=shared.FILE, multiple=True, help="Draw a .pdf, .png or .svg file."
)
@shared.table_option
def rate(
    source: str | None,
    prior: str | None,
    by: str | None,
    seed: int,
    as_json: bool,
    figures: tuple[Path, ...],
    tables: tuple[Path, ...],
    **options: Any,
) -> None:
    """The occurrence rate in TABLE, or in the paper's catalogue."""
    shared.check_suffixes(figures, "--figure", ".pdf", ".png", ".svg")
    shared.check_suffixes(tables, "--table", ".tex", ".csv")
    survey = load(source, **options)
    shared.tell(survey.description)
    rates = estimate(survey, prior, by=by, seed=seed)
    result = rates.to_dict()
    if len(rates.groups) > MOST_COMPARED:
        shared.tell(
            f"Over {MOST_COMPARED} groups are not compared in pairs. Pick some with --where."
        )

    files: dict[Path, bytes] = {}
    if tables:
        from occurrence._analysis.rate_tables import rates_table

        files |= shared.table_files(tables, rates_table([rates]), result["provenance"])
    if figures:
        from occurrence._analysis.rate_figures import rates_figure
        from occurrence._report.style import render

        figure = rates_figure([rates])
        files |= {p: render(figure, p.suffix[1:].lower(), result["provenance"]) for p in figures}
    write_files(files, files_among([source, prior]))
    if as_json:
        shared.print_json(result)
    else:
        _print(result)


def _print(result: dict[str, Any]) -> None:
    def percent(value: float) -> str:
        return f"{100 * value:.{1 if value >= 0.01 or not value else 3}f}"

    rows = []
    for name, group in result["groups"].items():
        occurrence = f"{percent(group['mode'])}%", "{} to {}%".format(*map(percent, group["hdi68"]))
        if not group["detected"]:
            occurrence = f"< {percent(group['upper_limit95'])}%", "95.5% limit"
        counts = f"{group['n']:,}", f"{group['detected']:,}"
        rows.append((name, *counts, f"{percent(group['detection_rate'])}%", *occurrence))
    click.echo()
    shared.print_table(
        ["Group", "Objects", "Detected", "Detection\nrate", "Occurrence\nrate", "68.3%\ninterval"],
        rows,
    )
    lines = [f"P({c['a']} > {c['b']}) = {c['p_a_gt_b']:.1%}" for c in result["comparisons"]]
    size, record = result["groups"]["all"]["effective_size"], result["provenance"]
    lines += [""] * bool(lines) + [
        f"Prior: {result['prior']}. Effective sample size: {size:,.1f}.",
        f"occurrence {record['version']}, input {record['sha256'][:12]}, "
        f"detections at {record['snr']:g}σ, limits at {record['limit_sigma']:g}σ.",
    ]
    click.echo(shared.printable("\n" + "\n".join(lines)))
