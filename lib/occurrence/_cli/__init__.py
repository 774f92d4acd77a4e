"""The `occurrence` command. Results go to standard output; all else to standard error."""

import io
import sys
import warnings
from typing import Any

import click

from occurrence._cli.plan import plan
from occurrence._cli.rate import rate
from occurrence._cli.run import run
from occurrence._cli.shared import tell
from occurrence._cli.simulate import simulate
from occurrence._method.errors import InputError, SurveyWarning


class _Commands(click.Group):
    def invoke(self, ctx: click.Context) -> Any:
        if isinstance(sys.stdout, io.TextIOWrapper):  # σ must not crash a Windows or ASCII pipe
            sys.stdout.reconfigure(errors="backslashreplace")
        with warnings.catch_warnings():
            warnings.simplefilter("default", SurveyWarning)
            warnings.showwarning = lambda message, *_, **__: tell(f"Warning: {message}")
            try:
                return super().invoke(ctx)
            except InputError as error:
                tell(f"Error: {error}")
                ctx.exit(1)


@click.group(cls=_Commands, commands=[run, rate, simulate, plan])
@click.version_option(package_name="occurrence")
def main() -> None:
    """Occurrence rates from detections and upper limits, after Kao & Shkolnik."""
