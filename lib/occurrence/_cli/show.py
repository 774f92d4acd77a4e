"""`occurrence show`: how a table is read, before any rate rests on it."""

from pathlib import Path

import click

from occurrence._catalogue.load import load_survey
from occurrence._cli import options as shared
from occurrence._cli import tell
from occurrence._cli.output import print_json, write_result


@click.command()
@shared.survey_argument
@shared.survey_options
@shared.json_option
@shared.figure_option
def show(as_json: bool, figures: tuple[Path, ...], **reading: object) -> None:
    """How TABLE, or the paper's catalogue, is read: its columns, its counts and a few rows."""
    preview = load_survey(reading).preview()
    write_result(preview, (), figures, inputs=reading.values())
    if as_json:
        print_json(preview.to_dict())
    else:
        tell(preview, err=False)
