"""What the commands print and write, and the options that word it for a manuscript."""

import json
from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path

import click

from occurrence._analysis.priors.forms import PriorSpec, is_fit_without_bound, make_prior
from occurrence._analysis.priors.matching import prior_for
from occurrence._catalogue.load import load_survey
from occurrence._cli import tell
from occurrence._common.errors import InputError
from occurrence._drawing.style import figure_of, pyplot, render
from occurrence._report.files import files_among, write_files
from occurrence._report.result import Result, table_files
from occurrence._survey.survey import Survey

caption_option = click.option("--caption", metavar="TEXT", help="The table's caption, in LaTeX.")
label_option = click.option("--label", metavar="TEXT", help="The table's label, as tab:mine.")
prior_label_option = click.option(
    "--prior-label", metavar="TEXT", help="What tables and figures call the prior."
)


def described_survey(options: Mapping[str, object]) -> Survey:
    """Read the survey that a command's options name, and say what was read."""
    survey = load_survey(options)
    tell(survey.description)
    return survey


def labelled_prior(survey: Survey, spec: str | None, label: str | None) -> PriorSpec | None:
    """What --prior means for this survey, under the name that --prior-label gives it."""
    if label is None:
        return spec
    if spec is None:
        raise InputError("--prior-label names a prior. Give that too, with --prior.")
    if survey.flux_unit is None or is_fit_without_bound(spec):
        return spec  # of no use, and the analysis will say why
    return make_prior(prior_for(survey, spec), label=label)


def print_result(result: Result) -> None:
    tell(f"\n{result}", err=False)


def print_json(content: Mapping[str, object]) -> None:
    click.echo(json.dumps(content, indent=2, allow_nan=False, default=str))


def write_result(
    result: Result,
    tables: Sequence[Path],
    figures: Sequence[Path],
    inputs: Iterable[object],
    caption: str | None = None,
    label: str | None = None,
) -> None:
    """Write a result's tables and figures, but never over a file that is among the `inputs`."""
    has_latex = any(path.suffix.lower() == ".tex" for path in tables)
    if not has_latex and (caption is not None or label is not None):
        raise InputError("--caption and --label are for a LaTeX table. Give --table FILE.tex too.")
    files = table_files(tables, result, caption, label)
    if figures:
        pyplot().switch_backend("agg")  # no window
        figure = figure_of(result.plot())
        pyplot().close(figure)
        for path in figures:
            form = path.suffix.removeprefix(".").lower()
            files[path] = render(figure, form, result.provenance)
    write_files(files, files_among(inputs))
