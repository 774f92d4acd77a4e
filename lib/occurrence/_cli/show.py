"""`occurrence show`: how a table is read, before any rate rests on it."""

from pathlib import Path

import click

from occurrence._catalogue.read import open_catalogue
from occurrence._cli import options as shared
from occurrence._cli import tell
from occurrence._cli.output import print_json, write_result
from occurrence._reader.options import ReadingOptions
from occurrence._reader.steps import survey_from


@click.command()
@shared.survey_argument
@shared.survey_options
@shared.json_option
@shared.figure_option
def show(survey: str | None, as_json: bool, figures: tuple[Path, ...], **reading: object) -> None:
    """How TABLE, or the paper's catalogue, is read: its columns, its counts and a few rows."""
    table = open_catalogue() if survey is None else survey
    preview = survey_from(table, ReadingOptions().updated(reading), to_show=True).preview()
    write_result(preview, (), figures, inputs=[survey, reading["join"]])
    if as_json:
        print_json(preview.to_dict())
    else:
        tell(preview, err=False)
