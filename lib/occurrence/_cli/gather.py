"""`occurrence gather`: the rates of several runs, as one table."""

from pathlib import Path

import click

from occurrence._analysis.sweep.result import gather as sweep_of
from occurrence._analysis.sweep.runs import RATES
from occurrence._cli import options as shared
from occurrence._cli import output


@click.command()
@click.argument("folders", nargs=-1, required=True, metavar="DIR...", type=Path)
@shared.json_option
@shared.table_option
@output.caption_option
@output.label_option
def gather(
    folders: tuple[Path, ...],
    as_json: bool,
    tables: tuple[Path, ...],
    caption: str | None,
    label: str | None,
) -> None:
    """The rates in the results folders DIR, with a column for each parameter that differs."""
    sweep = sweep_of(folders)
    inputs = [folder / RATES for folder in folders]
    output.write_result(sweep, tables, [], inputs, caption, label)
    if as_json:
        output.print_json(sweep.to_dict())
    else:
        output.print_result(sweep)
