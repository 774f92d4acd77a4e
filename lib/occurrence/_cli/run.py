"""`occurrence run`: the notebooks, with other parameters or another survey."""

from pathlib import Path

import click

from occurrence._cli import tell
from occurrence._cli.parameters import DATA_PARAMETERS, find_notebooks, share_parameters
from occurrence._cli.runner import run_notebook
from occurrence._report.paths import default_output
from occurrence._report.progress import progress_bar


@click.command()
@click.argument("notebooks", nargs=-1, metavar="[NOTEBOOK]...")
@click.option(
    "-p",
    "--parameter",
    "given",
    nargs=2,
    multiple=True,
    metavar="NAME VALUE",
    help="Set a parameter in each chosen notebook that has it.",
)
@click.option(
    "--out",
    type=click.Path(file_okay=False, path_type=Path),
    help="Where notebooks/, figures/ and tables/ go.  [default: the current folder]",
)
def run(notebooks: tuple[str, ...], given: tuple[tuple[str, str], ...], out: Path | None) -> None:
    """Run notebooks, named by number or word (4, application), or all of them."""
    given = tuple((name.replace("-", "_"), text) for name, text in given)
    data = [name for name, _ in given if name in DATA_PARAMETERS]
    scripts = find_notebooks(notebooks, data)
    told = set()  # several notebooks read the same survey, and would each say so
    for script, parameters in share_parameters(scripts, given).items():
        with progress_bar(f"{script.stem:<16}") as progress:
            messages = run_notebook(script, parameters, out or default_output(), progress)
        for name in data:
            if name not in parameters:
                messages.append(f"Warning: {script.stem} has no {name}, and ran without your data.")
        for message in messages:
            if message not in told:
                told.add(message)
                tell(message)

    place = f" under {out}" if out else ""
    tell(f"The results are in notebooks/, figures/ and tables/{place}.")
