"""Options and output that the commands share."""

import json
import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click
import pandas as pd
from rich import box
from rich.console import Console
from rich.progress import Progress
from rich.table import Table as TextTable
from rich.text import Text

from occurrence._method.errors import InputError
from occurrence._report.files import csv_bytes
from occurrence._survey.roles import ROLES

if TYPE_CHECKING:
    from occurrence._report.latex import Table

FILE = click.Path(dir_okay=False, path_type=Path)
PRIOR_HELP = "km, uniform, low, uniform:LO:HI, loguniform:LO:HI, or a table of luminosities."
seed_option = click.option("--seed", type=click.IntRange(0), default=0, show_default=True)
json_option = click.option("--json", "as_json", is_flag=True, help="Print only JSON.")
table_option = click.option(
    "--table", "tables", type=FILE, multiple=True, help="Write the table to a .tex or .csv file."
)


def survey_options(command: Callable[..., None]) -> Callable[..., None]:
    """The options of `read_survey`, under its own names."""
    options = [
        click.option("--where", metavar="EXPR", help="A pandas query that selects rows first."),
        click.option("--snr", default=4.0, show_default=True, help="Detection threshold, in σ."),
        click.option("--limit-sigma", default=3.0, show_default=True, help="The σ of the limits."),
        click.option(
            "--column",
            "columns",
            metavar="ROLE=NAME[:UNIT]",
            multiple=True,
            help=f"Give a column its role: {', '.join(ROLES)}.",
        ),
        click.option("--distance", help='One distance for every object, such as "150 pc".'),
        click.option("--absorption", is_flag=True, help="Signals are negative numbers."),
        click.option("--sheet", help="The name or number of one of several tables in the file."),
    ]
    for option in reversed(options):
        command = option(command)
    return command


def printable(text: object) -> str:
    """Without control characters, by which a table's text could command the terminal."""
    return re.sub(r"[\x00-\x08\x0b-\x1f\x7f-\x9f]", "\ufffd", str(text))


def tell(message: str) -> None:
    click.echo(printable(message), err=True)


def print_json(result: Any) -> None:
    click.echo(json.dumps(result, indent=2, allow_nan=False, default=str))


def print_table(
    headers: Sequence[str], rows: Iterable[Sequence[object]], text_columns: int = 1
) -> None:
    table = TextTable(box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False)
    for i, header in enumerate(headers):
        table.add_column(header, justify="left" if i < text_columns else "right", overflow="fold")
    for row in rows:
        table.add_row(*(Text(printable(cell)) for cell in row))
    console = Console()
    console.width = console.width if console.is_terminal else 200
    console.print(table)


@contextmanager
def progress_bar(description: str) -> Iterator[Callable[[int, int], None]]:
    console = Console(stderr=True)
    with Progress(console=console, redirect_stdout=False) as bar:
        task = bar.add_task(description, total=1)
        yield lambda done, total: bar.update(task, completed=done / total)
        bar.update(task, completed=1)


def check_suffixes(paths: Iterable[Path], option: str, *suffixes: str) -> None:
    for path in paths:
        if path.suffix.lower() not in suffixes:
            raise InputError(f"{option} {path}: the name must end in {' or '.join(suffixes)}.")


def recorded_csv(data: pd.DataFrame, record: dict[str, Any]) -> bytes:
    return csv_bytes(data.assign(provenance=json.dumps(record, default=str)))


def table_files(paths: Iterable[Path], table: "Table", record: dict[str, Any]) -> dict[Path, bytes]:
    return {
        path: table.latex(record).encode()
        if path.suffix.lower() == ".tex"
        else recorded_csv(table.data, record)
        for path in paths
    }
