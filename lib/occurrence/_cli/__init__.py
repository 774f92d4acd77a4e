"""The `occurrence` command. Results go to standard output; all else to standard error."""

import io
import re
import signal
import sys
import threading
import warnings
from importlib import import_module

import click

from occurrence._common.errors import InputError, SurveyWarning
from occurrence._common.options import speaking_to

# Each has a module of its name, which is loaded only when it is called.
_COMMANDS = {
    "show": "How a table is read: its columns, its counts and a few rows.",
    "rate": "The occurrence rate in a table, or in the paper's catalogue.",
    "brighter": "The share of objects above a luminosity, with no model.",
    "trend": "Whether the rate or the luminosity changes with a column.",
    "plan": "What to observe next, to narrow a rate.",
    "simulate": "Simulate surveys, and report how well their rates are recovered.",
    "run": "Run notebooks, with your own parameters or survey.",
    "gather": "Join the rates of several runs into one table.",
}
_CONTROL_CHARACTER = re.compile(r"[\x00-\x08\x0b-\x1f\x7f-\x9f]")  # but for tab and newline


def tell(text: object, *, err: bool = True) -> None:
    """Print without control characters, by which a table's text could command the terminal."""
    click.echo(_CONTROL_CHARACTER.sub("\ufffd", str(text)), err=err)


class _Commands(click.Group):
    """Loads a command on demand, and gives its warnings and refusals as plain sentences."""

    def list_commands(self, ctx: click.Context) -> list[str]:
        return list(_COMMANDS)

    def get_command(self, ctx: click.Context, name: str) -> click.Command | None:
        if name not in _COMMANDS:
            return None
        command: click.Command = getattr(import_module(f"{__name__}.{name}"), name)
        return command

    def resolve_command(
        self, ctx: click.Context, args: list[str]
    ) -> tuple[str | None, click.Command | None, list[str]]:
        name, command, words = super().resolve_command(ctx, args)
        if command is not None and not ctx.resilient_parsing:  # which is set for tab completion
            _warn_of_repeated_options(command, words)
        return name, command, words

    def format_commands(self, ctx: click.Context, formatter: click.HelpFormatter) -> None:
        with formatter.section("Commands"):
            formatter.write_dl(list(_COMMANDS.items()))

    def invoke(self, ctx: click.Context) -> object:
        if isinstance(sys.stdout, io.TextIOWrapper):  # σ must not crash a Windows or ASCII pipe
            sys.stdout.reconfigure(errors="backslashreplace")
        _tidy_up_when_terminated(ctx)
        with warnings.catch_warnings(), speaking_to("terminal"):
            _tell_each_warning_once()
            try:
                return super().invoke(ctx)
            except InputError as error:
                tell(f"Error: {error}")
                ctx.exit(1)


def _warn_of_repeated_options(command: click.Command, words: list[str]) -> None:
    """click keeps only the last value of an option that takes one."""
    lenient = click.Context(command, resilient_parsing=True)  # other slips are told later
    _, _, given = command.make_parser(lenient).parse_args(list(words))
    for option in command.params:
        takes_one = isinstance(option, click.Option) and not (option.multiple or option.is_flag)
        if takes_one and given.count(option) > 1:
            tell(f"Warning: {option.opts[0]} is given more than once, and only the last counts.")


def _tidy_up_when_terminated(ctx: click.Context) -> None:
    """Make SIGTERM an ordinary exit, which removes drafts and stops workers on its way out."""
    if threading.current_thread() is threading.main_thread():
        usual = signal.signal(signal.SIGTERM, lambda number, _: sys.exit(128 + number))
        ctx.call_on_close(lambda: signal.signal(signal.SIGTERM, usual))


def _tell_each_warning_once() -> None:
    """Python's own memory of warnings will not do: any change of a filter wipes it."""
    said: set[str] = set()

    def show_warning(message: Warning | str, *where: object, **more: object) -> None:
        if str(message) not in said:
            said.add(str(message))
            tell(f"Warning: {message}")

    warnings.simplefilter("always", SurveyWarning)
    warnings.showwarning = show_warning


@click.group(cls=_Commands)
@click.version_option(package_name="occurrence")
def main() -> None:
    """Occurrence rates from detections and upper limits, after Kao & Shkolnik."""
