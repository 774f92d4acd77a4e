"""Options that the commands share."""

from collections.abc import Callable, Sequence
from pathlib import Path

import click

from occurrence._common.errors import InputError
from occurrence._reader.columns.role_names import ROLES
from occurrence._reader.objects.repeats import POLICIES

Command = Callable[..., None]


def file_option(name: str, suffixes: tuple[str, ...]) -> Callable[[Command], Command]:
    """A repeatable option for a file to write, whose name is checked before any work is done."""
    choices = " or ".join(suffixes)

    def check(ctx: click.Context, option: click.Parameter, paths: Sequence[Path]) -> Sequence[Path]:
        for path in paths:
            if path.suffix.lower() not in suffixes:
                raise InputError(f"--{name} {path}: the name must end in {choices}.")
        return paths

    return click.option(
        f"--{name}",
        f"{name}s",
        type=click.Path(dir_okay=False, path_type=Path),
        multiple=True,
        callback=check,
        help=f"Write the {name} to a {choices} file.",
    )


PRIOR_HELP = "km, uniform, low, uniform:LO:HI, loguniform:LO:HI, or a table of luminosities."
survey_argument = click.argument("survey", metavar="[TABLE]", required=False)
bins_option = click.option("--bins", metavar="EDGES", help="Divide the numbers in --by, as 0,1,3.")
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
        click.option("--header", metavar="N|none", help="The line that holds the names, from 1."),
        click.option(
            "--blank", metavar="TEXT", multiple=True, help="A cell that means no value, as -999."
        ),
        click.option("--per", metavar="COLUMN[:UNIT]", help="Divide the signal by this column."),
        click.option("--distance", help='One distance for every object, such as "150 pc".'),
        click.option("--absorption", is_flag=True, help="Signals are negative numbers."),
        click.option("--sheet", help="The name or number of one of several tables in the file."),
        click.option("--join", metavar="TABLE", help="More columns for the same names."),
        click.option("--join-sheet", metavar="NAME", help="As --sheet, for the joined file."),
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
        click.option(
            "--quantity", metavar="TEXT", help='What to call the luminosity, as "dust mass".'
        ),
    ]
    for option in reversed(options):
        command = option(command)
    return command
