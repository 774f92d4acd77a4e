"""Options and output that the commands share."""

import json
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import click
from rich.console import Console
from rich.progress import Progress, TimeElapsedColumn

from occurrence._catalogue.survey import load_survey
from occurrence._cli import tell
from occurrence._common.errors import InputError
from occurrence._report.files import files_among, write_files
from occurrence._report.result import Result, table_files
from occurrence._report.style import pyplot, render
from occurrence._survey.columns.roles import ROLES
from occurrence._survey.objects.repeats import POLICIES
from occurrence._survey.survey import Survey

Command = Callable[..., None]


def file_option(name: str, suffixes: tuple[str, ...]) -> Callable[[Command], Command]:
    """A repeatable option for a file to write, whose name is checked before any work is done."""

    def check(ctx: click.Context, option: click.Parameter, paths: Sequence[Path]) -> Any:
        for path in (path for path in paths if path.suffix.lower() not in suffixes):
            raise InputError(f"--{name} {path}: the name must end in {' or '.join(suffixes)}.")
        return paths

    kind = click.Path(dir_okay=False, path_type=Path)
    words = f"Write the {name} to a {' or '.join(suffixes)} file."
    return click.option(
        f"--{name}", f"{name}s", type=kind, multiple=True, callback=check, help=words
    )


PRIOR_HELP = "km, uniform, low, uniform:LO:HI, loguniform:LO:HI, or a table of luminosities."
survey_argument = click.argument("survey", metavar="[TABLE]", required=False)
seed_option = click.option("--seed", type=click.IntRange(0), default=0, show_default=True)
json_option = click.option("--json", "as_json", is_flag=True, help="Print only JSON.")
figure_option = file_option("figure", (".pdf", ".png", ".svg"))
table_option = file_option("table", (".tex", ".csv"))


def survey_options(command: Command) -> Command:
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
        click.option("--join", metavar="TABLE", help="More columns for the same names."),
        click.option(
            "--repeats",
            type=click.Choice(list(POLICIES), case_sensitive=False),
            default="detection",
            show_default=True,
            help="Of an object's rows, keep a detection if it has one, or the deepest.",
        ),
        click.option(
            "--false-alarm",
            metavar="gaussian|P",
            help="The chance of detecting an object that does not emit.",
        ),
    ]
    for option in reversed(options):
        command = option(command)
    return command


def described_survey(options: dict[str, Any]) -> Survey:
    survey = load_survey(options)
    tell(survey.description)
    return survey


def print_json(result: Any) -> None:
    click.echo(json.dumps(result, indent=2, allow_nan=False, default=str))


@contextmanager
def progress_bar(description: str) -> Iterator[Callable[[int, int], None]]:
    console = Console(stderr=True)
    columns = *Progress.get_default_columns()[:-1], TimeElapsedColumn()
    with Progress(*columns, console=console, redirect_stdout=False) as bar:
        task = bar.add_task(description, total=1)
        yield lambda done, total: bar.update(task, completed=done / total)
        bar.update(task, completed=1)


def write_result(
    result: Result, tables: Iterable[Path], figures: Sequence[Path] = (), **options: Any
) -> None:
    """Any file that the command's other `options` name is an input, and is never overwritten."""
    files = table_files(tables, result)
    if figures:
        pyplot().switch_backend("agg")  # no window
        pyplot().close(figure := result.plot().figure)
        files |= {p: render(figure, p.suffix[1:].lower(), result.provenance) for p in figures}
    write_files(files, files_among(options.values()))
