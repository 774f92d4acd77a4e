"""What the commands print and write."""

import json
from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path

import click

from occurrence._catalogue.load import load_survey
from occurrence._cli import tell
from occurrence._report.files import files_among, write_files
from occurrence._report.result import Result, table_files
from occurrence._report.style import figure_of, pyplot, render
from occurrence._survey.survey import Survey


def described_survey(options: Mapping[str, object]) -> Survey:
    """Read the survey that a command's options name, and say what was read."""
    survey = load_survey(options)
    tell(survey.description)
    return survey


def print_result(result: Result) -> None:
    tell(f"\n{result}", err=False)


def print_json(content: Mapping[str, object]) -> None:
    click.echo(json.dumps(content, indent=2, allow_nan=False, default=str))


def write_result(
    result: Result, tables: Iterable[Path], figures: Sequence[Path], inputs: Iterable[object]
) -> None:
    """Write a result's tables and figures, but never over a file that is among the `inputs`."""
    files = table_files(tables, result)
    if figures:
        pyplot().switch_backend("agg")  # no window
        figure = figure_of(result.plot())
        pyplot().close(figure)
        for path in figures:
            form = path.suffix.removeprefix(".").lower()
            files[path] = render(figure, form, result.provenance)
    write_files(files, files_among(inputs))
