"""The `occurrence` command. Results go to standard output; all else to standard error."""

import io
import re
import signal
import sys
import threading
import warnings
from importlib import import_module
from typing import Any

import click

from occurrence._common.errors import InputError, SurveyWarning
from occurrence._common.options import speaking_to

# Each has a module of its name, which is loaded only when it is called.
_COMMANDS = {
    "rate": "The occurrence rate in a table, or in the paper's catalogue.",
    "brighter": "The share of objects above a luminosity, with no model.",
    "plan": "What to observe next, to narrow a rate.",
    "simulate": "Simulate surveys, and report how well their rates are recovered.",
    "run": "Run notebooks, with your own parameters or survey.",
}


def tell(text: object, *, err: bool = True) -> None:
    """Without control characters, by which a table's text could command the terminal."""
    click.echo(re.sub(r"[\x00-\x08\x0b-\x1f\x7f-\x9f]", "\ufffd", str(text)), err=err)


class _Commands(click.Group):
    def list_commands(self, ctx: click.Context) -> list[str]:
        return list(_COMMANDS)

    def get_command(self, ctx: click.Context, name: str) -> Any:
        return getattr(import_module(f"{__name__}.{name}"), name) if name in _COMMANDS else None

    def format_commands(self, ctx: click.Context, formatter: click.HelpFormatter) -> None:
        with formatter.section("Commands"):
            formatter.write_dl(list(_COMMANDS.items()))

    def invoke(self, ctx: click.Context) -> Any:
        if isinstance(sys.stdout, io.TextIOWrapper):  # σ must not crash a Windows or ASCII pipe
            sys.stdout.reconfigure(errors="backslashreplace")
        if threading.current_thread() is threading.main_thread():  # so that we tidy up first
            usual = signal.signal(signal.SIGTERM, lambda number, _: sys.exit(128 + number))
            ctx.call_on_close(lambda: signal.signal(signal.SIGTERM, usual))
        with warnings.catch_warnings(), speaking_to("terminal"):
            warnings.simplefilter("default", SurveyWarning)
            warnings.showwarning = lambda message, *_, **__: tell(f"Warning: {message}")
            try:
                return super().invoke(ctx)
            except InputError as error:
                tell(f"Error: {error}")
                ctx.exit(1)


@click.group(cls=_Commands)
@click.version_option(package_name="occurrence")
def main() -> None:
    """Occurrence rates from detections and upper limits, after Kao & Shkolnik."""
