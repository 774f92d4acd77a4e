"""Running the notebooks through papermill. The scripts are the source."""

import logging
import sys
import tempfile
from collections.abc import Callable
from pathlib import Path

import jupytext
import nbformat
import papermill
from jupyter_client.kernelspec import KernelSpec
from jupyter_client.manager import AsyncKernelManager
from nbformat import NotebookNode

from occurrence._common.errors import InputError, listing
from occurrence._report.files import files_among, write_files
from occurrence._report.paths import NOTEBOOKS, STAGE
from occurrence._report.records import records_in, replacements
from occurrence._report.scripts import Parameters, word_of

_MACROS = Path("tables", "numbers.csv")


def run_notebook(
    script: Path, parameters: Parameters, out: Path, progress: Callable[[int, int], None]
) -> list[str]:
    """Run in a scratch folder, and copy to `out` only on success. Returns what to tell the user."""
    notebook = jupytext.read(script)
    if parameters.get("survey") is not None:
        notebook.cells = [cell for cell in notebook.cells if not _is_about_the_paper(cell)]

    with tempfile.TemporaryDirectory() as scratch:
        stage = Path(scratch, "stage")
        if (out / _MACROS).is_file():  # the notebooks share it, so it is carried over
            write_files({stage / _MACROS: (out / _MACROS).read_bytes()})
        executed = _execute(notebook, script.stem, parameters, stage, progress)
        made = [path for path in stage.rglob("*") if path.is_file()]
        contents = {out / path.relative_to(stage): path.read_bytes() for path in made}
        record = records_in(stage).get(word_of(script))

    _tidy(executed)
    is_variant = bool(parameters) or (out / "notebooks").resolve() != NOTEBOOKS
    if is_variant:  # left paired, JupyterLab would save it over the script
        del executed.metadata["jupytext"]
    contents[out / "notebooks" / f"{script.stem}.ipynb"] = f"{nbformat.writes(executed)}\n".encode()

    earlier = records_in(out)
    write_files(contents, files_among(parameters.values()))

    messages = _messages(executed)
    if record is not None:
        messages += [f"Warning: {text}" for text in replacements(earlier.values(), record, out)]
    last_files = earlier.get(word_of(script), {}).get("files", [])
    left_over = [
        name for name in last_files if out / name not in contents and (out / name).exists()
    ]
    if left_over:  # we delete nothing
        messages.append(f"Warning: Left from an earlier run, not this one: {listing(left_over)}.")
    return messages


def _is_about_the_paper(cell: NotebookNode) -> bool:
    return "paper" in cell.metadata.get("tags", ())


def _messages(notebook: NotebookNode) -> list[str]:
    """The account of the survey and the warnings, which each leave their text in an output.

    Those before the survey is loaded are about worked examples, and the prose explains them.
    """
    messages = []
    is_loaded = False
    for cell in notebook.cells:
        is_loaded |= cell.cell_type == "code" and "load_survey(" in cell.source
        for output in cell.get("outputs", ()):
            if is_loaded and "message" in output.get("metadata", {}):
                messages.append(output.metadata["message"])
    return messages


def _execute(
    notebook: NotebookNode,
    name: str,
    parameters: Parameters,
    stage: Path,
    progress: Callable[[int, int], None],
) -> NotebookNode:
    """Run a notebook, whose files go to the folder `stage`."""
    cells = len(notebook.cells)
    if parameters:
        cells += 1  # papermill adds a cell for them
    source = stage.with_name("input.ipynb")
    nbformat.write(notebook, source)

    logging.getLogger("papermill").setLevel(logging.ERROR)
    try:
        executed: NotebookNode = papermill.execute_notebook(
            source,
            None,
            parameters,
            progress_bar=False,
            request_save_on_cell_execute=False,
            kernel_manager_class=_own_kernel(stage),
            on_cell_start=lambda cell, cell_index: progress(cell_index, cells),
            coalesce_streams=True,  # so that a rerun gives the same bytes
        )
    except papermill.PapermillExecutionError as error:
        cause = error.evalue if error.ename == "InputError" else f"{error.ename}: {error.evalue}"
        line = error.source.strip().splitlines()[0]
        raise InputError(
            f"{name} failed in cell {error.exec_count} ({line[:60]}), and wrote nothing.\n{cause}"
        ) from None
    except RuntimeError as error:  # the kernel died
        raise InputError(f"{name} stopped and wrote nothing: {error}. Check the memory.") from None
    return executed


def _own_kernel(stage: Path) -> type[AsyncKernelManager]:
    """A kernel on this very Python, which a user's own `python3` kernel cannot shadow."""
    launch = [sys.executable, "-P", "-m", "ipykernel_launcher", "-f", "{connection_file}"]
    launch += ["--log-level=CRITICAL", "--HistoryManager.enabled=False"]

    class OwnKernel(AsyncKernelManager):
        kernel_spec = KernelSpec(argv=launch, language="python", env={STAGE: str(stage)})

    return OwnKernel


def _tidy(notebook: NotebookNode) -> None:
    """Drop all that differs between runs or machines, and keep what JupyterLab would put back."""
    notebook.metadata = {
        "jupytext": {
            "formats": "ipynb,py:percent",
            "notebook_metadata_filter": "-jupytext.text_representation",
        },
        "kernelspec": {
            "display_name": "Python 3 (ipykernel)",
            "language": "python",
            "name": "python3",
        },
    }
    for number, cell in enumerate(notebook.cells):
        cell.id = f"cell-{number}"
        kept = ("tags", "lines_to_next_cell", "lines_to_end_of_cell_marker")
        cell.metadata = {key: cell.metadata[key] for key in kept if cell.metadata.get(key)}
